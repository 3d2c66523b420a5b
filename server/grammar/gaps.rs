//! Compiles the conditions on gaps, such as `&BREAK`, to tokens without text.
//!
//! The lexer makes such a token only between two kinds that some condition can stand between. `&`
//! takes the token. Wherever else those kinds can meet, the rules get it as an option, and `!` is a
//! place that does not. So `"if" "(" test ")" statement` gets `BREAK?` before its statement.

use std::ops::Range;

use super::follows::Sets;
use super::{Expr, GrammarError, Kind, KindInfo, Rule, RuleId};
use crate::kind::KindSet;
use crate::lexer::{GapShape, GapToken};

/// The conditions on one shape of gap.
pub(super) struct Conditions {
    pub shape: GapShape,
    /// Stands for `&` in the rules.
    pub wanted: Kind,
    /// Stands for `!` until [`compile`] takes it out.
    pub unwanted: Kind,
    /// The kinds of `%breaks`.
    pub strict: Vec<Kind>,
}

/// `names` holds the place of each rule's name.
pub(super) fn compile(
    all: &[Conditions],
    kinds: &[KindInfo],
    rules: &mut [Rule],
    names: &[Range<usize>],
    start: RuleId,
) -> Result<Vec<GapToken>, GrammarError> {
    if all.is_empty() {
        return Ok(vec![]);
    }
    let reversed =
        |rule: &Rule| Rule { name: String::new(), body: rule.body.reversed(), display: None };
    let reversed: Vec<Rule> = rules.iter().map(reversed).collect();
    let (mut firsts, lasts) = (Sets::of(kinds, rules), Sets::of(kinds, &reversed));
    for (index, name) in names.iter().enumerate() {
        let is_at_edge =
            |kind| firsts.first[index].contains(kind) || lasts.first[index].contains(kind);
        let mut is_at_fault = false;
        rules[index].body.for_each_symbol(&mut |symbol| {
            is_at_fault |= all
                .iter()
                .any(|one| *symbol == Expr::Token(one.unwanted) && is_at_edge(one.unwanted));
        });
        if is_at_fault {
            let message = "a condition with `!` needs a token on each side, within its own rule";
            return Err(GrammarError::new(name, message));
        }
    }

    let next_kinds = firsts.next_kinds(rules, start);
    let tokens: Vec<GapToken> = all.iter().map(|one| one.token(&next_kinds)).collect();
    let weaver = Weaver { all, tokens: &tokens, kinds: kinds.len(), firsts, lasts };
    for (index, rule) in rules.iter_mut().enumerate() {
        let mut open = vec![false; all.len()];
        rule.body = weaver.weave(&rule.body, &mut open);
        if index == start.index()
            && let Some(option) = weaver.option(&open, &weaver.set_of(Kind::END))
        {
            rule.body = Expr::Sequence(vec![rule.body.clone(), option]);
        }
    }
    Ok(tokens)
}

impl Conditions {
    fn token(&self, next_kinds: &[KindSet]) -> GapToken {
        let empty = KindSet::new(next_kinds.len());
        let (mut previous, mut next, mut strict) = (empty.clone(), empty.clone(), empty);
        self.strict.iter().for_each(|&kind| strict.insert(kind));
        for condition in [self.wanted, self.unwanted] {
            next.add_all(&next_kinds[condition.index()]);
            for (kind, after) in (0..).map(Kind).zip(next_kinds) {
                let is_condition = kind == self.wanted || kind == self.unwanted;
                if after.contains(condition) && !strict.contains(kind) && !is_condition {
                    previous.insert(kind);
                }
            }
        }
        GapToken { shape: self.shape, kind: self.wanted, previous, next, strict }
    }
}

/// Any two neighbours meet in one sequence or loop of some rule, so each rule is woven by itself.
struct Weaver<'a> {
    all: &'a [Conditions],
    tokens: &'a [GapToken],
    kinds: usize,
    firsts: Sets<'a>,
    lasts: Sets<'a>,
}

impl Weaver<'_> {
    /// `open` tells for each shape whether its token can follow what the rule has so far.
    fn weave(&self, expr: &Expr, open: &mut [bool]) -> Expr {
        if let Expr::Token(kind) = expr
            && let Some(shape) = self.shape_of(*kind)
        {
            open[shape] = false;
            return if *kind == self.all[shape].wanted {
                expr.clone()
            } else {
                Expr::Sequence(vec![])
            };
        }
        let is_plain =
            |one: &Expr| matches!(one, Expr::Token(kind) if self.shape_of(*kind).is_none());
        match expr {
            Expr::Sequence(parts) => {
                let woven = parts.iter().map(|part| self.weave(part, open));
                Expr::Sequence(woven.flat_map(|part| part.parts().to_vec()).collect())
            }
            Expr::Choice(choices) if !choices.iter().all(is_plain) => {
                let before = open.to_vec();
                open.fill(false);
                Expr::Choice(choices.iter().map(|choice| self.way(choice, &before, open)).collect())
            }
            Expr::Optional(inner) => {
                let before = open.to_vec();
                Expr::Optional(Box::new(self.way(inner, &before, open)))
            }
            Expr::Star(inner) => {
                self.add_open(inner, open);
                let before = open.to_vec();
                Expr::Star(Box::new(self.way(inner, &before, open)))
            }
            Expr::Plus(inner) => {
                self.add_open(inner, open);
                Expr::Plus(Box::new(self.weave(inner, open)))
            }
            _ => self.whole(expr, open),
        }
    }

    /// Weaves one of several ways on from `before`, and adds to `after` what it leaves open.
    fn way(&self, expr: &Expr, before: &[bool], after: &mut [bool]) -> Expr {
        let mut open = before.to_vec();
        let woven = self.weave(expr, &mut open);
        after.iter_mut().zip(open).for_each(|(after, open)| *after |= open);
        woven
    }

    /// A rule, a token or a choice of tokens.
    fn whole(&self, expr: &Expr, open: &mut [bool]) -> Expr {
        let mut first = KindSet::new(self.kinds);
        let is_nullable = self.firsts.add_first(expr, &mut first);
        let option = self.option(open, &first);
        if !is_nullable {
            open.fill(false);
        }
        self.add_open(expr, open);
        option.map_or(expr.clone(), |option| Expr::Sequence(vec![option, expr.clone()]))
    }

    /// The gap tokens that can stand before one of `next`, as an option.
    fn option(&self, open: &[bool], next: &KindSet) -> Option<Expr> {
        let made =
            self.tokens.iter().zip(open).filter(|(gap, open)| **open && gap.next.meets(next));
        let choices: Vec<Expr> = made.map(|(gap, _)| Expr::Token(gap.kind)).collect();
        (!choices.is_empty()).then(|| Expr::Optional(Box::new(Expr::Choice(choices))))
    }

    fn add_open(&self, expr: &Expr, open: &mut [bool]) {
        let mut last = KindSet::new(self.kinds);
        self.lasts.add_first(&expr.reversed(), &mut last);
        open.iter_mut().zip(self.tokens).for_each(|(open, gap)| *open |= gap.previous.meets(&last));
    }

    fn shape_of(&self, kind: Kind) -> Option<usize> {
        self.all.iter().position(|one| kind == one.wanted || kind == one.unwanted)
    }

    fn set_of(&self, kind: Kind) -> KindSet {
        let mut set = KindSet::new(self.kinds);
        set.insert(kind);
        set
    }
}
