//! Named pairs: `%pair OPEN CLOSE same`, whose closer must repeat its opener's name.

use regex_syntax::hir::{Hir, HirKind};

use super::{Kind, KindInfo};
use crate::lexer::{Lexicon, Product};

/// The name in the sample of a closer, until a fix knows which opener it ends.
pub(crate) const PLACEHOLDER: &str = "TODO";

/// The text that every token of a kind has around its name: `</` and `>`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    pub before: String,
    pub after: String,
}

impl Naming {
    pub fn name<'a>(&self, token: &'a str) -> &'a str {
        let rest = token.strip_prefix(&self.before).unwrap_or(token);
        rest.strip_suffix(&self.after).unwrap_or(rest).trim()
    }

    pub fn spelt(&self, name: &str) -> String {
        [&self.before, name, &self.after].concat()
    }
}

/// `named` are the kinds that `same` directives list.
pub(super) fn assign(kinds: &mut [KindInfo], lexicon: &Lexicon, named: &[Kind]) {
    for &kind in named {
        let patterns = lexicon.patterns.iter().filter(|it| it.product == Product::Token(kind));
        let namings = patterns.map(|pattern| naming(&pattern.regex));
        let naming = namings.min_by_key(|it| it.before.len() + it.after.len()).unwrap_or_default();
        let info = &mut kinds[kind.index()];
        if info.is_closer {
            // Its opener decides its spelling, so it is punctuation and not the author's content.
            let sample = naming.spelt(PLACEHOLDER);
            (info.is_literal, info.display) = (true, format!("`{sample}`"));
            info.sample = Some(sample);
        }
        info.naming = Some(naming);
    }

    // `/>` has no name, and still ends an opener that has.
    let closers: Vec<Kind> =
        named.iter().flat_map(|kind| kinds[kind.index()].closers.clone()).collect();
    for (kind, info) in (0..).map(Kind).zip(kinds) {
        info.nests_with_names =
            closers.contains(&kind) || info.closers.iter().any(|closer| closers.contains(closer));
    }
}

fn naming(regex: &Hir) -> Naming {
    let fixed = |part: Option<&Hir>| match part.map(Hir::kind) {
        Some(HirKind::Literal(text)) => String::from_utf8_lossy(&text.0).into_owned(),
        _ => String::new(),
    };
    match regex.kind() {
        HirKind::Concat(parts) => {
            Naming { before: fixed(parts.first()), after: fixed(parts.last()) }
        }
        HirKind::Literal(_) => Naming { before: fixed(Some(regex)), after: String::new() },
        _ => Naming::default(),
    }
}
