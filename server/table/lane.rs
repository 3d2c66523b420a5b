//! The integers that a table's cells can be, and memory for them.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Cost, FORBIDDEN};

const CACHE_LINE_BYTES: usize = 64;
const MAX_SPARE_BYTES: usize = 32 << 20;

/// `u16`, or `u8` where costs of 255 and more may count as forbidden.
pub(crate) trait Lane:
    Copy + Default + Ord + Send + Sync + Into<Cost> + TryFrom<Cost> + 'static
{
    const FORBIDDEN: Self;
    const IS_NARROW: bool = size_of::<Self>() == 1;

    fn plus(self, other: Self) -> Self;

    /// Memory kept from one fill to the next: fresh pages would cost more than filling them.
    fn spare() -> MutexGuard<'static, Vec<Vec<Self>>>;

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

            fn spare() -> MutexGuard<'static, Vec<Vec<Self>>> {
                static SPARE: Mutex<Vec<Vec<$integer>>> = Mutex::new(Vec::new());
                SPARE.lock().unwrap_or_else(PoisonError::into_inner)
            }
        }
    };
}
lane!(u8);
lane!(u16);

/// Costs that start on a cache line, and hold whatever their last user left.
#[derive(Default)]
pub(super) struct Buffer<L: Lane> {
    memory: Vec<L>,
    start: usize,
    len: usize,
}

impl<L: Lane> Buffer<L> {
    pub fn new(len: usize) -> Self {
        Self::reused(len).unwrap_or_else(|| Self::aligned(vec![L::default(); len + CACHE_LINE_BYTES], len))
    }

    pub fn forbidden(len: usize) -> Self {
        let Some(mut buffer) = Self::reused(len) else {
            return Self::aligned(vec![L::FORBIDDEN; len + CACHE_LINE_BYTES], len);
        };
        buffer.fill(L::FORBIDDEN);
        buffer
    }

    fn reused(len: usize) -> Option<Self> {
        let mut spare = L::spare();
        let fitting = (0..spare.len()).rev().filter(|&at| spare[at].len() >= len + CACHE_LINE_BYTES);
        let Some(smallest) = fitting.min_by_key(|&at| spare[at].len()) else {
            // The new memory will serve in place of those that are only a little too small.
            spare.retain(|memory| memory.len() < len / 16);
            return None;
        };
        Some(Self::aligned(spare.remove(smallest), len))
    }

    fn aligned(memory: Vec<L>, len: usize) -> Self {
        let start = memory.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES / size_of::<L>();
        Self { memory, start, len }
    }
}

impl<L: Lane> Drop for Buffer<L> {
    fn drop(&mut self) {
        let bytes = |memory: &Vec<L>| size_of_val(&memory[..]);
        if (1..=MAX_SPARE_BYTES).contains(&bytes(&self.memory)) {
            let mut spare = L::spare();
            spare.push(std::mem::take(&mut self.memory));
            while spare.iter().map(bytes).sum::<usize>() > MAX_SPARE_BYTES {
                spare.remove(0);
            }
        }
    }
}

impl<L: Lane> Deref for Buffer<L> {
    type Target = [L];

    fn deref(&self) -> &[L] {
        &self.memory[self.start..][..self.len]
    }
}

impl<L: Lane> DerefMut for Buffer<L> {
    fn deref_mut(&mut self) -> &mut [L] {
        &mut self.memory[self.start..][..self.len]
    }
}
