//! An edit's score before training, from layout, pairs and spelling. `None` forbids the edit.
//!
//! Models hold corrections to these scores, so a change here needs the built-in models trained again.

use super::features::{Fit, Place};
use crate::grammar::Kind;
use crate::vocabulary::Class;

impl Place<'_> {
    pub(super) fn insert_prior(&self, kind: Kind) -> Option<f32> {
        let info = self.grammar.kind(kind);
        let is_line_break = self.next.token.starts_line || self.next.kind() == Kind::END;
        let layout = self.grammar.lexicon.layout.as_ref();
        if layout.is_some_and(|layout| layout.newline == kind) {
            return (!is_line_break && self.previous.is_some()).then(|| 6.0 + self.remoteness());
        }
        // Text cannot stand between two layout tokens.
        if self.word.text.is_empty() && self.neighbour(-1).is_some_and(|word| word.text.is_empty()) {
            return None;
        }
        let base = match self.class_of(kind) {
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
            Class::Mark => 5.5,
            Class::Keyword => 6.0,
            _ => 8.0,
        };
        Some(base + self.making(kind)? + self.remoteness())
    }

    pub(super) fn delete_prior(&self) -> Option<f32> {
        let is_doubled = self.neighbour(-1).is_some_and(|word| word.text == self.word.text);
        let base = match self.class_of(self.word.kind()) {
            _ if self.word.text.is_empty() => return None,
            Class::Separator => 5.0,
            Class::Mark => 6.4,
            Class::Keyword => 7.5,
            Class::Stray => 3.0 + self.loss(),
            _ => 9.0 + self.loss(),
        };
        Some(base - if is_doubled { 2.0 } else { 0.0 } + self.remoteness())
    }

    pub(super) fn replace_prior(&self, kind: Kind) -> Option<f32> {
        let class = |kind: Kind| {
            if self.vocabulary.is_value[kind.index()] { Class::Content } else { self.class_of(kind) }
        };
        let (old, new) = (class(self.word.kind()), class(kind));
        let (making, sample) = (self.making(kind)?, self.grammar.kind(kind).sample.as_deref()?);
        let closes = self.openers[0].is_some_and(|(opener, _)| self.grammar.closes(opener, kind));
        let base = match (old, new) {
            _ if self.word.text.is_empty() => return None,
            _ if closes && self.grammar.kind(self.word.kind()).is_closer => 4.5,
            (Class::Stray, _) => 6.0 + self.loss(),
            (Class::Content, Class::Content) => 11.0 + self.loss(),
            (Class::Content, _) => 10.0 + self.loss(),
            (_, Class::Content) => 10.0,
            (Class::Separator, Class::Separator) => 5.5,
            (Class::Keyword, Class::Keyword) => 8.0,
            (Class::Keyword, _) | (_, Class::Keyword) => 9.0,
            _ if sample.starts_with(self.word.text) || self.word.text.starts_with(sample) => 5.5,
            _ => 7.5,
        };
        Some(base + making + self.remoteness())
    }

    fn closing(&self, closer: Kind) -> f32 {
        let closed =
            |depth: usize| self.openers[depth].filter(|&(opener, _)| self.grammar.closes(opener, closer));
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
        let is_writable =
            info.sample.is_some() && !matches!(self.class_of(kind), Class::Layout | Class::Stray);
        is_writable.then_some(
            if info.is_rare { 3.0 } else { 0.0 } + if info.stands_for.is_some() { 2.0 } else { 0.0 },
        )
    }

    /// What it adds to drop the user's own text.
    fn loss(&self) -> f32 {
        (self.word.text.len() as f32 / 3.0).min(6.0)
    }

    /// Most mistakes are noticed at once.
    fn remoteness(&self) -> f32 {
        self.distance.abs().min(6) as f32 * 0.1
    }
}
