//! Builds a tree from text, and lexes again only what an edit touches.

use std::ops::Range;

use super::Parser;
use super::tree::{Body, Leaf, Tree};
use crate::lexer::{Lexer, LexerState, Token};

const LEAF_TOKENS: usize = 48;
const LEAF_BYTES: usize = 2048;

impl Parser {
    pub fn lex(&mut self, text: &str) -> Tree {
        let (leaves, _) = self.lex_leaves(text, LexerState::default(), |_, _| false);
        Tree::of_leaves(&leaves)
    }

    /// The tree of the text with `range` replaced.
    pub fn edit(&mut self, tree: &Tree, range: Range<usize>, new: &str) -> Tree {
        let (first_leaf, first_token, start) = tree.leaf_at(first_dependent(tree, range.start));
        let mut text = tree.text(start..range.start) + new;
        let (edit_end, mut copied, mut wanted) = (text.len(), range.end, 64);
        loop {
            // Whole leaves, and a little more for the last token to look at.
            let (leaf, _, leaf_start) = tree.leaf_at(copied + wanted);
            let copy_end = leaf_start + leaf.text.len();
            text += &tree.text(copied..copy_end);
            copied = copy_end;

            let (mut next_boundary, mut end_token) = (range.end, tree.token_count());
            let rejoins = |at: usize, state: &LexerState| {
                let Some(old) = (at + range.end).checked_sub(edit_end).filter(|&old| old >= next_boundary)
                else {
                    return false;
                };
                let (leaf, first, leaf_start) = tree.leaf_at(old);
                next_boundary = leaf_start + leaf.text.len();
                let is_same = leaf_start == old && first > first_token && leaf.state == *state;
                end_token = if is_same { first } else { end_token };
                is_same
            };
            let (leaves, reach) = self.lex_leaves(&text, first_leaf.state.clone(), rejoins);
            if reach <= text.len() || copied == tree.len() {
                let new = Tree::of_leaves(&leaves);
                return tree.splice(first_token..end_token, Some(new.clone())).unwrap_or(new);
            }
            wanted = 4 * text.len();
        }
    }

    /// Lexes until the end, or until `rejoins` says that the old tokens hold from there. Also gives the reach.
    fn lex_leaves(
        &mut self,
        text: &str,
        mut state: LexerState,
        mut rejoins: impl FnMut(usize, &LexerState) -> bool,
    ) -> (Vec<Tree>, usize) {
        let mut lexer =
            Lexer::new(&self.language.grammar().lexicon, &mut self.tools.scanner, text, state.clone());
        let (mut leaves, mut tokens, mut start, mut reach) =
            (vec![], Vec::with_capacity(2 * LEAF_TOKENS), 0, 0);
        // Where the leaf will end, if enough follows to make another: its tokens, its end, its reach and the state.
        let mut cut: Option<(usize, usize, usize, LexerState)> = None;
        let mut finish = |tokens: &[Token], bytes: Range<usize>, leaf_reach: usize, state: LexerState| {
            let moved = |token: &Token| Token {
                start: token.start - bytes.start as u32,
                end: token.end - bytes.start as u32,
                ..*token
            };
            let leaf =
                Leaf { text: text[bytes.clone()].into(), tokens: tokens.iter().map(moved).collect(), state };
            leaves.push(Tree::leaf(leaf, leaf_reach - bytes.start));
            reach = leaf_reach.max(reach);
        };
        while lexer.advance(&mut tokens) {
            let fullness = (tokens.len() * 3 / LEAF_TOKENS).max((lexer.at - start) * 3 / LEAF_BYTES);
            if fullness >= 1 && rejoins(lexer.at, &lexer.state) {
                break;
            }
            if let Some((count, end, leaf_reach, next_state)) = cut.take_if(|_| fullness >= 4) {
                finish(&tokens[..count], start..end, leaf_reach, std::mem::replace(&mut state, next_state));
                tokens.drain(..count);
                start = end;
            } else if fullness >= 3 && cut.is_none() {
                cut = Some((tokens.len(), lexer.at, std::mem::take(&mut lexer.reach), lexer.state.clone()));
            }
        }
        finish(&tokens, start..lexer.at, cut.map_or(0, |cut| cut.2).max(lexer.reach), state);
        self.steps += lexer.at / 8;
        (leaves, reach)
    }
}

/// The start of the first leaf whose tokens depend on the byte at `offset`.
fn first_dependent(mut tree: &Tree, offset: usize) -> usize {
    let mut start = 0;
    while let Body::Branch(left, right) = &tree.0.body {
        (tree, start) =
            if start + left.0.reach > offset { (left, start) } else { (right, start + left.len()) };
    }
    start
}
