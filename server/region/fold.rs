//! Folds a valid stretch down to the few tokens that carry its effect.
//!
//! A fold is a run of tokens after which the recognizer goes on just as it would have without them: whole list items,
//! say. The table leaves folds out. The tokens that stay are the openers, the closers and what rules demand between.

use std::ops::Range;
use std::sync::Arc;

use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::recognizer::{Stack, Verdict};
use crate::table::MAX_SEARCHED_TOKENS;
use crate::text::{Cause, Parser, Tree};

const MAX_TRIES: usize = 12;
/// No fold passes a stop, and a grammar's openers need not all be closed. So only the innermost few make one.
const MAX_STOPS: usize = 4;

/// The tokens outside all folds, if they are no more than `limit`, which is at most [`MAX_SEARCHED_TOKENS`].
///
/// The `windows` are in order, and stay whole. Recognition starts anew after each of the `conflicts`,
/// which lie in them.
pub(crate) fn unfolded(
    parser: &mut Parser,
    tree: &Tree,
    windows: &[Range<TokenIndex>],
    conflicts: &[TokenIndex],
    limit: usize,
) -> Option<Vec<TokenIndex>> {
    let (mut kept, mut stack, mut done) =
        (vec![], parser.tools.recognizer.start(), TokenIndex::FIRST);
    for window in windows {
        // A window moves from key to key, but the openers before it stay, and so the folds between those are known.
        let open =
            if done < window.start { parser.open_brackets(tree, window.start) } else { vec![] };
        let stops = open[open.len().saturating_sub(MAX_STOPS)..]
            .iter()
            .map(|opener| opener.token() + 1)
            .map(|after| after..after);
        for whole in stops.chain([window.clone()]) {
            let between = between_folds(parser, tree, &stack, done..whole.start);
            let between = between.iter().map(|&offset| done + offset);
            for at in between.chain(whole.start.max(done).up_to(whole.end)) {
                if !parser.tools.recognizer.feed(&mut stack, tree.kind(at))
                    || conflicts.contains(&at)
                {
                    stack = parser.tools.recognizer.anywhere();
                }
                kept.push(at);
                if kept.len() > limit {
                    return None;
                }
            }
            done = done.max(whole.end);
        }
    }
    Some(kept)
}

/// Counted from the range's start. It stops once they are more than any table takes.
fn between_folds(
    parser: &mut Parser,
    tree: &Tree,
    stack: &Stack,
    tokens: Range<TokenIndex>,
) -> Arc<[usize]> {
    if tokens.is_empty() {
        return Arc::default();
    }
    let length = tokens.end - tokens.start;
    let key = (stack.clone(), length, parser.spelling(tree, tokens.clone()));
    let bytes =
        128 + size_of_val(&stack[..]) + size_of::<usize>() * length.min(MAX_SEARCHED_TOKENS);
    let mut folds = std::mem::take(&mut parser.folds);
    let kept = folds.get_or(key, bytes, |(stack, ..)| {
        let (mut kept, mut stack, mut at) = (vec![], stack.clone(), tokens.start);
        while at < tokens.end && kept.len() <= MAX_SEARCHED_TOKENS {
            at = fold_end(parser, tree, &stack, at..tokens.end);
            if !parser.tools.recognizer.feed(&mut stack, tree.kind(at)) {
                stack = parser.tools.recognizer.anywhere();
            }
            kept.push(at - tokens.start);
            at = at + 1;
        }
        kept.into()
    });
    parser.folds = folds;
    kept
}

/// The token after the fold that starts the range, or the range's start if none does.
fn fold_end(
    parser: &mut Parser,
    tree: &Tree,
    stack: &Stack,
    tokens: Range<TokenIndex>,
) -> TokenIndex {
    let floor =
        stack.len() - parser.tools.recognizer.step(stack, tree.kind(tokens.start)).reads as usize;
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
        for (end, real) in exit.into_iter().chain(last_visit).filter(|(end, _)| *end > tokens.start)
        {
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
