//! The additive approximations of Jayaram and Saha: examples 10 and 11, theorems 4 and 5.
//!
//! Both are the exact algorithm of section 3, forgetting most non-linear edges. The user's rules are not simplified
//! first, as that would change the `k` and `k*` of the bounds. Reading the repair back looks at each split, so it can
//! turn out better than the table's figure, and never worse.

use std::num::NonZeroUsize;

use super::clouds::Clouds;
use super::{DistanceError, Engine, Problem, Solution};
use crate::table::{Cost, NormalForm, Symbol, Table};

/// At most `10 k* γ` above the least, where its derivation has `k*` non-linear productions.
pub(super) fn uniform(
    problem: &Problem,
    gamma: Option<NonZeroUsize>,
) -> Result<Solution, DistanceError> {
    let tokens = problem.kinds.len();
    let gamma = gamma.unwrap_or_else(|| rounded((tokens as f64).cbrt()));
    solve(problem, Engine::Grid(Some(gamma)), |_| (tokens, gamma.get()))
}

/// At most `10 k γ` above the least, where those are nested `k` deep.
pub(super) fn nonuniform(
    problem: &Problem,
    gamma: Option<NonZeroUsize>,
) -> Result<Solution, DistanceError> {
    let tokens = problem.kinds.len();
    let gamma = gamma.unwrap_or_else(|| rounded((tokens as f64).sqrt()));
    solve(problem, Engine::NonuniformGrid(Some(gamma)), |length| {
        let band = (tokens / length).ilog2();
        (tokens >> band, (gamma.get() >> band).max(1))
    })
}

/// `grid` gives, for a layer, the longest layer of its band and the spacing in that band.
fn solve(
    problem: &Problem,
    engine: Engine,
    grid: impl Fn(usize) -> (usize, usize),
) -> Result<Solution, DistanceError> {
    let (form, tokens) = (NormalForm::as_written(problem.grammar()), problem.kinds.len());
    problem.reserve(engine, problem.spans() * (form.symbols() * size_of::<Cost>()) as f64)?;
    let mut clouds = Clouds::new(&form, &problem.kinds, (0..form.symbols() as Symbol).collect());
    for length in 1..=tokens {
        let (longest, spacing) = grid(length);
        clouds.add_layer(((longest - length) % spacing == 0).then_some(spacing));
        (problem.progress)((tokens + 1 - length) as f64 / problem.spans());
    }
    let edits = Problem::read_edits(&Table::from_cells(&form, &problem.input(&form), clouds));
    let forgets_nothing = form.products() == 0 || (1..=tokens).all(|length| grid(length).1 == 1);
    Ok(Solution { lower_bound: if forgets_nothing { edits.len() } else { 0 }, edits, engine })
}

fn rounded(gamma: f64) -> NonZeroUsize {
    NonZeroUsize::new(gamma.round() as usize).unwrap_or(NonZeroUsize::MIN)
}
