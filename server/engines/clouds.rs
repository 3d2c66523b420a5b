//! The edit distance graph of Jayaram and Saha, sections 2 and 3, solved layer by layer from the sink.
//!
//! A *cloud* is a span, with a vertex for each symbol, and a *layer* is the clouds of one length. The edges are not
//! stored: each is relaxed for a whole layer at once. The empty spans form a layer too, which holds the paper's `null`
//! and so stands for its completing edges. The paper's "insertion" is a deletion from the input, and the reverse.

use crate::kind::Kind;
use crate::table::{Cells, Cost, EMPTY, FORBIDDEN, Item, NormalForm, Production, Side, Symbol};

/// The distance from each vertex to the sink.
pub(super) struct Clouds<'a> {
    form: &'a NormalForm,
    tokens: usize,
    /// The symbols that have vertices. They use no others.
    symbols: Vec<Symbol>,
    /// For each symbol, its place among those.
    places: Vec<usize>,
    /// By layer, then place and start.
    layers: Vec<Vec<Cost>>,
    /// For each class and each token, 0 for a legal edge or 1 for a replacement edge.
    pub mismatches: Vec<Vec<Cost>>,
    /// For each symbol, the length of its shortest text.
    pub null: Vec<Cost>,
    /// The edges within a cloud, which insert a token or a symbol's shortest text: head, target and weight.
    pub inner_edges: Vec<(Symbol, Symbol, Cost)>,
}

impl<'a> Clouds<'a> {
    pub fn new(form: &'a NormalForm, kinds: &[Kind], symbols: Vec<Symbol>) -> Self {
        let mut places = vec![usize::MAX; form.symbols()];
        symbols.iter().enumerate().for_each(|(place, &symbol)| places[symbol as usize] = place);
        let mismatches = |class: &Vec<Kind>| {
            kinds.iter().map(|kind| Cost::from(!class.contains(kind))).collect()
        };
        let mismatches = form.classes.iter().map(mismatches).collect();

        let mut null = vec![FORBIDDEN; form.symbols()];
        null[EMPTY as usize] = 0;
        while relax_cloud(&inner_edges(form, &null), &mut null) {}
        let empty = symbols
            .iter()
            .flat_map(|&symbol| std::iter::repeat_n(null[symbol as usize], kinds.len() + 1));
        let (layers, inner_edges) = (vec![empty.collect()], inner_edges(form, &null));
        Self { form, tokens: kinds.len(), symbols, places, layers, mismatches, null, inner_edges }
    }

    /// Solves the next layer. Non-linear edges are made for every `spacing`th cloud, at every `spacing`th split.
    pub fn add_layer(&mut self, spacing: Option<usize>) {
        let length = self.layers.len();
        let clouds = self.tokens + 1 - length;
        let mut layer = vec![FORBIDDEN; self.symbols.len() * clouds];
        for (&symbol, costs) in self.symbols.iter().zip(layer.chunks_exact_mut(clouds)) {
            let shorter = self.row(symbol, length - 1);
            relax(
                costs,
                shorter.iter().zip(&shorter[1..]).map(|(&left, &right)| (left.min(right), 1)),
            );
            for &production in &self.form.productions[symbol as usize] {
                match (production, spacing) {
                    (Production::Token { side, rest, class }, _) => {
                        let (rest, mismatches) =
                            (self.row(rest, length - 1), &self.mismatches[class as usize]);
                        match side {
                            Side::Left => relax(costs, pairs(&rest[1..], mismatches)),
                            Side::Right => relax(costs, pairs(rest, &mismatches[length - 1..])),
                        }
                    }
                    (Production::Product(left, right), Some(spacing)) => {
                        for split in (spacing..length).step_by(spacing) {
                            let (left, right) =
                                (self.row(left, split), &self.row(right, length - split)[split..]);
                            if spacing == 1 {
                                relax(costs, pairs(left, right));
                            } else {
                                for start in (0..clouds).step_by(spacing) {
                                    costs[start] =
                                        costs[start].min(left[start].saturating_add(right[start]));
                                }
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        self.relax_inner_edges(&mut layer, clouds);
        self.layers.push(layer);
    }

    pub fn has(&self, symbol: Symbol) -> bool {
        self.places[symbol as usize] != usize::MAX
    }

    /// A symbol's costs in one layer, by start.
    pub fn row(&self, symbol: Symbol, length: usize) -> &[Cost] {
        let clouds = self.tokens + 1 - length;
        &self.layers[length][self.places[symbol as usize] * clouds..][..clouds]
    }

    /// Shortest paths within each cloud, by Bellman and Ford's method, which unlike Dijkstra's takes the same steps
    /// in all of them.
    fn relax_inner_edges(&self, layer: &mut [Cost], clouds: usize) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(head, target, weight) in self.inner_edges.iter().filter(|edge| self.has(edge.0)) {
                let rows = [head, target]
                    .map(|symbol| self.places[symbol as usize] * clouds)
                    .map(|at| at..at + clouds);
                let [costs, targets] = layer.get_disjoint_mut(rows).expect("no edge is a loop");
                let mut is_lower = false;
                for (cost, target) in costs.iter_mut().zip(targets) {
                    is_lower |= target.saturating_add(weight) < *cost;
                    *cost = target.saturating_add(weight).min(*cost);
                }
                has_changed |= is_lower;
            }
        }
    }
}

impl Cells for Clouds<'_> {
    const DELETES_EVERYWHERE: bool = true;

    fn get(&self, item: Item) -> Cost {
        self.row(item.symbol, (item.end - item.start) as usize)[item.start as usize]
    }
}

/// One pass over the edges within one cloud. True if it lowered a cost.
pub(super) fn relax_cloud(edges: &[(Symbol, Symbol, Cost)], costs: &mut [Cost]) -> bool {
    let mut has_changed = false;
    for &(head, target, weight) in edges {
        let cost = costs[target as usize].saturating_add(weight);
        if cost < costs[head as usize] {
            (costs[head as usize], has_changed) = (cost, true);
        }
    }
    has_changed
}

fn inner_edges(form: &NormalForm, null: &[Cost]) -> Vec<(Symbol, Symbol, Cost)> {
    let mut edges = Vec::new();
    for (head, productions) in (0..).zip(&form.productions) {
        for &production in productions {
            match production {
                Production::Unit(only) => edges.push((head, only, 0)),
                Production::Token { rest, .. } => edges.push((head, rest, 1)),
                Production::Product(left, right) => {
                    edges.extend([
                        (head, left, null[right as usize]),
                        (head, right, null[left as usize]),
                    ]);
                }
            }
        }
    }
    edges.retain(|(head, target, _)| head != target);
    edges
}

pub(super) fn pairs(left: &[Cost], right: &[Cost]) -> impl Iterator<Item = (Cost, Cost)> {
    left.iter().zip(right).map(|(&left, &right)| (left, right))
}

pub(super) fn relax(costs: &mut [Cost], edges: impl Iterator<Item = (Cost, Cost)>) {
    costs
        .iter_mut()
        .zip(edges)
        .for_each(|(cost, (target, weight))| *cost = target.saturating_add(weight).min(*cost));
}
