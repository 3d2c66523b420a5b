//! Mellish's search over needed constituents: Theeramunkong and Tanaka, section 2.3 and figure 4.
//!
//! A bottom-up chart finds each constituent that the input has as it stands. The search starts from the need for a
//! sentence, and replaces a need by smaller ones, taking from the chart whatever it offers.
//!
//! It departs from the paper to be exact, and to end on any grammar. The allowance of errors rises by one at a time,
//! in place of a heuristic score. And as each need has both of its positions, those of one state do not depend on each
//! other: each is met once and remembered, so the states do not multiply to the paper's n^(2ε).

use rustc_hash::{FxHashMap, FxHashSet};

use super::binary::Symbol;
use super::problem::MAX_BYTES;
use super::{DistanceError, Engine, Problem};
use crate::table::Edit;

/// An edge or a need, with its places in the indexes.
const BYTES_PER_ENTRY: f64 = 64.0;
/// The search recurses once for each error.
const MAX_ERRORS: usize = 1000;

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    problem.reserve(Engine::TopDown, problem.spans() * BYTES_PER_ENTRY)?;
    let chart = Chart::bottom_up(problem)?;
    let mut search = Descent {
        problem,
        chart: &chart,
        at_least: FxHashMap::default(),
        met: FxHashMap::default(),
    };
    let sentence = Need::new(problem.binary.root, 0, problem.kinds.len() as u32);
    match search.meet(sentence, MAX_ERRORS)? {
        Some(_) => Ok(search.edits(sentence)),
        None => Err(DistanceError(format!(
            "`top-down` finds at most {MAX_ERRORS} edits; the engine `auto` would serve"
        ))),
    }
}

/// A category between two gaps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Need {
    symbol: u32,
    start: u32,
    end: u32,
}

impl Need {
    fn new(symbol: Symbol, start: u32, end: u32) -> Self {
        Self { symbol: symbol as u32, start, end }
    }
}

/// The inactive edges. As productions have two symbols, the helpers' edges serve as the active ones.
#[derive(Default)]
struct Chart {
    edges: FxHashSet<Need>,
    /// By a symbol and the gap at one end, the gaps at the other.
    ends: FxHashMap<(Symbol, u32), Vec<u32>>,
    starts: FxHashMap<(Symbol, u32), Vec<u32>>,
}

impl Chart {
    fn bottom_up(problem: &Problem) -> Result<Self, DistanceError> {
        let (grammar, mut chart, mut agenda) = (&problem.binary, Self::default(), Vec::new());
        let mut users = vec![Vec::new(); grammar.symbols()];
        for production in &grammar.productions {
            production
                .body
                .iter()
                .enumerate()
                .for_each(|(place, &symbol)| users[symbol].push((production, place)));
            if production.body.is_empty() {
                agenda.extend(
                    (0..=problem.kinds.len() as u32)
                        .map(|gap| Need::new(production.head, gap, gap)),
                );
            }
        }
        for (gap, &kind) in (0..).zip(&problem.kinds) {
            let symbol = grammar.token.iter().position(|token| *token == Some(kind));
            agenda.extend(symbol.map(|symbol| Need::new(symbol, gap, gap + 1)));
        }
        agenda.retain(|&edge| chart.edges.insert(edge));
        while let Some(Need { symbol, start, end }) = agenda.pop() {
            let symbol = symbol as Symbol;
            chart.ends.entry((symbol, start)).or_default().push(end);
            chart.starts.entry((symbol, end)).or_default().push(start);
            for &(production, place) in &users[symbol] {
                let mut found = |start, end| {
                    let edge = Need::new(production.head, start, end);
                    agenda.extend(chart.edges.insert(edge).then_some(edge));
                };
                match (&production.body[..], place) {
                    (&[_, right], 0) => {
                        gaps(&chart.ends, right, end).for_each(|end| found(start, end))
                    }
                    (&[left, _], _) => {
                        gaps(&chart.starts, left, start).for_each(|start| found(start, end))
                    }
                    _ => found(start, end),
                }
            }
            if chart.edges.len() as f64 * BYTES_PER_ENTRY > MAX_BYTES {
                return Err(problem.outgrown(Engine::TopDown));
            }
        }
        Ok(chart)
    }
}

fn gaps(
    index: &FxHashMap<(Symbol, u32), Vec<u32>>,
    symbol: Symbol,
    gap: u32,
) -> impl Iterator<Item = u32> {
    index.get(&(symbol, gap)).into_iter().flatten().copied()
}

struct Descent<'a> {
    problem: &'a Problem<'a>,
    chart: &'a Chart,
    /// The errors that a need is known to take.
    at_least: FxHashMap<Need, usize>,
    /// The fewest edits that meet a need.
    met: FxHashMap<Need, Vec<Edit>>,
}

/// One need, with the errors that are left for it.
#[derive(Clone, Copy)]
struct State {
    need: Need,
    allowance: usize,
    parent: usize,
    /// A need with errors that was met just before this one.
    after: Option<Need>,
}

impl Descent<'_> {
    /// The fewest errors that meet a need, if the allowance covers them.
    fn meet(&mut self, need: Need, allowance: usize) -> Result<Option<usize>, DistanceError> {
        loop {
            if let Some(errors) = self.known_errors(need) {
                return Ok((errors <= allowance).then_some(errors));
            }
            let least = self.least_errors(need);
            if least > allowance {
                return Ok(None);
            }
            self.attempt(need, least)?;
        }
    }

    /// Either meets the need, or proves that it takes more errors.
    fn attempt(&mut self, need: Need, allowance: usize) -> Result<(), DistanceError> {
        let (grammar, chart) = (&self.problem.binary, self.chart);
        let mut states = vec![State { need, allowance, parent: 0, after: None }];
        let (mut tried, mut parent) = (FxHashMap::from_iter([(need, allowance)]), 0);
        while let Some(&State { need: Need { symbol, start, end }, allowance, .. }) =
            states.get(parent)
        {
            let mut next = Vec::new();
            let mut add =
                |need, allowance, after| next.push(State { need, allowance, parent, after });
            // Top-down activation.
            for &production in &grammar.productions_of[symbol as usize] {
                match grammar.productions[production].body[..] {
                    [only] => add(Need::new(only, start, end), allowance, None),
                    [left, right] => {
                        // The fundamental rule: the chart has one half.
                        for split in gaps(&chart.ends, left, start).filter(|&split| split <= end) {
                            add(Need::new(right, split, end), allowance, None);
                        }
                        for split in gaps(&chart.starts, right, end).filter(|&split| split >= start)
                        {
                            add(Need::new(left, start, split), allowance, None);
                        }
                        // Both halves have errors.
                        for split in (start..=end).take_while(|_| allowance > 1) {
                            let (first, second) =
                                (Need::new(left, start, split), Need::new(right, split, end));
                            let spare = allowance.saturating_sub(self.least_errors(second).max(1));
                            if let Some(errors @ 1..) = self.meet(first, spare)? {
                                add(second, allowance - errors, Some(first));
                            }
                        }
                    }
                    _ if (end - start) as usize <= allowance => {
                        let garbage =
                            (start as usize..end as usize).map(|token| Edit::Delete { token });
                        self.finish(&states, states[parent], garbage.collect());
                        return Ok(());
                    }
                    _ => {}
                }
            }
            for state in next {
                match self.known_errors(state.need) {
                    Some(errors) if errors <= state.allowance => {
                        self.finish(&states, state, self.edits(state.need));
                        return Ok(());
                    }
                    None if self.least_errors(state.need) <= state.allowance
                        && tried
                            .get(&state.need)
                            .is_none_or(|&allowance| allowance < state.allowance) =>
                    {
                        tried.insert(state.need, state.allowance);
                        states.push(state);
                    }
                    _ => {}
                }
            }
            let entries =
                chart.edges.len() + self.at_least.len() + 2 * self.met.len() + states.len();
            if entries as f64 * BYTES_PER_ENTRY > MAX_BYTES {
                return Err(self.problem.outgrown(Engine::TopDown));
            }
            parent += 1;
        }
        for (need, allowance) in tried {
            let least = self.at_least.entry(need).or_default();
            *least = (allowance + 1).max(*least);
        }
        Ok(())
    }

    /// Meets the first state's need, as `last_edits` meet that of `last`.
    fn finish(&mut self, states: &[State], last: State, last_edits: Vec<Edit>) {
        let path = std::iter::successors(Some(last), |state| {
            (state.parent > 0).then(|| states[state.parent])
        });
        let earlier: Vec<Need> = path.filter_map(|state| state.after).collect();
        let edits =
            earlier.into_iter().rev().flat_map(|need| self.edits(need)).chain(last_edits).collect();
        self.met.insert(states[0].need, edits);
    }

    fn least_errors(&self, need: Need) -> usize {
        let missing = self.problem.binary.shortest[need.symbol as usize]
            .saturating_sub(need.end - need.start);
        self.at_least.get(&need).map_or(1, |&least| least).max(missing as usize)
    }

    /// The number of [`Self::edits`], where they take no search.
    fn known_errors(&self, need: Need) -> Option<usize> {
        let (grammar, words) =
            (&self.problem.binary, &self.problem.kinds[need.start as usize..need.end as usize]);
        match grammar.token[need.symbol as usize] {
            _ if words.is_empty() => Some(grammar.shortest[need.symbol as usize] as usize),
            Some(kind) => Some(words.len() - usize::from(words.contains(&kind))),
            None if self.chart.edges.contains(&need) => Some(0),
            None => self.met.get(&need).map(Vec::len),
        }
    }

    fn edits(&self, need: Need) -> Vec<Edit> {
        let (grammar, span) = (&self.problem.binary, need.start as usize..need.end as usize);
        match grammar.token[need.symbol as usize] {
            // The empty category rule.
            _ if span.is_empty() => {
                grammar.insertion_of(need.symbol as usize, span.start).collect()
            }
            // The unknown word rule, and the garbage rule.
            Some(kind) => {
                let found = span.clone().find(|&token| self.problem.kinds[token] == kind);
                let unknown = found.is_none().then_some(Edit::Replace { token: span.start, kind });
                let garbage = span.clone().filter(|&token| token != found.unwrap_or(span.start));
                unknown.into_iter().chain(garbage.map(|token| Edit::Delete { token })).collect()
            }
            None => self.met.get(&need).cloned().unwrap_or_default(),
        }
    }
}
