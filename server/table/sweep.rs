//! Finishes a tile diagonal by diagonal. The spans of one length do not depend on each other, so each gets a lane.

use std::ops::Range;

use super::Cost;
use super::kernel::Kernel;
use super::normal_form::NormalForm;
use super::shortcuts::Shortcut;
use super::splits::{self, square_rows, vectors};
use super::strip::{Diagonal, Strips};
use super::tile::{Around, GROUP, SIDE, Shape, Tile};
use super::weights::{Row, Weights};

impl Weights<Cost> {
    /// What a sweep reads: [`Self::for_sweep`], with the rows of [`Row::Empty`] filled.
    pub fn with_empty_spans<K: Kernel>(
        &self,
        kernel: K,
        form: &NormalForm,
        padding: usize,
    ) -> Weights<K::Lane> {
        let mut weights = self.for_sweep(form, padding);
        fill_empty_spans(kernel, form, &mut weights);
        weights
    }
}

fn fill_empty_spans<K: Kernel>(kernel: K, form: &NormalForm, weights: &mut Weights<K::Lane>) {
    weights.row_mut(Row::Empty(form.plan.empty())).fill(K::Lane::default());
    let (empties, stride, gaps) = (weights.start(Row::Empty(0)), weights.stride, weights.gaps);
    let (zero, costs) = (weights.start(Row::Zero), &mut weights.costs[..]);
    kernel.run(
        #[inline(always)]
        || {
            for gap in (0..gaps).step_by(K::LANES) {
                let mut has_changed = true;
                while std::mem::take(&mut has_changed) {
                    for step in form.plan.forward.iter().chain(&form.plan.backward) {
                        let head = empties + step.head as usize * stride + gap;
                        let old = kernel.load::<1>(costs, head);
                        let source =
                            kernel.load(costs, empties + step.source as usize * stride + gap);
                        let weight = kernel.load(costs, zero + step.row as usize * stride + gap);
                        let new = kernel.relax(old, source, weight);
                        has_changed |= !kernel.equal(old[0], new[0]);
                        kernel.store(new, costs, head);
                    }
                }
            }
        },
    );
}

pub(super) struct Sweep<'a, 'cells, K: Kernel> {
    kernel: K,
    form: &'a NormalForm,
    weights: &'a Weights<K::Lane>,
    tile: &'a mut Tile<'cells, K::Lane>,
    /// The gaps of row 0 and column 0. The table's first tile starts before gap 0.
    origin: [isize; 2],
    strips: Strips<'a, K>,
}

impl<'a, 'cells, K: Kernel> Sweep<'a, 'cells, K> {
    pub fn new(
        kernel: K,
        form: &'a NormalForm,
        weights: &'a Weights<K::Lane>,
        shortcuts: Option<&'a [Shortcut<K::Lane>]>,
        tile: &'a mut Tile<'cells, K::Lane>,
        origin: [isize; 2],
    ) -> Self {
        let strips = Strips::new(kernel, form, weights, shortcuts, origin, tile.shape.stride);
        Self { kernel, form, weights, tile, origin, strips }
    }

    /// Fills a triangle that is the whole table. The spans within the first `kept_gaps` are right
    /// already, and the vectors that hold no others are passed over.
    pub fn fill_whole(mut self, kept_gaps: usize) {
        let (side, mut first_row) = (self.weights.gaps, 0);
        for group in (0..side).step_by(GROUP) {
            let old_first_row = first_row;
            first_row = kept_gaps.saturating_sub(group + GROUP - 1) / K::LANES * K::LANES;
            if first_row < old_first_row {
                self.recall(group - 1, first_row..old_first_row);
            }
            self.clear(group..group + GROUP, first_row..side);
            for length in group..side.min(group + GROUP) {
                self.fill_length(length, first_row..side);
            }
        }
    }

    pub fn fill_triangle(mut self) {
        self.tile.clear();
        for length in 0..SIDE - self.first_row() {
            self.fill_length(length, self.first_row()..SIDE);
            self.save_ends(length);
        }
    }

    /// The heads of the products must hold their best splits between the tile's rows and its columns.
    pub fn finish_square(mut self, around: Around<K::Lane>) {
        let (plan, first_row, side) = (&self.form.plan, self.first_row(), SIDE as isize);
        self.tile.clear();
        splits::in_square(self.kernel, &plan.products, self.tile, around, -side, first_row);
        for offset in 1 - side..side - first_row as isize {
            let wrapped = offset.rem_euclid(side) as usize;
            if wrapped.is_multiple_of(GROUP) {
                splits::in_square(
                    self.kernel,
                    &plan.products,
                    self.tile,
                    around,
                    offset,
                    first_row,
                );
            }
            if offset <= 0 {
                self.fetch_ends(around, offset.unsigned_abs());
            }
            let rows = square_rows(first_row, offset..offset + 1);
            self.strips.finish(self.tile, Some(around), Diagonal { offset, wrapped }, rows);
            if offset >= 0 {
                self.save_ends(wrapped);
            }
            if wrapped < GROUP - 1 {
                for plane in self.tile.planes(plan.factors.clone()) {
                    plane
                        .copy_within(wrapped * SIDE..(wrapped + 1) * SIDE, (SIDE + wrapped) * SIDE);
                }
            }
        }
    }

    /// For the spans of one length among some gaps.
    fn fill_length(&mut self, length: usize, gaps: Range<usize>) {
        let Range { start: first_row, end: side } = gaps;
        if length == 0 {
            return self.copy_empty_spans(side);
        }
        if length.is_multiple_of(GROUP) {
            splits::in_triangle(
                self.kernel,
                &self.form.plan.products,
                self.tile,
                length,
                first_row..side,
            );
        }
        let diagonal = Diagonal { offset: length as isize, wrapped: length };
        self.strips.finish(self.tile, None, diagonal, first_row..side - length);
    }

    fn first_row(&self) -> usize {
        (-self.origin[0]).max(0) as usize
    }

    /// Products read and lower cells before they are finished. No other cell needs clearing.
    fn clear(&mut self, lengths: Range<usize>, gaps: Range<usize>) {
        let (kernel, Shape { planes, stride, .. }) = (self.kernel, self.tile.shape);
        let planes = self.tile.planes(0..planes);
        kernel.run(
            #[inline(always)]
            move || {
                for plane in planes {
                    for length in lengths.clone() {
                        for row in vectors::<K>(&(gaps.start..gaps.end.saturating_sub(length))) {
                            kernel.store([kernel.forbidden()], plane, length * stride + row);
                        }
                    }
                }
            },
        );
    }

    fn copy_empty_spans(&mut self, side: usize) {
        for (channel, latest) in (0..).zip(self.strips.latest()) {
            let empty = self.weights.start(Row::Empty(channel)).wrapping_add_signed(self.origin[0]);
            let empty = &self.weights.costs[empty..][..side];
            let first =
                self.tile.shape.index(channel as usize, 0, 0).expect("each tile stores diagonal 0");
            self.tile.cells[first..][..side].copy_from_slice(empty);
            latest[..side].copy_from_slice(empty);
        }
    }

    /// Lengthens the latest diagonal by cells that were kept.
    fn recall(&mut self, length: usize, rows: Range<usize>) {
        for (channel, latest) in self.strips.latest().enumerate() {
            let first =
                self.tile.shape.index(channel, 0, length).expect("a whole table skips none");
            latest[rows.clone()].copy_from_slice(&self.tile.cells[first..][rows.clone()]);
        }
    }

    /// Lengthens the latest diagonal by a neighbour's cell at each end, for the one that starts in row `top`.
    fn fetch_ends(&mut self, around: Around<K::Lane>, top: usize) {
        let first = (SIDE - 1 - top) * self.form.symbols();
        let ends = around.left.last_column[first..].iter().zip(&around.below.first_row[first..]);
        for (latest, (&left, &below)) in self.strips.latest().zip(ends) {
            (latest[top], latest[SIDE]) = (left, below);
        }
    }

    fn save_ends(&mut self, diagonal: usize) {
        let first = diagonal * self.form.symbols();
        let ends = self.tile.first_row[first..].iter_mut().zip(&mut self.tile.last_column[first..]);
        for (latest, (first, last)) in self.strips.latest().zip(ends) {
            (*first, *last) = (latest[0], latest[SIDE - 1 - diagonal]);
        }
    }
}
