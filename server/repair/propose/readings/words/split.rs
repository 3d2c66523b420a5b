//! One word that lexes as several, for a space or a hyphen in it.

use super::names::joined;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, WordIndex};
use crate::text::Word;
use crate::text::patch::replace;

/// `else if` for `elseif`, or `= =`.
const SPLIT_LITERAL: f32 = 0.0;
/// `first name = 1`
const SPLIT_NAME: f32 = 7.0;
/// `first-name = 1`, where that is a minus.
const HYPHENATED: f32 = 3.0;

const MAX_JOINED_BYTES: usize = 60;
const MAX_PART_BYTES: usize = 40;

impl Reader<'_> {
    /// Anywhere in the region, since `else if` fails only where its `end` is missed.
    pub(super) fn join_split_words(&mut self) {
        let region = self.region;
        for slot in region.slots().filter(|&slot| region[slot].token <= region.failure) {
            let (word, Some(next)) = (region.word(slot), region.neighbour(slot, 1)) else {
                continue;
            };
            let is_pair = next.skipped == " " && !word.text.is_empty() && !next.text.is_empty();
            if !is_pair || word.text.len() + next.text.len() > MAX_JOINED_BYTES {
                continue;
            }
            let is_at_failure = region[slot].token + 1 == region.failure;
            if self.spell_a_literal(word, next) {
                let piece = Piece {
                    trust: Trust::Vouched,
                    ..joined(word, next, &[word.text, next.text].concat())
                };
                self.offer(Damage::Split, SPLIT_LITERAL, &[1], piece);
            } else if is_at_failure && self.is_name(word) && self.is_name(next) {
                let piece = joined(word, next, &[word.text, "_", next.text].concat());
                self.offer(Damage::Split, SPLIT_NAME, &[0], piece);
            }
        }
    }

    pub(super) fn join_at_hyphen(&mut self, at: WordIndex) {
        let [word, hyphen, next, ..] = &self.words[at..] else { return };
        let is_part = |word: &Word| {
            word.text.starts_with(char::is_alphabetic) && word.text.len() <= MAX_PART_BYTES
        };
        let is_tight = hyphen.skipped.is_empty() && next.skipped.is_empty();
        if hyphen.text == "-" && is_tight && is_part(word) && is_part(next) {
            let piece = Piece::new(
                vec![replace(hyphen.token.range(), "_")],
                hyphen.token.range(),
                "a name cannot hold `-`",
                "replace `-` with `_`",
            );
            self.offer(Damage::Hyphenated, HYPHENATED, &[], piece);
        }
    }

    fn spell_a_literal(&self, word: &Word, next: &Word) -> bool {
        let literals = self.language.grammar().kinds.iter().filter(|kind| kind.is_literal);
        let mut texts = literals.filter_map(|kind| kind.sample.as_deref());
        texts.any(|text| text.strip_prefix(word.text) == Some(next.text))
    }
}
