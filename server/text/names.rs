//! Finds the first closer that does not repeat its opener's name.
//!
//! The recognizer sees only kinds, and a stack of names in the lexer would relex the rest of the
//! text for each fix tried. So each node sums up its names, and an edit costs a path's worth.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::tree::{Body, Leaf, Tree};
use super::{Parser, Word};
use crate::grammar::Grammar;
use crate::index::TokenIndex;
use crate::kind::Kind;

#[derive(Clone, Default)]
pub(super) struct Names {
    /// Those that have no partner here. Any closer ends any opener.
    closers: Vec<Tag>,
    openers: Vec<Tag>,
    /// The first closer whose opener is here and has another name.
    mismatch: Option<u32>,
}

#[derive(Clone, Copy)]
struct Tag {
    token: u32,
    /// The hash of its name. Without one, it fits any.
    name: Option<u64>,
}

impl Parser {
    /// The first closer that has another name than the opener that it ends.
    pub fn first_mismatch(&self, tree: &Tree) -> Option<TokenIndex> {
        let grammar = Some(self.language.grammar()).filter(|grammar| grammar.has_named_pairs)?;
        Names::of(grammar, tree).mismatch.map(|token| TokenIndex(token as usize))
    }

    /// The openers of named pairs that are still open before the token `end`, the innermost last.
    pub fn open_names(&self, mut tree: &Tree, TokenIndex(end): TokenIndex) -> Vec<TokenIndex> {
        let grammar = self.language.grammar();
        let (mut before, mut first) = (Names::default(), 0);
        loop {
            match &tree.0.body {
                Body::Branch(left, _) if end < first + left.token_count() => tree = left,
                Body::Branch(left, right) => {
                    before.append(Names::of(grammar, left), first);
                    (tree, first) = (right, first + left.token_count());
                }
                Body::Leaf(leaf) => {
                    before.append(&Names::of_tokens(grammar, leaf, end - first), first);
                    return before.openers.iter().map(|it| TokenIndex(it.token as usize)).collect();
                }
            }
        }
    }

    /// What a closer must be, to end the innermost named opener before it.
    pub fn matching_closer(&self, tree: &Tree, closer: TokenIndex) -> Option<String> {
        self.closer_due(tree, closer, tree.kind(closer))
    }

    /// The same, for a closer of this kind that would stand at a token.
    pub fn closer_due(&self, tree: &Tree, at: TokenIndex, kind: Kind) -> Option<String> {
        let opener = tree.word(*self.open_names(tree, at).last()?);
        let naming = self.language.grammar().kind(kind).naming.as_ref()?;
        Some(naming.spelt(self.name_in(&opener)?))
    }

    pub fn name_in<'a>(&self, word: &Word<'a>) -> Option<&'a str> {
        Some(self.language.grammar().kind(word.kind()).naming.as_ref()?.name(word.text))
    }
}

impl Names {
    fn of<'a>(grammar: &Grammar, tree: &'a Tree) -> &'a Self {
        tree.0.names.get_or_init(|| {
            Box::new(match &tree.0.body {
                Body::Leaf(leaf) => Self::of_tokens(grammar, leaf, leaf.tokens.len()),
                Body::Branch(left, right) => {
                    let mut names = Self::of(grammar, left).clone();
                    names.append(Self::of(grammar, right), left.token_count());
                    names
                }
            })
        })
    }

    /// Of a leaf's first `count` tokens.
    fn of_tokens(grammar: &Grammar, leaf: &Leaf, count: usize) -> Self {
        let mut names = Self::default();
        for (at, token) in (0..).zip(&leaf.tokens[..count]) {
            let info = grammar.kind(token.kind);
            if !info.nests_with_names {
                continue;
            }
            let name = info.naming.as_ref().map(|naming| naming.name(&leaf.text[token.range()]));
            let tag = Tag { token: at, name: name.map(|name| FxBuildHasher.hash_one(name)) };
            if info.is_closer { names.close(tag) } else { names.openers.push(tag) }
        }
        names
    }

    /// `tokens` is the number of its own.
    fn append(&mut self, next: &Self, tokens: usize) {
        let moved = |tag: &Tag| Tag { token: tag.token + tokens as u32, ..*tag };
        next.closers.iter().for_each(|closer| self.close(moved(closer)));
        self.openers.extend(next.openers.iter().map(moved));
        let inner = next.mismatch.map(|token| token + tokens as u32);
        self.mismatch = self.mismatch.into_iter().chain(inner).min();
    }

    fn close(&mut self, closer: Tag) {
        match self.openers.pop() {
            Some(opener) if opener.name.zip(closer.name).is_some_and(|(a, b)| a != b) => {
                self.mismatch.get_or_insert(closer.token);
            }
            Some(_) => {}
            None => self.closers.push(closer),
        }
    }
}
