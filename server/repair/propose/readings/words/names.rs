//! Names that the text has elsewhere, and that a slip has split or joined.

use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, WordIndex, when};
use crate::repair::style::is_wordy;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

/// `MAX HOLES`, where the text has `MAX_HOLES`.
const KNOWN_NAME: f32 = -1.0;
/// `1 L`
const SPLIT_NUMBER: f32 = 0.0;
/// `listrow[:2])`, where the text has `row`.
const LOST_OPENER: f32 = 2.0;
/// Where the text has no `list`.
const UNKNOWN_CALLEE: f32 = 2.5;

const MAX_NAME_BYTES: usize = 40;
const MAX_SUFFIX_BYTES: usize = 3;
/// Any name ends in some shorter one.
const LEAST_TELLING_BYTES: usize = 3;
/// A name is sought in so much of the text's start, where most are declared, and before its place.
const BYTES_SEARCHED: usize = 16_000;

impl Reader<'_> {
    pub(super) fn join_to_known_name(&mut self, at: WordIndex) {
        let [word, next, ..] = &self.words[at..] else { return };
        let is_part = |word: &Word| {
            (1..=MAX_NAME_BYTES).contains(&word.text.len()) && word.text.chars().all(is_wordy)
        };
        let has_name = self.is_name(word) || self.is_name(next);
        if next.skipped != " " || !has_name || !is_part(word) || !is_part(next) {
            return;
        }

        // `String name` is common, so only the two words at the failure are worth a wider search.
        let far_text = if at + 1 == self.failure { self.text_with_names(word) } else { vec![] };
        let is_known = |name: &String| {
            self.surroundings.uses(name) > 0 || far_text.iter().any(|text| has_word(text, name))
        };
        let capitalised = next.text.chars().take(1).flat_map(char::to_uppercase);
        let capitalised: String = capitalised.chain(next.text.chars().skip(1)).collect();
        let names = [["_", next.text], ["", next.text], ["", &capitalised]];
        let mut names = names.into_iter().map(|[glue, tail]| [word.text, glue, tail].concat());
        if let Some(name) = names.find(|name| name.len() > LEAST_TELLING_BYTES && is_known(name)) {
            let piece = Piece { trust: Trust::Vouched, ..joined(word, next, &name) };
            self.offer(Damage::KnownName, KNOWN_NAME, &[], piece);
        }
    }

    pub(super) fn join_suffix(&mut self, at: WordIndex) {
        let [number, suffix, ..] = &self.words[at..] else { return };
        let is_suffix = self.is_name(suffix)
            && suffix.text.len() <= MAX_SUFFIX_BYTES
            && self.surroundings.uses(suffix.text) <= 1;
        if suffix.skipped == " " && is_suffix && number.text.starts_with(char::is_numeric) {
            let whole = [number.text, suffix.text].concat();
            if self.is_one_token(&whole) {
                self.offer(Damage::SplitNumber, SPLIT_NUMBER, &[], joined(number, suffix, &whole));
            }
        }
    }

    /// Puts the opener of a closer that fails into a name, which then is two.
    pub(super) fn open_within_name(&mut self, at: WordIndex) {
        let (grammar, word, closer) =
            (self.language.grammar(), &self.words[at], &self.words[self.failure]);
        let is_new = self.is_name(word) && self.surroundings.uses(word.text) <= 1;
        if self.class(closer) != Class::Mark || !is_new || word.text.len() > MAX_NAME_BYTES {
            return;
        }
        let opener = grammar.all_kinds().find(|&kind| grammar.closes(kind, closer.kind()));
        let Some(opener) = opener.and_then(|kind| grammar.kind(kind).sample.as_deref()) else {
            return;
        };
        for (split, _) in word.text.char_indices().skip(1) {
            let (head, tail) = word.text.split_at(split);
            let [has_head, has_tail] = [head, tail].map(|name| self.surroundings.uses(name) > 0);
            if !has_tail || (!has_head && tail.len() < LEAST_TELLING_BYTES) || head.ends_with('_') {
                continue;
            }
            let piece = Piece::new(
                vec![insert(word.start() + split, opener)],
                word.token.range(),
                format!("missing `{opener}` before {}", quoted(tail)),
                format!("insert `{opener}` before {}", quoted(tail)),
            );
            let prior = LOST_OPENER + when(!has_head, UNKNOWN_CALLEE);
            self.offer(Damage::LostOpener, prior, &[has_head.into()], piece.presuming());
        }
    }

    fn text_with_names(&self, word: &Word) -> Vec<String> {
        let tree = self.region.tree;
        let near = tree.word(tree.token_at(word.start().saturating_sub(BYTES_SEARCHED))).start();
        let start = self.text_from(0, BYTES_SEARCHED.min(near));
        vec![start, self.text_from(near, 2 * BYTES_SEARCHED)]
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_wordy) && !text[at + word.len()..].starts_with(is_wordy)
    })
}

/// Makes one word of two that a space parts.
pub(super) fn joined(word: &Word, next: &Word, whole: &str) -> Piece {
    let (old, new) = (quoted(&[word.text, " ", next.text].concat()), quoted(whole));
    let edit = match whole[word.text.len()..].strip_suffix(next.text) {
        Some(glue) => replace(word.end()..next.start(), glue),
        None => replace(word.end()..next.end(), &whole[word.text.len()..]),
    };
    Piece::new(
        vec![edit],
        word.start()..next.end(),
        format!("{old} is two words; did you mean {new}?"),
        format!("replace {old} with {new}"),
    )
}
