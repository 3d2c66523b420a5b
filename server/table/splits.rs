//! Tries the splits that lie among a tile's own rows and columns, for a group of diagonals at once.
//!
//! The diagonals of a group share each vector of one half. A cell that is not finished holds an upper bound, so it does
//! no harm to read one too early. The strips try the few splits with a half in the group itself.

use std::ops::Range;

use super::kernel::{Kernel, Walk};
use super::lane::Lane;
use super::plan::Channel;
use super::tile::{Around, GROUP, SIDE, Shape, Tile};

const HALF: usize = GROUP / 2;

/// To be called at the start of each group of a triangle, with that group's first length.
pub(super) fn in_triangle<K: Kernel>(
    kernel: K,
    products: &[[Channel; 3]],
    tile: &mut Tile<K::Lane>,
    group: usize,
    rows: Range<usize>,
) {
    let (Shape { plane, stride, .. }, cells) = (tile.shape, &mut *tile.cells);
    kernel.run(
        #[inline(always)]
        move || {
            for product in products {
                let [head, left, right] = product.map(|channel| channel as usize * plane);
                for row in vectors::<K>(&(rows.start..rows.end - group)) {
                    // The left half grows from one token on.
                    let first = Walk::new(cells, left + stride + row, stride as isize, 0);
                    let at = right + (group - 1) * stride + row + 1;
                    let second = Walk::new(cells, at, 1 - stride as isize, stride);
                    let best = kernel.relax_along(
                        [[kernel.forbidden()]; GROUP],
                        first,
                        second,
                        group as u16 - 1,
                    );
                    lower(kernel, best, cells, head + group * stride + row, stride);
                }
            }
        },
    );
}

/// The same for a square, whose diagonals count from `-SIDE`.
///
/// Loads are what limits it. So the vectors of the group's second half start [`HALF`] rows higher
/// than those of the first, and lie in the same columns: six loads then serve eight diagonals.
pub(super) fn in_square<K: Kernel>(
    kernel: K,
    products: &[[Channel; 3]],
    tile: &mut Tile<K::Lane>,
    around: Around<K::Lane>,
    group: isize,
    first_row: usize,
) {
    let (plane, cells, above, beside) =
        (tile.shape.plane, &mut *tile.cells, &*around.rows.cells, &*around.columns.cells);
    let (triangle_plane, side) = (around.rows.shape.plane, SIDE as isize);
    let wrapped = group.rem_euclid(side) as usize;
    // Below the main diagonal all must reach the last row, and the first half starts lower instead.
    let lowered = if group < 0 { HALF } else { 0 };
    let rows = square_rows(first_row.saturating_sub(lowered), group..group + GROUP as isize);
    // By row, from `HALF` before the first: forbidden where a vector sticks out of the square.
    let mut outside = [K::Lane::FORBIDDEN; SIDE + GROUP];
    outside[HALF..][..SIDE].fill(K::Lane::default());
    kernel.run(
        #[inline(always)]
        move || {
            let stride = SIDE + K::LANES;
            for index in 0..products.len() {
                // Back and forth, so that each pass starts with what is still in the cache.
                let index = if wrapped.is_multiple_of(2 * GROUP) {
                    index
                } else {
                    products.len() - 1 - index
                };
                let [head, left, right] = products[index].map(|channel| channel as usize);
                for row in vectors::<K>(&rows).map(|row| row + lowered) {
                    let mut best = [[kernel.forbidden(); 2]; HALF];
                    let last_column = (row + K::LANES - 1).saturating_add_signed(group);
                    // The first and last length of the half in a triangle. The other half wraps around once.
                    for (length, end) in [(1, wrapped), (wrapped + 1, SIDE)] {
                        let diagonal = (wrapped + SIDE - length) % SIDE;
                        // One more, which meets only forbidden cells, makes them even.
                        let steps = |most: usize| {
                            ((most + 1).min(end) + 1).saturating_sub(length) as u16 & !1
                        };

                        let at = left * triangle_plane + length * stride + row;
                        let (step, spacing) = (stride as isize, HALF * (stride - 1));
                        let first = Walk::new(above, at, step, spacing);
                        let at = right * plane + diagonal * SIDE + row + length;
                        let second = Walk::new(cells, at, 1 - side, SIDE);
                        best = kernel.relax_along(best, first, second, steps(SIDE - 1 - row));

                        let at = left * plane + diagonal * SIDE + row;
                        let first = Walk::new(cells, at, -side, HALF * (SIDE - 1));
                        let at = (right * triangle_plane + length * (stride - 1) + row)
                            .wrapping_add_signed(group);
                        let second = Walk::new(beside, at, step - 1, stride);
                        best = kernel.relax_along(best, first, second, steps(last_column));
                    }
                    for half in 0..2 {
                        let outside = kernel.load(&outside, row + HALF - half * HALF);
                        let first = head * plane + wrapped * SIDE + row + half * HALF * (SIDE - 1);
                        for (diagonal, best) in best.iter().enumerate() {
                            let at = first + diagonal * SIDE;
                            let lowest =
                                kernel.relax(kernel.load(cells, at), [best[half]], outside);
                            kernel.store(lowest, cells, at);
                        }
                    }
                }
            }
        },
    );
}

/// The rows in which some of a square's diagonals have cells.
#[inline(always)]
pub(super) fn square_rows(first_row: usize, diagonals: Range<isize>) -> Range<usize> {
    (first_row as isize).max(1 - diagonals.end) as usize..SIDE - diagonals.start.max(0) as usize
}

/// The first row of each vector that holds some of `rows`.
#[inline(always)]
pub(super) fn vectors<K: Kernel>(rows: &Range<usize>) -> impl Iterator<Item = usize> + use<K> {
    (rows.start / K::LANES..rows.end.div_ceil(K::LANES)).map(|vector| vector * K::LANES)
}

#[inline(always)]
fn lower<K: Kernel>(
    kernel: K,
    best: [[K::Vector; 1]; GROUP],
    cells: &mut [K::Lane],
    at: usize,
    stride: usize,
) {
    for (diagonal, [best]) in best.into_iter().enumerate() {
        let [old] = kernel.load(cells, at + diagonal * stride);
        kernel.store([kernel.min(old, best)], cells, at + diagonal * stride);
    }
}
