//! Finds the tokens that open and close, where no directive names them.

use rustc_hash::FxHashMap;

use super::{Expr, Kind, KindInfo, MAX_FAMILIES, Rule, RuleId};

/// Brackets, and keywords of which one closes each sequence that the other stands in, and that stand nowhere else.
pub(super) fn derive(kinds: &[KindInfo], rules: &[Rule]) -> Vec<(Kind, Kind)> {
    let spelt = |text: &str| {
        kinds.iter().position(|kind| kind.is_literal && kind.sample.as_deref() == Some(text))
    };
    let brackets =
        [("(", ")"), ("[", "]"), ("{", "}")].into_iter().filter_map(|(opener, closer)| {
            Some((Kind(spelt(opener)? as u16), Kind(spelt(closer)? as u16)))
        });

    let mut uses = vec![0; kinds.len()];
    let mut enclosing: FxHashMap<(Kind, Kind), usize> = FxHashMap::default();
    let is_word = |kind: &Kind| {
        let info = &kinds[kind.index()];
        info.is_literal
            && info.sample.as_ref().is_some_and(|text| text.ends_with(char::is_alphabetic))
    };
    for rule in rules {
        rule.body.for_each_symbol(&mut |symbol| {
            if let Expr::Token(kind) = symbol {
                uses[kind.index()] += 1;
            }
        });
        for alternative in rule.body.alternatives() {
            if let [Expr::Token(opener), _, .., Expr::Token(closer)] = alternative.parts()
                && opener != closer
                && is_word(opener)
                && is_word(closer)
            {
                *enclosing.entry((*opener, *closer)).or_default() += 1;
            }
        }
    }
    enclosing.retain(|(opener, _), count| uses[opener.index()] == *count);
    let closed_by = |closer: Kind| {
        enclosing.iter().filter(|(pair, _)| pair.1 == closer).map(|(_, count)| count).sum::<usize>()
    };
    let mut keywords: Vec<_> = enclosing
        .keys()
        .copied()
        .filter(|pair| closed_by(pair.1) == uses[pair.1.index()])
        .collect();
    keywords.sort();
    brackets.chain(keywords).collect()
}

/// For each kind, whether it may stand inside one of the `openers`. It errs toward yes.
pub(super) fn inside(openers: &[Kind], kinds: &[KindInfo], rules: &[Rule]) -> Vec<bool> {
    let mut enclosed = vec![];
    if !rules.iter().all(|rule| collect_enclosed(&rule.body, openers, kinds, &mut enclosed)) {
        return vec![true; kinds.len()];
    }
    let (mut inside, mut seen) = (vec![false; kinds.len()], vec![false; rules.len()]);
    inside[Kind::STRAY.index()] = true;
    while let Some(expr) = enclosed.pop() {
        expr.for_each_symbol(&mut |symbol| match symbol {
            Expr::Token(kind) => inside[kind.index()] = true,
            Expr::Rule(rule) if !std::mem::replace(&mut seen[rule.index()], true) => {
                enclosed.push(&rules[rule.index()].body)
            }
            _ => {}
        });
    }
    inside
}

/// False if an opener is not closed in its own sequence.
fn collect_enclosed<'a>(
    expr: &'a Expr,
    openers: &[Kind],
    kinds: &[KindInfo],
    enclosed: &mut Vec<&'a Expr>,
) -> bool {
    match expr {
        Expr::Token(kind) => !openers.contains(kind),
        Expr::Rule(_) => true,
        Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => collect_enclosed(inner, openers, kinds, enclosed),
        Expr::Choice(choices) => choices.iter().all(|choice| collect_enclosed(choice, openers, kinds, enclosed)),
        Expr::Sequence(parts) => parts.iter().enumerate().all(|(at, part)| match part {
            Expr::Token(opener) if openers.contains(opener) => {
                let closes = |part: &Expr| matches!(part, Expr::Token(kind) if kinds[opener.index()].closers.contains(kind));
                let closer = parts[at..].iter().rposition(closes);
                enclosed.extend(&parts[at..=at + closer.unwrap_or(0)]);
                closer.is_some()
            }
            _ => collect_enclosed(part, openers, kinds, enclosed),
        }),
    }
}

/// Gives a family to each closer and its openers, where every text of the language has as many of the one as of the other.
pub(super) fn assign_families(kinds: &mut [KindInfo], rules: &[Rule], start: RuleId) {
    let mut family = 0;
    for closer in (0..kinds.len())
        .filter(|&kind| kinds[kind].is_closer)
        .collect::<Vec<_>>()
        .into_iter()
        .take(4 * MAX_FAMILIES)
    {
        let weight = |(kind, info): (usize, &KindInfo)| {
            i8::from(info.closers == [Kind(closer as u16)]) - i8::from(kind == closer)
        };
        let weights: Vec<i8> = kinds.iter().enumerate().map(weight).collect();
        if usize::from(family) < MAX_FAMILIES && is_balanced(&weights, rules, start) {
            kinds
                .iter_mut()
                .zip(weights)
                .filter(|entry| entry.1 != 0)
                .for_each(|(info, weight)| info.family = Some((family, weight)));
            family += 1;
        }
    }
}

/// What the tokens' weights add up to in the texts of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Sum {
    NoText,
    Always(i64),
    Varies,
}

fn is_balanced(weights: &[i8], rules: &[Rule], start: RuleId) -> bool {
    let (mut sums, mut changed) = (vec![Sum::NoText; rules.len()], true);
    while std::mem::take(&mut changed) && sums[start.index()] != Sum::Varies {
        for (index, rule) in rules.iter().enumerate().rev() {
            let sum = sum(&rule.body, weights, &sums);
            changed |= std::mem::replace(&mut sums[index], sum) != sum;
        }
    }
    sums[start.index()] == Sum::Always(0)
}

fn sum(expr: &Expr, weights: &[i8], rules: &[Sum]) -> Sum {
    let either = |a, b| match (a, b) {
        (Sum::NoText, only) | (only, Sum::NoText) => only,
        _ => {
            if a == b {
                a
            } else {
                Sum::Varies
            }
        }
    };
    let both = |a, b| match (a, b) {
        (Sum::NoText, _) | (_, Sum::NoText) => Sum::NoText,
        (Sum::Always(a), Sum::Always(b)) => i64::checked_add(a, b).map_or(Sum::Varies, Sum::Always),
        _ => Sum::Varies,
    };
    let of = |expr| sum(expr, weights, rules);
    match expr {
        Expr::Token(kind) => Sum::Always(weights[kind.index()].into()),
        Expr::Rule(rule) => rules[rule.index()],
        Expr::Sequence(parts) => parts.iter().map(of).fold(Sum::Always(0), both),
        Expr::Choice(choices) => choices.iter().map(of).fold(Sum::NoText, either),
        Expr::Optional(inner) | Expr::Star(inner) => either(of(inner), Sum::Always(0)),
        Expr::Plus(inner) => match of(inner) {
            Sum::Always(once) if once != 0 => Sum::Varies,
            once => once,
        },
    }
}
