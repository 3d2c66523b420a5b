//! Splits a token that has a lazy loop into its alternatives.
//!
//! A regex with a lazy loop takes its first alternative that matches, and ANTLR the longest. As tokens of their
//! own, the alternatives compete by length.

use rustc_hash::FxHashMap;

use crate::import::draft::Definition;
use crate::import::term::Term;

/// Each costs the lexer a search of its own.
const MAX_VARIANTS: usize = 16;

pub(super) struct Splitter<'a> {
    /// None of them is recursive.
    fragments: &'a FxHashMap<String, Definition>,
    known: FxHashMap<String, Option<Vec<Term>>>,
}

impl<'a> Splitter<'a> {
    pub fn new(fragments: &'a FxHashMap<String, Definition>) -> Self {
        Self { fragments, known: FxHashMap::default() }
    }

    /// Terms that together match what `term` does. `None` if it has no lazy loop.
    pub fn split(&mut self, term: &Term) -> Option<Vec<Term>> {
        let variants = match term {
            Term::Fragment(name) => {
                if !self.known.contains_key(name) {
                    let variants = self.split(&self.fragments[name].body);
                    self.known.insert(name.clone(), variants);
                }
                self.known[name].clone()?
            }
            Term::Repeat { inner, is_lazy, .. } if *is_lazy || self.split(inner).is_some() => {
                vec![]
            }
            Term::Choice(alternatives) => self.split_choice(alternatives)?,
            Term::Sequence(parts) => self.split_sequence(parts)?,
            _ => return None,
        };
        Some(if (2..=MAX_VARIANTS).contains(&variants.len()) {
            variants
        } else {
            vec![term.clone()]
        })
    }

    fn split_choice(&mut self, alternatives: &[Term]) -> Option<Vec<Term>> {
        let (mut lazy, mut greedy) = (vec![], vec![]);
        for alternative in alternatives {
            match self.split(alternative) {
                Some(variants) => lazy.extend(variants),
                None => greedy.push(alternative.clone()),
            }
        }
        let greedy = (!greedy.is_empty()).then(|| Term::choice(greedy));
        (!lazy.is_empty()).then(|| greedy.into_iter().chain(lazy).collect())
    }

    fn split_sequence(&mut self, parts: &[Term]) -> Option<Vec<Term>> {
        let (mut variants, mut is_lazy): (Vec<Vec<Term>>, bool) = (vec![vec![]], false);
        for part in parts {
            let endings = self.split(part).inspect(|_| is_lazy = true).unwrap_or_default();
            if endings.len() < 2 || variants.len() * endings.len() > MAX_VARIANTS {
                variants.iter_mut().for_each(|variant| variant.push(part.clone()));
                continue;
            }
            let pairs =
                variants.iter().flat_map(|front| endings.iter().map(move |ending| (front, ending)));
            variants = pairs
                .map(|(front, ending)| [front, std::slice::from_ref(ending)].concat())
                .collect();
        }
        is_lazy.then(|| variants.into_iter().map(Term::sequence).collect())
    }
}
