//! A model's weights, laid out for the sums that each key needs thousands of.

use rustc_hash::FxHashMap;

use super::{EVERY_KIND, Feature};
use crate::kind::Kind;

/// A row that has a weight for one kind in so many gets a place for each, so that vectors can add it.
const DENSE_SHARE: usize = 12;

#[derive(Default)]
pub(crate) struct Rows {
    rows: FxHashMap<Feature, Row>,
    kinds: usize,
    sparse: Vec<(Kind, i8)>,
    dense: Vec<i8>,
}

#[derive(Clone, Copy)]
struct Row {
    start: u32,
    len: u16,
    is_dense: bool,
    /// The weight of [`EVERY_KIND`], which the others leave out. Most sums need no more.
    shared: i8,
}

impl Rows {
    pub fn new(kinds: usize, capacity: usize) -> Self {
        Self {
            rows: FxHashMap::with_capacity_and_hasher(capacity, Default::default()),
            kinds,
            ..Self::default()
        }
    }

    pub fn insert(&mut self, feature: Feature, weights: &[(Kind, i8)]) {
        let shared = weights.iter().find(|entry| entry.0 == EVERY_KIND).map_or(0, |entry| entry.1);
        let own = weights.iter().copied().filter(|entry| entry.0 != EVERY_KIND);
        let len = own.clone().count();
        let is_dense = len > 2 && len * DENSE_SHARE >= self.kinds;
        let start = if is_dense { self.dense.len() } else { self.sparse.len() };
        if is_dense {
            self.dense.resize(start + self.kinds, 0);
            own.for_each(|(kind, weight)| self.dense[start + kind.index()] = weight);
        } else {
            self.sparse.extend(own);
        }
        self.rows.insert(feature, Row { start: start as u32, len: len as u16, is_dense, shared });
    }

    /// The features' weights for every kind, and for this one.
    pub fn sum(&self, features: &[Feature], kind: Option<Kind>) -> i32 {
        let own = |row: &Row, kind: Kind| match row.is_dense {
            true => self.dense[row.start as usize + kind.index()],
            false => {
                self.sparse(row).iter().find(|entry| entry.0 == kind).map_or(0, |entry| entry.1)
            }
        };
        let rows = features.iter().filter_map(|feature| self.rows.get(feature));
        rows.map(|row| i32::from(row.shared) + i32::from(kind.map_or(0, |kind| own(row, kind))))
            .sum()
    }

    /// Adds [`Rows::sum`] for each kind. An edit has too few features to overflow.
    pub fn add_sums(&self, features: &[Feature], sums: &mut [i16]) {
        let mut shared = 0;
        for row in features.iter().filter_map(|feature| self.rows.get(feature)) {
            shared += i16::from(row.shared);
            if row.is_dense {
                let weights = &self.dense[row.start as usize..][..self.kinds];
                sums.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += i16::from(weight));
            } else {
                self.sparse(row)
                    .iter()
                    .for_each(|&(kind, weight)| sums[kind.index()] += i16::from(weight));
            }
        }
        sums.iter_mut().for_each(|sum| *sum += shared);
    }

    fn sparse(&self, row: &Row) -> &[(Kind, i8)] {
        &self.sparse[row.start as usize..][..row.len.into()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dense_and_sparse_rows_give_the_plain_sums() {
        const KINDS: u16 = 50;
        let (mut rng, mut rows) = (fastrand::Rng::with_seed(1), Rows::new(KINDS.into(), 0));
        let mut weights = vec![];
        for feature in 0..40 {
            let row: Vec<_> =
                (0..KINDS).map(|kind| (Kind(kind), rng.i8(..), rng.u32(..60))).collect();
            let row: Vec<_> = row
                .iter()
                .filter(|entry| entry.2 < feature)
                .map(|entry| (entry.0, entry.1))
                .collect();
            rows.insert(feature, &row);
            weights.extend(row);
        }
        assert!(!rows.dense.is_empty() && !rows.sparse.is_empty());
        let (features, mut sums) = (Vec::from_iter(0..45), [0; KINDS as usize]);
        rows.add_sums(&features, &mut sums);
        for kind in (1..KINDS).map(Kind) {
            let counted = weights.iter().filter(|entry| entry.0 == kind || entry.0 == EVERY_KIND);
            let expected: i32 = counted.map(|entry| i32::from(entry.1)).sum();
            assert_eq!([rows.sum(&features, Some(kind)), sums[kind.index()].into()], [expected; 2]);
        }
    }
}
