//! How much work a search may do. It counts cells of the table, as if none were cached, so a slow
//! machine and a long-open document get the same answer.

use super::goal::Goal;
use super::piece::Piece;
pub(crate) use crate::table::Cancelled;

/// Some 500 ordinary mistakes.
const CELLS: usize = 6_000_000;
/// What a round counts as, beside its table.
const ROUND_CELLS: usize = 8_000;
/// A text that needs content invented or dropped again and again is hardly in the language, and not
/// worth the wait.
const GUESS_CELLS: usize = 200_000;
/// In an ambiguous text, trying each candidate may cost as much as recognizing it did.
const STRAIN_CELLS: usize = 300;
/// A fix of a quote may change every token to the end of a long line.
const BYTES_A_CELL: usize = 6;
/// Trying a candidate also sums up the brackets that are open or unpaired.
const BRACKET_CELLS: usize = 8;
/// Each line of an outline is lexed, and placed anew for each move.
const OUTLINE_LINE_CELLS: usize = 40;

pub(super) struct Budget {
    spent: usize,
    limit: usize,
}

impl Budget {
    pub fn for_goal(goal: Goal) -> Self {
        Self { spent: 0, limit: if goal.counts_edits() { CELLS / 3 } else { CELLS } }
    }

    /// Pays for a round in a text of so much strain, and tells whether it could.
    pub fn affords_round(&mut self, strain: usize) -> bool {
        self.spent += ROUND_CELLS + STRAIN_CELLS * strain;
        self.spent <= self.limit
    }

    /// Pays for a table, and tells whether it could.
    pub fn affords_table(&mut self, slots: usize) -> bool {
        self.spent += slots.pow(2);
        self.spent <= self.limit
    }

    pub fn pay_for_trials(&mut self, relexed_bytes: usize, loose_brackets: usize) {
        self.spent += relexed_bytes / BYTES_A_CELL + BRACKET_CELLS * loose_brackets;
    }

    pub fn pay_for_outline(&mut self, lines: usize) {
        self.spent += OUTLINE_LINE_CELLS * lines;
    }

    pub fn pay_for_fix(&mut self, pieces: &[Piece]) {
        let is_blind = |piece: &Piece| piece.changes_content && !piece.is_evident;
        if pieces.iter().any(|piece| is_blind(piece) || piece.uncovers) {
            self.spent += GUESS_CELLS;
        }
    }
}
