//! A grammar with its costs, ready to check texts.

use std::sync::Arc;

use crate::grammar::{Grammar, GrammarError};
use crate::lexer::{Lexer, LexerState, Scanner, Token};

/// A language that Darn can repair. Clones share one compiled grammar.
#[derive(Clone)]
pub struct Language(Arc<Compiled>);

struct Compiled {
    name: String,
    grammar: Grammar,
}

impl Language {
    /// Compiles the text of a `.darn` file. `start` names another start rule than the grammar's own.
    pub fn from_grammar(name: &str, text: &str, start: Option<&str>) -> Result<Self, GrammarError> {
        Ok(Self(Arc::new(Compiled { name: name.into(), grammar: Grammar::compile(text, start)? })))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// The last is [`Kind::END`](crate::grammar::Kind::END).
    pub(crate) fn tokens(&self, text: &str) -> Vec<Token> {
        let lexicon = &self.grammar().lexicon;
        let (mut scanner, mut tokens) = (Scanner::new(lexicon), vec![]);
        let mut lexer = Lexer::new(lexicon, &mut scanner, text, LexerState::default());
        while lexer.advance(&mut tokens) {}
        tokens
    }
}
