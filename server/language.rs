//! A grammar with its costs, ready to check texts.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::costs::{Model, ModelError};
use crate::document::{Cause, Document, MAX_TEXT_BYTES, Parser, Tools};
use crate::grammar::{Grammar, GrammarError};
use crate::lexer::{Lexer, LexerState, Token};
use crate::recognizer::Automata;
use crate::repair::Effort;
use crate::report::{Report, Unchecked};
use crate::table::NormalForm;
use crate::vocabulary::Vocabulary;

/// A language that Darn can repair. Clones share one compiled grammar.
#[derive(Clone)]
pub struct Language {
    compiled: Arc<Compiled>,
    model: Arc<Model>,
}

/// What only a check or a repair needs is built when it first does.
struct Compiled {
    name: String,
    grammar: Grammar,
    automata: OnceLock<Arc<Automata>>,
    normal_form: OnceLock<NormalForm>,
    vocabulary: OnceLock<Vocabulary>,
    #[expect(clippy::vec_box, reason = "a parser takes and returns the box")]
    spare_tools: Mutex<Vec<Box<Tools>>>,
}

impl Language {
    /// Compiles the text of a `.darn` file. `start` names another start rule than the grammar's own.
    pub fn from_grammar(name: &str, text: &str, start: Option<&str>) -> Result<Self, GrammarError> {
        let grammar = Grammar::compile(text, start)?;
        let compiled = Compiled {
            name: name.into(),
            grammar,
            automata: OnceLock::new(),
            normal_form: OnceLock::new(),
            vocabulary: OnceLock::new(),
            spare_tools: Mutex::default(),
        };
        Ok(Self { compiled: Arc::new(compiled), model: Arc::default() })
    }

    pub fn name(&self) -> &str {
        &self.compiled.name
    }

    /// Finds the mistakes in a text, and their fixes.
    pub fn check(&self, text: &str) -> Result<Report, Unchecked> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        let mut document = Document::new(self, text);
        let report = document.check(Effort::Proof, &|| false);
        document.close();
        report
    }

    pub(crate) fn accepts(&self, text: &str) -> Result<bool, Unchecked> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        let mut parser = Parser::new(self);
        let (tree, mut stack) = (parser.lex(text), parser.tools.recognizer.start());
        let cause = parser.walk(&tree, &mut stack, 0..tree.token_count()).cause;
        parser.retire();
        if cause == Cause::TooAmbiguous {
            Err(Unchecked::TooAmbiguous)
        } else {
            Ok(cause == Cause::RangeEnded)
        }
    }

    /// The last is [`Kind::END`](crate::grammar::Kind::END).
    pub(crate) fn tokens(&self, text: &str) -> Vec<Token> {
        let (mut parser, mut tokens) = (Parser::new(self), vec![]);
        let mut lexer = Lexer::new(
            &self.grammar().lexicon,
            &mut parser.tools.scanner,
            text,
            LexerState::default(),
        );
        while lexer.advance(&mut tokens) {}
        parser.retire();
        tokens
    }

    pub(crate) fn with_model(
        self,
        bytes: impl Into<Cow<'static, [u8]>>,
    ) -> Result<Self, ModelError> {
        let model = Model::read(bytes.into(), self.grammar())?;
        Ok(self.with_weights(model))
    }

    pub(crate) fn with_weights(self, model: Model) -> Self {
        Self { model: Arc::new(model), ..self }
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.compiled.grammar
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn automata(&self) -> &Arc<Automata> {
        self.compiled.automata.get_or_init(|| Arc::new(Automata::new(self.grammar())))
    }

    pub(crate) fn normal_form(&self) -> &NormalForm {
        self.compiled.normal_form.get_or_init(|| NormalForm::new(self.grammar()))
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        self.compiled.vocabulary.get_or_init(|| Vocabulary::new(self))
    }

    pub(crate) fn prepare_repairs(&self) {
        self.normal_form();
        self.vocabulary();
        self.model.unpack();
    }

    #[expect(clippy::vec_box, reason = "a parser takes and returns the box")]
    pub(crate) fn spare_tools(&self) -> MutexGuard<'_, Vec<Box<Tools>>> {
        self.compiled.spare_tools.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
