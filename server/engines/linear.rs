//! The exact distance in quadratic time: Jayaram and Saha, theorems 7, 28 and 29.
//!
//! The first phase solves the graph of the linear symbols. Any other symbol runs to the end of the input, so the
//! second phase needs only a cloud for each start.
//!
//! The paper converts a metalinear production by nesting it to the left, which its own definition of superlinear does
//! not allow. Here productions nest to the right.

use std::ops::Range;

use super::class::Shape;
use super::clouds::{Clouds, pairs, relax, relax_cloud};
use super::{DistanceError, Engine, Problem};
use crate::table::{Cells, Cost, Edit, FORBIDDEN, Item, NormalForm, Production, Symbol, Table};

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    let (form, linear) = normal_form(problem).map_err(|rule| {
        let rule = match &problem.grammar().rules[rule].name[..] {
            "" => "a part of a rule".into(),
            name => format!("the rule `{name}`"),
        };
        DistanceError(format!(
            "`linear` needs a superlinear grammar, but {rule} is not linear and other symbols can follow it; \
             the engine `auto` takes any grammar"
        ))
    })?;
    problem.reserve(Engine::Linear, table_bytes(problem, &linear))?;
    let mut clouds = Clouds::new(&form, &problem.kinds, linear);
    for count in (1..=problem.kinds.len()).rev() {
        clouds.add_layer(None);
        (problem.progress)(count as f64 / problem.spans());
    }
    let graph = Graph::new(&form, clouds, problem.kinds.len());
    Ok(Problem::read_edits(&Table::from_cells(&form, &problem.input(&form), graph)))
}

/// The memory that it would take, if the grammar is superlinear.
pub(super) fn bytes(problem: &Problem) -> Option<f64> {
    normal_form(problem).ok().map(|(_, linear)| table_bytes(problem, &linear))
}

fn table_bytes(problem: &Problem, linear: &[Symbol]) -> f64 {
    problem.spans() * (linear.len() * size_of::<Cost>()) as f64
}

/// With its linear symbols, or else the rule that is in the way.
fn normal_form(problem: &Problem) -> Result<(NormalForm, Vec<Symbol>), usize> {
    let shape = Shape::new(problem.grammar());
    if let Some(rule) = shape.obstacle() {
        return Err(rule);
    }
    let form =
        NormalForm::from_bodies(problem.grammar(), &shape.bodies, |rule| !shape.is_linear[rule]);
    let (mut is_linear, mut has_changed) = (vec![true; form.symbols()], true);
    while std::mem::take(&mut has_changed) {
        for (symbol, productions) in form.productions.iter().enumerate() {
            let spoils = |production: &Production| match *production {
                Production::Unit(rest) | Production::Token { rest, .. } => {
                    !is_linear[rest as usize]
                }
                Production::Product(..) => true,
            };
            if is_linear[symbol] && productions.iter().any(spoils) {
                (is_linear[symbol], has_changed) = (false, true);
            }
        }
    }
    let linear = (0..)
        .zip(is_linear)
        .filter_map(|(symbol, is_linear)| is_linear.then_some(symbol))
        .collect();
    Ok((form, linear))
}

struct Graph<'a> {
    clouds: Clouds<'a>,
    /// The paper's `T_NL`: by symbol and start, the cost of the rest of the input.
    rests: Vec<Vec<Cost>>,
}

impl<'a> Graph<'a> {
    /// The clouds of this many starts take their long edges together, along the layers as those lie in memory.
    const BLOCK: usize = 128;

    fn new(form: &NormalForm, clouds: Clouds<'a>, tokens: usize) -> Self {
        let unsolved =
            |&null: &Cost| std::iter::repeat_n(FORBIDDEN, tokens).chain([null]).collect();
        let mut graph = Self { rests: clouds.null.iter().map(unsolved).collect(), clouds };
        for first in (0..tokens).step_by(Self::BLOCK).rev() {
            let starts = first..tokens.min(first + Self::BLOCK);
            let far: Vec<_> =
                form.productions.iter().map(|own| graph.past_block(own, &starts, tokens)).collect();
            for start in starts.clone().rev() {
                let cost = |(symbol, own): (Symbol, &Vec<Production>)| {
                    if graph.clouds.has(symbol) {
                        return graph.clouds.row(symbol, tokens - start)[start];
                    }
                    let deleted = graph.rests[symbol as usize][start + 1].saturating_add(1);
                    let near = own
                        .iter()
                        .map(|&production| graph.within_block(production, start..starts.end));
                    near.fold(deleted.min(far[symbol as usize][start - first]), Cost::min)
                };
                let mut costs: Vec<Cost> = (0..).zip(&form.productions).map(cost).collect();
                while relax_cloud(&graph.clouds.inner_edges, &mut costs) {}
                graph.rests.iter_mut().zip(costs).for_each(|(rests, cost)| rests[start] = cost);
            }
        }
        graph
    }

    /// For each start, the cheapest non-linear edge into a cloud that is solved already.
    fn past_block(
        &self,
        productions: &[Production],
        starts: &Range<usize>,
        tokens: usize,
    ) -> Vec<Cost> {
        let mut costs = vec![FORBIDDEN; starts.len()];
        for &production in productions {
            let Production::Product(left, right) = production else { continue };
            for length in 1..=tokens - starts.start {
                let rests = &self.rests[right as usize][starts.start + length..];
                relax(&mut costs, pairs(&self.clouds.row(left, length)[starts.start..], rests));
            }
        }
        costs
    }

    /// A production's cheapest edge from the first of `starts` into a later one, or their end.
    fn within_block(&self, production: Production, starts: Range<usize>) -> Cost {
        let start = starts.start;
        match production {
            Production::Unit(_) => FORBIDDEN,
            Production::Token { rest, class, .. } => self.rests[rest as usize][start + 1]
                .saturating_add(self.clouds.mismatches[class as usize][start]),
            Production::Product(left, right) => (1..=starts.len())
                .map(|length| {
                    self.clouds.row(left, length)[start]
                        .saturating_add(self.rests[right as usize][start + length])
                })
                .fold(FORBIDDEN, Cost::min),
        }
    }
}

impl Cells for Graph<'_> {
    const DELETES_EVERYWHERE: bool = true;

    fn get(&self, item: Item) -> Cost {
        if self.clouds.has(item.symbol) {
            self.clouds.get(item)
        } else if item.end as usize + 1 == self.rests[item.symbol as usize].len() {
            self.rests[item.symbol as usize][item.start as usize]
        } else {
            FORBIDDEN
        }
    }
}
