//! The steps that fill a cell.

use super::normal_form::{EMPTY, Production, Side, Symbol};
use super::weights::Row;

/// The productions, as flat lists of steps.
#[derive(Default)]
pub(super) struct Plan {
    /// Head, left and right.
    pub products: Vec<[Symbol; 3]>,
    /// From a span that is one token shorter: that token is matched, replaced or deleted.
    pub shorter: Vec<Step>,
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
    pub head: Symbol,
    pub source: Symbol,
    pub row: u32,
    pub side: Side,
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
            let sides =
                [Side::Left, Side::Right].into_iter().filter(|&side| deletes_at(side, head, productions));
            plan.shorter.extend(sides.map(|side| step(head, Row::Delete, side)));
            plan.forward.extend(same_span.iter().filter(|step| step.source < head));
            plan.backward.extend(same_span.iter().filter(|step| step.source > head));
        }
        plan.shorter = interleaved(&plan.shorter, productions.len(), false);
        plan.forward = interleaved(&plan.forward, productions.len(), true);
        let mut first_reader = vec![plan.forward.len(); productions.len()];
        for (index, step) in plan.forward.iter().enumerate().rev() {
            first_reader[step.source as usize] = index;
        }
        plan.resume = plan.backward.iter().map(|step| first_reader[step.head as usize]).collect();

        plan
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

/// Whether a symbol must delete tokens at this side itself. If not, the symbols at that end of its productions do.
pub(super) fn deletes_at(at: Side, symbol: Symbol, productions: &[Production]) -> bool {
    symbol == EMPTY && at == Side::Left
        || productions
            .iter()
            .any(|production| matches!(production, Production::Token { side, .. } if *side == at))
}
