//! A block of the table, stored by symbol, diagonal and row, so that a vector holds spans of one length.

use super::kernel::MAX_LANES;
use super::lane::{Buffer, Lane};

/// The gaps along each side of a tile.
pub(super) const SIDE: usize = 64;
/// How many diagonals share one pass over the splits.
pub(super) const GROUP: usize = 8;
/// How many share one pass through the cache.
pub(super) const BAND: usize = 16;

/// A triangle lies on the table's main diagonal, and its diagonal `d` holds the spans of length `d`.
///
/// In a square, the diagonals wrap around: cell `(row, column)` lies on diagonal `(column - row) mod SIDE`. The first
/// few are repeated after the last, so that any [`GROUP`] in a row can be read without wrapping.
#[derive(Default)]
pub(super) struct Tile<L: Lane> {
    pub cells: Buffer<L>,
    /// From one diagonal to the next.
    pub stride: usize,
    /// From one symbol to the next.
    pub plane: usize,
    /// By diagonal and symbol, the cells in the first row and in the last column, which its neighbours need.
    pub ends: Vec<[L; 2]>,
    /// For each symbol, whether all its cells are known to be forbidden.
    pub is_void: Vec<bool>,
}

impl<L: Lane> Tile<L> {
    /// A triangle that is a whole table. Its cells hold anything.
    pub fn whole(symbols: usize, gaps: usize, lanes: usize) -> Self {
        // An odd number of vectors spreads the diagonals over the cache's sets.
        Self::new(symbols, gaps, (gaps.div_ceil(lanes) | 1) * lanes, Vec::new())
    }

    /// A vector that sticks out of a diagonal at either end meets only forbidden cells.
    pub fn triangle(symbols: usize, lanes: usize) -> Self {
        let mut tile = Self::new(symbols, SIDE, SIDE + lanes, vec![[L::FORBIDDEN; 2]; SIDE * symbols]);
        tile.cells.fill(L::FORBIDDEN);
        tile
    }

    /// Its cells hold anything.
    pub fn square(symbols: usize) -> Self {
        Self::new(symbols, SIDE, SIDE, vec![[L::FORBIDDEN; 2]; SIDE * symbols])
    }

    fn new(symbols: usize, side: usize, stride: usize, ends: Vec<[L; 2]>) -> Self {
        let plane = (side + GROUP - 1) * stride;
        let cells = Buffer::new(symbols * plane + 2 * MAX_LANES);
        Self { cells, stride, plane, ends, is_void: vec![false; symbols] }
    }

    /// Forbids all cells of some symbols.
    pub fn clear(&mut self, is_chosen: impl Fn(usize) -> bool) {
        let planes = self.cells.chunks_exact_mut(self.plane).enumerate();
        planes.filter(|&(symbol, _)| is_chosen(symbol)).for_each(|(_, plane)| plane.fill(L::FORBIDDEN));
    }

    #[inline(always)]
    pub fn get(&self, symbol: usize, row: usize, column: usize) -> L {
        let diagonal = if column >= row { column - row } else { column + SIDE - row };
        self.cells[symbol * self.plane + diagonal * self.stride + row]
    }
}
