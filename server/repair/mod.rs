//! Finds the repairs of a text, one mistake after another.
//!
//! The [`search`] takes the first failure of the text as mended so far, and a [`round`] finds its
//! candidates. The best goes into the [`ledger`], and the search moves on. The steps are:
//!
//! 1. [`propose`]: the table and the readings suggest edits, and write them as text.
//! 2. [`trial`]: each proposal is applied, lexed and recognized. It must get past the failure.
//! 3. [`rank`]: each that does gets a cost, from its edits and from the text that it gives, and
//!    a confidence. A confident fix is sure unless it does [`harm`].
//! 4. [`word`]: once the text is valid, the ledger's mistakes become diagnostics with fixes.
//!
//! In an editor, [`typing`] comes before all that: the last change may explain the failure.
//!
//! A round's work depends on the nesting at its failure, and not on the text's length.

mod bound;
mod budget;
mod candidate;
mod fallback;
mod fewest;
mod goal;
mod harm;
mod ledger;
mod line_ends;
mod mistake;
mod names;
mod outline;
mod phrases;
mod piece;
mod propose;
mod rank;
mod round;
mod search;
mod smallest;
mod style;
#[cfg(test)]
mod tests;
mod trial;
mod typing;
mod word;

pub(crate) use budget::Cancelled;
pub(crate) use candidate::Candidate;
pub(crate) use fewest::fewest_edits;
pub(crate) use goal::Goal;
pub(crate) use rank::confidence::doubt;
pub(crate) use round::{Round, RoundCache};
use search::Search;
pub(crate) use typing::LastChange;

use crate::report::{Fix, Report, Unchecked};
use crate::table::{TextTable, release_pages};
use crate::text::{Parser, Tree, first_failure};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The diagnostics and their fixes, which is all that a key needs. The first fixes stand as the
    /// smallest repair.
    Fixes,
    /// Also the search for the fewest edits, and the lower bound.
    Proof,
}

pub(crate) fn check(
    parser: &mut Parser,
    tree: &Tree,
    cache: &mut RoundCache,
    table: &mut TextTable,
    effort: Effort,
    last_change: Option<&LastChange>,
    cancelled: Cancelled,
) -> Result<Report, Unchecked> {
    let grammar = parser.language.grammar();
    if let Some(kind) = grammar.external {
        return Err(Unchecked::ExternalToken(grammar.kind(kind).name.clone()));
    }
    if parser.is_too_deep(tree) {
        return Err(Unchecked::TooDeep);
    }
    let Some(failure) = first_failure(parser, tree)? else {
        cache.release_cells();
        release_pages();
        parser.tails.forget();
        return Ok(Report::default());
    };

    let mut search = Search::new(parser, cache, effort == Effort::Proof, cancelled);
    let likeliest = search.likeliest(tree, last_change)?;
    let (fewest, lower_bound) = search.prove(tree, failure, &likeliest)?;
    let smallest = fewest.as_ref().unwrap_or(&likeliest);
    let mut report = Report {
        diagnostics: word::diagnostics(parser, &likeliest, tree, cancelled)?,
        distance: smallest.count(),
        lower_bound,
        minimal: word::whole_fix(smallest, "Repair with the fewest edits"),
        cut_short: likeliest.is_forced,
    };
    report.minimal.sure = fewest.is_none() && report.first_fixes().sure;
    if effort == Effort::Proof
        && report.distance > lower_bound
        && let Some((distance, edits)) = smallest::by_table(
            parser,
            tree,
            table,
            report.distance,
            !likeliest.is_forced,
            cancelled,
        )?
    {
        // The table knows nothing of what the author meant.
        let fix =
            Fix { edits, changes_content: true, confidence: 0.0, sure: false, ..report.minimal };
        (report.minimal, report.distance) = (fix, distance);
        report.lower_bound = lower_bound.min(distance);
    }
    Ok(report)
}
