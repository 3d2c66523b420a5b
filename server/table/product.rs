//! The min-plus product of two square tiles, in the order of Cannon's algorithm.
//!
//! A vector holds cells `(i + t, j + t)` for each lane `t`, with indices modulo the side. Adding the left vector at
//! `(i, k)` to the right one at `(k, j)` tries one split in each lane, and all `k` together try them all. So tiles
//! are multiplied as the sweep stores them, with no transposing.

use super::kernel::{Kernel, Walk};
use super::memory::Buffer;
use super::tile::SIDE;

/// The most columns that are kept in registers together.
const MAX_COLUMNS: usize = 8;

/// Holds both factors, copied so that no index wraps around.
pub(super) struct Multiplier<K: Kernel> {
    kernel: K,
    /// By `k`, then row.
    left: Buffer<K::Lane>,
    /// By diagonal, then row.
    right: Buffer<K::Lane>,
}

impl<K: Kernel> Multiplier<K> {
    const STRIDE: usize = SIDE + K::LANES;

    pub fn new(kernel: K) -> Self {
        Self {
            kernel,
            left: Buffer::forbidden(SIDE * SIDE),
            right: Buffer::forbidden((SIDE + MAX_COLUMNS) * Self::STRIDE),
        }
    }

    /// Takes one symbol of a square as the left factor.
    pub fn set_left(&mut self, cells: &[K::Lane]) {
        let (kernel, cells, left) =
            (self.kernel, &cells[..SIDE * SIDE], &mut self.left[..SIDE * SIDE]);
        kernel.run(
            #[inline(always)]
            || {
                for diagonal in 0..SIDE {
                    for row in (0..SIDE).step_by(K::LANES) {
                        let vector = kernel.load::<1>(cells, diagonal * SIDE + row);
                        kernel.store(vector, left, (row + diagonal) % SIDE * SIDE + row);
                    }
                }
            },
        );
    }

    /// Lowers `result` to the product of the left factor and `right`, from `first_row` on.
    pub fn multiply(&mut self, right: &[K::Lane], result: &mut [K::Lane], first_row: usize) {
        let (kernel, right, copy) = (self.kernel, &right[..SIDE * SIDE], &mut self.right[..]);
        kernel.run(
            #[inline(always)]
            || {
                for (diagonal, copy) in copy.chunks_exact_mut(Self::STRIDE).enumerate() {
                    for row in (0..Self::STRIDE).step_by(K::LANES) {
                        kernel.store(
                            kernel.load::<1>(right, diagonal % SIDE * SIDE + row % SIDE),
                            copy,
                            row,
                        );
                    }
                }
            },
        );
        match (SIDE - first_row).div_ceil(K::LANES) {
            1 => self.multiply_rows::<1, MAX_COLUMNS>(result),
            2 => self.multiply_rows::<2, 4>(result),
            3 => self.multiply_rows::<3, 2>(result),
            _ => self.multiply_rows::<4, 2>(result),
        }
    }

    /// The last `ROWS` vectors of rows, with `ROWS` by `COLUMNS` minima in registers.
    fn multiply_rows<const ROWS: usize, const COLUMNS: usize>(&self, result: &mut [K::Lane]) {
        let kernel = self.kernel;
        kernel.run(
            #[inline(always)]
            || {
                let (left, right) =
                    (&self.left[..SIDE * SIDE], &self.right[..(SIDE + MAX_COLUMNS) * Self::STRIDE]);
                let (result, first_row) =
                    (&mut result[..SIDE * SIDE], SIDE.saturating_sub(ROWS * K::LANES));
                for first_column in (0..SIDE).step_by(COLUMNS) {
                    let mut best = [[kernel.forbidden(); ROWS]; COLUMNS];
                    // The right factor's diagonal falls as the split rises, and wraps around once.
                    for (splits, top) in
                        [(0..first_column + 1, first_column), (first_column + 1..SIDE, SIDE - 1)]
                    {
                        let left = Walk {
                            costs: left,
                            at: splits.start * SIDE + first_row,
                            step: SIDE as isize,
                        };
                        let at = top * Self::STRIDE + splits.start;
                        let right = Walk { costs: right, at, step: 1 - Self::STRIDE as isize };
                        best = kernel.relax_along(best, left, right, Self::STRIDE, splits.len());
                    }
                    for (column, best) in best.iter().enumerate() {
                        for (vector, &best) in best.iter().enumerate() {
                            let row = first_row + vector * K::LANES;
                            let at = (first_column + column).wrapping_sub(row) % SIDE * SIDE + row;
                            let [old] = kernel.load(result, at);
                            kernel.store([kernel.min(old, best)], result, at);
                        }
                    }
                }
            },
        );
    }
}
