//! The fewest tokens that finish what the recognizer has read.

use rustc_hash::FxHashMap;

use super::automata::{Automata, StateId};
use super::frames::Item;
use super::{FrameId, Recognizer};
use crate::grammar::{Grammar, RuleId};
use crate::kind::Kind;

const NEVER: u64 = u64::MAX / 4;
/// A grammar's shortest text can be exponential in its size.
const MAX_TOKENS: u64 = 10_000_000;

impl Recognizer {
    /// Without the end, and using only the kinds that a fix can write. `stack` must have begun at a text's start.
    pub fn completion(&mut self, grammar: &Grammar, stack: &[FrameId]) -> Option<Vec<Kind>> {
        let automata = self.frames.automata.clone();
        let endings = shortest_endings(grammar, &automata);
        // For a rule that began in a frame: the tokens still needed once it ends, and the item that it returns to.
        let mut after: FxHashMap<(usize, RuleId), (u64, Item)> = FxHashMap::default();
        let remaining = |after: &FxHashMap<_, (u64, Item)>, frame: usize, item: Item| {
            let origin = frame - item.origin as usize;
            let outer = after
                .get(&(origin, automata.state(item.state).rule))
                .map_or(NEVER, |entry| entry.0);
            (endings[item.state.0 as usize].0 + if origin == 0 { 0 } else { outer }).min(NEVER)
        };
        let top = stack.len() - 1;
        for (frame, &id) in stack.iter().enumerate().take(top).skip(1) {
            let (returns, mut changed) = (self.frames.returns(id), true);
            while std::mem::take(&mut changed) {
                for &(rule, item) in returns.iter() {
                    let length = remaining(&after, frame, item);
                    if length < after.get(&(frame, rule)).map_or(NEVER, |entry| entry.0) {
                        after.insert((frame, rule), (length, item));
                        changed = true;
                    }
                }
            }
        }
        let mut item = *self
            .frames
            .items(stack[top])
            .iter()
            .min_by_key(|&&item| remaining(&after, top, item))?;
        if remaining(&after, top, item) > MAX_TOKENS {
            return None;
        }
        let (mut frame, mut kinds) = (top, vec![]);
        loop {
            write_ending(&automata, &endings, item.state, &mut kinds);
            frame -= item.origin as usize;
            if frame == 0 {
                kinds.pop();
                return Some(kinds);
            }
            item = after[&(frame, automata.state(item.state).rule)].1;
        }
    }
}

#[derive(Clone, Copy)]
enum Move {
    Stop,
    Token(Kind, StateId),
    Call(RuleId, StateId),
}

/// For each state, the length of the shortest way to its rule's end, and the first move of it.
fn shortest_endings(grammar: &Grammar, automata: &Automata) -> Vec<(u64, Move)> {
    let mut endings: Vec<_> = automata
        .states
        .iter()
        .map(|state| (if state.is_final { 0 } else { NEVER }, Move::Stop))
        .collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, state) in automata.states.iter().enumerate().rev() {
            let length = |state: StateId| endings[state.0 as usize].0;
            let is_writable = |kind: Kind| {
                kind == Kind::END
                    || grammar.kind(kind).is_layout
                    || grammar.kind(kind).sample.is_some()
            };
            let tokens = state
                .tokens
                .iter()
                .filter(|edge| is_writable(edge.0))
                .map(|&(kind, next)| (1 + length(next), Move::Token(kind, next)));
            let calls = state.calls.iter().map(|&(rule, next)| {
                (length(automata.start(rule)) + length(next), Move::Call(rule, next))
            });
            if let Some(best) = tokens
                .chain(calls)
                .min_by_key(|ending| ending.0)
                .filter(|best| best.0 < endings[index].0)
            {
                (endings[index], changed) = (best, true);
            }
        }
    }
    endings
}

fn write_ending(
    automata: &Automata,
    endings: &[(u64, Move)],
    state: StateId,
    kinds: &mut Vec<Kind>,
) {
    let mut pending = vec![state];
    while let Some(state) = pending.pop() {
        match endings[state.0 as usize] {
            (0, _) | (_, Move::Stop) => {}
            (_, Move::Token(kind, next)) => {
                kinds.push(kind);
                pending.push(next);
            }
            (_, Move::Call(rule, next)) => pending.extend([next, automata.start(rule)]),
        }
    }
}
