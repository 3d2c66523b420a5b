//! Earley's step, on a stack of interned item sets.
//!
//! A frame is an Earley set whose items name their origins by distance down the stack, and the stack keeps only the
//! sets that an item can still return to. So a frame holds no position, and the same frames recur all over a file.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automata::{Automata, StateId};
use crate::grammar::RuleId;
use crate::kind::Kind;

/// One step handles no more items. Only a very ambiguous grammar comes near.
const MAX_WORK: usize = 300_000;
/// Ambiguity that keeps more origins open makes each further token dearer without end.
const MAX_ORIGINS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FrameId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub state: StateId,
    /// How many frames further down its rule began.
    pub origin: u32,
}

pub(super) struct Frames {
    pub automata: Arc<Automata>,
    frames: Vec<Frame>,
    ids: FxHashMap<Arc<[Item]>, FrameId>,
    /// The items held, as a measure of memory.
    pub size: usize,
}

struct Frame {
    items: Arc<[Item]>,
    /// What the end of each rule that began here leads to, sorted. It includes the predicted items.
    returns: Option<Arc<[(RuleId, Item)]>>,
}

/// What one token does to the top of the stack.
pub(super) enum Advance {
    Replace(Vec<FrameId>),
    Fail,
    TooAmbiguous,
}

impl Frames {
    /// Below the start of a text.
    pub const NOTHING: FrameId = FrameId(0);
    /// Below an infix: every rule may have begun here, from any caller.
    pub const ANYTHING: FrameId = FrameId(1);

    pub fn new(automata: Arc<Automata>) -> Self {
        let mut frames = Self { automata, frames: vec![], ids: FxHashMap::default(), size: 0 };
        frames.intern(vec![]);
        frames.intern(frames.every_state(0));
        frames
    }

    pub fn every_state(&self, origin: u32) -> Vec<Item> {
        (0..self.automata.states.len() as u32)
            .map(|state| Item { state: StateId(state), origin })
            .collect()
    }

    pub fn items(&self, frame: FrameId) -> &[Item] {
        &self.frames[frame.0 as usize].items
    }

    pub fn intern(&mut self, mut items: Vec<Item>) -> FrameId {
        items.sort_unstable();
        items.dedup();
        if let Some(&id) = self.ids.get(&items[..]) {
            return id;
        }
        let (items, id): (Arc<[Item]>, _) = (items.into(), FrameId(self.frames.len() as u32));
        self.size += items.len() + 8;
        self.frames.push(Frame { items: items.clone(), returns: None });
        self.ids.insert(items, id);
        id
    }

    /// How many frames the token reads, and what becomes of them. Nothing below those has any part in it.
    pub fn advance(&mut self, stack: &[FrameId], kind: Kind) -> (usize, Advance) {
        let automata = self.automata.clone();
        let (reads, Some(active)) = self.complete(stack, kind) else {
            return (stack.len(), Advance::TooAmbiguous);
        };
        // Origins count from the old top frame, which the waiting items replace.
        let (mut waiting, mut scanned) = (vec![], vec![]);
        let mut predicted = FxHashSet::default();
        let mut pending = active;
        while let Some(item) = pending.pop() {
            let state = automata.state(item.state);
            let first = state.tokens.partition_point(|edge| edge.0 < kind);
            let targets = state.tokens[first..].iter().take_while(|edge| edge.0 == kind);
            scanned.extend(targets.map(|edge| Item { state: edge.1, origin: item.origin }));
            for &(rule, next) in &state.calls {
                let mut predict = |state: StateId| {
                    if automata.state(state).first.contains(kind) && predicted.insert(state) {
                        pending.push(Item { state, origin: 0 });
                    }
                };
                predict(automata.start(rule));
                if item.origin == 0 && automata.entry(rule).is_nullable {
                    predict(next);
                } else if item.origin > 0 && automata.entry(rule).first.contains(kind) {
                    waiting.push(item);
                }
            }
        }
        if scanned.is_empty() {
            (reads, Advance::Fail)
        } else {
            self.rebuild(stack, reads, waiting, scanned)
        }
    }

    /// The items that can take `kind` next, once rules have ended as it allows.
    fn complete(&mut self, stack: &[FrameId], kind: Kind) -> (usize, Option<Vec<Item>>) {
        let automata = self.automata.clone();
        let mut pending = self.items(stack[stack.len() - 1]).to_vec();
        let (mut seen, mut ended) = (FxHashSet::default(), FxHashSet::default());
        let (mut active, mut reads, mut work) = (vec![], 1, 0);
        while let Some(item) = pending.pop() {
            work += 1;
            // A long right recursion ends all at once, and costs only what its tokens saved.
            if work > MAX_WORK + 16 * reads {
                return (reads, None);
            }
            let state = automata.state(item.state);
            let can_end = state.is_nullable && automata.follows[state.rule.index()].contains(kind);
            if !(can_end || state.first.contains(kind)) || !seen.insert(item) {
                continue;
            }
            if state.first.contains(kind) {
                active.push(item);
                let passable = state.calls.iter().filter(|call| automata.entry(call.0).is_nullable);
                pending.extend(passable.map(|call| Item { state: call.1, ..item }));
            }
            if can_end && ended.insert((state.rule, item.origin)) {
                reads = reads.max(item.origin as usize + 1);
                let returns = self.returns(stack[stack.len() - 1 - item.origin as usize]);
                let first = returns.partition_point(|entry| entry.0 < state.rule);
                let callers = returns[first..].iter().take_while(|entry| entry.0 == state.rule);
                pending.extend(callers.map(|(_, next)| Item {
                    state: next.state,
                    origin: item.origin + next.origin,
                }));
            }
        }
        (reads, Some(active))
    }

    pub fn returns(&mut self, frame: FrameId) -> Arc<[(RuleId, Item)]> {
        if let Some(returns) = &self.frames[frame.0 as usize].returns {
            return returns.clone();
        }
        let (mut pending, mut predicted, mut returns) =
            (self.items(frame).to_vec(), FxHashSet::default(), vec![]);
        while let Some(item) = pending.pop() {
            for &(rule, next) in &self.automata.state(item.state).calls {
                returns.push((rule, Item { state: next, ..item }));
                let passed =
                    (item.origin == 0 && self.automata.entry(rule).is_nullable).then_some(next);
                let states = passed.into_iter().chain([self.automata.start(rule)]);
                pending.extend(
                    states
                        .filter(|&state| predicted.insert(state))
                        .map(|state| Item { state, origin: 0 }),
                );
            }
        }
        returns.sort_unstable();
        returns.dedup();
        self.size += returns.len();
        self.frames[frame.0 as usize].returns.insert(returns.into()).clone()
    }

    /// Drops the frames that nothing returns to any more, and renumbers the origins of the rest.
    fn rebuild(
        &mut self,
        stack: &[FrameId],
        mut reads: usize,
        waiting: Vec<Item>,
        scanned: Vec<Item>,
    ) -> (usize, Advance) {
        let at_depth = |depth: usize| stack[stack.len() - 1 - depth];
        let origins = |items: &[Item], depth: usize| -> Vec<usize> {
            items
                .iter()
                .filter(|item| item.origin > 0)
                .map(|item| depth + item.origin as usize)
                .collect()
        };
        let mut needed: BTreeSet<usize> =
            origins(&scanned, 0).into_iter().chain(origins(&waiting, 0)).collect();
        if needed.len() > MAX_ORIGINS {
            return (stack.len(), Advance::TooAmbiguous);
        }
        let mut were_needed: BTreeSet<usize> =
            origins(self.items(at_depth(0)), 0).into_iter().collect();
        let mut kept = if scanned.iter().any(|item| item.origin == 0) { vec![0] } else { vec![] };
        let mut depth = 1;
        // Once the same frames below are needed as before, all below is as it was.
        while depth < reads || needed != were_needed {
            let below = origins(self.items(at_depth(depth)), depth);
            were_needed.remove(&depth);
            were_needed.extend(&below);
            if needed.remove(&depth) {
                needed.extend(below);
                kept.push(depth);
            }
            depth += 1;
        }
        reads = depth;
        let new_depth = |old: usize| {
            1 + if old < reads {
                kept.partition_point(|&other| other < old)
            } else {
                kept.len() + old - reads
            }
        };
        let moved = |items: &[Item], old: usize, new: usize| -> Vec<Item> {
            items
                .iter()
                .map(|item| Item {
                    origin: (new_depth(old + item.origin as usize) - new) as u32,
                    ..*item
                })
                .collect()
        };
        let mut frames = vec![];
        for (index, &old) in kept.iter().enumerate().rev() {
            frames.push(match old {
                0 => self.intern(moved(&waiting, 0, index + 1)),
                _ if old == stack.len() - 1 => at_depth(old),
                _ => self.intern(moved(self.items(at_depth(old)), old, index + 1)),
            });
        }
        frames.push(self.intern(moved(&scanned, 0, 0)));
        (reads, Advance::Replace(frames))
    }
}
