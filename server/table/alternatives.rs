//! The best repair through each single edit, by an outside pass that goes best first from the root.
//!
//! The inside costs are exact, so the search meets only items that lie on a repair cheap enough to be reported.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::trace::Part;
use super::weights::Row;
use super::{Cells, Cost, Edit, FORBIDDEN, Item, Repair, Table};

pub(super) fn search(table: &Table<impl Cells>, limit: usize, slack: Cost) -> Vec<Repair> {
    let Some(best) = table.best().filter(|_| limit > 0) else { return Vec::new() };
    let root = table.root();
    let mut search = Enumeration {
        table,
        ceiling: table.cells.get(root).saturating_add(slack).min(FORBIDDEN - 1),
        cheapest_edit: cheapest_edits(table),
        nodes: Vec::new(),
        queue: BinaryHeap::new(),
        outside: FxHashMap::default(),
        through: vec![FORBIDDEN; (2 * table.form.kinds + 1) * table.weights.gaps],
        traced: FxHashMap::default(),
    };
    search.report(&best);
    search.reach(
        root,
        table.cells.get(root),
        Context { outside: 0, parent: None, sibling: Part::Nothing, is_left: true },
    );
    let mut repairs = vec![best];
    while repairs.len() < limit
        && let Some(Reverse((total, node))) = search.queue.pop()
    {
        match search.nodes[node as usize] {
            (Goal::Item(item), context) if search.outside[&item] == context.outside => {
                search.expand(item, node, context.outside);
            }
            (Goal::Edit(edit), context) if search.through[search.place_of(edit)] == total => {
                let repair =
                    Repair { cost: total.into(), edits: search.edits_around(edit, context) };
                search.report(&repair);
                repairs.push(repair);
            }
            _ => {}
        }
    }
    repairs
}

struct Enumeration<'a, C> {
    table: &'a Table<'a, C>,
    /// No repair that costs more can be reported.
    ceiling: Cost,
    /// By the start and the end of a span.
    cheapest_edit: Vec<Cost>,
    nodes: Vec<(Goal, Context)>,
    /// Nodes, by the least that a repair with an edit in them can cost.
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
    outside: FxHashMap<Item, Cost>,
    /// For each edit the cheapest repair known to hold it, or 0 once one is reported.
    through: Vec<Cost>,
    /// The cheapest edits of each part, which most repairs share with others.
    traced: FxHashMap<Part, Vec<Edit>>,
}

#[derive(Clone, Copy)]
enum Goal {
    Item(Item),
    Edit(Edit),
}

/// How a goal hangs from the root.
#[derive(Clone, Copy)]
struct Context {
    outside: Cost,
    parent: Option<u32>,
    sibling: Part,
    is_left: bool,
}

impl<C: Cells> Enumeration<'_, C> {
    fn expand(&mut self, item: Item, node: u32, outside: Cost) {
        let table = self.table;
        let ControlFlow::Continue(()) = table.for_each_way::<Infallible>(
            item,
            self.ceiling.saturating_sub(outside),
            |parts, costs| {
                for (half, other) in [(0, 1), (1, 0)] {
                    let outside = outside.saturating_add(costs[other]);
                    let context = Context {
                        outside,
                        parent: Some(node),
                        sibling: parts[other],
                        is_left: half == 0,
                    };
                    match parts[half] {
                        Part::Item(item) => self.reach(item, costs[half], context),
                        part => {
                            table.for_each_edit(part, |edit, cost| self.offer(edit, cost, context))
                        }
                    }
                }
                ControlFlow::Continue(())
            },
        );
    }

    fn reach(&mut self, item: Item, inside: Cost, context: Context) {
        let any_edit =
            self.cheapest_edit[item.start as usize * self.table.weights.gaps + item.end as usize];
        let total = context.outside.saturating_add(inside.max(any_edit));
        if total > self.ceiling {
            return;
        }
        match self.outside.entry(item) {
            Entry::Occupied(known) if *known.get() <= context.outside => return,
            entry => entry.insert_entry(context.outside),
        };
        self.push(total, Goal::Item(item), context);
    }

    fn offer(&mut self, edit: Edit, cost: Cost, context: Context) {
        let (total, index) = (context.outside.saturating_add(cost), self.place_of(edit));
        if total <= self.ceiling && total < self.through[index] {
            self.through[index] = total;
            self.push(total, Goal::Edit(edit), context);
        }
    }

    fn push(&mut self, total: Cost, goal: Goal, context: Context) {
        self.queue.push(Reverse((total, self.nodes.len() as u32)));
        self.nodes.push((goal, context));
    }

    fn report(&mut self, repair: &Repair) {
        for &edit in &repair.edits {
            let index = self.place_of(edit);
            self.through[index] = 0;
        }
    }

    fn place_of(&self, edit: Edit) -> usize {
        let kinds = self.table.form.kinds;
        let (place, offset) = match edit {
            Edit::Insert { gap, kind } => (gap, kind.index()),
            Edit::Replace { token, kind } => (token, kinds + kind.index()),
            Edit::Delete { token } => (token, 2 * kinds),
        };
        place * (2 * kinds + 1) + offset
    }

    fn edits_around(&mut self, edit: Edit, mut context: Context) -> Vec<Edit> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some(parent) = context.parent {
            if context.is_left { &mut after } else { &mut before }.push(context.sibling);
            context = self.nodes[parent as usize].1;
        }
        let mut edits = Vec::new();
        before.into_iter().rev().for_each(|part| self.trace(part, &mut edits));
        edits.push(edit);
        after.into_iter().for_each(|part| self.trace(part, &mut edits));
        edits
    }

    fn trace(&mut self, part: Part, edits: &mut Vec<Edit>) {
        if self.table.cost(part) > 0 {
            edits.extend_from_slice(self.traced.entry(part).or_insert_with(|| {
                let mut own = Vec::new();
                self.table.trace(part, &mut own);
                own
            }));
        }
    }
}

fn cheapest_edits<C>(table: &Table<C>) -> Vec<Cost> {
    let (input, kinds, gaps) = (table.input, table.form.kinds, table.weights.gaps);
    let least = |costs: &[Cost], row: usize| {
        costs[row * kinds..][..kinds].iter().fold(FORBIDDEN, |a, &b| a.min(b))
    };
    let mut cheapest = vec![FORBIDDEN; gaps * gaps];
    for start in (0..gaps).rev() {
        let (row, below) = cheapest[start * gaps..].split_at_mut(gaps);
        row[start] = least(&input.insert, start);
        if start + 1 < gaps {
            let here = row[start]
                .min(least(&input.replace, start))
                .min(table.weights.get(Row::Delete, start as u32));
            row[start + 1..]
                .iter_mut()
                .zip(&below[start + 1..])
                .for_each(|(cost, &rest)| *cost = here.min(rest));
        }
    }
    cheapest
}
