//! Readings where blocks go by column. Most work on the [`Outline`], in its offsets.
//!
//! ```text
//! garage:
//!     lights:      the mistake, which parses
//!   - bench        the failure
//! ```

mod far_parent;
mod joined;
mod lost_keys;
mod moving;

use std::ops::Range;

use crate::index::ByteOffset;
use crate::repair::outline::{Line, Oddity, Outline, Outlined, Role};
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::patch::replace;

/// A comment is out of line with the text that it stands in.
const COMMENT_IN_TEXT: f32 = 1.0;

/// The marks that start an item and end a key.
struct Marks<'a> {
    bullet: &'a str,
    head: &'a str,
}

impl Reader<'_> {
    pub(super) fn read_outline(&mut self, outlined: &Outlined) {
        self.indent_far_parent(outlined);
        let Outlined { start, outline } = outlined;
        let grammar = self.language.grammar();
        let Some(layout) = &grammar.lexicon.layout else { return };
        let [bullet, head] =
            [layout.columns.as_ref().map(|it| &it.openers), Some(&layout.block_heads)]
                .map(|kinds| grammar.kind(*kinds?.first()?).sample.as_deref());
        let (known, marks) = (self.found.len(), bullet.zip(head));

        self.offer_moves(outline, bullet);
        self.indent_comments(outline);
        if let Some(marks) = marks.map(|(bullet, head)| Marks { bullet, head }) {
            self.part_lines(outline, &marks);
            self.restore_keys(outline, &marks);
        }
        for reading in &mut self.found[known..] {
            reading.piece.shift(|offset| start + offset);
            reading.reach = reading.reach.saturating_add(*start);
        }
    }

    /// Offers a guess that changes the layout below, unless more lines then misfit.
    fn offer_fitting(
        &mut self,
        outline: &Outline,
        damage: Damage,
        prior: f32,
        details: &[u32],
        piece: Piece,
    ) {
        if outline.edited(self.parser, &piece.edits).of(Oddity::Misfit) <= 0 {
            let piece = Piece { trust: Trust::Guess, ..piece };
            self.offer(damage, prior, details, piece).reach = usize::MAX;
        }
    }

    /// ```text
    /// run: |
    ///   make
    /// # make test      ends the text
    ///   make install
    /// ```
    fn indent_comments(&mut self, outline: &Outline) {
        let (lines, failing) = (&outline.lines, outline.failing);
        let column = lines[failing].indent;
        let is_outside = |line: &Line| line.is_comment || line.indent < column;
        let Some(last) = lines[..failing].iter().rposition(is_outside) else { return };
        let Some(above) = outline.above(last) else { return };
        let is_text = outline.follows_text(last) || outline.places[above].role == Role::Wrapped;
        let comments = lines[above + 1..=last].iter().filter(|line| line.indent < column);
        let Some(first) = comments.clone().next().filter(|_| is_text && lines[last].is_comment)
        else {
            return;
        };

        let edits = comments.map(|line| replace(line.margin.clone(), " ".repeat(column))).collect();
        let message =
            "this comment is indented less than the text around it, and so ends that text";
        let marked = first.margin.end..first.margin.end + 1;
        let piece = Piece::new(edits, marked, message, "indent the comment as part of the text");
        let piece = Piece { trust: Trust::Guess, ..piece };
        self.offer(Damage::CommentInText, COMMENT_IN_TEXT, &[], piece).reach = usize::MAX;
    }
}

/// A line's bullet or key, or else all of it.
fn first_word(outline: &Outline, line: &Line) -> Range<ByteOffset> {
    let text = &outline.text[line.margin.end..line.end];
    let end = match line.key {
        _ if line.bullet > 0 => line.margin.end + text.find(' ').unwrap_or(text.len()),
        Some(_) => line.key_text.end,
        None => line.end,
    };
    line.margin.end..end
}
