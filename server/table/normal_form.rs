//! The grammar as the table needs it. Only the language is kept, not the user's rules.

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::simplify::{self, is_token_class, post_order, rules_in};
use crate::grammar::{Expr, Grammar, RuleId};
use crate::kind::Kind;

pub(crate) type Symbol = u32;

/// Derives the empty text, and has no productions.
pub(crate) const EMPTY: Symbol = 0;

pub(crate) struct NormalForm {
    /// For each symbol. A symbol comes after those that it uses, but where they form a cycle.
    pub productions: Vec<Vec<Production>>,
    /// Sorted sets of kinds.
    pub classes: Vec<Vec<Kind>>,
    pub start: Symbol,
    pub(super) kinds: usize,
    pub(super) plan: Plan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Production {
    Unit(Symbol),
    /// One token of a class at one side, which takes constant time a span.
    Token {
        side: Side,
        rest: Symbol,
        class: u32,
    },
    /// Tries every split of a span.
    Product(Symbol, Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Left,
    Right,
}

impl NormalForm {
    pub fn new(grammar: &Grammar) -> Self {
        Self::from_bodies(grammar, &simplify::bodies(grammar), |_| false)
    }

    /// With the products that the user's rules have.
    pub fn as_written(grammar: &Grammar) -> Self {
        Self::from_bodies(grammar, &written_bodies(grammar), |_| false)
    }

    /// With `bodies` in place of the grammar's own. A rule that `is_nested_right` gets only productions whose rest,
    /// or second symbol, runs to the end of the rule.
    pub fn from_bodies(
        grammar: &Grammar,
        bodies: &[Expr],
        is_nested_right: impl Fn(usize) -> bool,
    ) -> Self {
        let mut builder = Builder::of_rules(grammar, bodies, is_nested_right);
        let start = builder.add(vec![Production::Unit(1 + grammar.start.0)]);
        let start = builder.keep_reachable(start);
        builder.merge_units(start);
        let start = builder.keep_reachable(start);
        builder.merge_classes();
        let Builder { productions, classes, .. } = builder;
        let plan = Plan::new(&productions, classes.len());
        Self { productions, classes, start, kinds: grammar.kinds.len(), plan }
    }

    pub fn symbols(&self) -> usize {
        self.productions.len()
    }

    /// How many rules need a matrix product.
    pub fn products(&self) -> usize {
        self.plan.products.len()
    }
}

/// [`NormalForm::as_written`], while each of the user's rules is still a symbol.
pub(crate) struct Unmerged {
    pub productions: Vec<Vec<Production>>,
    pub classes: Vec<Vec<Kind>>,
    rules: u32,
}

impl Unmerged {
    pub fn new(grammar: &Grammar) -> Self {
        let Builder { productions, classes, .. } =
            Builder::of_rules(grammar, &written_bodies(grammar), |_| false);
        Self { productions, classes, rules: grammar.rules.len() as u32 }
    }

    pub fn symbol_of(&self, rule: RuleId) -> Symbol {
        1 + rule.0
    }

    pub fn rule_of(&self, symbol: Symbol) -> Option<RuleId> {
        (1..=self.rules).contains(&symbol).then(|| RuleId(symbol - 1))
    }
}

fn written_bodies(grammar: &Grammar) -> Vec<Expr> {
    grammar.rules.iter().map(|rule| rule.body.clone()).collect()
}

impl Production {
    pub fn symbols(self) -> impl Iterator<Item = Symbol> {
        match self {
            Self::Unit(only) | Self::Token { rest: only, .. } => [Some(only), None],
            Self::Product(left, right) => [Some(left), Some(right)],
        }
        .into_iter()
        .flatten()
    }

    fn renamed(self, name: impl Fn(Symbol) -> Symbol) -> Self {
        match self {
            Self::Unit(only) => Self::Unit(name(only)),
            Self::Token { side, rest, class } => Self::Token { side, rest: name(rest), class },
            Self::Product(left, right) => Self::Product(name(left), name(right)),
        }
    }
}

/// Rule `r` starts as symbol `1 + r`.
#[derive(Default)]
struct Builder {
    productions: Vec<Vec<Production>>,
    classes: Vec<Vec<Kind>>,
    class_ids: FxHashMap<Vec<Kind>, u32>,
    shared: FxHashMap<Vec<Production>, Symbol>,
    loops: FxHashMap<(Expr, Side, Symbol, bool), Symbol>,
    is_nested_right: bool,
}

impl Builder {
    fn of_rules(
        grammar: &Grammar,
        bodies: &[Expr],
        is_nested_right: impl Fn(usize) -> bool,
    ) -> Self {
        let mut builder =
            Self { productions: vec![Vec::new(); 1 + bodies.len()], ..Self::default() };
        for rule in post_order(bodies.len(), grammar.start.index(), |rule| rules_in(&bodies[rule]))
        {
            builder.is_nested_right = is_nested_right(rule);
            let body = builder.symbol(&bodies[rule]);
            builder.productions[1 + rule].push(Production::Unit(body));
        }
        builder
    }

    fn symbol(&mut self, expr: &Expr) -> Symbol {
        match expr {
            Expr::Sequence(parts) if !self.is_nested_right => {
                // Grow outwards from a part with rules: tokens and loops then attach without a product of their own.
                let rank = |part: &Expr| {
                    let may_vanish = matches!(part, Expr::Star(_))
                        || part.alternatives().contains(&Expr::Sequence(vec![]));
                    (!rules_in(part).is_empty(), !may_vanish)
                };
                let Some(anchor) = (0..parts.len()).max_by_key(|&at| rank(&parts[at])) else {
                    return EMPTY;
                };
                let core = self.symbol(&parts[anchor]);
                let tail = parts[anchor + 1..]
                    .iter()
                    .fold(core, |core, part| self.attach(part, Side::Right, core));
                parts[..anchor].iter().rfold(tail, |core, part| self.attach(part, Side::Left, core))
            }
            _ => self.attach(expr, Side::Left, EMPTY),
        }
    }

    /// A symbol for `core` with `expr` at one side of it.
    fn attach(&mut self, expr: &Expr, side: Side, core: Symbol) -> Symbol {
        match expr {
            Expr::Token(kind) => self.token(vec![*kind], side, core),
            Expr::Rule(rule) => self.product(1 + rule.0, side, core),
            Expr::Sequence(_) if core == EMPTY && !self.is_nested_right => self.symbol(expr),
            Expr::Sequence(_) | Expr::Choice(_)
                if core != EMPTY && !self.is_nested_right && rules_in(expr).len() > 1 =>
            {
                let whole = self.symbol(expr);
                self.product(whole, side, core)
            }
            Expr::Sequence(parts) => match side {
                Side::Left => parts.iter().rfold(core, |core, part| self.attach(part, side, core)),
                Side::Right => parts.iter().fold(core, |core, part| self.attach(part, side, core)),
            },
            Expr::Choice(alternatives) => {
                let (mut kinds, mut units) = (Vec::new(), Vec::new());
                for alternative in alternatives {
                    match alternative {
                        Expr::Token(kind) => kinds.push(*kind),
                        _ => units.push(Production::Unit(self.attach(alternative, side, core))),
                    }
                }
                if !kinds.is_empty() {
                    let token = self.token(kinds, side, core);
                    if is_token_class(expr) {
                        return token;
                    }
                    units.push(Production::Unit(token));
                }
                self.share(units)
            }
            Expr::Optional(inner) => {
                let with = self.attach(inner, side, core);
                self.share(vec![Production::Unit(core), Production::Unit(with)])
            }
            Expr::Star(inner) => self.repeat(inner, side, core).0,
            Expr::Plus(inner) => self.repeat(inner, side, core).1,
        }
    }

    /// `core` with any number of `item`, and with at least one.
    fn repeat(&mut self, item: &Expr, side: Side, core: Symbol) -> (Symbol, Symbol) {
        let key = (item.clone(), side, core, self.is_nested_right);
        if let Some(&any) = self.loops.get(&key)
            && let [_, Production::Unit(some)] = self.productions[any as usize][..]
        {
            return (any, some);
        }
        let any = self.add(vec![Production::Unit(core)]);
        let some = self.attach(item, side, any);
        self.productions[any as usize].push(Production::Unit(some));
        self.loops.insert(key, any);
        (any, some)
    }

    fn token(&mut self, kinds: Vec<Kind>, side: Side, rest: Symbol) -> Symbol {
        let class = self.class(kinds);
        self.share(vec![Production::Token {
            side: if rest == EMPTY { Side::Left } else { side },
            rest,
            class,
        }])
    }

    fn product(&mut self, outer: Symbol, side: Side, core: Symbol) -> Symbol {
        match side {
            _ if core == EMPTY => outer,
            Side::Left => self.share(vec![Production::Product(outer, core)]),
            Side::Right => self.share(vec![Production::Product(core, outer)]),
        }
    }

    fn class(&mut self, mut kinds: Vec<Kind>) -> u32 {
        kinds.sort_unstable();
        kinds.dedup();
        *self.class_ids.entry(kinds).or_insert_with_key(|kinds| {
            self.classes.push(kinds.clone());
            self.classes.len() as u32 - 1
        })
    }

    fn share(&mut self, productions: Vec<Production>) -> Symbol {
        *self.shared.entry(productions).or_insert_with_key(|productions| {
            self.productions.push(productions.clone());
            self.productions.len() as Symbol - 1
        })
    }

    fn add(&mut self, productions: Vec<Production>) -> Symbol {
        self.productions.push(productions);
        self.productions.len() as Symbol - 1
    }

    /// Skips each symbol that only stands for another, and moves a symbol whose one use is a unit into its user.
    fn merge_units(&mut self, start: Symbol) {
        let mut meaning: Vec<Symbol> = (0..self.productions.len() as Symbol).collect();
        let resolve = |meaning: &[Symbol], mut symbol: Symbol| {
            while meaning[symbol as usize] != symbol {
                symbol = meaning[symbol as usize];
            }
            symbol
        };
        for symbol in 0..start as usize {
            if let [Production::Unit(other)] = self.productions[symbol][..] {
                meaning[symbol] = resolve(&meaning, other);
                self.productions[symbol].clear();
            }
        }
        let mut uses = vec![0; meaning.len()];
        for production in self.productions.iter_mut().flatten() {
            *production = production.renamed(|symbol| resolve(&meaning, symbol));
            production.symbols().for_each(|symbol| uses[symbol as usize] += 1);
        }
        for symbol in 0..meaning.len() {
            let mut pending = std::mem::take(&mut self.productions[symbol]);
            while let Some(production) = pending.pop() {
                match production {
                    Production::Unit(other) if other as usize == symbol => {}
                    Production::Unit(other) if other != EMPTY && uses[other as usize] == 1 => {
                        pending.append(&mut self.productions[other as usize]);
                    }
                    _ => self.productions[symbol].push(production),
                }
            }
        }
    }

    /// Numbers the symbols in the order that the table visits them, and returns the new `start`, which is the last.
    fn keep_reachable(&mut self, start: Symbol) -> Symbol {
        let used = |symbol: usize| {
            self.productions[symbol].iter().flat_map(|p| p.symbols()).map(|s| s as usize).collect()
        };
        let mut order = post_order(self.productions.len(), start as usize, used);
        order.retain(|&symbol| symbol != EMPTY as usize);
        order.insert(0, EMPTY as usize);
        let mut names = vec![EMPTY; self.productions.len()];
        (0..).zip(&order).for_each(|(name, &symbol)| names[symbol] = name);
        let renamed = |production: &Production| production.renamed(|symbol| names[symbol as usize]);
        self.productions = order
            .iter()
            .map(|&symbol| self.productions[symbol].iter().map(renamed).collect())
            .collect();
        names[start as usize]
    }

    /// Joins the productions of a symbol that differ only in their class, and forgets the classes that none has.
    fn merge_classes(&mut self) {
        let classes = std::mem::take(&mut self.classes);
        self.class_ids.clear();
        let key = |production: &Production| match *production {
            Production::Token { side, rest, .. } => Production::Token { side, rest, class: 0 },
            other => other,
        };
        for symbol in 0..self.productions.len() {
            let mut productions = std::mem::take(&mut self.productions[symbol]);
            productions.sort_unstable();
            for group in productions.chunk_by(|a, b| key(a) == key(b)) {
                let mut merged = group[0];
                if let Production::Token { class, .. } = &mut merged {
                    let kinds = group.iter().flat_map(|production| match production {
                        Production::Token { class, .. } => &classes[*class as usize][..],
                        _ => &[],
                    });
                    *class = self.class(kinds.copied().collect());
                }
                self.productions[symbol].push(merged);
            }
        }
    }
}
