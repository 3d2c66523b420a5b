//! Proves that one edit a conflict is not enough, where no such edits can make the openers and closers tally.
//!
//! A scan that restarts after a conflict forgets what was open, so it cannot see a closer that is missing elsewhere.
//! `[[1 2` has one conflict, and no one edit in it makes up for two `]`.

use std::ops::Range;

use crate::grammar::MAX_FAMILIES;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::text::{Parser, Tree};

const MARGIN: usize = 12;

/// `conflicts` are the last tokens of all the text's disjoint conflicts. One without a start may hold any edit.
pub(super) fn needs_another_edit(
    parser: &mut Parser,
    tree: &Tree,
    conflicts: &[TokenIndex],
    starts: &[Option<TokenIndex>],
) -> bool {
    let excess = parser.survey(tree).excess;
    if excess == [0; MAX_FAMILIES] {
        return false;
    }
    let after_previous = |index: usize| {
        index.checked_sub(1).map_or(TokenIndex::FIRST, |previous| conflicts[previous] + 1)
    };
    let mut reach = [0; MAX_FAMILIES];
    for (index, &end) in conflicts.iter().enumerate() {
        let limit = starts.get(index + 1).map_or(tree.end() + 1, |start| start.unwrap_or(end + 1));
        let amends = starts[index].map_or([2; MAX_FAMILIES], |start| {
            let window = after_previous(index).max(start.back(MARGIN))..limit.min(end + MARGIN);
            let kinds = tree.kinds(window.clone());
            amends(parser, &kinds, start - window.start..end + 1 - window.start, &excess)
        });
        reach.iter_mut().zip(amends).for_each(|(reach, amends)| *reach += amends);
    }
    excess.iter().zip(reach).any(|(excess, reach)| excess.abs() > reach)
}

/// For each family, the most that one edit in the conflict can take off its excess, and leave `kinds` an infix.
fn amends(
    parser: &mut Parser,
    kinds: &[Kind],
    conflict: Range<usize>,
    excess: &[i32],
) -> [i32; MAX_FAMILIES] {
    let (grammar, recognizer) = (parser.language.grammar(), &mut parser.tools.recognizer);
    let weight = |kind: Option<Kind>, family: usize| {
        kind.and_then(|kind| grammar.kind(kind).family)
            .filter(|own| usize::from(own.0) == family)
            .map_or(0, |own| i32::from(own.1))
    };
    let (mut best, mut stack) = ([0; MAX_FAMILIES], recognizer.anywhere());
    for (at, &kind) in kinds.iter().enumerate().take(conflict.end) {
        let olds = [None, Some(kind)]
            .into_iter()
            .filter(|&old| at >= conflict.start && old != Some(Kind::END));
        for (old, new) in olds.flat_map(|old| {
            grammar.all_kinds().skip(2).map(Some).chain([None]).map(move |new| (old, new))
        }) {
            let gains: [i32; MAX_FAMILIES] = std::array::from_fn(|family| {
                (weight(old, family) - weight(new, family)) * excess[family].signum()
            });
            if gains.iter().zip(&best).any(|(gain, best)| gain > best) {
                let (mut trial, rest) = (stack.clone(), &kinds[at + usize::from(old.is_some())..]);
                if new.iter().chain(rest).all(|&kind| recognizer.feed(&mut trial, kind)) {
                    best.iter_mut().zip(gains).for_each(|(best, gain)| *best = gain.max(*best));
                }
            }
        }
        if !recognizer.feed(&mut stack, kind) {
            break;
        }
    }
    best
}
