//! Fills cells diagonal by diagonal. The spans of one length do not depend on each other, so each gets a lane.

use super::kernel::{Kernel, LANES};
use super::normal_form::{EMPTY, NormalForm, Production, Side, Symbol};
use super::weights::{Row, Weights};
use super::{Cost, FORBIDDEN};

/// The vectors of a diagonal that are worked on together.
const STRIP: usize = 4;

/// The productions, as flat lists of steps.
#[derive(Default)]
pub(super) struct Plan {
    /// Head, left and right.
    pub products: Vec<[Symbol; 3]>,
    /// From a span that is one token shorter: that token is matched, replaced or deleted.
    shorter: Vec<Step>,
    /// From an earlier symbol over the same span: all else in the production is inserted.
    forward: Vec<Step>,
    /// The same from a later symbol. Where one of these helps, the forward steps must run again.
    backward: Vec<Step>,
}

/// `head = min(head, source + weight)`, with the weight taken at one side of the span.
#[derive(Clone, Copy)]
struct Step {
    head: Symbol,
    source: Symbol,
    row: u32,
    side: Side,
}

impl Plan {
    pub fn new(productions: &[Vec<Production>], classes: usize) -> Self {
        let mut plan = Self::default();
        for (head, productions) in (0..).zip(productions) {
            let step = |source, row: Row, side| Step { head, source, row: row.index(classes), side };
            let mut same_span = Vec::new();
            for &production in productions {
                match production {
                    Production::Unit(only) => same_span.push(step(only, Row::Zero, Side::Left)),
                    Production::Token { side, rest, class } => {
                        plan.shorter.push(step(rest, Row::Match(class), side));
                        same_span.push(step(rest, Row::Insert(class), side));
                    }
                    Production::Product(left, right) => {
                        plan.products.push([head, left, right]);
                        same_span.push(step(right, Row::Empty(left), Side::Left));
                        same_span.push(step(left, Row::Empty(right), Side::Right));
                    }
                }
            }
            plan.shorter.extend(deleting_sides(head, productions).map(|side| step(head, Row::Delete, side)));
            plan.forward.extend(same_span.iter().filter(|step| step.source < head));
            plan.backward.extend(same_span.iter().filter(|step| step.source > head));
        }
        plan
    }
}

/// Where a symbol must delete tokens itself. Elsewhere the symbol at that end of its production does so.
pub(super) fn deleting_sides(symbol: Symbol, productions: &[Production]) -> impl Iterator<Item = Side> {
    [Side::Left, Side::Right].into_iter().filter(move |&at| {
        symbol == EMPTY && at == Side::Left
            || productions
                .iter()
                .any(|production| matches!(production, Production::Token { side, .. } if *side == at))
    })
}

/// Fills the rows of [`Row::Empty`].
pub(super) fn fill_empty_spans<K: Kernel>(kernel: K, form: &NormalForm, weights: &mut Weights) {
    weights.row_mut(Row::Empty(EMPTY)).fill(0);
    kernel.run(
        #[inline(always)]
        || {
            let (first_empty, stride) = (weights.start(Row::Empty(EMPTY)), weights.stride);
            for gap in (0..weights.gaps).step_by(LANES) {
                let mut has_changed = true;
                while std::mem::take(&mut has_changed) {
                    for step in form.plan.forward.iter().chain(&form.plan.backward) {
                        let head = first_empty + step.head as usize * stride + gap;
                        let old = kernel.load_many::<1>(&weights.costs, head);
                        let source = kernel
                            .load_many(&weights.costs, first_empty + step.source as usize * stride + gap);
                        let weight = kernel
                            .load_many(&weights.costs, step.row as usize * stride + Weights::MARGIN + gap);
                        let new = kernel.relax(old, source, weight);
                        has_changed |= !kernel.equal(old[0], new[0]);
                        kernel.store_many(new, &mut weights.costs, head);
                    }
                }
            }
        },
    );
}

/// Fills `cells`, laid out by symbol, length and start.
pub(super) fn fill_triangle<K: Kernel>(
    kernel: K,
    form: &NormalForm,
    weights: &Weights,
    gaps: usize,
    stride: usize,
    cells: &mut [Cost],
) {
    for symbol in 0..form.symbols() {
        let empty = &weights.costs[weights.start(Row::Empty(symbol as Symbol))..][..gaps];
        cells[symbol * gaps * stride..][..gaps].copy_from_slice(empty);
    }
    let scratch = vec![kernel.splat(0); form.symbols() * STRIP];
    let mut sweep = Sweep { kernel, plan: &form.plan, weights, cells, stride, plane: gaps * stride, scratch };
    for length in 1..gaps {
        for start in (0..gaps - length).step_by(STRIP * LANES) {
            let lanes = gaps - length - start;
            match lanes.div_ceil(LANES) {
                1 => sweep.strip::<1>(length, start, lanes),
                2 => sweep.strip::<2>(length, start, lanes),
                3 => sweep.strip::<3>(length, start, lanes),
                _ => sweep.strip::<STRIP>(length, start, lanes),
            }
        }
    }
}

struct Sweep<'a, K: Kernel> {
    kernel: K,
    plan: &'a Plan,
    weights: &'a Weights,
    cells: &'a mut [Cost],
    stride: usize,
    plane: usize,
    scratch: Vec<K::Vector>,
}

impl<K: Kernel> Sweep<'_, K> {
    fn strip<const N: usize>(&mut self, length: usize, start: usize, lanes: usize) {
        let Self { kernel, plan, weights, stride, plane, .. } = *self;
        let symbols = self.scratch.len() / STRIP;
        let costs = self.scratch[..symbols * N].as_chunks_mut::<N>().0;
        let cells = &mut *self.cells;
        kernel.run(
            #[inline(always)]
            || {
                let weight = |step: &Step, right: usize| {
                    let gap = if step.side == Side::Left { start } else { right };
                    step.row as usize * weights.stride + Weights::MARGIN + gap
                };
                costs.fill([kernel.splat(FORBIDDEN); N]);
                for &[head, left, right] in &plan.products {
                    let mut best = costs[head as usize];
                    let (left, right) = (left as usize * plane + start, right as usize * plane + start);
                    for split in 1..length {
                        let left = kernel.load_many(cells, left + split * stride);
                        let right = kernel.load_many(cells, right + (length - split) * stride + split);
                        best = kernel.relax(best, left, right);
                    }
                    costs[head as usize] = best;
                }
                for step in &plan.shorter {
                    let source = step.source as usize * plane + (length - 1) * stride + start;
                    let source = kernel.load_many(cells, source + usize::from(step.side == Side::Left));
                    let weight = kernel.load_many(&weights.costs, weight(step, start + length - 1));
                    costs[step.head as usize] = kernel.relax(costs[step.head as usize], source, weight);
                }
                if lanes < N * LANES {
                    let mask =
                        std::array::from_fn(
                            |lane| if (N - 1) * LANES + lane < lanes { 0 } else { FORBIDDEN },
                        );
                    let mask = kernel.load(&mask);
                    for cost in costs.iter_mut() {
                        cost[N - 1] = kernel.add(cost[N - 1], mask);
                    }
                }
                let mut first_changed = 0;
                while first_changed != Symbol::MAX {
                    for step in
                        &plan.forward[plan.forward.partition_point(|step| step.head <= first_changed)..]
                    {
                        let weight = kernel.load_many(&weights.costs, weight(step, start + length));
                        costs[step.head as usize] =
                            kernel.relax(costs[step.head as usize], costs[step.source as usize], weight);
                    }
                    first_changed = Symbol::MAX;
                    for step in &plan.backward {
                        let old = costs[step.head as usize];
                        let weight = kernel.load_many(&weights.costs, weight(step, start + length));
                        let new = kernel.relax(old, costs[step.source as usize], weight);
                        let mut is_same = true;
                        for index in 0..N {
                            is_same &= kernel.equal(old[index], new[index]);
                        }
                        first_changed = first_changed.min(if is_same { Symbol::MAX } else { step.head });
                        costs[step.head as usize] = new;
                    }
                }
                for (symbol, &cost) in costs.iter().enumerate() {
                    kernel.store_many(cost, cells, symbol * plane + length * stride + start);
                }
            },
        );
    }
}
