//! What each engine is given and gives back, and the limits that they share.

use super::binary::BinaryGrammar;
use super::{DistanceError, Engine, linear};
use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::Token;
use crate::table::{Cells, Cost, Edit, Input, NormalForm, Progress, Table, Tiles};

const GIB: f64 = (1 << 30) as f64;
pub(super) const MAX_BYTES: f64 = 2.0 * GIB;
/// No distance exceeds both this and the input's length, which memory keeps lower. So each fits a [`Cost`].
const MAX_SHORTEST_TOKENS: u32 = 50_000;

pub(super) struct Problem<'a> {
    pub language: &'a Language,
    pub binary: BinaryGrammar,
    pub text: &'a str,
    pub kinds: Vec<Kind>,
    pub progress: Progress<'a>,
}

pub(super) struct Solution {
    pub edits: Vec<Edit>,
    pub lower_bound: usize,
    pub engine: Engine,
}

impl Solution {
    pub fn exact(edits: Vec<Edit>, engine: Engine) -> Self {
        Self { lower_bound: edits.len(), edits, engine }
    }
}

impl<'a> Problem<'a> {
    pub fn new(
        language: &'a Language,
        text: &'a str,
        tokens: &[Token],
        progress: Progress<'a>,
    ) -> Result<Self, DistanceError> {
        let binary = BinaryGrammar::new(language.grammar());
        if binary.shortest[binary.root] > MAX_SHORTEST_TOKENS {
            let message =
                format!("the grammar's shortest text has more than {MAX_SHORTEST_TOKENS} tokens");
            return Err(DistanceError(message));
        }
        Ok(Self {
            language,
            binary,
            text,
            kinds: tokens.iter().map(|token| token.kind).collect(),
            progress,
        })
    }

    pub fn grammar(&self) -> &'a Grammar {
        self.language.grammar()
    }

    /// The number of spans, the empty ones too.
    pub fn spans(&self) -> f64 {
        let gaps = (self.kinds.len() + 1) as f64;
        gaps * (gaps + 1.0) / 2.0
    }

    pub fn input(&self, form: &NormalForm) -> Input {
        Input::with_cost(form, self.kinds.clone(), 1)
    }

    pub fn read_edits(table: &Table<impl Cells>) -> Vec<Edit> {
        table
            .best()
            .expect("with no edit forbidden, any text can become the shortest sentence")
            .edits
    }

    /// Refuses a table that would pass the limit, before any of it is made.
    pub fn reserve(&self, engine: Engine, bytes: f64) -> Result<(), DistanceError> {
        if bytes <= MAX_BYTES {
            return Ok(());
        }
        Err(self.refusal(engine, &format!("{:.1} GiB", (bytes / GIB * 10.0).ceil() / 10.0)))
    }

    /// For a chart, whose size shows only as it grows.
    pub fn outgrown(&self, engine: Engine) -> DistanceError {
        self.refusal(engine, "more memory")
    }

    fn refusal(&self, engine: Engine, need: &str) -> DistanceError {
        let (tokens, limit) = (self.kinds.len(), MAX_BYTES / GIB);
        let other = if linear::bytes(self).is_some_and(|bytes| bytes <= MAX_BYTES) {
            Engine::Linear
        } else if Tiles::<Cost>::bytes(self.language.normal_form(), tokens) <= MAX_BYTES {
            Engine::Valiant
        } else {
            Engine::Auto
        };
        DistanceError(format!(
            "`{engine}` would need {need} for {tokens} tokens, and the limit is {limit} GiB; the engine `{other}` \
             would serve"
        ))
    }
}
