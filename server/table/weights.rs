//! What each class of tokens costs at each place, in rows that the kernel can load.

use super::kernel::LANES;
use super::normal_form::Symbol;
use super::{Cost, FORBIDDEN, Input, NormalForm};
use crate::grammar::Kind;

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
    Empty(Symbol),
}

impl Row {
    pub fn index(self, classes: usize) -> u32 {
        match self {
            Row::Zero => 0,
            Row::Delete => 1,
            Row::Insert(class) => 2 + 2 * class,
            Row::Match(class) => 3 + 2 * class,
            Row::Empty(symbol) => 2 + 2 * classes as u32 + symbol,
        }
    }
}

pub(super) struct Weights {
    pub costs: Vec<Cost>,
    pub stride: usize,
    pub gaps: usize,
    classes: usize,
}

impl Weights {
    /// Lanes may stick out this far at either end of a row.
    pub const MARGIN: usize = 2 * LANES;

    /// The rows of [`Row::Empty`] are left forbidden.
    pub fn new(form: &NormalForm, input: &Input) -> Self {
        let (tokens, classes) = (input.kinds.len(), form.classes.len());
        assert_eq!(input.insert.len(), (tokens + 1) * form.kinds);
        assert_eq!(input.replace.len(), tokens * form.kinds);
        let stride = (tokens + 1).next_multiple_of(LANES) + Self::MARGIN;
        let rows = Row::Empty(form.symbols() as Symbol).index(classes) as usize;
        let mut weights =
            Self { costs: vec![FORBIDDEN; rows * stride + Self::MARGIN], stride, gaps: tokens + 1, classes };
        weights.row_mut(Row::Zero).fill(0);
        weights.row_mut(Row::Delete)[..tokens].copy_from_slice(&input.delete);
        for (class, kinds) in (0..).zip(&form.classes) {
            let inserts = weights.row_mut(Row::Insert(class));
            for (gap, cost) in inserts.iter_mut().enumerate() {
                *cost = kinds.iter().map(|&kind| input.insertion(form, gap, kind)).fold(FORBIDDEN, Cost::min);
            }
            let matches = &mut weights.row_mut(Row::Match(class))[..tokens];
            for (token, cost) in matches.iter_mut().enumerate() {
                *cost =
                    kinds.iter().map(|&kind| input.replacement(form, token, kind)).fold(FORBIDDEN, Cost::min);
            }
        }
        weights
    }

    pub fn get(&self, row: Row, gap: u32) -> Cost {
        self.costs[self.start(row) + gap as usize]
    }

    pub fn start(&self, row: Row) -> usize {
        row.index(self.classes) as usize * self.stride + Self::MARGIN
    }

    pub fn row_mut(&mut self, row: Row) -> &mut [Cost] {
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
