//! Readings of words that needed quotes.

use std::ops::RangeInclusive;

use super::punctuation::{CLOSERS, OPENERS};
use super::quotes::QUOTE_MARKS;
use super::{Damage, Reader, WordIndex, vouched_if, when};
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::text::Word;
use crate::text::patch::insert;
use crate::vocabulary::Class;

/// `{"city": Oslo}`, where no bare word is a token.
const STRAY_WORDS: f32 = 3.0;
/// `open(/tmp/log)`, where they are code.
const CODE_WORDS: f32 = 8.0;
/// For each separator or bracket among them: `style=rounded,filled`.
const INNER_EDGE: f32 = 1.0;
/// For each sign that they are code after all: a space after such an edge, or a keyword at an end.
const SIGN_OF_CODE: f32 = 3.0;
/// `input(enter your age)`: mostly words that the text has nowhere else, where a value belongs.
const PROSE_GAIN: f32 = 6.0;
/// `version = 0.3.5`
const VERSION_GAIN: f32 = 6.0;

const LEAST_PROSE_WORDS: usize = 3;
const STARTS_SOUGHT_IN: usize = 8;
const STARTS: usize = 2;
const ENDS: usize = 2;

impl Reader<'_> {
    pub(super) fn quote_bare_words(&mut self) {
        let Some(quote) = self.language.vocabulary().quotes.first() else { return };
        for phrase in self.bare_phrases() {
            self.quote_phrase(phrase, quote.mark);
        }
    }

    /// The runs of words near the failure that stand where one value might.
    fn bare_phrases(&self) -> Vec<RangeInclusive<WordIndex>> {
        let near = self.failing_line().rev().take(STARTS_SOUGHT_IN);
        let starts = near.filter(|&at| self.starts_phrase(at)).take(STARTS);
        let phrases = |first: WordIndex| {
            let on_line = (first..self.words.len()).take_while(move |&at| {
                (at == first || !self.words[at].token.starts_line)
                    && !self.words[at].text.contains(QUOTE_MARKS)
            });
            let ends = on_line.filter(|&at| at + 2 >= self.failure && self.ends_phrase(at));
            ends.take(ENDS).map(move |last| first..=last)
        };
        starts.flat_map(phrases).collect()
    }

    fn starts_phrase(&self, at: WordIndex) -> bool {
        let word = &self.words[at];
        let is_bare = !word.text.is_empty()
            && !word.text.contains(QUOTE_MARKS)
            && (word.text.contains(char::is_alphanumeric) || self.class(word) == Class::Stray);
        (is_bare || word.text == "/") && (at == 0 || self.is_edge(at - 1) || word.token.starts_line)
    }

    fn ends_phrase(&self, at: WordIndex) -> bool {
        !self.is_edge(at) && (self.is_edge(at + 1) || self.words[at + 1].token.starts_line)
    }

    /// Whether a value may start after the word, or end before it.
    fn is_edge(&self, at: WordIndex) -> bool {
        self.words.get(at).is_none_or(|word| {
            word.text.is_empty()
                || self.customs.terminators.has(word.text)
                || self.is_inner_edge(word)
        })
    }

    fn quote_phrase(&mut self, phrase: RangeInclusive<WordIndex>, mark: char) {
        let words = &self.words[phrase];
        let (first, last) = (&words[0], &words[words.len() - 1]);
        let range = first.start()..last.end();
        let text = self.region.tree.text(range.clone());
        let is_stray = self.class(first) == Class::Stray;
        let is_code = |word: &Word| {
            self.class(word) == Class::Keyword
                || self.language.grammar().kind(word.kind()).is_closer
        };
        let edges = words.windows(2).filter(|pair| self.is_inner_edge(&pair[0]));
        let spaced_edges = edges.clone().filter(|pair| !pair[1].skipped.is_empty()).count();
        let signs = spaced_edges + usize::from(!is_stray && (is_code(first) || is_code(last)));
        let edges = edges.count();

        let base = if is_stray { STRAY_WORDS } else { CODE_WORDS };
        let is_plain = |word: &Word| word.text.chars().all(char::is_alphabetic);
        let is_new = |word: &&Word| word.text.len() > 1 && self.surroundings.uses(word.text) <= 1;
        let is_prose = !is_stray
            && !first.token.starts_line
            && words.iter().all(is_plain)
            && words.len() >= LEAST_PROSE_WORDS
            && 2 * words.iter().filter(is_new).count() > words.len();
        let prior = base + INNER_EDGE * edges as f32 + SIGN_OF_CODE * signs as f32
            - when(is_prose, PROSE_GAIN)
            - when(!is_stray && is_version(&text), VERSION_GAIN);
        let details = [(words.len() - 1).min(4), edges.min(2), signs.min(2)].map(|n| n as u32);

        let shown = quoted(&text);
        let edits = vec![insert(range.start, mark), insert(range.end, mark)];
        let piece =
            Piece::new(edits, range, format!("{shown} needs quotes"), format!("quote {shown}"));
        let piece = if is_stray { piece } else { piece.presuming() };
        // Words that are no tokens were never code.
        let trust = vouched_if(is_stray && edges == 0, Trust::Guess);
        self.offer(Damage::BareWords, prior, &details, Piece { trust, ..piece });
    }

    fn is_inner_edge(&self, word: &Word) -> bool {
        let is_bracket = |mark| OPENERS.contains(&mark) || CLOSERS.contains(&mark);
        word.text.parse().is_ok_and(is_bracket)
            || self.customs.before_values().any(|mark| mark == word.text)
    }
}

fn is_version(text: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.chars().all(char::is_numeric);
    text.split('.').all(is_number) && text.split('.').count() > 2
}
