//! Where a grammar stands among the classes of Jayaram and Saha, definitions 2, 3, 26 and 27.
//!
//! The test reads the rules as the table simplifies them, so a rule for a few tokens counts as those tokens, and
//! recursion at either end counts as a loop. It judges the grammar: another one for its language may do better.

use std::fmt;

use super::Limits;
use crate::grammar::{Expr, Grammar};
use crate::table::simplify::{self, post_order, rules_in};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// No rule stands inside itself.
    Regular,
    /// Each production has at most one rule.
    Linear,
    /// Linear pairings in a row. The metalinear grammars are among these.
    Superlinear,
    /// Its productions with two rules nest only so deep, as they are written.
    Ultralinear,
    General {
        /// It is not linear, and something can follow it within a rule.
        rule: String,
    },
}

impl Class {
    pub fn of(grammar: &Grammar) -> Self {
        let shape = Shape::new(grammar);
        match shape.obstacle() {
            _ if shape.is_regular() => Self::Regular,
            Some(_) if Limits::of(grammar).is_some() => Self::Ultralinear,
            Some(rule) => Self::General { rule: grammar.rules[rule].name.clone() },
            None if shape.is_linear[grammar.start.index()] => Self::Linear,
            None => Self::Superlinear,
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Regular => "regular",
            Self::Linear => "linear",
            Self::Superlinear => "superlinear",
            Self::Ultralinear => "ultralinear",
            Self::General { .. } => "general",
        })
    }
}

pub(super) struct Shape {
    pub bodies: Vec<Expr>,
    /// The paper's `Q_L`.
    pub is_linear: Vec<bool>,
    /// The rules that the start reaches, each after those that it uses.
    reached: Vec<usize>,
}

impl Shape {
    pub fn new(grammar: &Grammar) -> Self {
        let bodies = simplify::bodies(grammar);
        let reached =
            post_order(bodies.len(), grammar.start.index(), |rule| rules_in(&bodies[rule]));
        let mut is_linear: Vec<bool> = bodies.iter().map(|body| most_rules(body) < 2).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &reached {
                if is_linear[rule] && rules_in(&bodies[rule]).iter().any(|&used| !is_linear[used]) {
                    (is_linear[rule], has_changed) = (false, true);
                }
            }
        }
        Self { bodies, is_linear, reached }
    }

    /// A rule that keeps the grammar from being superlinear. One that is not linear by its own body comes first.
    pub fn obstacle(&self) -> Option<usize> {
        let followed = self.reached.iter().flat_map(|&rule| followed_rules(&self.bodies[rule]));
        followed
            .filter(|&rule| !self.is_linear[rule])
            .min_by_key(|&rule| (most_rules(&self.bodies[rule]) < 2, rule))
    }

    /// Each cycle of rules runs through their last symbols only.
    fn is_regular(&self) -> bool {
        let reaches = |from, to| {
            post_order(self.bodies.len(), from, |rule| rules_in(&self.bodies[rule])).contains(&to)
        };
        self.reached.iter().all(|&rule| {
            followed_rules(&self.bodies[rule]).into_iter().all(|used| !reaches(used, rule))
        })
    }
}

/// The most rules in one text of `expr`, up to 2.
fn most_rules(expr: &Expr) -> usize {
    2.min(match expr {
        Expr::Token(_) => 0,
        Expr::Rule(_) => 1,
        Expr::Sequence(parts) => parts.iter().map(most_rules).sum(),
        Expr::Choice(alternatives) => alternatives.iter().map(most_rules).max().unwrap_or(0),
        Expr::Optional(inner) => most_rules(inner),
        Expr::Star(item) | Expr::Plus(item) => 2 * most_rules(item),
    })
}

/// The rules in `expr` that stand anywhere but at its end.
fn followed_rules(expr: &Expr) -> Vec<usize> {
    match expr {
        Expr::Token(_) | Expr::Rule(_) => Vec::new(),
        Expr::Sequence(parts) => parts.split_last().map_or(Vec::new(), |(last, others)| {
            others.iter().flat_map(rules_in).chain(followed_rules(last)).collect()
        }),
        Expr::Choice(alternatives) => alternatives.iter().flat_map(followed_rules).collect(),
        Expr::Optional(inner) => followed_rules(inner),
        Expr::Star(item) | Expr::Plus(item) => rules_in(item),
    }
}
