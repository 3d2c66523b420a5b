//! The ends of texts that were lately lexed at length.
//!
//! After an unclosed `<div>`, all the rest is lexed in another mode, and each fix that is tried
//! changes that again. So it is with the blocks below a line of YAML that has lost its indentation.
//! But there are few such states, and the rest is the same from key to key.

use std::sync::Arc;

use super::relex::lex_leaves;
use super::tree::Leaf;
use super::{Parser, Tree};
use crate::lexer::{Lexer, LexerState};

/// A shorter rest is as soon lexed again.
pub(super) const LONG_BYTES: usize = 16 << 10;
const MAX_TAILS: usize = 10;
/// Of their texts. A tree takes some ten times as much.
const MAX_BYTES: usize = 5 << 20;

/// The latest first.
#[derive(Default)]
pub(crate) struct Tails(Vec<Tree>);

/// Some edited text from a leaf's start on.
pub(super) struct Window<'a> {
    pub state: &'a LexerState,
    pub text: &'a str,
    /// The end of the edit in it.
    pub edited: usize,
    /// The bytes that follow it in the whole text.
    pub left: usize,
}

impl Tails {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn remember(&mut self, tree: &Tree) {
        self.0.retain(|known| !Arc::ptr_eq(&known.0, &tree.0));
        self.0.insert(0, tree.clone());
        self.0.truncate(MAX_TAILS.min(MAX_BYTES / tree.len().max(1)));
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }
}

impl Parser {
    /// The window's tokens and all after them, if a known tail meets the lexer's state in it. `old`
    /// ends in the same text.
    pub(super) fn with_known_tail(&mut self, old: &Tree, window: &Window) -> Option<Tree> {
        let mut entries: Vec<Entry> =
            self.tails.0.iter().flat_map(|tail| entries(tail, old, window)).collect();
        entries.sort_by_key(|entry| entry.at);
        entries.first()?;
        let boundaries: Vec<_> =
            entries.iter().map(|entry| (entry.at, entry.leaf.state.clone())).collect();

        let (lexicon, scanner) = (&self.language.grammar().lexicon, &mut self.tools.scanner);
        let mut lexer = Lexer::new(lexicon, scanner, window.text, window.state.clone());
        let (leaves, reach, met) = lex_leaves(&mut lexer, window.text, &boundaries);
        let entry = entries.get(met).filter(|_| reach <= window.text.len())?;
        let rest = window.text.len() - entry.at + window.left;
        let last_bytes = |tree: &Tree| tree.bytes(tree.len() - rest..tree.len());
        let tail = (last_bytes(entry.tail) == last_bytes(old)).then(|| entry.tail.clone())?;
        let joined = tail.splice(0..entry.first_token, Some(Tree::of_leaves(&leaves)));
        self.tails.remember(&tail);
        joined
    }
}

/// A leaf of a tail that starts in a window, `at` bytes in.
struct Entry<'a> {
    tail: &'a Tree,
    leaf: &'a Leaf,
    first_token: usize,
    at: usize,
}

/// But for the leaves that `old` has too, which the lexer has already failed to meet.
fn entries<'a>(tail: &'a Tree, old: &Tree, window: &Window) -> Vec<Entry<'a>> {
    let length = window.text.len() - window.edited;
    let Some(start) = tail.len().checked_sub(window.left + length) else { return vec![] };
    let (mut entries, mut done) = (vec![], start);
    while done < start + length {
        let (leaf, first_token, leaf_start) = tail.leaf_at(done);
        let is_old = || std::ptr::eq(leaf, old.leaf_at(old.len() + leaf_start - tail.len()).0);
        if leaf_start >= start && first_token > 0 && !is_old() {
            entries.push(Entry { tail, leaf, first_token, at: window.edited + leaf_start - start });
        }
        done = leaf_start + leaf.text.len();
    }
    entries
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::language::Language;

    #[test]
    fn a_text_with_a_known_tail_has_the_tokens_of_a_fresh_one() {
        let item = "const a = <p id={`n${n}`}>b {c(1)}</p>;\nfunction f(x) { return x + 1; }\n";
        let (mut parser, mut rng) =
            (Parser::new(&Language::builtin("tsx").unwrap()), Rng::with_seed(1));
        let whole = parser.lex(&item.repeat(500));
        let tokens = |tree: &Tree| -> Vec<_> {
            tree.words(tree.all_tokens()).iter().map(|word| word.token).collect()
        };
        let mut shared = 0;
        for _ in 0..60 {
            // Now and then the rest differs from that of the known tails.
            let far = whole.len() - rng.usize(..2) * item.len();
            let old = parser.edit(&whole, far..far, "g();");
            let (at, new) =
                (rng.usize(..200), rng.choice(["`", "<b>", "{", "${", "</p>"]).unwrap());
            let known = parser.tails.0.clone();
            let edited = parser.edit(&old, at..at, new);
            let mut text = old.text(0..old.len());
            text.insert_str(at, new);
            assert_eq!(edited.text(0..edited.len()), text);
            assert_eq!(tokens(&edited), tokens(&parser.lex(&text)));

            let last = |tree: &Tree| std::ptr::from_ref(tree.leaf_at(tree.len()).0);
            let is_shared = |tail: &Tree| last(tail) == last(&edited) && last(tail) != last(&old);
            shared += usize::from(known.iter().any(is_shared));
        }
        assert!(shared > 5, "only {shared} texts took a known tail");
    }
}
