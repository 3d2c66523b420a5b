//! The last resort for a line that is no code at all, such as `Here is what I tried`.

use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::Word;
use crate::text::patch::{insert, replace};

const SET_ASIDE: f32 = 15.0;
/// For each token that the program loses.
const TOKEN: f32 = 0.5;
/// For each three plain words in a row.
const PROSE_GAIN: f32 = 2.0;
/// A comment at least keeps the text.
const DROPPED: f32 = 2.0;

const MAX_TOKENS_BEFORE: usize = 100;
const MAX_TOKENS: usize = 200;

impl<'a> Reader<'a> {
    pub(super) fn set_line_aside(&mut self) {
        let words = self.whole_failing_line();
        let ([first, .., last] | [first @ last]) = &words[..] else { return };
        let is_plain = |word: &Word| word.text.chars().all(char::is_alphabetic);
        let prose = words.windows(3).filter(|three| three.iter().all(is_plain)).count().min(4);
        let prior = SET_ASIDE + TOKEN * words.len().min(12) as f32 - PROSE_GAIN * prose as f32;
        let details = [prose as u32, words.len().min(8) as u32];

        let range = first.start()..last.end();
        let shown = quoted(&self.region.tree.text(range.clone()));
        let piece = |edit, title: &str| Piece {
            count: words.len(),
            changes_content: true,
            trust: Trust::Guess,
            ..Piece::new(vec![edit], range.clone(), format!("{shown} is not valid here"), title)
        };
        if let Some(mark) = &self.language.vocabulary().line_comment {
            let piece = piece(insert(range.start, format!("{mark} ")), "make the line a comment");
            self.offer(Damage::Prose, prior, &details, piece);
        }
        let piece = piece(replace(self.with_margins(first, range.clone()), ""), "drop the line");
        self.offer(Damage::StrayLine, prior + DROPPED, &details, piece);
    }

    /// Its words with text, or none if it is very long.
    fn whole_failing_line(&self) -> Vec<Word<'a>> {
        let (tree, last) = (self.region.tree, self.token_index(*self.failing_line().end()));
        let first = self.parser.previous_line(tree, last + 1);
        let Some(first) = first.filter(|&first| last - first < MAX_TOKENS_BEFORE) else {
            return vec![];
        };
        let end = self.parser.next_line(tree, last + 1).unwrap_or(tree.end() + 1);
        let mut words = tree.words(first..end.min(first + MAX_TOKENS));
        words.retain(|word| !word.text.is_empty());
        words
    }
}
