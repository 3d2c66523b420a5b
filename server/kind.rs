//! What the lexer and the grammar compiler both speak of: kinds of token, and faults in a grammar.

use std::ops::Range;

/// A kind of token: an index into its grammar's kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kind(pub u16);

impl Kind {
    /// The empty token after the last. No rule holds it.
    pub const END: Kind = Kind(0);
    /// Text that no token matches. No rule holds it.
    pub const STRAY: Kind = Kind(1);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone)]
pub(crate) struct KindSet(Box<[u64]>);

impl KindSet {
    /// An empty set, for a grammar of so many kinds.
    pub fn new(kinds: usize) -> Self {
        Self(vec![0; kinds.div_ceil(64)].into())
    }

    pub fn contains(&self, kind: Kind) -> bool {
        self.0[kind.index() / 64] >> (kind.index() % 64) & 1 == 1
    }

    pub fn insert(&mut self, kind: Kind) {
        self.0[kind.index() / 64] |= 1 << (kind.index() % 64);
    }

    pub fn meets(&self, other: &KindSet) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| own & other != 0)
    }

    /// Tells whether that added any.
    pub fn add_all(&mut self, other: &KindSet) -> bool {
        let mut added = 0;
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            added |= other & !*own;
            *own |= other;
        }
        added != 0
    }
}

/// Why a grammar cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct GrammarError {
    /// What is wrong, on one line.
    pub message: String,
    /// The bytes of the grammar's text that are at fault.
    pub range: Range<usize>,
}

impl GrammarError {
    pub(crate) fn new(range: &Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), range: range.clone() }
    }
}
