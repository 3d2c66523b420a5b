//! Finishes a tile diagonal by diagonal. The spans of one length do not depend on each other, so each gets a lane.
//!
//! A cell that is not finished holds an upper bound, so it does no harm to read one too early.

use std::ops::Range;

use super::kernel::{Kernel, MAX_LANES, Walk};
use super::lane::Lane;
use super::normal_form::{EMPTY, NormalForm, Side, Symbol};
use super::plan::Step;
use super::tile::{GROUP, SIDE, Tile};
use super::weights::{MARGIN, Row, Weights};

/// The vectors of a diagonal that are worked on together.
const STRIP: usize = 4;

/// Fills the rows of [`Row::Empty`].
pub(super) fn fill_empty_spans<K: Kernel>(kernel: K, form: &NormalForm, weights: &mut Weights<K::Lane>) {
    weights.row_mut(Row::Empty(EMPTY)).fill(K::Lane::default());
    let (empties, stride, gaps) = (weights.start(Row::Empty(EMPTY)), weights.stride, weights.gaps);
    let costs = &mut weights.costs[..];
    kernel.run(
        #[inline(always)]
        || {
            for gap in (0..gaps).step_by(K::LANES) {
                let mut has_changed = true;
                while std::mem::take(&mut has_changed) {
                    for step in form.plan.forward.iter().chain(&form.plan.backward) {
                        let head = empties + step.head as usize * stride + gap;
                        let old = kernel.load::<1>(costs, head);
                        let source = kernel.load(costs, empties + step.source as usize * stride + gap);
                        let weight = kernel.load(costs, step.row as usize * stride + MARGIN + gap);
                        let new = kernel.relax(old, source, weight);
                        has_changed |= !kernel.equal(old[0], new[0]);
                        kernel.store(new, costs, head);
                    }
                }
            }
        },
    );
}

/// The finished tiles that a square needs.
#[derive(Clone, Copy)]
pub(super) struct Around<'a, L: Lane> {
    /// The triangle of its rows.
    pub rows: &'a Tile<L>,
    /// The triangle of its columns.
    pub columns: &'a Tile<L>,
    pub left: &'a Tile<L>,
    pub below: &'a Tile<L>,
}

pub(super) struct Sweep<'a, K: Kernel> {
    kernel: K,
    form: &'a NormalForm,
    weights: &'a Weights<K::Lane>,
    tile: &'a mut Tile<K::Lane>,
    /// The gaps of row 0 and column 0. The table's first tile starts before gap 0.
    origin: [isize; 2],
    around: Option<Around<'a, K::Lane>>,
    strip: Vec<K::Vector>,
    /// For each symbol, the previous diagonal with a cell of a neighbour at each end. Empty where none is needed.
    border: Vec<K::Lane>,
}

impl<'a, K: Kernel> Sweep<'a, K> {
    const BORDER: usize = SIDE + MAX_LANES;

    pub fn new(
        kernel: K,
        form: &'a NormalForm,
        weights: &'a Weights<K::Lane>,
        tile: &'a mut Tile<K::Lane>,
        origin: [isize; 2],
    ) -> Self {
        let strip = vec![kernel.forbidden(); form.symbols() * STRIP];
        Self { kernel, form, weights, tile, origin, around: None, strip, border: Vec::new() }
    }

    pub fn fill_triangle(mut self, side: usize) {
        let (first_row, plane, stride) = (self.first_row(), self.tile.plane, self.tile.stride);
        for group in (0..side - first_row).step_by(GROUP) {
            self.clear_group(group, side - group);
            if group == 0 {
                for symbol in 0..self.form.symbols() {
                    let empty =
                        self.weights.start(Row::Empty(symbol as Symbol)).wrapping_add_signed(self.origin[0]);
                    self.tile.cells[symbol * plane..][..side]
                        .copy_from_slice(&self.weights.costs[empty..][..side]);
                }
            }
            self.split_triangle(group, first_row..side - group, stride);
            for length in group.max(1)..(group + GROUP).min(side - first_row) {
                self.finish_diagonal(length as isize, length, first_row..side - length);
            }
        }
    }

    /// The tile must hold the splits that lie between its rows and its columns.
    pub fn finish_square(mut self, around: Around<'a, K::Lane>) {
        self.around = Some(around);
        let (first_row, side) = (self.first_row() as isize, SIDE as isize);
        let rows = |first: isize, last: isize| first_row.max(-last) as usize..side.min(side - first) as usize;
        for group in (-side..side - first_row).step_by(GROUP) {
            self.split_square(around, group, rows(group, group + GROUP as isize - 1));
            for diagonal in group.max(1 - side)..(group + GROUP as isize).min(side - first_row) {
                let wrapped = diagonal.rem_euclid(side) as usize;
                self.fetch_border(around, diagonal);
                self.finish_diagonal(diagonal, wrapped, rows(diagonal, diagonal));
                if wrapped < GROUP - 1 {
                    for plane in self.tile.cells.chunks_exact_mut(self.tile.plane) {
                        plane.copy_within(wrapped * SIDE..(wrapped + 1) * SIDE, (SIDE + wrapped) * SIDE);
                    }
                }
            }
        }
    }

    fn first_row(&self) -> usize {
        (-self.origin[0]).max(0) as usize
    }

    fn clear_group(&mut self, group: usize, rows: usize) {
        let (kernel, plane, stride, cells) =
            (self.kernel, self.tile.plane, self.tile.stride, &mut self.tile.cells[..]);
        kernel.run(
            #[inline(always)]
            || {
                for plane in cells.chunks_exact_mut(plane) {
                    for row in (0..rows).step_by(K::LANES) {
                        for diagonal in group..group + GROUP {
                            kernel.store([kernel.forbidden()], plane, diagonal * stride + row);
                        }
                    }
                }
            },
        );
    }

    /// Tries, for a group of diagonals, each split whose halves lie before the group.
    fn split_triangle(&mut self, group: usize, rows: Range<usize>, stride: usize) {
        let (kernel, plane, cells) = (self.kernel, self.tile.plane, &mut self.tile.cells[..]);
        let (products, step) = (&self.form.plan.products, stride as isize);
        kernel.run(
            #[inline(always)]
            || {
                for product in products.iter().filter(|_| group > 0) {
                    let [head, left, right] = product.map(|symbol| symbol as usize * plane);
                    for row in vectors::<K>(&rows) {
                        let left = Walk { costs: cells, at: left + stride + row, step };
                        let right =
                            Walk { costs: cells, at: right + (group - 1) * stride + row + 1, step: 1 - step };
                        let best =
                            kernel.relax_along([kernel.forbidden(); GROUP], left, right, stride, group - 1);
                        lower(kernel, best, cells, head + group * stride + row, stride);
                    }
                }
            },
        );
    }

    /// The same for the splits among a square's own rows and columns.
    fn split_square(&mut self, around: Around<K::Lane>, group: isize, rows: Range<usize>) {
        let (kernel, plane, cells) = (self.kernel, self.tile.plane, &mut self.tile.cells[..]);
        let (above, beside) = (&around.rows.cells[..], &around.columns.cells[..]);
        let (triangle_plane, stride, side) = (around.rows.plane, around.rows.stride, SIDE as isize);
        let (products, wrapped) = (&self.form.plan.products, group.rem_euclid(side) as usize);
        kernel.run(
            #[inline(always)]
            || {
                for product in products {
                    let [head, left, right] = product.map(|symbol| symbol as usize);
                    for row in vectors::<K>(&rows) {
                        let mut best = [kernel.forbidden(); GROUP];
                        let last_column = (row + K::LANES - 1).saturating_add_signed(group).min(SIDE - 1);
                        // The half that lies in a triangle is `short` long. The other wraps around once.
                        for (short, end, diagonal) in
                            [(1, wrapped, wrapped), (wrapped + 1, SIDE, wrapped + SIDE)]
                        {
                            let Some(diagonal) = diagonal.checked_sub(short) else { continue };
                            let steps = |longest: usize| (longest.min(end) + 1).saturating_sub(short);
                            let at = left * triangle_plane + short * stride + row;
                            let first = Walk { costs: above, at, step: stride as isize };
                            let at = right * plane + diagonal * SIDE + row + short;
                            let second = Walk { costs: cells, at, step: 1 - side };
                            best = kernel.relax_along(best, first, second, SIDE, steps(SIDE - 1 - row));

                            let first =
                                Walk { costs: cells, at: left * plane + diagonal * SIDE + row, step: -side };
                            let at = (right * triangle_plane + short * (stride - 1) + row)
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

    fn fetch_border(&mut self, around: Around<K::Lane>, diagonal: isize) {
        let Ok(top) = usize::try_from(-diagonal) else { return self.border.clear() };
        self.border.resize(self.form.symbols() * Self::BORDER, K::Lane::FORBIDDEN);
        for (symbol, border) in self.border.chunks_exact_mut(Self::BORDER).enumerate() {
            let previous = symbol * self.tile.plane + (SIDE - 1 - top) * SIDE;
            border[..SIDE].copy_from_slice(&self.tile.cells[previous..][..SIDE]);
            border[top] = around.left.get(symbol, top, SIDE - 1);
            border[SIDE] = around.below.get(symbol, 0, SIDE - 1 - top);
        }
    }

    /// `diagonal` is column minus row, and `wrapped` is where the tile keeps it.
    fn finish_diagonal(&mut self, diagonal: isize, wrapped: usize, rows: Range<usize>) {
        for row in vectors::<K>(&rows).step_by(STRIP) {
            let rows = rows.start.max(row)..rows.end.min(row + STRIP * K::LANES);
            match (rows.end - row).div_ceil(K::LANES) {
                1 => self.finish_strip::<1>(diagonal, wrapped, row, rows),
                2 => self.finish_strip::<2>(diagonal, wrapped, row, rows),
                3 => self.finish_strip::<3>(diagonal, wrapped, row, rows),
                _ => self.finish_strip::<STRIP>(diagonal, wrapped, row, rows),
            }
        }
    }

    /// Finishes `rows`, which lie in the `N` vectors from `row` on.
    fn finish_strip<const N: usize>(
        &mut self,
        diagonal: isize,
        wrapped: usize,
        row: usize,
        rows: Range<usize>,
    ) {
        let (kernel, plan, plane, stride) = (self.kernel, &self.form.plan, self.tile.plane, self.tile.stride);
        let (weights, weight_stride) = (&self.weights.costs[..], self.weights.stride);
        let strip = self.strip[..self.form.symbols() * N].as_chunks_mut::<N>().0;
        let (cells, border, around) = (&mut self.tile.cells[..], &self.border[..], self.around);
        let start = (MARGIN + row).wrapping_add_signed(self.origin[0]);
        let end = (MARGIN + row).wrapping_add_signed(self.origin[1] + diagonal);
        let weight = |step: &Step, end: usize| {
            step.row as usize * weight_stride + if step.side == Side::Left { start } else { end }
        };
        let mut outside = [K::Lane::FORBIDDEN; STRIP * MAX_LANES];
        outside[rows.start - row..rows.end - row].fill(K::Lane::default());
        kernel.run(
            #[inline(always)]
            || {
                let here = wrapped * stride + row;
                for (symbol, costs) in strip.iter_mut().enumerate() {
                    *costs = kernel.load(cells, symbol * plane + here);
                }

                // The splits with a half in this group of diagonals.
                let (above, beside, triangle_plane, triangle_stride) = match around {
                    Some(Around { rows, columns, .. }) => {
                        (&rows.cells[..], &columns.cells[..], rows.plane, rows.stride)
                    }
                    None => (&*cells, &*cells, plane, stride),
                };
                for short in 1..=wrapped % GROUP {
                    let long = here - short * stride;
                    let last = (short * (triangle_stride - 1) + row).wrapping_add_signed(diagonal);
                    for product in &plan.products {
                        let [head, left, right] = product.map(|symbol| symbol as usize);
                        let first = kernel.load(above, left * triangle_plane + short * triangle_stride + row);
                        let best = kernel.relax(
                            strip[head],
                            first,
                            kernel.load(cells, right * plane + long + short),
                        );
                        let second = kernel.load(beside, right * triangle_plane + last);
                        strip[head] = kernel.relax(best, kernel.load(cells, left * plane + long), second);
                    }
                }

                let (previous, previous_plane) = if border.is_empty() {
                    (&cells[here - stride..], plane)
                } else {
                    (&border[row..], Self::BORDER)
                };
                for step in &plan.shorter {
                    let source = step.source as usize * previous_plane + usize::from(step.side == Side::Left);
                    let (source, weight) =
                        (kernel.load(previous, source), kernel.load(weights, weight(step, end - 1)));
                    strip[step.head as usize] = kernel.relax(strip[step.head as usize], source, weight);
                }

                let outside = kernel.load::<N>(&outside, 0);
                for costs in strip.iter_mut() {
                    costs[0] = kernel.add(costs[0], outside[0]);
                    costs[N - 1] = kernel.add(costs[N - 1], outside[N - 1]);
                }

                // Shortest paths among the symbols of each span.
                let mut first_changed = EMPTY;
                while first_changed != Symbol::MAX {
                    for step in
                        &plan.forward[plan.forward.partition_point(|step| step.head <= first_changed)..]
                    {
                        let (source, weight) =
                            (strip[step.source as usize], kernel.load(weights, weight(step, end)));
                        strip[step.head as usize] = kernel.relax(strip[step.head as usize], source, weight);
                    }
                    first_changed = Symbol::MAX;
                    for step in &plan.backward {
                        let (source, weight) =
                            (strip[step.source as usize], kernel.load(weights, weight(step, end)));
                        let old = strip[step.head as usize];
                        let new = kernel.relax(old, source, weight);
                        let mut is_same = true;
                        for index in 0..N {
                            is_same &= kernel.equal(old[index], new[index]);
                        }
                        first_changed = first_changed.min(if is_same { Symbol::MAX } else { step.head });
                        strip[step.head as usize] = new;
                    }
                }

                for (symbol, &(mut costs)) in strip.iter().enumerate() {
                    // The lanes outside `rows` may belong to the other end of a wrapped diagonal.
                    let old = kernel.load::<N>(cells, symbol * plane + here);
                    costs[0] = kernel.min(costs[0], old[0]);
                    costs[N - 1] = kernel.min(costs[N - 1], old[N - 1]);
                    kernel.store(costs, cells, symbol * plane + here);
                }
            },
        );
    }
}

/// The first row of each vector that holds some of `rows`.
#[inline(always)]
fn vectors<K: Kernel>(rows: &Range<usize>) -> impl Iterator<Item = usize> + use<K> {
    (rows.start / K::LANES..rows.end.div_ceil(K::LANES)).map(|vector| vector * K::LANES)
}

#[inline(always)]
fn lower<K: Kernel>(kernel: K, best: [K::Vector; GROUP], cells: &mut [K::Lane], at: usize, stride: usize) {
    for (diagonal, best) in best.into_iter().enumerate() {
        let [old] = kernel.load(cells, at + diagonal * stride);
        kernel.store([kernel.min(old, best)], cells, at + diagonal * stride);
    }
}
