//! The product of two tiles in bytes, however large their costs are, where every edit costs 1.
//!
//! A span with one token more or less then costs at most 1 more. So no cell of a left factor is
//! further than half a side from the middle of its row, and none of a right one further than a side
//! from the middle of its tile. What they have above those floors fits a byte, and so do the sums.

use smallvec::SmallVec;

use super::Cost;
use super::kernel::Kernel;
use super::lane::Lane;
use super::memory::Buffer;
use super::product::{Multiplier, Multiply, Target};
use super::tile::SIDE;

const MIDDLE: usize = SIDE / 2;

pub(super) struct Differences<K: Kernel> {
    kernel: K,
    bytes: Multiplier<K::Narrow>,
    /// By place and row.
    left_floors: Vec<[Cost; SIDE]>,
    right_floor: Cost,
    /// A factor on its way in, or a product on its way out.
    scratch: Buffer<u8>,
}

impl<K: Kernel> Differences<K> {
    pub fn new(kernel: K, lefts: usize) -> Self {
        Self {
            kernel,
            bytes: Multiplier::new(kernel.narrow(), lefts),
            left_floors: vec![[0; SIDE]; lefts],
            right_floor: 0,
            scratch: Buffer::forbidden(SIDE * SIDE),
        }
    }

    fn subtract(&mut self, cells: &[K::Lane], floors: [Cost; SIDE]) {
        let (diagonals, bytes) =
            (cells.as_chunks::<SIDE>().0, self.scratch.as_chunks_mut::<SIDE>().0);
        self.kernel.run(
            #[inline(always)]
            move || {
                for (bytes, costs) in bytes.iter_mut().zip(diagonals) {
                    *bytes = std::array::from_fn::<_, SIDE, _>(|row| {
                        costs[row].into().wrapping_sub(floors[row]) as u8
                    });
                }
            },
        );
    }
}

impl<K: Kernel> Multiply<K::Lane> for Differences<K> {
    fn set_left(&mut self, place: usize, cells: &[K::Lane]) {
        let middle = |row: usize| cells[MIDDLE.wrapping_sub(row) % SIDE * SIDE + row].into();
        let floors = std::array::from_fn(|row| middle(row).saturating_sub(MIDDLE as Cost));
        self.left_floors[place] = floors;
        self.subtract(cells, floors);
        self.bytes.set_left(place, &self.scratch);
    }

    fn set_right(&mut self, cells: &[K::Lane]) {
        self.right_floor = cells[MIDDLE].into().saturating_sub(SIDE as Cost);
        self.subtract(cells, [self.right_floor; SIDE]);
        self.bytes.set_right(&self.scratch);
    }

    fn multiply(&mut self, place: usize, target: Target<K::Lane>, upcoming: &[&[u8]]) {
        let Target { cells, is_fresh, first_row } = target;
        if is_fresh {
            cells[SIDE * SIDE..].fill(Lane::FORBIDDEN);
        }
        let wanted = upcoming.iter().copied().chain([bytemuck::cast_slice(cells)]);
        let product = Target { cells: &mut self.scratch, is_fresh: true, first_row };
        self.bytes.multiply(place, product, &wanted.collect::<SmallVec<[_; 4]>>());

        let floors = self.left_floors[place].map(|floor| floor.saturating_add(self.right_floor));
        let (diagonals, bytes) =
            (cells.as_chunks_mut::<SIDE>().0, self.scratch.as_chunks::<SIDE>().0);
        // A fresh cell may hold anything.
        let least_old = if is_fresh { Lane::FORBIDDEN } else { K::Lane::default() };
        self.kernel.run(
            #[inline(always)]
            move || {
                for (costs, bytes) in diagonals.iter_mut().zip(bytes) {
                    *costs = std::array::from_fn::<_, SIDE, _>(|row| {
                        let cost =
                            K::Lane::from_cost(floors[row].saturating_add(bytes[row].into()));
                        cost.min(least_old.max(costs[row]))
                    });
                }
            },
        );
    }
}
