//! The lower bound on a text's distance, from its conflicts and from what the search met on its way.

use super::candidates::Candidate;
use super::ledger::Ledger;
use super::{balance, exhaustion};
use crate::repair::conflicts::{self, SingleReadings, Sweep, sweeps_of_readings};
use crate::text::conflicts;
use crate::text::{Parser, Tree};

const MAX_CONFLICTS: usize = 1000;

#[derive(Default)]
pub(super) struct Proof {
    /// The ledger before the first mistake that may need fewer edits than its likeliest fix has.
    pub fork: Option<Ledger>,
    sweeps: Vec<Sweep>,
    /// Some reading adds or removes an opener or a closer, in one edit.
    readings_move_pairs: bool,
    readings: SingleReadings,
}

impl Proof {
    /// `found` are the candidates, best first, for the failure at a byte of the ledger's text.
    pub fn note_round(
        &mut self,
        parser: &Parser,
        ledger: &Ledger,
        failure: usize,
        found: &[Candidate],
    ) {
        self.note_sweeps(ledger, failure, found);
        let excess = |tree| parser.survey(tree).excess;
        self.readings_move_pairs |= found.iter().any(|found| {
            found.tokens.is_empty()
                && found.count() == 1
                && excess(&found.tree) != excess(&ledger.tree)
        });
        if self.fork.is_none() && found[0].count() + found[0].conflicts_left > 1 {
            self.fork = Some(ledger.clone());
        }
    }

    /// So many edits have mended all from a byte of the ledger's text on.
    pub fn note_fallback(&mut self, ledger: &Ledger, failure: usize, edits: usize) {
        self.sweeps.push(Sweep { bytes: ledger.original(failure)..usize::MAX, edits });
    }

    /// It tries no harder than it takes to reach `enough`.
    pub fn lower_bound(
        &mut self,
        parser: &mut Parser,
        tree: &Tree,
        failure: usize,
        enough: usize,
    ) -> usize {
        let conflicts = conflicts(parser, tree, failure, tree.token_count(), MAX_CONFLICTS);
        let ends: Vec<usize> = conflicts.iter().map(|&end| tree.word(end).start()).collect();
        let (mut sweeps, spans_pairs) =
            sweeps_of_readings(parser, tree, &conflicts, &mut self.readings);
        sweeps.extend_from_slice(&self.sweeps);
        let bound = conflicts::lower_bound(&ends, &sweeps);
        // With layout, an edit also changes the line breaks around it.
        let has_layout = parser.language.grammar().lexicon.layout.is_some();
        if bound >= enough || bound != conflicts.len() || bound == MAX_CONFLICTS || has_layout {
            return bound;
        }
        let starts = conflicts::starts(parser, tree, &conflicts);
        let keeps_pairs = !self.readings_move_pairs && !spans_pairs;
        let needs_more = (keeps_pairs
            && balance::needs_another_edit(parser, tree, &conflicts, &starts))
            || exhaustion::needs_another_edit(
                parser,
                tree,
                &conflicts,
                &starts,
                &mut self.readings,
            );
        bound + usize::from(needs_more)
    }

    /// A reading, or an edit that changes the layout, may mend several conflicts at once.
    fn note_sweeps(&mut self, ledger: &Ledger, failure: usize, found: &[Candidate]) {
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
            let start = if candidate.tokens.is_empty() {
                failure.min(candidate.edits[0].range.start)
            } else {
                failure
            };
            self.sweeps
                .push(Sweep { bytes: ledger.original(start)..end, edits: candidate.count() });
        }
    }
}
