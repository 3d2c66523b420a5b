//! The grammar compiler: from `.darn` text to token kinds, rules and a lexer's definition.

mod amend;
mod compile;
mod customs;
mod expr;
mod follows;
mod gaps;
mod guards;
pub(crate) mod include;
pub(crate) mod lint;
mod naming;
mod nesting;
pub(crate) mod overlaps;
mod pairs;
mod patterns;
mod rewrite;
mod samples;
pub(crate) mod syntax;
mod tokens;

pub(crate) use compile::{productive_rules, undefined};
pub(crate) use customs::Customs;
pub(crate) use expr::Expr;
pub(crate) use naming::{Naming, PLACEHOLDER};
pub(crate) use nesting::Nesting;
pub(crate) use rewrite::{Label, Match, Part, Pattern, Regex, Rewrite};
pub(crate) use samples::shortest_match;
pub(crate) use tokens::default_display;

use crate::kind::{GrammarError, Kind};
use crate::lexer::Lexicon;

pub(crate) const MAX_FAMILIES: usize = 6;

/// An index into [`Grammar::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(pub u32);

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(crate) struct Grammar {
    pub kinds: Vec<KindInfo>,
    /// As the user wrote them, but that a soft keyword is a further choice beside the token that it
    /// stands for, and that conditions on gaps have become tokens.
    pub rules: Vec<Rule>,
    /// It derives at least one text.
    pub start: RuleId,
    pub lexicon: Lexicon,
    pub customs: Customs,
    pub hints: Vec<Hint>,
    pub rewrites: Vec<Rewrite>,
    /// What the language's interpreter starts a line with.
    pub prompts: Vec<Regex>,
    /// Its texts are data, in which a sentence has no place.
    pub is_data: bool,
    pub nesting: Option<Nesting>,
    /// A token that the rules need and only a program can make.
    pub external: Option<Kind>,
    pub has_named_pairs: bool,
}

impl Grammar {
    pub fn kind(&self, kind: Kind) -> &KindInfo {
        &self.kinds[kind.index()]
    }

    pub fn all_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (0..self.kinds.len() as u16).map(Kind)
    }

    pub fn closes(&self, opener: Kind, closer: Kind) -> bool {
        self.kind(opener).closers.contains(&closer)
    }
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub name: String,
    pub body: Expr,
    /// What messages call it, if the grammar says.
    pub display: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct KindInfo {
    /// A token's name, or a literal in double quotes.
    pub name: String,
    /// What messages call it.
    pub display: String,
    /// What a fix writes for it. Without one, no fix makes this kind.
    pub sample: Option<String>,
    /// A keyword or a mark, which has one spelling. The other kinds hold the user's content.
    pub is_literal: bool,
    /// Made from line breaks and indentation, and so without text.
    pub is_layout: bool,
    pub is_rare: bool,
    /// The kind that this soft keyword also stands for.
    pub stands_for: Option<Kind>,
    /// The kinds that close this one.
    pub closers: Vec<Kind>,
    pub is_closer: bool,
    /// Where its name stands, if it is one of a named pair.
    pub naming: Option<Naming>,
    /// It is one of a named pair, or pairs with such a token.
    pub nests_with_names: bool,
    /// A family of tokens whose weights add up to nothing in every valid text, and its weight: 1 to open, -1 to close.
    pub family: Option<(u8, i8)>,
}

impl KindInfo {
    pub fn is_opener(&self) -> bool {
        !self.closers.is_empty()
    }

    pub fn is_paired(&self) -> bool {
        self.is_opener() || self.is_closer
    }
}

/// People write `wrong` for `right`.
#[derive(Clone, Debug)]
pub(crate) struct Hint {
    pub wrong: String,
    pub right: String,
    pub message: Option<String>,
}
