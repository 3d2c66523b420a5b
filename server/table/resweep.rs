//! A short table that is swept over the cells of the one before it.
//!
//! A key changes the end of its region. What is open around it stands at the start, and the spans
//! that lie there keep their cells. Those after the change are few, and would have to move.

use super::kernel::Kernel;
use super::tile::GROUP;
use super::{Cost, Input, NormalForm, Tiles, Weights};

/// So that the next few tokens need no other shape.
const SPARE_GAPS: usize = 8;

/// The cells of a table that was filled in one sweep.
pub(crate) struct Swept {
    input: Input,
    pub tiles: Tiles<Cost>,
    /// The most gaps that its shape holds.
    room: usize,
    /// The spans within so many of the first gaps were left as they were.
    #[cfg(test)]
    pub kept_gaps: usize,
}

impl Swept {
    pub(super) fn after<K: Kernel<Lane = Cost>>(
        old: Option<Self>,
        kernel: K,
        form: &NormalForm,
        input: &Input,
        weights: &Weights<Cost>,
    ) -> Self {
        let kept_gaps = old.as_ref().map_or(0, |old| same_gaps(form, &old.input, input));
        // Fewer gaps spare the sweep no vector, and a shape of the right size suits the cache better.
        let old = old.filter(|old| weights.gaps <= old.room && kept_gaps >= K::LANES + GROUP);
        let (mut tiles, room, kept_gaps) = match old {
            Some(Self { tiles, room, .. }) => (tiles, room, kept_gaps),
            None => {
                let room = weights.gaps + SPARE_GAPS;
                (Tiles::unswept(form, room, K::LANES), room, 0)
            }
        };
        tiles.sweep(kernel, form, &weights.with_empty_spans(kernel, form, 0), kept_gaps);
        Self {
            input: input.clone(),
            tiles,
            room,
            #[cfg(test)]
            kept_gaps,
        }
    }
}

/// How many of the first gaps are alike in two inputs, with the tokens between them.
fn same_gaps(form: &NormalForm, old: &Input, new: &Input) -> usize {
    let row = |index: usize| index * form.kinds..(index + 1) * form.kinds;
    let is_open = |input: &Input, gap: usize| input.open_end && gap == input.kinds.len();
    let is_same_token = |token: usize| {
        (old.kinds[token], old.delete[token], &old.replace[row(token)])
            == (new.kinds[token], new.delete[token], &new.replace[row(token)])
    };
    let is_same = |&gap: &usize| {
        (is_open(old, gap), &old.insert[row(gap)]) == (is_open(new, gap), &new.insert[row(gap)])
            && gap.checked_sub(1).is_none_or(is_same_token)
    };
    (0..=old.kinds.len().min(new.kinds.len())).take_while(is_same).count()
}
