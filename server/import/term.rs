//! The body of a rule or a token, under the names of the original grammar.

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Term {
    Rule(String),
    Token(String),
    /// In a token's body, the text of a fragment or another token.
    Fragment(String),
    Literal(String),
    /// In the syntax of `.darn`, and safe to join to others.
    Regex(String),
    /// Any one token but these.
    AnyBut(Vec<Term>),
    /// A template and its arguments.
    Call(Vec<Term>),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// The operator is `?`, `*` or `+`.
    Repeat {
        inner: Box<Term>,
        operator: char,
        is_lazy: bool,
    },
}

impl Term {
    pub const EMPTY: Term = Term::Sequence(vec![]);
    pub const NEVER: Term = Term::Choice(vec![]);

    pub fn sequence(parts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = vec![];
        for part in parts {
            match part {
                Term::Sequence(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.contains(&Term::NEVER) {
            return Term::NEVER;
        }
        if flat.len() == 1 { flat.remove(0) } else { Term::Sequence(flat) }
    }

    pub fn choice(alternatives: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = vec![];
        for alternative in alternatives {
            match alternative {
                Term::Choice(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Term::Choice(flat) }
    }

    pub fn repeat(self, operator: char, is_lazy: bool) -> Term {
        if self == Term::NEVER && operator == '+' {
            Term::NEVER
        } else if self == Term::NEVER || self == Term::EMPTY {
            Term::EMPTY
        } else {
            Term::Repeat { inner: Box::new(self), operator, is_lazy }
        }
    }

    pub fn alternatives(&self) -> &[Term] {
        match self {
            Term::Choice(alternatives) => alternatives,
            only => std::slice::from_ref(only),
        }
    }

    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Sequence(parts) => parts,
            only => std::slice::from_ref(only),
        }
    }

    pub fn children(&self) -> &[Term] {
        match self {
            Term::Sequence(children)
            | Term::Choice(children)
            | Term::AnyBut(children)
            | Term::Call(children) => children,
            Term::Repeat { inner, .. } => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// Itself and all terms in it, from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|term| pending.extend(term.children().iter().rev()))
        })
    }

    /// A copy with other terms in place of those for which `replace` gives one.
    pub fn replacing(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| match self {
            Term::Sequence(parts) => {
                Term::sequence(parts.iter().map(|part| part.replacing(replace)))
            }
            Term::Choice(parts) => Term::choice(parts.iter().map(|part| part.replacing(replace))),
            Term::AnyBut(parts) => {
                Term::AnyBut(parts.iter().map(|part| part.replacing(replace)).collect())
            }
            Term::Call(parts) => {
                Term::Call(parts.iter().map(|part| part.replacing(replace)).collect())
            }
            Term::Repeat { inner, operator, is_lazy } => {
                inner.replacing(replace).repeat(*operator, *is_lazy)
            }
            leaf => leaf.clone(),
        })
    }
}

/// A regex for exactly this text. It holds no slash or line break, so it can stand in a `.darn` file.
pub(super) fn escape(text: &str) -> String {
    text.chars().map(escape_char).collect()
}

/// Good inside and outside a class.
pub(super) fn escape_char(c: char) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c == '/' || regex_syntax::is_meta_character(c) => format!("\\{c}"),
        ' '..='~' => c.into(),
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    }
}
