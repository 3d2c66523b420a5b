//! A diagnostic's one sentence. A sure one states the mistake. Any other says what was found, and
//! asks about its guess.

use std::ops::Range;

use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::repair::phrases::{joined, quoted, quoted_up_to};
use crate::repair::piece::Piece;
use crate::repair::style::LINE_BREAKS;
use crate::report::TextEdit;
use crate::text::{Parser, Tree, patch};

const MISSING: &str = "missing ";
const UNEXPECTED: &str = "unexpected ";
const MAX_NAMED: usize = 3;
const MAX_EXCERPT_CHARACTERS: usize = 44;
/// A neighbour that is longer is left out of an excerpt, or cut.
const MAX_NEIGHBOUR_BYTES: usize = 18;

/// A mistake, with its first fix.
pub(super) struct Subject<'a> {
    pub parser: &'a Parser,
    /// The user's, which all the ranges are of.
    pub text: &'a Tree,
    pub pieces: &'a [Piece],
    pub edits: &'a [TextEdit],
    pub marked: &'a Range<ByteOffset>,
    pub noticed: &'a Range<ByteOffset>,
    /// The token that the pieces close.
    pub opener: Option<&'a Range<ByteOffset>>,
}

impl Subject<'_> {
    pub fn statement(&self) -> String {
        match (self.claim(), self.opener, self.pieces) {
            (Some(claim), Some(opener), [only]) => {
                let is_repeated =
                    only.count > 1 && (claim.ends_with(" twice") || claim.ends_with(" times"));
                let which = if is_repeated { ", the last" } else { "" };
                format!(
                    "{claim}{which} to close {} on line {}",
                    self.shown(opener),
                    self.line(opener)
                )
            }
            (Some(claim), ..) => claim,
            (None, ..) => self.question(),
        }
    }

    pub fn suggestion(&self) -> String {
        match self.pieces.iter().any(|piece| piece.wording.presumes) {
            true => self.question(),
            false => self.statement(),
        }
    }

    /// The pieces' messages as one, if they are alike enough.
    fn claim(&self) -> Option<String> {
        let messages: Vec<String> =
            self.pieces.iter().map(|piece| piece.wording.message.clone()).collect();
        let distinct = messages.chunk_by(|a, b| a == b).count();
        let is_plain = |message: &String| !message.contains(" and ");
        let is_short = distinct == 1 || (distinct <= MAX_NAMED && messages.iter().all(is_plain));
        let together = [MISSING, UNEXPECTED].iter().find_map(|verb| joined(verb, &messages));
        let first_tells = distinct == 1 || self.pieces[0].is_evident;
        together.filter(|_| is_short).or(first_tells.then(|| messages[0].clone()))
    }

    /// "unexpected `b`; did you mean `a, b`?"
    fn question(&self) -> String {
        let claim = self.claim();
        let missing = claim.as_deref().and_then(|claim| claim.strip_prefix(MISSING));
        if let (Some(opener), [Piece { closers: Some(closers), .. }]) = (self.opener, self.pieces) {
            let closers = quoted(closers);
            let (shown, line) = (self.shown(opener), self.line(opener));
            let place = if line == self.line(self.marked) {
                String::new()
            } else {
                format!(" on line {line}")
            };
            return format!("{shown}{place} seems to be left open; does {closers} belong here?");
        }

        let finding = self.finding();
        let only_removes = self.edits.iter().all(|edit| edit.text.trim().is_empty());
        if only_removes && self.pieces.len() == 1 && self.marked == self.noticed {
            return finding;
        }
        let invents = !only_removes && self.pieces.iter().any(|piece| piece.changes_content);
        let excerpt = self.excerpt().filter(|_| !invents && !only_removes);
        match (self.pieces, missing, excerpt) {
            ([only], Some(missing), _) if only.count == 1 => {
                format!("{finding}; is {missing} missing {}?", self.place_of_gap())
            }
            (_, Some(_), None) if invents => {
                format!("{finding}; is something missing {}?", self.place_of_gap())
            }
            ([_, _, ..], _, Some(excerpt)) => format!("{finding}; did you mean {excerpt}?"),
            ([only], ..) if !invents => format!("{finding}; perhaps {}", only.wording.title),
            _ => finding,
        }
    }

    /// What a parser would say.
    fn finding(&self) -> String {
        let token = self.noticed_token();
        let (word, grammar) = (self.text.word(token), self.parser.language.grammar());
        let next = self.text.text_from(token);
        let is_gap = grammar.lexicon.gap_of_kind(word.kind()).is_some();
        let (finding, place) = match grammar.lexicon.line_break() {
            _ if !word.text.is_empty() => (format!("{UNEXPECTED}{}", quoted(word.text)), token),
            Some(newline) if word.kind() == newline => {
                ("the line ends too soon".into(), self.text.text_before(token).unwrap_or(token))
            }
            _ if self.text.kind(next) == Kind::END => return "the text ends too soon".into(),
            _ if is_gap => (format!("{UNEXPECTED}{}", quoted(self.text.word(next).text)), next),
            _ => ("unexpected indentation".into(), next),
        };
        match self.line(&self.text.word(place).last_line()) {
            line if line == self.line(self.marked) => finding,
            line if place < token => format!("line {line} ends too soon"),
            _ => format!("{finding} on line {}", self.line(&self.text.word(place).token.range())),
        }
    }

    /// A token without text shares its offset with its neighbours.
    fn noticed_token(&self) -> TokenIndex {
        let at = self.text.token_at(self.noticed.start);
        let is_it = |&token: &TokenIndex| self.text.word(token).token.range() == *self.noticed;
        at.back(4).up_to((at + 4).min(self.text.end()) + 1).find(is_it).unwrap_or(at)
    }

    fn place_of_gap(&self) -> &'static str {
        let (gap, noticed) = (patch::span(self.edits).end, self.noticed);
        let is_just_before = !noticed.is_empty()
            && gap <= noticed.start
            && self.text.token_at(gap) == self.text.token_at(noticed.start)
            && self.line(noticed) == self.line(self.marked);
        if is_just_before { "before it" } else { "here" }
    }

    /// The mended text around the edits, if that is short and on one line.
    fn excerpt(&self) -> Option<String> {
        let (text, span) = (self.text, patch::span(self.edits));
        if span.len() > 4 * MAX_EXCERPT_CHARACTERS {
            return None;
        }
        let is_near = |between: Range<ByteOffset>| {
            between.len() <= MAX_NEIGHBOUR_BYTES && !text.text(between).contains(LINE_BREAKS)
        };
        let (first, last) = (text.token_at(span.start), text.token_at(span.end));
        let before = match text.word(first).start() < span.start {
            true => Some(first),
            false => text.text_before(first),
        };
        let start = before.map(|before| text.word(before).start());
        let start = start.filter(|&start| start <= span.start && is_near(start..span.start));
        let end = Some(text.word(text.text_from(last)).end());
        let end = end.filter(|&end| end >= span.end && is_near(span.end..end));
        let range = start.unwrap_or(span.start)..end.unwrap_or(span.end);

        let mended = patch::edited_text(text, range, self.edits);
        let mended = mended.trim();
        let fits = (1..=MAX_EXCERPT_CHARACTERS).contains(&mended.chars().count())
            && !mended.contains(LINE_BREAKS);
        fits.then(|| quoted_up_to(mended, MAX_EXCERPT_CHARACTERS))
    }

    fn shown(&self, range: &Range<ByteOffset>) -> String {
        quoted(&self.text.text(range.clone()))
    }

    fn line(&self, range: &Range<ByteOffset>) -> usize {
        self.parser.line_of(self.text, range.start)
    }
}
