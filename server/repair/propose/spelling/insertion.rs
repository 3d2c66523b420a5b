//! Writes new tokens: at the end of the line before, on lines of their own, or before the next word.

use super::lines::Site;
use super::{LINE_BREAKS, New, SPACES, Speller};
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::repair::phrases::{listed, quoted};
use crate::repair::piece::Piece;
use crate::repair::style::{Spelt, line_indentation};
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

/// The new text, by where it goes.
#[derive(Default)]
struct Parts {
    after_previous: String,
    /// Each line starts with its line break.
    own_lines: String,
    before_next: String,
    /// What belongs between the last new token and the next word.
    last_space: &'static str,
    /// The last new token is a line break.
    breaks_line: bool,
    /// The next word's last space is the one that belongs after the new tokens.
    fills_hole: bool,
}

impl Speller<'_> {
    pub(super) fn insertion(&self, parser: &mut Parser, slot: SlotIndex, written: &[New]) -> Piece {
        let region = self.region;
        let (before, next) = (region.text_before(slot), region.text_from(slot));
        let parts = self.laid_out(parser, slot, written);
        let (edits, marked) = match before {
            Some(before) if !next.token.starts_line && next.kind() != Kind::END => {
                (vec![self.within_line(parts, written, &next)], before)
            }
            Some(before) if !(parts.after_previous.is_empty() && parts.own_lines.is_empty()) => {
                (self.between_lines(parts, &next), before)
            }
            _ => (self.between_lines(parts, &next), &next),
        };

        let only_closes = written.iter().all(|new| new.opener.is_some());
        let opener = written.last().and_then(|last| last.opener).filter(|_| only_closes);
        let texts: Vec<&str> = written.iter().map(|new| self.sample(new.kind).text).collect();
        let (message, title) = self.missing(written);
        // A comma is missing at one place, and the long string before it is not at fault.
        let follows = before.is_some_and(|before| before.start() == marked.start());
        let marked = match follows && self.class(marked.kind()) == Class::Content {
            true => marked.last_character(),
            false => marked.last_line(),
        };
        Piece {
            changes_content: written.iter().any(|new| self.is_value(new.kind))
                || self.makes_empty_value(before, written),
            closers: opener.map(|_| texts.join(" ")),
            opener: opener.map(|opener| region.word(opener).token.range()),
            ..Piece::new(edits, marked, message, title).presuming()
        }
    }

    /// The `{}` after `x =` is as much invented as a name would be. The `()` after `f` is not.
    fn makes_empty_value(&self, before: Option<&Word>, written: &[New]) -> bool {
        let grammar = self.grammar();
        let kinds: Vec<Kind> =
            before.map(Word::kind).into_iter().chain(written.iter().map(|new| new.kind)).collect();
        kinds.windows(3).any(|three| {
            let is_bracket = |kind| self.class(kind) == Class::Mark;
            let awaits_value = matches!(self.class(three[0]), Class::Mark | Class::Separator)
                && !grammar.kind(three[0]).is_closer;
            awaits_value && is_bracket(three[2]) && grammar.closes(three[1], three[2])
        })
    }

    /// The message and the title.
    fn missing(&self, written: &[New]) -> (String, String) {
        let name = |new: &New| self.grammar().kind(new.kind).display.clone();
        let in_title = |new: &New| match self.class(new.kind) == Class::Content {
            true => format!("a placeholder {}", quoted(self.sample(new.kind).text)),
            false => name(new),
        };
        let message = match written {
            [only] if self.class(only.kind) != Class::Content && self.is_value(only.kind) => {
                "missing a value".into()
            }
            _ => format!("missing {}", listed(&written.iter().map(name).collect::<Vec<_>>())),
        };
        let title = format!("insert {}", listed(&written.iter().map(in_title).collect::<Vec<_>>()));
        (message, title)
    }

    fn laid_out(&self, parser: &mut Parser, slot: SlotIndex, written: &[New]) -> Parts {
        let (region, line_break) = (self.region, self.style.surroundings.line_break);
        let (before, next) = (region.text_before(slot), region.text_from(slot));
        let newline = self.grammar().lexicon.line_break();
        let (must_lead, may_lead) = self.sides(slot, written);

        let mut parts = Parts::default();
        let mut previous = before.map(Spelt::of);
        let mut indent = before.map_or(0, |word| word.token.indent);
        for (index, new) in written.iter().enumerate() {
            if Some(new.kind) == newline {
                parts.own_lines.extend([
                    line_break,
                    line_indentation(parser, region.tree, region[slot].token),
                ]);
                previous = None;
                continue;
            }
            let token = self.sample(new.kind);
            let space = previous.map_or("", |previous| self.style.space(parser, previous, token));
            let site = previous.map(|previous| Site { slot, previous, indent, next });
            let is_last = index + 1 == written.len();
            if must_lead || (may_lead && is_last && self.leads_next_line(previous, *new, &next)) {
                let space = if parts.before_next.is_empty() { "" } else { space };
                parts.before_next.extend([space, token.text]);
                parts.fills_hole =
                    new.opener.is_some_and(|it| self.is_hole_before(&next, region[it].indent));
            } else if let Some(own) = site.and_then(|site| self.own_line(parser, &site, *new)) {
                parts.own_lines.extend([line_break, &own, token.text]);
                indent = new.opener.map_or(indent, |opener| region[opener].indent);
            } else if parts.own_lines.is_empty() {
                parts.after_previous.extend([space, token.text]);
            } else {
                parts.own_lines.extend([space, token.text]);
            }
            previous = Some(token);
        }
        if let Some(last) = previous.filter(|_| next.kind() != Kind::END) {
            parts.last_space = self.style.space(parser, last, Spelt::of(&next));
        }
        Parts { breaks_line: previous.is_none(), ..parts }
    }

    /// Whether the new tokens must go just before the next word, and whether they may.
    fn sides(&self, slot: SlotIndex, written: &[New]) -> (bool, bool) {
        let (region, grammar) = (self.region, self.grammar());
        let (previous, next) = (region.neighbour(slot, -1), region.text_from(slot));
        let is_gap = |word: &Word| grammar.lexicon.gap_of_kind(word.kind()).is_some();
        // Layout tokens say on which side of a line break the place is. A closer or a comma often
        // fits on either side of a gap's token.
        let is_free = |new: &New| new.opener.is_some() || self.class(new.kind) == Class::Separator;
        if (is_gap(region.word(slot)) || previous.is_some_and(is_gap))
            && (!next.token.starts_line || written.iter().all(is_free))
        {
            return (false, next.token.starts_line);
        }
        let must_lead =
            region.text_before(slot).is_none() || previous.is_some_and(|word| word.text.is_empty());
        (must_lead, next.token.starts_line && !region.word(slot).text.is_empty())
    }

    fn within_line(&self, parts: Parts, written: &[New], next: &Word) -> TextEdit {
        let Parts { after_previous, own_lines, last_space, breaks_line, .. } = parts;
        let (text, skipped) =
            (after_previous + &own_lines, next.start() - next.skipped.len()..next.start());
        let binds_next = written.last().is_some_and(|new| {
            self.class(new.kind) == Class::Mark && !self.grammar().kind(new.kind).is_closer
        });
        let takes_space = binds_next
            && next.skipped == " "
            && last_space.is_empty()
            && !text.contains(LINE_BREAKS);
        match text.strip_prefix(' ') {
            _ if breaks_line && next.skipped.trim_matches(SPACES).is_empty() => {
                replace(skipped, text)
            }
            // `a b` becomes `a = b`.
            Some(text) if !skipped.is_empty() => insert(next.start(), [text, last_space].concat()),
            // `a b` becomes `a.b`.
            None if takes_space => replace(skipped, text),
            _ if skipped.is_empty() => insert(skipped.start, text + last_space),
            // `a b` becomes `a, b`.
            _ => insert(skipped.start, text),
        }
    }

    fn between_lines(&self, parts: Parts, next: &Word) -> Vec<TextEdit> {
        let Parts {
            after_previous, mut own_lines, mut before_next, last_space, fills_hole, ..
        } = parts;
        let previous_end = next.start() - next.skipped.len();
        let mut lines_at = previous_end + self.own_lines_start(next.skipped, &own_lines);
        if next.kind() == Kind::END && !own_lines.is_empty() && !next.skipped.contains(LINE_BREAKS)
        {
            lines_at = next.start();
            own_lines += self.style.surroundings.line_break;
        }
        if !before_next.is_empty() && !fills_hole {
            before_next += last_space;
        }
        let next_at = next.start() - usize::from(fills_hole);
        let edits = [(previous_end, after_previous), (lines_at, own_lines), (next_at, before_next)];
        edits
            .into_iter()
            .filter(|edit| !edit.1.is_empty())
            .map(|(at, text)| insert(at, text))
            .collect()
    }
}
