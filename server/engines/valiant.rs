//! The table closed by min-plus matrix products: Rajasekaran and Nicolae, section 3.
//!
//! This is the server's own table with each edit at 1: `table/closure.rs` holds the recursion, and `table/product.rs`
//! the product, which `table/differences.rs` narrows to bytes. It departs from the paper in two ways.
//!
//! - The grammar is not in Chomsky normal form. A production with a token at one end, and so each error production,
//!   looks only at a neighbouring cell. Only productions of two symbols need a product.
//! - Products take cubic time. The paper's bound gains a logarithmic factor from an algorithm that cannot use a CPU's
//!   vectors. What the recursion buys here is that nearly all the work is on tiles that fit the cache.

use super::{DistanceError, Engine, Problem};
use crate::table::{Cost, Edit, Products, Table, Tiles};

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    let form = problem.language.normal_form();
    problem.reserve(Engine::Valiant, Tiles::<Cost>::bytes(form, problem.kinds.len()))?;
    let input = problem.input(form);
    let table =
        Table::<Tiles<Cost>>::fill_lanes(form, &input, Products::Differences, problem.progress);
    Ok(Problem::read_edits(&table))
}
