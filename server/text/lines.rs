//! Finds lines by their indentation, passing over each node whose survey rules it out.

use super::survey::{last_huge_word, line_breaks};
use super::tree::Body;
use super::{Parser, Tree};
use crate::index::{ByteOffset, TokenIndex};

impl Parser {
    /// The first token from `from` on that starts a line.
    pub fn next_line(&self, tree: &Tree, from: TokenIndex) -> Option<TokenIndex> {
        self.next_line_within(tree, from, u8::MAX)
    }

    /// The last token before `end` that starts a line.
    pub fn previous_line(&self, tree: &Tree, end: TokenIndex) -> Option<TokenIndex> {
        self.previous_line_within(tree, end, u8::MAX)
    }

    /// The first token from `from` on that starts a line indented by `indent` or less.
    pub fn next_line_within(
        &self,
        tree: &Tree,
        from: TokenIndex,
        indent: u8,
    ) -> Option<TokenIndex> {
        if from > tree.end() || self.survey(tree).least_indent > indent.into() {
            return None;
        }
        match &tree.0.body {
            Body::Leaf(leaf) => (from.0..leaf.tokens.len())
                .find(|&at| leaf.tokens[at].starts_line && leaf.tokens[at].indent <= indent)
                .map(TokenIndex),
            Body::Branch(left, right) => self.next_line_within(left, from, indent).or_else(|| {
                let line = self.next_line_within(right, from.back(left.token_count()), indent)?;
                Some(line + left.token_count())
            }),
        }
    }

    /// The last token before `end` that starts a line indented by `indent` or less.
    pub fn previous_line_within(
        &self,
        tree: &Tree,
        end: TokenIndex,
        indent: u8,
    ) -> Option<TokenIndex> {
        if end == TokenIndex::FIRST || self.survey(tree).least_indent > indent.into() {
            return None;
        }
        match &tree.0.body {
            Body::Leaf(leaf) => {
                let mut before = leaf.tokens.iter().take(end.0);
                before
                    .rposition(|token| token.starts_line && token.indent <= indent)
                    .map(TokenIndex)
            }
            Body::Branch(left, right) => {
                match self.previous_line_within(right, end.back(left.token_count()), indent) {
                    Some(line) => Some(line + left.token_count()),
                    None => self.previous_line_within(left, end, indent),
                }
            }
        }
    }

    /// The last token before `end` that, with the skipped text before it, has some thousands of bytes.
    pub fn previous_huge_word(&self, tree: &Tree, end: TokenIndex) -> Option<TokenIndex> {
        if end == TokenIndex::FIRST || !self.survey(tree).has_huge_word {
            return None;
        }
        match &tree.0.body {
            Body::Leaf(leaf) => last_huge_word(leaf, end.0.min(leaf.tokens.len())).map(TokenIndex),
            Body::Branch(left, right) => {
                match self.previous_huge_word(right, end.back(left.token_count())) {
                    Some(token) => Some(token + left.token_count()),
                    None => self.previous_huge_word(left, end),
                }
            }
        }
    }

    /// The line of a byte, from 1.
    pub fn line_of(&self, tree: &Tree, offset: ByteOffset) -> usize {
        match &tree.0.body {
            Body::Leaf(leaf) => 1 + line_breaks(leaf, offset),
            Body::Branch(left, _) if offset < left.len() => self.line_of(left, offset),
            Body::Branch(left, right) => {
                self.survey(left).line_breaks as usize + self.line_of(right, offset - left.len())
            }
        }
    }
}
