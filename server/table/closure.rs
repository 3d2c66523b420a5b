//! Closes the table by Valiant's recursion, so that nearly all splits are tried in products of whole tiles.
//!
//! The recursion stops at tiles, which the sweep finishes.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::boolean;
use super::differences::Differences;
use super::kernel::{Kernel, MAX_LANES};
use super::lane::Lane;
use super::memory::Pages;
use super::plan::{Channel, Plan};
use super::product::{Multiplier, Multiply, Target};
use super::shortcuts::{self, Shortcut};
use super::skipped::Skipped;
use super::sweep::Sweep;
use super::tile::{Around, SIDE, Shape, Tile};
use super::weights::Weights;
use super::{Cancelled, Cells, Cost, Item, MAX_SEARCHED_TOKENS, NormalForm, Progress};

/// Up to this many gaps, one sweep over the whole table is faster than tiles.
pub(super) const MAX_WHOLE_GAPS: usize = 3 * SIDE;
/// Tables with fewer tiles along a side stay on the caller's thread.
const MIN_PARALLEL_TILES: usize = 8;
/// Larger tables skip cells, which suits the reading of one repair, but not a search for many.
const MAX_DENSE_TILES: usize = MAX_SEARCHED_TOKENS / SIDE + 1;
/// For one rule, the factors and the result of a product this many tiles wide fit the second-level cache.
const CACHED_TILES: usize = 4;
/// The same for a product of bits.
const CACHED_BIT_TILES: usize = 32;

/// How blocks of tiles are multiplied.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Products {
    MinPlus,
    /// The same by the differences between cells, which fit bytes. Each edit must cost 1.
    Differences,
    /// As bits, if they are at least `tiles` wide. Each edit must have the same `cost`.
    Boolean {
        cost: Cost,
        tiles: usize,
    },
}

/// How a table is filled, and who hears of it.
#[derive(Clone, Copy)]
pub(super) struct Fill<'a> {
    pub products: Products,
    pub progress: Progress<'a>,
    /// Once it says so, no more tiles are finished.
    pub cancelled: Cancelled<'a>,
}

pub(crate) struct Tiles<L: Lane> {
    cells: Pages<L>,
    /// For each symbol.
    channels: Vec<Channel>,
    /// Those that are finished: column by column, each from the top to the main diagonal.
    tiles: Vec<Option<Place>>,
    /// The tiles along a side, and how many the cells have room for.
    side: usize,
    room: usize,
    padding: usize,
    skipped: Option<Skipped<L>>,
}

/// A finished tile.
#[derive(Clone)]
struct Place {
    first_cell: usize,
    shape: Shape,
    void: Vec<Channel>,
}

impl<L: Lane> Tiles<L> {
    /// About what a table takes.
    pub fn bytes(form: &NormalForm, tokens: usize) -> f64 {
        let side = (tokens + 1).div_ceil(SIDE);
        let [square, triangle] =
            shapes(&form.plan, side, MAX_LANES).map(|shape| shape.cells_and_ends() as f64);
        side as f64 * ((side - 1) as f64 / 2.0 * square + triangle) * size_of::<L>() as f64
    }

    /// A single triangle for up to so many gaps.
    pub(super) fn unswept(form: &NormalForm, gaps: usize, lanes: usize) -> Self {
        let shape = Shape::whole(&form.plan, gaps, lanes);
        let tiles = vec![Some(Place { first_cell: 0, shape, void: vec![] })];
        let (cells, channels) = (Pages::new(shape.cells()), form.plan.channels.clone());
        Self { cells, channels, tiles, side: 1, room: 1, padding: 0, skipped: None }
    }

    /// Fills the single triangle. It must hold the spans within the first `kept_gaps`.
    pub(super) fn sweep<K: Kernel<Lane = L>>(
        &mut self,
        kernel: K,
        form: &NormalForm,
        weights: &Weights<L>,
        kept_gaps: usize,
    ) {
        let [Some(Place { shape, .. })] = self.tiles[..] else { panic!("it has several tiles") };
        let mut tile = Tile::new(&mut self.cells, shape, 0);
        Sweep::new(kernel, form, weights, None, &mut tile, [0, 0]).fill_whole(kept_gaps);
    }

    pub(super) fn held_bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// Room that no tile takes is never touched, and costs no memory.
    pub(super) fn unfilled(form: &NormalForm, side: usize, room: usize) -> Self {
        let [square, triangle] =
            shapes(&form.plan, room, MAX_LANES).map(|shape| shape.cells_and_ends());
        let cells = Pages::new(index(0, room - 1) * square + room * triangle);
        let (channels, tiles) = (form.plan.channels.clone(), vec![None; index(0, side)]);
        Self { cells, channels, tiles, side, room, padding: 0, skipped: None }
    }

    pub(super) fn room(&self) -> usize {
        self.room
    }

    pub(super) fn missing(&self) -> usize {
        self.tiles.iter().filter(|tile| tile.is_none()).count()
    }

    /// Gives it a new `side`. It keeps the tiles within the `first` rows and columns, and those
    /// within the `last`.
    pub(super) fn keep_ends(&mut self, [first, last]: [usize; 2], side: usize) {
        let mut old = std::mem::take(&mut self.tiles);
        let moved = |tile: usize| tile + self.side - side;
        let places = (0..side).flat_map(|column| (0..=column).map(move |row| (row, column)));
        let tiles = places.map(|(row, column)| match () {
            _ if column < first => old[index(row, column)].take(),
            _ if row >= side - last => old[index(moved(row), moved(column))].take(),
            _ => None,
        });
        (self.tiles, self.side) = (tiles.collect(), side);
    }

    /// Finishes the tiles that are missing.
    pub(super) fn close<K: Kernel<Lane = L>>(
        &mut self,
        kernel: K,
        form: &NormalForm,
        mut weights: Weights<L>,
        fill: Fill,
    ) {
        weights.share_rows();
        let shortcuts = shortcuts::in_order(&form.plan, &weights);
        self.padding = padding(weights.gaps);
        let (shapes, base) = (shapes(&form.plan, self.room, K::LANES), self.cells.as_ptr().addr());
        let first_cell = |cells: &[L]| (cells.as_ptr().addr() - base) / size_of::<L>();

        let finished: Vec<OnceLock<_>> = self.tiles.iter().map(|_| OnceLock::new()).collect();
        let places = self.tiles.drain(..).zip(&finished);
        let mut kept: FxHashMap<usize, _> = places
            .filter_map(|(place, tile)| Some((place.as_ref()?.first_cell, (place?, tile))))
            .collect();
        let (triangles, squares) = self.cells.split_at_mut(self.room * shapes[1].cells_and_ends());
        let unused = [(squares, shapes[0]), (triangles, shapes[1])].map(|(cells, shape)| {
            let mut unused = vec![];
            for cells in cells.chunks_exact_mut(shape.cells_and_ends()).rev() {
                match kept.remove(&first_cell(cells)) {
                    Some((Place { void, .. }, tile)) => {
                        tile.get_or_init(|| Tile { void, ..Tile::new(cells, shape, 0) });
                    }
                    None => unused.push(cells),
                }
            }
            Mutex::new(unused)
        });

        let closure = Closure {
            kernel,
            form,
            weights: &weights,
            shortcuts: shortcuts.as_deref(),
            fill,
            is_cancelled: AtomicBool::new(false),
            side: self.side,
            padding: self.padding,
            shapes,
            unused,
            started: finished.iter().map(|_| Mutex::default()).collect(),
            finished,
        };
        closure.close(0..self.side);
        let place = |Tile { cells, shape, void, .. }: Tile<L>| Place {
            first_cell: first_cell(cells),
            shape,
            void,
        };
        self.tiles = closure.finished.into_iter().map(|it| it.into_inner().map(place)).collect();
        self.skipped =
            (self.room > MAX_DENSE_TILES).then(|| Skipped::new(&form.plan, weights, shortcuts));
    }

    #[inline(always)]
    fn stored(&self, channel: usize, span: [usize; 2]) -> Option<L> {
        let (row, column) = (span[0] + self.padding, span[1] + self.padding);
        let (place, row, column) = match &self.tiles[..] {
            [only] => (only, row, column),
            tiles => (&tiles[index(row / SIDE, column / SIDE)], row % SIDE, column % SIDE),
        };
        let Place { first_cell, shape, .. } = place.as_ref().expect("only a full table is read");
        Some(self.cells[first_cell + shape.index(channel, row, column)?])
    }
}

impl<L: Lane> Cells for Tiles<L> {
    const DELETES_EVERYWHERE: bool = false;

    #[inline(always)]
    fn get(&self, item: Item) -> Cost {
        let (channel, span) = (
            self.channels[item.symbol as usize] as usize,
            [item.start as usize, item.end as usize],
        );
        let cost = self.stored(channel, span).unwrap_or_else(|| {
            let skipped = self.skipped.as_ref().expect("a small table stores every cell");
            skipped.get(channel, span, &|channel, span| self.stored(channel, span))
        });
        cost.cost()
    }
}

/// The squares and the triangles of a table with so many tiles along a side.
fn shapes(plan: &Plan, side: usize, lanes: usize) -> [Shape; 2] {
    let sparseness = if side > MAX_DENSE_TILES { 3 } else { 0 };
    [Shape::square(plan, sparseness), Shape::triangle(plan, lanes, sparseness)]
}

/// The rows of the first tile that lie before gap 0.
pub(super) fn padding(gaps: usize) -> usize {
    gaps.next_multiple_of(SIDE) - gaps
}

fn index(row: usize, column: usize) -> usize {
    column * (column + 1) / 2 + row
}

/// One symbol's cells in a few tiles, each with its row or its column.
type Factors<'a, L> = SmallVec<[(usize, &'a [L]); CACHED_TILES]>;

/// Ranges count tiles.
struct Closure<'a, K: Kernel> {
    kernel: K,
    form: &'a NormalForm,
    weights: &'a Weights<K::Lane>,
    shortcuts: Option<&'a [Shortcut<K::Lane>]>,
    fill: Fill<'a>,
    is_cancelled: AtomicBool,
    side: usize,
    padding: usize,
    /// Of the squares, and of the triangles.
    shapes: [Shape; 2],
    /// For each shape. Tiles take their cells as they start, so that fresh pages are still in the
    /// cache when they are used.
    unused: [Mutex<Vec<&'a mut [K::Lane]>>; 2],
    /// The tiles that hold some products. The locks are seldom contended.
    started: Vec<Mutex<Option<Tile<'a, K::Lane>>>>,
    finished: Vec<OnceLock<Tile<'a, K::Lane>>>,
}

impl<'a, K: Kernel> Closure<'a, K> {
    /// Finishes each span that lies within `range`.
    fn close(&self, range: Range<usize>) {
        if range.len() == 1 {
            return self.finish_tile(range.start, range.start);
        }
        let (first, second) = halves(&range);
        self.both(|| self.close(first.clone()), || self.close(second.clone()));
        self.complete(&first, &second);
    }

    /// Finishes the spans from `rows` to `columns`. The spans within each of the two are finished, and the splits
    /// between them are tried.
    fn complete(&self, rows: &Range<usize>, columns: &Range<usize>) {
        match (rows.len(), columns.len()) {
            (0, _) | (_, 0) => return,
            (1, 1) => return self.finish_tile(rows.start, columns.start),
            _ => {}
        }
        let (top, bottom) = halves(rows);
        let middle = columns.start + columns.len().div_ceil(2);
        let (left, right) = (columns.start..middle, middle..columns.end);
        self.complete(&bottom, &left);
        self.both(
            || {
                self.multiply(&top, &bottom, &left);
                self.complete(&top, &left);
            },
            || {
                self.multiply(&bottom, &left, &right);
                self.complete(&bottom, &right);
            },
        );
        self.multiply(&top, &bottom, &right);
        self.multiply(&top, &left, &right);
        self.complete(&top, &right);
    }

    /// Tries the splits in `splits` for the spans from `rows` to `columns`.
    fn multiply(&self, rows: &Range<usize>, splits: &Range<usize>, columns: &Range<usize>) {
        let Some([rows, columns]) = &self.unfinished(rows, columns) else { return };
        let narrowest = rows.len().min(columns.len());
        let as_bits = match self.fill.products {
            Products::Boolean { cost, tiles } if narrowest >= tiles => Some(cost),
            _ => None,
        };
        let widest = if as_bits.is_some() { CACHED_BIT_TILES } else { CACHED_TILES };
        if rows.len() > widest {
            let (top, bottom) = halves(rows);
            return self.both(
                || self.multiply(&top, splits, columns),
                || self.multiply(&bottom, splits, columns),
            );
        }
        if columns.len() > widest {
            let (left, right) = halves(columns);
            return self.both(
                || self.multiply(rows, splits, &left),
                || self.multiply(rows, splits, &right),
            );
        }
        let block = [rows, splits, columns];
        match as_bits {
            Some(cost) => self.multiply_bits(&self.form.plan.products, cost, block),
            None if self.fill.products == Products::Differences => {
                self.multiply_costs(Differences::new(self.kernel, rows.len()), block)
            }
            None => self.multiply_costs(Multiplier::new(self.kernel, rows.len()), block),
        }
        self.report(rows.len() * splits.len() * columns.len());
    }

    fn multiply_costs(
        &self,
        mut multiplier: impl Multiply<K::Lane>,
        [rows, splits, columns]: [&Range<usize>; 3],
    ) {
        let products = self.form.plan.products.iter();
        let factors = products.flat_map(|&[head, left, right]| {
            splits.clone().map(move |split| {
                let left = |row| Some((row, self.finished(row, split).factor(left)?));
                let right = |column| Some((column, self.finished(split, column).factor(right)?));
                let lefts: Factors<_> = rows.clone().filter_map(left).collect();
                let rights: Factors<_> = columns.clone().filter_map(right).collect();
                (head, lefts, rights)
            })
        });
        let mut factors =
            factors.filter(|(_, lefts, rights)| !lefts.is_empty() && !rights.is_empty()).peekable();
        while let Some((head, lefts, rights)) = factors.next() {
            let next = factors.peek().into_iter().flat_map(|(_, lefts, rights)| [lefts, rights]);
            let upcoming: SmallVec<[_; 2 * CACHED_TILES]> =
                next.flatten().map(|it| bytemuck::cast_slice(&it.1[..SIDE * SIDE])).collect();
            let share = upcoming.len().div_ceil(lefts.len() * rights.len());
            let mut upcoming = upcoming.chunks(share.max(1));

            lefts.iter().enumerate().for_each(|(place, left)| multiplier.set_left(place, left.1));
            for (column, right) in rights {
                multiplier.set_right(right);
                for (place, &(row, _)) in lefts.iter().enumerate() {
                    let upcoming = upcoming.next().unwrap_or_default();
                    self.lower(row, column, head, |target| {
                        multiplier.multiply(place, target, upcoming)
                    });
                }
            }
        }
    }

    fn multiply_bits(&self, products: &[[Channel; 3]], cost: Cost, block: [&Range<usize>; 3]) {
        if let (some @ [_, ..], others) = products.split_at(products.len() / 2) {
            return self.both(
                || self.multiply_bits(some, cost, block),
                || self.multiply_bits(others, cost, block),
            );
        }
        let (&[[head, left, right]], [rows, splits, columns]) = (products, block) else { return };
        let factor = |row, column, channel| self.finished(row, column).factor(channel);
        let left = |row, split| factor(rows.start + row, splits.start + split, left);
        let mut multiplier =
            boolean::Multiplier::new(self.kernel, cost, [rows.len(), splits.len()], left);
        for first in columns.clone().step_by(boolean::WIDTH) {
            let columns = first..columns.end.min(first + boolean::WIDTH);
            multiplier.multiply(|split, column| {
                factor(splits.start + split, columns.clone().nth(column)?, right)
            });
            for (row, column) in multiplier.reached() {
                self.lower(
                    rows.start + row,
                    first + column,
                    head,
                    |Target { cells, is_fresh, .. }| {
                        if is_fresh {
                            cells.fill(Lane::FORBIDDEN);
                        }
                        multiplier.lower(row, column, cells)
                    },
                );
            }
        }
    }

    /// The least block that holds all the tiles of this one that are yet to be finished. A tile is
    /// finished only if those below it and to its left are.
    fn unfinished(&self, rows: &Range<usize>, columns: &Range<usize>) -> Option<[Range<usize>; 2]> {
        let right = columns.clone().next_back()?;
        let bottom = rows.clone().rfind(|&row| self.is_wanted(row, right))?;
        let left = columns.clone().find(|&column| self.is_wanted(rows.start, column))?;
        Some([rows.start..bottom + 1, left..columns.end])
    }

    /// Cancelling is for good, since a tile that has missed a product must not be finished.
    fn is_wanted(&self, row: usize, column: usize) -> bool {
        if (self.fill.cancelled)() {
            self.is_cancelled.store(true, Ordering::Relaxed);
        }
        !self.is_cancelled.load(Ordering::Relaxed)
            && self.finished[index(row, column)].get().is_none()
    }

    /// Lends a head's cells in a tile, unless that is finished.
    fn lower(&self, row: usize, column: usize, head: Channel, work: impl FnOnce(Target<K::Lane>)) {
        if self.finished[index(row, column)].get().is_some() {
            return;
        }
        let mut tile = locked(&self.started[index(row, column)]);
        let tile = tile.get_or_insert_with(|| self.start(row, column));
        let (cells, is_fresh) = tile.head(head);
        work(Target { cells, is_fresh, first_row: if row == 0 { self.padding } else { 0 } });
    }

    fn finish_tile(&self, row: usize, column: usize) {
        if !self.is_wanted(row, column) {
            return;
        }
        let origin = [row, column].map(|tile| (tile * SIDE) as isize - self.padding as isize);
        let mut tile = locked(&self.started[index(row, column)])
            .take()
            .unwrap_or_else(|| self.start(row, column));
        let sweep =
            Sweep::new(self.kernel, self.form, self.weights, self.shortcuts, &mut tile, origin);
        if row == column {
            sweep.fill_triangle();
        } else {
            let (rows, columns) = (self.finished(row, row), self.finished(column, column));
            let (left, below) = (self.finished(row, column - 1), self.finished(row + 1, column));
            sweep.finish_square(Around { rows, columns, left, below });
        }
        // Narrow costs saturate so soon that many products can be passed over.
        if K::Lane::IS_NARROW {
            let least =
                |factor| tile.plane(factor).iter().fold(K::Lane::FORBIDDEN, |a, &b| a.min(b));
            let factors = self.form.plan.factors.clone().map(|channel| channel as Channel);
            tile.void = factors.filter(|&factor| least(factor) == Lane::FORBIDDEN).collect();
        }
        self.finished[index(row, column)].get_or_init(|| tile);
        self.report(1);
    }

    fn start(&self, row: usize, column: usize) -> Tile<'a, K::Lane> {
        let shape = usize::from(row == column);
        let cells = locked(&self.unused[shape]).pop().expect("the pages have room for every tile");
        Tile::new(cells, self.shapes[shape], self.form.plan.heads.len())
    }

    /// Each product of two tiles, and each tile finished, counts as one piece of the work.
    fn report(&self, pieces: usize) {
        let side = self.side as f64;
        (self.fill.progress)(pieces as f64 / (side * (side * side + 5.0) / 6.0));
    }

    fn both(&self, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
        if self.side >= MIN_PARALLEL_TILES {
            rayon::join(first, second);
        } else {
            first();
            second();
        }
    }

    fn finished(&self, row: usize, column: usize) -> &Tile<'a, K::Lane> {
        self.finished[index(row, column)]
            .get()
            .expect("the recursion finishes a tile before it needs it")
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The second half is the longer.
fn halves(range: &Range<usize>) -> (Range<usize>, Range<usize>) {
    let middle = range.start + range.len() / 2;
    (range.start..middle, middle..range.end)
}
