//! Vectors of costs: AVX2 where the CPU has it, and a portable twin.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::lane::Lane;

/// No kernel has more lanes.
pub(super) const MAX_LANES: usize = 32;

/// Code that uses a kernel must be inlined into [`Kernel::run`], or each operation becomes a call.
pub(super) trait Kernel: Copy + Send + Sync {
    type Lane: Lane;
    type Vector: Copy + Send;
    const LANES: usize = size_of::<Self::Vector>() / size_of::<Self::Lane>();

    /// Calls `work` with the kernel's instructions enabled.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn forbidden(self) -> Self::Vector;
    /// Saturates, or an unreachable span would wrap around and look cheap.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> bool;

    #[inline(always)]
    fn load<const N: usize>(self, costs: &[Self::Lane], at: usize) -> [Self::Vector; N] {
        let costs = &costs[at..at + N * Self::LANES];
        // SAFETY: the slice is as large as the vectors, and a vector is plain integers, for which any bits will do.
        unsafe { costs.as_ptr().cast::<[Self::Vector; N]>().read_unaligned() }
    }

    #[inline(always)]
    fn store<const N: usize>(
        self,
        vectors: [Self::Vector; N],
        costs: &mut [Self::Lane],
        at: usize,
    ) {
        let costs = &mut costs[at..at + N * Self::LANES];
        // SAFETY: as in `load`.
        unsafe { costs.as_mut_ptr().cast::<[Self::Vector; N]>().write_unaligned(vectors) }
    }

    #[inline(always)]
    fn least<const N: usize>(
        self,
        mut a: [Self::Vector; N],
        b: [Self::Vector; N],
    ) -> [Self::Vector; N] {
        for index in 0..N {
            a[index] = self.min(a[index], b[index]);
        }
        a
    }

    /// `min(best, a + b)`, lane by lane.
    #[inline(always)]
    fn relax<const N: usize>(
        self,
        mut best: [Self::Vector; N],
        a: [Self::Vector; N],
        b: [Self::Vector; N],
    ) -> [Self::Vector; N] {
        for index in 0..N {
            best[index] = self.min(best[index], self.add(a[index], b[index]));
        }
        best
    }

    /// At each of `steps` steps, relaxes `best[i]` with the `M` vectors of `one` and the vector `i * spacing` past
    /// that of `many`. Bounds are checked once, since a check for each load would take as long as the arithmetic.
    #[inline(always)]
    fn relax_along<const M: usize, const N: usize>(
        self,
        mut best: [[Self::Vector; M]; N],
        one: Walk<Self::Lane>,
        many: Walk<Self::Lane>,
        spacing: usize,
        steps: usize,
    ) -> [[Self::Vector; M]; N] {
        if steps == 0 {
            return best;
        }
        let width = spacing.saturating_mul(N - 1).saturating_add(Self::LANES);
        assert!(one.stays_inside(steps, M * Self::LANES) && many.stays_inside(steps, width));
        let (mut a, mut b) =
            (one.costs.as_ptr().wrapping_add(one.at), many.costs.as_ptr().wrapping_add(many.at));
        // Two steps a turn need fewer instructions. A closure would not be inlined.
        macro_rules! step {
            () => {
                // SAFETY: the first and the last step lie inside the slices, and the others between those two.
                let shared = unsafe { a.cast::<[Self::Vector; M]>().read_unaligned() };
                for (index, best) in best.iter_mut().enumerate() {
                    // SAFETY: the same, and `width` covers each index.
                    let own = unsafe { b.add(index * spacing).cast::<Self::Vector>().read_unaligned() };
                    *best = self.relax(*best, shared, [own; M]);
                }
                (a, b) = (a.wrapping_offset(one.step), b.wrapping_offset(many.step));
            };
        }
        if steps % 2 == 1 {
            step!();
        }
        for _ in 0..steps / 2 {
            step!();
            step!();
        }
        best
    }
}

/// Evenly spaced places in a slice.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a, L> {
    pub costs: &'a [L],
    pub at: usize,
    pub step: isize,
}

impl<L> Walk<'_, L> {
    #[inline(always)]
    fn stays_inside(&self, steps: usize, width: usize) -> bool {
        let travel = isize::try_from(steps - 1).ok().and_then(|steps| steps.checked_mul(self.step));
        let (last, limit) = (
            travel.and_then(|travel| self.at.checked_add_signed(travel)),
            self.costs.len().checked_sub(width),
        );
        last.zip(limit).is_some_and(|(last, limit)| self.at.max(last) <= limit)
    }
}

/// Evaluates the body with the fastest kernel that this CPU can run.
macro_rules! with_best_kernel {
    (|$kernel:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($kernel) = $crate::table::kernel::Avx2::new() {
                break 'chosen $body;
            }
            let $kernel = $crate::table::kernel::Portable::default();
            break 'chosen $body;
        }
    };
}
pub(super) use with_best_kernel;

/// Plain loops of a fixed length, which the compiler turns into NEON or SSE2.
#[derive(Clone, Copy, Default)]
pub(super) struct Portable<L>(PhantomData<L>);

impl<L: Lane> Kernel for Portable<L> {
    type Lane = L;
    type Vector = [L; 16];

    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn forbidden(self) -> Self::Vector {
        [L::FORBIDDEN; 16]
    }

    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|lane| a[lane].plus(b[lane]))
    }

    #[inline(always)]
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|lane| a[lane].min(b[lane]))
    }

    #[inline(always)]
    fn equal(self, a: Self::Vector, b: Self::Vector) -> bool {
        a == b
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use avx2::Avx2;

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Kernel, Lane, PhantomData};

    /// Proof that the CPU has AVX2: only [`Avx2::new`] makes one.
    #[derive(Clone, Copy)]
    pub struct Avx2<L>(PhantomData<L>);

    impl<L> Avx2<L> {
        pub fn new() -> Option<Self> {
            is_x86_feature_detected!("avx2").then_some(Self(PhantomData))
        }
    }

    // SAFETY, for each block below: `self` proves that the instructions exist, and they touch no memory.
    impl<L: Lane> Kernel for Avx2<L> {
        type Lane = L;
        type Vector = __m256i;

        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx2")]
            fn enabled<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            unsafe { enabled(work) }
        }

        #[inline(always)]
        fn forbidden(self) -> __m256i {
            unsafe { _mm256_set1_epi8(-1) }
        }

        #[inline(always)]
        fn add(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { if L::IS_NARROW { _mm256_adds_epu8(a, b) } else { _mm256_adds_epu16(a, b) } }
        }

        #[inline(always)]
        fn min(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { if L::IS_NARROW { _mm256_min_epu8(a, b) } else { _mm256_min_epu16(a, b) } }
        }

        #[inline(always)]
        fn equal(self, a: __m256i, b: __m256i) -> bool {
            unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) == -1 }
        }
    }
}
