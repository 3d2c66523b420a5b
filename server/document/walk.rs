//! Runs the recognizer over a tree, and steps over each node whose effect is known.
//!
//! A node's effect depends only on the frames that its tokens read. So when an opener is typed, nearly all the nodes
//! after it keep their effects, though the stack below has changed.

use std::ops::Range;
use std::sync::{Arc, PoisonError};

use super::Parser;
use super::tree::{Body, Leaf, Tree};
use crate::recognizer::{FrameId, Stack, Verdict};

/// A node is seen in the valid text, after an error, and under a few repairs.
const EFFECTS_A_NODE: usize = 6;
const MAX_NESTING: usize = 100_000;
/// A few seconds' work, if none of it is remembered.
const MAX_STRAIN: usize = 200_000;

/// The top of the stack before and after some tokens.
pub(super) struct Effect {
    before: Box<[FrameId]>,
    after: Box<[FrameId]>,
    strain: usize,
}

/// The token at which a walk ended. The stack is the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    pub at: usize,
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
    pub fn walk(&mut self, tree: &Tree, stack: &mut Stack, tokens: Range<usize>) -> Stop {
        Walk::new(self, stack, tokens, None).run(tree)
    }

    /// How hard ambiguity makes it to recognize the text up to its first failure, as if nothing were remembered.
    pub fn strain(&mut self, tree: &Tree) -> usize {
        let mut stack = self.tools.recognizer.start();
        let mut walk = Walk::new(self, &mut stack, 0..tree.token_count(), None);
        walk.run(tree);
        walk.strain
    }

    /// Walks until a token reads below the frame `floor`. Also gives the last token before that which read that very
    /// frame, and the stack before it.
    pub fn walk_level(
        &mut self,
        tree: &Tree,
        stack: &mut Stack,
        tokens: Range<usize>,
        floor: usize,
    ) -> (Stop, Option<(usize, Stack)>) {
        let mut walk = Walk::new(self, stack, tokens, Some(floor));
        let stop = walk.run(tree);
        let mut visit = walk.visit.take();
        while let Some(Visit { at, node, before }) = visit {
            let mut stack = [&walk.stack[..floor], &before].concat();
            let Some(node) = node else { return (stop, Some((at, stack))) };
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
    strain: usize,
}

/// A token, or a node with a token, that read the floor.
struct Visit<'tree> {
    at: usize,
    node: Option<&'tree Tree>,
    /// The stack from the floor up.
    before: Vec<FrameId>,
}

/// A node's effect, if the walk took all of it.
type Passed = Result<Option<Arc<Effect>>, Stop>;

impl<'a, 'tree> Walk<'a, 'tree> {
    fn new(parser: &'a mut Parser, stack: &'a mut Stack, tokens: Range<usize>, floor: Option<usize>) -> Self {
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
        self.pass(tree, 0).err().unwrap_or(Stop { at: self.tokens.end, cause: Cause::RangeEnded })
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
            self.stack[self.floor..].ends_with(&effect.before) && self.strain + effect.strain <= MAX_STRAIN
        }) {
            effects[..=known].rotate_right(1);
            let effect = effects[0].clone();
            self.stack.truncate(self.stack.len() - effect.before.len());
            self.note_visit(self.stack.len(), first, Some(tree), |_| effect.before.to_vec());
            self.stack.extend_from_slice(&effect.after);
            self.strain += effect.strain;
            return Ok(Some(effect));
        }
        let effect = self.enter(tree, first)?;
        effects.truncate(EFFECTS_A_NODE - 1);
        effects.splice(0..0, effect.clone());
        Ok(effect)
    }

    fn enter(&mut self, tree: &'tree Tree, first: usize) -> Passed {
        match &tree.0.body {
            Body::Leaf(leaf) => self.read(leaf, first),
            Body::Branch(left, right) => {
                let effects = (self.pass(left, first)?, self.pass(right, first + left.token_count())?);
                let (Some(left), Some(right)) = effects else { return Ok(None) };
                let deeper = &right.before[..right.before.len().saturating_sub(left.after.len())];
                let untouched = &left.after[..left.after.len().saturating_sub(right.before.len())];
                Ok(Some(Arc::new(Effect {
                    before: [deeper, &left.before].concat().into(),
                    after: [untouched, &right.after].concat().into(),
                    strain: left.strain + right.strain,
                })))
            }
        }
    }

    fn read(&mut self, leaf: &Leaf, first: usize) -> Passed {
        let range = self.tokens.start.saturating_sub(first)..(self.tokens.end - first).min(leaf.tokens.len());
        let is_whole = range.len() == leaf.tokens.len();
        let (mut lowest, mut before, earlier_strain) = (self.stack.len(), vec![], self.strain);
        self.parser.steps += range.len();
        for (at, token) in (first + range.start..).zip(&leaf.tokens[range]) {
            let step = self.parser.tools.recognizer.step(self.stack, token.kind);
            let low = self.stack.len() - step.reads as usize;
            self.strain += usize::from(step.strain);
            match step.verdict {
                _ if self.strain > MAX_STRAIN => return Err(Stop { at, cause: Cause::TooAmbiguous }),
                Verdict::Fits if low >= self.floor => {}
                Verdict::Fits => return Err(Stop { at, cause: Cause::LeftLevel }),
                Verdict::Fails => return Err(Stop { at, cause: Cause::Failed }),
                Verdict::TooAmbiguous => return Err(Stop { at, cause: Cause::TooAmbiguous }),
            }
            if is_whole && low < lowest {
                before.extend(self.stack[low..lowest].iter().rev());
                lowest = low;
            }
            self.note_visit(low, at, None, |stack| stack[low..].to_vec());
            self.parser.tools.recognizer.apply(step, self.stack);
        }
        before.reverse();
        Ok(is_whole.then(|| {
            Arc::new(Effect {
                before: before.into(),
                after: self.stack[lowest..].into(),
                strain: self.strain - earlier_strain,
            })
        }))
    }

    #[inline]
    fn note_visit(
        &mut self,
        low: usize,
        at: usize,
        node: Option<&'tree Tree>,
        before: impl FnOnce(&Stack) -> Vec<FrameId>,
    ) {
        if self.finds_visit && low == self.floor {
            self.visit = Some(Visit { at, node, before: before(self.stack) });
        }
    }
}
