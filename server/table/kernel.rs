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
    /// The same instructions on bytes.
    type Narrow: Kernel<Lane = u8>;
    const LANES: usize = size_of::<Self::Vector>() / size_of::<Self::Lane>();

    /// Calls `work` with the kernel's instructions enabled.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn narrow(self) -> Self::Narrow;
    fn forbidden(self) -> Self::Vector;
    fn splat(self, cost: Self::Lane) -> Self::Vector;
    /// Saturates, or an unreachable span would wrap around and look cheap.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> bool;

    /// Asks for a cache line ahead of its use.
    #[inline(always)]
    fn prefetch<T>(self, _place: &T) {}

    #[inline(always)]
    fn load<const N: usize>(self, costs: &[Self::Lane], at: usize) -> [Self::Vector; N] {
        assert!(fits(costs, at, N * Self::LANES));
        // SAFETY: the vectors lie in the slice, and a vector is plain integers, for which any bits will do.
        unsafe { costs.as_ptr().add(at).cast::<[Self::Vector; N]>().read_unaligned() }
    }

    #[inline(always)]
    fn store<const N: usize>(
        self,
        vectors: [Self::Vector; N],
        costs: &mut [Self::Lane],
        at: usize,
    ) {
        assert!(fits(costs, at, N * Self::LANES));
        // SAFETY: as in `load`.
        unsafe { costs.as_mut_ptr().add(at).cast::<[Self::Vector; N]>().write_unaligned(vectors) }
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

    /// At each of `steps` steps, relaxes `best[i][j]` with vector `j` of `one` and vector `i` of `many`.
    /// Bounds are checked once, since a check for each load would take as long as the arithmetic.
    #[inline(always)]
    fn relax_along<const M: usize, const N: usize>(
        self,
        mut best: [[Self::Vector; M]; N],
        one: Walk<Self::Lane>,
        many: Walk<Self::Lane>,
        steps: u16,
    ) -> [[Self::Vector; M]; N] {
        if steps == 0 {
            return best;
        }
        assert!(
            one.stays_inside(steps, M, Self::LANES) && many.stays_inside(steps, N, Self::LANES)
        );
        let (mut a, mut b) = (
            one.costs.as_ptr().wrapping_add(one.at as usize),
            many.costs.as_ptr().wrapping_add(many.at as usize),
        );
        // Two steps a turn need fewer instructions. A closure would not be inlined.
        macro_rules! step {
            () => {
                let mut shared = [self.forbidden(); M];
                for (index, shared) in shared.iter_mut().enumerate() {
                    // SAFETY: the first and the last step lie inside the slices, and the others between those two.
                    *shared = unsafe { a.add(index * usize::from(one.spacing)).cast::<Self::Vector>().read_unaligned() };
                }
                for (index, best) in best.iter_mut().enumerate() {
                    // SAFETY: the same.
                    let own = unsafe { b.add(index * usize::from(many.spacing)).cast::<Self::Vector>().read_unaligned() };
                    *best = self.relax(*best, shared, [own; M]);
                }
                (a, b) = (a.wrapping_offset(one.step.into()), b.wrapping_offset(many.step.into()));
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

/// In a loop over one slice, this takes one comparison where slicing takes two.
#[inline(always)]
fn fits<L>(costs: &[L], at: usize, width: usize) -> bool {
    costs.len() >= width && at <= costs.len() - width
}

/// Evenly spaced places in a slice. The numbers are so short that no sum of them overflows.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a, L> {
    costs: &'a [L],
    at: u32,
    step: i16,
    /// From one vector to the next, where a place has several.
    spacing: u16,
}

impl<'a, L> Walk<'a, L> {
    #[inline(always)]
    pub fn new(costs: &'a [L], at: usize, step: isize, spacing: usize) -> Self {
        Self { costs, at: at as u32, step: step as i16, spacing: spacing as u16 }
    }

    #[inline(always)]
    fn stays_inside(&self, steps: u16, vectors: usize, lanes: usize) -> bool {
        let first = i64::from(self.at);
        let last = first + (i64::from(steps) - 1) * i64::from(self.step);
        let width = i64::from(self.spacing) * (vectors as i64 - 1) + lanes as i64;
        last >= 0 && first.max(last) + width <= self.costs.len() as i64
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
    type Narrow = Portable<u8>;

    fn narrow(self) -> Self::Narrow {
        Portable::default()
    }

    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn forbidden(self) -> Self::Vector {
        [L::FORBIDDEN; 16]
    }

    #[inline(always)]
    fn splat(self, cost: L) -> Self::Vector {
        [cost; 16]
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

    // SAFETY, for each block below: `self` proves that the instructions exist, and they change no memory.
    impl<L: Lane> Kernel for Avx2<L> {
        type Lane = L;
        type Vector = __m256i;
        type Narrow = Avx2<u8>;

        fn narrow(self) -> Self::Narrow {
            Avx2(PhantomData)
        }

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
        fn splat(self, cost: L) -> __m256i {
            let cost: u16 = cost.into();
            unsafe {
                if L::IS_NARROW {
                    _mm256_set1_epi8(cost as i8)
                } else {
                    _mm256_set1_epi16(cost as i16)
                }
            }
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

        #[inline(always)]
        fn prefetch<T>(self, place: &T) {
            unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(place).cast()) }
        }
    }
}
