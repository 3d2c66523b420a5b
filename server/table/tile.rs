//! A block of the table, stored by symbol, diagonal and row, so that a vector holds spans of one length.

use super::Symbol;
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
        Self { ends: Vec::new(), ..Self::new(symbols, gaps, (gaps.div_ceil(lanes) | 1) * lanes, Buffer::new) }
    }

    /// A vector that sticks out of a diagonal at either end meets only forbidden cells.
    pub fn triangle(symbols: usize, lanes: usize) -> Self {
        Self::new(symbols, SIDE, SIDE + lanes, Buffer::forbidden)
    }

    pub fn square(symbols: usize) -> Self {
        Self::new(symbols, SIDE, SIDE, Buffer::forbidden)
    }

    fn new(symbols: usize, side: usize, stride: usize, buffer: fn(usize) -> Buffer<L>) -> Self {
        let (plane, ends) = ((side + GROUP - 1) * stride, vec![[L::default(); 2]; SIDE * symbols]);
        let cells = buffer(symbols * plane + 2 * MAX_LANES);
        Self { cells, stride, plane, ends, is_void: vec![false; symbols] }
    }

    /// A symbol's cells, unless they are known to be forbidden.
    pub fn symbol(&self, symbol: Symbol) -> Option<&[L]> {
        (!self.is_void[symbol as usize]).then(|| &self.cells[symbol as usize * self.plane..])
    }

    #[inline(always)]
    pub fn get(&self, symbol: usize, row: usize, column: usize) -> L {
        let diagonal = if column >= row { column - row } else { column + SIDE - row };
        self.cells[symbol * self.plane + diagonal * self.stride + row]
    }
}
