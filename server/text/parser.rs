//! The caches that lexing and recognition fill as they go.

use std::sync::Arc;

use super::relex::Relexed;
use super::tails::Tails;
use crate::grammar::Match;
use crate::language::{Language, Tools};
use crate::lexer::Token;
use crate::memo::Memo;
use crate::recognizer::Stack;

/// Where each rewrite fits a stretch, by the stack before it, its text, its tokens and the failing one.
type Matches = Memo<(Stack, String, Vec<Token>, usize), Arc<[(usize, Match)]>>;

/// Lexes and recognizes trees. A tree remembers this parser's frames, so it is good with no other.
pub(crate) struct Parser {
    pub language: Language,
    pub tools: Box<Tools>,
    /// The work done so far, in tokens read and nodes passed.
    pub steps: usize,
    pub(super) relexed: Relexed,
    pub tails: Tails,
    /// What folding leaves of some tokens, by the stack before them, their number and their spelling.
    pub folds: Memo<(Stack, usize, u64), Arc<[usize]>>,
    pub matches: Matches,
}

impl Parser {
    pub fn new(language: &Language) -> Self {
        Self {
            language: language.clone(),
            tools: language.take_tools(),
            steps: 0,
            relexed: Relexed::default(),
            tails: Tails::default(),
            folds: Memo::default(),
            matches: Memo::default(),
        }
    }

    /// Whether ambiguity has made it remember so much that it should start afresh.
    pub fn is_bloated(&self) -> bool {
        const MAX_WORDS: usize = 8 << 20;
        self.tools.recognizer.size() > MAX_WORDS
    }

    /// Forgets what the last checks did not need.
    pub fn age(&mut self) {
        self.relexed.age();
        self.folds.age();
        self.matches.age();
    }

    /// Leaves the caches for the language's next text.
    pub fn retire(self) {
        if !self.is_bloated() {
            self.language.return_tools(self.tools);
        }
    }
}
