//! Finds the tokens that open and close, where no directive names them.

use rustc_hash::FxHashMap;

use super::{Expr, Kind, KindInfo, Rule};

/// Brackets, and keywords of which one closes each sequence that the other stands in, and that stand nowhere else.
pub(super) fn derive(kinds: &[KindInfo], rules: &[Rule]) -> Vec<(Kind, Kind)> {
    let spelt =
        |text: &str| kinds.iter().position(|kind| kind.is_literal && kind.sample.as_deref() == Some(text));
    let brackets = [("(", ")"), ("[", "]"), ("{", "}")]
        .into_iter()
        .filter_map(|(opener, closer)| Some((Kind(spelt(opener)? as u16), Kind(spelt(closer)? as u16))));

    let mut uses = vec![0; kinds.len()];
    let mut enclosing: FxHashMap<(Kind, Kind), usize> = FxHashMap::default();
    let is_word = |kind: &Kind| {
        let info = &kinds[kind.index()];
        info.is_literal && info.sample.as_ref().is_some_and(|text| text.ends_with(char::is_alphabetic))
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
    let mut keywords: Vec<_> =
        enclosing.keys().copied().filter(|pair| closed_by(pair.1) == uses[pair.1.index()]).collect();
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
