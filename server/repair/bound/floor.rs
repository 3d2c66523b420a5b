//! For each place in a text, the fewest edits that the conflicts after it need.
//!
//! These conflicts are taken from the end, each with the latest start that it can have. So no other
//! choice has more of them after any place.

use std::ops::Range;

use crate::index::TokenIndex;
use crate::text::{Parser, Tree, conflict_within};

pub(super) struct Floor {
    /// Disjoint, and in order.
    conflicts: Vec<Range<TokenIndex>>,
    /// For each, and for the end, the edits that it and those after it need.
    needed: Vec<usize>,
}

impl Floor {
    /// One edit can mend all the conflicts that one of `readings` overlaps.
    pub fn new(parser: &mut Parser, tree: &Tree, readings: &[Range<TokenIndex>]) -> Self {
        let (mut conflicts, mut end) = (vec![], tree.end() + 1);
        while let Some(conflict) = last_conflict(parser, tree, end) {
            end = conflict.start;
            conflicts.push(conflict);
        }
        conflicts.reverse();

        let mut floor = Self { needed: vec![0; conflicts.len() + 1], conflicts };
        for (index, conflict) in floor.conflicts.iter().enumerate().rev() {
            let overlaps = |reading: &&Range<TokenIndex>| {
                reading.start < conflict.end && conflict.start < reading.end
            };
            let after = readings.iter().filter(overlaps).map(|reading| floor.from(reading.end));
            floor.needed[index] = 1 + after.fold(floor.needed[index + 1], usize::min);
        }
        floor
    }

    pub fn from(&self, place: TokenIndex) -> usize {
        self.needed[self.conflicts.partition_point(|conflict| conflict.start < place)]
    }

    /// The first token after which so many edits may be enough.
    pub fn first_within(&self, edits: usize) -> TokenIndex {
        let too_dear = self.needed.partition_point(|&needed| needed > edits);
        too_dear.checked_sub(1).map_or(TokenIndex::FIRST, |last| self.conflicts[last].start)
    }
}

/// The conflict before `end` that starts last.
fn last_conflict(parser: &mut Parser, tree: &Tree, end: TokenIndex) -> Option<Range<TokenIndex>> {
    let mut from = |start| Some(start..conflict_within(parser, tree, start, end)? + 1);
    // No conflict starts at `clean` or after it. Steps back double until they pass one.
    let (mut clean, mut step) = (end, 1);
    let mut found = loop {
        match from(clean.back(step)) {
            Some(conflict) => break conflict,
            None if clean.0 <= step => return None,
            None => (clean, step) = (clean - step, 2 * step),
        }
    };
    while clean - found.start > 1 {
        let middle = found.start + (clean - found.start) / 2;
        match from(middle) {
            Some(conflict) => found = conflict,
            None => clean = middle,
        }
    }
    Some(found)
}
