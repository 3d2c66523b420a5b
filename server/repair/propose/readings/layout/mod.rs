//! Readings for languages in which line breaks and indentation count.

mod blocks;
mod columns;
mod indentation;
mod lines;

use super::Reader;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::lexer::GapShape;
use crate::repair::outline::Outlined;

/// A keyword, and the mark that ends its line: `except:`.
type Clause = [Kind; 2];

impl Reader<'_> {
    pub(super) fn read_layout(&mut self, outline: Option<&Outlined>) {
        let lexicon = &self.language.grammar().lexicon;
        if lexicon.has_columns() {
            return outline.into_iter().for_each(|outline| self.read_outline(outline));
        }
        if let Some(newline) = lexicon.line_break() {
            self.join_lines(newline);
        }
        if let Some(touch) = lexicon.gap(GapShape::Touch) {
            self.respace(touch);
        }
        let Some(layout) = &lexicon.layout else { return };
        if let Some((_, dedent)) = layout.blocks {
            let clauses = self.missing_clauses(layout);
            self.reindent(layout.newline, &clauses);
            self.remove_prefix();
            self.fill_block(layout);
            self.add_clause(&clauses, dedent);
        }
    }

    /// A line, and the first line of each block around it.
    fn outer_lines(&self, line: Option<TokenIndex>) -> impl Iterator<Item = TokenIndex> {
        let tree = self.region.tree;
        std::iter::successors(line, move |&inner| {
            let outer_indent = tree.word(inner).token.indent.checked_sub(1)?;
            self.parser.previous_line_within(tree, inner, outer_indent)
        })
    }
}
