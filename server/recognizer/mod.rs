//! A general recognizer that runs as a deterministic pushdown automaton, built as it is needed.
//!
//! Each step of Earley's algorithm is remembered by the token and the few frames that it read.

mod automata;
mod completion;
mod endings;
mod frames;
mod rules;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use automata::Automata;
pub(crate) use completion::Part;
pub(crate) use endings::{Endings, TokenWeights, Weight};
pub(crate) use frames::FrameId;
use frames::{Advance, Frames, Item};

use crate::kind::Kind;

/// A step that reads more frames is unlikely to recur.
const MAX_REMEMBERED_READS: usize = 64;
/// An ordinary step reads and writes fewer items.
const STRAIN_ITEMS: usize = 256;

/// All that the recognizer knows of the tokens so far. The top is last.
pub(crate) type Stack = Vec<FrameId>;

pub(crate) struct Recognizer {
    frames: Frames,
    /// A trie over a token's kind and then the frames from the top. Its first nodes are the kinds.
    steps: FxHashMap<u64, Step>,
    nodes: u32,
    /// The frames that the steps write.
    written: Vec<FrameId>,
    remembered: usize,
    start: FrameId,
    anywhere: FrameId,
}

/// What a token does: it replaces the frames that it reads.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub reads: u32,
    pub verdict: Verdict,
    /// How far the items that it handles pass what an ordinary grammar needs, in units of [`STRAIN_ITEMS`].
    pub strain: u16,
    /// Where its frames stand in `written`, or in the trie, the node that reads the next frame.
    first: u32,
    writes: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fits,
    Fails,
    TooAmbiguous,
}

impl Recognizer {
    pub fn new(automata: Arc<Automata>) -> Self {
        let root = automata.root();
        let mut frames = Frames::new(automata);
        let start = frames.intern(vec![Item { state: root, origin: 1 }]);
        let anywhere = frames.intern(frames.every_state(1));
        Self {
            frames,
            steps: FxHashMap::default(),
            nodes: 1 << 16,
            written: vec![],
            remembered: 0,
            start,
            anywhere,
        }
    }

    /// The stack before a text's first token.
    pub fn start(&self) -> Stack {
        vec![Frames::NOTHING, self.start]
    }

    /// The stack before an infix: it takes whatever some valid text contains.
    pub fn anywhere(&self) -> Stack {
        vec![Frames::ANYTHING, self.anywhere]
    }

    /// Roughly how many words it has remembered.
    pub fn size(&self) -> usize {
        self.frames.size + 3 * self.steps.len()
    }

    /// The step is good for `apply` until the next call.
    #[inline]
    pub fn step(&mut self, stack: &[FrameId], kind: Kind) -> Step {
        let mut node = u32::from(kind.0);
        for frame in stack.iter().rev() {
            match self.steps.get(&key(node, *frame)) {
                Some(step) if step.reads > 0 => return *step,
                Some(step) => node = step.first,
                None => break,
            }
        }
        self.learn(stack, kind)
    }

    #[inline]
    pub fn apply(&self, step: Step, stack: &mut Stack) {
        stack.truncate(stack.len() - step.reads as usize);
        // Too few for a call to `memcpy` to pay.
        for &frame in &self.written[step.first as usize..][..step.writes as usize] {
            stack.push(frame);
        }
    }

    /// Takes the token if it fits.
    pub fn take(&mut self, stack: &mut Stack, kind: Kind) -> Verdict {
        let step = self.step(stack, kind);
        if step.verdict == Verdict::Fits {
            self.apply(step, stack);
        }
        step.verdict
    }

    /// Tells whether it took the token.
    pub fn feed(&mut self, stack: &mut Stack, kind: Kind) -> bool {
        self.take(stack, kind) == Verdict::Fits
    }

    #[cold]
    fn learn(&mut self, stack: &[FrameId], kind: Kind) -> Step {
        self.written.truncate(self.remembered);
        let (reads, advance) = self.frames.advance(stack, kind);
        let (verdict, frames) = match advance {
            Advance::Replace(frames) => (Verdict::Fits, frames),
            Advance::Fail => (Verdict::Fails, vec![]),
            Advance::TooAmbiguous => (Verdict::TooAmbiguous, vec![]),
        };
        // The frames at the start of an infix are large, but always the same.
        let handled = stack[stack.len() - reads..]
            .iter()
            .chain(&frames)
            .filter(|&&frame| frame != Frames::ANYTHING && frame != self.anywhere);
        let items: usize = handled.map(|&frame| self.frames.items(frame).len()).sum();
        let strain = (items / STRAIN_ITEMS).try_into().unwrap_or(u16::MAX);
        let step = Step {
            strain,
            reads: reads as u32,
            verdict,
            first: self.written.len() as u32,
            writes: frames.len() as u32,
        };
        self.written.extend(frames);
        if reads <= MAX_REMEMBERED_READS {
            self.remembered = self.written.len();
            let mut node = u32::from(kind.0);
            for &frame in stack.iter().rev().take(reads - 1) {
                self.nodes += 1;
                node = self
                    .steps
                    .entry(key(node, frame))
                    .or_insert(Step { reads: 0, first: self.nodes, ..step })
                    .first;
            }
            self.steps.insert(key(node, stack[stack.len() - reads]), step);
        }
        step
    }
}

fn key(node: u32, frame: FrameId) -> u64 {
    u64::from(node) << 32 | u64::from(frame.0)
}
