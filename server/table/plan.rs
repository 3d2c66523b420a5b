//! The steps that fill a cell.

use std::cmp::Ordering;
use std::ops::Range;

use super::normal_form::{EMPTY, Production, Side, Symbol};
use super::weights::Row;

/// A symbol's number in the sweep, where those of the products come first.
pub(super) type Channel = u32;

/// The productions, as flat lists of steps.
#[derive(Clone, Default)]
pub(super) struct Plan {
    /// For each symbol.
    pub channels: Vec<Channel>,
    /// Head, left and right.
    pub products: Vec<[Channel; 3]>,
    /// The channels in the products. The heads start at the first, and the two ranges leave none out.
    pub heads: Range<usize>,
    pub factors: Range<usize>,
    /// From a span that is one token shorter: that token is matched, replaced or deleted. A symbol
    /// with no such step at a side leaves it to the symbols in its productions to delete there.
    pub tokens: Vec<Step>,
    /// From an earlier symbol over the same span: all else in the production is inserted.
    pub forward: Vec<Step>,
    /// The same from a later symbol. Where one of these helps, the forward steps must run again.
    pub backward: Vec<Step>,
    /// For each backward step, the first forward one that reads its head.
    pub resume: Vec<usize>,
}

/// `head = min(head, source + weight)`, with the weight taken at one side of the span.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub head: Channel,
    pub source: Channel,
    pub row: u32,
    pub side: Side,
}

impl Plan {
    pub fn new(productions: &[Vec<Production>], classes: usize) -> Self {
        let mut plan = Self::with_channels(productions);
        let channel = |symbol: Symbol| plan.channels[symbol as usize];
        for (head, productions) in (0..).zip(productions) {
            let step = |source, row: Row, side| Step {
                head: channel(head),
                source: channel(source),
                row: row.index(classes),
                side,
            };
            let mut same_span = |source: Symbol, row, side| match source.cmp(&head) {
                Ordering::Less => plan.forward.push(step(source, row, side)),
                Ordering::Equal => {}
                Ordering::Greater => plan.backward.push(step(source, row, side)),
            };
            for &production in productions {
                match production {
                    Production::Unit(only) => same_span(only, Row::Zero, Side::Left),
                    Production::Token { side, rest, class } => {
                        plan.tokens.push(step(rest, Row::Match(class), side));
                        same_span(rest, Row::Insert(class), side);
                    }
                    Production::Product(left, right) => {
                        plan.products.push([head, left, right].map(channel));
                        same_span(right, Row::Empty(channel(left)), Side::Left);
                        same_span(left, Row::Empty(channel(right)), Side::Right);
                    }
                }
            }
        }
        plan.products.sort_by_key(|&[_, left, right]| (left, right));
        let (empty, row) = (plan.empty(), Row::Delete.index(classes));
        plan.tokens.push(Step { head: empty, source: empty, row, side: Side::Left });
        plan.tokens = interleaved(&plan.tokens, productions.len(), false);
        plan.forward = interleaved(&plan.forward, productions.len(), true);
        let mut first_reader = vec![plan.forward.len(); productions.len()];
        for (index, step) in plan.forward.iter().enumerate().rev() {
            first_reader[step.source as usize] = index;
        }
        plan.resume = plan.backward.iter().map(|step| first_reader[step.head as usize]).collect();
        plan
    }

    pub fn empty(&self) -> Channel {
        self.channels[EMPTY as usize]
    }

    fn with_channels(productions: &[Vec<Production>]) -> Self {
        let symbols = productions.len();
        let (mut is_head, mut is_factor) = (vec![false; symbols], vec![false; symbols]);
        for (head, productions) in productions.iter().enumerate() {
            for &production in productions {
                if let Production::Product(left, right) = production {
                    (is_head[head], is_factor[left as usize], is_factor[right as usize]) =
                        (true, true, true);
                }
            }
        }
        let mut order: Vec<usize> = (0..symbols).collect();
        order.sort_by_key(|&symbol| (!is_head[symbol], is_head[symbol] == is_factor[symbol]));
        let mut channels = vec![0; symbols];
        (0..).zip(&order).for_each(|(channel, &symbol)| channels[symbol] = channel);
        let count = |marks: &[bool]| marks.iter().filter(|&&mark| mark).count();
        let first_factor = order.iter().position(|&symbol| is_factor[symbol]).unwrap_or(0);
        let factors = first_factor..first_factor + count(&is_factor);
        Self { channels, heads: 0..count(&is_head), factors, ..Self::default() }
    }
}

/// Sorts steps into rounds in which none waits for another's result, as a store takes many cycles to reach a load.
fn interleaved(steps: &[Step], symbols: usize, waits_for_source: bool) -> Vec<Step> {
    let mut ready = vec![0; symbols];
    let mut rounds = Vec::new();
    for steps in steps.chunk_by(|a, b| a.head == b.head) {
        let earliest = |step: &Step| if waits_for_source { ready[step.source as usize] } else { 0 };
        let mut steps: Vec<_> = steps.iter().map(|step| (earliest(step), *step)).collect();
        steps.sort_by_key(|&(earliest, _)| earliest);
        for (earliest, step) in steps {
            let round = ready[step.head as usize].max(earliest);
            ready[step.head as usize] = round + 1;
            rounds.push((round, step));
        }
    }
    rounds.sort_by_key(|&(round, _)| round);
    rounds.into_iter().map(|(_, step)| step).collect()
}
