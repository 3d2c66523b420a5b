//! Asks for a large tree's memory before building it, since an allocation that fails ends the process.

use std::hint::black_box;

use crate::language::Language;
use crate::lexer::{Lexer, LexerState};
use crate::report::Unchecked;

/// With its share of the nodes, and of what they remember.
const BYTES_A_TOKEN: usize = 26;
/// The tree's copy of the text, and the one that a fix is checked on.
const BYTES_A_BYTE: usize = 3;
/// A process that cannot afford a smaller text's tree can afford little else.
const LARGE_BYTES: usize = 1 << 20;

impl Language {
    pub(crate) fn has_room_for(&self, text: &str) -> Result<(), Unchecked> {
        let fits = |tokens: usize| can_allocate(BYTES_A_TOKEN * tokens + BYTES_A_BYTE * text.len());
        match text.len() < LARGE_BYTES || fits(text.len()) || fits(self.count_tokens(text)) {
            true => Ok(()),
            false => Err(Unchecked::OutOfMemory),
        }
    }

    fn count_tokens(&self, text: &str) -> usize {
        let mut tools = self.take_tools();
        let lexicon = &self.grammar().lexicon;
        let mut lexer = Lexer::new(lexicon, &mut tools.scanner, text, LexerState::default());
        let (mut tokens, mut count) = (vec![], 0);
        while lexer.advance(&mut tokens) {
            count += tokens.drain(..).count();
        }
        self.return_tools(tools);
        count
    }
}

/// No page is touched, so this takes no time.
fn can_allocate(bytes: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}
