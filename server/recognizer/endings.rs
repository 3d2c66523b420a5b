//! For each place in a rule, the lightest way to the rule's end.

use super::automata::{Automata, State, StateId};
use crate::grammar::{Grammar, RuleId};
use crate::kind::Kind;

pub(crate) type Weight = u64;

pub(super) const NEVER: Weight = Weight::MAX / 4;

/// What it weighs to write each kind. One that has no weight is never written.
pub(crate) struct TokenWeights {
    pub usual: Vec<Option<Weight>>,
    /// Added where the token is the whole of its rule, as the `;` of an empty statement is.
    pub alone: Vec<Weight>,
    /// A kind, and what is added to any other move where it could stand.
    pub preferred: Option<(Kind, Weight)>,
}

pub(crate) struct Endings {
    weights: TokenWeights,
    /// By state, the weight of the way and its first move.
    best: Vec<(Weight, Option<Move>)>,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Token(Kind, StateId),
    Call(RuleId, StateId),
}

impl Move {
    pub fn target(self) -> StateId {
        let (Move::Token(_, state) | Move::Call(_, state)) = self;
        state
    }
}

impl Endings {
    /// By the number of tokens, of those that a fix can write.
    pub fn shortest(grammar: &Grammar, automata: &Automata) -> Self {
        let is_writable = |kind: Kind| {
            let info = grammar.kind(kind);
            kind == Kind::END || info.is_layout || info.sample.is_some()
        };
        let usual = grammar.all_kinds().map(|kind| is_writable(kind).then_some(1)).collect();
        Self::new(
            automata,
            TokenWeights { usual, alone: vec![0; grammar.kinds.len()], preferred: None },
        )
    }

    /// Every weight must be more than nothing.
    pub fn new(automata: &Automata, weights: TokenWeights) -> Self {
        let at_first = |state: &State| (if state.is_final { 0 } else { NEVER }, None);
        let mut endings = Self { weights, best: automata.states.iter().map(at_first).collect() };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in (0..automata.states.len() as u32).rev().map(StateId) {
                let ways = endings.moves(automata, state);
                let ways =
                    ways.map(|(weight, first)| (weight + endings.weight(first.target()), first));
                let best = ways.min_by_key(|way| way.0).filter(|way| way.0 < endings.weight(state));
                if let Some((weight, first)) = best {
                    (endings.best[state.0 as usize], changed) = ((weight, Some(first)), true);
                }
            }
        }
        endings
    }

    pub fn token_weight(&self, kind: Kind) -> Weight {
        self.weights.usual[kind.index()].unwrap_or(NEVER)
    }

    pub(super) fn weight(&self, state: StateId) -> Weight {
        self.best[state.0 as usize].0
    }

    /// There is none where the rule can end.
    pub(super) fn first_move(&self, state: StateId) -> Option<Move> {
        self.best[state.0 as usize].1
    }

    /// Each with its own weight.
    pub(super) fn moves<'a>(
        &'a self,
        automata: &'a Automata,
        id: StateId,
    ) -> impl Iterator<Item = (Weight, Move)> + 'a {
        let state = automata.state(id);
        let preferred = self
            .weights
            .preferred
            .filter(|(kind, _)| state.tokens.iter().any(|edge| edge.0 == *kind));
        let detour = move |kind: Option<Kind>| {
            preferred.filter(|best| Some(best.0) != kind).map_or(0, |best| best.1)
        };
        let tokens = state.tokens.iter().map(move |&(kind, next)| {
            let is_alone = id == automata.start(state.rule) && automata.state(next).is_final;
            let alone = if is_alone { self.weights.alone[kind.index()] } else { 0 };
            (self.token_weight(kind) + alone + detour(Some(kind)), Move::Token(kind, next))
        });
        let calls = state.calls.iter().map(move |&(rule, next)| {
            (self.weight(automata.start(rule)) + detour(None), Move::Call(rule, next))
        });
        tokens.chain(calls)
    }

    /// Adds the tokens of the way from a state.
    pub(super) fn write(&self, automata: &Automata, state: StateId, kinds: &mut Vec<Kind>) {
        let mut pending = vec![state];
        while let Some(state) = pending.pop() {
            match self.first_move(state).filter(|_| self.weight(state) > 0) {
                None => {}
                Some(Move::Token(kind, next)) => {
                    kinds.push(kind);
                    pending.push(next);
                }
                Some(Move::Call(rule, next)) => pending.extend([next, automata.start(rule)]),
            }
        }
    }
}
