//! Builds a tree from text, and lexes again only what an edit touches.

use std::ops::Range;

use super::Parser;
use super::tails::{LONG_BYTES, Window};
use super::tree::{Body, Leaf, Tree};
use crate::lexer::{Lexer, LexerState, Token};
use crate::memo::Memo;

const LEAF_TOKENS: usize = 48;
const LEAF_BYTES: usize = 2048;
/// Known tails are tried while so much is read: more than most edits need, and far less than the rest.
const TAIL_WINDOW: Range<usize> = 1500..32_000;

/// The leaves that an edit gives, with all that is then learnt of them. Each check tries the same fixes again for the
/// mistakes that the key did not touch.
pub(super) type Relexed = Memo<Stretch, Option<(Tree, usize)>>;

/// Edited text from a leaf's start on, and the places in it from which the old leaves hold, given their state.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Stretch {
    state: LexerState,
    text: String,
    boundaries: Vec<(usize, LexerState)>,
    is_last: bool,
}

impl Parser {
    pub fn lex(&mut self, text: &str) -> Tree {
        let mut lexer = Lexer::new(
            &self.language.grammar().lexicon,
            &mut self.tools.scanner,
            text,
            LexerState::default(),
        );
        Tree::of_leaves(&lex_leaves(&mut lexer, text, &[]).0)
    }

    /// Whether the lexer is in the same modes at the ends of two texts. If an edit changes that, all
    /// after it is lexed anew, even where the tokens stay the same.
    pub fn ends_in_same_modes(&mut self, a: &Tree, b: &Tree) -> bool {
        let [a, b] = [a, b].map(|tree| tree.leaf_at(tree.len()).0);
        let mut end_state = |leaf: &Leaf| {
            let (lexicon, scanner) = (&self.language.grammar().lexicon, &mut self.tools.scanner);
            let mut lexer = Lexer::new(lexicon, scanner, &leaf.text, leaf.state.clone());
            while lexer.advance(&mut vec![]) {}
            lexer.state
        };
        std::ptr::eq(a, b) || end_state(a).has_modes_of(&end_state(b))
    }

    /// The tree of the text with `range` replaced.
    pub fn edit(&mut self, tree: &Tree, range: Range<usize>, new: &str) -> Tree {
        let (first_leaf, first_token, start) = tree.leaf_at(first_dependent(tree, range.start));
        let head = tree.text(start..range.start) + new;
        let spliced =
            |end: usize, new: Tree| tree.splice(first_token..end, Some(new.clone())).unwrap_or(new);
        // Whole leaves, and a little more for the last token to look at.
        let mut wanted = 64;
        loop {
            let mut stretch = Stretch::new(&first_leaf.state, &head);
            let (ends, copied) = stretch.extend(tree, first_token, range.end..range.end + wanted);
            let (left, length) = (tree.len() - copied, stretch.text.len());
            let may_meet_tail =
                TAIL_WINDOW.contains(&length) && left > LONG_BYTES && !self.tails.is_empty();
            let copy = may_meet_tail.then(|| stretch.text.clone());

            if let Some((new, boundary)) = self.lexed(stretch) {
                let edited =
                    spliced(ends.get(boundary).copied().unwrap_or(tree.token_count()), new);
                if length > LONG_BYTES / 2 {
                    [tree, &edited].into_iter().for_each(|tree| self.tails.remember(tree));
                }
                return edited;
            }
            let (state, edited) = (&first_leaf.state, head.len());
            let with_tail =
                |text| self.with_known_tail(tree, &Window { state, text, edited, left });
            if let Some(rest) = copy.as_deref().and_then(with_tail) {
                return spliced(tree.token_count(), rest);
            }
            wanted = 4 * length;
        }
    }

    /// Its leaves, and which boundary they end at. Nothing if the lexer needs more text.
    fn lexed(&mut self, stretch: Stretch) -> Option<(Tree, usize)> {
        let bytes = 1024 + 6 * stretch.text.len();
        self.relexed.get_or(stretch, bytes, |Stretch { state, text, boundaries, is_last }| {
            let (lexicon, scanner) = (&self.language.grammar().lexicon, &mut self.tools.scanner);
            let mut lexer = Lexer::new(lexicon, scanner, text, state.clone());
            let (leaves, reach, boundary) = lex_leaves(&mut lexer, text, boundaries);
            self.steps += lexer.at / 8;
            (reach <= text.len() || *is_last).then(|| (Tree::of_leaves(&leaves), boundary))
        })
    }
}

impl Stretch {
    fn new(state: &LexerState, head: &str) -> Self {
        Self { state: state.clone(), text: head.into(), boundaries: vec![], is_last: false }
    }

    /// Adds some old bytes, up to a leaf's end and at least one boundary after `first_token`. Gives
    /// the token at each boundary, and where it stopped.
    fn extend(
        &mut self,
        tree: &Tree,
        first_token: usize,
        bytes: Range<usize>,
    ) -> (Vec<usize>, usize) {
        let (mut copied, mut tokens) = (bytes.start, vec![]);
        while copied < tree.len() && (copied < bytes.end || self.boundaries.is_empty()) {
            let (leaf, first, leaf_start) = tree.leaf_at(copied);
            if leaf_start == copied && first > first_token {
                self.boundaries.push((self.text.len(), leaf.state.clone()));
                tokens.push(first);
            }
            self.text += &leaf.text[copied - leaf_start..];
            copied = leaf_start + leaf.text.len();
        }
        self.is_last = copied == tree.len();
        (tokens, copied)
    }
}

/// Lexes until the end, or until it meets a boundary in the same state. Also gives the reach, and that boundary's index.
pub(super) fn lex_leaves(
    lexer: &mut Lexer,
    text: &str,
    boundaries: &[(usize, LexerState)],
) -> (Vec<Tree>, usize, usize) {
    let (mut state, mut next_boundary, mut met) = (lexer.state.clone(), 0, boundaries.len());
    let (mut leaves, mut tokens, mut start, mut reach) =
        (vec![], Vec::with_capacity(2 * LEAF_TOKENS), 0, 0);
    // Where the leaf will end, if enough follows to make another: its tokens, its end, its reach and the state.
    let mut cut: Option<(usize, usize, usize, LexerState)> = None;
    let mut finish =
        |tokens: &[Token], bytes: Range<usize>, leaf_reach: usize, state: LexerState| {
            let moved = |token: &Token| Token {
                start: token.start - bytes.start as u32,
                end: token.end - bytes.start as u32,
                ..*token
            };
            let leaf = Leaf {
                text: text[bytes.clone()].into(),
                tokens: tokens.iter().map(moved).collect(),
                state,
            };
            leaves.push(Tree::leaf(leaf, leaf_reach - bytes.start));
            reach = leaf_reach.max(reach);
        };
    while lexer.advance(&mut tokens) {
        let fullness = (tokens.len() * 3 / LEAF_TOKENS).max((lexer.at - start) * 3 / LEAF_BYTES);
        while boundaries.get(next_boundary).is_some_and(|(at, _)| *at < lexer.at) {
            next_boundary += 1;
        }
        let mut here = boundaries[next_boundary..].iter().take_while(|(at, _)| *at == lexer.at);
        if fullness >= 1
            && let Some(index) = here.position(|(_, state)| *state == lexer.state)
        {
            met = next_boundary + index;
            break;
        }
        if let Some((count, end, leaf_reach, next_state)) = cut.take_if(|_| fullness >= 4) {
            finish(
                &tokens[..count],
                start..end,
                leaf_reach,
                std::mem::replace(&mut state, next_state),
            );
            tokens.drain(..count);
            start = end;
        } else if fullness >= 3 && cut.is_none() {
            cut = Some((
                tokens.len(),
                lexer.at,
                std::mem::take(&mut lexer.reach),
                lexer.state.clone(),
            ));
        }
    }
    finish(&tokens, start..lexer.at, cut.map_or(0, |cut| cut.2).max(lexer.reach), state);
    (leaves, reach, met)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language;

    #[test]
    fn a_bracket_changes_the_modes_at_any_depth() {
        let mut parser = Parser::new(&Language::builtin("yaml").unwrap());
        for depth in [1, 3000] {
            let tree = parser.lex(&"[a, ".repeat(depth));
            let [opened, renamed] = ["[", "b"].map(|new| parser.edit(&tree, 1..1, new));
            assert!(!parser.ends_in_same_modes(&tree, &opened), "{depth}");
            assert!(parser.ends_in_same_modes(&tree, &renamed), "{depth}");
        }
    }
}
