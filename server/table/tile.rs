//! A block of the table, stored in diagonals, so that a vector holds spans of one length.
//!
//! Each symbol of a product has a plane of diagonals to itself. The other symbols are not read again until the table is
//! full, so they are stored in the order in which they are written: by diagonal, and then by symbol. A large table
//! stores them only on every few diagonals, since fresh memory is dear, and a repair reads few of them.

use std::ops::Range;

use super::kernel::MAX_LANES;
use super::lane::Lane;
use super::plan::{Channel, Plan};

/// The gaps along each side of a tile.
pub(super) const SIDE: usize = 64;
/// How many diagonals share one pass over the splits.
pub(super) const GROUP: usize = 8;

/// A triangle lies on the table's main diagonal, and its diagonal `d` holds the spans of length `d`.
///
/// In a square, the diagonals wrap around: cell `(row, column)` lies on diagonal `(column - row) mod SIDE`. A factor's
/// first few are repeated after the last, so that any [`GROUP`] in a row can be read without wrapping.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    side: usize,
    /// From one diagonal of a plane to the next.
    pub stride: usize,
    /// From one plane to the next.
    pub plane: usize,
    /// The symbols with a plane, and those without.
    pub planes: usize,
    others: usize,
    /// The others are stored on the diagonals that are a multiple of two to this power.
    sparseness: u32,
}

impl Shape {
    /// A triangle that is a whole table.
    pub fn whole(plan: &Plan, gaps: usize, lanes: usize) -> Self {
        // An odd number of vectors spreads the diagonals over the cache's sets.
        Self::new(plan, gaps, (gaps.div_ceil(lanes) | 1) * lanes, 0)
    }

    /// A vector that sticks out of a factor's diagonal at either end meets only forbidden cells.
    pub fn triangle(plan: &Plan, lanes: usize, sparseness: u32) -> Self {
        Self::new(plan, SIDE, SIDE + lanes, sparseness)
    }

    pub fn square(plan: &Plan, sparseness: u32) -> Self {
        Self::new(plan, SIDE, SIDE, sparseness)
    }

    fn new(plan: &Plan, side: usize, stride: usize, sparseness: u32) -> Self {
        let planes = plan.factors.end.max(plan.heads.end);
        Self {
            side,
            stride,
            plane: (side + GROUP - 1) * stride,
            planes,
            others: plan.channels.len() - planes,
            sparseness,
        }
    }

    pub fn cells(&self) -> usize {
        let others = (self.side >> self.sparseness) * self.others * self.stride;
        (self.planes * self.plane + others).next_multiple_of(MAX_LANES) + 2 * MAX_LANES
    }

    /// With a tile's first row and last column.
    pub fn cells_and_ends(&self) -> usize {
        self.cells() + 2 * SIDE * (self.planes + self.others)
    }

    /// One diagonal of all the symbols that have no plane, if it is stored.
    #[inline(always)]
    pub fn others_on(&self, diagonal: usize) -> Option<Range<usize>> {
        let len = self.others * self.stride;
        let start = self.planes * self.plane + (diagonal >> self.sparseness) * len;
        (diagonal.trailing_zeros() >= self.sparseness).then_some(start..start + len)
    }

    #[inline(always)]
    pub fn index(&self, channel: usize, row: usize, column: usize) -> Option<usize> {
        let diagonal = if column >= row { column - row } else { column + SIDE - row };
        Some(match channel.checked_sub(self.planes) {
            None => channel * self.plane + diagonal * self.stride + row,
            Some(other) => self.others_on(diagonal)?.start + other * self.stride + row,
        })
    }
}

pub(super) struct Tile<'a, L> {
    /// They hold anything until they are cleared or finished.
    pub cells: &'a mut [L],
    pub shape: Shape,
    /// By diagonal and channel, the cells in the first row and in the last column, which its neighbours need.
    pub first_row: &'a mut [L],
    pub last_column: &'a mut [L],
    /// For each head of a product, whether nothing has been written to its plane.
    pub is_fresh: Vec<bool>,
    /// The factors whose cells are known to be all forbidden.
    pub void: Vec<Channel>,
}

impl<'a, L: Lane> Tile<'a, L> {
    /// What `memory` has beyond the shape's cells is for the first row and the last column.
    pub fn new(memory: &'a mut [L], shape: Shape, heads: usize) -> Self {
        let (cells, ends) = memory.split_at_mut(shape.cells());
        let (first_row, last_column) = ends.split_at_mut(ends.len() / 2);
        Self { cells, shape, first_row, last_column, is_fresh: vec![true; heads], void: Vec::new() }
    }

    pub fn plane(&self, channel: Channel) -> &[L] {
        &self.cells[channel as usize * self.shape.plane..][..self.shape.plane]
    }

    pub fn planes(&mut self, channels: Range<usize>) -> impl Iterator<Item = &mut [L]> {
        let plane = self.shape.plane;
        self.cells[channels.start * plane..channels.end * plane].chunks_exact_mut(plane)
    }

    /// Clears each plane that no product has written to.
    pub fn clear(&mut self) {
        let is_fresh =
            std::mem::take(&mut self.is_fresh).into_iter().chain(std::iter::repeat(true));
        let planes = self.planes(0..self.shape.planes).zip(is_fresh);
        planes.filter(|&(_, is_fresh)| is_fresh).for_each(|(plane, _)| plane.fill(L::FORBIDDEN));
    }

    /// A head's plane for a product, and whether that is its first. It must then write all of it.
    pub fn head(&mut self, head: Channel) -> (&mut [L], bool) {
        let plane = &mut self.cells[head as usize * self.shape.plane..][..self.shape.plane];
        (plane, std::mem::take(&mut self.is_fresh[head as usize]))
    }

    /// A factor's cells, unless they are known to be forbidden.
    pub fn factor(&self, channel: Channel) -> Option<&[L]> {
        self.void.binary_search(&channel).is_err().then(|| self.plane(channel))
    }
}

/// The finished tiles that a square needs.
#[derive(Clone, Copy)]
pub(super) struct Around<'a, L> {
    /// The triangle of its rows.
    pub rows: &'a Tile<'a, L>,
    /// The triangle of its columns.
    pub columns: &'a Tile<'a, L>,
    pub left: &'a Tile<'a, L>,
    pub below: &'a Tile<'a, L>,
}
