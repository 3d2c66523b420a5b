//! A grammar with its costs, ready to check texts.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::grammar::Grammar;
use crate::kind::GrammarError;
use crate::lexer::{Lexer, Scanner, Token};
use crate::model::{Model, ModelError};
use crate::placeholders::token_weights;
use crate::recognizer::{Automata, Endings, Recognizer};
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
    endings: OnceLock<Endings>,
    #[expect(clippy::vec_box, reason = "a parser takes and returns the box")]
    spare_tools: Mutex<Vec<Box<Tools>>>,
}

/// All of it is the memo of a pure function, so the language passes it from one text to the next.
pub(crate) struct Tools {
    pub scanner: Scanner,
    pub recognizer: Recognizer,
}

impl Language {
    /// Compiles the text of a `.darn` file. `start` names another start rule than the grammar's own.
    ///
    /// ```
    /// let grammar = r#"sum = NUMBER ("+" NUMBER)* ; NUMBER = /[0-9]+/ ; %skip / +/ ;"#;
    /// let sums = darn_ls::Language::from_grammar("sums", grammar, None)?;
    /// assert_eq!(sums.check("1 + 2 3")?.first_fixes().apply("1 + 2 3"), "1 + 2 + 3");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_grammar(name: &str, text: &str, start: Option<&str>) -> Result<Self, GrammarError> {
        Ok(Self::new(name, Grammar::compile(text, start)?))
    }

    pub(crate) fn new(name: &str, grammar: Grammar) -> Self {
        let compiled = Compiled {
            name: name.into(),
            grammar,
            automata: OnceLock::new(),
            normal_form: OnceLock::new(),
            vocabulary: OnceLock::new(),
            endings: OnceLock::new(),
            spare_tools: Mutex::default(),
        };
        Self { compiled: Arc::new(compiled), model: Arc::default() }
    }

    /// Such as `"json"`.
    pub fn name(&self) -> &str {
        &self.compiled.name
    }

    /// The last is [`Kind::END`](crate::kind::Kind::END).
    pub(crate) fn tokens(&self, text: &str) -> Vec<Token> {
        let mut tools = self.take_tools();
        let tokens = Lexer::tokens(&self.grammar().lexicon, &mut tools.scanner, text);
        self.return_tools(tools);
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
        self.compiled.vocabulary.get_or_init(|| {
            let mut tools = self.take_tools();
            let vocabulary =
                Vocabulary::new(self.grammar(), &mut tools.scanner, &mut tools.recognizer);
            self.return_tools(tools);
            vocabulary
        })
    }

    pub(crate) fn endings(&self) -> &Endings {
        let weights = || token_weights(self.grammar(), self.vocabulary());
        self.compiled.endings.get_or_init(|| Endings::new(self.automata(), weights()))
    }

    pub(crate) fn prepare_repairs(&self) {
        self.normal_form();
        self.endings();
        self.model.unpack();
    }

    pub(crate) fn take_tools(&self) -> Box<Tools> {
        let spare = self.spare_tools().pop();
        spare.unwrap_or_else(|| {
            let recognizer = Recognizer::new(Arc::clone(self.automata()));
            Box::new(Tools { scanner: Scanner::new(&self.grammar().lexicon), recognizer })
        })
    }

    pub(crate) fn return_tools(&self, tools: Box<Tools>) {
        self.spare_tools().push(tools);
    }

    #[expect(clippy::vec_box, reason = "a parser takes and returns the box")]
    fn spare_tools(&self) -> MutexGuard<'_, Vec<Box<Tools>>> {
        self.compiled.spare_tools.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Language").field(&self.name()).finish()
    }
}
