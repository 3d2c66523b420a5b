//! Readings of damaged strings. This file finds the quotes that are in doubt.

mod endings;
mod escapes;
mod missing;

use super::{LINE_BYTES, Reader, WordIndex};
use crate::index::ByteOffset;
use crate::text::Word;
use crate::vocabulary::{Class, Quote};

/// What people type, or a word processor puts, around a text.
pub(super) const QUOTE_MARKS: [char; 12] =
    ['"', '\'', '`', '“', '”', '‘', '’', '„', '«', '»', '´', '″'];
const MAX_STRING_BYTES: usize = 100_000;
const STRINGS_READ: usize = 3;
const STRAYS_SOUGHT_IN: usize = 64;

/// A quote mark that starts a word.
#[derive(Clone, Copy)]
struct Opening {
    word: WordIndex,
    start: ByteOffset,
    mark: char,
}

/// A string whose end is in doubt.
struct Suspect<'a> {
    start: ByteOffset,
    /// From its mark on, and well past its likely end.
    text: &'a str,
    mark: char,
    /// The language's quote that comes nearest to the mark.
    quote: &'a Quote,
}

impl Reader<'_> {
    pub(super) fn read_quotes(&mut self) {
        if self.language.vocabulary().quotes.is_empty() {
            return;
        }
        let (line, first_reading) = (self.failing_line(), self.found.len());
        let openings: Vec<Opening> =
            line.clone().rev().filter_map(|at| self.opening(at)).take(STRINGS_READ).collect();
        let has_stray = self.line_has_stray();
        for &opening in &openings {
            self.read_string(opening, has_stray);
        }

        if has_stray {
            let later = (line.end() + 1..self.words.len())
                .take_while(|&at| !self.words[at].token.starts_line)
                .find_map(|at| self.opening(at));
            for opening in openings.into_iter().take(2).chain(later) {
                self.open_string(opening);
            }
        }

        // A quote changes how all the rest of its line is lexed.
        let tree = self.region.tree;
        let next_line = self.parser.next_line(tree, self.region.failure + 1);
        let line_end = next_line.map_or(tree.len() + 1, |token| tree.word(token).start());
        for reading in &mut self.found[first_reading..] {
            reading.reach = reading.reach.max(line_end);
        }
    }

    fn read_string(&mut self, Opening { word, start, mark }: Opening, has_stray: bool) {
        // `f("a, "b")`: the quote that seems to end a string starts the next.
        let is_touched = self.words.get(word + 1).is_some_and(|next| {
            next.skipped.is_empty() && next.text.starts_with(char::is_alphanumeric)
        });
        let may_be_open = has_stray || is_touched;
        if !may_be_open && word + 1 < self.failure {
            return;
        }

        let quotes = &self.language.vocabulary().quotes;
        let nearest = quotes.iter().find(|quote| quote.mark == straightened(mark));
        let length = self.words[word].text.len().min(MAX_STRING_BYTES);
        let text = &self.text_from(start, length + LINE_BYTES);
        let string = Suspect { start, text, mark, quote: nearest.unwrap_or(&quotes[0]) };
        self.end_at_quotes(&string);
        if may_be_open {
            self.close_string(&string);
        }
    }

    /// The mark may follow a prefix of letters, as in `rb"a"`.
    fn opening(&self, at: WordIndex) -> Option<Opening> {
        let word = &self.words[at];
        let (prefix, mark) = word.text.char_indices().take(3).find(|(_, c)| !c.is_alphabetic())?;
        let start = word.start() + prefix;
        QUOTE_MARKS.contains(&mark).then_some(Opening { word: at, start, mark })
    }

    /// `f("a, " + b")`: a quote that opens nothing shows that the line's quotes are amiss.
    fn line_has_stray(&self) -> bool {
        let failure = self.region.failure;
        let rest = self.region.tree.words(failure..failure + STRAYS_SOUGHT_IN);
        let later = rest[1..].iter().take_while(|word| !word.token.starts_line);
        let is_stray = |word: &Word| self.class(word) == Class::Stray;
        self.words[self.failing_line()].iter().chain(&rest[..1]).chain(later).any(is_stray)
    }
}

fn straightened(mark: char) -> char {
    match mark {
        '“' | '”' | '„' | '«' | '»' | '″' => '"',
        '‘' | '’' | '´' => '\'',
        _ => mark,
    }
}
