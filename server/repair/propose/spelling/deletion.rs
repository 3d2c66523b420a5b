//! Takes tokens out, with the spaces or the line that only they needed.

use std::ops::Range;

use super::{LINE_BREAKS, SPACES, Speller};
use crate::index::{ByteOffset, SlotIndex};
use crate::kind::Kind;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::style::{Spelt, least_space};
use crate::report::TextEdit;
use crate::text::Parser;
use crate::text::patch::replace;

impl Speller<'_> {
    pub(super) fn deletion(&self, parser: &mut Parser, first: SlotIndex, last: SlotIndex) -> Piece {
        let region = self.region;
        let (word, next) = (region.word(first), region.text_from(last + 1));
        let range = word.start()..region.word(last).end();
        let edit = self.removal(parser, first, last, range.clone());

        let shown = quoted(&region.tree.text(range.clone()));
        let is_closer = first == last && self.grammar().kind(word.kind()).is_closer;
        let changes_content =
            first.up_to(last + 1).any(|slot| self.holds_content(region.word(slot)));
        let message = format!("{} {shown}", if is_closer { "unmatched" } else { "unexpected" });
        let title = format!("{} {shown}", if changes_content { "drop" } else { "remove" });
        // In `a,,b`, the second is the one too many.
        let is_doubled = first == last && next.skipped.is_empty() && next.text == word.text;
        let marked = if is_doubled { next.token.range() } else { range };
        Piece { changes_content, ..Piece::new(vec![edit], marked, message, title).presuming() }
    }

    fn removal(
        &self,
        parser: &mut Parser,
        first: SlotIndex,
        last: SlotIndex,
        range: Range<ByteOffset>,
    ) -> TextEdit {
        let region = self.region;
        let (before, word, next) =
            (region.text_before(first), region.word(first), region.text_from(last + 1));
        // What was skipped on each side, but for the spaces next to the tokens.
        let (earlier, later) =
            (word.skipped.trim_end_matches(SPACES), next.skipped.trim_start_matches(SPACES));
        let (lead, trail) = (word.skipped.len() - earlier.len(), next.skipped.len() - later.len());
        let with = |lead: usize, trail: usize| replace(range.start - lead..range.end + trail, "");

        let starts_line =
            word.token.starts_line && (earlier.is_empty() || earlier.ends_with(LINE_BREAKS));
        let ends_line =
            later.starts_with(LINE_BREAKS) || (later.is_empty() && next.kind() == Kind::END);
        if ends_line {
            let line_break = if later.starts_with("\r\n") { 2 } else { later.len().min(1) };
            return with(lead, trail + if starts_line { line_break } else { 0 });
        }
        let Some(before) =
            before.filter(|_| !starts_line && earlier.is_empty() && later.is_empty())
        else {
            return with(0, if lead > 0 || starts_line { trail } else { 0 });
        };

        let is_tight = self.style.space(parser, Spelt::of(before), Spelt::of(&next)).is_empty();
        let is_word = word.text.starts_with(char::is_alphanumeric);
        let follows_opener = self.grammar().kind(before.kind()).is_opener();
        match (lead, trail) {
            // `a,b` must not become `ab`.
            (0, 0) => replace(range.clone(), least_space(parser, before.text, next.text)),
            // `f(, b)` becomes `f(b)`.
            (0, _) if is_tight && (is_word || follows_opener) => with(0, trail),
            (0, _) => with(0, 0),
            // `a = ,b` becomes `a = b`.
            (_, 0) if !is_tight => with(0, 0),
            // `f(a b)` becomes `f(a)`.
            _ if is_tight && trail <= 1 && (trail == 0 || is_word) => with(lead, trail),
            _ => with(lead, 0),
        }
    }
}
