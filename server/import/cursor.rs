//! What the readers of all formats share: a place in a text, names, comments and blocks of code.

use super::sources::{Fault, FileId, Span};

/// Groups nest no deeper, so that no pass over a grammar overflows the stack.
const MAX_NESTING: usize = 60;

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    file: FileId,
    /// Strips what the format ignores from the front of a text.
    strip_blanks: fn(&str) -> &str,
    nesting: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, file: FileId, strip_blanks: fn(&str) -> &str) -> Self {
        Self { text, at: 0, file, strip_blanks, nesting: 0 }
    }

    /// Passes over blanks.
    pub fn rest(&mut self) -> &'a str {
        let rest = (self.strip_blanks)(&self.text[self.at..]);
        self.at = self.text.len() - rest.len();
        rest
    }

    /// Where the next thing starts.
    pub fn start(&mut self) -> usize {
        self.rest();
        self.at
    }

    pub fn sees(&mut self, mark: &str) -> bool {
        self.rest().starts_with(mark)
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.sees(mark);
        self.at += if found { mark.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, mark: &str) -> Result<(), Fault> {
        if self.eat(mark) { Ok(()) } else { Err(self.fault(format!("`{mark}` must stand here"))) }
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The name that stands next, or "".
    pub fn peek_word(&mut self) -> &'a str {
        let word = self.take_while(is_wordy);
        self.at -= word.len();
        word
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.eat(word)
    }

    pub fn name(&mut self) -> Result<(&'a str, Span), Fault> {
        match self.take_while(is_wordy) {
            "" => Err(self.fault("a name must stand here")),
            name => Ok((name, self.span_from(self.at - name.len()))),
        }
    }

    /// The text between the next character and `closer`, with its backslashes.
    pub fn quoted(&mut self, closer: char) -> Result<&'a str, Fault> {
        let rest = self.rest();
        let length = quoted_length(rest, closer)
            .ok_or_else(|| self.fault(format!("no `{closer}` closes this")))?;
        self.at += length;
        Ok(&rest[1..length - 1])
    }

    /// A block of code in any language of C's family, without its brackets.
    pub fn code(&mut self, opener: char, closer: char) -> Result<&'a str, Fault> {
        let rest = self.rest();
        if !rest.starts_with(opener) {
            return Err(self.fault(format!("`{opener}` must stand here")));
        }
        let mut depth = 0;
        for (at, piece) in code_pieces(rest) {
            depth += i32::from(piece.starts_with(opener)) - i32::from(piece.starts_with(closer));
            if depth == 0 {
                self.at += at + 1;
                return Ok(&rest[1..at]);
            }
        }
        Err(self.fault(format!("no `{closer}` closes this")))
    }

    pub fn deepen(&mut self) -> Result<(), Fault> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.fault(format!("groups nest deeper than the limit of {MAX_NESTING}")));
        }
        Ok(())
    }

    pub fn surface(&mut self) {
        self.nesting -= 1;
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, bytes: start..start + self.text[start..self.at].trim_end().len() }
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        let width = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        Span { file: self.file, bytes: self.at..self.at + width }.fault(message)
    }
}

pub(super) fn is_wordy(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn line_length(text: &str) -> usize {
    text.find(['\r', '\n']).unwrap_or(text.len())
}

/// Strips spaces, and the comments of C.
pub(super) fn strip_c_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match comment_length(text) {
            Some(length) => text = &text[length..],
            None => return text,
        }
    }
}

/// Splits code into words, strings, comments and single characters, each with its offset.
pub(super) fn code_pieces(code: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, &code[at..]);
        let first = rest.chars().next()?;
        let is_lifetime =
            || code[..start].ends_with(['&', '<']) && rest.chars().nth(2) != Some('\'');
        let length = match first {
            '\\' => rest.chars().nth(1).map(|escaped| 1 + escaped.len_utf8()),
            '\'' if is_lifetime() && !rest.starts_with("'\\") => None,
            '\'' | '"' => quoted_length(rest, first),
            _ if is_wordy(first) => Some(rest.find(|c| !is_wordy(c)).unwrap_or(rest.len())),
            _ => comment_length(rest),
        };
        at += length.unwrap_or(first.len_utf8());
        Some((start, &code[start..at]))
    })
}

/// The character that a backslash and `letter` stand for in C.
pub(super) fn control_character(letter: char) -> Option<char> {
    "abtnvfr".find(letter).map(|index| char::from(7 + index as u8))
}

/// Takes up to `most` digits from the front of `text`.
pub(super) fn take_number(text: &mut &str, radix: u32, most: usize) -> Option<u32> {
    let (digits, rest) =
        text.split_at(text.chars().take(most).take_while(|c| c.is_digit(radix)).count());
    *text = rest;
    u32::from_str_radix(digits, radix).ok()
}

fn comment_length(text: &str) -> Option<usize> {
    match text.strip_prefix("/*") {
        Some(inside) => Some(inside.find("*/").map_or(text.len(), |length| length + 4)),
        None => text.starts_with("//").then(|| line_length(text)),
    }
}

/// With both quotes, which must stand on one line.
fn quoted_length(text: &str, closer: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == closer && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}
