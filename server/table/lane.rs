//! The integers that a table's cells can be.

use bytemuck::Pod;

use super::{Cost, FORBIDDEN};

/// `u16`, or `u8` where costs of 255 and more may count as forbidden.
pub(crate) trait Lane:
    Pod + Default + Ord + Send + Sync + Into<Cost> + TryFrom<Cost>
{
    const FORBIDDEN: Self;
    const IS_NARROW: bool = size_of::<Self>() == 1;

    fn plus(self, other: Self) -> Self;

    fn from_cost(cost: Cost) -> Self {
        cost.try_into().unwrap_or(Self::FORBIDDEN)
    }

    fn cost(self) -> Cost {
        if self == Self::FORBIDDEN { FORBIDDEN } else { self.into() }
    }
}

macro_rules! lane {
    ($integer:ty) => {
        impl Lane for $integer {
            const FORBIDDEN: Self = Self::MAX;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    };
}
lane!(u8);
lane!(u16);
