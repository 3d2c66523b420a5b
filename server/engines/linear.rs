//! The exact distance in quadratic time: Jayaram and Saha, theorems 7, 28 and 29.
//!
//! The first phase solves the graph of the linear symbols. Any other symbol runs to the end of the input, so the
//! second phase needs only a cloud for each start.
//!
//! The paper converts a metalinear production by nesting it to the left, which its own definition of superlinear does
//! not allow. Here productions nest to the right.

use super::class::Shape;
use super::clouds::{Clouds, relax_cloud};
use super::{DistanceError, Engine, Problem};
use crate::table::{Cells, Cost, Edit, FORBIDDEN, Item, NormalForm, Production, Symbol, Table};

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    let (form, linear) = normal_form(problem).map_err(|rule| {
        DistanceError(format!(
            "`linear` needs a superlinear grammar, but the rule `{}` is not linear and other symbols can follow it; \
             the engine `auto` takes any grammar",
            problem.grammar().rules[rule].name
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
    let form = NormalForm::from_bodies(problem.grammar(), &shape.bodies, |rule| !shape.is_linear[rule]);
    let (mut is_linear, mut has_changed) = (vec![true; form.symbols()], true);
    while std::mem::take(&mut has_changed) {
        for (symbol, productions) in form.productions.iter().enumerate() {
            let spoils = |production: &Production| match *production {
                Production::Unit(rest) | Production::Token { rest, .. } => !is_linear[rest as usize],
                Production::Product(..) => true,
            };
            if is_linear[symbol] && productions.iter().any(spoils) {
                (is_linear[symbol], has_changed) = (false, true);
            }
        }
    }
    let linear = (0..).zip(is_linear).filter_map(|(symbol, is_linear)| is_linear.then_some(symbol)).collect();
    Ok((form, linear))
}

struct Graph<'a> {
    clouds: Clouds<'a>,
    /// The paper's `T_NL`: by start and symbol, the cost of the rest of the input.
    rests: Vec<Vec<Cost>>,
}

impl<'a> Graph<'a> {
    fn new(form: &NormalForm, clouds: Clouds<'a>, tokens: usize) -> Self {
        let mut rests = vec![clouds.null.clone(); tokens + 1];
        for start in (0..tokens).rev() {
            let by_edge = |production: &Production| match *production {
                Production::Unit(_) => FORBIDDEN,
                Production::Token { rest, class, .. } => {
                    rests[start + 1][rest as usize].saturating_add(clouds.mismatches[class as usize][start])
                }
                Production::Product(left, right) => (start + 1..=tokens)
                    .map(|split| {
                        clouds.row(left, split - start)[start].saturating_add(rests[split][right as usize])
                    })
                    .fold(FORBIDDEN, Cost::min),
            };
            let cost = |(symbol, productions): (Symbol, &Vec<Production>)| match clouds.has(symbol) {
                true => clouds.row(symbol, tokens - start)[start],
                false => productions
                    .iter()
                    .map(by_edge)
                    .fold(rests[start + 1][symbol as usize].saturating_add(1), Cost::min),
            };
            rests[start] = (0..).zip(&form.productions).map(cost).collect();
            while relax_cloud(&clouds.inner_edges, &mut rests[start]) {}
        }
        Self { clouds, rests }
    }
}

impl Cells for Graph<'_> {
    const DELETES_EVERYWHERE: bool = true;

    fn get(&self, item: Item) -> Cost {
        if self.clouds.has(item.symbol) {
            self.clouds.get(item)
        } else if item.end as usize + 1 == self.rests.len() {
            self.rests[item.start as usize][item.symbol as usize]
        } else {
            FORBIDDEN
        }
    }
}
