//! A chart with error hypotheses and penalties: Aho and Peterson's parser as Gopinath presents it, on the agenda of
//! Theeramunkong and Tanaka, section 2.2.
//!
//! The three hypotheses (an extra, an omitted and a substituted word) are Gopinath's covering productions for a
//! token. They are made when an edge asks for that token, not laid over the whole input first. Rules are invoked by
//! Earley's prediction, and the agenda is ordered by an edge's penalty plus that of the text before it. So the first
//! parse is the cheapest, no edge is taken twice, and none is taken that needs more errors than the answer.

use rustc_hash::FxHashMap;

use super::binary::{BinaryGrammar, Symbol};
use super::problem::MAX_BYTES;
use super::{DistanceError, Engine, Problem};
use crate::kind::Kind;
use crate::table::Edit;

/// An entry with its places in the indexes, as those grow.
const BYTES_PER_ENTRY: f64 = 100.0;

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    problem.reserve(Engine::Earley, problem.spans() * BYTES_PER_ENTRY)?;
    let chart = Chart::parse(&problem.binary, &problem.kinds)
        .ok_or_else(|| problem.outgrown(Engine::Earley))?;
    let mut edits = Vec::new();
    chart.walk(|step, _| match step {
        Step::Edit(edit) => {
            edits.push(edit);
            false
        }
        Step::Enter { has_errors, .. } => has_errors,
        Step::Match => false,
    });
    Ok(edits)
}

/// A production with a dot in it, between two gaps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    production: u32,
    dot: u8,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    edge: Edge,
    penalty: u32,
    /// The least penalty of the text before the edge.
    context: u32,
    /// The entry that this one grew from, and by what.
    origin: Option<(u32, Growth)>,
}

#[derive(Clone, Copy)]
enum Growth {
    Constituent(u32),
    Written,
    Extra,
    Omitted(Kind),
    Substituted(Kind),
}

/// A part of the parse.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Enter { symbol: Symbol, is_empty: bool, has_errors: bool },
    Match,
    Edit(Edit),
}

pub(super) struct Chart<'a> {
    grammar: &'a BinaryGrammar,
    kinds: &'a [Kind],
    entries: Vec<Entry>,
    penalties: FxHashMap<Edge, u32>,
    /// Pending entries, by their penalty with its context.
    agenda: Vec<Vec<u32>>,
    /// By a symbol and a gap, the active entries that need it there, and the inactive ones that offer it.
    meetings: FxHashMap<(u32, u32), [Vec<u32>; 2]>,
    parse: u32,
}

impl<'a> Chart<'a> {
    /// `None` if the chart outgrows the limit on memory.
    pub fn parse(grammar: &'a BinaryGrammar, kinds: &'a [Kind]) -> Option<Self> {
        let (penalties, meetings) = Default::default();
        let mut chart =
            Self { grammar, kinds, entries: vec![], penalties, agenda: vec![], meetings, parse: 0 };
        chart.predict(grammar.root, 0, 0);
        let mut level = 0;
        while chart.entries.len() as f64 * BYTES_PER_ENTRY <= MAX_BYTES {
            let Some(index) = chart.agenda.get_mut(level)?.pop() else {
                level += 1;
                continue;
            };
            let Entry { edge, penalty, .. } = chart.entries[index as usize];
            if chart.penalties[&edge] == penalty && chart.take(index) {
                return Some(Self { parse: index, ..chart });
            }
        }
        None
    }

    /// Visits the parse from left to right, with each step's depth. `visit` says whether to enter a constituent.
    pub fn walk(&self, mut visit: impl FnMut(Step, usize) -> bool) {
        let mut pending = vec![(Growth::Constituent(self.parse), 0, 0)];
        while let Some((growth, gap, depth)) = pending.pop() {
            let step = match growth {
                Growth::Constituent(index) => {
                    let Entry { edge, penalty, .. } = self.entries[index as usize];
                    let symbol = self.grammar.productions[edge.production as usize].head;
                    Step::Enter {
                        symbol,
                        is_empty: edge.start == edge.end,
                        has_errors: penalty > 0,
                    }
                }
                Growth::Written => Step::Match,
                Growth::Extra => Step::Edit(Edit::Delete { token: gap }),
                Growth::Omitted(kind) => Step::Edit(Edit::Insert { gap, kind }),
                Growth::Substituted(kind) => Step::Edit(Edit::Replace { token: gap, kind }),
            };
            if let (true, Growth::Constituent(mut index)) = (visit(step, depth), growth) {
                while let Some((earlier, growth)) = self.entries[index as usize].origin {
                    pending.push((
                        growth,
                        self.entries[earlier as usize].edge.end as usize,
                        depth + 1,
                    ));
                    index = earlier;
                }
            }
        }
    }

    /// Moves an entry from the agenda to the chart. True if it parses the whole input.
    fn take(&mut self, index: u32) -> bool {
        let Entry { edge, penalty, context, .. } = self.entries[index as usize];
        let production = &self.grammar.productions[edge.production as usize];
        let word = self.kinds.get(edge.end as usize).copied();
        match production
            .body
            .get(usize::from(edge.dot))
            .map(|&next| (next, self.grammar.token[next]))
        {
            Some((_, Some(kind))) => {
                self.grow(index, Growth::Omitted(kind));
                if let Some(word) = word {
                    self.grow(index, Growth::Extra);
                    self.grow(
                        index,
                        if word == kind { Growth::Written } else { Growth::Substituted(kind) },
                    );
                }
            }
            Some((symbol, None)) => {
                let [needs, offers] = self.meetings.entry((symbol as u32, edge.end)).or_default();
                needs.push(index);
                let (is_first, offers) = (needs.len() == 1, offers.clone());
                if is_first {
                    self.predict(symbol, edge.end, context + penalty);
                }
                offers.into_iter().for_each(|offer| self.grow(index, Growth::Constituent(offer)));
            }
            None if production.head != self.grammar.root => {
                let [needs, offers] =
                    self.meetings.entry((production.head as u32, edge.start)).or_default();
                offers.push(index);
                needs
                    .clone()
                    .into_iter()
                    .for_each(|need| self.grow(need, Growth::Constituent(index)));
            }
            None if word.is_some() => self.grow(index, Growth::Extra),
            None => return true,
        }
        false
    }

    fn predict(&mut self, symbol: Symbol, gap: u32, context: u32) {
        for &production in &self.grammar.productions_of[symbol] {
            let edge = Edge { production: production as u32, dot: 0, start: gap, end: gap };
            self.propose(Entry { edge, penalty: 0, context, origin: None });
        }
    }

    /// The fundamental rule. For an extra word it is the additional one, which leaves the dot where it is.
    fn grow(&mut self, index: u32, growth: Growth) {
        let Entry { edge, penalty, context, .. } = self.entries[index as usize];
        let (dots, end, added) = match growth {
            Growth::Constituent(offer) => {
                let offer = &self.entries[offer as usize];
                (1, offer.edge.end, offer.penalty)
            }
            Growth::Written => (1, edge.end + 1, 0),
            Growth::Extra => (0, edge.end + 1, 1),
            Growth::Omitted(_) => (1, edge.end, 1),
            Growth::Substituted(_) => (1, edge.end + 1, 1),
        };
        let edge = Edge { dot: edge.dot + dots, end, ..edge };
        self.propose(Entry {
            edge,
            penalty: penalty + added,
            context,
            origin: Some((index, growth)),
        });
    }

    fn propose(&mut self, entry: Entry) {
        let known = self.penalties.entry(entry.edge).or_insert(u32::MAX);
        if entry.penalty < *known {
            *known = entry.penalty;
            let level = (entry.context + entry.penalty) as usize;
            self.agenda.resize(self.agenda.len().max(level + 1), Vec::new());
            self.agenda[level].push(self.entries.len() as u32);
            self.entries.push(entry);
        }
    }
}
