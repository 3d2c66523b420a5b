//! A grammar on its way from another format to `.darn`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sources::{Fault, Span};
use super::term::{self, Term};

/// The most rules, tokens and fragments of one grammar.
pub(super) const MAX_DEFINITIONS: usize = 20_000;
/// The most terms, or bytes of a regex, that a shorthand may grow to.
pub(super) const MAX_EXPANSION: usize = 1_000_000;
/// The longest chain of fragments that use each other.
pub(super) const MAX_CHAIN: usize = 400;
pub(super) const MAIN_MODE: &str = "";

#[derive(Default)]
pub(super) struct Draft {
    pub start: String,
    pub rules: Vec<Definition>,
    /// The earlier wins a tie. A literal that only rules name comes before all.
    pub tokens: Vec<Token>,
    pub fragments: FxHashMap<String, Definition>,
    /// Tokens that only code makes.
    pub external: Vec<String>,
    /// The first of each pair also stands wherever the second does.
    pub soft: BTreeSet<(Term, Term)>,
    pub ignores_case: bool,
    /// The tokens that give way where they cannot stand. An empty list means all.
    pub contextual: Option<Vec<String>>,
    pub warnings: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub name: String,
    pub body: Term,
    pub span: Span,
}

/// One way to read some text. Several may share a name.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub name: String,
    pub body: Term,
    pub span: Span,
    pub guard: Option<Guard>,
    pub modes: Vec<String>,
    pub product: Product,
    pub changes: Vec<ModeChange>,
}

/// A regex that must, or must not, follow a token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Guard {
    pub regex: String,
    pub is_wanted: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Product {
    #[default]
    Keep,
    Skip,
    More,
    Type(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ModeChange {
    Push(String),
    Pop,
    Switch(String),
}

impl ModeChange {
    pub fn target(&self) -> Option<&str> {
        match self {
            ModeChange::Push(mode) | ModeChange::Switch(mode) => Some(mode),
            ModeChange::Pop => None,
        }
    }
}

impl Token {
    pub fn new(Definition { name, body, span }: Definition) -> Self {
        Self {
            name,
            body,
            span,
            guard: None,
            modes: vec![MAIN_MODE.into()],
            product: Product::Keep,
            changes: vec![],
        }
    }

    /// What rules call it, if they see it.
    pub fn kind(&self) -> Option<&str> {
        match &self.product {
            Product::Keep => Some(&self.name),
            Product::Type(name) => Some(name),
            Product::Skip | Product::More => None,
        }
    }
}

impl Draft {
    /// The literals that rules name, each once.
    pub fn literals(&self) -> Vec<&Term> {
        let (terms, mut seen) =
            (self.rules.iter().flat_map(|rule| rule.body.walk()), FxHashSet::default());
        terms.filter(|term| matches!(term, Term::Literal(_)) && seen.insert(*term)).collect()
    }

    /// Drops the alternatives that need a token which nothing makes, and spells out each "any token but".
    pub fn settle_tokens(&mut self) -> Result<(), Fault> {
        let mut made: BTreeSet<Term> = self.literals().into_iter().cloned().collect();
        let names = self.tokens.iter().filter_map(Token::kind).map(|name| Term::Token(name.into()));
        made.extend(names);
        let external: FxHashSet<&String> = self.external.iter().collect();
        let mut stand_ins: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for (soft, plain) in self.soft.iter().filter(|(_, plain)| !made.contains(plain)) {
            stand_ins.entry(plain.clone()).or_default().push(soft.clone());
        }
        self.soft.retain(|(_, plain)| made.contains(plain));
        let (mut wildcards, mut reported): (Vec<(Vec<Term>, Span)>, _) =
            (vec![], FxHashSet::default());
        for rule in &mut self.rules {
            rule.body = rule.body.replacing(&mut |term| match term {
                Term::Token(_) if stand_ins.contains_key(term) => {
                    Some(Term::choice(stand_ins[term].clone()))
                }
                Term::Token(name) if !made.contains(term) && !external.contains(name) => {
                    if reported.insert(name.clone()) {
                        let message = format!(
                            "the lexer never gives `{name}`, so what needs it cannot match"
                        );
                        self.warnings.push(rule.span.fault(message));
                    }
                    Some(Term::NEVER)
                }
                Term::AnyBut(others) => {
                    let index = wildcards
                        .iter()
                        .position(|(known, _)| known == others)
                        .unwrap_or_else(|| {
                            wildcards.push((others.clone(), rule.span.clone()));
                            wildcards.len() - 1
                        });
                    Some(Term::Rule(wildcard_name(index)))
                }
                _ => None,
            });
            if wildcards.len() * made.len() > MAX_EXPANSION {
                return Err(too_large(&rule.span));
            }
        }
        for (index, (others, span)) in wildcards.into_iter().enumerate() {
            let others: FxHashSet<&Term> = others.iter().collect();
            let body = Term::choice(made.iter().filter(|term| !others.contains(term)).cloned());
            self.rules.push(Definition { name: wildcard_name(index), body, span });
        }
        Ok(())
    }

    /// A token's body as one regex, with its fragments written out.
    pub fn regex(&self, term: &Term, span: &Span) -> Result<String, Fault> {
        let (mut regex, mut steps) = (String::new(), 0);
        self.write_regex(term, &mut regex, 0, &mut steps).ok_or_else(|| too_large(span))?;
        Ok(regex)
    }

    fn write_regex(
        &self,
        term: &Term,
        regex: &mut String,
        depth: usize,
        steps: &mut usize,
    ) -> Option<()> {
        *steps += 1;
        if depth > MAX_CHAIN || *steps + regex.len() > MAX_EXPANSION {
            return None;
        }
        let mut group = |parts: &[Term], between: &str, regex: &mut String| {
            let is_bare = between.is_empty() && parts.len() > 1;
            *regex += if is_bare { "" } else { "(?:" };
            for (index, part) in parts.iter().enumerate() {
                *regex += if index == 0 { "" } else { between };
                self.write_regex(part, regex, depth + 1, steps)?;
            }
            *regex += if is_bare { "" } else { ")" };
            Some(())
        };
        match term {
            Term::Fragment(name) => {
                self.write_regex(&self.fragments.get(name)?.body, regex, depth + 1, steps)?
            }
            Term::Literal(text) if self.ignores_case && text.contains(char::is_alphabetic) => {
                *regex += &format!("(?i:{})", term::escape(text));
            }
            Term::Literal(text) => *regex += &term::escape(text),
            Term::Regex(source) => *regex += source,
            Term::Sequence(parts) => group(parts, "", regex)?,
            Term::Choice(parts) if !parts.is_empty() => group(parts, "|", regex)?,
            Term::Repeat { inner, operator, is_lazy } => {
                group(inner.alternatives(), "|", regex)?;
                regex.push(*operator);
                *regex += if *is_lazy { "?" } else { "" };
            }
            _ => *regex += r"[^\s\S]",
        }
        Some(())
    }
}

pub(super) fn too_large(span: &Span) -> Fault {
    span.fault(format!(
        "written out, this would pass the limit of {MAX_EXPANSION} parts, {MAX_CHAIN} deep"
    ))
}

pub(super) fn check_count(count: usize, span: &Span) -> Result<(), Fault> {
    if count > MAX_DEFINITIONS {
        return Err(span.fault(format!(
            "the grammar has more definitions than the limit of {MAX_DEFINITIONS}"
        )));
    }
    Ok(())
}

/// The space keeps it apart from the grammar's own names.
fn wildcard_name(index: usize) -> String {
    format!("any token {}", index + 1)
}
