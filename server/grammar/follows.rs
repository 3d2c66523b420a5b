//! Finds which tokens can stand right after each other, for `%contextual` and conditions on gaps.

use super::{Expr, Kind, KindInfo, Rule, RuleId};
use crate::kind::KindSet;

/// For each kind, and at [`Kind::END`] for the text's start, the kinds that the lexer may read next. Only the
/// `listed` kinds, or all if there are none, need a rule that allows it.
pub(super) fn context(
    kinds: &[KindInfo],
    rules: &[Rule],
    start: RuleId,
    listed: &[Kind],
) -> Vec<KindSet> {
    let mut next = Sets::of(kinds, rules).next_kinds(rules, start);
    let mut free = KindSet::new(kinds.len());
    let all = (0..kinds.len() as u16).map(Kind);
    all.filter(|kind| !listed.is_empty() && !listed.contains(kind))
        .for_each(|kind| free.insert(kind));
    for set in &mut next {
        set.add_all(&free);
    }
    next
}

/// The kinds that each rule can start with. They look past tokens without text.
pub(super) struct Sets<'a> {
    kinds: &'a [KindInfo],
    pub first: Vec<KindSet>,
    nullable: Vec<bool>,
    after_rule: Vec<KindSet>,
    after_kind: Vec<KindSet>,
    has_grown: bool,
}

impl<'a> Sets<'a> {
    pub fn of(kinds: &'a [KindInfo], rules: &[Rule]) -> Self {
        let empty = KindSet::new(kinds.len());
        let mut sets = Sets {
            kinds,
            first: vec![empty.clone(); rules.len()],
            nullable: vec![false; rules.len()],
            after_rule: vec![empty.clone(); rules.len()],
            after_kind: vec![empty.clone(); kinds.len()],
            has_grown: true,
        };
        while std::mem::take(&mut sets.has_grown) {
            for (index, rule) in rules.iter().enumerate().rev() {
                let mut first = empty.clone();
                let is_nullable = sets.add_first(&rule.body, &mut first);
                sets.has_grown |=
                    sets.first[index].add_all(&first) | (is_nullable != sets.nullable[index]);
                sets.nullable[index] = is_nullable;
            }
        }
        sets
    }

    /// For each kind, and at [`Kind::END`] for the text's start, the kinds that can follow.
    pub fn next_kinds(&mut self, rules: &[Rule], start: RuleId) -> Vec<KindSet> {
        self.after_rule[start.index()].insert(Kind::END);
        self.has_grown = true;
        while std::mem::take(&mut self.has_grown) {
            for (index, rule) in rules.iter().enumerate() {
                self.spread(&rule.body, &self.after_rule[index].clone());
            }
        }
        self.after_kind[Kind::END.index()] = self.first[start.index()].clone();
        self.after_kind.clone()
    }

    /// Also tells whether `expr` can be without text.
    pub fn add_first(&self, expr: &Expr, set: &mut KindSet) -> bool {
        match expr {
            Expr::Token(kind) => {
                set.insert(*kind);
                self.kinds[kind.index()].is_layout
            }
            Expr::Rule(rule) => {
                set.add_all(&self.first[rule.index()]);
                self.nullable[rule.index()]
            }
            Expr::Sequence(parts) => parts.iter().all(|part| self.add_first(part, set)),
            Expr::Choice(choices) => {
                choices.iter().filter(|choice| self.add_first(choice, set)).count() > 0
            }
            Expr::Optional(inner) | Expr::Star(inner) => self.add_first(inner, set) | true,
            Expr::Plus(inner) => self.add_first(inner, set),
        }
    }

    fn spread(&mut self, expr: &Expr, after: &KindSet) {
        match expr {
            Expr::Token(kind) => drop(self.after_kind[kind.index()].add_all(after)),
            Expr::Rule(rule) => self.has_grown |= self.after_rule[rule.index()].add_all(after),
            Expr::Choice(choices) => choices.iter().for_each(|choice| self.spread(choice, after)),
            Expr::Optional(inner) => self.spread(inner, after),
            Expr::Star(inner) | Expr::Plus(inner) => {
                let mut again = after.clone();
                self.add_first(inner, &mut again);
                self.spread(inner, &again);
            }
            Expr::Sequence(parts) => {
                let mut after = after.clone();
                for part in parts.iter().rev() {
                    self.spread(part, &after);
                    let mut first = KindSet::new(self.kinds.len());
                    if self.add_first(part, &mut first) {
                        first.add_all(&after);
                    }
                    after = first;
                }
            }
        }
    }
}
