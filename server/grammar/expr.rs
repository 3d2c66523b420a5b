//! The right-hand side of a rule.

use super::{Kind, RuleId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Token(Kind),
    Rule(RuleId),
    /// With no parts, the empty text.
    Sequence(Vec<Expr>),
    /// With no parts, no text at all.
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Star(Box<Expr>),
    Plus(Box<Expr>),
}

impl Expr {
    /// Calls `visit` on every token and rule, from left to right.
    pub fn for_each_symbol(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Expr::Token(_) | Expr::Rule(_) => visit(self),
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().for_each(|part| part.for_each_symbol(visit))
            }
            Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => {
                inner.for_each_symbol(visit)
            }
        }
    }

    /// Whether the parts of some sequence within it pass a test.
    pub fn any_sequence(&self, test: &impl Fn(&[Expr]) -> bool) -> bool {
        match self {
            Expr::Token(_) | Expr::Rule(_) => false,
            Expr::Sequence(parts) if test(parts) => true,
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().any(|part| part.any_sequence(test))
            }
            Expr::Optional(inner) | Expr::Star(inner) | Expr::Plus(inner) => {
                inner.any_sequence(test)
            }
        }
    }

    /// Whether it derives some text, given which rules do.
    pub fn is_productive(&self, productive: &[bool]) -> bool {
        match self {
            Expr::Token(_) | Expr::Optional(_) | Expr::Star(_) => true,
            Expr::Rule(rule) => productive[rule.index()],
            Expr::Sequence(parts) => parts.iter().all(|part| part.is_productive(productive)),
            Expr::Choice(parts) => parts.iter().any(|part| part.is_productive(productive)),
            Expr::Plus(inner) => inner.is_productive(productive),
        }
    }

    /// The same language as the body of `rule`, with recursion at either end turned into loops.
    ///
    /// `e = e post | pre e | e op e | atom` becomes `pre* atom (post | op pre* atom)*`, which is not ambiguous
    /// and does not grow a parser's stack.
    pub fn with_loops(&self, rule: RuleId) -> Expr {
        let itself = Expr::Rule(rule);
        let (mut prefixes, mut atoms, mut postfixes, mut infixes) =
            (vec![], vec![], vec![], vec![]);
        for alternative in self.alternatives() {
            match alternative.parts() {
                [only] if *only == itself => {}
                [first, middle @ .., last] if *first == itself && *last == itself => {
                    infixes.push(Expr::Sequence(middle.to_vec()));
                }
                [first, rest @ ..] if *first == itself => {
                    postfixes.push(Expr::Sequence(rest.to_vec()))
                }
                [rest @ .., last] if *last == itself => {
                    prefixes.push(Expr::Sequence(rest.to_vec()))
                }
                _ => atoms.push(alternative.clone()),
            }
        }
        let any_number = |choices: Vec<Expr>| {
            (!choices.is_empty()).then(|| Expr::Star(Box::new(Expr::Choice(choices))))
        };
        let operand: Vec<Expr> =
            any_number(prefixes).into_iter().chain([Expr::Choice(atoms)]).collect();
        if !infixes.is_empty() {
            postfixes.push(Expr::Sequence([&[Expr::Choice(infixes)], &operand[..]].concat()));
        }
        Expr::Sequence(operand.into_iter().chain(any_number(postfixes)).collect())
    }

    /// For the same texts, read from the end.
    pub fn reversed(&self) -> Expr {
        match self {
            Expr::Token(_) | Expr::Rule(_) => self.clone(),
            Expr::Sequence(parts) => {
                Expr::Sequence(parts.iter().rev().map(Expr::reversed).collect())
            }
            Expr::Choice(choices) => Expr::Choice(choices.iter().map(Expr::reversed).collect()),
            Expr::Optional(inner) => Expr::Optional(Box::new(inner.reversed())),
            Expr::Star(inner) => Expr::Star(Box::new(inner.reversed())),
            Expr::Plus(inner) => Expr::Plus(Box::new(inner.reversed())),
        }
    }

    pub fn alternatives(&self) -> &[Expr] {
        match self {
            Expr::Choice(alternatives) => alternatives,
            only => std::slice::from_ref(only),
        }
    }

    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Sequence(parts) => parts,
            only => std::slice::from_ref(only),
        }
    }
}
