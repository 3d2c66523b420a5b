//! Blocks by column: layout in which a block may start within a line, and a token may go on in the
//! lines that are indented below it.
//!
//! ```text
//! - a: one       `-` opens, so `a` starts a block at column 2
//!     two        more than that block's column, so part of `one`
//!   b: three
//! ```

use super::{Layout, Lexer, ModeId, Product, Token};
use crate::kind::Kind;

#[derive(Clone, Default)]
pub(crate) struct Columns {
    /// Where one of these starts its line, the rest of the line is a block.
    pub openers: Vec<Kind>,
    pub continuations: Vec<Continuation>,
}

#[derive(Clone, Copy)]
pub(crate) struct Continuation {
    pub kind: Kind,
    /// A line belongs to the token if a `more` of this mode matches at its start.
    pub mode: ModeId,
    /// No line is indented less than the first, or than a blank one before that.
    pub is_aligned: bool,
}

impl Columns {
    pub fn continuation(&self, kind: Kind) -> Option<&Continuation> {
        self.continuations.iter().find(|continuation| continuation.kind == kind)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct ColumnState {
    outermost: Block,
    inner: Vec<Block>,
    /// The column at the end of the last token, if that opens a block.
    opened: Option<u32>,
    has_tokens: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Block {
    column: u32,
    /// Its latest line has a head, so a token that continues must stay to the right of it.
    has_head: bool,
}

impl ColumnState {
    fn innermost(&mut self) -> &mut Block {
        self.inner.last_mut().unwrap_or(&mut self.outermost)
    }

    /// The least indentation of a line that continues a token.
    fn margin(&self) -> usize {
        let mut blocks = self.inner.iter().rev().chain([&self.outermost]);
        blocks.find(|block| block.has_head).map_or(0, |block| block.column as usize + 1)
    }
}

impl Lexer<'_> {
    /// Adds the layout tokens that go before `next`, and gives that with the lines that continue it.
    /// `line` is its indentation, if a line break precedes it.
    pub(super) fn add_columns(
        &mut self,
        (layout, columns): (&Layout, &Columns),
        next: Token,
        previous_end: u32,
        line: Option<u32>,
        tokens: &mut Vec<Token>,
    ) -> Token {
        let state = &mut self.state.columns;
        let mut add =
            |kind, at| tokens.push(Token { kind, start: at, end: at, starts_line: false, ..next });
        let line = if next.kind == Kind::END { Some(0) } else { line };
        if line.is_some() && state.has_tokens {
            add(layout.newline, previous_end);
        }
        let column = line.or(state.opened.map(|column| column + next.start - previous_end));
        if let Some((column, (indent, dedent))) = column.zip(layout.blocks) {
            if column > state.innermost().column {
                state.inner.push(Block { column, has_head: false });
                add(indent, next.start);
            }
            while state.inner.pop_if(|block| block.column > column).is_some() {
                if column > state.innermost().column {
                    // The line falls between two blocks.
                    state.inner.push(Block { column, has_head: false });
                    add(Kind::STRAY, next.start);
                } else {
                    add(dedent, next.start);
                }
            }
            state.innermost().has_head = false;
        }

        let opens = column.filter(|_| columns.openers.contains(&next.kind));
        (state.opened, state.has_tokens) = (opens.map(|at| at + next.end - next.start), true);
        let is_head = layout.block_heads.contains(&next.kind) && self.state.outer_modes.is_empty();
        state.innermost().has_head |= is_head || opens.is_some();
        if let Some(continuation) = columns.continuation(next.kind) {
            self.take_lines(continuation);
        }
        Token { end: self.at as u32, ..next }
    }

    fn take_lines(&mut self, continuation: &Continuation) {
        let (mut margin, mut is_first) = (self.state.columns.margin(), true);
        while let Some(Below { indent, widest_blank, start }) = self.line_below() {
            if std::mem::take(&mut is_first) && continuation.is_aligned {
                margin = margin.max(indent).max(widest_blank);
            }
            if indent < margin {
                return;
            }
            let before = Some(self.text.as_bytes()[start - 1]);
            let found = self.scanner.longest_match(
                self.lexicon,
                continuation.mode,
                self.text,
                start,
                before,
            );
            self.reach = self.reach.max(found.reach);
            if found.pattern.is_none_or(|it| self.lexicon.patterns[it].product != Product::More) {
                return;
            }
            self.at = found.end;
            self.state.last_byte = Some(self.text.as_bytes()[self.at - 1]);
        }
    }

    /// The next line that is not blank, if only white space is left of this one.
    fn line_below(&mut self) -> Option<Below> {
        let rest = &self.text.as_bytes()[self.at..];
        let length = rest.iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
        self.reach = self.reach.max(self.at + length + 1);
        let lines = rest[..length].split(|byte| b"\r\n".contains(byte)).skip(1);
        let indents = lines.map(|line| line.iter().take_while(|&&byte| byte == b' ').count());
        let (widest_blank, indent) = indents.fold((0, None), |(widest, last), own| {
            (last.map_or(0, |it: usize| it.max(widest)), Some(own))
        });
        (length < rest.len()).then_some(Below {
            indent: indent?,
            widest_blank,
            start: self.at + length,
        })
    }
}

struct Below {
    /// Its leading spaces, and the most that a blank line before it has.
    indent: usize,
    widest_blank: usize,
    start: usize,
}
