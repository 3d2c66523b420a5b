//! The line that an opener's closer is aligned with, where a long head has several.
//!
//! ```text
//! for (int i = start;        the head's line
//!      i < end; i++) {       the opener's
//!     visit(i);
//! }
//! ```

use super::{Bracket, Misfit, Parser, Tree};
use crate::index::TokenIndex;

/// A longer line is not read, and a longer head is not known for one.
const MAX_TOKENS: usize = 120;
/// Each is a line that closes a bracket of an earlier one.
const MAX_STEPS: usize = 4;

impl Parser {
    /// The first token of the head that ends in an opener.
    pub fn head_line(&self, tree: &Tree, opener: TokenIndex) -> TokenIndex {
        let line_of = |token| self.previous_line(tree, token + 1).unwrap_or(TokenIndex::FIRST);
        let mut last = opener;
        for _ in 0..MAX_STEPS {
            let Some(earlier) = self.closed_before(tree, line_of(last), last) else { break };
            last = earlier;
        }
        let line = line_of(last);
        self.head_by_body(tree, line, opener).unwrap_or(line)
    }

    pub fn head_indent(&self, tree: &Tree, opener: TokenIndex) -> u8 {
        tree.word(self.head_line(tree, opener)).token.indent
    }

    /// With the indentation of its head.
    pub fn aligned(&self, tree: &Tree, mut opener: Bracket) -> Bracket {
        opener.indent = self.head_indent(tree, opener.token());
        opener
    }

    /// The last misfits before `end`, but for those whose closer is aligned with its opener's head.
    pub fn true_misfits(&self, tree: &Tree, end: TokenIndex, limit: usize) -> Vec<Misfit> {
        let mut misfits = self.misfits(tree, end, limit);
        misfits.iter_mut().for_each(|misfit| misfit.opener = self.aligned(tree, misfit.opener));
        misfits.retain(|misfit| misfit.opener.indent != misfit.closer.indent);
        misfits
    }

    /// The outermost opener of an earlier line that the line closes before `token`. A line that
    /// starts with a closer, as `) {` does, is aligned already.
    fn closed_before(
        &self,
        tree: &Tree,
        line: TokenIndex,
        token: TokenIndex,
    ) -> Option<TokenIndex> {
        let grammar = self.language.grammar();
        if token - line > MAX_TOKENS || grammar.kind(tree.kind(line)).is_closer {
            return None;
        }
        let (mut depth, mut lowest) = (0isize, 0);
        for info in tree.kinds(line..token).into_iter().map(|kind| grammar.kind(kind)) {
            depth += isize::from(info.is_opener()) - isize::from(info.is_closer);
            lowest = lowest.min(depth);
        }
        let closed = lowest.unsigned_abs().checked_sub(1)?;
        self.open_brackets(tree, line).into_iter().rev().nth(closed).map(Bracket::token)
    }

    /// A line such as `throws IOException {` is deeper than its own body.
    fn head_by_body(
        &self,
        tree: &Tree,
        line: TokenIndex,
        opener: TokenIndex,
    ) -> Option<TokenIndex> {
        let indent = |token| tree.word(token).token.indent;
        let body = (opener < tree.end()).then(|| tree.word(tree.text_from(opener + 1)))?;
        let is_body = body.token.starts_line
            && !body.text.is_empty()
            && !self.language.grammar().kind(body.kind()).is_closer;
        if !is_body || body.token.indent >= indent(line) {
            return None;
        }
        let head = self.previous_line_within(tree, line, body.token.indent)?;
        (indent(head) < body.token.indent && line - head <= MAX_TOKENS).then_some(head)
    }
}
