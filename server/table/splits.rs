//! Tries the splits that lie among a tile's own rows and columns, for a group of diagonals at once.
//!
//! The diagonals of a group share each vector of one half. A cell that is not finished holds an upper bound, so it does
//! no harm to read one too early. The strips try the few splits with a half in the group itself.

use std::ops::Range;

use super::kernel::{Kernel, Walk};
use super::plan::Channel;
use super::tile::{Around, GROUP, SIDE, Shape, Tile};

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
                    let first =
                        Walk { costs: cells, at: left + stride + row, step: stride as isize };
                    let at = right + (group - 1) * stride + row + 1;
                    let second = Walk { costs: cells, at, step: 1 - stride as isize };
                    let best = kernel.relax_along(
                        [[kernel.forbidden()]; GROUP],
                        first,
                        second,
                        stride,
                        group - 1,
                    );
                    lower(kernel, best, cells, head + group * stride + row, stride);
                }
            }
        },
    );
}

/// The same for a square, whose diagonals count from `-SIDE`.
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
    kernel.run(
        #[inline(always)]
        move || {
            let stride = SIDE + K::LANES;
            for product in products {
                let [head, left, right] = product.map(|channel| channel as usize);
                for row in vectors::<K>(&square_rows(first_row, group..group + GROUP as isize)) {
                    let mut best = [[kernel.forbidden()]; GROUP];
                    let last_column = (row + K::LANES - 1).saturating_add_signed(group);
                    // The first and last length of the half in a triangle. The other half wraps around once.
                    for (length, end) in [(1, wrapped), (wrapped + 1, SIDE - 1)] {
                        let diagonal = (wrapped + SIDE - length) % SIDE;
                        let steps = |most: usize| (most.min(end) + 1).saturating_sub(length);

                        let at = left * triangle_plane + length * stride + row;
                        let first = Walk { costs: above, at, step: stride as isize };
                        let at = right * plane + diagonal * SIDE + row + length;
                        let second = Walk { costs: cells, at, step: 1 - side };
                        best = kernel.relax_along(best, first, second, SIDE, steps(SIDE - 1 - row));

                        let first = Walk {
                            costs: cells,
                            at: left * plane + diagonal * SIDE + row,
                            step: -side,
                        };
                        let at = (right * triangle_plane + length * (stride - 1) + row)
                            .wrapping_add_signed(group);
                        let second = Walk { costs: beside, at, step: stride as isize - 1 };
                        best = kernel.relax_along(best, first, second, stride, steps(last_column));
                    }
                    lower(kernel, best, cells, head * plane + wrapped * SIDE + row, SIDE);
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
