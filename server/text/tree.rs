//! A text and its tokens, as a persistent balanced tree. An edit shares all but a few nodes with the tree before.
//!
//! Offsets in a node count from the node's start, so an edit shifts none.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use super::names::Names;
use super::survey::Survey;
use super::walk::Effect;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::lexer::{LexerState, Token};

#[derive(Clone)]
pub(crate) struct Tree(pub(super) Arc<Node>);

pub(super) struct Node {
    pub bytes: usize,
    pub tokens: usize,
    /// The end of the bytes that its tokens depend on, which may be far past its own.
    pub reach: usize,
    height: u8,
    pub body: Body,
    /// What its tokens have done to the recognizer's stack, the latest first.
    pub effects: Mutex<Vec<Effect>>,
    pub survey: OnceLock<Survey>,
    pub names: OnceLock<Box<Names>>,
}

pub(super) enum Body {
    Leaf(Leaf),
    Branch(Tree, Tree),
}

/// Some tokens, each with the skipped text before it.
pub(super) struct Leaf {
    pub text: Box<str>,
    pub tokens: Box<[Token]>,
    /// The lexer's, before the text.
    pub state: LexerState,
}

/// A token with its text. Its offsets count from the tree's start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub token: Token,
    pub text: &'a str,
    /// The skipped text since the last token that has text.
    pub skipped: &'a str,
}

impl Leaf {
    /// `start` is the leaf's place in the tree.
    #[inline]
    fn word(&self, index: usize, start: usize) -> Word<'_> {
        let token = self.tokens[index];
        Word {
            token: Token {
                start: token.start + start as u32,
                end: token.end + start as u32,
                ..token
            },
            text: &self.text[token.range()],
            skipped: &self.text[self.skipped_start(index) as usize..token.start as usize],
        }
    }

    pub fn skipped_start(&self, index: usize) -> u32 {
        self.tokens[..index].iter().rfind(|token| !token.is_empty()).map_or(0, |token| token.end)
    }
}

impl Word<'_> {
    pub fn kind(&self) -> Kind {
        self.token.kind
    }

    pub fn start(&self) -> ByteOffset {
        self.token.start as usize
    }

    pub fn end(&self) -> ByteOffset {
        self.token.end as usize
    }

    pub fn last_character(&self) -> Range<ByteOffset> {
        let visible = self.text.trim_end();
        let last = visible.char_indices().next_back().map_or(0, |(at, _)| at);
        self.start() + last..self.start() + visible.len()
    }

    /// Whether no token with text follows the one before it on that one's line.
    pub fn follows_line_end(&self) -> bool {
        self.token.starts_line || self.kind() == Kind::END
    }

    /// All of it, or of one that spans lines, the last that has text.
    pub fn last_line(&self) -> Range<ByteOffset> {
        self.start() + self.text.trim_end().rfind(['\r', '\n']).map_or(0, |at| at + 1)..self.end()
    }
}

impl Tree {
    pub fn len(&self) -> usize {
        self.0.bytes
    }

    /// The end counts as one.
    pub fn token_count(&self) -> usize {
        self.0.tokens
    }

    /// The empty token after the last.
    pub fn end(&self) -> TokenIndex {
        TokenIndex(self.token_count() - 1)
    }

    /// The last token with text before `end`.
    pub fn text_before(&self, end: TokenIndex) -> Option<TokenIndex> {
        TokenIndex::FIRST.up_to(end).rfind(|&token| !self.word(token).text.is_empty())
    }

    /// The first token from `start` on that has text, or else the end.
    pub fn text_from(&self, start: TokenIndex) -> TokenIndex {
        start
            .up_to(self.end())
            .find(|&token| !self.word(token).text.is_empty())
            .unwrap_or(self.end())
    }

    pub fn all_tokens(&self) -> Range<TokenIndex> {
        TokenIndex::FIRST..self.end() + 1
    }

    pub fn kind(&self, token: TokenIndex) -> Kind {
        match &self.0.body {
            Body::Leaf(leaf) => leaf.tokens[token.0].kind,
            Body::Branch(left, _) if token.0 < left.token_count() => left.kind(token),
            Body::Branch(left, right) => right.kind(token - left.token_count()),
        }
    }

    pub fn word(&self, token: TokenIndex) -> Word<'_> {
        let (mut tree, mut index, mut start) = (self, token.0, 0);
        loop {
            match &tree.0.body {
                Body::Leaf(leaf) => return leaf.word(index, start),
                Body::Branch(left, _) if index < left.token_count() => tree = left,
                Body::Branch(left, right) => {
                    (tree, index, start) = (right, index - left.token_count(), start + left.len())
                }
            }
        }
    }

    /// The range may pass the end.
    pub fn words(&self, tokens: Range<TokenIndex>) -> Vec<Word<'_>> {
        let range = tokens.start.0..tokens.end.0;
        let mut words = Vec::with_capacity(range.len().min(self.token_count()));
        self.visit_leaves(&range, |node| node.tokens, (0, 0), &mut |leaf, first, start| {
            let own = range.start.saturating_sub(first)..(range.end - first).min(leaf.tokens.len());
            words.extend(own.map(|index| leaf.word(index, start)));
        });
        words
    }

    /// The range may pass the end.
    pub fn kinds(&self, range: Range<TokenIndex>) -> Vec<Kind> {
        self.words(range).iter().map(Word::kind).collect()
    }

    /// The range may pass the end.
    pub fn text(&self, range: Range<ByteOffset>) -> String {
        let mut text = String::with_capacity(range.len().min(self.len()));
        self.visit_leaves(&range, |node| node.bytes, (0, 0), &mut |leaf, _, start| {
            text.push_str(
                &leaf.text
                    [range.start.saturating_sub(start)..(range.end - start).min(leaf.text.len())],
            );
        });
        text
    }

    /// As [`Self::text`], but the range may end inside a character, or past the text.
    pub fn bytes(&self, range: Range<ByteOffset>) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.visit_leaves(&range, |node| node.bytes, (0, 0), &mut |leaf, _, start| {
            let part = range.start.saturating_sub(start)..(range.end - start).min(leaf.text.len());
            bytes.extend_from_slice(&leaf.text.as_bytes()[part]);
        });
        bytes
    }

    /// The first token that ends after `offset` or starts at it.
    pub fn token_at(&self, offset: ByteOffset) -> TokenIndex {
        let (leaf, first, start) = self.leaf_at(offset);
        let offset = (offset - start) as u32;
        let before =
            leaf.tokens.partition_point(|token| token.end <= offset && token.start < offset);
        TokenIndex(first + before.min(leaf.tokens.len() - 1))
    }

    /// The leaf that holds a byte, or else the last, with its first token's index and its start.
    pub(super) fn leaf_at(&self, offset: usize) -> (&Leaf, usize, usize) {
        let (mut tree, mut first, mut start) = (self, 0, 0);
        loop {
            match &tree.0.body {
                Body::Leaf(leaf) => return (leaf, first, start),
                Body::Branch(left, _) if offset < start + left.len() => tree = left,
                Body::Branch(left, right) => {
                    (tree, first, start) = (right, first + left.token_count(), start + left.len())
                }
            }
        }
    }

    /// Visits the leaves that overlap a range, in the unit of `size`. `at` is the node's place in that and in bytes.
    fn visit_leaves<'a>(
        &'a self,
        range: &Range<usize>,
        size: fn(&Node) -> usize,
        at: (usize, usize),
        visit: &mut impl FnMut(&'a Leaf, usize, usize),
    ) {
        if range.is_empty() || range.end <= at.0 || at.0 + size(&self.0) <= range.start {
            return;
        }
        match &self.0.body {
            Body::Leaf(leaf) => visit(leaf, at.0, at.1),
            Body::Branch(left, right) => {
                left.visit_leaves(range, size, at, visit);
                right.visit_leaves(range, size, (at.0 + size(&left.0), at.1 + left.len()), visit);
            }
        }
    }

    pub(super) fn leaf(leaf: Leaf, reach: usize) -> Tree {
        Self::node(leaf.text.len(), leaf.tokens.len(), reach, 0, Body::Leaf(leaf))
    }

    pub(super) fn of_leaves(leaves: &[Tree]) -> Tree {
        match leaves {
            [only] => only.clone(),
            _ => Self::branch(
                Self::of_leaves(&leaves[..leaves.len() / 2]),
                Self::of_leaves(&leaves[leaves.len() / 2..]),
            ),
        }
    }

    /// Puts `new` in place of the leaves that make up a range of tokens, which is not empty.
    pub(super) fn splice(&self, tokens: Range<usize>, new: Option<Tree>) -> Option<Tree> {
        let Body::Branch(left, right) = &self.0.body else { return new };
        let middle = left.token_count();
        let (left, right) = if tokens.len() == self.token_count() {
            (new, None)
        } else if tokens.end <= middle {
            (left.splice(tokens, new), Some(right.clone()))
        } else if tokens.start >= middle {
            (Some(left.clone()), right.splice(tokens.start - middle..tokens.end - middle, new))
        } else {
            (left.splice(tokens.start..middle, new), right.splice(0..tokens.end - middle, None))
        };
        left.into_iter().chain(right).reduce(Self::join)
    }

    /// Joins trees of any heights, keeping AVL's balance.
    fn join(left: Tree, right: Tree) -> Tree {
        match (&left.0.body, &right.0.body) {
            (Body::Branch(outer, inner), _) if left.0.height > right.0.height + 1 => {
                Self::balanced(outer.clone(), Self::join(inner.clone(), right))
            }
            (_, Body::Branch(inner, outer)) if right.0.height > left.0.height + 1 => {
                Self::balanced(Self::join(left, inner.clone()), outer.clone())
            }
            _ => Self::branch(left, right),
        }
    }

    /// Joins trees whose heights differ by two at most.
    fn balanced(left: Tree, right: Tree) -> Tree {
        let branch = |left: &Tree, right: &Tree| Self::branch(left.clone(), right.clone());
        match (&left.0.body, &right.0.body) {
            (Body::Branch(outer, inner), _) if left.0.height > right.0.height + 1 => {
                match &inner.0.body {
                    Body::Branch(a, b) if inner.0.height > outer.0.height => {
                        Self::branch(branch(outer, a), branch(b, &right))
                    }
                    _ => branch(outer, &branch(inner, &right)),
                }
            }
            (_, Body::Branch(inner, outer)) if right.0.height > left.0.height + 1 => {
                match &inner.0.body {
                    Body::Branch(a, b) if inner.0.height > outer.0.height => {
                        Self::branch(branch(&left, a), branch(b, outer))
                    }
                    _ => branch(&branch(&left, inner), outer),
                }
            }
            _ => Self::branch(left, right),
        }
    }

    fn branch(left: Tree, right: Tree) -> Tree {
        let (l, r) = (&left.0, &right.0);
        let (bytes, tokens, reach, height) = (
            l.bytes + r.bytes,
            l.tokens + r.tokens,
            l.reach.max(l.bytes + r.reach),
            l.height.max(r.height) + 1,
        );
        Self::node(bytes, tokens, reach, height, Body::Branch(left, right))
    }

    fn node(bytes: usize, tokens: usize, reach: usize, height: u8, body: Body) -> Tree {
        Tree(Arc::new(Node {
            bytes,
            tokens,
            reach,
            height,
            body,
            effects: Mutex::default(),
            survey: OnceLock::new(),
            names: OnceLock::new(),
        }))
    }
}
