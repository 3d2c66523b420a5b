//! Folds a valid stretch down to the few tokens that carry its effect.
//!
//! A fold is a run of tokens after which the recognizer goes on just as it would have without them: whole list items,
//! say. The table leaves folds out. The tokens that stay are the openers, the closers and what rules demand between.

use std::ops::Range;

use crate::document::{Cause, Parser, Tree};
use crate::grammar::Kind;
use crate::recognizer::{Stack, Verdict};

const MAX_TRIES: usize = 12;

/// The tokens outside all folds, if they are no more than `limit`.
///
/// The `windows` are in order, and stay whole. Recognition starts anew after each of the `conflicts`.
pub(crate) fn unfolded(
    parser: &mut Parser,
    tree: &Tree,
    windows: &[Range<usize>],
    conflicts: &[usize],
    limit: usize,
) -> Option<Vec<usize>> {
    let (mut kept, mut stack, mut at) = (vec![], parser.tools.recognizer.start(), 0);
    for window in windows {
        while at < window.end {
            if at < window.start {
                at = fold_end(parser, tree, &stack, at..window.start);
            }
            if !parser.tools.recognizer.feed(&mut stack, tree.kind(at)) || conflicts.contains(&at) {
                stack = parser.tools.recognizer.anywhere();
            }
            kept.push(at);
            at += 1;
            if kept.len() > limit {
                return None;
            }
        }
    }
    Some(kept)
}

/// The token after the fold that starts the range, or the range's start if none does.
fn fold_end(parser: &mut Parser, tree: &Tree, stack: &Stack, tokens: Range<usize>) -> usize {
    let floor = stack.len() - parser.tools.recognizer.step(stack, tree.kind(tokens.start)).reads as usize;
    // The frame below an infix takes any number of closers, so it would hide them.
    if floor == 0 {
        return tokens.start;
    }
    let mut limit = tokens.end;
    // In an ambiguous grammar, not every token that returns to the level starts an item of it.
    for _ in 0..MAX_TRIES {
        let mut at_exit = stack.clone();
        let (stop, last_visit) = parser.walk_level(tree, &mut at_exit, tokens.start..limit, floor);
        limit = last_visit.as_ref().map_or(tokens.start, |visit| visit.0);
        let exit = (stop.cause == Cause::LeftLevel).then_some((stop.at, at_exit));
        for (end, real) in exit.into_iter().chain(last_visit).filter(|(end, _)| *end > tokens.start) {
            let spliced = effect(parser, stack, tree.kind(end));
            if spliced.is_some() && spliced == effect(parser, &real, tree.kind(end)) {
                return end;
            }
        }
        if limit <= tokens.start + 1 {
            break;
        }
    }
    tokens.start
}

/// The lowest frame that a token reads, and the stack after it.
fn effect(parser: &mut Parser, stack: &Stack, kind: Kind) -> Option<(usize, Stack)> {
    let step = parser.tools.recognizer.step(stack, kind);
    (step.verdict == Verdict::Fits).then(|| {
        let mut after = stack.clone();
        parser.tools.recognizer.apply(step, &mut after);
        (stack.len() - step.reads as usize, after)
    })
}
