//! The candidates for one failure: proposed, tried and ranked.

use super::candidate::Candidate;
use super::goal::Goal;
use super::outline::{KnownOutlines, Outlined};
use super::propose::{self, Speller, TableCache};
use super::rank;
use super::trial::Trial;
use super::typing;
use crate::costs::{KnownSurroundings, Surroundings};
use crate::region::{Region, SlotEdit};
use crate::text::Parser;

/// What the last checks' rounds worked out, so that typing at one mistake costs little at the others.
#[derive(Default)]
pub(crate) struct RoundCache {
    tables: TableCache,
    surroundings: KnownSurroundings,
    outlines: KnownOutlines,
}

impl RoundCache {
    pub fn age(&mut self) {
        self.tables.age();
        self.surroundings.age();
        self.outlines.age();
    }

    pub(super) fn release_cells(&mut self) {
        self.tables.last.release();
    }
}

pub(crate) struct Round {
    /// Best first, and distinct.
    pub candidates: Vec<Candidate>,
    /// About how many bytes the trials have lexed anew beyond their edits.
    pub(super) relexed: usize,
    pub(super) outlined_lines: usize,
}

impl Round {
    /// `extra` are further edits to try, by which training shows the right answer.
    pub fn run(
        parser: &mut Parser,
        region: &Region,
        cache: &mut RoundCache,
        goal: Goal,
        extra: &[Vec<SlotEdit>],
    ) -> Self {
        let language = parser.language.clone();
        let surroundings =
            Surroundings::recalled(parser, region.tree, region.failure, &mut cache.surroundings);
        let outline = Outlined::around(parser, region.tree, region.failure, &mut cache.outlines);
        let mut speller = Speller::new(&language, region, &surroundings);
        let mut trial = Trial::new(region, goal);
        trial.outline = outline.as_ref();

        for reading in propose::evident_readings(parser, region, &surroundings) {
            trial.attempt(parser, reading.into());
        }
        // A merge conflict is not mended token by token, unless the fewest edits are asked for.
        if !trial.candidates.is_empty() && !goal.counts_edits() {
            return Self::ranked(parser, region, &surroundings, goal, trial);
        }

        let mut attempt = |parser: &mut Parser, trial: &mut Trial, edits: Vec<SlotEdit>| {
            if trial.is_worth_trying(language.grammar(), &edits)
                && let Some(proposal) = speller.proposal(parser, edits)
            {
                trial.attempt(parser, proposal);
            }
        };
        for edits in propose::slot_edits(parser, region, &mut cache.tables, goal, extra) {
            if let Some(plainer) = propose::plainer(&language, &edits) {
                attempt(parser, &mut trial, plainer.clone());
                if propose::writes_soft_keyword(&language, &edits)
                    && trial.candidates.iter().any(|found| found.slot_edits == plainer)
                {
                    continue;
                }
            }
            attempt(parser, &mut trial, edits);
        }
        if trial.wants_readings() {
            for reading in propose::readings(parser, region, &surroundings, outline.as_ref()) {
                trial.attempt(parser, reading.into());
            }
            typing::try_cut_off_lines(parser, region, &surroundings, &mut trial);
        }
        Self::ranked(parser, region, &surroundings, goal, trial)
    }

    fn ranked(
        parser: &Parser,
        region: &Region,
        surroundings: &Surroundings,
        goal: Goal,
        trial: Trial,
    ) -> Self {
        let Trial { mut candidates, relexed, outline, .. } = trial;
        let outlined_lines = outline.map_or(0, |it| it.outline.lines.len());
        rank::rank(parser, region, surroundings, goal, &mut candidates);
        Self { candidates, relexed, outlined_lines }
    }
}
