//! Vectors of costs: AVX2 where the CPU has it, and a portable twin.

use super::Cost;

pub(super) const LANES: usize = 16;

/// Code that uses a kernel must be inlined into [`Kernel::run`], or each operation becomes a call.
pub(super) trait Kernel: Copy + Send + Sync {
    type Vector: Copy + Send;

    /// Calls `work` with the kernel's instructions enabled.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, cost: Cost) -> Self::Vector;
    fn load(self, costs: &[Cost; LANES]) -> Self::Vector;
    fn store(self, vector: Self::Vector, costs: &mut [Cost; LANES]);
    /// Saturates, or an unreachable span would wrap around and look cheap.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn equal(self, a: Self::Vector, b: Self::Vector) -> bool;

    #[inline(always)]
    fn load_many<const N: usize>(self, costs: &[Cost], at: usize) -> [Self::Vector; N] {
        let chunks = costs[at..at + N * LANES].as_chunks().0;
        let mut vectors = [self.splat(0); N];
        for index in 0..N {
            vectors[index] = self.load(&chunks[index]);
        }
        vectors
    }

    #[inline(always)]
    fn store_many<const N: usize>(self, vectors: [Self::Vector; N], costs: &mut [Cost], at: usize) {
        let chunks = costs[at..at + N * LANES].as_chunks_mut().0;
        for index in 0..N {
            self.store(vectors[index], &mut chunks[index]);
        }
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
}

/// Evaluates the body with the fastest kernel that this CPU can run.
macro_rules! with_best_kernel {
    (|$kernel:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($kernel) = $crate::table::kernel::Avx2::new() {
                break 'chosen $body;
            }
            let $kernel = $crate::table::kernel::Portable;
            break 'chosen $body;
        }
    };
}
pub(super) use with_best_kernel;

/// Plain loops of a fixed length, which the compiler turns into NEON or SSE2.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    type Vector = [Cost; LANES];

    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, cost: Cost) -> Self::Vector {
        [cost; LANES]
    }

    #[inline(always)]
    fn load(self, costs: &[Cost; LANES]) -> Self::Vector {
        *costs
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector, costs: &mut [Cost; LANES]) {
        *costs = vector;
    }

    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        std::array::from_fn(|lane| a[lane].saturating_add(b[lane]))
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
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Cost, Kernel, LANES};

    /// Proof that the CPU has AVX2: only [`Avx2::new`] makes one.
    #[derive(Clone, Copy)]
    pub struct Avx2(());

    impl Avx2 {
        pub fn new() -> Option<Self> {
            is_x86_feature_detected!("avx2").then_some(Self(()))
        }
    }

    // SAFETY, for each block below: `self` proves that the instructions exist. The load and the store need no
    // alignment, and touch just the 32 bytes of the array that they borrow.
    impl Kernel for Avx2 {
        type Vector = __m256i;

        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx2")]
            fn enabled<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            unsafe { enabled(work) }
        }

        #[inline(always)]
        fn splat(self, cost: Cost) -> __m256i {
            unsafe { _mm256_set1_epi16(cost.cast_signed()) }
        }

        #[inline(always)]
        fn load(self, costs: &[Cost; LANES]) -> __m256i {
            unsafe { _mm256_loadu_si256(costs.as_ptr().cast()) }
        }

        #[inline(always)]
        fn store(self, vector: __m256i, costs: &mut [Cost; LANES]) {
            unsafe { _mm256_storeu_si256(costs.as_mut_ptr().cast(), vector) }
        }

        #[inline(always)]
        fn add(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_adds_epu16(a, b) }
        }

        #[inline(always)]
        fn min(self, a: __m256i, b: __m256i) -> __m256i {
            unsafe { _mm256_min_epu16(a, b) }
        }

        #[inline(always)]
        fn equal(self, a: __m256i, b: __m256i) -> bool {
            unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi16(a, b)) == -1 }
        }
    }
}
