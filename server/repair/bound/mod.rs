//! The lower bound on a text's distance.
//!
//! Each of the text's disjoint conflicts needs an edit, but for those that one reading mends together
//! ([`reaches`]). The bound is one more if [`balance`] shows that so many cannot do, and rises
//! further for as long as [`exhaustion`] does.

mod balance;
mod exhaustion;
mod floor;
mod reaches;

use exhaustion::Splice;
use reaches::{Reach, SingleReadings, reaches_of_readings};

use super::budget::Cancelled;
use super::candidate::Candidate;
use super::ledger::Ledger;
use crate::index::{ByteOffset, TokenIndex};
use crate::text::{Parser, Tree, conflict_within, conflicts};

const MAX_CONFLICTS: usize = 1000;
/// Where no repair is to be matched, as in noise, each conflict would still cost its readings.
const MAX_CONFLICTS_WITHOUT_AIM: usize = 100;

#[derive(Default)]
pub(super) struct Proof {
    /// The ledger before the first mistake that may need fewer edits than its likeliest fix has.
    pub fork: Option<Ledger>,
    reaches: Vec<Reach>,
    /// Some reading adds or removes an opener or a closer, in one edit.
    readings_move_pairs: bool,
    readings: SingleReadings,
    /// The bytes at which the search has met failures. Some show only once another is mended.
    failures: Vec<ByteOffset>,
}

impl Proof {
    /// `found` are the candidates, best first, for the failure at a byte of the ledger's text.
    pub fn note_round(
        &mut self,
        parser: &Parser,
        ledger: &Ledger,
        failure: ByteOffset,
        found: &[Candidate],
    ) {
        self.note_reaches(ledger, failure, found);
        self.failures.push(ledger.original(failure));
        let excess = |tree| parser.survey(tree).excess;
        self.readings_move_pairs |= found.iter().any(|found| {
            found.is_reading() && found.count() == 1 && excess(&found.tree) != excess(&ledger.tree)
        });
        if self.fork.is_none() && found[0].least_total() > 1 {
            self.fork = Some(ledger.clone());
        }
    }

    /// So many edits have mended all from a byte of the ledger's text on.
    pub fn note_fallback(&mut self, ledger: &Ledger, failure: ByteOffset, edits: usize) {
        self.reaches.push(Reach { bytes: ledger.original(failure)..usize::MAX, edits });
    }

    /// It tries no harder than it takes to reach `enough`.
    pub fn lower_bound(
        &mut self,
        parser: &mut Parser,
        tree: &Tree,
        failure: TokenIndex,
        enough: usize,
        cancelled: Cancelled,
    ) -> usize {
        let limit = if enough == 0 { MAX_CONFLICTS_WITHOUT_AIM } else { MAX_CONFLICTS };
        let conflicts = conflicts(parser, tree, failure, tree.end() + 1, limit);
        let ends: Vec<ByteOffset> = conflicts.iter().map(|&end| tree.word(end).start()).collect();
        let (mut reaches, spans_pairs) =
            reaches_of_readings(parser, tree, &conflicts, &mut self.readings);
        reaches.extend_from_slice(&self.reaches);
        let bound = reaches::edits_needed(&ends, &reaches);
        // With layout, an edit also changes the line breaks around it.
        let lexicon = &parser.language.grammar().lexicon;
        let has_layout = lexicon.layout.is_some() || !lexicon.gaps.is_empty();
        if bound >= enough || conflicts.len() == MAX_CONFLICTS || has_layout {
            return bound;
        }
        // The further proofs count on kinds alone.
        if parser.language.grammar().has_named_pairs {
            return bound;
        }
        let keeps_pairs = !self.readings_move_pairs && !spans_pairs;
        let is_unbalanced = bound == conflicts.len() && keeps_pairs && {
            let starts = starts(parser, tree, &conflicts);
            balance::needs_another_edit(parser, tree, &conflicts, &starts)
        };
        let bound = bound + usize::from(is_unbalanced);
        if bound >= enough {
            return bound;
        }
        let splices = self.splices(parser, tree, conflicts, cancelled);
        exhaustion::least_possible(parser, tree, splices, bound..enough, cancelled)
    }

    /// What the readings do, at each conflict and each failure.
    fn splices(
        &mut self,
        parser: &mut Parser,
        tree: &Tree,
        mut sites: Vec<TokenIndex>,
        cancelled: Cancelled,
    ) -> Vec<Splice> {
        sites.extend(self.failures.iter().map(|&failure| tree.token_at(failure.min(tree.len()))));
        sites.sort_unstable();
        sites.dedup();
        let mut splices = vec![];
        // Once it is cancelled, the exhaustion rules nothing out.
        for site in sites.into_iter().take_while(|_| !cancelled()) {
            let readings = self.readings.of(parser, tree, site).iter();
            splices.extend(readings.filter_map(|reading| Splice::of(parser, tree, reading)));
        }
        splices
    }

    /// A reading, or an edit that changes the layout, may mend several conflicts at once.
    fn note_reaches(&mut self, ledger: &Ledger, failure: ByteOffset, found: &[Candidate]) {
        let reach = |candidate: &Candidate| {
            candidate.next_failure.map_or(usize::MAX, |next| next.max(candidate.reach))
        };
        let furthest_single = found
            .iter()
            .filter(|candidate| candidate.count() == 1)
            .max_by_key(|candidate| reach(candidate));
        for candidate in found.first().into_iter().chain(furthest_single) {
            let end = if reach(candidate) > ledger.tree.len() {
                usize::MAX
            } else {
                ledger.original(reach(candidate))
            };
            // An edit of whole tokens far back, such as a missing closer, leaves the conflicts on the way as they were.
            let start = if candidate.is_reading() {
                failure.min(candidate.edits[0].range.start)
            } else {
                failure
            };
            self.reaches
                .push(Reach { bytes: ledger.original(start)..end, edits: candidate.count() });
        }
    }
}

/// The first token of each conflict, if it is near the last.
fn starts(parser: &mut Parser, tree: &Tree, conflicts: &[TokenIndex]) -> Vec<Option<TokenIndex>> {
    const MAX_TOKENS: usize = 24;
    let mut free = TokenIndex::FIRST;
    let start = |&end: &TokenIndex| {
        let earliest = std::mem::replace(&mut free, end + 1).max(end.back(MAX_TOKENS));
        earliest
            .up_to(end + 1)
            .rfind(|&start| conflict_within(parser, tree, start, end + 1).is_some())
    };
    conflicts.iter().map(start).collect()
}
