//! Proves that one edit a conflict is not enough, by trying them all.
//!
//! A repair of that size has one edit in each conflict and none elsewhere. So the recognizer runs on from each edit that
//! fits, and remembers what is open, as a scan that restarts after a conflict does not.

use std::ops::Range;

use super::reaches::{Single, SingleReadings};
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::recognizer::{Stack, Verdict};
use crate::text::{Cause, Parser, Tree, patch};

const MAX_STACKS: usize = 48;
const MAX_READING_TOKENS: usize = 200;

/// Some tokens, and the kinds that take their place.
struct Splice {
    tokens: Range<TokenIndex>,
    kinds: Vec<Kind>,
}

/// `conflicts` are the last tokens of all the text's disjoint conflicts, and `starts` their first, where those are near.
pub(super) fn needs_another_edit(
    parser: &mut Parser,
    tree: &Tree,
    conflicts: &[TokenIndex],
    starts: &[Option<TokenIndex>],
    readings: &mut SingleReadings,
) -> bool {
    let (mut stacks, mut done) = (vec![parser.tools.recognizer.start()], TokenIndex::FIRST);
    for (index, (&end, &start)) in conflicts.iter().zip(starts).enumerate() {
        let readings = readings.of(parser, tree, end);
        let Some(mut splices) = splices_of_readings(parser, tree, readings) else { return false };
        let covered = splices.iter().fold(start.unwrap_or(end)..end + 1, |all, splice| {
            all.start.min(splice.tokens.start)..all.end.max(splice.tokens.end)
        });
        let next_start =
            starts.get(index + 1).map_or(tree.end() + 1, |start| start.unwrap_or(end + 1));
        if let Some(start) =
            start.filter(|_| done <= covered.start && covered.end <= next_start.max(end + 1))
        {
            if !advance(parser, tree, &mut stacks, done..covered.start) {
                return true;
            }
            splices.extend(single_edits(parser, tree, start..end + 1));
            stacks = after_splices(parser, tree, &stacks, &covered, &splices);
            if stacks.is_empty() {
                return true;
            }
        } else {
            stacks.clear();
        }
        // Where the edits are too many to try, anything may have gone before.
        if !(1..=MAX_STACKS).contains(&stacks.len()) {
            stacks = vec![parser.tools.recognizer.anywhere()];
        }
        done = done.max(covered.end);
    }
    !advance(parser, tree, &mut stacks, done..tree.end() + 1)
}

/// Tells whether any stack is left.
fn advance(
    parser: &mut Parser,
    tree: &Tree,
    stacks: &mut Vec<Stack>,
    tokens: Range<TokenIndex>,
) -> bool {
    let mut is_unknown = false;
    stacks.retain_mut(|stack| {
        let cause = parser.walk(tree, stack, tokens.clone()).cause;
        is_unknown |= cause == Cause::TooAmbiguous;
        cause == Cause::RangeEnded
    });
    if is_unknown {
        *stacks = vec![parser.tools.recognizer.anywhere()];
    }
    stacks.sort_unstable();
    stacks.dedup();
    !stacks.is_empty()
}

fn after_splices(
    parser: &mut Parser,
    tree: &Tree,
    stacks: &[Stack],
    covered: &Range<TokenIndex>,
    splices: &[Splice],
) -> Vec<Stack> {
    let (old, mut after) = (tree.kinds(covered.clone()), vec![]);
    for (stack, splice) in
        stacks.iter().flat_map(|stack| splices.iter().map(move |splice| (stack, splice)))
    {
        let (before, rest) = (
            &old[..splice.tokens.start - covered.start],
            &old[splice.tokens.end - covered.start..],
        );
        let mut stack = stack.clone();
        let mut verdicts = before
            .iter()
            .chain(&splice.kinds)
            .chain(rest)
            .map(|&kind| parser.tools.recognizer.take(&mut stack, kind));
        match verdicts.find(|&verdict| verdict != Verdict::Fits) {
            None => after.push(stack),
            Some(Verdict::Fails) => {}
            Some(_) => return vec![parser.tools.recognizer.anywhere()],
        }
    }
    after.sort_unstable();
    after.dedup();
    after
}

fn single_edits(parser: &Parser, tree: &Tree, conflict: Range<TokenIndex>) -> Vec<Splice> {
    let mut splices = vec![];
    for at in conflict.start.up_to(conflict.end) {
        for end in [at, at + 1].into_iter().filter(|&end| end <= tree.end()) {
            let written = parser.language.grammar().all_kinds().skip(2).map(|kind| vec![kind]);
            splices.extend(written.chain([vec![]]).map(|kinds| Splice { tokens: at..end, kinds }));
        }
    }
    splices
}

/// Gives nothing if one may change too many tokens.
fn splices_of_readings(
    parser: &mut Parser,
    tree: &Tree,
    readings: &[Single],
) -> Option<Vec<Splice>> {
    let mut splices = vec![];
    for reading in readings {
        let start = tree.token_at(reading.span.start).back(1);
        let end = (tree.token_at(reading.reach.min(tree.len())) + 2).min(tree.end() + 1);
        if end - start > MAX_READING_TOKENS {
            return None;
        }
        let read = patch::apply(parser, tree, reading.edits.as_ref()?);
        let new_end = (end.0 + read.token_count())
            .checked_sub(tree.token_count())
            .map(TokenIndex)
            .filter(|&end| end >= start)?;
        splices.push(Splice { tokens: start..end, kinds: read.kinds(start..new_end) });
    }
    Some(splices)
}
