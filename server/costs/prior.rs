//! An edit's score before training, from layout, pairs and spelling. `None` forbids the edit.
//!
//! Models hold corrections to these scores, so a change here needs the built-in models trained
//! again.

use super::place::{Fit, Place};
use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::GapShape;
use crate::vocabulary::{Class, Vocabulary};

/// What it costs to insert a token.
mod insert {
    /// `f(a b)`
    pub const LIST_SEPARATOR: f32 = 3.9;
    /// A list with an item a line loses its commas more often.
    pub const LINE_END_GAIN: f32 = 0.5;
    /// `a = 1` without its `;`.
    pub const SEPARATOR_AT_LINE_END: f32 = 3.5;
    /// The other separators seldom stand within a line.
    pub const SEPARATOR: f32 = 5.0;
    /// `size 1`
    pub const ASSIGNMENT: f32 = 4.7;
    pub const MARK: f32 = 5.7;
    pub const KEYWORD: f32 = 6.0;
    /// `a = 1 b = 2`
    pub const LINE_BREAK: f32 = 6.0;
    pub const CONTENT: f32 = 8.0;
    /// `true` is a bolder guess than a placeholder.
    pub const CONSTANT: f32 = 8.2;
    /// `a  b`: a token that is deleted from between two spaces leaves both.
    pub const HOLE_GAIN: f32 = 1.0;
}

/// What it costs to insert a closer, by the [`Fit`] of its place.
mod close {
    pub const WHERE_THE_BLOCK_ENDS: f32 = 2.0;
    pub const ON_ITS_LINE: f32 = 4.0;
    pub const ELSEWHERE: f32 = 4.5;
    pub const BEFORE_ITS_CLOSER: f32 = 5.0;
    pub const WITHIN_THE_BLOCK: f32 = 6.0;
}

mod delete {
    /// `a = 1 $`
    pub const STRAY: f32 = 3.0;
    pub const SEPARATOR: f32 = 5.0;
    pub const MARK: f32 = 6.4;
    pub const KEYWORD: f32 = 7.5;
    pub const CONTENT: f32 = 9.0;
    /// `f(a,, b)`
    pub const DOUBLED_GAIN: f32 = 2.0;
}

mod replace {
    /// `f(a]`
    pub const WRONG_CLOSER: f32 = 4.5;
    /// `f(a; b)`
    pub const SEPARATORS: f32 = 5.5;
    /// `=` for `==`
    pub const LIKE_MARKS: f32 = 5.5;
    pub const STRAY: f32 = 6.0;
    pub const MARKS: f32 = 7.5;
    /// `do` for `then`
    pub const KEYWORDS: f32 = 8.0;
    pub const KEYWORD_AND_MARK: f32 = 9.0;
    pub const TO_OR_FROM_CONTENT: f32 = 10.0;
    pub const CONTENTS: f32 = 11.0;
}

/// For taking away a keyword that starts its line, and that a parser has passed. In
/// `def greet(name)`, the `def` is hardly to blame.
const HEAD: f32 = 3.0;
/// For writing a token that the grammar calls `%rare`.
const RARE: f32 = 3.0;
/// For writing a soft keyword, which is mostly a name.
const SOFT: f32 = 2.0;
/// For writing a token that one rule names. What many rules name, texts hold more often.
const NAMED_ONCE: f32 = 0.3;
const GAIN_A_DOUBLING: f32 = 0.15;
/// Dropping so many bytes of the user's own text costs 1.
const BYTES_A_LOSS: f32 = 3.0;
const MOST_FOR_LOSS: f32 = 6.0;
/// For each token between the edit and the failure, as most mistakes are noticed at once.
const REMOTE: f32 = 0.1;

/// No prior reads more of a token.
const CHARACTERS_READ: usize = 32;

/// All that the priors know of a place, so that equal settings can share their costs.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    kind: Kind,
    text: String,
    is_first: bool,
    is_line_break: bool,
    follows_layout: bool,
    follows_two_spaces: bool,
    touches: bool,
    is_doubled: bool,
    is_passed_head: bool,
    openers: [Option<(Kind, Fit)>; 2],
    remoteness: u8,
}

impl Setting {
    pub fn new(place: &Place) -> Self {
        let (text, before) = (place.text(), place.neighbour(-1));
        Self {
            kind: place.word.kind(),
            text: text[..text.char_indices().nth(CHARACTERS_READ).map_or(text.len(), |(at, _)| at)]
                .into(),
            is_first: place.previous.is_none(),
            is_line_break: place.next.token.starts_line || place.next.kind() == Kind::END,
            follows_layout: before.is_some_and(|word| word.text.is_empty()),
            follows_two_spaces: place.next.skipped == "  " && !place.next.token.starts_line,
            is_doubled: place.is_doubled(),
            is_passed_head: place.is_passed_head(),
            touches: place.next.skipped.is_empty(),
            openers: place.openers,
            remoteness: place.distance.unsigned_abs().min(6) as u8,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether the gap has this shape, but no token for it.
    pub(super) fn has_bare_gap(&self, shape: GapShape) -> bool {
        let has_shape = match shape {
            GapShape::Break => self.is_line_break,
            GapShape::Touch => self.touches,
        };
        has_shape && !self.follows_layout && !self.is_first
    }

    pub(super) fn prior<'a>(&'a self, language: &'a Language) -> Prior<'a> {
        Prior { grammar: language.grammar(), vocabulary: language.vocabulary(), at: self }
    }
}

pub(super) struct Prior<'a> {
    grammar: &'a Grammar,
    vocabulary: &'a Vocabulary,
    at: &'a Setting,
}

impl Prior<'_> {
    pub fn insert(&self, kind: Kind) -> Option<f32> {
        let info = self.grammar.kind(kind);
        let is_line_break = self.at.is_line_break;
        if self.grammar.lexicon.line_break() == Some(kind) {
            // Where blocks go by column, `a: b: c` is hardly two lines that were joined.
            let has_columns =
                self.grammar.lexicon.layout.as_ref().is_some_and(|it| it.columns.is_some());
            return (!is_line_break && !self.at.is_first && !has_columns)
                .then(|| insert::LINE_BREAK + self.remoteness());
        }
        // Text cannot stand between two layout tokens.
        if self.at.text.is_empty() && self.at.follows_layout {
            return None;
        }
        let (customs, text) = (&self.grammar.customs, info.sample.as_deref()?);
        let base = match self.vocabulary.class(kind) {
            _ if info.is_closer => self.closing(kind),
            Class::Mark | Class::Keyword if self.vocabulary.is_value[kind.index()] => {
                insert::CONSTANT
            }
            Class::Separator if customs.separators.first() == Some(text) => {
                insert::LIST_SEPARATOR - if is_line_break { insert::LINE_END_GAIN } else { 0.0 }
            }
            Class::Separator if is_line_break => insert::SEPARATOR_AT_LINE_END,
            Class::Separator => insert::SEPARATOR,
            Class::Mark if customs.assigns.has(text) => insert::ASSIGNMENT,
            Class::Mark => insert::MARK,
            Class::Keyword => insert::KEYWORD,
            _ => insert::CONTENT,
        };
        let hole = if self.at.follows_two_spaces { insert::HOLE_GAIN } else { 0.0 };
        Some(base + self.making(kind)? + self.remoteness() - hole)
    }

    pub fn delete(&self) -> Option<f32> {
        let base = match self.vocabulary.class(self.at.kind) {
            _ if self.at.text.is_empty() => return None,
            Class::Separator => delete::SEPARATOR,
            Class::Mark => delete::MARK,
            Class::Keyword => delete::KEYWORD + self.head(),
            Class::Stray => delete::STRAY + self.loss(),
            _ => delete::CONTENT + self.loss(),
        };
        Some(base - if self.at.is_doubled { delete::DOUBLED_GAIN } else { 0.0 } + self.remoteness())
    }

    pub fn replace(&self, kind: Kind) -> Option<f32> {
        let class = |kind: Kind| {
            if self.vocabulary.is_value[kind.index()] {
                Class::Content
            } else {
                self.vocabulary.class(kind)
            }
        };
        let (old, new) = (class(self.at.kind), class(kind));
        let (making, sample) = (self.making(kind)?, self.grammar.kind(kind).sample.as_deref()?);
        let closes =
            self.at.openers[0].is_some_and(|(opener, _)| self.grammar.closes(opener, kind));
        let base = match (old, new) {
            _ if self.at.text.is_empty() => return None,
            _ if closes && self.grammar.kind(self.at.kind).is_closer => replace::WRONG_CLOSER,
            (Class::Stray, _) => replace::STRAY + self.loss(),
            (Class::Content, Class::Content) => replace::CONTENTS + self.loss(),
            (Class::Content, _) => replace::TO_OR_FROM_CONTENT + self.loss(),
            (_, Class::Content) => replace::TO_OR_FROM_CONTENT,
            (Class::Separator, Class::Separator) => replace::SEPARATORS,
            (Class::Keyword, Class::Keyword) => replace::KEYWORDS,
            (Class::Keyword, _) | (_, Class::Keyword) => replace::KEYWORD_AND_MARK,
            _ if sample.starts_with(&self.at.text) || self.at.text.starts_with(sample) => {
                replace::LIKE_MARKS
            }
            _ => replace::MARKS,
        };
        Some(base + making + self.head() + self.remoteness())
    }

    fn closing(&self, closer: Kind) -> f32 {
        let closed = |depth: usize| {
            self.at.openers[depth].filter(|&(opener, _)| self.grammar.closes(opener, closer))
        };
        match closed(0).or(closed(1)).map(|(_, fit)| fit) {
            Some(Fit::Level | Fit::Shallower) => close::WHERE_THE_BLOCK_ENDS,
            Some(Fit::OnItsLine) => close::ON_ITS_LINE,
            Some(Fit::Overdue | Fit::WithinLine) | None => close::ELSEWHERE,
            Some(Fit::Closed) => close::BEFORE_ITS_CLOSER,
            Some(Fit::Deeper) => close::WITHIN_THE_BLOCK,
        }
    }

    /// What it adds to write a token of this kind at all.
    fn making(&self, kind: Kind) -> Option<f32> {
        let info = self.grammar.kind(kind);
        let is_writable = info.sample.is_some()
            && !matches!(self.vocabulary.class(kind), Class::Layout | Class::Stray);
        let doublings = self.vocabulary.mentions[kind.index()].clamp(1, 16).ilog2();
        is_writable.then_some(
            if info.is_rare { RARE } else { 0.0 }
                + if info.stands_for.is_some() { SOFT } else { 0.0 }
                + NAMED_ONCE
                - GAIN_A_DOUBLING * doublings as f32,
        )
    }

    /// What it adds to drop the user's own text.
    fn loss(&self) -> f32 {
        (self.at.text.len() as f32 / BYTES_A_LOSS).min(MOST_FOR_LOSS)
    }

    fn head(&self) -> f32 {
        if self.at.is_passed_head { HEAD } else { 0.0 }
    }

    fn remoteness(&self) -> f32 {
        f32::from(self.at.remoteness) * REMOTE
    }
}
