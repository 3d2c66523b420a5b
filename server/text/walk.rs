//! Runs the recognizer over a tree, and steps over each node whose effect is known.
//!
//! A node's effect depends only on the frames that its tokens read. So when an opener is typed, nearly all the nodes
//! after it keep their effects, though the stack below has changed.

use std::ops::Range;
use std::sync::PoisonError;

use smallvec::SmallVec;

use super::Parser;
use super::tree::{Body, Leaf, Tree};
use crate::index::TokenIndex;
use crate::recognizer::{FrameId, Stack, Verdict};

/// A node is seen in the valid text, after an error, and under a few repairs.
const EFFECTS_A_NODE: usize = 6;
pub(super) const MAX_NESTING: usize = 100_000;
/// A few seconds' work, if none of it is remembered.
const MAX_STRAIN: u32 = 200_000;

/// The top of the stack before and after some tokens.
#[derive(Clone)]
pub(super) struct Effect {
    frames: Frames,
    reads: u32,
    strain: u32,
}

type Frames = SmallVec<[FrameId; 12]>;

impl Effect {
    fn before(&self) -> &[FrameId] {
        &self.frames[..self.reads as usize]
    }

    fn after(&self) -> &[FrameId] {
        &self.frames[self.reads as usize..]
    }

    fn then(&self, next: &Effect) -> Effect {
        let deeper = &next.before()[..next.before().len().saturating_sub(self.after().len())];
        let untouched = &self.after()[..self.after().len().saturating_sub(next.before().len())];
        let parts = [deeper, self.before(), untouched, next.after()];
        let mut frames = Frames::with_capacity(parts.iter().map(|part| part.len()).sum());
        parts.into_iter().for_each(|part| frames.extend_from_slice(part));
        Effect {
            frames,
            reads: deeper.len() as u32 + self.reads,
            strain: self.strain + next.strain,
        }
    }
}

/// The token at which a walk ended. The stack is the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    pub at: TokenIndex,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    RangeEnded,
    Failed,
    TooAmbiguous,
    /// The token reads a frame below the floor.
    LeftLevel,
}

impl Parser {
    pub fn walk(&mut self, tree: &Tree, stack: &mut Stack, tokens: Range<TokenIndex>) -> Stop {
        Walk::new(self, stack, tokens.start.0..tokens.end.0, None).run(tree)
    }

    /// How hard ambiguity makes it to recognize the text up to its first failure, as if nothing were remembered.
    pub fn strain(&mut self, tree: &Tree) -> usize {
        let mut stack = self.tools.recognizer.start();
        let mut walk = Walk::new(self, &mut stack, 0..tree.token_count(), None);
        walk.run(tree);
        walk.strain as usize
    }

    /// Walks until a token reads below the frame `floor`. Also gives the last token before that which read that very
    /// frame, and the stack before it.
    pub fn walk_level(
        &mut self,
        tree: &Tree,
        stack: &mut Stack,
        tokens: Range<TokenIndex>,
        floor: usize,
    ) -> (Stop, Option<(TokenIndex, Stack)>) {
        let mut walk = Walk::new(self, stack, tokens.start.0..tokens.end.0, Some(floor));
        let stop = walk.run(tree);
        let mut visit = walk.visit.take();
        while let Some(Visit { at, node, before }) = visit {
            let mut stack = [&walk.stack[..floor], &before].concat();
            let Some(node) = node else { return (stop, Some((TokenIndex(at), stack))) };
            let mut inner = Walk::new(walk.parser, &mut stack, walk.tokens.clone(), Some(floor));
            visit = inner.enter(node, at).ok().and(inner.visit);
        }
        (stop, None)
    }

    /// Whether the text's brackets nest deeper than the limit.
    pub fn is_too_deep(&self, tree: &Tree) -> bool {
        tree.token_count() > MAX_NESTING && self.survey(tree).depth as usize > MAX_NESTING
    }
}

struct Walk<'a, 'tree> {
    parser: &'a mut Parser,
    stack: &'a mut Stack,
    tokens: Range<usize>,
    floor: usize,
    finds_visit: bool,
    visit: Option<Visit<'tree>>,
    strain: u32,
}

/// A token, or a node with a token, that read the floor.
struct Visit<'tree> {
    at: usize,
    node: Option<&'tree Tree>,
    /// The stack from the floor up.
    before: Frames,
}

/// A node's effect, if the walk took all of it.
type Passed = Result<Option<Effect>, Stop>;

impl<'a, 'tree> Walk<'a, 'tree> {
    fn new(
        parser: &'a mut Parser,
        stack: &'a mut Stack,
        tokens: Range<usize>,
        floor: Option<usize>,
    ) -> Self {
        Self {
            parser,
            stack,
            tokens,
            floor: floor.unwrap_or(0),
            finds_visit: floor.is_some(),
            visit: None,
            strain: 0,
        }
    }

    fn run(&mut self, tree: &'tree Tree) -> Stop {
        self.pass(tree, 0)
            .err()
            .unwrap_or(Stop { at: TokenIndex(self.tokens.end), cause: Cause::RangeEnded })
    }

    fn pass(&mut self, tree: &'tree Tree, first: usize) -> Passed {
        let end = first + tree.token_count();
        if end <= self.tokens.start || self.tokens.end <= first {
            return Ok(None);
        }
        self.parser.steps += 1;
        if first < self.tokens.start || self.tokens.end < end {
            return self.enter(tree, first).map(|_| None);
        }
        let mut effects = tree.0.effects.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = effects.iter().position(|effect| {
            self.stack[self.floor..].ends_with(effect.before())
                && self.strain + effect.strain <= MAX_STRAIN
        }) {
            effects[..=known].rotate_right(1);
            let effect = effects[0].clone();
            self.stack.truncate(self.stack.len() - effect.before().len());
            self.note_visit(self.stack.len(), first, Some(tree), |_| {
                Frames::from_slice(effect.before())
            });
            self.stack.extend_from_slice(effect.after());
            self.strain += effect.strain;
            return Ok(Some(effect));
        }
        let effect = self.enter(tree, first)?;
        effects.truncate(EFFECTS_A_NODE - 1);
        if let Some(effect) = &effect {
            effects.reserve_exact(1);
            effects.insert(0, effect.clone());
        }
        Ok(effect)
    }

    fn enter(&mut self, tree: &'tree Tree, first: usize) -> Passed {
        match &tree.0.body {
            Body::Leaf(leaf) => self.read(leaf, first),
            Body::Branch(left, right) => {
                let effects =
                    (self.pass(left, first)?, self.pass(right, first + left.token_count())?);
                Ok(effects.0.zip(effects.1).map(|(left, right)| left.then(&right)))
            }
        }
    }

    fn read(&mut self, leaf: &Leaf, first: usize) -> Passed {
        let range = self.tokens.start.saturating_sub(first)
            ..(self.tokens.end - first).min(leaf.tokens.len());
        let is_whole = range.len() == leaf.tokens.len();
        let (mut lowest, mut before, earlier_strain) =
            (self.stack.len(), Frames::new(), self.strain);
        self.parser.steps += range.len();
        for (at, token) in (first + range.start..).zip(&leaf.tokens[range]) {
            let step = self.parser.tools.recognizer.step(self.stack, token.kind);
            let low = self.stack.len() - step.reads as usize;
            self.strain += u32::from(step.strain);
            match step.verdict {
                _ if self.strain > MAX_STRAIN => {
                    return Err(Stop { at: TokenIndex(at), cause: Cause::TooAmbiguous });
                }
                Verdict::Fits if low >= self.floor => {}
                Verdict::Fits => return Err(Stop { at: TokenIndex(at), cause: Cause::LeftLevel }),
                Verdict::Fails => return Err(Stop { at: TokenIndex(at), cause: Cause::Failed }),
                Verdict::TooAmbiguous => {
                    return Err(Stop { at: TokenIndex(at), cause: Cause::TooAmbiguous });
                }
            }
            if is_whole && low < lowest {
                before.extend(self.stack[low..lowest].iter().rev().copied());
                lowest = low;
            }
            self.note_visit(low, at, None, |stack| Frames::from_slice(&stack[low..]));
            self.parser.tools.recognizer.apply(step, self.stack);
        }
        Ok(is_whole.then(|| {
            let reads = before.len() as u32;
            before.reverse();
            before.extend_from_slice(&self.stack[lowest..]);
            Effect { frames: before, reads, strain: self.strain - earlier_strain }
        }))
    }

    #[inline]
    fn note_visit(
        &mut self,
        low: usize,
        at: usize,
        node: Option<&'tree Tree>,
        before: impl FnOnce(&Stack) -> Frames,
    ) {
        if self.finds_visit && low == self.floor {
            self.visit = Some(Visit { at, node, before: before(self.stack) });
        }
    }
}
