//! A proposal that has been tried on the text, and gets past the failure.

use std::sync::Arc;

use super::outline::Change;
use super::piece::Piece;
use crate::costs::Evidence;
use crate::index::{ByteOffset, TokenIndex};
use crate::region::SlotEdit;
use crate::report::TextEdit;
use crate::text::Tree;

pub(crate) struct Candidate {
    /// A reading has none.
    pub slot_edits: Vec<SlotEdit>,
    pub pieces: Vec<Piece>,
    /// For each of its edits.
    pub evidence: Vec<Arc<Evidence>>,
    /// The end of the text whose tokens it may change.
    pub reach: ByteOffset,

    /// All its pieces' edits, in order and apart.
    pub edits: Vec<TextEdit>,
    /// What they do to the outline, where blocks go by column.
    pub(super) change: Option<Change>,
    /// The text with the edits.
    pub tree: Tree,
    /// Where that next fails, in the text without them.
    pub next_failure: Option<ByteOffset>,
    /// The conflicts that it leaves before the region's horizon, in its own tree.
    pub conflicts_left: Vec<TokenIndex>,
    /// It also mends the next conflict, which the table did not see.
    pub passes_horizon: bool,

    /// What speaks for it as a whole. Ranking sets this, the cost and the confidence.
    pub outcome: Evidence,
    pub cost: f32,
    /// How likely it is what the author meant.
    pub confidence: f32,
}

impl Candidate {
    pub fn count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.count).sum()
    }

    /// Its edits, and one for each conflict that it leaves.
    pub fn least_total(&self) -> usize {
        self.count() + self.conflicts_left.len()
    }

    /// Whether they are the same, or one only goes on to mend a mistake that the other leaves.
    pub fn agrees_with(&self, other: &Candidate) -> bool {
        let leads_to = |part: &Candidate, whole: &Candidate| {
            part.next_failure.is_some() && whole.edits.starts_with(&part.edits)
        };
        // In `{"a": [1}`, to write `]` for the `}` only puts off inserting that again.
        let puts_off = match (&self.slot_edits[..], &other.slot_edits[..]) {
            ([SlotEdit::Insert { gap, kind }], [SlotEdit::Replace { slot, kind: written }]) => {
                (gap.before, kind) == (*slot, written)
                    && self.next_failure.is_none()
                    && other.next_failure.is_some()
            }
            _ => false,
        };
        puts_off || self.edits == other.edits || leads_to(self, other) || leads_to(other, self)
    }

    pub fn is_reading(&self) -> bool {
        self.slot_edits.is_empty()
    }

    pub fn changes_content(&self) -> bool {
        self.pieces.iter().any(|piece| piece.changes_content)
    }
}
