//! An edit's score before training, from layout, pairs and spelling. `None` forbids the edit.
//!
//! Models hold corrections to these scores, so a change here needs the built-in models trained again.

use super::features::{Fit, Place};
use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::language::Language;
use crate::vocabulary::{Class, Vocabulary};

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
    is_doubled: bool,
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
            is_doubled: before.is_some_and(|word| word.text == place.word.text),
            openers: place.openers,
            remoteness: place.distance.unsigned_abs().min(6) as u8,
        }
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
        let layout = self.grammar.lexicon.layout.as_ref();
        if layout.is_some_and(|layout| layout.newline == kind) {
            return (!is_line_break && !self.at.is_first).then(|| 6.0 + self.remoteness());
        }
        // Text cannot stand between two layout tokens.
        if self.at.text.is_empty() && self.at.follows_layout {
            return None;
        }
        let base = match self.vocabulary.class(kind) {
            _ if info.is_closer => self.closing(kind),
            Class::Mark | Class::Keyword if self.vocabulary.is_value[kind.index()] => 8.2,
            // A comma is the usual separator, and the others seldom stand within a line.
            Class::Separator if info.sample.as_deref() == Some(",") => {
                3.9 - if is_line_break { 0.5 } else { 0.0 }
            }
            Class::Separator => {
                if is_line_break {
                    3.5
                } else {
                    5.0
                }
            }
            Class::Mark if info.sample.as_deref() == Some("=") => 4.7,
            Class::Mark => 5.7,
            Class::Keyword => 6.0,
            _ => 8.0,
        };
        // A token that is deleted from between two spaces leaves both.
        let hole = if self.at.follows_two_spaces { 1.0 } else { 0.0 };
        Some(base + self.making(kind)? + self.remoteness() - hole)
    }

    pub fn delete(&self) -> Option<f32> {
        let base = match self.vocabulary.class(self.at.kind) {
            _ if self.at.text.is_empty() => return None,
            Class::Separator => 5.0,
            Class::Mark => 6.4,
            Class::Keyword => 7.5,
            Class::Stray => 3.0 + self.loss(),
            _ => 9.0 + self.loss(),
        };
        Some(base - if self.at.is_doubled { 2.0 } else { 0.0 } + self.remoteness())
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
            _ if closes && self.grammar.kind(self.at.kind).is_closer => 4.5,
            (Class::Stray, _) => 6.0 + self.loss(),
            (Class::Content, Class::Content) => 11.0 + self.loss(),
            (Class::Content, _) => 10.0 + self.loss(),
            (_, Class::Content) => 10.0,
            (Class::Separator, Class::Separator) => 5.5,
            (Class::Keyword, Class::Keyword) => 8.0,
            (Class::Keyword, _) | (_, Class::Keyword) => 9.0,
            _ if sample.starts_with(&self.at.text) || self.at.text.starts_with(sample) => 5.5,
            _ => 7.5,
        };
        Some(base + making + self.remoteness())
    }

    fn closing(&self, closer: Kind) -> f32 {
        let closed = |depth: usize| {
            self.at.openers[depth].filter(|&(opener, _)| self.grammar.closes(opener, closer))
        };
        match closed(0).or(closed(1)).map(|(_, fit)| fit) {
            Some(Fit::Level | Fit::Shallower) => 2.0,
            Some(Fit::OnItsLine) => 4.0,
            Some(Fit::Overdue | Fit::WithinLine) => 4.5,
            Some(Fit::Closed) => 5.0,
            Some(Fit::Deeper) => 6.0,
            None => 4.5,
        }
    }

    /// What it adds to write a token of this kind at all.
    fn making(&self, kind: Kind) -> Option<f32> {
        let info = self.grammar.kind(kind);
        let is_writable = info.sample.is_some()
            && !matches!(self.vocabulary.class(kind), Class::Layout | Class::Stray);
        // What many rules name, texts hold more often.
        let commonness = 0.15 * self.vocabulary.mentions[kind.index()].clamp(1, 16).ilog2() as f32;
        is_writable.then_some(
            if info.is_rare { 3.0 } else { 0.0 }
                + if info.stands_for.is_some() { 2.0 } else { 0.0 }
                + 0.3
                - commonness,
        )
    }

    /// What it adds to drop the user's own text.
    fn loss(&self) -> f32 {
        (self.at.text.len() as f32 / 3.0).min(6.0)
    }

    /// Most mistakes are noticed at once.
    fn remoteness(&self) -> f32 {
        f32::from(self.at.remoteness) * 0.1
    }
}
