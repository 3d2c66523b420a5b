//! The distance up to a bound M: Rajasekaran and Nicolae, theorems 3.4 and 3.5.
//!
//! As in the paper, a count above M is infinite. The paper then uses Zwick's product, which needs
//! fast matrix multiplication over long integers. Here small counts buy cells of one byte
//! (`table/unit.rs`), and for the smallest, large blocks are multiplied as bits in less than cubic
//! time (`table/boolean.rs`).

use super::{DistanceError, Engine, Problem, Solution};
use crate::table::{Edit, unit};

pub(super) fn solve(problem: &Problem, bound: usize) -> Result<Solution, DistanceError> {
    let (engine, form) = (Engine::Bounded(bound), problem.language.normal_form());
    problem.reserve(engine, unit::bytes_within(form, problem.kinds.len(), bound))?;
    Ok(match unit::fewest_within(form, problem.kinds.clone(), bound, problem.progress) {
        Some(edits) => Solution::exact(edits, engine),
        None => Solution { edits: to_shortest_sentence(problem), lower_bound: bound + 1, engine },
    })
}

/// At most one edit for each token of the longer of the two, which gives the theorem's ratio of n /
/// M.
fn to_shortest_sentence(problem: &Problem) -> Vec<Edit> {
    let (kinds, sentence) = (&problem.kinds, problem.binary.shortest_text(problem.binary.root));
    let edit = |token: usize| match (kinds.get(token), sentence.get(token)) {
        (Some(old), Some(&kind)) => (*old != kind).then_some(Edit::Replace { token, kind }),
        (None, Some(&kind)) => Some(Edit::Insert { gap: kinds.len(), kind }),
        (_, None) => Some(Edit::Delete { token }),
    };
    (0..kinds.len().max(sentence.len())).filter_map(edit).collect()
}
