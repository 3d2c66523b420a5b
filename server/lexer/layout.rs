//! Makes tokens of line breaks and indentation.

use super::{Columns, Lexer, Token};
use crate::kind::Kind;

#[derive(Clone)]
pub(crate) struct Layout {
    pub newline: Kind,
    /// The tokens for more and for less indentation.
    pub blocks: Option<(Kind, Kind)>,
    /// The tokens that end a block's first line.
    pub block_heads: Vec<Kind>,
    /// The brackets, in which line breaks make no tokens.
    pub openers: Vec<Kind>,
    pub closers: Vec<Kind>,
    pub fits_in_brackets: Vec<bool>,
    pub columns: Option<Columns>,
}

impl Layout {
    /// Whether the kind ends a key, where blocks go by column. YAML 1.2 takes a `:` that starts its
    /// line for an entry without a key, but no author means one, and common parsers refuse it.
    pub fn needs_key(&self, kind: Kind) -> bool {
        self.columns.is_some() && self.block_heads.contains(&kind)
    }

    pub fn brackets_after(&self, open: u32, kind: Kind) -> u32 {
        (open + u32::from(self.openers.contains(&kind)))
            .saturating_sub(self.closers.contains(&kind).into())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct LayoutState {
    indents: Vec<u32>,
    previous: Option<Kind>,
    brackets: u32,
    /// Whether the open brackets close, once that has been looked up.
    will_close: Option<bool>,
    /// The lines in the open brackets are not indented.
    is_flat: bool,
}

/// The last look ahead that found no closer, so that many unclosed lines do not each search the rest of the text.
#[derive(Default)]
pub(super) struct Unclosed {
    /// For each token, its end, and how far the depth falls from there on.
    falls: Vec<(usize, u32)>,
    reach: usize,
}

impl Lexer<'_> {
    /// Adds the layout tokens that go before `next`. `column` is its indentation, if a line break precedes it.
    pub(super) fn add_layout(
        &mut self,
        layout: &Layout,
        next: Token,
        previous_end: u32,
        column: Option<u32>,
        tokens: &mut Vec<Token>,
    ) {
        let is_end = next.kind == Kind::END;
        let column = if is_end { Some(0) } else { column };
        let previous = self.state.layout.previous;
        if let Some(column) = column
            && (is_end
                || self.state.layout.brackets == 0
                || self.leaves_brackets_unclosed(layout, next.kind, column))
        {
            let state = &mut self.state.layout;
            state.brackets = 0;
            let mut add = |kind, at| {
                tokens.push(Token { kind, start: at, end: at, starts_line: false, ..next })
            };
            if previous.is_some() {
                add(layout.newline, previous_end);
            }
            if let Some((indent, dedent)) = layout.blocks {
                if column > state.indents.last().copied().unwrap_or(0) {
                    state.indents.push(column);
                    add(indent, next.start);
                }
                while state.indents.last().is_some_and(|&innermost| innermost > column) {
                    state.indents.pop();
                    if column > state.indents.last().copied().unwrap_or(0) {
                        // The line falls between two blocks.
                        state.indents.push(column);
                        add(Kind::STRAY, next.start);
                    } else {
                        add(dedent, next.start);
                    }
                }
            }
        }
        let state = &mut self.state.layout;
        if state.brackets == 0 {
            (state.will_close, state.is_flat) = (None, false);
        }
        state.brackets = layout.brackets_after(state.brackets, next.kind);
        state.previous = Some(next.kind);
    }

    /// Whether a line inside brackets looks like the next statement, and the brackets never close.
    fn leaves_brackets_unclosed(&mut self, layout: &Layout, next: Kind, column: u32) -> bool {
        let state = &mut self.state.layout;
        let block = state.indents.last().copied().unwrap_or(0);
        let follows =
            |kinds: &[Kind]| state.previous.is_some_and(|previous| kinds.contains(&previous));
        if !layout.fits_in_brackets[next.index()] {
            return true;
        }
        let is_new_statement = if column > block {
            follows(&layout.block_heads)
        } else {
            column < block || !state.is_flat
        };
        state.is_flat |= column == block && follows(&layout.openers);
        if !is_new_statement || (state.is_flat && column == block) || layout.closers.contains(&next)
        {
            return false;
        }
        if state.will_close.is_none() {
            self.state.layout.will_close = Some(self.brackets_close(layout, next));
        }
        self.state.layout.will_close == Some(false)
    }

    fn brackets_close(&mut self, layout: &Layout, next: Kind) -> bool {
        let open = self.state.layout.brackets;
        let known = self.unclosed.falls.binary_search_by_key(&self.at, |&(end, _)| end);
        if known.is_ok_and(|index| self.unclosed.falls[index].1 < open) {
            self.reach = self.reach.max(self.unclosed.reach);
            return false;
        }
        let resume = (self.at, self.state.clone());
        let (mut brackets, mut kind, mut depths) = (open, next, vec![]);
        while brackets > 0 && layout.fits_in_brackets[kind.index()] {
            depths.push((self.at, brackets));
            brackets = layout.brackets_after(brackets, kind);
            kind = self.read_token().0.kind;
        }
        (self.at, self.state) = resume;
        self.scanner.absent.clear();
        if brackets > 0 {
            let mut least = brackets;
            for (_, depth) in depths.iter_mut().rev() {
                least = least.min(*depth);
                *depth -= least;
            }
            self.unclosed = Unclosed { falls: depths, reach: self.reach };
        }
        brackets == 0
    }
}
