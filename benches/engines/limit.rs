//! The CPU's limit for the table: a loop of AVX2's saturating add and its minimum, on registers alone.
#![allow(unsafe_code)]

/// About as long as the table takes, so that both meet the same disturbances.
const ROUNDS: usize = 40_000_000;

/// What one [`run`] does: twelve pairs of instructions a round, on sixteen lanes.
pub const STEPS: f64 = (ROUNDS * 12 * 16) as f64;

pub fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

pub fn run() {
    #[cfg(target_arch = "x86_64")]
    if is_available() {
        // SAFETY: the CPU has AVX2, and the loop changes only its counter and registers that a call may change.
        // It is assembly because a compiler would hoist the additions out of it.
        unsafe {
            std::arch::asm!(
                "2:",
                ".irp best, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11",
                "vpaddusw ymm12, ymm13, ymm14",
                "vpminuw ymm\\best, ymm\\best, ymm12",
                ".endr",
                "dec rcx",
                "jnz 2b",
                "vzeroupper",
                inout("rcx") ROUNDS => _,
                clobber_abi("sysv64"),
                options(nomem, nostack),
            );
        }
    }
}
