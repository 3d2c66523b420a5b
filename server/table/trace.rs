//! Reads edits back from a filled table.

use std::ops::ControlFlow;

use super::normal_form::{EMPTY, Production, Side, Symbol};
use super::weights::Row;
use super::{Cells, Cost, Edit, Item, Table};
use crate::kind::Kind;

/// One of the two halves of a way to derive an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Nothing,
    Item(Item),
    Delete { token: u32 },
    Insert { gap: u32, class: u32 },
    Match { token: u32, class: u32 },
}

impl<C: Cells> Table<'_, C> {
    /// Appends the cheapest edits of `part`, which must not be forbidden.
    pub(super) fn trace(&self, part: Part, edits: &mut Vec<Edit>) {
        let mut pending = vec![part];
        while let Some(part) = pending.pop() {
            match (part, self.cost(part)) {
                (_, 0) => {}
                (Part::Item(item), cost) => {
                    pending.extend(self.cheapest_way(item, cost).into_iter().rev())
                }
                (_, cost) => {
                    let mut cheapest = None;
                    self.for_each_edit(part, |edit, price| {
                        cheapest = cheapest.or((price == cost).then_some(edit))
                    });
                    edits.extend(cheapest);
                }
            }
        }
    }

    /// Calls `visit` with each way to derive `item` that costs at most `limit`, and the costs of its halves,
    /// until it breaks.
    #[inline]
    pub(super) fn for_each_way<T>(
        &self,
        item: Item,
        limit: Cost,
        mut visit: impl FnMut([Part; 2], [Cost; 2]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let Item { symbol, start, end } = item;
        let mut offer = |parts: [Part; 2], costs: [Cost; 2]| {
            if costs[0].saturating_add(costs[1]) <= limit {
                visit(parts, costs)?;
            }
            ControlFlow::Continue(())
        };
        let over = |symbol, start, end| Part::Item(Item { symbol, start, end });
        let priced = |parts: [Part; 2]| [self.cost(parts[0]), self.cost(parts[1])];
        let productions = &self.form.productions[symbol as usize];
        for &production in productions {
            let (parts, shorter) = match production {
                Production::Unit(only) => ([over(only, start, end), Part::Nothing], None),
                Production::Token { side: Side::Left, rest, class } => (
                    [Part::Insert { gap: start, class }, over(rest, start, end)],
                    (start < end)
                        .then(|| [Part::Match { token: start, class }, over(rest, start + 1, end)]),
                ),
                Production::Token { side: Side::Right, rest, class } => (
                    [over(rest, start, end), Part::Insert { gap: end, class }],
                    (start < end).then(|| {
                        [over(rest, start, end - 1), Part::Match { token: end - 1, class }]
                    }),
                ),
                Production::Product(left, right) => {
                    for split in start..=end {
                        let parts = [over(left, start, split), over(right, split, end)];
                        let first = self.cost(parts[0]);
                        if first <= limit {
                            offer(parts, [first, self.cost(parts[1])])?;
                        }
                    }
                    continue;
                }
            };
            // Among equal repairs, an insertion goes first: it keeps what the author wrote.
            for parts in [parts].into_iter().chain(shorter) {
                offer(parts, priced(parts))?;
            }
        }
        let deletes = |side: &Side| {
            start < end && (C::DELETES_EVERYWHERE || deletes_at(*side, symbol, productions))
        };
        for side in [Side::Left, Side::Right].into_iter().filter(deletes) {
            let parts = match side {
                Side::Left => [Part::Delete { token: start }, over(symbol, start + 1, end)],
                Side::Right => [over(symbol, start, end - 1), Part::Delete { token: end - 1 }],
            };
            offer(parts, priced(parts))?;
        }
        ControlFlow::Continue(())
    }

    /// Calls `visit` with each edit that `part` can be by itself, and its cost.
    pub(super) fn for_each_edit(&self, part: Part, mut visit: impl FnMut(Edit, Cost)) {
        let kinds = |class: u32| self.form.classes[class as usize].iter().copied();
        let mut unless_free = |edit, cost| {
            if cost > 0 {
                visit(edit, cost);
            }
        };
        match part {
            Part::Nothing | Part::Item(_) => {}
            Part::Delete { token } => {
                unless_free(Edit::Delete { token: token as usize }, self.cost(part))
            }
            Part::Insert { gap, class } => kinds(class).for_each(|kind: Kind| {
                let gap = gap as usize;
                unless_free(Edit::Insert { gap, kind }, self.input.insertion(self.form, gap, kind));
            }),
            Part::Match { token, class } => kinds(class).for_each(|kind: Kind| {
                let token = token as usize;
                unless_free(
                    Edit::Replace { token, kind },
                    self.input.replacement(self.form, token, kind),
                );
            }),
        }
    }

    #[inline(always)]
    pub(super) fn cost(&self, part: Part) -> Cost {
        match part {
            Part::Nothing => 0,
            Part::Item(item) => self.cells.get(item),
            Part::Delete { token } => self.weights.get(Row::Delete, token),
            Part::Insert { gap, class } => self.weights.get(Row::Insert(class), gap),
            Part::Match { token, class } => self.weights.get(Row::Match(class), token),
        }
    }

    /// A way whose halves are each shorter or cheaper than `item`. It may belong to a symbol that `item` derives for
    /// nothing, and since those can form cycles, each is tried once.
    fn cheapest_way(&self, item: Item, cost: Cost) -> [Part; 2] {
        let mut equals = vec![item.symbol];
        for next in 0.. {
            let found =
                self.for_each_way(Item { symbol: equals[next], ..item }, cost, |parts, costs| {
                    let equal = parts.into_iter().zip(costs).find_map(|(part, price)| match part {
                        Part::Item(half)
                            if (half.start, half.end, price) == (item.start, item.end, cost) =>
                        {
                            Some(half)
                        }
                        _ => None,
                    });
                    match equal {
                        Some(half) if equals.contains(&half.symbol) => {}
                        Some(half) => equals.push(half.symbol),
                        None => return ControlFlow::Break(parts),
                    }
                    ControlFlow::Continue(())
                });
            if let ControlFlow::Break(parts) = found {
                return parts;
            }
        }
        unreachable!("each cost in the table comes from a finite derivation")
    }
}

/// Whether a symbol must delete tokens at this side itself. If not, the symbols at that end of its productions do.
fn deletes_at(at: Side, symbol: Symbol, productions: &[Production]) -> bool {
    symbol == EMPTY && at == Side::Left
        || productions
            .iter()
            .any(|production| matches!(production, Production::Token { side, .. } if *side == at))
}
