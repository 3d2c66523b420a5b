//! Random grammars and brute force, for the tests of the table and the engines.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Cost, Edit, FORBIDDEN, Input};
use crate::grammar::{Expr, Grammar};
use crate::kind::Kind;

pub(crate) type Sentences = BTreeSet<Vec<Kind>>;

/// Rules over `a`, `b` and `c`, often ambiguous, nullable and cyclic. Their language may be empty.
pub(crate) fn random_grammar(rng: &mut Rng) -> String {
    fn choice(rng: &mut Rng, rules: usize, depth: usize) -> String {
        let alternatives: Vec<String> = (0..rng.usize(1..=3))
            .map(|_| {
                (0..rng.usize(0..=3)).map(|_| part(rng, rules, depth)).collect::<Vec<_>>().join(" ")
            })
            .collect();
        alternatives.join(" | ")
    }
    fn part(rng: &mut Rng, rules: usize, depth: usize) -> String {
        let atom = match rng.usize(0..10) {
            0 if depth < 2 => format!("({})", choice(rng, rules, depth + 1)),
            0..4 => format!("r{}", rng.usize(..rules)),
            _ => format!("\"{}\"", rng.char('a'..='c')),
        };
        atom + ["?", "*", "+"].get(rng.usize(0..20)).unwrap_or(&"")
    }
    let rules = rng.usize(1..=4);
    let text: String =
        (0..rules).map(|rule| format!("r{rule} = {} ;\n", choice(rng, rules, 0))).collect();
    text + "A = \"a\" ; B = \"b\" ; C = \"c\" ;"
}

/// Every sentence of at most `longest` tokens.
pub(crate) fn sentences(grammar: &Grammar, longest: usize) -> Sentences {
    fn joined(left: &Sentences, right: &Sentences, longest: usize) -> Sentences {
        let mut right: Vec<_> = right.iter().collect();
        right.sort_by_key(|text| text.len());
        let mut joined = Sentences::new();
        for a in left {
            joined.extend(
                right
                    .iter()
                    .take_while(|b| a.len() + b.len() <= longest)
                    .map(|b| [&a[..], b].concat()),
            );
        }
        joined
    }
    fn texts(expr: &Expr, rules: &[Sentences], longest: usize) -> Sentences {
        let of = |expr| texts(expr, rules, longest);
        let empty = Sentences::from([vec![]]);
        match expr {
            Expr::Token(kind) => Sentences::from([vec![*kind]]),
            Expr::Rule(rule) => rules[rule.index()].clone(),
            Expr::Sequence(parts) => {
                parts.iter().fold(empty, |all, part| joined(&all, &of(part), longest))
            }
            Expr::Choice(alternatives) => alternatives.iter().flat_map(of).collect(),
            Expr::Optional(inner) => &of(inner) | &empty,
            Expr::Star(inner) | Expr::Plus(inner) => {
                let once = of(inner);
                let mut all = if matches!(expr, Expr::Star(_)) { empty } else { once.clone() };
                let mut new = all.clone();
                while !new.is_empty() {
                    new = &joined(&new, &once, longest) - &all;
                    all.extend(new.iter().cloned());
                }
                all
            }
        }
    }
    let mut rules = vec![Sentences::new(); grammar.rules.len()];
    loop {
        let next: Vec<_> =
            grammar.rules.iter().map(|rule| texts(&rule.body, &rules, longest)).collect();
        if next == rules {
            return rules.swap_remove(grammar.start.index());
        }
        rules = next;
    }
}

/// The cheapest edits from the input to `target`, by Wagner and Fischer's table.
pub(crate) fn cost_to(input: &Input, target: &[Kind]) -> Cost {
    let mut row = vec![FORBIDDEN; target.len() + 1];
    row[0] = 0;
    for gap in 0..=input.kinds.len() {
        if let Some(token) = gap.checked_sub(1) {
            for at in (0..row.len()).rev() {
                row[at] = row[at].saturating_add(input.delete[token]);
                if let Some(&kind) = target[..at].last() {
                    let cost = if kind == input.kinds[token] {
                        0
                    } else {
                        price(input, Edit::Replace { token, kind })
                    };
                    row[at] = row[at].min(row[at - 1].saturating_add(cost));
                }
            }
        }
        for (at, &kind) in target.iter().enumerate() {
            let is_free = input.open_end && gap == input.kinds.len();
            let cost = if is_free { 0 } else { price(input, Edit::Insert { gap, kind }) };
            row[at + 1] = row[at + 1].min(row[at].saturating_add(cost));
        }
    }
    row[target.len()]
}

pub(crate) fn price(input: &Input, edit: Edit) -> Cost {
    let kinds = input.insert.len() / (input.kinds.len() + 1);
    match edit {
        Edit::Insert { gap, kind } => input.insert[gap * kinds + kind.index()],
        Edit::Delete { token } => input.delete[token],
        Edit::Replace { token, kind } => input.replace[token * kinds + kind.index()],
    }
}
