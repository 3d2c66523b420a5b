//! Rewrites: what people write from habit, and what the language has in its place.

mod compile;
mod regex;
pub(super) mod syntax;

use std::ops::Range;

pub(super) use compile::{Names, regex};
pub(crate) use regex::Regex;

use super::{Kind, RuleId};

#[derive(Clone)]
pub(crate) struct Rewrite {
    pub pattern: Pattern,
    pub template: Vec<Part>,
    /// The names of the labels. A [`Label`] is an index into them.
    pub labels: Vec<String>,
    /// `{label}` stands for that label's text.
    pub message: String,
    /// The pattern as written, less its spaces. Models know the rewrite by it.
    pub name: String,
    /// It may change what the text means.
    pub is_guess: bool,
    /// Its pattern also fits other mistakes, so it counts for no more than an edit of a token.
    pub is_rare: bool,
    pub ignores_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub usize);

impl Label {
    /// Of a label that matched several times, the last. Of one that never did, an empty range.
    pub fn text_among(self, labels: &[(Label, Range<usize>)]) -> Range<usize> {
        labels.iter().rfind(|entry| entry.0 == self).map_or(0..0, |entry| entry.1.clone())
    }
}

/// Where a pattern fits, in bytes.
pub(crate) struct Match {
    pub range: Range<usize>,
    pub labels: Vec<(Label, Range<usize>)>,
    /// What the pattern's regexes took. Skipped text in there is no layout to be kept.
    pub spelt_out: Vec<Range<usize>>,
}

impl Match {
    pub fn label(&self, label: Label) -> Range<usize> {
        label.text_among(&self.labels)
    }
}

#[derive(Clone)]
pub(crate) enum Pattern {
    /// Any text, which need not be one token of the language.
    Literal(String),
    /// With the label of each named group, by the group's index.
    Regex(Box<Regex>, Vec<(usize, Label)>),
    /// The text that the label has.
    Same(Label),
    Token(Kind),
    Keyword,
    Rule(RuleId),
    /// A rule that ends the pattern, and so must take all that it can.
    WholeRule(RuleId),
    /// As few tokens as will do, whose brackets pair up.
    Anything,
    LineStart,
    LineEnd,
    /// The text before lets this rule start here.
    Expects(RuleId),
    Ahead(Box<Pattern>),
    NotAhead(Box<Pattern>),
    Labelled(Box<Pattern>, Label),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Optional(Box<Pattern>),
    Plus(Box<Pattern>),
}

/// A part of a template.
#[derive(Clone)]
pub(crate) enum Part {
    Text(String),
    Label(Label),
    /// In round brackets, unless it is one token or the rule matches all of it.
    Group(Label, Option<RuleId>),
    /// With the text in place of each match of the regex.
    Replace(Label, Box<Regex>, String),
}
