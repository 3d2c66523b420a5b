//! The cells that a large table does not store, worked out again from their neighbours when a repair is read.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lane::Lane;
use super::normal_form::Side;
use super::plan::{Plan, Step};
use super::shortcuts::Shortcut;
use super::weights::{Row, Weights};

pub(super) struct Skipped<L: Lane> {
    plan: Plan,
    weights: Weights<L>,
    shortcuts: Option<Vec<Shortcut<L>>>,
    /// By a span's start and end, the cost of each channel.
    known: RefCell<FxHashMap<[usize; 2], Arc<[L]>>>,
}

/// The cost of a channel over a span, if the table has it. It must have those of the products' heads, and all those of
/// every few lengths from zero on.
pub(super) type Stored<'a, L> = &'a dyn Fn(usize, [usize; 2]) -> Option<L>;

impl<L: Lane> Skipped<L> {
    pub fn new(plan: &Plan, weights: Weights<L>, shortcuts: Option<Vec<Shortcut<L>>>) -> Self {
        Self { plan: plan.clone(), weights, shortcuts, known: RefCell::default() }
    }

    #[cold]
    pub fn get(&self, channel: usize, span: [usize; 2], stored: Stored<L>) -> L {
        self.costs(span, stored)[channel]
    }

    fn costs(&self, span: [usize; 2], stored: Stored<L>) -> Arc<[L]> {
        if let Some(costs) = self.known.borrow().get(&span) {
            return costs.clone();
        }
        let mut costs: Vec<L> =
            (0..self.plan.channels.len()).map_while(|channel| stored(channel, span)).collect();
        if costs.len() < self.plan.channels.len() {
            self.complete(&mut costs, span, stored);
        }
        let costs = Arc::<[L]>::from(costs);
        self.known.borrow_mut().insert(span, costs.clone());
        costs
    }

    /// Does for one span what a strip does for many.
    fn complete(&self, costs: &mut Vec<L>, [start, end]: [usize; 2], stored: Stored<L>) {
        let (plan, weights) = (&self.plan, &self.weights);
        let weight =
            |step: &Step, gap: usize| weights.costs[weights.start_of_equal(step.row) + gap];
        let delete = |token: usize| weights.costs[weights.start(Row::Delete) + token];
        let (without_first, without_last) =
            (self.costs([start + 1, end], stored), self.costs([start, end - 1], stored));
        let deleted = |channel: usize| {
            without_first[channel]
                .plus(delete(start))
                .min(without_last[channel].plus(delete(end - 1)))
        };
        costs.extend((costs.len()..plan.channels.len()).map(deleted));
        for step in &plan.tokens {
            let (rest, token) = if step.side == Side::Left {
                (&without_first, start)
            } else {
                (&without_last, end - 1)
            };
            let cost = rest[step.source as usize].plus(weight(step, token));
            costs[step.head as usize] = cost.min(costs[step.head as usize]);
        }
        for step in self.shortcuts.iter().flatten() {
            let cost = costs[step.source as usize].plus(step.weight);
            costs[step.head as usize] = cost.min(costs[step.head as usize]);
        }
        let mut has_changed = self.shortcuts.is_none();
        while std::mem::take(&mut has_changed) {
            for step in plan.forward.iter().chain(&plan.backward) {
                let cost = costs[step.source as usize]
                    .plus(weight(step, [start, end][step.side as usize]));
                has_changed |= cost < costs[step.head as usize];
                costs[step.head as usize] = cost.min(costs[step.head as usize]);
            }
        }
    }
}
