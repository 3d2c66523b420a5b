//! Rewrites rules so that the same language needs fewer symbols, and fewer products above all.

use rustc_hash::FxHashMap;

use crate::grammar::{Expr, Grammar, RuleId};

/// A rule of at most this many tokens, and no rules, is copied to each use: that costs less than a product.
const MAX_COPIED_TOKENS: usize = 6;
/// A rule with one use moves there if it has at most this many symbols. The limit bounds the depth of a body.
const MAX_MOVED_SYMBOLS: usize = 100;

/// A body for each rule that the start reaches.
pub(crate) fn bodies(grammar: &Grammar) -> Vec<Expr> {
    let mut bodies: Vec<Expr> = (0..)
        .zip(&grammar.rules)
        .map(|(rule, definition)| definition.body.with_loops(RuleId(rule)))
        .collect();
    let mut uses = vec![0; bodies.len()];
    uses[grammar.start.index()] = 1;
    for (user, rule) in grammar.rules.iter().enumerate() {
        rules_in(&rule.body)
            .into_iter()
            .filter(|&used| used != user)
            .for_each(|used| uses[used] += 1);
    }
    let mut is_inlined = vec![false; bodies.len()];
    for rule in post_order(bodies.len(), grammar.start.index(), |rule| rules_in(&bodies[rule])) {
        let body = simplified(&bodies[rule], &|used| {
            is_inlined[used.index()].then(|| bodies[used.index()].clone())
        });
        let (rules, size) = (rules_in(&body), size(&body));
        is_inlined[rule] = rules.is_empty() && size <= MAX_COPIED_TOKENS
            || uses[rule] == 1 && size <= MAX_MOVED_SYMBOLS && !rules.contains(&rule);
        bodies[rule] = body;
    }
    bodies
}

pub(crate) fn rules_in(expr: &Expr) -> Vec<usize> {
    let mut rules = Vec::new();
    expr.for_each_symbol(&mut |symbol| {
        if let Expr::Rule(rule) = symbol {
            rules.push(rule.index());
        }
    });
    rules
}

pub(super) fn is_token_class(expr: &Expr) -> bool {
    expr.alternatives().iter().all(|alternative| matches!(alternative, Expr::Token(_)))
}

/// The nodes that `root` reaches, each after its children but for those that close a cycle.
pub(crate) fn post_order(
    nodes: usize,
    root: usize,
    children: impl Fn(usize) -> Vec<usize>,
) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; nodes]);
    seen[root] = true;
    let mut path = vec![(root, children(root).into_iter())];
    while let Some((node, rest)) = path.last_mut() {
        if let Some(child) = rest.find(|&child| !seen[child]) {
            seen[child] = true;
            path.push((child, children(child).into_iter()));
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order
}

/// The symbols in `expr`, where a choice among single tokens counts as one.
fn size(expr: &Expr) -> usize {
    match expr {
        Expr::Token(_) | Expr::Rule(_) => 1,
        Expr::Sequence(parts) => parts.iter().map(size).sum(),
        Expr::Choice(alternatives) => {
            let others = alternatives.iter().filter(|other| !matches!(other, Expr::Token(_)));
            usize::from(others.clone().count() < alternatives.len())
                + others.map(size).sum::<usize>()
        }
        Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => size(inner),
    }
}

fn simplified(expr: &Expr, inlined: &impl Fn(RuleId) -> Option<Expr>) -> Expr {
    let all =
        |parts: &[Expr]| parts.iter().map(|part| simplified(part, inlined)).collect::<Vec<_>>();
    match expr {
        Expr::Token(_) => expr.clone(),
        Expr::Rule(rule) => inlined(*rule).unwrap_or_else(|| expr.clone()),
        Expr::Sequence(parts) => sequence(&all(parts)),
        Expr::Choice(alternatives) => choice(&all(alternatives)),
        Expr::Optional(inner) => choice(&[Expr::Sequence(vec![]), simplified(inner, inlined)]),
        Expr::Star(inner) => Expr::Star(Box::new(simplified(inner, inlined))),
        Expr::Plus(inner) => Expr::Plus(Box::new(simplified(inner, inlined))),
    }
}

fn sequence(parts: &[Expr]) -> Expr {
    let mut parts: Vec<Expr> = parts.iter().flat_map(Expr::parts).cloned().collect();
    if parts.len() == 1 { parts.remove(0) } else { Expr::Sequence(parts) }
}

fn choice(alternatives: &[Expr]) -> Expr {
    let mut alternatives: Vec<Expr> =
        alternatives.iter().flat_map(Expr::alternatives).cloned().collect();
    // A shared rule saves a product and a shared token only a symbol, so rules go first.
    for (at_end, needs_rule) in [(false, true), (true, true), (true, false), (false, false)] {
        let mut groups: Vec<Vec<&Expr>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for alternative in &alternatives {
            let outermost =
                if at_end { alternative.parts().last() } else { alternative.parts().first() };
            let may_share = outermost.is_none_or(|part| !needs_rule || !rules_in(part).is_empty());
            let group = if may_share {
                *group_of.entry(outermost).or_insert(groups.len())
            } else {
                groups.len()
            };
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(alternative);
        }
        alternatives = groups.iter().map(|group| factored(group, at_end)).collect();
    }
    if alternatives.len() == 1 { alternatives.remove(0) } else { Expr::Choice(alternatives) }
}

/// `a b | a c` as `a (b | c)`, or the same at the end.
fn factored(group: &[&Expr], at_end: bool) -> Expr {
    if group.iter().all(|other| *other == group[0]) {
        return group[0].clone();
    }
    fn part(expr: &Expr, depth: usize, at_end: bool) -> Option<&Expr> {
        if at_end { expr.parts().iter().nth_back(depth) } else { expr.parts().get(depth) }
    }
    let first = group[0].parts();
    let is_shared = |depth| {
        group.iter().all(|other| part(other, depth, at_end) == part(group[0], depth, at_end))
    };
    let shared = (0..first.len()).take_while(|&depth| is_shared(depth)).count();
    let rest = |parts: &[Expr]| {
        sequence(if at_end { &parts[..parts.len() - shared] } else { &parts[shared..] })
    };
    let rests =
        [choice(&group.iter().map(|alternative| rest(alternative.parts())).collect::<Vec<_>>())];
    sequence(
        &if at_end { [&rests, &first[first.len() - shared..]] } else { [&first[..shared], &rests] }
            .concat(),
    )
}
