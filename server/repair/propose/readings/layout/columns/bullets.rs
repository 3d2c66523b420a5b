//! A line that should be an item, or an item that should not.
//!
//! ```text
//! steps:
//!   uses: checkout     lacks its bullet
//!   - run: make        the failure
//! ```

use super::outline::{Below, Line, Outline};
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, when};
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};

const BULLET: f32 = 5.0;
/// The line parsed, and only a later one failed.
const EARLIER_LINE: f32 = 0.7;
/// A key below an item is more often one of that item than the next.
const NEW_ITEM: f32 = 1.5;
/// The gain where another item starts with the same key.
const LIKE_OTHER_ITEM: f32 = 1.5;

/// A bullet takes the place of spaces, spaces take its place, or it pushes its line aside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Overwrite,
    Blank,
    Insert,
}

impl Reader<'_> {
    pub(super) fn toggle_bullet(
        &mut self,
        outline: &Outline,
        index: usize,
        failing: usize,
        mark: &str,
    ) {
        let line = &outline.lines[index];
        if line.is_continued || line.is_odd || outline.is_wrapped_text(index) {
            return;
        }
        let (first, shown, is_failing) = (self.first_word(line), quoted(mark), index == failing);
        let is_like = |it: &Line| it.bullet > 0 && it.key == line.key;
        let is_familiar =
            line.bullet == 0 && line.key.is_some() && outline.lines.iter().any(is_like);
        let mut offer = |way: Way, edits, message: &str, title: String| {
            let prior = BULLET
                + when(!is_failing, EARLIER_LINE)
                + when(is_failing && way == Way::Insert, NEW_ITEM)
                - when(is_familiar, LIKE_OTHER_ITEM);
            let details =
                [way as u32, is_failing.into(), line.is_plain().into(), is_familiar.into()];
            let piece = Piece::new(edits, first.clone(), message, title);
            self.offer(Damage::Bullet, prior, &details, Piece { trust: Trust::Guess, ..piece });
        };

        if line.bullet > 0 {
            let edits = vec![replace(first.clone(), " ".repeat(first.len()))];
            let message = format!("this line does not seem to be an item, but starts with {shown}");
            return offer(Way::Blank, edits, &message, format!("replace {shown} with a space"));
        }
        let message = format!("this line seems to lack the {shown} that starts an item");
        if line.indent > mark.len() {
            let end = line.margin.end - 1;
            let edits = vec![replace(end - mark.len()..end, mark)];
            offer(Way::Overwrite, edits, &message, format!("start an item with {shown}"));
        }
        if let Some(edits) = outline.pushed_aside(index, mark) {
            offer(Way::Insert, edits, &message, format!("put {shown} before the line"));
        }
    }
}

impl Outline {
    /// A sentence below `a: b` has rather slipped out of that value.
    fn is_wrapped_text(&self, index: usize) -> bool {
        let has_value = |above: &Line| above.key.is_some() && above.below != Below::Block;
        let line = &self.lines[index];
        line.is_plain() && !line.is_short && self.lines[..index].last().is_some_and(has_value)
    }

    /// Makes an item of a line and the keys after it, if it stands where its neighbour's bullet does.
    fn pushed_aside(&self, index: usize, mark: &str) -> Option<Vec<TextEdit>> {
        let (line, below) = (&self.lines[index], &self.lines[index + 1..]);
        let is_inside = |it: &&Line| (it.indent, it.bullet == 0) >= (line.indent, true);
        let (inside, after) = below.split_at(below.iter().take_while(is_inside).count());
        let mut outer = self.outer_lines(index).map(|it| &self.lines[it]);
        let neighbours = [outer.find(|it| it.indent <= line.indent), after.first()];
        neighbours.into_iter().flatten().find(|it| it.bullet > 0 && it.indent == line.indent)?;

        let room = inside.iter().map(|inner| insert(inner.margin.end, " ".repeat(mark.len() + 1)));
        Some([insert(line.margin.end, format!("{mark} "))].into_iter().chain(room).collect())
    }
}
