//! The covering grammar of Rajasekaran and Nicolae, section 2.1: Chomsky normal form with error productions.
//!
//! It departs from the paper in three ways.
//!
//! - The user's own empty and unit productions are eliminated together with those that errors make, as they are
//!   the same with a count of 0. So the language may hold the empty text. Where `A -> ε`, it adds `A -> H`.
//! - `A -> BC` gives both of its unit productions when both halves are nullable. The paper's text says to add none,
//!   but its example adds both, and the distance would be wrong without them.
//! - The productions of `B` are not copied to each `A` that reaches it by unit productions, which would square their
//!   number. The least count from `A` to `B` is kept, and each cell applies it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::binary::{BinaryGrammar, Production, Symbol};
use crate::kind::Kind;
use crate::table::{Cost, FORBIDDEN};

pub(super) struct Covering<'a> {
    grammar: &'a BinaryGrammar,
    /// The paper's `I`, which derives any one token at a count of 1. The next symbol is its `H`, for one or more.
    pub extra: Symbol,
    /// Head, left and right.
    pub pairs: Vec<[Symbol; 3]>,
    /// For each symbol, the unit productions that lead to it.
    units_to: Vec<Vec<Unit>>,
    /// A row for each symbol, with the least count of a chain of unit productions from each other one to it.
    unit_counts: Vec<Vec<Cost>>,
}

/// `head -> body`, made by dropping the symbol before or after the body, if any.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub head: Symbol,
    pub body: Symbol,
    pub before: Option<Symbol>,
    pub after: Option<Symbol>,
}

impl<'a> Covering<'a> {
    pub fn symbols_for(grammar: &BinaryGrammar) -> usize {
        grammar.symbols() + 2
    }

    pub fn new(grammar: &'a BinaryGrammar) -> Self {
        let (extra, extras, symbols) =
            (grammar.symbols(), grammar.symbols() + 1, Self::symbols_for(grammar));
        let (mut pairs, mut units_to) = (vec![[extras, extras, extra]], vec![Vec::new(); symbols]);
        let mut unit = |head, before, body: Symbol, after| {
            units_to[body].push(Unit { head, body, before, after })
        };
        unit(extras, None, extra, None);
        for &Production { head, ref body } in &grammar.productions {
            match body[..] {
                [left, right] => {
                    pairs.push([head, left, right]);
                    unit(head, None, left, Some(right));
                    unit(head, Some(left), right, None);
                }
                [only] => unit(head, None, only, None),
                _ => unit(head, None, extras, None),
            }
        }
        for token in (0..grammar.symbols()).filter(|&symbol| grammar.token[symbol].is_some()) {
            pairs.extend([[token, token, extras], [token, extras, token]]);
            unit(token, Some(token), extras, None);
        }
        let mut covering = Self { grammar, extra, pairs, units_to, unit_counts: Vec::new() };
        covering.unit_counts = (0..symbols).map(|body| covering.chains_to(body).0).collect();
        covering
    }

    /// The fewest errors with which a symbol of the user's grammar derives the empty text.
    pub fn null_count(&self, symbol: Symbol) -> Cost {
        self.grammar.shortest[symbol].try_into().unwrap_or(FORBIDDEN)
    }

    pub fn unit_counts_to(&self, body: Symbol) -> &[Cost] {
        &self.unit_counts[body]
    }

    /// The count of `symbol -> kind`.
    pub fn terminal_count(&self, symbol: Symbol, kind: Kind) -> Cost {
        match self.grammar.token.get(symbol) {
            Some(&Some(own)) => (own != kind).into(),
            _ if symbol == self.extra => 1,
            _ => FORBIDDEN,
        }
    }

    /// The unit productions that make up the least count from `head` to `body`, from the top.
    pub fn chain(&self, head: Symbol, body: Symbol) -> Vec<Unit> {
        if head == body {
            return Vec::new();
        }
        let first_units = self.chains_to(body).1;
        std::iter::successors(first_units[head], |unit| first_units[unit.body]).collect()
    }

    /// For each symbol, its least count and the first unit production on that way, by Dijkstra's algorithm.
    fn chains_to(&self, body: Symbol) -> (Vec<Cost>, Vec<Option<Unit>>) {
        let (mut counts, mut first_units) =
            (vec![FORBIDDEN; self.units_to.len()], vec![None; self.units_to.len()]);
        counts[body] = 0;
        let mut queue = BinaryHeap::from([Reverse((0, body))]);
        while let Some(Reverse((count, symbol))) = queue.pop() {
            for &unit in &self.units_to[symbol] {
                let count = unit
                    .before
                    .or(unit.after)
                    .map_or(0, |null| self.null_count(null))
                    .saturating_add(count);
                if count < counts[unit.head] {
                    (counts[unit.head], first_units[unit.head]) = (count, Some(unit));
                    queue.push(Reverse((count, unit.head)));
                }
            }
        }
        (counts, first_units)
    }
}
