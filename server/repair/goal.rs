//! What a search is after.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Likeliest,
    /// The fewest edits, if the whole text then needs fewer than so many.
    FewerThan(usize),
}

impl Goal {
    pub(super) fn counts_edits(self) -> bool {
        self != Self::Likeliest
    }

    pub(super) fn allows(self, edits: usize) -> bool {
        !matches!(self, Self::FewerThan(limit) if edits >= limit)
    }
}
