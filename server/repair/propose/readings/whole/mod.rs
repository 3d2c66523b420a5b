//! Damage that comes as a whole, from a merge, a paste or an editor. Token by token it would be
//! many mistakes, so each kind is one reading.

mod conflict;
mod fences;
mod line_numbers;
mod prompts;
mod prose;
mod tail;
mod white_space;
mod wrapping;

use super::excerpt::{Excerpt, line_at};
use super::{Damage, Reader};
use crate::index::ByteOffset;
use crate::repair::piece::{Piece, Trust};
use crate::report::TextEdit;
use crate::text::{first_failure, patch};

/// The signs of damage are looked for this near the failure.
const NEAR_BYTES: usize = 1_000;
/// Once there is a sign, the damage is followed this far.
const FAR_BYTES: usize = 256 << 10;

const FIRST_CHOICE: f32 = 1.0;
/// For each fix that goes before it.
const LATER_CHOICE: f32 = 3.0;

impl Reader<'_> {
    pub(super) fn read_whole_damage(&mut self) {
        let near = Excerpt::around(self.region.tree, self.failure_start(), NEAR_BYTES);
        let lines = near.lines();
        if lines.is_empty() {
            return;
        }
        let at = line_at(&lines, self.failure_start());
        let (failing, nearest) =
            (&lines[at], &lines[at.saturating_sub(1)..lines.len().min(at + 2)]);

        self.read_conflict(&near);
        self.read_line_ends(&near);
        self.read_odd_spaces(failing);
        self.read_tabs(&lines, nearest);
        self.read_prompts(failing);
        self.read_line_numbers(nearest);
        // Prose may hold any of the above, and one cause is enough.
        if self.found.is_empty() {
            self.read_wrapping(failing, &lines);
        }
        if self.found.is_empty() {
            self.read_fence(failing);
            self.read_tail(failing);
        }
    }

    /// The fixes for one damage, best first. Each of their edits counts as one.
    pub(super) fn offer_choices(
        &mut self,
        damage: Damage,
        trust: Trust,
        pieces: impl IntoIterator<Item = Piece>,
    ) {
        for (place, piece) in (0..).zip(pieces) {
            let piece = Piece { count: piece.edits.len(), trust, ..piece };
            self.offer(damage, FIRST_CHOICE + LATER_CHOICE * place as f32, &[place], piece);
        }
    }

    /// Whether the text with the edits is valid up to a byte, and in the token that follows it.
    pub(super) fn mends_through(&mut self, edits: &[TextEdit], end: ByteOffset) -> bool {
        let tree = patch::apply(self.parser, self.region.tree, edits);
        let next = tree.token_at(patch::forward(edits, end));
        first_failure(self.parser, &tree).is_ok_and(|failure| failure.is_none_or(|at| at > next))
    }

    fn far_text(&self) -> Excerpt {
        Excerpt::around(self.region.tree, self.failure_start(), FAR_BYTES)
    }

    fn failure_start(&self) -> ByteOffset {
        self.words[self.failure].start()
    }

    /// If so, the place is in no string or comment.
    fn starts_token(&self, at: ByteOffset) -> bool {
        let tree = self.region.tree;
        tree.word(tree.token_at(at)).start() == at
    }
}

/// Such as "this line is" or "3 lines are".
fn lines_that(count: usize, one: &str, many: &str) -> String {
    if count == 1 { format!("this line {one}") } else { format!("{count} lines {many}") }
}
