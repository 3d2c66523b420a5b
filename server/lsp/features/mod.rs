//! What else a grammar gives, also while the text is broken.

pub(super) mod blocks;
pub(super) mod completion;
pub(super) mod highlight;
pub(super) mod hints;

use std::ops::Range;

use super::text::Text;
use crate::document::Document;
use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::lexer::Token;
use crate::report::Report;

/// A document as its grammar sees it.
pub(super) struct Syntax<'a> {
    pub text: &'a Text,
    pub grammar: &'a Grammar,
    pub tables: &'a mut Document,
    /// Missing if the check was cancelled or refused.
    pub report: Option<&'a Report>,
}

/// A token with text, or a comment.
struct Visible {
    /// A comment has none.
    kind: Option<Kind>,
    bytes: Range<usize>,
}

impl Syntax<'_> {
    /// All that is visible in a stretch, in order. Skipped text counts as a comment, but for the
    /// separators and line joiners that some grammars skip.
    fn visible(&self, within: Range<usize>) -> Vec<Visible> {
        let (mut visible, mut done) = (Vec::new(), within.start);
        let comment = |between: Range<usize>| {
            let skipped = self.text.slice(between.start..between.end.max(between.start));
            let rest = skipped
                .trim_start_matches(|it: char| it.is_whitespace() || matches!(it, ',' | '\\'));
            let start = between.start + skipped.len() - rest.len();
            (!rest.is_empty())
                .then(|| Visible { kind: None, bytes: start..start + rest.trim_end().len() })
        };
        for token in self.tables.tokens(within.clone()).iter().filter(|token| self.has_text(token))
        {
            visible.extend(comment(done..token.start as usize));
            visible.push(Visible { kind: Some(token.kind), bytes: span(token) });
            done = token.end as usize;
        }
        visible.extend(comment(done..within.end));
        visible
    }

    fn has_text(&self, token: &Token) -> bool {
        token.start < token.end && !self.grammar.kind(token.kind).is_layout
    }

    /// The spelling of a literal that has letters.
    fn keyword(&self, kind: Kind) -> Option<&str> {
        let info = self.grammar.kind(kind);
        info.sample
            .as_deref()
            .filter(|spelling| info.is_literal && spelling.contains(char::is_alphabetic))
    }
}

fn span(token: &Token) -> Range<usize> {
    token.start as usize..token.end as usize
}
