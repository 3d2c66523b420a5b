//! The caches that lexing and recognition fill as they go.

use std::sync::Arc;

use super::relex::Relexed;
use crate::language::Language;
use crate::lexer::Scanner;
use crate::memo::Memo;
use crate::recognizer::{Recognizer, Stack};

/// Lexes and recognizes trees. A tree remembers this parser's frames, so it is good with no other.
pub(crate) struct Parser {
    pub language: Language,
    pub tools: Box<Tools>,
    /// The work done so far, in tokens read and nodes passed.
    pub steps: usize,
    pub(super) relexed: Relexed,
    /// What folding leaves of some tokens, by the stack before them, their number and their spelling.
    pub folds: Memo<(Stack, usize, u64), Arc<[usize]>>,
}

/// All of it is the memo of a pure function, so the language passes it from one text to the next.
pub(crate) struct Tools {
    pub scanner: Scanner,
    pub recognizer: Recognizer,
}

impl Parser {
    pub fn new(language: &Language) -> Self {
        let tools = language.spare_tools().pop().unwrap_or_else(|| {
            let recognizer = Recognizer::new(Arc::clone(language.automata()));
            Box::new(Tools { scanner: Scanner::new(&language.grammar().lexicon), recognizer })
        });
        Self {
            language: language.clone(),
            tools,
            steps: 0,
            relexed: Relexed::default(),
            folds: Memo::default(),
        }
    }

    /// Whether ambiguity has made it remember so much that it should start afresh.
    pub fn is_bloated(&self) -> bool {
        const MAX_WORDS: usize = 8 << 20;
        self.tools.recognizer.size() > MAX_WORDS
    }

    /// Leaves the caches for the language's next text.
    pub fn retire(self) {
        if !self.is_bloated() {
            self.language.spare_tools().push(self.tools);
        }
    }
}
