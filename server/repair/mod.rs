//! Finds the repairs of a text, one mistake after another.
//!
//! Each round takes the first failure of the text as mended so far, builds a [`Region`] around it, ranks the
//! [`candidates`] and applies the best. A round's work depends on the nesting there, and not on the text's length.

mod balance;
mod candidates;
mod conflicts;
mod exhaustion;
mod fallback;
mod fewest;
#[cfg(any(test, fuzzing))]
pub(crate) mod invariants;
mod ledger;
mod outcome;
pub(crate) mod piece;
mod proof;
mod readings;
mod spelling;
mod style;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use candidates::{Candidate, Goal, TableCache, candidates};
pub(crate) use fewest::fewest_edits;
use ledger::{Ledger, Mistake};
use piece::Piece;
use proof::Proof;

use crate::region::Region;
use crate::report::{Report, Unchecked};
use crate::table::release_pages;
use crate::text::{Parser, Tree, first_failure};

/// The cells that the tables of one search may have, counted as if none were cached. Some 500 ordinary mistakes.
const CELL_BUDGET: usize = 6_000_000;
/// What a round counts as, beside its table.
const ROUND_CELLS: usize = 8_000;
/// A text that needs content invented or dropped again and again is hardly in the language, and not worth the wait.
const GUESS_CELLS: usize = 200_000;
/// In an ambiguous text, trying each candidate may cost as much as recognizing it did.
const STRAIN_CELLS: usize = 300;

/// A fix of a quote may change every token to the end of a long line.
const BYTES_A_CELL: usize = 6;
const BRACKET_CELLS: usize = 8;

/// A fix that costs more than this above the best only clutters the menu.
const WORTH_OFFERING: f32 = 13.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The diagnostics and their fixes, which is all that a key needs. The first fixes stand as the smallest repair.
    Fixes,
    /// Also the search for the fewest edits, and the lower bound.
    Proof,
}

pub(crate) fn check(
    parser: &mut Parser,
    tree: &Tree,
    tables: &mut TableCache,
    effort: Effort,
    cancelled: &dyn Fn() -> bool,
) -> Result<Report, Unchecked> {
    let grammar = parser.language.grammar();
    if let Some(kind) = grammar.external {
        return Err(Unchecked::ExternalToken(grammar.kind(kind).name.clone()));
    }
    if parser.is_too_deep(tree) {
        return Err(Unchecked::TooDeep);
    }
    let Some(failure) = first_failure(parser, tree)? else {
        release_pages();
        return Ok(Report::default());
    };

    let mut search = Search { parser, tables, cancelled, cut_short: false };
    let mut proof = (effort == Effort::Proof).then(Proof::default);
    let likeliest = search.mend(Ledger::new(tree), Goal::Likeliest, proof.as_mut())?;
    let cut_short = search.cut_short;
    let (fewest, lower_bound) = match proof {
        None => (None, 1),
        Some(proof) => search.prove(proof, tree, failure, likeliest.count())?,
    };
    let smallest = fewest.as_ref().unwrap_or(&likeliest);
    Ok(Report {
        diagnostics: likeliest.diagnostics(parser, tree, cancelled).ok_or(Unchecked::Cancelled)?,
        distance: smallest.count(),
        lower_bound,
        minimal: smallest.as_fix("Repair with the fewest edits"),
        cut_short,
    })
}

struct Search<'a> {
    parser: &'a mut Parser,
    tables: &'a mut TableCache,
    cancelled: &'a dyn Fn() -> bool,
    cut_short: bool,
}

impl Search<'_> {
    /// A repair of fewer edits than `known`, if it finds one, and the lower bound.
    fn prove(
        &mut self,
        mut proof: Proof,
        tree: &Tree,
        failure: usize,
        known: usize,
    ) -> Result<(Option<Ledger>, usize), Unchecked> {
        let bound =
            proof.lower_bound(self.parser, tree, failure, if self.cut_short { 0 } else { known });
        let Some(fork) = proof.fork.take().filter(|_| !self.cut_short && known > bound) else {
            return Ok((None, bound));
        };
        let fewest = self.mend(fork, Goal::FewerThan(known), Some(&mut proof))?;
        if fewest.count() >= known || first_failure(self.parser, &fewest.tree)?.is_some() {
            return Ok((None, bound));
        }
        // The second search may have met readings that mend more at once.
        let bound = proof.lower_bound(self.parser, tree, failure, fewest.count());
        Ok((Some(fewest), bound))
    }

    /// It leaves the text broken where it cannot do with as few edits as the goal asks.
    fn mend(
        &mut self,
        mut ledger: Ledger,
        goal: Goal,
        mut proof: Option<&mut Proof>,
    ) -> Result<Ledger, Unchecked> {
        // The search for the fewest edits has a third of the budget.
        let mut cells = if goal.counts_edits() { CELL_BUDGET * 2 / 3 } else { 0 };
        while goal.allows(ledger.count() + 1)
            && let Some(failure) = first_failure(self.parser, &ledger.tree)?
        {
            if (self.cancelled)() {
                return Err(Unchecked::Cancelled);
            }
            let tree = ledger.tree.clone();
            let noticed = tree.word(failure).token.range();
            cells += ROUND_CELLS + STRAIN_CELLS * self.parser.strain(&tree);
            let region = if cells <= CELL_BUDGET {
                Region::around(self.parser, &tree, failure)
            } else {
                Region::bare(&tree, failure)
            };
            cells += region.slots.len().pow(2);
            let (found, relexed) = if cells <= CELL_BUDGET {
                candidates(self.parser, &region, self.tables, goal, &[])
            } else {
                (vec![], 0)
            };
            // Trying a candidate also sums up the brackets that are open or unpaired.
            cells +=
                relexed / BYTES_A_CELL + BRACKET_CELLS * self.parser.survey(&tree).loose_brackets();
            let Some(best) = found.first() else {
                if goal.counts_edits() {
                    break;
                }
                let (piece, mended) =
                    fallback::mend_all(self.parser, &tree, failure, self.cancelled)?
                        .ok_or(Unchecked::NoRepair)?;
                self.cut_short = true;
                if let Some(proof) = proof {
                    proof.note_fallback(&ledger, noticed.start, piece.count);
                }
                ledger.commit(vec![Mistake { fixes: vec![vec![piece]], noticed }], mended);
                break;
            };
            cells += if best.pieces.iter().any(|piece| piece.changes_content || piece.uncovers) {
                GUESS_CELLS
            } else {
                0
            };
            if let Some(proof) = &mut proof {
                proof.note_round(self.parser, &ledger, noticed.start, &found);
            }
            let mistakes = groups(self.parser, &tree, &best.pieces)
                .into_iter()
                .map(|group| Mistake { fixes: fixes_of(group, &found), noticed: noticed.clone() });
            ledger.commit(mistakes.collect(), best.tree.clone());
        }
        Ok(ledger)
    }
}

/// Splits a repair into mistakes. Pieces are one mistake if they are close on one line, or need each other.
fn groups<'a>(parser: &Parser, tree: &Tree, pieces: &'a [Piece]) -> Vec<&'a [Piece]> {
    const CLOSE_BYTES: usize = 80;
    let line = |piece: &Piece| parser.line_of(tree, piece.range.start);
    let last_dependent =
        pieces.iter().rposition(|piece| piece.needs_earlier).map(|last| pieces[last].span().start);
    let is_one = |a: &Piece, b: &Piece| {
        let (is_close, is_adjacent) = (
            b.span().start.saturating_sub(a.span().end) <= CLOSE_BYTES,
            tree.token_at(b.span().start) <= tree.token_at(a.span().end) + 1,
        );
        last_dependent.is_some_and(|last| b.span().start <= last)
            || is_adjacent
            || (is_close && line(a) == line(b))
    };
    pieces.chunk_by(is_one).collect()
}

/// The group, and what each other candidate does in its place.
fn fixes_of(group: &[Piece], found: &[Candidate]) -> Vec<Vec<Piece>> {
    let holds =
        |pieces: &[Piece], piece: &Piece| pieces.iter().any(|other| other.edits == piece.edits);
    let best = &found[0];
    let is_own = |piece: &&Piece| {
        (holds(group, piece) || !holds(&best.pieces, piece))
            && best.next_failure.is_none_or(|next| piece.span().start < next)
    };
    let others = found[1..].iter().filter(|other| {
        best.next_failure.is_some()
            || other.next_failure.is_none()
            || group.len() < best.pieces.len()
    });
    let others = others.take_while(|other| other.cost <= best.cost + WORTH_OFFERING);
    let others =
        others.map(|other| other.pieces.iter().filter(is_own).cloned().collect::<Vec<_>>());
    let is_new =
        |pieces: &Vec<Piece>| !pieces.is_empty() && !group.iter().all(|piece| holds(pieces, piece));
    [group.to_vec()].into_iter().chain(others.filter(is_new)).collect()
}
