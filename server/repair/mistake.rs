//! Splits a round's candidates into mistakes, each with its own fixes.

use std::ops::Range;

use super::candidate::Candidate;
use super::harm;
use super::piece::Piece;
use crate::index::ByteOffset;
use crate::report::Doubt;
use crate::text::{Parser, Tree, first_failure, patch};

/// A fix that costs more than this above the best only clutters the menu.
const WORTH_OFFERING: f32 = 13.0;
const CLOSE_BYTES: usize = 80;

/// What one diagnostic tells of.
#[derive(Clone)]
pub(super) struct Mistake {
    /// Best first. All but the first are still to be tried together with the later mistakes' fixes.
    pub fixes: Vec<Offer>,
    /// The token at which the parser failed.
    pub noticed: Range<ByteOffset>,
    /// What the first fix does, if that keeps it from being sure.
    pub harm: Option<Doubt>,
}

/// What a candidate does for one mistake.
#[derive(Clone)]
pub(super) struct Offer {
    pub pieces: Vec<Piece>,
    pub confidence: f32,
}

impl Mistake {
    /// Those that the first of the candidates mends.
    pub fn all_in(
        parser: &mut Parser,
        tree: &Tree,
        candidates: &[Candidate],
        noticed: Range<ByteOffset>,
    ) -> Vec<Self> {
        let best = &candidates[0];
        let groups = groups(parser, tree, &best.pieces, noticed);
        let result = Some(&best.tree).filter(|_| groups.len() == 1);
        let mistake = |(group, noticed)| Mistake {
            fixes: fixes_of(group, candidates),
            noticed,
            harm: harm::of(parser, tree, group, result),
        };
        groups.into_iter().map(mistake).collect()
    }

    /// All that is left of a text, once the budget has run out.
    pub fn forced(piece: Piece, noticed: Range<ByteOffset>) -> Self {
        let fixes = vec![Offer { pieces: vec![piece], confidence: 0.0 }];
        Self { fixes, noticed, harm: Some(Doubt::CutShort) }
    }

    /// Takes in another, whose first fix shares an edit with its own.
    pub fn absorb(&mut self, other: Offer, harm: Option<Doubt>) {
        self.fixes[0].pieces.extend(other.pieces);
        self.fixes[0].confidence *= other.confidence;
        self.harm = self.harm.or(harm);
    }
}

/// The pieces of each mistake, and where a parser notices it once those before are mended.
fn groups<'a>(
    parser: &mut Parser,
    tree: &Tree,
    pieces: &'a [Piece],
    mut noticed: Range<ByteOffset>,
) -> Vec<(&'a [Piece], Range<ByteOffset>)> {
    let (mut groups, mut first) = (vec![], 0);
    for next in 1..pieces.len() {
        let (a, b) = (&pieces[next - 1], &pieces[next]);
        let (end, start) = (a.span().end, b.span().start);
        // A `(` needs its `)`, and a comma that moves to the line above is in one gap.
        if pieces[next..].iter().any(|piece| piece.needs_earlier)
            || tree.token_at(start) <= tree.token_at(end)
        {
            continue;
        }
        let further =
            failure_after(parser, tree, &pieces[..next]).filter(|at| at.start > noticed.start);
        let is_close = start - end <= CLOSE_BYTES
            && parser.line_of(tree, a.range.start) == parser.line_of(tree, b.range.start);
        // `[1 2 3]` is one habit, but `f(a b]` is two slips.
        if is_close && (further.is_none() || a.wording.message == b.wording.message) {
            continue;
        }
        groups.push((&pieces[first..next], noticed.clone()));
        (first, noticed) = (next, further.unwrap_or(noticed));
    }
    groups.push((&pieces[first..], noticed));
    groups
}

/// The token at which the text with the pieces fails, in the text without them.
fn failure_after(parser: &mut Parser, tree: &Tree, pieces: &[Piece]) -> Option<Range<ByteOffset>> {
    let edits = Piece::edits_of(pieces)?;
    let edited = patch::apply(parser, tree, &edits);
    let word = edited.word(first_failure(parser, &edited).ok()??);
    Some(patch::backward(&edits, word.start())..patch::backward(&edits, word.end()))
}

/// The group, and what each other candidate does in its place.
fn fixes_of(group: &[Piece], candidates: &[Candidate]) -> Vec<Offer> {
    let best = &candidates[0];
    let holds =
        |pieces: &[Piece], piece: &Piece| pieces.iter().any(|other| other.edits == piece.edits);

    // One that leaves the text broken cannot stand in for the whole of one that does not.
    let can_stand_in = |other: &&Candidate| {
        best.next_failure.is_some()
            || other.next_failure.is_none()
            || group.len() < best.pieces.len()
    };
    let others = candidates[1..].iter().filter(can_stand_in);
    let others = others.take_while(|other| other.cost <= best.cost + WORTH_OFFERING);

    // What it does for another mistake, of this round or a later one, is left out.
    let is_own = |piece: &&Piece| {
        (holds(group, piece) || !holds(&best.pieces, piece))
            && best.next_failure.is_none_or(|next| piece.span().start < next)
    };
    let mut fixes = vec![Offer { pieces: group.to_vec(), confidence: best.confidence }];
    for other in others {
        let pieces: Vec<Piece> = other.pieces.iter().filter(is_own).cloned().collect();
        if group.iter().all(|piece| holds(&pieces, piece)) {
            // It agrees here, and differs on another mistake.
            let is_elsewhere = group.len() < best.pieces.len() || pieces.len() == group.len();
            fixes[0].confidence += if is_elsewhere { other.confidence } else { 0.0 };
        } else if !pieces.is_empty() {
            fixes.push(Offer { pieces, confidence: other.confidence });
        }
    }
    fixes
}
