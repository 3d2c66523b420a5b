//! Picks the quickest way to a proved distance, and settles for the server's repair where none is quick.

use super::problem::MAX_BYTES;
use super::{DistanceError, Engine, Problem, Solution, linear, solve as solve_by};
use crate::repair::fewest_edits;
use crate::table::{Cost, Tiles, unit};

/// A quadratic table this small is filled sooner than the search could fail.
const SMALL_BYTES: f64 = (32 << 20) as f64;

pub(super) fn solve(problem: &Problem) -> Result<Solution, DistanceError> {
    let linear_bytes = linear::bytes(problem).unwrap_or(f64::INFINITY);
    if linear_bytes <= SMALL_BYTES {
        return solve_by(problem, Engine::Linear);
    }
    let found = fewest_edits(problem.language, problem.text).map(|found| Solution {
        edits: found.edits,
        lower_bound: found.lower_bound,
        engine: Engine::Auto,
    });
    if found.as_ref().is_ok_and(|found| found.edits.len() == found.lower_bound) {
        return Ok(found?);
    }
    if linear_bytes <= MAX_BYTES {
        return solve_by(problem, Engine::Linear);
    }
    let (form, tokens) = (problem.language.normal_form(), problem.kinds.len());
    if Tiles::<Cost>::bytes(form, tokens) <= MAX_BYTES
        && (unit::is_quick(form, tokens) || found.is_err())
    {
        return solve_by(problem, Engine::Valiant);
    }
    Ok(found?)
}
