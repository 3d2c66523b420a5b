//! Finishes a tile diagonal by diagonal. The spans of one length do not depend on each other, so each gets a lane.

use std::ops::Range;

use super::kernel::{Kernel, MAX_LANES};
use super::lane::Lane;
use super::normal_form::{EMPTY, NormalForm, Side, Symbol};
use super::plan::Step;
use super::splits::{self, square_rows, vectors};
use super::tile::{BAND, GROUP, SIDE, Tile};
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
        let (first_row, products) = (self.first_row(), &self.form.plan.products);
        for length in 0..side - first_row {
            if length % BAND == 0 {
                self.clear(length..(length + BAND).min(side.next_multiple_of(GROUP)), side);
            }
            if length == 0 {
                self.copy_empty_spans(side);
            } else {
                if length % GROUP == 0 {
                    splits::in_triangle(self.kernel, products, self.tile, length, first_row..side);
                }
                self.finish_diagonal(length as isize, length, first_row..side - length);
            }
            self.save_ends(length);
        }
    }

    /// `sums` holds each rule's best split between the tile's rows and its columns, if there are any.
    pub fn finish_square(mut self, around: Around<'a, K::Lane>, sums: &[K::Lane]) {
        self.around = Some(around);
        let (plan, first_row, side) = (&self.form.plan, self.first_row(), SIDE as isize);

        self.kernel.run(
            #[inline(always)]
            || {
                for (&[head, ..], sums) in plan.products.iter().zip(sums.chunks_exact(SIDE * SIDE)) {
                    let cells = &mut self.tile.cells[head as usize * self.tile.plane..];
                    cells.iter_mut().zip(sums).for_each(|(cell, &sum)| *cell = sum.min(*cell));
                }
            },
        );
        splits::in_square(self.kernel, &plan.products, self.tile, around, -side, first_row);
        for diagonal in 1 - side..side - first_row as isize {
            let wrapped = diagonal.rem_euclid(side) as usize;
            if wrapped.is_multiple_of(GROUP) {
                splits::in_square(self.kernel, &plan.products, self.tile, around, diagonal, first_row);
            }
            self.fetch_border(around, diagonal);
            self.finish_diagonal(diagonal, wrapped, square_rows(first_row, diagonal..diagonal + 1));
            if diagonal >= 0 {
                self.save_ends(wrapped);
            }
            if wrapped < GROUP - 1 {
                for plane in self.tile.cells.chunks_exact_mut(self.tile.plane) {
                    plane.copy_within(wrapped * SIDE..(wrapped + 1) * SIDE, (SIDE + wrapped) * SIDE);
                }
            }
        }
    }

    fn first_row(&self) -> usize {
        (-self.origin[0]).max(0) as usize
    }

    fn clear(&mut self, lengths: Range<usize>, side: usize) {
        let (kernel, plane, stride, cells) =
            (self.kernel, self.tile.plane, self.tile.stride, &mut self.tile.cells[..]);
        kernel.run(
            #[inline(always)]
            move || {
                for plane in cells.chunks_exact_mut(plane) {
                    for length in lengths.clone() {
                        for row in vectors::<K>(&(0..side.saturating_sub(length))) {
                            kernel.store([kernel.forbidden()], plane, length * stride + row);
                        }
                    }
                }
            },
        );
    }

    fn copy_empty_spans(&mut self, side: usize) {
        for (symbol, plane) in
            (0..self.form.symbols() as Symbol).zip(self.tile.cells.chunks_exact_mut(self.tile.plane))
        {
            let empty = self.weights.start(Row::Empty(symbol)).wrapping_add_signed(self.origin[0]);
            plane[..side].copy_from_slice(&self.weights.costs[empty..][..side]);
        }
    }

    fn fetch_border(&mut self, around: Around<K::Lane>, diagonal: isize) {
        let Ok(top) = usize::try_from(-diagonal) else { return self.border.clear() };
        let (symbols, previous) = (self.form.symbols(), SIDE - 1 - top);
        self.border.resize(symbols * Self::BORDER, K::Lane::FORBIDDEN);
        let borders =
            self.border.chunks_exact_mut(Self::BORDER).zip(self.tile.cells.chunks_exact(self.tile.plane));
        let ends =
            around.left.ends[previous * symbols..].iter().zip(&around.below.ends[previous * symbols..]);
        self.kernel.run(
            #[inline(always)]
            || {
                for ((border, plane), (&[_, left], &[below, _])) in borders.zip(ends) {
                    border[..SIDE].copy_from_slice(&plane[previous * SIDE..][..SIDE]);
                    (border[top], border[SIDE]) = (left, below);
                }
            },
        );
    }

    /// Saves the ends of a diagonal while they are in the cache.
    fn save_ends(&mut self, diagonal: usize) {
        let Tile { cells, ends, plane, stride, .. } = &mut *self.tile;
        let ends = ends.iter_mut().skip(diagonal * self.form.symbols());
        for (ends, plane) in ends.zip(cells.chunks_exact(*plane)) {
            *ends = [0, SIDE - 1 - diagonal].map(|row| plane[diagonal * *stride + row]);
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
        let mut outside = [K::Lane::FORBIDDEN; STRIP * MAX_LANES];
        outside[rows.start - row..rows.end - row].fill(K::Lane::default());
        kernel.run(
            #[inline(always)]
            move || {
                let weight = |step: &Step, gaps: [usize; 2]| {
                    step.row as usize * weight_stride + gaps[step.side as usize]
                };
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
                        (kernel.load(previous, source), kernel.load(weights, weight(step, [start, end - 1])));
                    strip[step.head as usize] = kernel.relax(strip[step.head as usize], source, weight);
                }

                let outside = kernel.load::<N>(&outside, 0);
                // Shortest paths among the symbols of each span.
                let mut resume = 0;
                while let Some(steps) = plan.forward.get(resume..) {
                    for step in steps {
                        let (source, weight) =
                            (strip[step.source as usize], kernel.load(weights, weight(step, [start, end])));
                        strip[step.head as usize] = kernel.relax(strip[step.head as usize], source, weight);
                    }
                    resume = usize::MAX;
                    for (step, &first_reader) in plan.backward.iter().zip(&plan.resume) {
                        let (source, weight) =
                            (strip[step.source as usize], kernel.load(weights, weight(step, [start, end])));
                        let old = strip[step.head as usize];
                        let new = kernel.relax(old, source, weight);
                        let mut is_same = true;
                        for index in 0..N {
                            is_same &= kernel.equal(
                                kernel.add(old[index], outside[index]),
                                kernel.add(new[index], outside[index]),
                            );
                        }
                        resume =
                            resume.min(std::hint::select_unpredictable(is_same, usize::MAX, first_reader));
                        strip[step.head as usize] = new;
                    }
                }

                for (symbol, &(mut costs)) in strip.iter().enumerate() {
                    // The lanes outside `rows` may belong to the other end of a wrapped diagonal.
                    let old = kernel.load::<N>(cells, symbol * plane + here);
                    costs[0] = kernel.min(kernel.add(costs[0], outside[0]), old[0]);
                    costs[N - 1] = kernel.min(kernel.add(costs[N - 1], outside[N - 1]), old[N - 1]);
                    kernel.store(costs, cells, symbol * plane + here);
                }
            },
        );
    }
}
