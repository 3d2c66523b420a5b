//! The user's rules as plain productions of at most two symbols, for the engines that follow a paper's rules.

use rustc_hash::FxHashMap;

use crate::grammar::{Expr, Grammar};
use crate::kind::Kind;
use crate::table::Edit;

/// The user's rules keep their numbers. Then come a symbol for each token, and helpers for the parts of rules.
pub(super) type Symbol = usize;

const UNPRODUCTIVE: u32 = u32::MAX;

pub(super) struct BinaryGrammar {
    /// Each derives some text.
    pub productions: Vec<Production>,
    /// For each symbol, its productions. A token's symbol has none.
    pub productions_of: Vec<Vec<usize>>,
    pub token: Vec<Option<Kind>>,
    /// A helper that no production holds. Its only one is the start rule.
    pub root: Symbol,
    /// For each symbol, the length of its shortest text.
    pub shortest: Vec<u32>,
    shortest_production: Vec<usize>,
}

pub(super) struct Production {
    pub head: Symbol,
    pub body: Vec<Symbol>,
}

impl BinaryGrammar {
    pub fn new(grammar: &Grammar) -> Self {
        let mut builder = Builder { token: vec![None; grammar.rules.len()], ..Builder::default() };
        for (head, rule) in grammar.rules.iter().enumerate() {
            builder.define(head, &rule.body);
        }
        let root = builder.fresh();
        builder.add(root, &[grammar.start.index()]);
        let Builder { mut productions, token, .. } = builder;

        let mut shortest: Vec<u32> =
            token.iter().map(|token| token.map_or(UNPRODUCTIVE, |_| 1)).collect();
        let (mut shortest_production, mut has_changed) = (vec![0; token.len()], true);
        let productive = productive_symbols(&productions, &token);
        productions.retain(|production| production.body.iter().all(|&symbol| productive[symbol]));
        while std::mem::take(&mut has_changed) {
            for (index, Production { head, body }) in productions.iter().enumerate() {
                let length =
                    body.iter().fold(0, |length, &symbol| shortest[symbol].saturating_add(length));
                if length < shortest[*head] {
                    (shortest[*head], shortest_production[*head], has_changed) =
                        (length, index, true);
                }
            }
        }
        let mut productions_of = vec![Vec::new(); token.len()];
        productions
            .iter()
            .enumerate()
            .for_each(|(index, production)| productions_of[production.head].push(index));
        Self { productions, productions_of, token, root, shortest, shortest_production }
    }

    pub fn symbols(&self) -> usize {
        self.token.len()
    }

    pub fn shortest_text(&self, symbol: Symbol) -> Vec<Kind> {
        let (mut text, mut pending) = (Vec::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            if let Some(kind) = self.token[symbol] {
                text.push(kind);
            } else if self.shortest[symbol] > 0 {
                pending
                    .extend(self.productions[self.shortest_production[symbol]].body.iter().rev());
            }
        }
        text
    }

    pub fn insertion_of(&self, symbol: Symbol, gap: usize) -> impl Iterator<Item = Edit> + use<> {
        self.shortest_text(symbol).into_iter().map(move |kind| Edit::Insert { gap, kind })
    }
}

fn productive_symbols(productions: &[Production], token: &[Option<Kind>]) -> Vec<bool> {
    let (mut productive, mut has_changed): (Vec<bool>, _) =
        (token.iter().map(Option::is_some).collect(), true);
    while std::mem::take(&mut has_changed) {
        for Production { head, body } in productions {
            if !productive[*head] && body.iter().all(|&symbol| productive[symbol]) {
                (productive[*head], has_changed) = (true, true);
            }
        }
    }
    productive
}

#[derive(Default)]
struct Builder<'a> {
    productions: Vec<Production>,
    token: Vec<Option<Kind>>,
    helpers: FxHashMap<&'a Expr, Symbol>,
    pairs: FxHashMap<[Symbol; 2], Symbol>,
}

impl<'a> Builder<'a> {
    fn define(&mut self, head: Symbol, expr: &'a Expr) {
        match expr {
            Expr::Choice(alternatives) => {
                alternatives.iter().for_each(|other| self.define(head, other))
            }
            _ => {
                let mut body: Vec<Symbol> =
                    expr.parts().iter().map(|part| self.symbol(part)).collect();
                while let [_, .., left, right] = body[..] {
                    body.truncate(body.len() - 2);
                    body.push(self.pair([left, right]));
                }
                self.add(head, &body);
            }
        }
    }

    fn symbol(&mut self, expr: &'a Expr) -> Symbol {
        if let Expr::Rule(rule) = expr {
            return rule.index();
        }
        if let Some(&known) = self.helpers.get(expr) {
            return known;
        }
        let head = self.fresh();
        self.helpers.insert(expr, head);
        match expr {
            Expr::Token(kind) => self.token[head] = Some(*kind),
            Expr::Optional(inner) => {
                self.add(head, &[]);
                self.define(head, inner);
            }
            // Recursion on the left keeps Earley's chart linear.
            Expr::Star(item) | Expr::Plus(item) => {
                let item = [self.symbol(item)];
                self.add(head, if matches!(expr, Expr::Star(_)) { &[] } else { &item });
                self.add(head, &[head, item[0]]);
            }
            _ => self.define(head, expr),
        }
        head
    }

    fn pair(&mut self, body: [Symbol; 2]) -> Symbol {
        self.pairs.get(&body).copied().unwrap_or_else(|| {
            let head = self.fresh();
            self.pairs.insert(body, head);
            self.add(head, &body);
            head
        })
    }

    fn fresh(&mut self) -> Symbol {
        self.token.push(None);
        self.token.len() - 1
    }

    fn add(&mut self, head: Symbol, body: &[Symbol]) {
        self.productions.push(Production { head, body: body.to_vec() });
    }
}
