//! A text's tokens, cut into a block for each row of tiles.
//!
//! A block need not be full. Its holes are tokens that cost nothing to delete, so they change no
//! span's cost. A new token takes the place of a hole, and the blocks after it stay as they are.

use super::tile::SIDE;
use super::{Cost, Input, NormalForm};
use crate::kind::Kind;

/// None is empty. The last ends in [`Kind::END`], which stands for the last gap.
#[derive(Default)]
pub(super) struct Blocks(Vec<Vec<Kind>>);

impl Blocks {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Makes them hold `kinds`. Gives how many blocks are as they were at the start, and at the end.
    pub fn change(&mut self, kinds: &[Kind]) -> [usize; 2] {
        let tokens = [kinds, &[Kind::END]].concat();
        let (mut rest, mut changed) = (&tokens[..], 0..self.count());
        while let Some(after) =
            self.0[changed.clone()].first().and_then(|block| rest.strip_prefix(&block[..]))
        {
            (rest, changed.start) = (after, changed.start + 1);
        }
        while let Some(block) = self.0[changed.clone()].last()
            && let Some(before) = rest.strip_suffix(&block[..])
            // A token typed between two blocks joins the second, and gets no block to itself.
            && (changed.len() > 1 || before.is_empty())
        {
            (rest, changed.end) = (before, changed.end - 1);
        }

        let (kept, count) =
            ([changed.start, self.count() - changed.end], rest.len().div_ceil(SIDE));
        let start = |block: usize| block * rest.len() / count;
        let shares = (0..count).map(|block| rest[start(block)..start(block + 1)].to_vec());
        self.0.splice(changed, shares);
        kept
    }

    /// The tokens with their holes, and for each gap of the text, one of these that stands for it.
    pub fn input(&self, form: &NormalForm, cost: Cost) -> (Input, Vec<u32>) {
        let tokens = self.count() * SIDE - 1;
        let mut input = Input::with_cost(form, vec![Kind::STRAY; tokens], cost);
        input.delete.fill(0);
        let mut gaps = vec![];
        for (index, block) in self.0.iter().enumerate() {
            for (gap, &kind) in ((index + 1) * SIDE - block.len()..).zip(block) {
                gaps.push(gap as u32);
                if gap < tokens {
                    (input.kinds[gap], input.delete[gap]) = (kind, cost);
                }
            }
        }
        (input, gaps)
    }
}
