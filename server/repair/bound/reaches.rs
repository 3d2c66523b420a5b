//! One reading can mend several conflicts: closing the quote in `f("a b c)` mends all of the line.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::index::{ByteOffset, TokenIndex};
use crate::region::Region;
use crate::repair::propose::{Reading, readings_afresh};
use crate::report::TextEdit;
use crate::text::{Parser, Tree, patch};

/// Some bytes in which so many edits mend every conflict, since they change how the text lexes.
#[derive(Clone, Debug)]
pub(super) struct Reach {
    pub bytes: Range<ByteOffset>,
    pub edits: usize,
}

/// For each conflict of one text, the readings that count as one edit.
#[derive(Default)]
pub(super) struct SingleReadings(FxHashMap<TokenIndex, Vec<Single>>);

pub(super) struct Single {
    pub span: Range<ByteOffset>,
    pub reach: ByteOffset,
    /// Unless they are too many to keep, as when a block is indented.
    pub edits: Option<Vec<TextEdit>>,
}

impl SingleReadings {
    pub fn of(&mut self, parser: &mut Parser, tree: &Tree, conflict: TokenIndex) -> &[Single] {
        const MAX_EDITS: usize = 16;
        let single = |Reading { piece, reach, .. }| {
            let span = piece.span();
            let edits = patch::tidied(piece.edits).filter(|_| piece.count == 1)?;
            Some(Single { span, reach, edits: (edits.len() <= MAX_EDITS).then_some(edits) })
        };
        self.0.entry(conflict).or_insert_with(|| {
            let all = readings_afresh(parser, &Region::bare(tree, conflict));
            all.into_iter().filter_map(single).collect()
        })
    }
}

/// The reach of the readings of each conflict that has another nearby. The search may never have come by them.
/// Also tells whether one of them spans an opener or a closer.
pub(super) fn reaches_of_readings(
    parser: &mut Parser,
    tree: &Tree,
    conflicts: &[TokenIndex],
    readings: &mut SingleReadings,
) -> (Vec<Reach>, bool) {
    const NEAR: usize = 40;
    let (mut reaches, mut spans_pairs) = (vec![], false);
    for &conflict in
        conflicts.chunk_by(|&a, &b| b - a <= NEAR).filter(|cluster| cluster.len() > 1).flatten()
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
        let past = |end: ByteOffset| {
            let token = tree.token_at(end.min(tree.len())) + 2;
            if token <= tree.end() { tree.word(token).start() } else { usize::MAX }
        };
        reaches.extend(reach.map(|(start, end)| Reach { bytes: start..past(end), edits: 1 }));
    }
    (reaches, spans_pairs)
}

/// Counts the conflicts, but those in one reach no more than its edits. `ends` are where the conflicts' last tokens start.
pub(super) fn edits_needed(ends: &[ByteOffset], reaches: &[Reach]) -> usize {
    // The fewest edits that the conflicts from each one on need.
    let mut needed = vec![0; ends.len() + 1];
    for (index, end) in ends.iter().enumerate().rev() {
        let covered = reaches.iter().filter(|reach| reach.bytes.contains(end));
        let covered = covered
            .map(|reach| reach.edits + needed[ends.partition_point(|&end| end < reach.bytes.end)]);
        needed[index] = covered.fold(1 + needed[index + 1], usize::min);
    }
    needed[0]
}
