//! Min-plus products as Boolean ones, where costs count a few edits: Rajasekaran and Nicolae,
//! theorem 3.4.
//!
//! A matrix becomes one of bits for each count. A cell of the product is within `c` edits if, for
//! some `a`, a left cell of `a` meets a right one within `c - a`. The Boolean products are by the
//! method of the Four Russians, in n³ / log n: the rows of the right factor are joined in advance
//! for each pattern of eight left bits.

use super::Cost;
use super::kernel::Kernel;
use super::lane::Lane;
use super::tile::SIDE;

/// The tiles of columns whose bits fill a vector.
pub(super) const WIDTH: usize = 4;
/// The splits that one look-up tries.
const PATTERN_BITS: usize = u8::BITS as usize;
const PATTERNS: usize = 1 << PATTERN_BITS;
const GROUPS: usize = SIDE / PATTERN_BITS;

/// One row of [`WIDTH`] tiles.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Bits([u64; WIDTH]);

impl Bits {
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|tile| self.0[tile] | other.0[tile]))
    }
}

/// The left cells in a group of splits.
#[derive(Default)]
struct Group {
    /// For each count, the rows that have it, and at which of the splits.
    rows: Vec<Vec<(u32, u8)>>,
    /// The patterns among those, each once.
    patterns: Vec<u8>,
}

/// Multiplies one left factor of many tiles by right ones.
pub(super) struct Multiplier<K: Kernel> {
    kernel: K,
    /// For each count of edits, its cost.
    costs: Vec<K::Lane>,
    /// By tile of splits.
    left: Vec<[Group; GROUPS]>,
    /// These are by split, pattern or row, and then by count: the columns within that count.
    right: Vec<Bits>,
    joined: Vec<Bits>,
    result: Vec<Bits>,
}

impl<K: Kernel> Multiplier<K> {
    /// Each edit has the same `cost`. `left` gives the cells of a tile by its row and its split,
    /// unless all are forbidden.
    pub fn new<'a>(
        kernel: K,
        cost: Cost,
        [rows, splits]: [usize; 2],
        left: impl Fn(usize, usize) -> Option<&'a [K::Lane]>,
    ) -> Self {
        let costs = (0..K::Lane::FORBIDDEN.into()).step_by(cost.into());
        let costs: Vec<K::Lane> = costs.map(Lane::from_cost).collect();
        let groups = |split| {
            let tiles = (0..rows).filter_map(|row| Some((row, left(row, split)?)));
            groups(kernel, &costs, tiles)
        };
        let cleared = |rows: usize| vec![Bits::default(); rows * costs.len()];
        Self {
            kernel,
            left: (0..splits).map(groups).collect(),
            right: cleared(SIDE),
            joined: cleared(PATTERNS),
            result: cleared(rows * SIDE),
            costs,
        }
    }

    /// `right` gives the tiles of [`WIDTH`] columns, by split and column.
    pub fn multiply<'a>(&mut self, right: impl Fn(usize, usize) -> Option<&'a [K::Lane]>) {
        let (kernel, counts) = (self.kernel, self.costs.len());
        self.result.fill(Bits::default());
        for (split, groups) in self.left.iter().enumerate() {
            let tiles: [_; WIDTH] = std::array::from_fn(|column| right(split, column));
            if tiles.iter().all(Option::is_none) || groups.iter().all(|it| it.patterns.is_empty()) {
                continue;
            }
            for (column, cells) in tiles.into_iter().enumerate() {
                for (count, &cost) in self.costs.iter().enumerate() {
                    let words = cells.map_or([0; SIDE], |cells| within(kernel, cells, cost));
                    let rows = self.right.chunks_exact_mut(counts).zip(words);
                    rows.for_each(|(row, word)| row[count].0[column] = word);
                }
            }
            for (group, right) in groups.iter().zip(self.right.chunks_exact(PATTERN_BITS * counts))
            {
                kernel.run(
                    #[inline(always)]
                    || group.multiply(right, &mut self.joined, &mut self.result),
                );
            }
        }
    }

    /// The tiles of the last product that have a cell which is not forbidden, by row and column.
    pub fn reached(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = 0..self.result.len() / self.costs.len() / SIDE;
        let tiles = rows.flat_map(|row| (0..WIDTH).map(move |column| (row, column)));
        tiles.filter(|&(row, column)| self.words(row, column, self.costs.len() - 1) != [0; SIDE])
    }

    /// Lowers the cells of a tile to the last product.
    pub fn lower(&self, row: usize, column: usize, cells: &mut [K::Lane]) {
        for (count, &cost) in self.costs.iter().enumerate() {
            let words = self.words(row, column, count);
            if words != [0; SIDE] {
                lower_to(self.kernel, cells, words, cost);
            }
        }
    }

    fn words(&self, row: usize, column: usize, count: usize) -> [u64; SIDE] {
        let counts = self.costs.len();
        let result = &self.result[row * SIDE * counts..][..SIDE * counts];
        std::array::from_fn(|row| result[row * counts + count].0[column])
    }
}

impl Group {
    #[inline(always)]
    fn multiply(&self, right: &[Bits], joined: &mut [Bits], result: &mut [Bits]) {
        let counts = self.rows.len();
        for &pattern in &self.patterns {
            let joined = &mut joined[usize::from(pattern) * counts..][..counts];
            joined.fill(Bits::default());
            let mut splits = pattern;
            while splits != 0 {
                join(joined, &right[splits.trailing_zeros() as usize * counts..][..counts]);
                splits &= splits - 1;
            }
        }
        for (count, rows) in self.rows.iter().enumerate() {
            for &(row, pattern) in rows {
                let result = &mut result[row as usize * counts..][count..counts];
                join(result, &joined[usize::from(pattern) * counts..][..counts - count]);
            }
        }
    }
}

#[inline(always)]
fn join(rows: &mut [Bits], others: &[Bits]) {
    rows.iter_mut().zip(others).for_each(|(row, &other)| *row = row.or(other));
}

/// `tiles` are those of one column, each with its row.
fn groups<'a, K: Kernel>(
    kernel: K,
    costs: &[K::Lane],
    tiles: impl Iterator<Item = (usize, &'a [K::Lane])>,
) -> [Group; GROUPS] {
    let mut groups: [Group; GROUPS] =
        std::array::from_fn(|_| Group { rows: vec![vec![]; costs.len()], patterns: vec![] });
    let mut is_used = [[false; PATTERNS]; GROUPS];
    for (tile, cells) in tiles {
        let mut fewer = [0; SIDE];
        for (count, &cost) in costs.iter().enumerate() {
            let words = within(kernel, cells, cost);
            for (row, (word, fewer)) in (tile * SIDE..).zip(words.into_iter().zip(fewer)) {
                let mut exact = word & !fewer;
                while exact != 0 {
                    let group = exact.trailing_zeros() as usize / PATTERN_BITS;
                    let pattern = (exact >> (group * PATTERN_BITS)) as u8;
                    exact &= !(0xff << (group * PATTERN_BITS));
                    groups[group].rows[count].push((row as u32, pattern));
                    is_used[group][usize::from(pattern)] = true;
                }
            }
            fewer = words;
        }
    }
    for (group, is_used) in groups.iter_mut().zip(is_used) {
        group.patterns = (0..=u8::MAX).filter(|&pattern| is_used[usize::from(pattern)]).collect();
    }
    groups
}

/// For each row of a square, the columns that cost at most so much.
fn within<K: Kernel>(kernel: K, cells: &[K::Lane], most: K::Lane) -> [u64; SIDE] {
    let diagonals = &cells.as_chunks::<SIDE>().0[..SIDE];
    kernel.run(
        #[inline(always)]
        || {
            // A row's bits are gathered by diagonal, and turned to columns at the end.
            let mut words = [0; SIDE];
            for (group, diagonals) in diagonals.chunks_exact(PATTERN_BITS).enumerate() {
                let mut bytes = [0_u8; SIDE];
                for diagonal in diagonals.iter().rev() {
                    for (byte, &cost) in bytes.iter_mut().zip(diagonal) {
                        *byte = *byte << 1 | u8::from(cost <= most);
                    }
                }
                for (word, byte) in words.iter_mut().zip(bytes) {
                    *word |= u64::from(byte) << (group * PATTERN_BITS);
                }
            }
            std::array::from_fn(|row| words[row].rotate_left(row as u32))
        },
    )
}

/// The reverse of [`within`].
fn lower_to<K: Kernel>(kernel: K, cells: &mut [K::Lane], words: [u64; SIDE], most: K::Lane) {
    let diagonals = &mut cells.as_chunks_mut::<SIDE>().0[..SIDE];
    kernel.run(
        #[inline(always)]
        || {
            let words: [u64; SIDE] = std::array::from_fn(|row| words[row].rotate_right(row as u32));
            for (group, diagonals) in diagonals.chunks_exact_mut(PATTERN_BITS).enumerate() {
                let bytes = words.map(|word| (word >> (group * PATTERN_BITS)) as u8);
                for (bit, diagonal) in diagonals.iter_mut().enumerate() {
                    for (cost, byte) in diagonal.iter_mut().zip(bytes) {
                        *cost =
                            (*cost).min(if byte & 1 << bit != 0 { most } else { Lane::FORBIDDEN });
                    }
                }
            }
        },
    );
}
