//! Each rule as a finite automaton over tokens and rules, so that a list is a loop and needs no stack.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::grammar::{Expr, Grammar, RuleId, productive_rules};
use crate::kind::{Kind, KindSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StateId(pub u32);

pub(crate) struct Automata {
    pub(super) states: Vec<State>,
    /// Each rule's first state. The last rule is the start rule followed by the end of the text.
    starts: Vec<StateId>,
    pub(super) follows: Vec<KindSet>,
}

pub(super) struct State {
    pub rule: RuleId,
    pub is_final: bool,
    /// Sorted by kind.
    pub tokens: Vec<(Kind, StateId)>,
    pub calls: Vec<(RuleId, StateId)>,
    /// The tokens that can come next before the rule ends.
    pub first: KindSet,
    /// The rule can end without another token.
    pub is_nullable: bool,
}

impl Automata {
    pub fn new(grammar: &Grammar) -> Self {
        let root = RuleId(grammar.rules.len() as u32);
        let empty = KindSet::new(grammar.kinds.len());
        let mut automata = Self {
            states: vec![],
            starts: vec![StateId(u32::MAX); root.index() + 1],
            follows: vec![empty.clone(); root.index() + 1],
        };
        let productive = productive_rules(&grammar.rules);
        let mut pending = vec![root];
        while let Some(rule) = pending.pop() {
            if automata.start(rule) != StateId(u32::MAX) {
                continue;
            }
            let body = match grammar.rules.get(rule.index()) {
                Some(definition) => definition.body.with_loops(rule),
                None => Expr::Sequence(vec![Expr::Rule(grammar.start), Expr::Token(Kind::END)]),
            };
            let base = automata.states.len() as u32;
            automata.starts[rule.index()] = StateId(base);
            for node in minimised(&Nfa::new(&body, &productive).without_empty_moves()) {
                let mut state = State {
                    rule,
                    is_final: node.is_final,
                    tokens: vec![],
                    calls: vec![],
                    first: empty.clone(),
                    is_nullable: node.is_final,
                };
                for (label, target) in node.edges {
                    match label {
                        Label::Token(kind) => state.tokens.push((kind, StateId(base + target))),
                        Label::Rule(called) => state.calls.push((called, StateId(base + target))),
                    }
                }
                state.tokens.iter().for_each(|&(kind, _)| state.first.insert(kind));
                pending.extend(state.calls.iter().map(|call| call.0));
                automata.states.push(state);
            }
        }
        automata.find_firsts();
        automata.find_follows();
        automata
    }

    pub(super) fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }

    pub(super) fn start(&self, rule: RuleId) -> StateId {
        self.starts[rule.index()]
    }

    pub(super) fn root(&self) -> StateId {
        self.starts[self.starts.len() - 1]
    }

    /// The first state of a rule.
    pub(super) fn entry(&self, rule: RuleId) -> &State {
        self.state(self.start(rule))
    }

    fn find_firsts(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in (0..self.states.len())
                .rev()
                .filter(|&index| !self.states[index].calls.is_empty())
                .collect::<Vec<_>>()
            {
                let state = &self.states[index];
                let (mut first, mut is_nullable) = (state.first.clone(), state.is_nullable);
                for &(rule, next) in &state.calls {
                    changed |= first.add_all(&self.entry(rule).first);
                    if self.entry(rule).is_nullable {
                        changed |= first.add_all(&self.state(next).first);
                        is_nullable |= self.state(next).is_nullable;
                    }
                }
                changed |= is_nullable != state.is_nullable;
                (self.states[index].first, self.states[index].is_nullable) = (first, is_nullable);
            }
        }
    }

    fn find_follows(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in &self.states {
                for &(rule, next) in &state.calls {
                    let next = &self.states[next.0 as usize];
                    changed |= self.follows[rule.index()].add_all(&next.first);
                    if next.is_nullable {
                        let outer = self.follows[state.rule.index()].clone();
                        changed |= self.follows[rule.index()].add_all(&outer);
                    }
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label {
    Token(Kind),
    Rule(RuleId),
}

/// A state of one rule's automaton. The first is the start.
struct Node {
    is_final: bool,
    edges: Vec<(Label, u32)>,
}

/// State 0 is the start, and state 1 the end. A move without a label reads nothing.
struct Nfa(Vec<Vec<(Option<Label>, u32)>>);

impl Nfa {
    fn new(body: &Expr, productive: &[bool]) -> Self {
        let mut nfa = Nfa(vec![vec![], vec![]]);
        nfa.connect(0, body, 1, productive);
        nfa
    }

    /// Leaves out what derives no text, so that whatever the recognizer has read can be completed.
    fn connect(&mut self, from: u32, expr: &Expr, to: u32, productive: &[bool]) {
        match expr {
            _ if !expr.is_productive(productive) => {}
            Expr::Token(kind) => self.0[from as usize].push((Some(Label::Token(*kind)), to)),
            Expr::Rule(rule) => self.0[from as usize].push((Some(Label::Rule(*rule)), to)),
            Expr::Choice(choices) => {
                choices.iter().for_each(|choice| self.connect(from, choice, to, productive))
            }
            Expr::Sequence(parts) => {
                let Some((last, parts)) = parts.split_last() else {
                    return self.0[from as usize].push((None, to));
                };
                let mut at = from;
                for part in parts {
                    let next = self.add_state();
                    self.connect(at, part, next, productive);
                    at = next;
                }
                self.connect(at, last, to, productive);
            }
            Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => {
                let (entry, exit) = (self.add_state(), self.add_state());
                self.connect(entry, inner, exit, productive);
                self.0[from as usize].push((None, entry));
                self.0[exit as usize].push((None, to));
                if !matches!(expr, Expr::Plus(_)) {
                    self.0[from as usize].push((None, to));
                }
                if !matches!(expr, Expr::Optional(_)) {
                    self.0[exit as usize].push((None, entry));
                }
            }
        }
    }

    fn add_state(&mut self) -> u32 {
        self.0.push(vec![]);
        self.0.len() as u32 - 1
    }

    /// The subset construction. Where that would explode, further moves stay nondeterministic.
    fn without_empty_moves(&self) -> Vec<Node> {
        let mut subsets = vec![vec![0]];
        let mut indices: FxHashMap<Vec<u32>, u32> = FxHashMap::from_iter([(vec![0], 0)]);
        let (mut nodes, mut seen) = (vec![], vec![usize::MAX; self.0.len()]);
        while let Some(mut pending) = subsets.get(nodes.len()).cloned() {
            let mut moves: BTreeMap<Label, Vec<u32>> = BTreeMap::new();
            while let Some(state) = pending.pop() {
                if std::mem::replace(&mut seen[state as usize], nodes.len()) != nodes.len() {
                    for &(label, target) in &self.0[state as usize] {
                        label
                            .map_or(&mut pending, |label| moves.entry(label).or_default())
                            .push(target);
                    }
                }
            }
            let mut edges = vec![];
            for (label, mut targets) in moves {
                targets.sort_unstable();
                targets.dedup();
                let size = if subsets.len() > 4 * self.0.len() + 64 { 1 } else { targets.len() };
                for subset in targets.chunks(size) {
                    let index = *indices.entry(subset.to_vec()).or_insert_with(|| {
                        subsets.push(subset.to_vec());
                        subsets.len() as u32 - 1
                    });
                    edges.push((label, index));
                }
            }
            nodes.push(Node { is_final: seen[1] == nodes.len(), edges });
        }
        nodes
    }
}

/// Merges the states that behave alike, by Moore's refinement.
fn minimised(nodes: &[Node]) -> Vec<Node> {
    // Refinement is quadratic on a long chain, and merging only saves time.
    const MAX_NODES: usize = 500;
    let mut classes: Vec<u32> = (0..nodes.len() as u32)
        .map(|index| if nodes.len() > MAX_NODES { index } else { 0 })
        .collect();
    loop {
        let mut merged: Vec<Node> = vec![];
        let mut indices = FxHashMap::default();
        let refine = |(node, class): (&Node, &u32)| {
            let edges: Vec<_> = node
                .edges
                .iter()
                .map(|&(label, target)| (label, classes[target as usize]))
                .collect();
            *indices.entry((*class, node.is_final, edges.clone())).or_insert_with(|| {
                merged.push(Node { is_final: node.is_final, edges });
                merged.len() as u32 - 1
            })
        };
        let refined: Vec<u32> = nodes.iter().zip(&classes).map(refine).collect();
        if refined == classes {
            return merged;
        }
        classes = refined;
    }
}
