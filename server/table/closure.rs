//! Closes the table by Valiant's recursion, so that nearly all splits are tried in products of whole tiles.
//!
//! The recursion stops at tiles, which the sweep finishes.

use std::ops::Range;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::kernel::Kernel;
use super::lane::Lane;
use super::product::Multiplier;
use super::sweep::{Around, Sweep};
use super::tile::{GROUP, SIDE, Tile};
use super::weights::Weights;
use super::{Cells, Cost, Item, NormalForm, Progress};

/// Up to this many gaps, one sweep over the whole table is faster than tiles.
pub(super) const MAX_WHOLE_GAPS: usize = 3 * SIDE;
/// Tables with fewer tiles along a side stay on the caller's thread.
const MIN_PARALLEL_TILES: usize = 8;
/// For one rule, the factors and the result of a product this many tiles wide fit the second-level cache.
const CACHED_TILES: usize = 4;

pub(crate) struct Tiles<L: Lane> {
    /// Column by column, each from the top to the main diagonal.
    tiles: Vec<Tile<L>>,
    /// The rows of the first tile that lie before gap 0.
    padding: usize,
}

impl<L: Lane> Tiles<L> {
    /// What a table takes, or a little more.
    pub fn bytes(form: &NormalForm, tokens: usize) -> f64 {
        let side = (tokens + 1).div_ceil(SIDE) as f64;
        side * (side + 2.0) / 2.0 * (form.symbols() * (SIDE + GROUP + 2) * SIDE * size_of::<L>()) as f64
    }

    pub(super) fn whole<K: Kernel<Lane = L>>(kernel: K, form: &NormalForm, weights: &Weights<L>) -> Self {
        let mut tile = Tile::whole(form.symbols(), weights.gaps, K::LANES);
        Sweep::new(kernel, form, weights, &mut tile, [0, 0]).fill_triangle(weights.gaps);
        Self { tiles: vec![tile], padding: 0 }
    }

    pub(super) fn closed<K: Kernel<Lane = L>>(
        kernel: K,
        form: &NormalForm,
        weights: &Weights<L>,
        progress: Progress,
    ) -> Self {
        let side = weights.gaps.div_ceil(SIDE);
        let tiles = (0..index(0, side)).map(|_| RwLock::default()).collect();
        let closure =
            Closure { kernel, form, weights, progress, side, padding: side * SIDE - weights.gaps, tiles };
        closure.close(0..side);
        let tiles =
            closure.tiles.into_iter().map(|tile| tile.into_inner().unwrap_or_else(PoisonError::into_inner));
        Self { tiles: tiles.collect(), padding: closure.padding }
    }
}

impl<L: Lane> Cells for Tiles<L> {
    const DELETES_EVERYWHERE: bool = false;

    #[inline(always)]
    fn get(&self, item: Item) -> Cost {
        let (row, column) = (item.start as usize + self.padding, item.end as usize + self.padding);
        match &self.tiles[..] {
            [only] => only.get(item.symbol as usize, row, column),
            tiles => {
                tiles[index(row / SIDE, column / SIDE)].get(item.symbol as usize, row % SIDE, column % SIDE)
            }
        }
        .cost()
    }
}

fn index(row: usize, column: usize) -> usize {
    column * (column + 1) / 2 + row
}

/// Ranges count tiles. The locks are never contended: a tile is read only once it is finished.
struct Closure<'a, K: Kernel> {
    kernel: K,
    form: &'a NormalForm,
    weights: &'a Weights<K::Lane>,
    progress: Progress<'a>,
    side: usize,
    padding: usize,
    tiles: Vec<RwLock<Tile<K::Lane>>>,
}

impl<K: Kernel> Closure<'_, K> {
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
        if rows.is_empty() || columns.is_empty() {
            return;
        }
        if rows.len() > CACHED_TILES {
            let (top, bottom) = halves(rows);
            return self
                .both(|| self.multiply(&top, splits, columns), || self.multiply(&bottom, splits, columns));
        }
        if columns.len() > CACHED_TILES {
            let (left, right) = halves(columns);
            return self.both(|| self.multiply(rows, splits, &left), || self.multiply(rows, splits, &right));
        }
        let mut multiplier = Multiplier::new(self.kernel);
        for product in &self.form.plan.products {
            let [head, left, right] = product.map(|symbol| symbol as usize);
            for (split, row) in splits.clone().flat_map(|split| rows.clone().map(move |row| (split, row))) {
                let first = self.read(row, split);
                if first.is_void[left] {
                    continue;
                }
                multiplier.set_left(&first.cells[left * first.plane..]);
                for column in columns.clone() {
                    let (second, mut result) = (self.read(split, column), self.write(row, column));
                    if !second.is_void[right] {
                        let result = &mut result.cells[head * first.plane..];
                        let first_row = if row == 0 { self.padding } else { 0 };
                        multiplier.multiply(&second.cells[right * first.plane..], result, first_row);
                    }
                }
            }
        }
        self.report(rows.len() * splits.len() * columns.len());
    }

    fn finish_tile(&self, row: usize, column: usize) {
        let mut tile = self.write(row, column);
        let origin = [row, column].map(|tile| (tile * SIDE) as isize - self.padding as isize);
        if row == column {
            Sweep::new(self.kernel, self.form, self.weights, &mut tile, origin).fill_triangle(SIDE);
        } else {
            let (rows, columns) = (self.read(row, row), self.read(column, column));
            let (left, below) = (self.read(row, column - 1), self.read(row + 1, column));
            let around = Around { rows: &rows, columns: &columns, left: &left, below: &below };
            Sweep::new(self.kernel, self.form, self.weights, &mut tile, origin).finish_square(around);
        }
        // Narrow costs saturate so soon that many products can be passed over.
        if K::Lane::IS_NARROW {
            let least =
                |plane: &[K::Lane]| plane.iter().fold(K::Lane::FORBIDDEN, |least, &cost| least.min(cost));
            tile.is_void =
                tile.cells.chunks_exact(tile.plane).map(|plane| least(plane) == Lane::FORBIDDEN).collect();
        }
        self.report(1);
    }

    /// Each product of two tiles, and each tile finished, counts as one piece of the work.
    fn report(&self, pieces: usize) {
        let side = self.side as f64;
        (self.progress)(pieces as f64 / (side * (side * side + 5.0) / 6.0));
    }

    fn both(&self, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
        if self.side >= MIN_PARALLEL_TILES {
            rayon::join(first, second);
        } else {
            first();
            second();
        }
    }

    fn read(&self, row: usize, column: usize) -> RwLockReadGuard<'_, Tile<K::Lane>> {
        self.tiles[index(row, column)].read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the tile at its first use.
    fn write(&self, row: usize, column: usize) -> RwLockWriteGuard<'_, Tile<K::Lane>> {
        let mut tile = self.tiles[index(row, column)].write().unwrap_or_else(PoisonError::into_inner);
        if tile.cells.is_empty() {
            let symbols = self.form.symbols();
            *tile = if row == column { Tile::triangle(symbols, K::LANES) } else { Tile::square(symbols) };
            // The other symbols wait for the sweep, so that they pass through the cache only once.
            tile.clear(|symbol| self.form.plan.is_product_head[symbol]);
        }
        tile
    }
}

/// The second half is the longer.
fn halves(range: &Range<usize>) -> (Range<usize>, Range<usize>) {
    let middle = range.start + range.len() / 2;
    (range.start..middle, middle..range.end)
}
