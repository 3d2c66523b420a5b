//! Tables in which every edit costs the same.

use super::{Cost, Edit, FORBIDDEN, Input, NormalForm, Products, Progress, Table, Tiles};
use crate::kind::Kind;

/// The most edits that a cell of one byte can count.
pub(super) const MAX_NARROW_EDITS: usize = u8::MAX as usize - 1;
/// Boolean products take time with the square of the bound, and must pay for packing the bits. They
/// win up to this bound, on blocks of at least so many tiles.
const MAX_BOOLEAN_EDITS: usize = 4;
const MIN_BOOLEAN_TILES: usize = 8;
/// A few seconds of the vectorised table.
const MAX_QUICK_STEPS: f64 = 1e11;

/// Whether a whole table of so many tokens is worth waiting for.
pub(crate) fn is_quick(form: &NormalForm, tokens: usize) -> bool {
    (tokens as f64).powi(3) / 6.0 * form.products() as f64 <= MAX_QUICK_STEPS
}

/// About what [`fewest_within`] takes.
pub(crate) fn bytes_within(form: &NormalForm, tokens: usize, bound: usize) -> f64 {
    match bound {
        ..=MAX_NARROW_EDITS => Tiles::<u8>::bytes(form, tokens),
        _ => Tiles::<Cost>::bytes(form, tokens),
    }
}

/// The fewest edits, unless they are more than `bound`.
///
/// Where it can, an edit costs 254 / `bound` in cells of one byte. A vector then holds twice as
/// many, saturation does the cutting off, and tiles with nothing finite are not multiplied.
pub(crate) fn fewest_within(
    form: &NormalForm,
    kinds: Vec<Kind>,
    bound: usize,
    progress: Progress,
) -> Option<Vec<Edit>> {
    fewest_by(form, kinds, bound, bound <= MAX_BOOLEAN_EDITS, progress)
}

/// The same, with or without Boolean products.
pub(crate) fn fewest_by(
    form: &NormalForm,
    kinds: Vec<Kind>,
    bound: usize,
    as_bits: bool,
    progress: Progress,
) -> Option<Vec<Edit>> {
    let (cost, products) = scale(bound, as_bits);
    let input = Input::with_cost(form, kinds, cost);
    let repair = match bound {
        ..=MAX_NARROW_EDITS => {
            Table::<Tiles<u8>>::fill_lanes(form, &input, products, progress).best()
        }
        _ => Table::<Tiles<Cost>>::fill_lanes(form, &input, products, progress).best(),
    };
    repair.map(|repair| repair.edits).filter(|edits| edits.len() <= bound)
}

/// What an edit costs in a table that counts up to `bound`, and how its tiles are multiplied.
pub(super) fn scale(bound: usize, as_bits: bool) -> (Cost, Products) {
    let cost = MAX_NARROW_EDITS.checked_div(bound).map_or(FORBIDDEN, |cost| cost as Cost);
    match bound {
        ..=MAX_NARROW_EDITS if as_bits => {
            (cost, Products::Boolean { cost, tiles: MIN_BOOLEAN_TILES })
        }
        ..=MAX_NARROW_EDITS => (cost, Products::MinPlus),
        _ => (1, Products::Differences),
    }
}
