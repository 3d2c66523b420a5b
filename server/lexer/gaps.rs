//! Makes a token without text for a gap that the rules ask about, so that all else sees only kinds.

use super::{Lexer, Token};
use crate::kind::{Kind, KindSet};

/// What a rule can ask of the gap between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapShape {
    /// It holds a line break, or ends the text.
    Break,
    /// It is empty.
    Touch,
}

/// The token for one shape of gap, and between which kinds it is made.
#[derive(Clone)]
pub(crate) struct GapToken {
    pub shape: GapShape,
    pub kind: Kind,
    pub previous: KindSet,
    pub next: KindSet,
    /// After these it is made whatever follows, and only a condition takes it.
    pub strict: KindSet,
}

impl GapToken {
    pub fn stands_between(&self, previous: Kind, next: Kind) -> bool {
        self.strict.contains(previous)
            || (self.previous.contains(previous) && self.next.contains(next))
    }
}

impl Lexer<'_> {
    /// The token for the gap that ends at `next`.
    pub(super) fn gap_token(&self, previous: Kind, start: u32, next: Token) -> Option<Token> {
        let shape = if next.kind == Kind::END || (next.starts_line && start < next.start) {
            GapShape::Break
        } else if start == next.start {
            GapShape::Touch
        } else {
            return None;
        };
        let gap = self.lexicon.gap(shape).filter(|gap| gap.stands_between(previous, next.kind))?;
        Some(Token { kind: gap.kind, start, end: start, starts_line: false, ..next })
    }
}
