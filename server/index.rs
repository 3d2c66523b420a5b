//! A type for each way of counting places in a text, so that a mix-up does not compile.

/// Counts bytes from a text's start. It is the one plain number, as strings are cut by it.
pub(crate) type ByteOffset = usize;

/// Defines an index. Adding a count gives an index, and two indices differ by a count.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub usize);

        impl $name {
            pub const FIRST: Self = Self(0);

            /// It and those after it, before `end`.
            pub fn up_to(self, end: Self) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (self.0..end.0).map(Self)
            }
        }

        impl std::ops::Add<usize> for $name {
            type Output = Self;

            fn add(self, count: usize) -> Self {
                Self(self.0 + count)
            }
        }

        impl std::ops::Sub<usize> for $name {
            type Output = Self;

            fn sub(self, count: usize) -> Self {
                Self(self.0 - count)
            }
        }

        impl std::ops::Sub for $name {
            type Output = usize;

            fn sub(self, earlier: Self) -> usize {
                self.0 - earlier.0
            }
        }
    };
}

index_type! {
    /// Counts all the tokens of a text, layout and the end among them.
    TokenIndex
}

index_type! {
    /// Counts the tokens that a region keeps for the table.
    SlotIndex
}

impl TokenIndex {
    /// So many tokens earlier, or else the first.
    pub fn back(self, count: usize) -> Self {
        Self(self.0.saturating_sub(count))
    }
}

/// Where the table can insert: between a slot and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gap {
    pub before: SlotIndex,
}
