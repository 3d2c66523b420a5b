//! Tries proposed repairs on the text, and keeps those that get past the failure.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::candidates::Candidate;
use super::outcome::{Judge, Outcome};
use crate::costs::{Evidence, Surroundings, edit_cost};
use crate::kind::Kind;
use crate::region::Region;
use crate::repair::piece::Piece;
use crate::report::TextEdit;
use crate::table::Edit;
use crate::text::patch::{self, Patched};
use crate::text::{Parser, Word};
use crate::text::{conflicts, first_failure};

/// A placeholder is never what the author meant, even at the right place, and dropping their text does the most harm
/// when it is wrong. Training does not see this cost, or the model would learn to cancel it.
const CONTENT_COST: f32 = 2.0;
const FAR_TOKENS: usize = 12;
const MAX_CONFLICTS_COUNTED: usize = 6;

pub(super) struct Trial<'a> {
    pub parser: &'a mut Parser,
    region: &'a Region<'a>,
    judge: Judge<'a>,
    pub found: Vec<Candidate>,
    /// About how many bytes the attempts have lexed anew beyond their edits, as if nothing were remembered.
    pub relexed: usize,
    tried: FxHashSet<(Vec<TextEdit>, bool)>,
}

impl<'a> Trial<'a> {
    pub fn new(
        parser: &'a mut Parser,
        region: &'a Region<'a>,
        surroundings: &'a Surroundings,
    ) -> Self {
        Self {
            judge: Judge::new(parser, region, surroundings),
            parser,
            region,
            found: vec![],
            relexed: 0,
            tried: FxHashSet::default(),
        }
    }

    /// Whether some of the edits undo each other, or a part of them has been found to do the job.
    pub fn is_wasteful(&self, edits: &[Edit]) -> bool {
        let undo = |pair: &[Edit]| match *pair {
            [Edit::Insert { gap, kind }, Edit::Delete { token }]
            | [Edit::Delete { token }, Edit::Insert { gap, kind }] => {
                gap.abs_diff(token) <= 1 && self.region.word(token).kind() == kind
            }
            _ => false,
        };
        let is_part = |part: &[Edit]| {
            let mut rest = edits.iter();
            (1..edits.len()).contains(&part.len())
                && part.iter().all(|edit| rest.any(|other| other == edit))
        };
        let region = self.region;
        let is_paired = |kind: Kind| {
            let info = self.parser.language.grammar().kind(kind);
            info.is_closer || !info.closers.is_empty()
        };
        let moves_pairs = |edit: &Edit| match *edit {
            Edit::Insert { kind, .. } => is_paired(kind),
            Edit::Delete { token } => is_paired(region.word(token).kind()),
            Edit::Replace { token, kind } => {
                is_paired(kind) || is_paired(region.word(token).kind())
            }
        };
        let is_far = |edit: &Edit| region.slots[edit.place()].token + FAR_TOKENS < region.failure;
        // Only an opener or a closer can help with a conflict that is far from it.
        let adds_nothing = |found: &Candidate| {
            let mut added = edits.iter().filter(|edit| !found.tokens.contains(edit));
            match found.conflicts_left {
                0 => region.is_closed() || found.next_failure.is_none() || !added.any(moves_pairs),
                _ => added.all(|edit| is_far(edit) && !moves_pairs(edit)),
            }
        };
        edits.windows(2).any(undo)
            || self.found.iter().any(|found| is_part(&found.tokens) && adds_nothing(found))
    }

    /// Keeps the pieces if the text with them fails later than without, or not at all.
    pub fn attempt(
        &mut self,
        tokens: Vec<Edit>,
        pieces: Vec<Piece>,
        evidence: Vec<Arc<Evidence>>,
        reach: usize,
    ) {
        let uncovers = pieces.iter().any(|piece| piece.uncovers);
        let (parser, region) = (&mut *self.parser, self.region);
        let Some(edits) =
            patch::tidied(pieces.iter().flat_map(|piece| piece.edits.clone()).collect())
        else {
            return;
        };
        if edits.is_empty() || !self.tried.insert((edits.clone(), tokens.is_empty())) {
            return;
        }
        let sibling = self.found.last().filter(|last| uncovers && last.pieces[0].uncovers);
        let tree = sibling
            .and_then(|last| {
                Patched { tree: &last.tree, original: region.tree, old: &last.edits, others: &[] }
                    .instead(parser, &edits)
            })
            .unwrap_or_else(|| patch::apply(parser, region.tree, &edits));
        self.relexed += patch::ripple(region.tree, &edits, &tree);
        let Ok(failure) = first_failure(parser, &tree) else { return };
        let next_failure =
            failure.map(|failure| patch::backward(&edits, tree.word(failure).start()));
        if let Some((failure, next)) = failure.zip(next_failure)
            && !makes_progress(region, &edits, &tree.word(failure), next)
            && !(uncovers && next > edits[edits.len() - 1].range.end)
        {
            return;
        }
        let horizon = match region.is_closed() {
            true => tree.token_count(),
            false => {
                tree.token_at(patch::forward(&edits, region.tree.word(region.horizon).start()))
            }
        };
        let left = failure.filter(|&failure| failure < horizon).map_or(vec![], |failure| {
            conflicts(parser, &tree, failure, horizon, MAX_CONFLICTS_COUNTED)
        });
        let passes_horizon =
            !region.is_closed() && failure.is_none_or(|failure| failure > horizon + 1);
        let signature = Outcome::signature(&parser.language, region, &tokens);
        let outcome = Outcome {
            tree: &tree,
            edits: &edits,
            pieces: &pieces,
            signature,
            conflicts_left: &left,
            passes_horizon,
        };
        let outcome = self.judge.evidence(parser, &outcome);
        let model = parser.language.model();
        let cost = evidence.iter().map(|evidence| edit_cost(evidence.score(model))).sum::<f32>()
            + outcome.score(model)
            + if pieces.iter().any(|piece| piece.changes_content) { CONTENT_COST } else { 0.0 };
        self.found.push(Candidate {
            tokens,
            pieces,
            edits,
            tree,
            next_failure,
            reach,
            conflicts_left: left.len(),
            cost,
            evidence,
            outcome,
        });
    }
}

/// Whether the text with the edits fails later than without: at `word`, which stood at the byte `next`.
fn makes_progress(region: &Region, edits: &[TextEdit], word: &Word, next: usize) -> bool {
    let failing = region.tree.word(region.failure);
    if failing.text.is_empty() {
        // The word after a line's indentation may be a mistake of its own.
        let is_indentation = failing.kind() != Kind::END && !failing.gap.is_empty();
        return next > failing.start()
            || (next == failing.start()
                && is_indentation
                && word.token.starts_line
                && !word.text.is_empty());
    }
    let mends_stray = failing.kind() == Kind::STRAY && word.kind() != Kind::STRAY;
    next > failing.start()
        && (mends_stray || next > edits[edits.len() - 1].range.start.min(failing.end()))
}
