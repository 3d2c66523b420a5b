//! The min-plus product of two square tiles, in the order of Cannon's algorithm.
//!
//! A vector holds cells `(i + t, j + t)` for each lane `t`, with indices modulo the side. Adding the left vector at
//! `(i, k)` to the right one at `(k, j)` tries one split in each lane, and all `k` together try them all. So tiles
//! are multiplied as the sweep stores them, with no transposing.

use super::kernel::{Kernel, Walk};
use super::lane::Lane;
use super::memory::{Buffer, CACHE_LINE_BYTES};
use super::tile::SIDE;

/// The most columns that are kept in registers together.
const MAX_COLUMNS: usize = 8;

/// Multiplies a few left factors by one right factor after another. Each is one symbol of a square.
pub(super) trait Multiply<L> {
    fn set_left(&mut self, place: usize, cells: &[L]);
    fn set_right(&mut self, cells: &[L]);
    /// Lowers the target to the product of a left factor and the right one. Meanwhile the `upcoming`
    /// memory is fetched, as the arithmetic leaves the bus idle.
    fn multiply(&mut self, place: usize, target: Target<L>, upcoming: &[&[u8]]);
}

/// One symbol's plane in a square that is not finished.
pub(super) struct Target<'a, L> {
    pub cells: &'a mut [L],
    /// It holds anything, and all of it must be written.
    pub is_fresh: bool,
    /// The rows before this are padding.
    pub first_row: usize,
}

/// Holds the factors, copied so that no index wraps around.
pub(super) struct Multiplier<K: Kernel> {
    kernel: K,
    /// By place, then `k` and row.
    left: Buffer<K::Lane>,
    /// By diagonal, then row.
    right: Buffer<K::Lane>,
}

impl<K: Kernel> Multiplier<K> {
    const STRIDE: usize = SIDE + K::LANES;

    pub fn new(kernel: K, lefts: usize) -> Self {
        Self {
            kernel,
            left: Buffer::forbidden(lefts * SIDE * SIDE),
            right: Buffer::forbidden((SIDE + MAX_COLUMNS) * Self::STRIDE),
        }
    }

    /// The last `ROWS` vectors of rows, with `ROWS` by `COLUMNS` minima in registers.
    fn multiply_rows<const ROWS: usize, const COLUMNS: usize>(
        &self,
        left: &[K::Lane],
        Target { cells: result, is_fresh, .. }: Target<K::Lane>,
        upcoming: &[&[u8]],
    ) {
        let kernel = self.kernel;
        kernel.run(
            #[inline(always)]
            || {
                let (left, right) =
                    (&left[..SIDE * SIDE], &self.right[..(SIDE + MAX_COLUMNS) * Self::STRIDE]);
                let (result, first_row) =
                    (&mut result[..SIDE * SIDE], SIDE.saturating_sub(ROWS * K::LANES));
                for first_column in (0..SIDE).step_by(COLUMNS) {
                    for memory in upcoming {
                        let column = memory.len() / SIDE;
                        let share = &memory[first_column * column..][..COLUMNS * column];
                        share
                            .iter()
                            .step_by(CACHE_LINE_BYTES)
                            .for_each(|byte| kernel.prefetch(byte));
                    }
                    let place = |column: usize, vector: usize| {
                        let row = first_row + vector * K::LANES;
                        (first_column + column).wrapping_sub(row) % SIDE * SIDE + row
                    };
                    for column in 0..COLUMNS {
                        (0..ROWS)
                            .for_each(|vector| kernel.prefetch(&result[place(column, vector)]));
                    }
                    let mut best = [[kernel.forbidden(); ROWS]; COLUMNS];
                    // The right factor's diagonal falls as the split rises, and wraps around once.
                    for (splits, top) in
                        [(0..first_column + 1, first_column), (first_column + 1..SIDE, SIDE - 1)]
                    {
                        let at = splits.start * SIDE + first_row;
                        let left = Walk::new(left, at, SIDE as isize, K::LANES);
                        let at = top * Self::STRIDE + splits.start;
                        let right = Walk::new(right, at, 1 - Self::STRIDE as isize, Self::STRIDE);
                        let steps = splits.len() as u16;
                        best = kernel.relax_along(best, left, right, steps);
                    }
                    for (column, best) in best.iter().enumerate() {
                        for (vector, &best) in best.iter().enumerate() {
                            let at = place(column, vector);
                            let [old] = if is_fresh { [best] } else { kernel.load(result, at) };
                            kernel.store([kernel.min(old, best)], result, at);
                        }
                    }
                }
            },
        );
    }
}

impl<K: Kernel> Multiply<K::Lane> for Multiplier<K> {
    fn set_left(&mut self, place: usize, cells: &[K::Lane]) {
        let (kernel, cells, left) = (
            self.kernel,
            &cells[..SIDE * SIDE],
            &mut self.left[place * SIDE * SIDE..][..SIDE * SIDE],
        );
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

    fn set_right(&mut self, right: &[K::Lane]) {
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
    }

    fn multiply(&mut self, place: usize, target: Target<K::Lane>, upcoming: &[&[u8]]) {
        let left = &self.left[place * SIDE * SIDE..];
        if target.is_fresh {
            target.cells[if target.first_row == 0 { SIDE * SIDE } else { 0 }..]
                .fill(Lane::FORBIDDEN);
        }
        match (SIDE - target.first_row).div_ceil(K::LANES) {
            1 => self.multiply_rows::<1, MAX_COLUMNS>(left, target, upcoming),
            2 => self.multiply_rows::<2, 4>(left, target, upcoming),
            3 => self.multiply_rows::<3, 2>(left, target, upcoming),
            _ => self.multiply_rows::<4, 2>(left, target, upcoming),
        }
    }
}
