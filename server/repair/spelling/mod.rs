//! Turns edits of tokens into edits of text, laid out as the author would have.

mod insertion;

use super::style::{Spelt, Style, least_space};
use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::lexer::{ModeId, Outcome};
use crate::region::{Region, track_brackets};
use crate::repair::piece::{Piece, quoted};
use crate::table::Edit;
use crate::text::patch::replace;
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

const LINE_BREAKS: [char; 2] = ['\r', '\n'];
const SPACES: [char; 2] = [' ', '\t'];

pub(super) struct Speller<'a> {
    pub region: &'a Region<'a>,
    pub style: Style<'a>,
}

/// A kind to write, with the slot of the opener that it closes, if that is in the text.
#[derive(Clone, Copy)]
struct New {
    kind: Kind,
    opener: Option<usize>,
}

impl<'a> Speller<'a> {
    pub fn pieces(&self, parser: &mut Parser, edits: &[Edit]) -> Vec<Piece> {
        let (grammar, region) = (self.grammar(), self.region);
        // An inserted opener has no slot.
        let (mut open, mut pieces, mut done): (Vec<(Option<usize>, Kind)>, _, _) =
            (vec![], vec![], 0);
        let mut dropped_openers = vec![];
        let is_one_place = |a: &Edit, b: &Edit| match (*a, *b) {
            (Edit::Insert { gap: a, .. }, Edit::Insert { gap: b, .. }) => a == b,
            (Edit::Delete { token: a }, Edit::Delete { token: b }) => {
                region.slots[a].token + 1 == region.slots[b].token
                    && region.word(b).gap.trim_matches(SPACES).is_empty()
            }
            _ => false,
        };
        for place in edits.chunk_by(is_one_place) {
            let slot = place[0].place();
            for kept in done..slot {
                track_brackets(grammar, &mut open, Some(kept), region.word(kept).kind());
            }
            done = if matches!(place[0], Edit::Insert { .. }) { slot } else { slot + place.len() };
            let mut needs_earlier = (slot..done).any(|old| {
                grammar.kind(region.word(old).kind()).is_closer
                    && region.slots[old]
                        .opener
                        .is_some_and(|opener| dropped_openers.contains(&opener))
            });
            dropped_openers.extend(slot..done);
            let written = place.iter().filter_map(|edit| match *edit {
                Edit::Insert { kind, .. } | Edit::Replace { kind, .. } => Some(kind),
                Edit::Delete { .. } => None,
            });
            let mut closing = |kind: Kind| {
                let opener = track_brackets(grammar, &mut open, None, kind);
                needs_earlier |= opener == Some(None);
                New { kind, opener: opener.flatten() }
            };
            let written: Vec<New> = written.map(&mut closing).collect();
            let piece = match place[0] {
                Edit::Insert { .. } => self.insertion(parser, slot, &written),
                Edit::Delete { .. } => self.deletion(parser, slot, done - 1),
                Edit::Replace { .. } => self.replacement(parser, slot, written[0].kind),
            };
            pieces.push(Piece { count: place.len(), needs_earlier, ..piece });
        }
        pieces
    }

    fn deletion(&self, parser: &mut Parser, first: usize, last: usize) -> Piece {
        let region = self.region;
        let (word, range) =
            (region.word(first), region.word(first).start()..region.word(last).end());
        let (before, next) = (region.text_before(first), region.text_from(last + 1));
        let lead = word.gap.len() - word.gap.trim_end_matches(SPACES).len();
        let rest = next.gap.trim_start_matches(SPACES);
        let trail = next.gap.len() - rest.len();
        let starts_line = word.token.starts_line
            && (word.gap.len() == lead || word.gap[..word.gap.len() - lead].ends_with(LINE_BREAKS));
        let ends_line =
            rest.starts_with(LINE_BREAKS) || (rest.is_empty() && next.kind() == Kind::END);
        let edit = match before {
            _ if starts_line && ends_line => {
                let line_break = if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
                replace(range.start - lead..range.end + trail + line_break, "")
            }
            _ if ends_line => replace(range.start - lead..range.end + trail, ""),
            Some(before) if !starts_line && rest.is_empty() && word.gap.len() == lead => {
                let space = self.style.space(parser, spelt(before), spelt(&next));
                let is_word = word.text.starts_with(char::is_alphanumeric);
                match (lead, trail) {
                    (0, 0) => replace(range.clone(), least_space(parser, before.text, next.text)),
                    (0, _) if is_word && space.is_empty() => {
                        replace(range.start..range.end + trail, "")
                    }
                    (0, _)
                        if !self.grammar().kind(before.kind()).closers.is_empty()
                            && space.is_empty() =>
                    {
                        replace(range.start..range.end + trail, "")
                    }
                    (0, _) => replace(range.clone(), ""),
                    (_, 0) if !space.is_empty() => replace(range.clone(), ""),
                    _ if space.is_empty() && trail <= 1 && (trail == 0 || is_word) => {
                        replace(range.start - lead..range.end + trail, "")
                    }
                    _ => replace(range.start - lead..range.end, ""),
                }
            }
            _ => replace(
                range.start..range.end + if lead > 0 || starts_line { trail } else { 0 },
                "",
            ),
        };
        let shown = quoted(&region.tree.text(range.clone()));
        let is_closer = first == last && self.grammar().kind(word.kind()).is_closer;
        let message = format!("{} {shown}", if is_closer { "unmatched" } else { "unexpected" });
        let changes_content = (first..=last).any(|slot| self.holds_content(region.word(slot)));
        // Of a doubled mark, the second is the one too many.
        let is_doubled = first == last && next.gap.is_empty() && next.text == word.text;
        Piece {
            changes_content,
            ..Piece::new(
                vec![edit],
                if is_doubled { next.token.range() } else { range },
                message,
                format!("{} {shown}", if changes_content { "drop" } else { "remove" }),
            )
        }
    }

    fn replacement(&self, parser: &mut Parser, slot: usize, kind: Kind) -> Piece {
        let (region, grammar) = (self.region, self.grammar());
        let (word, next) = (region.word(slot), region.text_from(slot + 1));
        // A keyword that was meant as a name keeps its letters.
        let renamed = format!("{}_", word.text);
        let found = parser.tools.scanner.first_match(
            &grammar.lexicon,
            ModeId::default(),
            &renamed,
            Some(b' '),
        );
        let is_renamed = self.class(word.kind()) == Class::Keyword
            && found.end == renamed.len()
            && found.pattern.is_some_and(|pattern| {
                grammar.lexicon.patterns[pattern].outcome == Outcome::Token(kind)
            });
        let token = if is_renamed { Spelt { kind, text: &renamed } } else { self.sample(kind) };

        // Spaces that only kept a word apart from its neighbours go with it.
        let was_word = word.text.starts_with(char::is_alphabetic)
            && !token.text.starts_with(char::is_alphabetic);
        let is_word = token.text.starts_with(char::is_alphabetic)
            && !word.text.starts_with(char::is_alphabetic);
        let was_separator = self.class(word.kind()) == Class::Separator
            && self.class(kind) == Class::Mark
            && next.gap == " ";
        let mut side = |gap: &str, a: Spelt, b: Spelt| match gap {
            "" if is_word || was_separator => (0, self.style.space(parser, a, b)),
            "" => (0, least_space(parser, a.text, b.text)),
            " " if was_word && self.style.space(parser, a, b).is_empty() => (1, ""),
            _ => (0, ""),
        };
        let before = region.text_before(slot).filter(|_| !word.token.starts_line);
        let (lead, left) = before.map_or((0, ""), |before| side(word.gap, spelt(before), token));
        let (trail, right) =
            if next.kind() == Kind::END { (0, "") } else { side(next.gap, token, spelt(&next)) };
        let edit = replace(
            word.start() - lead..word.end() + trail,
            format!("{left}{}{right}", token.text),
        );

        let (old, new, invents) = (quoted(word.text), quoted(token.text), self.is_value(kind));
        let hint = grammar
            .hints
            .iter()
            .find(|hint| hint.wrong == word.text && hint.right == token.text)
            .and_then(|hint| hint.message.clone());
        let message = match hint {
            Some(message) => message,
            None if is_renamed => {
                format!("{old} is a keyword, and cannot be {}", grammar.kind(kind).display)
            }
            None => format!("expected {}, not {old}", grammar.kind(kind).display),
        };
        let title = format!(
            "replace {old} with {}{new}",
            if invents && !is_renamed { "a placeholder " } else { "" }
        );
        Piece {
            changes_content: invents || self.holds_content(word),
            ..Piece::new(vec![edit], word.token.range(), message, title)
        }
    }

    fn holds_content(&self, word: &Word) -> bool {
        match self.class(word.kind()) {
            Class::Stray => word.text.contains(char::is_alphanumeric),
            _ => {
                self.is_value(word.kind()) || self.grammar().kind(word.kind()).stands_for.is_some()
            }
        }
    }

    fn is_value(&self, kind: Kind) -> bool {
        self.style.language.vocabulary().is_value[kind.index()]
    }

    fn grammar(&self) -> &'a Grammar {
        self.style.language.grammar()
    }

    fn class(&self, kind: Kind) -> Class {
        self.style.language.vocabulary().class(kind)
    }

    fn sample(&self, kind: Kind) -> Spelt<'a> {
        Spelt { kind, text: self.grammar().kind(kind).sample.as_deref().unwrap_or_default() }
    }
}

fn spelt<'a>(word: &Word<'a>) -> Spelt<'a> {
    Spelt { kind: word.kind(), text: word.text }
}
