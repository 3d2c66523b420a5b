//! A table of equal costs that follows a text from change to change.
//!
//! A cell depends on the tokens of its span alone. So the tiles wholly before a change, and those
//! wholly after it, are still right, and the recursion fills only the others.

use super::blocks::Blocks;
use super::closure::Fill;
use super::kernel::{Kernel, with_best_kernel};
use super::unit::{self, MAX_NARROW_EDITS};
use super::weights::Weights;
use super::{Cancelled, Cells, Cost, Edit, Input, Item, Lane, NormalForm, Table, Tiles};
use crate::kind::Kind;
use crate::report::Unchecked;

/// The room for a full block to split. A text that needs more is laid out and filled afresh.
const SPARE_BLOCKS: usize = 1;

pub(crate) struct Refillable<L: Lane> {
    /// Its cells count up to so many edits.
    pub bound: usize,
    blocks: Blocks,
    /// For each gap of the text, its place among the blocks' tokens and holes.
    gaps: Vec<u32>,
    pub tiles: Tiles<L>,
}

impl Refillable<u8> {
    /// The table of `kinds` up to at least `bound` edits, with those of its tiles that still hold.
    pub fn changed(mut self, form: &NormalForm, kinds: &[Kind], bound: usize) -> Self {
        let kept = self.blocks.change(kinds);
        if bound <= self.bound && self.blocks.count() <= self.tiles.room() {
            self.tiles.keep_ends(kept, self.blocks.count());
            return self;
        }
        // Each bracket that is typed needs one more edit, and must not cost a whole table.
        let bound = if bound > self.bound { (2 * bound).min(MAX_NARROW_EDITS) } else { self.bound };
        drop(self);
        Self::new(form, kinds, bound)
    }
}

impl<L: Lane> Refillable<L> {
    /// The lanes must be narrow if, and only if, `bound` allows it.
    pub fn new(form: &NormalForm, kinds: &[Kind], bound: usize) -> Self {
        let mut blocks = Blocks::default();
        blocks.change(kinds);
        let tiles = Tiles::unfilled(form, blocks.count(), blocks.count() + SPARE_BLOCKS);
        Self { bound, blocks, gaps: vec![], tiles }
    }

    /// The fewest edits of its `kinds`, unless they are more than `bound`.
    pub fn fewest_within(
        &mut self,
        form: &NormalForm,
        kinds: Vec<Kind>,
        bound: usize,
        cancelled: Cancelled,
    ) -> Result<Option<Vec<Edit>>, Unchecked> {
        with_best_kernel!(|kernel| self.fill(kernel, form, cancelled));
        if self.tiles.missing() > 0 {
            return Err(Unchecked::Cancelled);
        }
        let input = Input::with_cost(form, kinds, unit::scale(self.bound, false).0);
        let repair = Table::from_cells(form, &input, &*self).best();
        Ok(repair.map(|repair| repair.edits).filter(|edits| edits.len() <= bound))
    }

    /// Fills the tiles that are missing. If it is cancelled, it keeps those that it has finished.
    pub(super) fn fill<K: Kernel<Lane = L>>(
        &mut self,
        kernel: K,
        form: &NormalForm,
        cancelled: Cancelled,
    ) {
        // Bits win only in texts longer than any that is refilled.
        let (cost, products) = unit::scale(self.bound, false);
        let (input, gaps) = self.blocks.input(form, cost);
        let weights = Weights::new(form, &input).with_empty_spans(kernel, form, 0);
        self.tiles.close(kernel, form, weights, Fill { products, progress: &|_| {}, cancelled });
        self.gaps = gaps;
    }
}

/// Without the holes, so a repair is read just as from a fresh table.
impl<L: Lane> Cells for Refillable<L> {
    const DELETES_EVERYWHERE: bool = Tiles::<L>::DELETES_EVERYWHERE;

    fn get(&self, item: Item) -> Cost {
        let [start, end] = [item.start, item.end].map(|gap| self.gaps[gap as usize]);
        self.tiles.get(Item { start, end, ..item })
    }
}
