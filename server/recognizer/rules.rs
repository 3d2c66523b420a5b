//! Recognizes one rule by itself, and tells which rules can start at a place.

use rustc_hash::FxHashSet;

use super::frames::{Frames, Item};
use super::{FrameId, Recognizer, Stack};
use crate::grammar::RuleId;
use crate::kind::Kind;

impl Recognizer {
    /// The stack before a text of this rule. None if the start never reaches the rule.
    pub fn start_rule(&mut self, rule: RuleId) -> Option<Stack> {
        let state = self.frames.automata.start(rule);
        self.frames.automata.states.get(state.0 as usize)?;
        Some(vec![Frames::NOTHING, self.frames.intern(vec![Item { state, origin: 1 }])])
    }

    /// Whether the rule that the stack was started with can end here.
    pub fn ends_rule(&mut self, stack: &[FrameId]) -> bool {
        let is_outermost = |item: &Item| item.origin as usize == stack.len() - 1;
        let items = self.items_after_ends(stack);
        let automata = &self.frames.automata;
        items.iter().any(|item| is_outermost(item) && automata.state(item.state).is_nullable)
    }

    /// Whether a text of this rule can come next.
    pub fn expects_rule(&mut self, stack: &[FrameId], rule: RuleId) -> bool {
        let mut pending: Vec<_> =
            self.items_after_ends(stack).iter().map(|item| item.state).collect();
        let (automata, mut seen) = (&self.frames.automata, FxHashSet::default());
        while let Some(state) = pending.pop() {
            for &(called, next) in &automata.state(state).calls {
                if called == rule {
                    return true;
                }
                let passed = automata.entry(called).is_nullable.then_some(next);
                let states = passed.into_iter().chain([automata.start(called)]);
                pending.extend(states.filter(|&state| seen.insert(state)));
            }
        }
        false
    }

    /// Whether a token would be all of a rule that has looped back to its start, as the `;` of
    /// `while (a);` is all of a statement.
    pub fn takes_alone(&mut self, stack: &[FrameId], kind: Kind) -> bool {
        let items = self.items_after_ends(stack);
        let automata = &self.frames.automata;
        items.iter().any(|item| {
            let state = automata.state(item.state);
            let ends = |&(own, next): &(Kind, _)| own == kind && automata.state(next).is_final;
            item.state == automata.start(state.rule) && state.tokens.iter().any(ends)
        })
    }

    /// The top frame's items, and those that the ends of their rules lead to.
    fn items_after_ends(&mut self, stack: &[FrameId]) -> Vec<Item> {
        const MAX_ITEMS: usize = 4096;
        let mut items = self.frames.items(stack[stack.len() - 1]).to_vec();
        let (mut ended, mut done) = (FxHashSet::default(), 0);
        while let Some(&item) = items.get(done).filter(|_| done < MAX_ITEMS) {
            done += 1;
            let state = self.frames.automata.state(item.state);
            let rule = state.rule;
            if state.is_nullable && ended.insert((rule, item.origin)) {
                let returns = self.frames.returns(stack[stack.len() - 1 - item.origin as usize]);
                let first = returns.partition_point(|entry| entry.0 < rule);
                let callers = returns[first..].iter().take_while(|entry| entry.0 == rule);
                items.extend(
                    callers.map(|(_, next)| Item { origin: item.origin + next.origin, ..*next }),
                );
            }
        }
        items
    }
}
