//! Finishes one diagonal for all symbols, a few vectors at a time, in memory that stays in the first-level cache.

use std::ops::Range;

use super::kernel::{Kernel, MAX_LANES};
use super::lane::Lane;
use super::memory::Buffer;
use super::normal_form::{NormalForm, Side};
use super::plan::{Channel, Plan, Step};
use super::shortcuts::Shortcut;
use super::splits::vectors;
use super::tile::{Around, GROUP, Shape, Tile};
use super::weights::{Row, Weights};

/// The vectors of a diagonal that are worked on together.
const STRIP: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Diagonal {
    /// Column minus row.
    pub offset: isize,
    /// Where the tile keeps it.
    pub wrapped: usize,
}

/// The plan's steps, each with the place of its weight for row 0 of diagonal 0.
struct Steps {
    /// By side, each head's first step for a token, and the others.
    first_tokens: [Vec<Placed>; 2],
    more_tokens: [Vec<Placed>; 2],
    /// The channels that have none.
    without_tokens: Vec<Channel>,
    forward: Vec<Placed>,
    backward: Vec<Placed>,
}

#[derive(Clone, Copy)]
struct Placed {
    head: Channel,
    source: Channel,
    weight: u32,
    /// All ones if the weight moves with the diagonal, as those at the spans' ends do.
    at_end: u32,
}

impl Steps {
    fn new<L: Lane>(plan: &Plan, weights: &Weights<L>, origin: [isize; 2]) -> Self {
        let place = |&Step { head, source, row, side }: &Step| {
            let weight =
                weights.start_of_equal(row).wrapping_add_signed(origin[side as usize]) as u32;
            Placed { head, source, weight, at_end: if side == Side::Right { u32::MAX } else { 0 } }
        };
        let [forward, backward] =
            [&plan.forward, &plan.backward].map(|steps| steps.iter().map(place).collect());
        let [mut first_tokens, mut more_tokens]: [[Vec<Placed>; 2]; 2] = Default::default();
        let mut is_without = vec![true; plan.channels.len()];
        for step in &plan.tokens {
            let is_first = std::mem::take(&mut is_without[step.head as usize]);
            let tokens = if is_first { &mut first_tokens } else { &mut more_tokens };
            tokens[step.side as usize].push(place(step));
        }
        let without_tokens = (0..).zip(is_without).filter(|it| it.1).map(|it| it.0).collect();
        Self { first_tokens, more_tokens, without_tokens, forward, backward }
    }
}

pub(super) struct Strips<'a, K: Kernel> {
    kernel: K,
    form: &'a NormalForm,
    weights: &'a Weights<K::Lane>,
    shortcuts: Option<&'a [Shortcut<K::Lane>]>,
    /// The gaps of row 0 and column 0.
    origin: [isize; 2],
    steps: Steps,
    /// By channel, the strip in hand.
    strip: Vec<K::Vector>,
    /// By channel and row, the diagonal that was finished last. Outside its own rows it holds anything.
    latest: Buffer<K::Lane>,
    width: usize,
}

impl<'a, K: Kernel> Strips<'a, K> {
    pub fn new(
        kernel: K,
        form: &'a NormalForm,
        weights: &'a Weights<K::Lane>,
        shortcuts: Option<&'a [Shortcut<K::Lane>]>,
        origin: [isize; 2],
        rows: usize,
    ) -> Self {
        let (strip, width) = (vec![kernel.forbidden(); form.symbols() * STRIP], rows + K::LANES);
        Self {
            kernel,
            form,
            weights,
            shortcuts,
            origin,
            steps: Steps::new(&form.plan, weights, origin),
            strip,
            latest: Buffer::forbidden(form.symbols() * width),
            width,
        }
    }

    /// For each channel.
    pub fn latest(&mut self) -> impl Iterator<Item = &mut [K::Lane]> {
        self.latest.chunks_exact_mut(self.width)
    }

    pub fn finish(
        &mut self,
        tile: &mut Tile<K::Lane>,
        around: Option<Around<K::Lane>>,
        diagonal: Diagonal,
        rows: Range<usize>,
    ) {
        for row in vectors::<K>(&rows).step_by(STRIP) {
            let lanes = rows.start.saturating_sub(row)..(rows.end - row).min(STRIP * K::LANES);
            let finish = match lanes.end.div_ceil(K::LANES) {
                1 => Self::finish_strip::<1>,
                2 => Self::finish_strip::<2>,
                3 => Self::finish_strip::<3>,
                _ => Self::finish_strip::<STRIP>,
            };
            finish(self, tile, around, diagonal, row, lanes);
        }
    }

    /// Finishes some `lanes` of the `N` vectors from `row` on.
    fn finish_strip<const N: usize>(
        &mut self,
        tile: &mut Tile<K::Lane>,
        around: Option<Around<K::Lane>>,
        diagonal: Diagonal,
        row: usize,
        lanes: Range<usize>,
    ) {
        let (kernel, plan, width) = (self.kernel, &self.form.plan, self.width);
        let (steps, weights, shortcuts) = (&self.steps, &self.weights.costs[..], self.shortcuts);
        let delete = self.weights.start(Row::Delete) + row;
        let deletes = [self.origin[0], self.origin[1] + diagonal.offset - 1]
            .map(|gap| delete.wrapping_add_signed(gap));
        let costs = self.strip[..self.form.symbols() * N].as_chunks_mut::<N>().0;
        let latest = &mut self.latest[..];
        let (mut outside, mut inside) =
            ([K::Lane::FORBIDDEN; STRIP * MAX_LANES], [K::Lane::default(); STRIP * MAX_LANES]);
        outside[lanes.clone()].swap_with_slice(&mut inside[lanes]);
        kernel.run(
            #[inline(always)]
            move || {
                let (outside, inside) = (kernel.load(&outside, 0), kernel.load(&inside, 0));
                let mut strip = Strip {
                    kernel,
                    plan,
                    steps,
                    costs,
                    row,
                    offset: diagonal.offset as u32,
                    weights,
                    outside,
                };
                strip.start_with_tokens(latest, width, deletes);
                strip.add_products(tile, around, diagonal);
                match shortcuts {
                    Some(shortcuts) => strip.add_shortcuts(shortcuts),
                    None => strip.add_insertions(),
                }
                strip.store(tile, diagonal, inside, latest, width);
            },
        );
    }
}

struct Strip<'a, K: Kernel, const N: usize> {
    kernel: K,
    plan: &'a Plan,
    steps: &'a Steps,
    /// By channel.
    costs: &'a mut [[K::Vector; N]],
    row: usize,
    /// The diagonal's, wrapped if it is negative.
    offset: u32,
    weights: &'a [K::Lane],
    /// Forbidden in the lanes that are not the diagonal's, and zero in its own.
    outside: [K::Vector; N],
}

impl<K: Kernel, const N: usize> Strip<'_, K, N> {
    #[inline(always)]
    fn start_with_tokens(&mut self, latest: &[K::Lane], width: usize, deletes: [usize; 2]) {
        for &channel in &self.steps.without_tokens {
            self.costs[channel as usize] = [self.kernel.forbidden(); N];
        }
        for side in [Side::Left, Side::Right] {
            self.add_tokens::<true>(side, latest, width, deletes[side as usize]);
        }
        for side in [Side::Left, Side::Right] {
            self.add_tokens::<false>(side, latest, width, deletes[side as usize]);
        }
    }

    #[inline(always)]
    fn add_tokens<const IS_FIRST: bool>(
        &mut self,
        side: Side,
        latest: &[K::Lane],
        width: usize,
        delete: usize,
    ) {
        let (kernel, steps) = (self.kernel, self.steps);
        let steps = if IS_FIRST { &steps.first_tokens } else { &steps.more_tokens };
        let (shorter, token) = match side {
            Side::Left => (&latest[self.row + 1..], 0),
            Side::Right => (&latest[self.row..], self.offset.wrapping_sub(1)),
        };
        let (delete, weights) = (kernel.load(self.weights, delete), &self.weights[self.row..]);
        for step in &steps[side as usize] {
            let (head, source) = (step.head as usize, step.source as usize);
            let best = if IS_FIRST { [kernel.forbidden(); N] } else { self.costs[head] };
            let best = kernel.relax(best, kernel.load(shorter, head * width), delete);
            let weight = kernel.load(weights, step.weight.wrapping_add(token) as usize);
            self.costs[head] = kernel.relax(best, kernel.load(shorter, source * width), weight);
        }
    }

    /// The tile holds the best of all splits but those with a half in this group of diagonals.
    #[inline(always)]
    fn add_products(
        &mut self,
        tile: &Tile<K::Lane>,
        around: Option<Around<K::Lane>>,
        diagonal: Diagonal,
    ) {
        let (kernel, row, Shape { plane, stride, .. }, cells) =
            (self.kernel, self.row, tile.shape, &*tile.cells);
        let (above, beside, triangle) = match around {
            Some(Around { rows, columns, .. }) => (&*rows.cells, &*columns.cells, rows.shape),
            None => (cells, cells, tile.shape),
        };
        let (here, column) =
            (diagonal.wrapped * stride + row, row.wrapping_add_signed(diagonal.offset));
        for product in &self.plan.products {
            let [head, left, right] = product.map(|channel| channel as usize);
            let mut best = kernel.least(self.costs[head], kernel.load(cells, head * plane + here));
            for short in 1..diagonal.wrapped % GROUP + 1 {
                let long = here - short * stride;
                let first =
                    kernel.load(above, left * triangle.plane + short * triangle.stride + row);
                best = kernel.relax(best, first, kernel.load(cells, right * plane + long + short));
                let at =
                    (right * triangle.plane + short * (triangle.stride - 1)).wrapping_add(column);
                best = kernel.relax(
                    best,
                    kernel.load(cells, left * plane + long),
                    kernel.load(beside, at),
                );
            }
            self.costs[head] = best;
        }
    }

    #[inline(always)]
    fn add_shortcuts(&mut self, shortcuts: &[Shortcut<K::Lane>]) {
        let kernel = self.kernel;
        for step in shortcuts {
            let (head, source) = (step.head as usize, self.costs[step.source as usize]);
            self.costs[head] =
                kernel.relax(self.costs[head], source, [kernel.splat(step.weight); N]);
        }
    }

    /// Shortest paths among the symbols of each span.
    #[inline(always)]
    fn add_insertions(&mut self) {
        let (kernel, plan, mut resume) = (self.kernel, self.plan, 0);
        while let Some(steps) = self.steps.forward.get(resume..) {
            for step in steps {
                self.costs[step.head as usize] = self.relaxed(step);
            }
            resume = usize::MAX;
            for (step, &first_reader) in self.steps.backward.iter().zip(&plan.resume) {
                let new = self.relaxed(step);
                let old = std::mem::replace(&mut self.costs[step.head as usize], new);
                let mut is_same = true;
                for (index, &outside) in self.outside.iter().enumerate() {
                    is_same &= kernel
                        .equal(kernel.add(old[index], outside), kernel.add(new[index], outside));
                }
                resume =
                    resume.min(std::hint::select_unpredictable(is_same, usize::MAX, first_reader));
            }
        }
    }

    /// The other lanes of the first and the last vector may belong to the other end of a wrapped diagonal.
    #[inline(always)]
    fn store(
        &self,
        tile: &mut Tile<K::Lane>,
        diagonal: Diagonal,
        inside: [K::Vector; N],
        latest: &mut [K::Lane],
        width: usize,
    ) {
        let (kernel, shape) = (self.kernel, tile.shape);
        for (&costs, latest) in self.costs.iter().zip(latest.chunks_exact_mut(width)) {
            kernel.store(costs, latest, self.row);
        }
        let (planes, others) = self.costs.split_at(shape.planes);
        let here = diagonal.wrapped * shape.stride + self.row;
        for (&costs, plane) in planes.iter().zip(tile.cells.chunks_exact_mut(shape.plane)) {
            self.merge(costs, inside, plane, here);
        }
        let rows = tile.cells[shape.others_on(diagonal.wrapped).unwrap_or_default()]
            .chunks_exact_mut(shape.stride);
        for (&costs, rows) in others.iter().zip(rows) {
            self.merge(costs, inside, rows, self.row);
        }
    }

    #[inline(always)]
    fn merge(
        &self,
        mut costs: [K::Vector; N],
        inside: [K::Vector; N],
        cells: &mut [K::Lane],
        at: usize,
    ) {
        let (kernel, old) = (self.kernel, self.kernel.load::<N>(cells, at));
        for end in [0, N - 1] {
            costs[end] = kernel
                .min(kernel.add(costs[end], self.outside[end]), kernel.add(old[end], inside[end]));
        }
        kernel.store(costs, cells, at);
    }

    #[inline(always)]
    fn relaxed(&self, step: &Placed) -> [K::Vector; N] {
        let (head, source) = (self.costs[step.head as usize], self.costs[step.source as usize]);
        self.kernel.relax(head, source, self.weight(step))
    }

    #[inline(always)]
    fn weight(&self, step: &Placed) -> [K::Vector; N] {
        self.kernel.load(
            &self.weights[self.row..],
            step.weight.wrapping_add(self.offset & step.at_end) as usize,
        )
    }
}
