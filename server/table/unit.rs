//! Tables in which every edit costs the same.

use super::{Cost, Edit, FORBIDDEN, Input, Lane, NormalForm, Progress, Table, Tiles};
use crate::kind::Kind;

/// The most edits that a cell of one byte can count.
const MAX_NARROW_EDITS: usize = u8::MAX as usize - 1;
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
    let input = |cost| Input::with_cost(form, kinds, cost);
    let edits = match bound {
        0 => cheapest::<u8>(form, &input(FORBIDDEN), progress),
        1..=MAX_NARROW_EDITS => {
            cheapest::<u8>(form, &input((MAX_NARROW_EDITS / bound) as Cost), progress)
        }
        _ => cheapest::<Cost>(form, &input(1), progress),
    };
    edits.filter(|edits| edits.len() <= bound)
}

fn cheapest<L: Lane>(form: &NormalForm, input: &Input, progress: Progress) -> Option<Vec<Edit>> {
    Table::<Tiles<L>>::fill_lanes(form, input, progress).best().map(|repair| repair.edits)
}
