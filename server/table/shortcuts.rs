//! The insertions within a span in one pass, where they cost the same at every gap.
//!
//! They are shortest paths among the symbols. With weights that vary, steps must be repeated until
//! nothing changes. With fixed ones, Gaussian elimination finds an order that needs no repeat: each
//! symbol in turn is taken out, and the paths through it become shortcuts. Some shortest path then
//! runs only to later symbols at first, and only to earlier ones after that.

use rustc_hash::FxHashMap;

use super::lane::Lane;
use super::plan::{Channel, Plan};
use super::weights::Weights;

/// With more steps than so many passes have, repeating is faster.
const MAX_PASSES: usize = 3;

/// `head = min(head, source + weight)`.
#[derive(Clone, Copy)]
pub(super) struct Shortcut<L> {
    pub head: Channel,
    pub source: Channel,
    pub weight: L,
}

/// Nothing if some weight varies.
pub(super) fn in_order<L: Lane>(plan: &Plan, weights: &Weights<L>) -> Option<Vec<Shortcut<L>>> {
    let symbols = plan.channels.len();
    let mut graph = Graph::new(symbols);
    for step in plan.forward.iter().chain(&plan.backward) {
        graph.add(step.source, step.head, weights.constant(step.row)?);
    }

    let most = MAX_PASSES * (plan.forward.len() + plan.backward.len());
    let (mut upward, mut downward) = (vec![], vec![]);
    let mut left: Vec<Channel> = (0..symbols as Channel).collect();
    // Symbols that wait for few others go first, or the steps would form long chains.
    let mut waits = vec![0; symbols];
    while let Some(at) =
        (0..left.len()).min_by_key(|&at| graph.paths_through(left[at]) + waits[left[at] as usize])
    {
        let symbol = left.swap_remove(at);
        let (into, out_of) = graph.take_out(symbol);
        for other in into.iter().map(|step| step.source).chain(out_of.iter().map(|step| step.head))
        {
            waits[other as usize] = waits[other as usize].max(waits[symbol as usize] + 1);
        }
        upward.extend(out_of);
        downward.extend(into);
        if upward.len() + downward.len() > most {
            return None;
        }
    }
    upward.extend(downward.into_iter().rev());
    Some(interleaved(upward, symbols))
}

/// For each symbol, the weight from each of its sources, and to each of its heads.
struct Graph<L> {
    sources: Vec<FxHashMap<Channel, L>>,
    heads: Vec<FxHashMap<Channel, L>>,
}

impl<L: Lane> Graph<L> {
    fn new(symbols: usize) -> Self {
        let empty = vec![FxHashMap::default(); symbols];
        Self { sources: empty.clone(), heads: empty }
    }

    fn add(&mut self, source: Channel, head: Channel, weight: L) {
        let old = self.heads[source as usize].get(&head).copied().unwrap_or(L::FORBIDDEN);
        if source != head && weight < old {
            self.heads[source as usize].insert(head, weight);
            self.sources[head as usize].insert(source, weight);
        }
    }

    fn paths_through(&self, symbol: Channel) -> usize {
        self.sources[symbol as usize].len() * self.heads[symbol as usize].len()
    }

    /// Gives the steps into it, and those out of it.
    fn take_out(&mut self, symbol: Channel) -> (Vec<Shortcut<L>>, Vec<Shortcut<L>>) {
        let into: Vec<_> = self.sources[symbol as usize]
            .drain()
            .map(|(source, weight)| Shortcut { head: symbol, source, weight })
            .collect();
        let out_of: Vec<_> = self.heads[symbol as usize]
            .drain()
            .map(|(head, weight)| Shortcut { head, source: symbol, weight })
            .collect();
        into.iter().for_each(|step| _ = self.heads[step.source as usize].remove(&symbol));
        for second in &out_of {
            self.sources[second.head as usize].remove(&symbol);
            for first in &into {
                self.add(first.source, second.head, first.weight.plus(second.weight));
            }
        }
        (into, out_of)
    }
}

/// Sorts steps into rounds in which none waits for another's result. To read a source too late
/// does no harm, as costs only fall.
fn interleaved<L>(steps: Vec<Shortcut<L>>, symbols: usize) -> Vec<Shortcut<L>> {
    let mut ready = vec![0; symbols];
    let mut rounds: Vec<_> = steps
        .into_iter()
        .map(|step| {
            let round = ready[step.head as usize].max(ready[step.source as usize]);
            ready[step.head as usize] = round + 1;
            (round, step)
        })
        .collect();
    rounds.sort_by_key(|&(round, _)| round);
    rounds.into_iter().map(|(_, step)| step).collect()
}
