//! Turns text into tokens. It never fails, and can resume after any token.

mod columns;
mod gaps;
mod layout;
mod lexicon;
mod scanner;

use std::ops::Range;

pub(crate) use columns::{Columns, Continuation};
pub(crate) use gaps::{GapShape, GapToken};
pub(crate) use layout::Layout;
pub(crate) use lexicon::{Ending, Lexicon, ModeChange, ModeId, Pattern, Product};
pub(crate) use scanner::Scanner;

use crate::kind::{Kind, KindSet};
use scanner::Found;

/// Each saved state copies the stack of modes, so deeper pushes are only counted.
const MAX_MODE_DEPTH: usize = 1000;
const MAX_WAYS_OUT: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The indentation of its line, in columns, up to 255.
    pub indent: u8,
    /// No other token with text precedes it on its line.
    pub starts_line: bool,
}

impl Token {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// True of layout tokens and the end.
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

/// All that the tokens after a place depend on, apart from the text after it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LexerState {
    mode: ModeId,
    outer_modes: Vec<ModeId>,
    uncounted_modes: u32,
    last_byte: Option<u8>,
    /// Kept only where the lexicon looks back.
    last_kind: Option<Kind>,
    indent: u8,
    layout: layout::LayoutState,
    columns: columns::ColumnState,
}

pub(crate) struct Lexer<'a> {
    lexicon: &'a Lexicon,
    scanner: &'a mut Scanner,
    text: &'a str,
    pub at: usize,
    pub state: LexerState,
    /// The end of the bytes looked at so far; past the text if its end was.
    pub reach: usize,
    unclosed: layout::Unclosed,
}

impl<'a> Lexer<'a> {
    pub fn new(
        lexicon: &'a Lexicon,
        scanner: &'a mut Scanner,
        text: &'a str,
        state: LexerState,
    ) -> Self {
        scanner.absent.clear();
        Self {
            lexicon,
            scanner,
            text,
            at: 0,
            state,
            reach: 0,
            unclosed: layout::Unclosed::default(),
        }
    }

    /// All the tokens of a text. The last is the end.
    pub fn tokens(lexicon: &Lexicon, scanner: &mut Scanner, text: &str) -> Vec<Token> {
        let mut lexer = Lexer::new(lexicon, scanner, text, LexerState::default());
        let mut tokens = vec![];
        while lexer.advance(&mut tokens) {}
        tokens
    }

    /// Adds the next token, after any layout tokens. False once it has added the end.
    pub fn advance(&mut self, tokens: &mut Vec<Token>) -> bool {
        let (previous, previous_end, count) = (self.state.last_kind, self.at as u32, tokens.len());
        let (mut token, column) = self.read_token();
        if let Some(layout) = &self.lexicon.layout {
            match &layout.columns {
                Some(columns) => {
                    token = self.add_columns((layout, columns), token, previous_end, column, tokens)
                }
                None => self.add_layout(layout, token, previous_end, column, tokens),
            }
        }
        if let Some(previous) = previous.filter(|_| tokens.len() == count) {
            tokens.extend(self.gap_token(previous, previous_end, token));
        }
        tokens.push(token);
        token.kind != Kind::END
    }

    /// The next token, and its column if a line break that counts precedes it.
    #[inline]
    fn read_token(&mut self) -> (Token, Option<u32>) {
        let bytes = self.text.as_bytes();
        let is_first = self.state.last_byte.is_none();
        // Where the token's line starts, and where its logical line does.
        let mut line =
            (is_first || matches!(self.state.last_byte, Some(b'\r' | b'\n'))).then_some(self.at);
        let mut logical_line = is_first.then_some(self.at);
        let (mut start, mut ways_out) = (self.at, 0);
        let kind = loop {
            if self.at == bytes.len() {
                self.reach = bytes.len() + 1;
                break if start == self.at { Kind::END } else { Kind::STRAY };
            }
            let from = self.at;
            let (mode, before) = (self.guarded_mode(), self.state.last_byte);
            let mut found = self.scanner.longest_match(self.lexicon, mode, self.text, from, before);
            if let Some(context) = &self.lexicon.context {
                found = self.in_context(context, found);
            }
            self.reach = self.reach.max(found.reach);
            // Ways out that lead in a circle must not hold the lexer for ever.
            if found.pattern.is_none() && ways_out < MAX_WAYS_OUT && self.take_way_out() {
                ways_out += 1;
                continue;
            }
            self.at = if found.pattern.is_some() { found.end } else { self.stray_end(found.end) };
            self.state.last_byte = Some(bytes[self.at - 1]);
            let Some(pattern) = found.pattern.map(|index| &self.lexicon.patterns[index]) else {
                break Kind::STRAY;
            };
            pattern.changes.iter().for_each(|&change| self.state.change_mode(change));
            match pattern.product {
                Product::Token(kind) => break kind,
                Product::More => {}
                Product::Skip | Product::Join => {
                    if let Some(last_break) =
                        bytes[from..self.at].iter().rposition(|byte| matches!(byte, b'\r' | b'\n'))
                    {
                        line = Some(from + last_break + 1);
                        if pattern.product == Product::Skip && self.state.outer_modes.is_empty() {
                            logical_line = line;
                        }
                    }
                    start = self.at;
                }
            }
        };
        if self.lexicon.looks_back() {
            self.state.last_kind = Some(kind);
        }
        let column = |line: usize| indentation_width(&bytes[line..start]);
        if let Some(line) = line {
            self.state.indent = column(line).try_into().unwrap_or(u8::MAX);
        }
        let token = Token {
            kind,
            start: start as u32,
            end: self.at as u32,
            indent: self.state.indent,
            starts_line: line.is_some(),
        };
        (token, logical_line.filter(|_| self.lexicon.layout.is_some()).map(column))
    }

    /// The mode, less the tokens whose guards forbid them here.
    #[inline]
    fn guarded_mode(&self) -> ModeId {
        let LexerState { mode, last_kind, .. } = self.state;
        let variants = self.lexicon.guarded_modes.get(mode.index());
        variants.zip(last_kind).map_or(mode, |(variants, last)| variants[last.index()])
    }

    #[cold]
    fn take_way_out(&mut self) -> bool {
        let Some(way_out) = self.lexicon.modes[self.state.mode.index()].way_out else {
            return false;
        };
        self.lexicon.patterns[way_out]
            .changes
            .iter()
            .for_each(|&change| self.state.change_mode(change));
        true
    }

    /// In place of a token that cannot stand here, the longest one that can, if there is any.
    #[cold]
    fn in_context(&mut self, context: &[KindSet], found: Found) -> Found {
        let last = self.state.last_kind.unwrap_or(Kind::END);
        let fits = |pattern: usize| match self.lexicon.patterns[pattern].product {
            Product::Token(kind) => context[last.index()].contains(kind),
            _ => true,
        };
        if last == Kind::STRAY || found.pattern.is_none_or(fits) {
            return found;
        }
        let (mode, before) = (self.guarded_mode(), self.state.last_byte);
        match self.scanner.longest_fitting(self.lexicon, mode, self.text, self.at, before, fits) {
            Some((pattern, end)) => Found { pattern: Some(pattern), end, ..found },
            None => found,
        }
    }

    /// A stray token is what began like a token, such as an unclosed string, or else a word or one character.
    #[cold]
    fn stray_end(&mut self, begun: usize) -> usize {
        let rest = &self.text[self.at..];
        let first = rest.chars().next().map_or(1, char::len_utf8);
        let mut length = if self.lexicon.skips { (begun - self.at).max(first) } else { first };
        while !rest.is_char_boundary(length) {
            length -= 1;
        }
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        if self.lexicon.skips && rest[..length].chars().all(is_wordy) {
            length = rest.find(|c| !is_wordy(c)).unwrap_or(rest.len());
        }
        self.reach = self.reach.max(self.at + length + 1);
        // An unclosed string that ends at LF has taken half of a CRLF.
        if length > 1 && rest.as_bytes()[length - 1..].starts_with(b"\r\n") {
            length -= 1;
        }
        self.at + length
    }
}

impl LexerState {
    pub fn last_byte(&self) -> Option<u8> {
        self.last_byte
    }

    pub fn has_modes_of(&self, other: &Self) -> bool {
        (self.mode, &self.outer_modes, self.uncounted_modes)
            == (other.mode, &other.outer_modes, other.uncounted_modes)
    }

    fn change_mode(&mut self, change: ModeChange) {
        match change {
            ModeChange::Push(mode) if self.outer_modes.len() == MAX_MODE_DEPTH => {
                (self.mode, self.uncounted_modes) = (mode, self.uncounted_modes + 1);
            }
            ModeChange::Push(mode) => {
                self.outer_modes.push(std::mem::replace(&mut self.mode, mode))
            }
            ModeChange::Pop if self.uncounted_modes > 0 => self.uncounted_modes -= 1,
            ModeChange::Pop => self.mode = self.outer_modes.pop().unwrap_or(self.mode),
            ModeChange::Switch(mode) => self.mode = mode,
        }
    }
}

/// The columns of a line's leading spaces and tabs. A tab goes to the next multiple of eight.
pub(crate) fn indentation_width(line: &[u8]) -> u32 {
    let mut width = 0;
    for byte in line {
        width = match byte {
            b' ' => width + 1,
            b'\t' => width / 8 * 8 + 8,
            b'\x0c' => 0,
            _ => break,
        };
    }
    width
}
