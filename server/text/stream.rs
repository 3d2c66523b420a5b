//! Recognizes a text as it is lexed, and keeps nothing. A tree takes twenty times the text's memory,
//! and most texts on the command line are valid and need none.

use super::walk::MAX_NESTING;
use crate::language::{Language, Tools};
use crate::lexer::{Lexer, LexerState};
use crate::recognizer::Verdict;

impl Language {
    /// True only of a valid text. One that is near a limit, or has names to match, needs a tree.
    pub(crate) fn is_plainly_valid(&self, text: &str) -> bool {
        let grammar = self.grammar();
        if grammar.has_named_pairs || grammar.external.is_some() {
            return false;
        }
        let mut tools = self.take_tools();
        let Tools { scanner, recognizer } = &mut *tools;
        let mut lexer = Lexer::new(&grammar.lexicon, scanner, text, LexerState::default());
        let (mut stack, mut tokens) = (recognizer.start(), vec![]);
        let (mut goes_on, mut fits) = (true, true);
        while goes_on && fits {
            goes_on = lexer.advance(&mut tokens);
            fits = stack.len() < MAX_NESTING
                && tokens.drain(..).all(|token| {
                    let step = recognizer.step(&stack, token.kind);
                    let fits = step.verdict == Verdict::Fits && step.strain == 0;
                    if fits {
                        recognizer.apply(step, &mut stack);
                    }
                    fits
                });
        }
        self.return_tools(tools);
        fits
    }
}
