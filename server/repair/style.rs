//! What the author would have put between two tokens.

use crate::costs::Surroundings;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::ModeId;
use crate::text::{Parser, Tree, Word};
use crate::vocabulary::Class;

pub(super) const LINE_BREAKS: [char; 2] = ['\r', '\n'];
pub(super) const SPACES: [char; 2] = [' ', '\t'];

pub(super) fn is_wordy(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A token that stands or will stand in the text.
#[derive(Clone, Copy)]
pub(super) struct Spelt<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

impl<'a> Spelt<'a> {
    pub fn of(word: &Word<'a>) -> Self {
        Self { kind: word.kind(), text: word.text }
    }
}

pub(super) struct Style<'a> {
    pub language: &'a Language,
    pub surroundings: &'a Surroundings,
}

impl Style<'_> {
    /// What stands between them within a line.
    pub fn space(&self, parser: &mut Parser, a: Spelt, b: Spelt) -> &'static str {
        let is_modal = &self.language.vocabulary().is_modal;
        if is_modal[a.kind.index()] || is_modal[b.kind.index()] {
            return "";
        }
        // A space beside a tag is part of the text.
        if [a, b].iter().any(|token| self.language.grammar().kind(token.kind).naming.is_some()) {
            return least_space(parser, a.text, b.text);
        }
        // An empty pair has no space in it, whatever a full one has, unless the text writes `{ }`.
        let [tight, spaced, _] = self.surroundings.separators(Some(a.kind), Some(b.kind));
        if self.language.grammar().closes(a.kind, b.kind) && spaced <= tight {
            return least_space(parser, a.text, b.text);
        }
        let [nothing, space, _] = self.odds(a, b);
        if space > nothing && self.language.vocabulary().skips_spaces {
            " "
        } else {
            least_space(parser, a.text, b.text)
        }
    }

    /// How likely a line break is between them.
    pub fn breaks_line(&self, a: Spelt, b: Spelt) -> f32 {
        let [nothing, space, line_break] = self.odds(a, b);
        line_break / (nothing + space + line_break)
    }

    /// The text's habit for the pair, or where it shows none, for each kind alone, or else the customs.
    fn odds(&self, a: Spelt, b: Spelt) -> [f32; 3] {
        let counts = |before, after| self.surroundings.separators(before, after).map(f32::from);
        let (pair, after_a, before_b) = (
            counts(Some(a.kind), Some(b.kind)),
            counts(Some(a.kind), None),
            counts(None, Some(b.kind)),
        );
        let custom = usize::from(self.is_usually_spaced(a, b));
        let is_content = |kind: Kind| self.language.vocabulary().class(kind) == Class::Content;
        let mut odds = [0, 1, 2].map(|separator| {
            // A name's spacing is its neighbour's doing.
            let share = |counts: [f32; 3], kind| {
                if is_content(kind) {
                    1.0
                } else {
                    (counts[separator] + 0.5) / (counts.iter().sum::<f32>() + 1.5)
                }
            };
            share(after_a, a.kind)
                * share(before_b, b.kind)
                * if separator == custom { 6.0 } else { 1.0 }
        });
        let total: f32 = odds.iter().sum();
        odds.iter_mut().zip(pair).for_each(|(odd, count)| *odd = 1.5 * *odd / total + count);
        odds
    }

    fn is_usually_spaced(&self, a: Spelt, b: Spelt) -> bool {
        let (grammar, customs) = (self.language.grammar(), &self.language.grammar().customs);
        let is_called = || {
            self.language.vocabulary().class(a.kind) == Class::Content
                || grammar.all_kinds().any(|opener| {
                    let text = grammar.kind(opener).sample.as_deref();
                    grammar.closes(opener, a.kind)
                        && text.is_some_and(|text| customs.calls.has(text))
                })
        };
        let is_call = customs.calls.has(b.text) && is_called();
        let is_tight = customs.prefixes.has(a.text) || customs.suffixes.has(b.text);
        !is_call && !is_tight
    }
}

/// A space, if the two texts would run together without one.
pub(super) fn least_space(parser: &mut Parser, a: &str, b: &str) -> &'static str {
    const LOOKED_AT: usize = 64;
    if a.is_empty() || b.is_empty() || !parser.language.vocabulary().skips_spaces {
        return "";
    }
    if a.ends_with(is_wordy) && b.starts_with(is_wordy) {
        return " ";
    }
    if a.len() > LOOKED_AT {
        return "";
    }
    let joined: String = a.chars().chain(b.chars().take(4)).collect();
    let found = parser.tools.scanner.first_match(
        &parser.language.grammar().lexicon,
        ModeId::default(),
        &joined,
        Some(b' '),
    );
    if found.pattern.is_some() && found.end > a.len() { " " } else { "" }
}

/// The indentation of the line that holds a token.
pub(super) fn line_indentation<'a>(parser: &Parser, tree: &'a Tree, token: TokenIndex) -> &'a str {
    parser
        .previous_line(tree, token + 1)
        .map_or("", |start| crate::costs::indentation(tree.word(start).skipped))
}
