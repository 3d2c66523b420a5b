//! Where inserted tokens go: on the line before, on lines of their own, or before the next word.

use super::{LINE_BREAKS, New, SPACES, Speller, spelt};
use crate::costs::indentation;
use crate::kind::Kind;
use crate::repair::piece::{Piece, listed, quoted};
use crate::repair::style::{Spelt, line_indentation};
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

impl Speller<'_> {
    pub(super) fn insertion(&self, parser: &mut Parser, slot: usize, written: &[New]) -> Piece {
        let (grammar, region) = (self.grammar(), self.region);
        let (before, next) = (region.text_before(slot), region.text_from(slot));
        let (edits, joins_next) = self.inserted_text(parser, slot, written);
        let marked = before.filter(|_| !joins_next).unwrap_or(&next);
        let last_line = marked.text.trim_end().rfind(LINE_BREAKS).map_or(0, |at| at + 1);

        let names: Vec<String> =
            written.iter().map(|new| grammar.kind(new.kind).display.clone()).collect();
        let is_content = |new: &New| self.is_value(new.kind);
        let titled = |(new, name): (&New, &String)| match is_content(new) {
            true => format!("a placeholder {}", quoted(self.sample(new.kind).text)),
            false => name.clone(),
        };
        let title = format!(
            "insert {}",
            listed(&written.iter().zip(&names).map(titled).collect::<Vec<_>>())
        );
        let opener = written
            .iter()
            .all(|new| new.opener.is_some())
            .then(|| written[written.len() - 1].opener)
            .flatten()
            .map(|opener| region.word(opener));
        let message = match &names[..] {
            [name] if self.class(written[0].kind) == Class::Content => format!("{name} is missing"),
            [_] if is_content(&written[0]) => "a value is missing".into(),
            _ => format!("missing {}", listed(&names)),
        };
        let closers =
            written.iter().map(|new| self.sample(new.kind).text).collect::<Vec<_>>().join(" ");
        Piece {
            changes_content: written.iter().any(is_content),
            closers: opener.map(|_| closers),
            opener: opener.map(|opener| opener.token.range()),
            ..Piece::new(edits, marked.start() + last_line..marked.end(), message, title)
        }
    }

    /// The edits, and whether they all join the next word rather than the one before.
    fn inserted_text(
        &self,
        parser: &mut Parser,
        slot: usize,
        written: &[New],
    ) -> (Vec<TextEdit>, bool) {
        let (region, line_break) = (self.region, self.style.surroundings.line_break);
        let (before, next) = (region.text_before(slot), region.text_from(slot));
        let gap_start = next.start() - next.gap.len();
        let is_at_end = next.kind() == Kind::END;
        let spans_lines = next.token.starts_line || is_at_end;
        let layout = self.grammar().lexicon.layout.as_ref();
        let follows_layout =
            before.is_none() || region.neighbour(slot, -1).is_some_and(|word| word.text.is_empty());
        let precedes_layout = !is_at_end && region.word(slot).text.is_empty();

        // The new tokens go on the line before, then on lines of their own, then before the next word.
        let (mut appended, mut lines, mut prepended) =
            (String::new(), String::new(), String::new());
        let mut previous = before.map(spelt);
        let mut indent = before.map_or(0, |word| word.token.indent);
        for (index, new) in written.iter().enumerate() {
            let token = self.sample(new.kind);
            let space = previous.map_or("", |previous| self.style.space(parser, previous, token));
            let text = if lines.is_empty() { &mut appended } else { &mut lines };
            let opener = new.opener.map(|opener| (region.slots[opener].token, region.word(opener)));
            let is_last = index + 1 == written.len();
            if layout.is_some_and(|layout| layout.newline == new.kind) {
                lines.extend([
                    line_break,
                    line_indentation(parser, region.tree, region.slots[slot].token),
                ]);
                previous = None;
                continue;
            }
            let leads_next = spans_lines
                && !is_at_end
                && !precedes_layout
                && is_last
                && self.leads(previous, token, opener.map(|opener| opener.1), &next);
            if follows_layout || leads_next {
                prepended.extend([if prepended.is_empty() { "" } else { space }, token.text]);
            } else if let Some(own) = self.own_line(parser, slot, previous, indent, token, opener) {
                lines.extend([line_break, &own, token.text]);
                indent = opener.map_or(indent, |opener| opener.1.token.indent);
            } else {
                text.extend([space, token.text]);
            }
            previous = Some(token);
        }
        let space = previous
            .filter(|_| !is_at_end)
            .map_or("", |previous| self.style.space(parser, previous, spelt(&next)));
        if !spans_lines && before.is_some() {
            let text = appended + &lines;
            let is_blank = next.gap.trim_matches(SPACES).is_empty();
            let edit = match text.strip_prefix(' ') {
                _ if previous.is_none() && is_blank => replace(gap_start..next.start(), text),
                Some(text) if !next.gap.is_empty() => {
                    insert(next.start(), format!("{text}{space}"))
                }
                None if next.gap == " "
                    && space.is_empty()
                    && !text.contains(LINE_BREAKS)
                    && self.binds_next(written) =>
                {
                    replace(gap_start..next.start(), text)
                }
                _ if next.gap.is_empty() => insert(gap_start, text + space),
                _ => insert(gap_start, text),
            };
            return (vec![edit], false);
        }
        let joins_next = appended.is_empty() && lines.is_empty();
        let mut lines_at = gap_start + self.own_lines_start(next.gap, first_indent(&lines));
        if is_at_end && !lines.is_empty() && !next.gap.contains(LINE_BREAKS) {
            (lines_at, lines) = (next.start(), lines + line_break);
        }
        let prepended = if prepended.is_empty() { prepended } else { prepended + space };
        let mut edits = vec![
            insert(gap_start, appended),
            insert(lines_at, lines),
            insert(next.start(), prepended),
        ];
        edits.retain(|edit| !edit.text.is_empty());
        (edits, joins_next)
    }

    /// Whether the last token is one that takes the place of a space, such as `(` or `.`.
    fn binds_next(&self, written: &[New]) -> bool {
        written.last().is_some_and(|new| {
            self.class(new.kind) == Class::Mark && !self.grammar().kind(new.kind).is_closer
        })
    }

    /// The end of the line before a gap, or of the last comment in it that is indented more than `indent` bytes.
    fn own_lines_start(&self, gap: &str, indent: usize) -> usize {
        let (mut start, mut at) = (gap.find(LINE_BREAKS).unwrap_or(gap.len()), 0);
        let vocabulary = self.style.language.vocabulary();
        if let Some(closed) = vocabulary
            .long_tokens
            .iter()
            .filter(|(opener, _)| gap.contains(opener))
            .filter_map(|(_, closer)| gap.rfind(closer))
            .max()
        {
            return gap[closed..].find(LINE_BREAKS).map_or(gap.len(), |end| closed + end);
        }
        for line in gap.split_inclusive(LINE_BREAKS) {
            let comment = line.trim_start_matches(SPACES);
            if at > start && !comment.trim().is_empty() {
                if line.len() - comment.len() <= indent || !line.ends_with(LINE_BREAKS) {
                    break;
                }
                start = at + line.len() - 1;
            }
            at += line.len();
        }
        start
    }

    /// Whether a token belongs at the start of the next line.
    fn leads(
        &self,
        previous: Option<Spelt>,
        token: Spelt,
        opener: Option<&Word>,
        next: &Word,
    ) -> bool {
        let breaks_after = self.style.breaks_line(token, spelt(next));
        match opener {
            Some(opener) => {
                let closes_with_it = self.grammar().kind(next.kind()).is_closer
                    && self.class(token.kind) == Class::Keyword
                    && self.class(next.kind()) == Class::Mark;
                opener.token.indent == next.token.indent
                    && (self.class(next.kind()) == Class::Separator
                        || closes_with_it
                        || (breaks_after < 0.3 && self.class(next.kind()) == Class::Mark))
            }
            None if self.class(token.kind) == Class::Separator && breaks_after > 0.02 => false,
            None => previous.is_some_and(|previous| {
                let breaks_before = self.style.breaks_line(previous, token);
                breaks_before > breaks_after && breaks_after < 0.5
            }),
        }
    }

    /// The indentation of a token that belongs on a line of its own. `indent` is that of the line before.
    fn own_line(
        &self,
        parser: &Parser,
        slot: usize,
        previous: Option<Spelt>,
        indent: u8,
        token: Spelt,
        opener: Option<(usize, &Word)>,
    ) -> Option<String> {
        let (region, tree, previous) = (self.region, self.region.tree, previous?);
        let (next, here) = (region.text_from(slot), region.slots[slot].token);
        if !self.style.language.vocabulary().skips_line_breaks {
            return None;
        }
        let spans_lines = next.token.starts_line || next.kind() == Kind::END;
        if let Some((at, opener)) = opener {
            let is_word = self.class(token.kind) == Class::Keyword;
            let before_kind = region.text_before(slot).map_or(Kind::END, Word::kind);
            let body = parser.next_line_within(tree, at + 1, u8::MAX).filter(|&line| line < here);
            let is_block = match body {
                Some(line) if is_word => {
                    spans_lines
                        || (line > at
                            && indent > opener.token.indent
                            && self.class(next.kind()) != Class::Keyword)
                }
                Some(line) => {
                    line == at + 1
                        && indent > opener.token.indent
                        && (previous.kind == before_kind
                            || self.grammar().kind(previous.kind).is_closer)
                        && (self.style.breaks_line(previous, token) > 0.02
                            || previous.kind != before_kind)
                }
                None => {
                    spans_lines
                        && is_word
                        && self.class(previous.kind) == Class::Keyword
                        && self.style.breaks_line(previous, Spelt { kind: Kind::STRAY, text: "" })
                            > 0.7
                }
            };
            return is_block.then(|| line_indentation(parser, tree, at).into());
        }
        let stands_alone = self.style.breaks_line(previous, token) > 0.5
            && self.style.breaks_line(token, spelt(&next)) > 0.3;
        if !next.token.starts_line || !stands_alone || self.grammar().lexicon.layout.is_some() {
            return None;
        }
        let (step, next_indent) = (self.style.surroundings.indent.as_str(), indentation(next.gap));
        let heads_block = !self.grammar().kind(token.kind).closers.is_empty()
            || self.class(token.kind) == Class::Keyword;
        Some(next_indent.strip_suffix(step).filter(|_| heads_block).unwrap_or(next_indent).into())
    }
}

fn first_indent(lines: &str) -> usize {
    let first = lines.trim_start_matches(LINE_BREAKS);
    first.len() - first.trim_start_matches(SPACES).len()
}
