//! The loop that mends a text's failures in turn.

use super::bound::Proof;
use super::budget::{Budget, Cancelled};
use super::candidate::Candidate;
use super::fallback;
use super::goal::Goal;
use super::ledger::Ledger;
use super::mistake::Mistake;
use super::round::{Round, RoundCache};
use super::typing::{self, LastChange};
use crate::index::TokenIndex;
use crate::region::Region;
use crate::report::Unchecked;
use crate::text::{Parser, Tree, first_failure};

pub(super) struct Search<'a> {
    parser: &'a mut Parser,
    cache: &'a mut RoundCache,
    /// Hears of each round, if a lower bound is wanted.
    proof: Option<Proof>,
    cancelled: Cancelled<'a>,
}

/// Why a round gave no candidate.
enum Stuck {
    OutOfBudget,
    NoCandidate,
}

impl<'a> Search<'a> {
    pub fn new(
        parser: &'a mut Parser,
        cache: &'a mut RoundCache,
        proves: bool,
        cancelled: Cancelled<'a>,
    ) -> Self {
        Self { parser, cache, proof: proves.then(Proof::default), cancelled }
    }

    /// The repair that the author most likely meant. Its text is valid.
    pub fn likeliest(
        &mut self,
        tree: &Tree,
        change: Option<&LastChange>,
    ) -> Result<Ledger, Unchecked> {
        let mut ledger = Ledger::new(tree);
        if let Some(failure) = self.mend(&mut ledger, Goal::Likeliest, change)? {
            self.force(&mut ledger, failure)?;
        }
        Ok(ledger)
    }

    /// A repair of fewer edits than the likeliest, if it finds one, and the lower bound.
    pub fn prove(
        &mut self,
        tree: &Tree,
        failure: TokenIndex,
        likeliest: &Ledger,
    ) -> Result<(Option<Ledger>, usize), Unchecked> {
        // A repair by force is too large to be worth matching.
        let known = if likeliest.is_forced { 0 } else { likeliest.count() };
        let bound = self.lower_bound(tree, failure, known);
        let fork = self.proof.as_mut().and_then(|proof| proof.fork.take());
        let Some(mut fewest) = fork.filter(|_| known > bound) else { return Ok((None, bound)) };

        if self.mend(&mut fewest, Goal::FewerThan(known), None)?.is_some()
            || fewest.count() >= known
        {
            return Ok((None, bound));
        }
        // The second search may have met readings that mend more at once.
        let bound = self.lower_bound(tree, failure, fewest.count());
        Ok((Some(fewest), bound))
    }

    /// Mends one failure after another. Gives the one at which it cannot go on, if there is any.
    fn mend(
        &mut self,
        ledger: &mut Ledger,
        goal: Goal,
        change: Option<&LastChange>,
    ) -> Result<Option<TokenIndex>, Unchecked> {
        let mut budget = Budget::for_goal(goal);
        let mut has_passed_change = false;
        while let Some(failure) = first_failure(self.parser, &ledger.tree)? {
            if (self.cancelled)() {
                return Err(Unchecked::Cancelled);
            }
            if !goal.allows(ledger.count() + 1) {
                return Ok(Some(failure));
            }
            let change = change.and_then(|change| change.after(&ledger.edits));
            // Beyond the first failure after it, a change explains only what is known from afar.
            let change = change.filter(|change| {
                !(has_passed_change
                    && change.is_before_conflict(self.parser, &ledger.tree, failure))
            });
            has_passed_change |=
                change.as_ref().is_some_and(|it| it.precedes(&ledger.tree, failure));
            match self.round(&ledger.tree, failure, goal, change, &mut budget) {
                Ok(candidates) => self.commit_best(ledger, failure, &candidates),
                Err(Stuck::OutOfBudget | Stuck::NoCandidate) => return Ok(Some(failure)),
            }
        }
        Ok(None)
    }

    /// The candidates for one failure, best first.
    fn round(
        &mut self,
        tree: &Tree,
        failure: TokenIndex,
        goal: Goal,
        change: Option<LastChange>,
        budget: &mut Budget,
    ) -> Result<Vec<Candidate>, Stuck> {
        if !budget.affords_round(self.parser.strain(tree)) {
            return Err(Stuck::OutOfBudget);
        }
        if let Some(change) = &change {
            let candidates = typing::candidates(self.parser, tree, failure, change);
            if !candidates.is_empty() {
                return Ok(candidates);
            }
        }

        // What is unfinished at the cursor must not bear on a real mistake before it.
        let cursor = change.and_then(|change| change.cursor(self.parser, tree));
        let last = cursor.map(|cursor| cursor.anchor).filter(|&anchor| anchor >= failure);
        let region = Region::around(self.parser, tree, failure, last);
        if !budget.affords_table(region.slot_count()) {
            return Err(Stuck::OutOfBudget);
        }

        let round = Round::run(self.parser, &region, self.cache, goal, &[]);
        budget.pay_for_trials(round.relexed, self.parser.survey(tree).loose_brackets());
        budget.pay_for_outline(round.outlined_lines);
        budget.pay_for_fix(&round.candidates.first().ok_or(Stuck::NoCandidate)?.pieces);
        Ok(round.candidates)
    }

    fn commit_best(&mut self, ledger: &mut Ledger, failure: TokenIndex, candidates: &[Candidate]) {
        let noticed = ledger.tree.word(failure).token.range();
        if let Some(proof) = &mut self.proof {
            proof.note_round(self.parser, ledger, noticed.start, candidates);
        }
        let mistakes = Mistake::all_in(self.parser, &ledger.tree, candidates, noticed);
        ledger.commit(mistakes, candidates[0].tree.clone());
    }

    /// Makes the rest of the text valid in one crude pass.
    fn force(&mut self, ledger: &mut Ledger, failure: TokenIndex) -> Result<(), Unchecked> {
        let noticed = ledger.tree.word(failure).token.range();
        let (piece, mended) =
            fallback::mend_all(self.parser, &ledger.tree, failure, self.cancelled)?;
        if let Some(proof) = &mut self.proof {
            proof.note_fallback(ledger, noticed.start, piece.count);
        }
        ledger.commit(vec![Mistake::forced(piece, noticed)], mended);
        ledger.is_forced = true;
        Ok(())
    }

    /// A broken text needs one edit, which is all that is known without a proof.
    fn lower_bound(&mut self, tree: &Tree, failure: TokenIndex, enough: usize) -> usize {
        let Some(proof) = &mut self.proof else { return 1 };
        proof.lower_bound(self.parser, tree, failure, enough, self.cancelled)
    }
}
