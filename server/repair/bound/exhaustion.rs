//! Proves that so many edits are not enough, by trying them all.
//!
//! The recognizer runs on from each edit that fits, and remembers what is open, as a scan that
//! restarts after a conflict does not. So it sees that `do x = 1 2` lacks an `end` as well.
//! An edit is tried only where the [`Floor`] leaves room for it, and runs that meet are merged.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::floor::Floor;
use super::reaches::Single;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::recognizer::{Stack, Verdict};
use crate::repair::budget::Cancelled;
use crate::text::{Cause, Parser, Tree, patch};

/// Steps of the recognizer, for all the sizes that are tried. Some tens of milliseconds.
const MAX_STEPS: usize = 1_500_000;
/// What a walk over the tree counts as, and how many frames copied count as one step.
const WALK_STEPS: usize = 200;
const FRAMES_A_STEP: usize = 16;
/// Runs wait for each other at the multiples of this.
const MEETING_TOKENS: usize = 8;
const MAX_READING_TOKENS: usize = 200;

/// What a reading does to the tokens.
#[derive(PartialEq, Eq)]
pub(super) struct Splice {
    tokens: Range<TokenIndex>,
    /// What takes their place. Where that is not known, it may be anything.
    kinds: Option<Vec<Kind>>,
}

impl Splice {
    /// Nothing for a reading that does no more than an edit of one token.
    pub fn of(parser: &mut Parser, tree: &Tree, reading: &Single) -> Option<Self> {
        let start = tree.token_at(reading.span.start).back(1);
        let end = (tree.token_at(reading.reach.min(tree.len())) + 2).min(tree.end() + 1);
        let edits = reading.edits.as_ref().filter(|_| end - start <= MAX_READING_TOKENS);
        let new = edits.and_then(|edits| {
            let read = patch::apply(parser, tree, edits);
            let new_end = TokenIndex((end.0 + read.token_count()).checked_sub(tree.token_count())?);
            (start..=read.end() + 1).contains(&new_end).then(|| read.kinds(start..new_end))
        });
        let Some(new) = new else { return Some(Self { tokens: start..end, kinds: None }) };

        let old = tree.kinds(start..end);
        let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
        let tails = old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = tails.take_while(|(old, new)| old == new).count();
        let (tokens, kinds) = (start + head..end - tail, new[head..new.len() - tail].to_vec());
        (tokens.end - tokens.start > 1 || kinds.len() > 1)
            .then_some(Self { tokens, kinds: Some(kinds) })
    }
}

/// The least number of edits among `sizes` that it cannot rule out, or else their end.
pub(super) fn least_possible(
    parser: &mut Parser,
    tree: &Tree,
    mut splices: Vec<Splice>,
    mut sizes: Range<usize>,
    cancelled: Cancelled,
) -> usize {
    splices.sort_by_key(|splice| (splice.tokens.start, splice.tokens.end));
    splices.dedup();
    let changed: Vec<_> = splices.iter().map(|splice| splice.tokens.clone()).collect();
    let floor = Floor::new(parser, tree, &changed);
    let (splices, runs) = (&splices[..], BTreeMap::new());
    let mut search = Search { parser, tree, floor: &floor, splices, runs, steps: 0, cancelled };
    let end = sizes.end;
    sizes.find(|&edits| search.rule_out(edits).is_err()).unwrap_or(end)
}

/// A run has reached the end, or has become too costly to follow.
struct Possible;

struct Search<'a> {
    parser: &'a mut Parser,
    tree: &'a Tree,
    floor: &'a Floor,
    /// In order of their starts.
    splices: &'a [Splice],
    /// By the token that they take next, the stacks, each with the most edits that it has left.
    runs: BTreeMap<TokenIndex, FxHashMap<Stack, usize>>,
    steps: usize,
    cancelled: Cancelled<'a>,
}

impl Search<'_> {
    fn rule_out(&mut self, edits: usize) -> Result<(), Possible> {
        let start = self.parser.tools.recognizer.start();
        self.wait(&start, TokenIndex::FIRST, edits)?;
        while let Some((at, runs)) = self.runs.pop_first() {
            if (self.cancelled)() {
                return Err(Possible);
            }
            let ahead = self.tree.kinds(at..(at + MEETING_TOKENS + 1).min(self.tree.end() + 1));
            for (stack, left) in runs {
                self.go_on(stack, at, left, &ahead)?;
            }
        }
        Ok(())
    }

    /// Tries each edit at a token, and none. `ahead` are the kinds from that token on.
    fn go_on(
        &mut self,
        mut stack: Stack,
        at: TokenIndex,
        left: usize,
        ahead: &[Kind],
    ) -> Result<(), Possible> {
        let splices = &self.splices[self.splices.partition_point(|it| it.tokens.start < at)..];
        for splice in splices.iter().take_while(|splice| splice.tokens.start == at) {
            self.try_splice(&stack, splice, left)?;
        }
        if left > self.floor.from(at + 1) {
            self.try_tokens(&stack, at, left - 1, ahead)?;
        }

        let next = self.next_chance(at + 1, left);
        if next - at <= ahead.len() {
            return self.feed(stack, at, left, &ahead[..next - at]);
        }
        self.steps += WALK_STEPS;
        match self.parser.walk(self.tree, &mut stack, at..next).cause {
            Cause::Failed => Ok(()),
            Cause::RangeEnded => self.wait(&stack, next, left),
            Cause::TooAmbiguous | Cause::LeftLevel => Err(Possible),
        }
    }

    /// `left` is what remains after the edit.
    fn try_tokens(
        &mut self,
        stack: &Stack,
        at: TokenIndex,
        left: usize,
        ahead: &[Kind],
    ) -> Result<(), Possible> {
        let is_end = at == self.tree.end();
        if !is_end {
            self.resume(stack, at + 1, left, &ahead[1..])?;
        }
        // The end and stray text cannot be written.
        for kind in self.parser.language.grammar().all_kinds().skip(2) {
            let Some(stack) = self.after(stack, kind)? else { continue };
            self.resume(&stack, at, left, ahead)?;
            if !is_end && kind != ahead[0] {
                self.resume(&stack, at + 1, left, &ahead[1..])?;
            }
        }
        Ok(())
    }

    fn try_splice(&mut self, stack: &Stack, splice: &Splice, left: usize) -> Result<(), Possible> {
        let (anywhere, end) = (self.parser.tools.recognizer.anywhere(), splice.tokens.end);
        // A second edit may work on the tokens that the reading has made.
        let edits_for_anything = if splice.kinds.is_some() { 2 } else { 1 };
        if let Some(left) = left.checked_sub(edits_for_anything) {
            self.wait(&anywhere, end, left)?;
        }
        let (Some(kinds), Some(left)) = (&splice.kinds, left.checked_sub(1)) else { return Ok(()) };
        let mut stack = stack.clone();
        if self.takes(&mut stack, kinds)? { self.wait(&stack, end, left) } else { Ok(()) }
    }

    /// Goes on after an edit. Most runs fail at once, or soon meet another.
    fn resume(
        &mut self,
        stack: &Stack,
        at: TokenIndex,
        left: usize,
        ahead: &[Kind],
    ) -> Result<(), Possible> {
        if left < self.floor.from(at) {
            return Ok(());
        }
        let meeting = TokenIndex((at.0 + 1).next_multiple_of(MEETING_TOKENS));
        match self.next_chance(at, left).min(meeting) - at {
            0 => self.wait(stack, at, left),
            tokens => match self.after(stack, ahead[0])? {
                Some(stack) => self.feed(stack, at + 1, left, &ahead[1..tokens]),
                None => Ok(()),
            },
        }
    }

    /// The first token from `at` on where a run with so many edits left can make one.
    fn next_chance(&self, at: TokenIndex, left: usize) -> TokenIndex {
        let past_end = self.tree.end() + 1;
        let Some(left) = left.checked_sub(1) else { return past_end };
        let splice = self.splices.get(self.splices.partition_point(|it| it.tokens.start < at));
        let by_reading = splice.map_or(past_end, |splice| splice.tokens.start);
        self.floor.first_within(left).max(at).min(by_reading)
    }

    fn feed(
        &mut self,
        mut stack: Stack,
        at: TokenIndex,
        left: usize,
        kinds: &[Kind],
    ) -> Result<(), Possible> {
        match self.takes(&mut stack, kinds)? {
            true => self.wait(&stack, at + kinds.len(), left),
            false => Ok(()),
        }
    }

    fn wait(&mut self, stack: &Stack, at: TokenIndex, left: usize) -> Result<(), Possible> {
        if at > self.tree.end() {
            return Err(Possible);
        }
        if left >= self.floor.from(at) {
            self.steps += 1 + stack.len() / FRAMES_A_STEP;
            let runs = self.runs.entry(at).or_default();
            match runs.get_mut(stack) {
                Some(most) => *most = left.max(*most),
                None => _ = runs.insert(stack.clone(), left),
            }
        }
        Ok(())
    }

    /// The stack after one more token, if that fits.
    fn after(&mut self, stack: &Stack, kind: Kind) -> Result<Option<Stack>, Possible> {
        let step = self.parser.tools.recognizer.step(stack, kind);
        if !self.fits(step.verdict, step.strain)? {
            return Ok(None);
        }
        self.steps += 1 + stack.len() / FRAMES_A_STEP;
        let mut stack = stack.clone();
        self.parser.tools.recognizer.apply(step, &mut stack);
        Ok(Some(stack))
    }

    fn takes(&mut self, stack: &mut Stack, kinds: &[Kind]) -> Result<bool, Possible> {
        for &kind in kinds {
            let step = self.parser.tools.recognizer.step(stack, kind);
            if !self.fits(step.verdict, step.strain)? {
                return Ok(false);
            }
            self.parser.tools.recognizer.apply(step, stack);
        }
        Ok(true)
    }

    /// Pays for a step.
    fn fits(&mut self, verdict: Verdict, strain: u16) -> Result<bool, Possible> {
        self.steps += 1 + WALK_STEPS * usize::from(strain);
        match verdict {
            _ if self.steps > MAX_STEPS => Err(Possible),
            Verdict::TooAmbiguous => Err(Possible),
            verdict => Ok(verdict == Verdict::Fits),
        }
    }
}
