//! Marks in the wrong order, and quotes around a name.

use crate::model::text_hash;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, WordIndex};
use crate::repair::style::is_wordy;
use crate::text::Word;
use crate::text::patch::replace;
use crate::vocabulary::{Class, Quote};

/// `f(a[1)]`
const SWAPPED: f32 = 6.0;
/// `f("size" = 1)`, as JSON would have the name.
const QUOTED_NAME: f32 = -2.5;

impl Reader<'_> {
    pub(super) fn swap(&mut self, at: WordIndex) {
        let [word, next, ..] = &self.words[at..] else { return };
        let is_mark = |word: &Word| matches!(self.class(word), Class::Mark | Class::Separator);
        let are_marks = is_mark(word) && is_mark(next) && word.text != next.text;
        if at + 1 < self.failure || !are_marks || !next.skipped.is_empty() {
            return;
        }

        let (range, swapped) = (word.start()..next.end(), [next.text, word.text].concat());
        let (old, new) = (quoted(&[word.text, next.text].concat()), quoted(&swapped));
        let piece = Piece::new(
            vec![replace(range.clone(), swapped)],
            range,
            format!("expected {new}, not {old}"),
            format!("replace {old} with {new}"),
        );
        let both = text_hash(word.text) ^ text_hash(next.text).rotate_left(7);
        self.offer(Damage::Swapped, SWAPPED, &[both], Piece { count: 2, ..piece });
    }

    pub(super) fn unquote(&mut self, at: WordIndex) {
        let [word, next, ..] = &self.words[at..] else { return };
        let unquoted = |quote: &Quote| word.text.strip_prefix(quote.mark)?.strip_suffix(quote.mark);
        let is_name =
            |name: &str| name.starts_with(char::is_alphabetic) && name.chars().all(is_wordy);
        let name = self.language.vocabulary().quotes.iter().find_map(unquoted);
        if self.customs.assigns.has(next.text) && name.is_some_and(is_name) {
            let edits = [word.start(), word.end() - 1].map(|at| replace(at..at + 1, "")).into();
            let piece =
                Piece::new(edits, word.token.range(), "a name has no quotes", "remove the quotes");
            self.offer(
                Damage::QuotedName,
                QUOTED_NAME,
                &[],
                Piece { trust: Trust::Vouched, ..piece },
            );
        }
    }
}
