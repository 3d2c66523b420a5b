//! Takes ANTLR's `EOF` out of the rules, as `.darn` has no such token.
//!
//! A rule that can hold `EOF` gets two forms. Under its own name it stands at the end of the text, where `EOF` is
//! empty. Its inner form has text after it, and so lacks the alternatives that need `EOF`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::draft::Definition;
use crate::import::term::Term;

pub(super) const END: &str = "EOF";

/// The first rule that holds `EOF` and that no other uses, or else the first.
pub(super) fn likely_start(rules: &[Definition]) -> String {
    let users = users(rules);
    let is_start = |rule: &&Definition| {
        !users.contains_key(rule.name.as_str()) && rule.body.walk().any(is_end)
    };
    rules.iter().find(is_start).unwrap_or(&rules[0]).name.clone()
}

pub(super) fn without_end_token(rules: Vec<Definition>) -> Vec<Definition> {
    let forms =
        Forms { with_end: closure(&rules, holds_end), nullable: closure(&rules, is_nullable) };
    let mut converted: Vec<Definition> = rules
        .iter()
        .map(|rule| Definition { body: forms.last(&rule.body), ..rule.clone() })
        .collect();
    let mut inner: FxHashMap<String, &Definition> = rules
        .iter()
        .filter(|rule| forms.with_end.contains(rule.name.as_str()))
        .map(|rule| (inner_name(&rule.name), rule))
        .collect();
    let mut done = 0;
    while let Some(rule) = converted.get(done) {
        let used = rule.body.walk().filter_map(|term| {
            if let Term::Rule(name) = term { inner.remove_entry(name) } else { None }
        });
        let added: Vec<Definition> = used
            .map(|(name, rule)| Definition {
                name,
                body: forms.inner(&rule.body),
                span: rule.span.clone(),
            })
            .collect();
        converted.extend(added);
        done += 1;
    }
    converted
}

struct Forms<'a> {
    with_end: FxHashSet<&'a str>,
    /// The rules that can match nothing but `EOF`, or nothing at all.
    nullable: FxHashSet<&'a str>,
}

impl Forms<'_> {
    fn inner(&self, term: &Term) -> Term {
        term.replacing(&mut |term| match term {
            Term::Rule(name) if self.with_end.contains(name.as_str()) => {
                Some(Term::Rule(inner_name(name)))
            }
            _ => is_end(term).then_some(Term::NEVER),
        })
    }

    /// It errs toward accepting: each part that only nullable parts follow may be the last.
    fn last(&self, term: &Term) -> Term {
        match term {
            _ if !holds_end(term, &self.with_end) => term.clone(),
            Term::Token(_) => Term::EMPTY,
            Term::Choice(alternatives) => {
                Term::choice(alternatives.iter().map(|term| self.last(term)))
            }
            Term::Sequence(parts) => {
                let needed = parts.iter().rposition(|part| !is_nullable(part, &self.nullable));
                let (front, back) = parts.split_at(needed.unwrap_or(0));
                Term::sequence(
                    front
                        .iter()
                        .map(|part| self.inner(part))
                        .chain(back.iter().map(|part| self.last(part))),
                )
            }
            Term::Repeat { inner, operator: '?', .. } => self.last(inner).repeat('?', false),
            Term::Repeat { inner, operator, .. } => {
                let some = Term::sequence([self.inner(inner).repeat('*', false), self.last(inner)]);
                if *operator == '*' { some.repeat('?', false) } else { some }
            }
            _ => term.clone(),
        }
    }
}

fn inner_name(name: &str) -> String {
    format!("{name} inner")
}

fn is_end(term: &Term) -> bool {
    matches!(term, Term::Token(name) if name == END)
}

fn holds_end(term: &Term, rules: &FxHashSet<&str>) -> bool {
    match term {
        Term::Rule(name) => rules.contains(name.as_str()),
        Term::AnyBut(_) => false,
        _ => is_end(term) || term.children().iter().any(|child| holds_end(child, rules)),
    }
}

fn is_nullable(term: &Term, rules: &FxHashSet<&str>) -> bool {
    match term {
        Term::Rule(name) => rules.contains(name.as_str()),
        Term::Sequence(parts) => parts.iter().all(|part| is_nullable(part, rules)),
        Term::Choice(alternatives) => {
            alternatives.iter().any(|alternative| is_nullable(alternative, rules))
        }
        Term::Repeat { inner, operator, .. } => *operator != '+' || is_nullable(inner, rules),
        _ => is_end(term),
    }
}

/// The least set of rules whose bodies pass `test`, given that set.
fn closure(rules: &[Definition], test: fn(&Term, &FxHashSet<&str>) -> bool) -> FxHashSet<&str> {
    let (users, mut passed) = (users(rules), FxHashSet::default());
    let mut pending: Vec<&Definition> = rules.iter().collect();
    while let Some(rule) = pending.pop() {
        if !passed.contains(rule.name.as_str()) && test(&rule.body, &passed) {
            passed.insert(rule.name.as_str());
            pending.extend(users.get(rule.name.as_str()).into_iter().flatten());
        }
    }
    passed
}

/// For each rule, the other rules that use it.
fn users(rules: &[Definition]) -> FxHashMap<&str, Vec<&Definition>> {
    let mut users: FxHashMap<&str, Vec<&Definition>> = FxHashMap::default();
    for rule in rules {
        for term in rule.body.walk() {
            if let Term::Rule(name) = term
                && *name != rule.name
            {
                users.entry(name).or_default().push(rule);
            }
        }
    }
    users
}
