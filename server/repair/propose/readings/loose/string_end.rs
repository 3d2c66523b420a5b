//! Finds the end of a string that may hold bare quotes and line breaks.
//!
//! A quote ends it if the data goes on after that. Any other must stand as it would in prose. Where
//! a string has only lost a quote, one of the next few does not, so the search ends in doubt.

use crate::grammar::{Customs, Nesting};
use crate::repair::propose::readings::first_line;
use crate::repair::style::{LINE_BREAKS, SPACES, is_wordy};

const APOSTROPHES: [char; 2] = ['\'', '’'];

/// Where a string stands, which tells what may follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Key,
    /// After a key.
    Value,
    Element,
    WholeText,
}

pub(super) enum End {
    /// The place of the closing quote.
    At(usize),
    /// The text ends first.
    Missing,
    Doubtful,
}

pub(super) struct EndSearch<'a> {
    pub nesting: &'a Nesting,
    pub customs: &'a Customs,
    pub role: Role,
    /// The marks that may close the string.
    pub closers: &'a [char],
}

impl EndSearch<'_> {
    /// `text` follows the opening quote.
    pub fn end(&self, text: &str) -> End {
        // Whether the string has opened a quotation of its own, and how many brackets.
        let (mut is_quoting, mut depth) = (false, 0usize);
        let mut characters = text.char_indices();
        while let Some((at, character)) = characters.next() {
            if Some(character) == self.customs.escape {
                characters.next();
            } else if self.nesting.openers().contains(&character) {
                depth += 1;
            } else if self.nesting.closers().contains(&character) {
                depth = depth.saturating_sub(1);
            } else if self.closers.contains(&character) {
                let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
                if !is_quoting && self.is_set_off(after) {
                    return End::At(at);
                }
                // Data within the string goes on too: `"{"a": "b", "c": 1}"`.
                if self.goes_on(after) && !(is_quoting && depth > 0) {
                    return if is_quoting { End::Doubtful } else { End::At(at) };
                }
                let Some(quoting) = self.pass(before, character, after, is_quoting) else {
                    return End::Doubtful;
                };
                is_quoting = quoting;
            }
        }
        End::Missing
    }

    /// Whether the text after a quote is more data, and not more of the string.
    fn goes_on(&self, after: &str) -> bool {
        let (nesting, next) = (self.nesting, after.trim_start());
        if next.is_empty() {
            return true;
        }
        match self.role {
            Role::WholeText => return false,
            Role::Key => return next.starts_with(nesting.colon),
            Role::Value | Role::Element => {}
        }
        if let Some(rest) = next.strip_prefix(nesting.closers()) {
            let rest = rest.trim_start_matches(SPACES);
            return first_line(rest).is_empty()
                || rest.starts_with(nesting.closers())
                || rest.starts_with(nesting.comma);
        }
        let ends_line = after.trim_start_matches(SPACES).starts_with(LINE_BREAKS);
        let item = next.strip_prefix(nesting.comma).or(ends_line.then_some(next));
        item.is_some_and(|item| self.starts_item(item.trim_start()))
    }

    /// Whether another string or a comment follows: `'a' 'b'`, `'a' + 'b'`, `'a' // note`.
    fn is_set_off(&self, after: &str) -> bool {
        let starts_string = |text: &str| {
            text.starts_with(&self.customs.quotes[..]) || text.starts_with(self.closers)
        };
        let next = after.trim_start();
        let starts_comment = self.customs.foreign.iter().any(|marks| next.starts_with(&marks.0));
        (after.starts_with(' ') && (starts_string(next) || starts_comment))
            || next.strip_prefix('+').is_some_and(|rest| starts_string(rest.trim_start()))
    }

    fn starts_item(&self, text: &str) -> bool {
        if self.role == Role::Element {
            return !text.starts_with(char::is_alphabetic);
        }
        let after_key = match text.chars().next() {
            Some(mark) if is_wordy(mark) => text.trim_start_matches(is_wordy),
            // A key may be cut off.
            Some(mark @ ('"' | '\'')) => text[1..].split_once(mark).map_or("", |parts| parts.1),
            _ => return true,
        };
        after_key.trim().is_empty() || after_key.trim_start().starts_with(self.nesting.colon)
    }

    /// Passes a quote as in `say "hi" now`, `a 10" pan`, `it's` or `dogs' bowls`, and tells whether
    /// a quotation is then open. Nothing if it stands in no such way.
    fn pass(&self, before: &str, mark: char, after: &str, is_quoting: bool) -> Option<bool> {
        // Chinese sets no space around a quotation.
        let is_letter = |c: char| c.is_alphanumeric() && c < '\u{2e80}';
        let (follows_word, precedes_word) =
            (before.ends_with(is_letter), after.starts_with(is_letter));
        let precedes_next_word =
            after.strip_prefix(' ').is_some_and(|it| it.starts_with(is_letter));
        let is_genitive = before.ends_with('s') && precedes_next_word && !is_quoting;
        if APOSTROPHES.contains(&mark) && follows_word && (precedes_word || is_genitive) {
            return Some(is_quoting);
        }
        if self.role == Role::Key {
            return None;
        }
        if is_quoting {
            return (!before.ends_with(char::is_whitespace) && !precedes_word).then_some(false);
        }
        if before.ends_with(|c: char| c.is_ascii_digit()) && !precedes_word {
            return Some(false);
        }
        let precedes_gap = after.starts_with(char::is_whitespace)
            || after.starts_with([self.nesting.colon, self.nesting.comma]);
        (!follows_word && !precedes_gap).then_some(true)
    }
}
