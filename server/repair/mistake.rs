//! Splits a round's candidates into mistakes, each with its own fixes.

use std::ops::Range;

use super::candidate::Candidate;
use super::piece::Piece;
use crate::index::ByteOffset;
use crate::text::{Parser, Tree};

/// A fix that costs more than this above the best only clutters the menu.
const WORTH_OFFERING: f32 = 13.0;
const CLOSE_BYTES: usize = 80;

/// What one diagnostic tells of.
#[derive(Clone)]
pub(super) struct Mistake {
    /// Best first. All but the first are still to be tried together with the later mistakes' fixes.
    pub fixes: Vec<Vec<Piece>>,
    /// The token at which the parser failed.
    pub noticed: Range<ByteOffset>,
}

impl Mistake {
    /// Those that the first of the candidates mends.
    pub fn all_in(
        parser: &Parser,
        tree: &Tree,
        candidates: &[Candidate],
        noticed: Range<ByteOffset>,
    ) -> Vec<Self> {
        let mistake =
            |group| Mistake { fixes: fixes_of(group, candidates), noticed: noticed.clone() };
        groups(parser, tree, &candidates[0].pieces).into_iter().map(mistake).collect()
    }
}

/// Pieces are one mistake if they are close on one line, or need each other, as a `(` and its `)` do.
fn groups<'a>(parser: &Parser, tree: &Tree, pieces: &'a [Piece]) -> Vec<&'a [Piece]> {
    let line = |piece: &Piece| parser.line_of(tree, piece.range.start);
    let last_dependent =
        pieces.iter().rfind(|piece| piece.needs_earlier).map(|last| last.span().start);
    let is_one = |a: &Piece, b: &Piece| {
        let (end, start) = (a.span().end, b.span().start);
        let is_close = start.saturating_sub(end) <= CLOSE_BYTES && line(a) == line(b);
        let is_adjacent = tree.token_at(start) <= tree.token_at(end) + 1;
        last_dependent.is_some_and(|last| start <= last) || is_adjacent || is_close
    };
    pieces.chunk_by(is_one).collect()
}

/// The group, and what each other candidate does in its place.
fn fixes_of(group: &[Piece], candidates: &[Candidate]) -> Vec<Vec<Piece>> {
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
    let others = others.map(|other| other.pieces.iter().filter(is_own).cloned().collect());
    let is_new =
        |pieces: &Vec<Piece>| !pieces.is_empty() && !group.iter().all(|piece| holds(pieces, piece));
    [group.to_vec()].into_iter().chain(others.filter(is_new)).collect()
}
