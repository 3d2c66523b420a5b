//! Conflicts: stretches that no valid text contains. Each needs an edit, so disjoint ones bound the distance.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::readings::{Reading, readings};
use crate::costs::Surroundings;
use crate::region::Region;
use crate::report::TextEdit;
use crate::text::patch;
use crate::text::{Parser, Tree, conflict_within};

/// The first token of each conflict, if it is near the last.
pub(super) fn starts(parser: &mut Parser, tree: &Tree, conflicts: &[usize]) -> Vec<Option<usize>> {
    const MAX_TOKENS: usize = 24;
    let mut free = 0;
    let start = |&end: &usize| {
        let earliest = std::mem::replace(&mut free, end + 1).max(end.saturating_sub(MAX_TOKENS));
        (earliest..=end)
            .rev()
            .find(|&start| conflict_within(parser, tree, start, end + 1).is_some())
    };
    conflicts.iter().map(start).collect()
}

/// Some bytes in which so many edits mend every conflict, since they change how the text lexes.
#[derive(Clone, Debug)]
pub(super) struct Sweep {
    pub bytes: Range<usize>,
    pub edits: usize,
}

/// For each conflict of one text, the readings that count as one edit.
#[derive(Default)]
pub(super) struct SingleReadings(FxHashMap<usize, Vec<Single>>);

pub(super) struct Single {
    pub span: Range<usize>,
    pub reach: usize,
    /// Unless they are too many to keep, as when a block is indented.
    pub edits: Option<Vec<TextEdit>>,
}

impl SingleReadings {
    pub fn of(&mut self, parser: &mut Parser, tree: &Tree, conflict: usize) -> &[Single] {
        const MAX_EDITS: usize = 16;
        let single = |Reading { piece, reach, .. }| {
            let span = piece.span();
            let edits = patch::tidied(piece.edits).filter(|_| piece.count == 1)?;
            Some(Single { span, reach, edits: (edits.len() <= MAX_EDITS).then_some(edits) })
        };
        self.0.entry(conflict).or_insert_with(|| {
            let all =
                readings(parser, &Region::bare(tree, conflict), &Surroundings::new(tree, conflict));
            all.into_iter().filter_map(single).collect()
        })
    }
}

/// The reach of the readings of each conflict that has another nearby. The search may never have come by them.
/// Also tells whether one of them spans an opener or a closer.
pub(super) fn sweeps_of_readings(
    parser: &mut Parser,
    tree: &Tree,
    conflicts: &[usize],
    readings: &mut SingleReadings,
) -> (Vec<Sweep>, bool) {
    const NEAR: usize = 40;
    let (mut sweeps, mut spans_pairs) = (vec![], false);
    for &conflict in
        conflicts.chunk_by(|a, b| b - a <= NEAR).filter(|cluster| cluster.len() > 1).flatten()
    {
        let singles = readings.of(parser, tree, conflict);
        spans_pairs |= singles.iter().any(|reading| {
            let span = &reading.span;
            let kinds = tree.kinds(tree.token_at(span.start)..tree.token_at(span.end));
            kinds.into_iter().any(|kind| parser.language.grammar().kind(kind).family.is_some())
        });
        let reach = singles
            .iter()
            .map(|reading| (reading.span.start, reading.reach))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        // A conflict that ends just after the reading may have begun in it.
        let past = |end: usize| {
            let token = tree.token_at(end.min(tree.len())) + 2;
            if token < tree.token_count() { tree.word(token).start() } else { usize::MAX }
        };
        sweeps.extend(reach.map(|(start, end)| Sweep { bytes: start..past(end), edits: 1 }));
    }
    (sweeps, spans_pairs)
}

/// Counts the conflicts, but those in one sweep no more than its edits. `ends` are where the conflicts' last tokens start.
pub(super) fn lower_bound(ends: &[usize], sweeps: &[Sweep]) -> usize {
    // The fewest edits that the conflicts from each one on need.
    let mut needed = vec![0; ends.len() + 1];
    for (index, end) in ends.iter().enumerate().rev() {
        let swept = sweeps.iter().filter(|sweep| sweep.bytes.contains(end));
        let swept = swept
            .map(|sweep| sweep.edits + needed[ends.partition_point(|&end| end < sweep.bytes.end)]);
        needed[index] = swept.fold(1 + needed[index + 1], usize::min);
    }
    needed[0]
}
