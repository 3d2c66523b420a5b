//! The language edit distance, in which each token edit costs 1, by the algorithms of five papers.

mod align;
mod auto;
mod binary;
mod bounded;
mod class;
mod clouds;
mod covering;
mod cyk;
mod depth;
mod earley;
mod grid;
mod linear;
mod problem;
#[cfg(test)]
mod tests;
mod top_down;
mod tree;
mod valiant;

use std::fmt;
use std::num::NonZeroUsize;

pub(crate) use class::Class;
pub(crate) use depth::{Limits, restricted};
use problem::{Problem, Solution};
pub(crate) use tree::{Label, Node};

use crate::language::Language;
use crate::lexer::Token;
use crate::pairing;
pub(crate) use crate::pairing::{Pairing, Written};
use crate::report::Unchecked;
use crate::table::{Edit, Input, Progress, RegionTable, TextTable, unit};
use crate::text::MAX_TEXT_BYTES;

/// An algorithm for the edit distance. `docs/algorithms.md` says which to pick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The language server's search, and a whole table where that proves nothing and the text is short enough.
    #[default]
    Auto,
    /// The cubic table over the covering grammar.
    Cyk,
    /// The same table by vectorised matrix products.
    Valiant,
    /// Exact up to this many edits, and faster for that.
    Bounded(usize),
    /// A chart with error hypotheses, cheapest first.
    Earley,
    /// A search from the start rule for what a chart of the valid parts lacks.
    TopDown,
    /// Quadratic, for superlinear grammars only.
    Linear,
    /// An approximation that splits spans only every γ tokens. By default γ is the cube root of the length.
    Grid(Option<NonZeroUsize>),
    /// The same with a finer grid for shorter spans. By default γ is the square root of the length.
    NonuniformGrid(Option<NonZeroUsize>),
}

/// How far a text is from a language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Distance {
    /// How many tokens were inserted, deleted or replaced to make `corrected`.
    pub edits: usize,
    /// It is proved that no fewer will do.
    pub exact: bool,
    /// A text of the language.
    pub corrected: String,
}

/// Why an engine gave no distance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DistanceError(String);

impl Language {
    /// The fewest token edits that make a text valid.
    ///
    /// ```
    /// use darn_ls::{Engine, Language};
    ///
    /// let brackets = Language::from_grammar("brackets", r#"list = ("(" list ")" | "x")* ;"#, None)?;
    /// let distance = brackets.distance("(x(x)", Engine::Auto)?;
    /// assert_eq!((distance.edits, distance.exact), (1, true));
    /// assert_eq!(brackets.distance(&distance.corrected, Engine::Cyk)?.edits, 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn distance(&self, text: &str, engine: Engine) -> Result<Distance, DistanceError> {
        Ok(Measurement::new(self, text, engine, &|_| {})?.distance)
    }
}

/// A distance, with all that the command shows of it.
pub(crate) struct Measurement<'a> {
    language: &'a Language,
    pub distance: Distance,
    /// The number of edits proved necessary.
    pub lower_bound: usize,
    /// The engine that answered, with its parameter.
    pub engine: Engine,
    pub pairings: Vec<Pairing<'a>>,
}

impl<'a> Measurement<'a> {
    pub fn new(
        language: &'a Language,
        text: &'a str,
        engine: Engine,
        progress: Progress,
    ) -> Result<Self, DistanceError> {
        let tokens = lex(language, text)?;
        let problem = Problem::new(language, text, &tokens, progress)?;
        let Solution { mut edits, lower_bound, engine } = solve(&problem, engine)?;
        let is_past_bound = matches!(engine, Engine::Bounded(bound) if lower_bound > bound);
        if edits.len() > lower_bound {
            // A repair that is not minimal may reach its text by a longer way than it need.
            edits = align::shortest(&problem.kinds, &Edit::apply(&edits, &problem.kinds))
                .unwrap_or(edits);
        }
        pairing::prefer_deletions(language, &problem.kinds, &mut edits);
        let pairings = pairing::pairings(language.grammar(), text, &tokens, &edits);
        let corrected = pairing::write(language, text, &pairings).ok_or_else(|| {
            let (count, cause) = (edits.len(), pairing::obstacle(language, text, &pairings));
            DistanceError(format!(
                "a repair of {count} edits exists, but no text lexes to its tokens: {cause}"
            ))
        })?;
        let distance = Distance {
            edits: edits.len(),
            exact: edits.len() == lower_bound && !is_past_bound,
            corrected,
        };
        Ok(Self { language, distance, lower_bound, engine, pairings })
    }

    /// The parse tree of the corrected text, parents first, with the deleted tokens where they stood.
    pub fn tree(&self) -> Result<Vec<Node<'_>>, DistanceError> {
        tree::build(self.language.grammar(), &self.pairings)
    }
}

/// The CYK table of a short text.
pub(crate) struct Triangle<'a> {
    pub tokens: Vec<&'a str>,
    /// For each start, and each end after it, the rules that derive that span as it stands.
    pub rows: Vec<Vec<Vec<&'a str>>>,
}

impl<'a> Triangle<'a> {
    const MAX_TOKENS: usize = 40;

    pub fn new(language: &'a Language, text: &'a str) -> Result<Self, DistanceError> {
        let tokens = lex(language, text)?;
        if tokens.len() > Self::MAX_TOKENS {
            let (limit, tokens) = (Self::MAX_TOKENS, tokens.len());
            return Err(DistanceError(format!(
                "a table is drawn for at most {limit} tokens, and this has {tokens}"
            )));
        }
        let rows = cyk::membership(&Problem::new(language, text, &tokens, &|_| {})?)?;
        Ok(Self { tokens: tokens.iter().map(|token| &text[token.range()]).collect(), rows })
    }
}

/// What the benchmarks need to know of a language, and no promise.
#[doc(hidden)]
impl Language {
    pub fn product_rules(&self) -> usize {
        self.normal_form().products()
    }

    /// What `bounded` finds, with Boolean products or without them, whichever it would take itself.
    pub fn edits_within(&self, text: &str, bound: usize, as_bits: bool) -> Option<usize> {
        let kinds = lex(self, text).ok()?.iter().map(|token| token.kind).collect();
        unit::fewest_by(self.normal_form(), kinds, bound, as_bits, &|_| {}).map(|edits| edits.len())
    }

    /// The same for each version of a text in turn, from the table that the server keeps.
    pub fn edits_after_keys(&self) -> impl FnMut(&str, usize) -> Option<usize> {
        let mut table = TextTable::default();
        move |text, bound| {
            let kinds = lex(self, text).ok()?.iter().map(|token| token.kind).collect();
            let edits = table.fewest_within(self.normal_form(), kinds, bound, &|| false);
            Some(edits.ok()??.len())
        }
    }

    /// How many repairs each version of a text has as a region, in the table that the server keeps.
    pub fn repairs_after_keys(&self) -> impl FnMut(&str) -> usize {
        let (form, mut table) = (self.normal_form(), RegionTable::default());
        move |text| {
            let kinds = lex(self, text).iter().flatten().map(|token| token.kind).collect();
            let input = Input { open_end: true, ..Input::with_cost(form, kinds, 1) };
            table.alternatives(form, &input, 1, 0).len()
        }
    }

    pub fn token_ranges(&self, text: &str) -> Vec<std::ops::Range<usize>> {
        self.tokens(text)
            .split_last()
            .map_or(vec![], |(_, tokens)| tokens.iter().map(Token::range).collect())
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Engine::Auto => "auto",
            Engine::Cyk => "cyk",
            Engine::Valiant => "valiant",
            Engine::Bounded(_) => "bounded",
            Engine::Earley => "earley",
            Engine::TopDown => "top-down",
            Engine::Linear => "linear",
            Engine::Grid(_) => "grid",
            Engine::NonuniformGrid(_) => "nonuniform-grid",
        })
    }
}

impl From<Unchecked> for DistanceError {
    fn from(cause: Unchecked) -> Self {
        Self(cause.to_string())
    }
}

fn solve(problem: &Problem, engine: Engine) -> Result<Solution, DistanceError> {
    let exact = |edits: Vec<Edit>| Solution::exact(edits, engine);
    match engine {
        Engine::Auto => auto::solve(problem),
        Engine::Cyk => cyk::solve(problem).map(exact),
        Engine::Valiant => valiant::solve(problem).map(exact),
        Engine::Bounded(bound) => bounded::solve(problem, bound),
        Engine::Earley => earley::solve(problem).map(exact),
        Engine::TopDown => top_down::solve(problem).map(exact),
        Engine::Linear => linear::solve(problem).map(exact),
        Engine::Grid(gamma) => grid::uniform(problem, gamma),
        Engine::NonuniformGrid(gamma) => grid::nonuniform(problem, gamma),
    }
}

/// Without the end.
fn lex(language: &Language, text: &str) -> Result<Vec<Token>, Unchecked> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Unchecked::TooLarge);
    }
    if let Some(kind) = language.grammar().external {
        return Err(Unchecked::ExternalToken(language.grammar().kind(kind).name.clone()));
    }
    let mut tokens = language.tokens(text);
    tokens.pop();
    Ok(tokens)
}
