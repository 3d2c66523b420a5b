//! Finds what is likely a mistake in a grammar that compiles.

use std::hash::Hash;
use std::ops::Range;

use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

use super::include::Whole;
use super::overlaps::{self, Alphabet};
use super::syntax::Statement;
use super::{Expr, Grammar, GrammarError, amend, productive_rules};
use crate::lexer::{Pattern, Product};

pub(crate) struct Lint {
    pub finding: GrammarError,
    /// It takes nothing from the language that its author meant.
    pub is_harmless: bool,
}

/// `grammar` must be compiled from `text`. Rules whose names have the same `origin` are forms of one rule, which
/// is sound if any of them is.
pub(crate) fn check<Origin: Eq + Hash>(
    text: &str,
    grammar: &Grammar,
    origin: impl Fn(usize) -> Origin,
) -> Vec<Lint> {
    let Ok(whole) = Whole::of(text) else { return vec![] };
    let statements = amend::statements(whole.text()).unwrap_or_default();
    let mut lints = rules(&statements, grammar, origin);
    lints.extend(tokens(&statements, grammar));
    // An included grammar may well have rules to spare.
    lints.retain(|lint| !lint.is_harmless || whole.is_own(&lint.finding));
    lints.iter_mut().for_each(|lint| lint.finding = whole.locate(lint.finding.clone()));
    lints.sort_by_key(|lint| lint.finding.range.start);
    lints
}

fn rules<Origin: Eq + Hash>(
    statements: &[Statement],
    grammar: &Grammar,
    origin: impl Fn(usize) -> Origin,
) -> Vec<Lint> {
    let names: Vec<_> =
        statements
            .iter()
            .filter_map(|statement| {
                if let Statement::Rule { name, .. } = statement { Some(name) } else { None }
            })
            .collect();
    let origins_with = |flags: Vec<bool>| -> FxHashSet<Origin> {
        names
            .iter()
            .zip(flags)
            .filter(|(_, flag)| *flag)
            .map(|(name, _)| origin(name.range.start))
            .collect()
    };
    let (productive, reachable) =
        (origins_with(productive_rules(&grammar.rules)), origins_with(reachable_rules(grammar)));
    let start = &grammar.rules[grammar.start.index()].name;
    let mut seen = FxHashSet::default();
    let lints =
        names.iter().filter(|name| seen.insert(origin(name.range.start))).filter_map(|name| {
            let origin = origin(name.range.start);
            if !productive.contains(&origin) {
                return Some(lint(
                    &name.range,
                    format!("`{}` derives nothing: no alternative ever ends", name.text),
                    false,
                ));
            }
            let message = format!("`{}` is unreachable from the start, `{start}`", name.text);
            (!reachable.contains(&origin)).then(|| lint(&name.range, message, true))
        });
    lints.collect()
}

fn reachable_rules(grammar: &Grammar) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; grammar.rules.len()], vec![grammar.start]);
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule.index()], true) {
            grammar.rules[rule.index()].body.for_each_symbol(&mut |symbol| {
                if let Expr::Rule(rule) = symbol {
                    pending.push(*rule);
                }
            });
        }
    }
    reached
}

fn tokens(statements: &[Statement], grammar: &Grammar) -> Vec<Lint> {
    let names: FxHashMap<usize, &str> = statements
        .iter()
        .filter_map(|statement| match statement {
            Statement::Token(token) => {
                Some((token.body.range.start, token.name.as_ref()?.text.as_str()))
            }
            _ => None,
        })
        .collect();
    let name = |pattern: &Pattern| match (names.get(&pattern.source.start), pattern.product) {
        (Some(name), _) => format!("`{name}`"),
        (None, Product::Token(kind)) => grammar.kind(kind).display.clone(),
        (None, _) => "a `%skip`".into(),
    };
    let (patterns, winners) = (&grammar.lexicon.patterns, winners_over(grammar));
    let lints = patterns.iter().enumerate().filter_map(|(index, pattern)| {
        if pattern.is_way_out() {
            return None;
        }
        if pattern.matches_empty() {
            let message =
                format!("{} matches the empty string, which is never a token", name(pattern));
            return Some(lint(&pattern.source, message, pattern.product == Product::Skip));
        }
        let winner = name(&patterns[*winners.get(&index)?]);
        Some(lint(
            &pattern.source,
            format!("{} can never win: {winner} matches its text too", name(pattern)),
            false,
        ))
    });
    lints.collect()
}

/// For each pattern that loses every tie in all its modes, one that beats it.
fn winners_over(grammar: &Grammar) -> FxHashMap<usize, usize> {
    let (mut winners, mut winning) = (FxHashMap::default(), FxHashSet::default());
    if grammar.lexicon.context.is_some() {
        return winners;
    }
    let patterns = &grammar.lexicon.patterns;
    for members in grammar.lexicon.members_of_modes() {
        let members: Vec<usize> =
            members.iter().copied().filter(|&member| is_plain(&patterns[member])).collect();
        let regexes: Vec<&Hir> = members.iter().map(|&member| &patterns[member].regex).collect();
        // Most patterns win some ASCII text, which is much quicker to find.
        let mut found = overlaps::find(&regexes, Alphabet::Ascii);
        let has_won = |found: &overlaps::Overlaps| {
            found.ties.iter().map(|tie| tie[0]).collect::<FxHashSet<_>>()
        };
        if found.is_complete && has_won(&found).len() < members.len() {
            found = overlaps::find(&regexes, Alphabet::Unicode);
        }
        if !found.is_complete {
            winning.extend(members);
            continue;
        }
        winning.extend(has_won(&found).into_iter().map(|index| members[index]));
        for tie in &found.ties {
            winners.extend(tie[1..].iter().map(|&loser| (members[loser], members[tie[0]])));
        }
    }
    winners.retain(|loser, _| !winning.contains(loser));
    winners
}

/// Whether its text alone tells if it matches.
fn is_plain(pattern: &Pattern) -> bool {
    pattern.ending.is_none()
        && !pattern.is_lazy()
        && pattern.regex.properties().look_set().is_empty()
}

fn lint(range: &Range<usize>, message: String, is_harmless: bool) -> Lint {
    Lint { finding: GrammarError::new(range, message), is_harmless }
}
