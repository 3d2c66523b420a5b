//! How deep the productions with two rules nest: Jayaram and Saha, definitions 3 and 21.
//!
//! They are counted in the normal form that the grids use, which keeps the rules as written. There
//! `a b c` is `a (b c)`, and each turn of `a*` nests once more.

use super::DistanceError;
use crate::grammar::{Expr, Grammar, Rule, RuleId};
use crate::table::simplify::post_order;
use crate::table::{EMPTY, NormalForm, Production, Side, Symbol, Unmerged};

/// For the copies of all symbols at all depths.
const MAX_RULES: usize = 200_000;

/// What no derivation of an ultralinear grammar passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Limits {
    /// The paper's k.
    pub depth: u64,
    /// Its k*: how many such productions there are in all.
    pub count: u64,
}

impl Limits {
    /// Nothing unless the grammar is ultralinear.
    pub fn of(grammar: &Grammar) -> Option<Self> {
        let form = NormalForm::as_written(grammar);
        let (mut limits, mut has_changed) = (vec![Self::default(); form.symbols()], true);
        while std::mem::take(&mut has_changed) {
            for (symbol, productions) in form.productions.iter().enumerate() {
                let all = productions.iter().map(|&own| Self::of_production(own, &limits));
                let most = all.fold(limits[symbol], Self::max);
                // Some production must then stand inside itself.
                if most.depth > form.products() as u64 {
                    return None;
                }
                has_changed |= std::mem::replace(&mut limits[symbol], most) != most;
            }
        }
        Some(limits[form.start as usize])
    }

    fn of_production(production: Production, limits: &[Self]) -> Self {
        match production {
            Production::Unit(rest) | Production::Token { rest, .. } => limits[rest as usize],
            Production::Product(left, right) => {
                let (left, right) = (limits[left as usize], limits[right as usize]);
                let count = left.count.saturating_add(right.count).saturating_add(1);
                Self { depth: 1 + left.depth.max(right.depth), count }
            }
        }
    }

    fn max(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), count: self.count.max(other.count) }
    }
}

/// The ultralinear grammar of the texts that can be derived within `depth`.
///
/// It has a copy of each symbol for each depth that is left, and a production with two symbols
/// takes both from the copies below. A copy of one of the user's rules has its name; the others
/// have none.
pub(crate) fn restricted(grammar: &Grammar, depth: usize) -> Result<Grammar, DistanceError> {
    let form = Unmerged::new(grammar);
    let (symbols, start) = (form.productions.len(), form.symbol_of(grammar.start));
    if depth >= MAX_RULES / symbols {
        let most = (MAX_RULES / symbols).saturating_sub(1);
        return Err(DistanceError(format!("this grammar takes a depth of at most {most}")));
    }
    let least = least_depths(&form.productions);
    if depth < least[start as usize] {
        let least = least[start as usize];
        return Err(DistanceError(format!(
            "no text of the grammar has a depth of {depth} or less; the shallowest has {least}"
        )));
    }

    // A copy is numbered by its depth, and then its symbol.
    let productions_of = |copy: usize| {
        let (depth, least) = (copy / symbols, &least);
        let possible = form.productions[copy % symbols].iter();
        possible.filter(move |&&own| least_depth(own, least) <= depth).map(move |&own| {
            let depth = depth - usize::from(matches!(own, Production::Product(..)));
            (own, depth * symbols)
        })
    };
    let used_by = |copy| {
        let used = productions_of(copy)
            .flat_map(|(own, first)| own.symbols().map(move |symbol| first + symbol as usize));
        used.collect()
    };
    let copies = post_order((depth + 1) * symbols, depth * symbols + start as usize, used_by);
    let mut numbers = vec![RuleId(0); (depth + 1) * symbols];
    (0..).zip(&copies).for_each(|(number, &copy)| numbers[copy] = RuleId(number));

    let rule = |&copy: &usize| {
        let symbol = (copy % symbols) as Symbol;
        let alternatives = productions_of(copy).map(|(own, first)| {
            written(own, &form, |symbol| Expr::Rule(numbers[first + symbol as usize]))
        });
        let empty = (symbol == EMPTY).then_some(Expr::Sequence(vec![]));
        let name = form.rule_of(symbol).map(|rule| grammar.rules[rule.index()].name.clone());
        let body = Expr::Choice(alternatives.chain(empty).collect());
        Rule { name: name.unwrap_or_default(), body, display: None }
    };
    let (rules, start) = (copies.iter().map(rule).collect(), RuleId(copies.len() as u32 - 1));
    // Rewrites name rules by their old numbers.
    Ok(Grammar { rules, start, rewrites: vec![], ..grammar.clone() })
}

fn written(production: Production, form: &Unmerged, copy: impl Fn(Symbol) -> Expr) -> Expr {
    match production {
        Production::Unit(only) => copy(only),
        Production::Product(left, right) => Expr::Sequence(vec![copy(left), copy(right)]),
        Production::Token { side, rest, class } => {
            let kinds = form.classes[class as usize].iter();
            let token = Expr::Choice(kinds.map(|&kind| Expr::Token(kind)).collect());
            match side {
                _ if rest == EMPTY => token,
                Side::Left => Expr::Sequence(vec![token, copy(rest)]),
                Side::Right => Expr::Sequence(vec![copy(rest), token]),
            }
        }
    }
}

/// For each symbol, the depth of its shallowest derivation.
fn least_depths(productions: &[Vec<Production>]) -> Vec<usize> {
    let (mut least, mut has_changed) = (vec![usize::MAX; productions.len()], true);
    least[EMPTY as usize] = 0;
    while std::mem::take(&mut has_changed) {
        for (symbol, productions) in productions.iter().enumerate() {
            let depths = productions.iter().map(|&own| least_depth(own, &least));
            let depth = depths.fold(least[symbol], usize::min);
            has_changed |= std::mem::replace(&mut least[symbol], depth) != depth;
        }
    }
    least
}

fn least_depth(production: Production, least: &[usize]) -> usize {
    let deepest = production.symbols().map(|symbol| least[symbol as usize]).max().unwrap_or(0);
    deepest.saturating_add(matches!(production, Production::Product(..)).into())
}
