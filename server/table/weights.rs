//! What each class of tokens costs at each place, in rows that the kernel can load.

use rustc_hash::FxHashMap;

use super::kernel::MAX_LANES;
use super::lane::Lane;
use super::memory::Buffer;
use super::plan::Channel;
use super::tile::SIDE;
use super::{Cost, Input, NormalForm};
use crate::kind::Kind;

/// A cost for each gap, or for the token after it.
#[derive(Clone, Copy)]
pub(super) enum Row {
    Zero,
    Delete,
    /// The cheapest insertion of a token of this class.
    Insert(u32),
    /// Nothing where the token is of this class, or else its cheapest replacement by one that is.
    Match(u32),
    /// The cheapest insertion of a whole text of this symbol.
    Empty(Channel),
}

impl Row {
    pub fn index(self, classes: usize) -> u32 {
        match self {
            Row::Zero => 0,
            Row::Delete => 1,
            Row::Insert(class) => 2 + 2 * class,
            Row::Match(class) => 3 + 2 * class,
            Row::Empty(channel) => 2 + 2 * classes as u32 + channel,
        }
    }
}

/// Lanes may stick out this far at either end of a row, where all is forbidden.
const MARGIN: usize = SIDE;

pub(super) struct Weights<L: Lane> {
    pub costs: Buffer<L>,
    pub stride: usize,
    pub gaps: usize,
    /// Where gap 0 of the first row stands.
    first: usize,
    classes: usize,
    /// For each row, the first one with the same costs. Empty unless they are shared.
    first_equal: Vec<u32>,
}

impl Weights<Cost> {
    /// Without the rows of [`Row::Empty`].
    pub fn new(form: &NormalForm, input: &Input) -> Self {
        let (tokens, classes) = (input.kinds.len(), form.classes.len());
        assert_eq!(input.insert.len(), (tokens + 1) * form.kinds);
        assert_eq!(input.replace.len(), tokens * form.kinds);
        let stride = (tokens + 1).next_multiple_of(MAX_LANES) + MARGIN;
        let costs = Buffer::forbidden(Row::Empty(0).index(classes) as usize * stride + MARGIN);
        let mut weights = Self {
            costs,
            stride,
            gaps: tokens + 1,
            first: MARGIN,
            classes,
            first_equal: Vec::new(),
        };
        weights.row_mut(Row::Zero).fill(0);
        weights.row_mut(Row::Delete)[..tokens].copy_from_slice(&input.delete);
        for (class, kinds) in (0..).zip(&form.classes) {
            for &kind in kinds {
                for (gap, cost) in weights.row_mut(Row::Insert(class)).iter_mut().enumerate() {
                    *cost = input.insertion(form, gap, kind).min(*cost);
                }
                for (token, cost) in
                    weights.row_mut(Row::Match(class))[..tokens].iter_mut().enumerate()
                {
                    *cost = input.replacement(form, token, kind).min(*cost);
                }
            }
        }
        weights
    }

    pub fn get(&self, row: Row, gap: u32) -> Cost {
        self.costs[self.start(row) + gap as usize]
    }

    /// A copy in the kernel's lanes, with room for the rows of [`Row::Empty`].
    /// The vectors that start `padding` before gap 0 are aligned.
    pub fn for_sweep<L: Lane>(&self, form: &NormalForm, padding: usize) -> Weights<L> {
        let mut costs =
            Buffer::forbidden(padding + self.costs.len() + form.symbols() * self.stride);
        costs[padding..]
            .iter_mut()
            .zip(self.costs.iter())
            .for_each(|(lane, &cost)| *lane = L::from_cost(cost));
        let Self { stride, gaps, first, classes, .. } = *self;
        Weights { costs, stride, gaps, first: first + padding, classes, first_equal: Vec::new() }
    }
}

impl<L: Lane> Weights<L> {
    pub fn start(&self, row: Row) -> usize {
        row.index(self.classes) as usize * self.stride + self.first
    }

    /// Lets equal rows be read from one place, so that more of them fit the cache.
    pub fn share_rows(&mut self) {
        let mut first: FxHashMap<&[u8], u32> = FxHashMap::default();
        let rows = self.costs[self.first..].chunks_exact(self.stride).map(bytemuck::cast_slice);
        self.first_equal =
            (0..).zip(rows).map(|(index, row)| *first.entry(row).or_insert(index)).collect();
    }

    /// `row` is from [`Row::index`].
    pub fn start_of_equal(&self, row: u32) -> usize {
        self.first_equal.get(row as usize).map_or(row, |&first| first) as usize * self.stride
            + self.first
    }

    /// The cost that a row has at every gap, if it has but one. `row` is from [`Row::index`].
    pub fn constant(&self, row: u32) -> Option<L> {
        let costs = &self.costs[self.start_of_equal(row)..][..self.gaps];
        (costs[1..] == costs[..self.gaps - 1]).then_some(costs[0])
    }

    pub fn row_mut(&mut self, row: Row) -> &mut [L] {
        let start = self.start(row);
        &mut self.costs[start..][..self.gaps]
    }
}

impl Input {
    pub(super) fn insertion(&self, form: &NormalForm, gap: usize, kind: Kind) -> Cost {
        if self.open_end && gap == self.kinds.len() {
            0
        } else {
            self.insert[gap * form.kinds + kind.index()]
        }
    }

    pub(super) fn replacement(&self, form: &NormalForm, token: usize, kind: Kind) -> Cost {
        if self.kinds[token] == kind { 0 } else { self.replace[token * form.kinds + kind.index()] }
    }
}
