//! The cubic table over the covering grammar: algorithms 1 and 6 of Rajasekaran and Nicolae.
//!
//! A cell holds a count for each symbol where the paper has a list, since with errors nearly each symbol derives each
//! span. The symbols of count 0 are the cell of plain CYK, as in Martins and Zambonin's algorithm 1.

use super::binary::Symbol;
use super::covering::Covering;
use super::{DistanceError, Engine, Problem};
use crate::table::{Cost, Edit, FORBIDDEN};

pub(super) fn solve(problem: &Problem) -> Result<Vec<Edit>, DistanceError> {
    Ok(Table::fill(problem)?.edits())
}

/// For each start, and each end after it, the user's rules that derive the span without errors.
pub(super) fn membership<'a>(
    problem: &Problem<'a>,
) -> Result<Vec<Vec<Vec<&'a str>>>, DistanceError> {
    let (table, tokens) = (Table::fill(problem)?, problem.kinds.len());
    let members = |start, end| {
        let rules = problem.grammar().rules.iter().zip(table.cell(start, end));
        rules.filter(|(_, count)| **count == 0).map(|(rule, _)| rule.name.as_str()).collect()
    };
    Ok((0..tokens)
        .map(|start| (start + 1..=tokens).map(|end| members(start, end)).collect())
        .collect())
}

struct Table<'a> {
    problem: &'a Problem<'a>,
    covering: Covering<'a>,
    symbols: usize,
    counts: Vec<Cost>,
}

impl<'a> Table<'a> {
    fn fill(problem: &'a Problem) -> Result<Self, DistanceError> {
        let (tokens, symbols) = (problem.kinds.len(), Covering::symbols_for(&problem.binary));
        problem.reserve(
            Engine::Cyk,
            (problem.spans() + symbols as f64) * (symbols * size_of::<Cost>()) as f64,
        )?;
        let counts = vec![FORBIDDEN; tokens * (tokens + 1) / 2 * symbols];
        let mut table = Self { problem, covering: Covering::new(&problem.binary), symbols, counts };
        for length in 1..=tokens {
            for start in 0..=tokens - length {
                let direct = table.without_units(start, start + length);
                let at = table.offset(start, start + length);
                for (body, &count) in
                    direct.iter().enumerate().filter(|(_, count)| **count != FORBIDDEN)
                {
                    for (cell, unit) in table.counts[at..][..symbols]
                        .iter_mut()
                        .zip(table.covering.unit_counts_to(body))
                    {
                        *cell = unit.saturating_add(count).min(*cell);
                    }
                }
            }
            (problem.progress)(
                (length * (tokens + 1 - length)) as f64 / (problem.spans() * tokens as f64 / 3.0),
            );
        }
        Ok(table)
    }

    /// Each symbol's least count over a span, by a production `A -> a` or `A -> BC` of its own.
    fn without_units(&self, start: usize, end: usize) -> Vec<Cost> {
        if end == start + 1 {
            let kind = self.problem.kinds[start];
            return (0..self.symbols)
                .map(|symbol| self.covering.terminal_count(symbol, kind))
                .collect();
        }
        let mut counts = vec![FORBIDDEN; self.symbols];
        for split in start + 1..end {
            let (first, second) = (self.cell(start, split), self.cell(split, end));
            for &[head, left, right] in &self.covering.pairs {
                counts[head] = counts[head].min(first[left].saturating_add(second[right]));
            }
        }
        counts
    }

    fn edits(&self) -> Vec<Edit> {
        let (grammar, kinds) = (&self.problem.binary, &self.problem.kinds);
        let (mut edits, mut pending) = (Vec::new(), vec![(grammar.root, 0, kinds.len())]);
        while let Some((symbol, start, end)) = pending.pop() {
            if start == end {
                edits.extend(grammar.insertion_of(symbol, start));
                continue;
            }
            let count = self.cell(start, end)[symbol];
            if count == 0 {
                continue;
            }
            let direct = self.without_units(start, end);
            // Among equal repairs, keep what the author wrote: insert where possible, and else err late.
            let body = (0..self.symbols)
                .filter(|&body| {
                    self.covering.unit_counts_to(body)[symbol].saturating_add(direct[body]) == count
                })
                .min_by_key(|&body| {
                    let split = self.split(body, start, end, direct[body]);
                    (direct[body], split.map(|(left, split, _)| self.cell(start, split)[left]))
                })
                .expect("the cell was filled from one of these");
            for unit in self.covering.chain(symbol, body) {
                edits.extend(
                    unit.before.into_iter().flat_map(|null| grammar.insertion_of(null, start)),
                );
                pending.extend(unit.after.map(|null| (null, end, end)));
            }
            if let Some((left, split, right)) = self.split(body, start, end, direct[body]) {
                pending.extend([(right, split, end), (left, start, split)]);
            } else if body == self.covering.extra {
                edits.push(Edit::Delete { token: start });
            } else if let Some(kind) = grammar.token[body].filter(|&kind| kind != kinds[start]) {
                edits.push(Edit::Replace { token: start, kind });
            }
        }
        edits
    }

    fn split(
        &self,
        symbol: Symbol,
        start: usize,
        end: usize,
        count: Cost,
    ) -> Option<(Symbol, usize, Symbol)> {
        let pairs = self.covering.pairs.iter().filter(|[head, ..]| *head == symbol);
        pairs
            .flat_map(|&[_, left, right]| (start + 1..end).map(move |split| (left, split, right)))
            .find(|&(left, split, right)| {
                self.cell(start, split)[left].saturating_add(self.cell(split, end)[right]) == count
            })
    }

    fn cell(&self, start: usize, end: usize) -> &[Cost] {
        &self.counts[self.offset(start, end)..][..self.symbols]
    }

    fn offset(&self, start: usize, end: usize) -> usize {
        (end * (end - 1) / 2 + start) * self.symbols
    }
}
