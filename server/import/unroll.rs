//! Makes recursive tokens regular: tail calls become loops, and other recursion a fixed number of copies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{self, Definition, Draft, MAX_CHAIN};
use super::sources::Fault;
use super::term::Term;

const MAX_LEVELS: usize = 12;
/// No further copy is made of a fragment that has this many terms.
const MAX_TERMS: usize = 2_000;

/// `roots` names the fragments in the order of their file.
pub(super) fn unroll(draft: &mut Draft, roots: &[String]) -> Result<(), Fault> {
    for fragment in draft.fragments.values_mut() {
        fragment.body = with_loop(fragment).unwrap_or_else(|| fragment.body.clone());
    }
    let mut search = CycleFinder::new(&draft.fragments);
    roots.iter().try_for_each(|root| search.visit(root, 0))?;
    let CycleFinder { recursive, back_edges, .. } = search;

    // For each recursive fragment, its deepest copy so far, with that copy's number of terms and levels.
    let mut deepest: FxHashMap<String, (String, usize, usize)> = FxHashMap::default();
    let originals: Vec<Definition> =
        recursive.iter().map(|name| draft.fragments[name].clone()).collect();
    for level in 1..=MAX_LEVELS {
        for original in &originals {
            let mut terms = original.body.walk().count();
            let body = original.body.replacing(&mut |term| {
                let Term::Fragment(name) = term else { return None };
                let Some((copy, size, _)) = deepest.get(name) else {
                    return back_edges
                        .contains(&(original.name.clone(), name.clone()))
                        .then_some(Term::NEVER);
                };
                terms = terms.saturating_add(*size);
                Some(Term::Fragment(copy.clone()))
            });
            if level == 1 || terms <= MAX_TERMS {
                let copy = format!("{} level {level}", original.name);
                let span = original.span.clone();
                draft.fragments.insert(
                    original.name.clone(),
                    Definition { body: body.clone(), ..original.clone() },
                );
                draft.fragments.insert(copy.clone(), Definition { name: copy.clone(), body, span });
                deepest.insert(original.name.clone(), (copy, terms, level));
            }
        }
    }
    for (_, name) in &back_edges {
        let message =
            format!("`{name}` is recursive; Darn follows it {} levels deep", deepest[name].2);
        draft.warnings.push(draft.fragments[name].span.fault(message));
    }
    Ok(())
}

/// `A = x A | y A? | z` becomes `(x | y)* (y | z)`.
fn with_loop(fragment: &Definition) -> Option<Term> {
    let itself = Term::Fragment(fragment.name.clone());
    let maybe_itself = itself.clone().repeat('?', false);
    let (mut repeated, mut last) = (vec![], vec![]);
    for alternative in fragment.body.alternatives() {
        match alternative.parts() {
            [front @ .., tail] if *tail == itself || *tail == maybe_itself => {
                repeated.push(Term::sequence(front.to_vec()));
                last.extend((*tail == maybe_itself).then(|| Term::sequence(front.to_vec())));
            }
            _ => last.push(alternative.clone()),
        }
    }
    (!repeated.is_empty())
        .then(|| Term::sequence([Term::choice(repeated).repeat('*', false), Term::choice(last)]))
}

struct CycleFinder<'a> {
    fragments: &'a FxHashMap<String, Definition>,
    /// For each fragment that is done, whether it leads to recursion. `None` while it is being visited.
    visited: FxHashMap<&'a str, Option<bool>>,
    /// Those that lead to recursion, each after those that it uses, but for back edges.
    recursive: Vec<String>,
    back_edges: FxHashSet<(String, String)>,
}

impl<'a> CycleFinder<'a> {
    fn new(fragments: &'a FxHashMap<String, Definition>) -> Self {
        Self {
            fragments,
            visited: FxHashMap::default(),
            recursive: vec![],
            back_edges: FxHashSet::default(),
        }
    }

    fn visit(&mut self, name: &str, depth: usize) -> Result<(), Fault> {
        let Some(fragment) = self.fragments.get(name).filter(|_| !self.visited.contains_key(name))
        else {
            return Ok(());
        };
        if depth > MAX_CHAIN {
            return Err(draft::too_large(&fragment.span));
        }
        self.visited.insert(&fragment.name, None);
        let mut is_recursive = false;
        for term in fragment.body.walk() {
            let Term::Fragment(used) = term else { continue };
            self.visit(used, depth + 1)?;
            let state = self.visited.get(used.as_str());
            if state == Some(&None) {
                self.back_edges.insert((name.into(), used.clone()));
            }
            is_recursive |= matches!(state, Some(None | Some(true)));
        }
        self.visited.insert(&fragment.name, Some(is_recursive));
        self.recursive.extend(is_recursive.then(|| name.into()));
        Ok(())
    }
}
