//! Step 2: tries proposals on the text, and keeps those that get past the failure.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::goal::Goal;
use super::line_ends;
use super::names;
use super::outline::{Change, Outlined};
use super::piece::Piece;
use super::propose::Proposal;
use crate::costs::Evidence;
use crate::grammar::Grammar;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::region::{Region, SlotEdit};
use crate::report::TextEdit;
use crate::text::patch::{self, Patched};
use crate::text::{Parser, Tree, Word, conflicts, first_failure};

const FAR_TOKENS: usize = 12;
const MAX_CONFLICTS_COUNTED: usize = 6;

pub(super) struct Trial<'a> {
    region: &'a Region<'a>,
    goal: Goal,
    pub outline: Option<&'a Outlined>,
    /// Not yet ranked.
    pub candidates: Vec<Candidate>,
    /// About how many bytes were lexed anew beyond the edits, as if nothing were remembered.
    pub relexed: usize,
    /// A text with much the same edits as the next proposal's, which spares lexing the rest again.
    pub sibling: Option<(Tree, Vec<TextEdit>)>,
    /// The edits, and whether they were a reading's.
    tried: FxHashSet<(Vec<TextEdit>, bool)>,
}

impl<'a> Trial<'a> {
    pub fn new(region: &'a Region<'a>, goal: Goal) -> Self {
        Self {
            region,
            goal,
            outline: None,
            candidates: vec![],
            relexed: 0,
            sibling: None,
            tried: FxHashSet::default(),
        }
    }

    pub fn is_worth_trying(&self, grammar: &Grammar, edits: &[SlotEdit]) -> bool {
        let is_outdone_by = |found: &Candidate| {
            (self.goal.counts_edits() && found.least_total() <= edits.len())
                || (is_part(&found.slot_edits, edits) && self.adds_nothing(grammar, found, edits))
        };
        !edits.windows(2).any(|pair| self.undo_each_other(pair[0], pair[1]))
            && !self.candidates.iter().any(is_outdone_by)
    }

    /// No reading is smaller than one edit.
    pub fn wants_readings(&self) -> bool {
        !self.goal.counts_edits() || self.candidates.iter().all(|found| found.least_total() > 1)
    }

    /// Keeps the proposal if the text with it fails later than without, or not at all.
    pub fn attempt(&mut self, parser: &mut Parser, proposal: Proposal) {
        let Proposal { slot_edits, mut pieces, evidence, reach } = proposal;
        pieces.iter_mut().for_each(|piece| line_ends::keep_whole(self.region.tree, piece));
        // Only what the last change explains comes without evidence.
        if !names::name_closers(parser, self.region, &mut pieces, evidence.is_empty()) {
            return;
        }
        let edits = Piece::edits_of(&pieces);
        let Some(edits) = edits.filter(|edits| !edits.is_empty()) else { return };
        if !self.tried.insert((edits.clone(), slot_edits.is_empty())) {
            return;
        }

        let change = self.outline.map(|outline| outline.change(parser, &edits));
        if change.as_ref().is_some_and(Change::swallows_block) {
            return;
        }

        let uncovers = pieces.iter().any(|piece| piece.uncovers);
        let tree = self.edited(parser, &edits, uncovers);
        if leaves_keyless_head(parser.language.grammar(), self.region.tree, &edits, &tree) {
            return;
        }
        let Ok(failure) = first_failure(parser, &tree) else { return };
        let next_failure =
            failure.map(|failure| patch::backward(&edits, tree.word(failure).start()));
        if let Some((failure, next)) = failure.zip(next_failure) {
            // What `/*` had swallowed may hold a mistake that stands before the old failure.
            let uncovers_mistake = uncovers && next > patch::span(&edits).end;
            let word = tree.word(failure);
            let is_a_start = (pieces.iter().any(|piece| piece.is_evident)
                && self.makes_a_start(&word, next))
                || names::ends_element(parser, self.region, &edits, &tree, failure);
            if !uncovers_mistake && !is_a_start && !self.makes_progress(&edits, &word, next) {
                return;
            }
        }

        let horizon = self.horizon_in(&tree, &edits);
        let conflicts_left = match failure.filter(|&failure| failure < horizon) {
            Some(failure) => conflicts(parser, &tree, failure, horizon, MAX_CONFLICTS_COUNTED),
            None => vec![],
        };
        let passes_horizon =
            !self.region.is_closed() && failure.is_none_or(|failure| failure > horizon + 1);
        self.candidates.push(Candidate {
            slot_edits,
            pieces,
            evidence,
            reach,
            edits,
            change,
            tree,
            next_failure,
            conflicts_left,
            passes_horizon,
            outcome: Evidence::default(),
            cost: 0.0,
            confidence: 0.0,
        });
    }

    fn edited(&mut self, parser: &mut Parser, edits: &[TextEdit], uncovers: bool) -> Tree {
        let original = self.region.tree;
        // Starting from another way to close the same comment saves lexing its text again.
        let last = self.candidates.last().filter(|last| uncovers && last.pieces[0].uncovers);
        let given = self.sibling.as_ref().map(|(tree, edits)| (tree, edits));
        let sibling = given.or(last.map(|last| (&last.tree, &last.edits)));
        let from_sibling = sibling.and_then(|(tree, old)| {
            Patched { tree, original, old, others: &[] }.instead(parser, edits)
        });
        let tree = from_sibling.unwrap_or_else(|| patch::apply(parser, original, edits));
        self.relexed += match parser.ends_in_same_modes(original, &tree) {
            true => patch::ripple(original, edits, &tree),
            false => original.len() - patch::span(edits).end,
        };
        tree
    }

    fn horizon_in(&self, edited: &Tree, edits: &[TextEdit]) -> TokenIndex {
        let region = self.region;
        match region.is_closed() {
            true => edited.end() + 1,
            false => {
                edited.token_at(patch::forward(edits, region.tree.word(region.horizon).start()))
            }
        }
    }

    /// Whether the text with the edits fails later than without: at `word`, which stood at `next`.
    fn makes_progress(&self, edits: &[TextEdit], word: &Word, next: ByteOffset) -> bool {
        let failing = self.region.tree.word(self.region.failure);
        if failing.text.is_empty() {
            // A line may be indented wrongly and also start with a stray `)`.
            let is_indentation = failing.kind() != Kind::END && !failing.skipped.is_empty();
            let fails_at_first_word =
                next == failing.start() && word.token.starts_line && !word.text.is_empty();
            return next > failing.start() || (is_indentation && fails_at_first_word);
        }
        // Closing `"a b, c d` after the `b` leaves a failure within what was one stray token.
        let mends_stray = failing.kind() == Kind::STRAY && word.kind() != Kind::STRAY;
        let last_edit = edits[edits.len() - 1].range.start;
        next > failing.start() && (mends_stray || next > last_edit.min(failing.end()))
    }

    /// Less is asked of an evident fix: `b` in `{"a": 1 b: 2}` gets its quotes, and then its comma.
    fn makes_a_start(&self, word: &Word, next: ByteOffset) -> bool {
        let failing = self.region.tree.word(self.region.failure);
        let mends_stray = failing.kind() == Kind::STRAY && word.kind() != Kind::STRAY;
        next > failing.start() || (mends_stray && next == failing.start())
    }

    /// As when a `)` is deleted and another is inserted beside it.
    fn undo_each_other(&self, a: SlotEdit, b: SlotEdit) -> bool {
        match (a, b) {
            (SlotEdit::Insert { gap, kind }, SlotEdit::Delete { slot })
            | (SlotEdit::Delete { slot }, SlotEdit::Insert { gap, kind }) => {
                gap.before.0.abs_diff(slot.0) <= 1 && self.region.word(slot).kind() == kind
            }
            _ => false,
        }
    }

    /// Whether the edits can mend no more than `found`, which is a part of them. Only an opener or a
    /// closer can help with a conflict that is far from it.
    fn adds_nothing(&self, grammar: &Grammar, found: &Candidate, edits: &[SlotEdit]) -> bool {
        let region = self.region;
        let moves_pairs = |edit: &SlotEdit| {
            let removed = edit.removed().map(|slot| region.word(slot).kind());
            edit.written().into_iter().chain(removed).any(|kind| grammar.kind(kind).is_paired())
        };
        let is_far = |edit: &SlotEdit| region[edit.slot()].token + FAR_TOKENS < region.failure;
        let mut added = edits.iter().filter(|edit| !found.slot_edits.contains(edit));
        match found.conflicts_left.is_empty() {
            true => region.is_closed() || found.next_failure.is_none() || !added.any(moves_pairs),
            false => added.all(|edit| is_far(edit) && !moves_pairs(edit)),
        }
    }
}

/// Whether the edits leave the mark that ends a key at a line's start, or after a bracket: `[a]:`.
fn leaves_keyless_head(grammar: &Grammar, old: &Tree, edits: &[TextEdit], new: &Tree) -> bool {
    let Some(layout) = grammar.lexicon.layout.as_ref().filter(|it| it.columns.is_some()) else {
        return false;
    };
    let heads = |tree: &Tree, bytes: Range<ByteOffset>| {
        let last = tree.text_from(tree.token_at(bytes.end));
        let lacks_key = |token: &TokenIndex| {
            let follows_closer = grammar.kind(tree.kind(token.back(1))).is_closer;
            layout.needs_key(tree.kind(*token))
                && (tree.word(*token).token.starts_line || follows_closer)
        };
        tree.token_at(bytes.start).up_to(last + 1).filter(lacks_key).count()
    };
    patch::placed(edits).any(|(edit, place)| heads(new, place) > heads(old, edit.range.clone()))
}

/// Whether `part` is some, but not all, of `edits`.
fn is_part(part: &[SlotEdit], edits: &[SlotEdit]) -> bool {
    let mut rest = edits.iter();
    (1..edits.len()).contains(&part.len())
        && part.iter().all(|edit| rest.any(|other| other == edit))
}
