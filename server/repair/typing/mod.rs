//! What the last change says of a failure.
//!
//! Most broken text in an editor holds no mistake: it is a right beginning, and the fewest edits
//! would take it away again. So before any round, the search asks whether the text only needs
//! finishing at the cursor, or lacks what the change has just [`deleted`]. Without a change, a
//! line may still be [`cut_off`].

mod cut_off;
mod deleted;

use std::ops::Range;

pub(super) use cut_off::try_cut_off_lines;

use super::candidate::Candidate;
use super::goal::Goal;
use super::piece::Piece;
use super::propose::Proposal;
use super::propose::finish::{self, Cursor, Finish};
use super::rank::confidence;
use super::style::{LINE_BREAKS, SPACES};
use super::trial::Trial;
use crate::costs::Surroundings;
use crate::index::{ByteOffset, TokenIndex};
use crate::recognizer::Weight;
use crate::region::Region;
use crate::report::TextEdit;
use crate::text::{Parser, Tree, conflict_within, patch};

/// A fix that is so much heavier than the best is not one that a person would pick.
const WORTH_OFFERING: Weight = 70;
const MAX_FIXES: usize = 3;
/// A cost for each unit of weight, which only tells how far apart the fixes are.
const COST_A_WEIGHT: f32 = 0.03;
/// A failure so many lines after a fix is no longer the fix's own doing.
const FAR_LINES: usize = 3;

/// The change that gave a text. Nothing older counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LastChange {
    written: Range<ByteOffset>,
    /// Empty if it was long.
    removed: String,
}

impl LastChange {
    /// More is not a slip of the finger.
    pub const MAX_REMOVED_BYTES: usize = 400;

    pub fn new(start: ByteOffset, removed: &str, written: &str) -> Self {
        let removed = if removed.len() <= Self::MAX_REMOVED_BYTES { removed } else { "" };
        Self { written: start..start + written.len(), removed: removed.into() }
    }

    /// In the text with the fixes so far. It is spent once one of them has replaced its end.
    pub(super) fn after(&self, fixes: &[TextEdit]) -> Option<Self> {
        let Range { start, end } = self.written;
        let is_spent = fixes.iter().any(|fix| fix.range.start < end && end < fix.range.end);
        let written = patch::forward(fixes, start)..patch::forward(fixes, end);
        (!is_spent).then(|| Self { written, removed: self.removed.clone() })
    }

    pub(super) fn precedes(&self, tree: &Tree, token: TokenIndex) -> bool {
        self.written.end <= tree.word(token).start()
    }

    /// Whether the failure is a conflict that lies wholly on later lines.
    pub(super) fn is_before_conflict(
        &self,
        parser: &mut Parser,
        tree: &Tree,
        failure: TokenIndex,
    ) -> bool {
        is_conflict_below(parser, tree, tree.token_at(self.written.end.min(tree.len())), failure)
    }

    /// Where the author stands, if any token is before that.
    pub(super) fn cursor(&self, parser: &Parser, tree: &Tree) -> Option<Cursor> {
        let end = self.written.end.min(tree.len());
        let next = tree.text_from(tree.token_at(end));
        let word = tree.word(next);
        if word.start() < end {
            return Some(Cursor::after(tree, next));
        }
        if self.is_indentation_of(tree, next) {
            let line_end = parser.next_line(tree, next + 1).unwrap_or(tree.end());
            return Some(Cursor::after(tree, tree.text_before(line_end)?));
        }

        // An editor writes `()` for `(`, and leaves the cursor between them.
        let mut cursor = Cursor { anchor: tree.text_before(next)?, at: end };
        while parser.language.grammar().kind(tree.kind(cursor.anchor)).is_closer
            && let Some(before) = tree.text_before(cursor.anchor)
            && tree.word(before).end() > self.written.start
        {
            cursor = Cursor::after(tree, before);
        }
        Some(cursor)
    }

    /// An editor dedents `else` once it is typed. The author is then at that line's end.
    fn is_indentation_of(&self, tree: &Tree, token: TokenIndex) -> bool {
        let word = tree.word(token);
        let is_spaces = |text: &str| text.trim_matches(SPACES).is_empty();
        let before = word
            .start()
            .checked_sub(self.written.start)
            .and_then(|length| word.skipped.get(word.skipped.len().checked_sub(length)?..));
        word.token.starts_line
            && token < tree.end()
            && is_spaces(&self.removed)
            && before.is_some_and(|before| is_spaces(before) && !before.contains(LINE_BREAKS))
    }
}

/// Best first. There are none if the change does not explain the failure.
pub(super) fn candidates(
    parser: &mut Parser,
    tree: &Tree,
    failure: TokenIndex,
    change: &LastChange,
) -> Vec<Candidate> {
    let region = Region::bare(tree, failure);
    let undone = deleted::candidates(parser, &region, change);
    let mut candidates = match change.cursor(parser, tree) {
        Some(cursor) if undone.is_empty() && failure >= start_of_word(tree, cursor.anchor) => {
            let finished = finished(parser, &region, cursor, change.written.end);
            deleted::with_word_back(parser, &region, change, finished)
        }
        _ => undone,
    };
    confidence::by_shares(&mut candidates);
    candidates
}

/// Whether the lines below a token's hold a whole conflict, up to the failure.
fn is_conflict_below(
    parser: &mut Parser,
    tree: &Tree,
    token: TokenIndex,
    failure: TokenIndex,
) -> bool {
    let below = parser.next_line(tree, token + 1);
    below.is_some_and(|below| conflict_within(parser, tree, below, failure + 1).is_some())
}

/// A token that is only begun may lex as several, as `1e-` does.
fn start_of_word(tree: &Tree, anchor: TokenIndex) -> TokenIndex {
    let earlier = anchor.back(1);
    let touches = |token: TokenIndex| tree.word(token).skipped.is_empty();
    let is_wordy = tree.word(earlier).text.starts_with(char::is_alphanumeric);
    if is_wordy && touches(anchor) && touches(earlier) { earlier } else { anchor }
}

fn finished(
    parser: &mut Parser,
    region: &Region,
    cursor: Cursor,
    typed_end: ByteOffset,
) -> Vec<Candidate> {
    let (tree, fits) = (region.tree, region.failure > cursor.anchor);
    let surroundings = Surroundings::new(tree, cursor.anchor);
    let mut finishes = finish::with_last_token_finished(parser, tree, &surroundings, cursor, fits);
    let anchor = tree.word(cursor.anchor);
    if anchor.start() < typed_end && typed_end < anchor.end() {
        let within = Cursor { at: typed_end, ..cursor };
        finishes.extend(finish::with_text_ended(parser, tree, &surroundings, within, fits));
    }
    if fits {
        finishes.extend(finish::finishes(parser, tree, &surroundings, cursor));
    }
    let mut found = best_of(parser, region, finishes);
    // What fits may still be unfinished, as the text of `f"a‸` is.
    if found.is_empty() && fits {
        let finishes = finish::with_last_token_finished(parser, tree, &surroundings, cursor, false);
        found = best_of(parser, region, finishes);
    }

    let (finishes, mut candidates): (Vec<Finish>, Vec<Candidate>) = found.into_iter().unzip();
    if let Some(best) = candidates.first_mut() {
        finish::name_the_choice(&parser.language, &mut best.pieces[0], &finishes);
    }
    candidates
}

/// Of those that get furthest and leave the fewest brackets unpaired, the lightest few.
fn best_of(
    parser: &mut Parser,
    region: &Region,
    mut finishes: Vec<Finish>,
) -> Vec<(Finish, Candidate)> {
    finishes.sort_by_key(|finish| finish.weight);
    let mut found: Vec<(Finish, Candidate)> = vec![];
    for finish in finishes {
        let mut valid = found.iter().filter(|found| found.1.next_failure.is_none());
        if valid.any(|(best, _)| {
            finish.weight > best.weight + WORTH_OFFERING || finish.only_adds_to(best)
        }) {
            continue;
        }
        let mut trial = Trial::new(region, Goal::Likeliest);
        let last = || found.last().map(|(_, last)| (last.tree.clone(), last.edits.clone()));
        trial.sibling = finish.begun.clone().or_else(last);
        if let Some(candidate) = tried_in(parser, region, trial, finish.piece.clone()) {
            let cost = COST_A_WEIGHT * finish.weight as f32;
            found.push((finish, Candidate { cost, ..candidate }));
        }
    }

    let shortfall = |candidate: &Candidate| {
        (candidate.next_failure.map(std::cmp::Reverse), parser.survey(&candidate.tree).unpaired())
    };
    let least = found.iter().map(|found| shortfall(&found.1)).min();
    found.retain(|found| Some(shortfall(&found.1)) == least);
    let is_padded: Vec<bool> = (found.iter().map(|(finish, _)| {
        found
            .iter()
            .any(|(other, _)| other.kinds.len() < finish.kinds.len() && finish.only_adds_to(other))
    }))
    .collect();
    let lean = found
        .into_iter()
        .zip(is_padded)
        .filter_map(|(found, is_padded)| (!is_padded).then_some(found));
    lean.take(MAX_FIXES).collect()
}

/// The piece as a candidate, if the text is then valid, or fails only at some other mistake.
fn tried(parser: &mut Parser, region: &Region, piece: Piece) -> Option<Candidate> {
    tried_in(parser, region, Trial::new(region, Goal::Likeliest), piece)
}

fn tried_in(
    parser: &mut Parser,
    region: &Region,
    mut trial: Trial,
    piece: Piece,
) -> Option<Candidate> {
    let reach = piece.span().end;
    trial.attempt(
        parser,
        Proposal { slot_edits: vec![], pieces: vec![piece], evidence: vec![], reach },
    );
    let candidate = trial.candidates.pop()?;
    let Some(next) = candidate.next_failure else { return Some(candidate) };

    let (old, new) = (region.tree, &candidate.tree);
    let after_fix = new.text_from(new.token_at(patch::forward(&candidate.edits, reach)));
    let failure = candidate.conflicts_left.first().copied()?;
    let is_own_conflict = conflict_within(parser, new, after_fix, failure + 1).is_some();
    let lines_after =
        |offset| parser.line_of(old, offset).saturating_sub(parser.line_of(old, reach));
    // One that is known only from afar, such as a missing `end`, shows nothing of its own.
    let is_far = lines_after(old.word(region.failure).start()) <= FAR_LINES
        && (lines_after(next) > FAR_LINES || failure == new.end());
    (is_own_conflict || (is_far && next > reach)).then_some(candidate)
}
