//! The tokens that finish what the recognizer has read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automata::Automata;
use super::endings::{Endings, Move, NEVER, Weight};
use super::frames::{Frames, Item};
use super::{FrameId, Recognizer};
use crate::grammar::{Grammar, RuleId};
use crate::kind::Kind;

/// A grammar's shortest text can be exponential in its size.
const MAX_TOKENS: Weight = 10_000_000;
/// While typing, only the innermost constructs are finished.
const MAX_FRAMES: usize = 48;
const MAX_PARTS: usize = 40;
const MAX_PART_WEIGHT: Weight = 2000;
const MAX_PLACES_SEEN: usize = 400;

/// One thing that a completion adds: a token, or a whole rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub rule: Option<RuleId>,
    pub kinds: Vec<Kind>,
}

impl Part {
    pub fn token(kind: Kind) -> Self {
        Self { rule: None, kinds: vec![kind] }
    }
}

impl Recognizer {
    /// The fewest tokens, without the end. `stack` must have begun at a text's start.
    pub fn completion(&mut self, grammar: &Grammar, stack: &[FrameId]) -> Option<Vec<Kind>> {
        let automata = self.frames.automata.clone();
        let endings = Endings::shortest(grammar, &automata);
        let routes = Routes::new(&mut self.frames, &automata, &endings, stack, 0);
        let places = Place::on_top(&self.frames, stack);
        let mut place = places.min_by_key(|&place| routes.remaining(place));
        place.filter(|&place| routes.remaining(place) <= MAX_TOKENS)?;
        let mut kinds = vec![];
        while let Some(here) = place {
            endings.write(&automata, here.item.state, &mut kinds);
            place = routes.caller(here);
        }
        kinds.pop();
        Some(kinds)
    }

    /// The lightest completion for each first part with text, up to `slack` above the lightest of
    /// all, in that order. Each runs on towards the text's end, and is to be cut where it has done
    /// enough.
    pub fn completions(
        &mut self,
        grammar: &Grammar,
        endings: &Endings,
        stack: &[FrameId],
        slack: Weight,
        limit: usize,
    ) -> Vec<Vec<Part>> {
        let automata = self.frames.automata.clone();
        let floor = stack.len().saturating_sub(MAX_FRAMES);
        let routes = Routes::new(&mut self.frames, &automata, endings, stack, floor);
        let mut starts = routes.starts(&mut self.frames, grammar, stack, slack);
        starts.sort_by_key(|start| start.weight);

        let mut ways: Vec<Vec<Part>> = vec![];
        let kinds =
            |way: &[Part]| way.iter().flat_map(|part| part.kinds.clone()).collect::<Vec<_>>();
        for start in starts.into_iter().take(4 * limit) {
            let way = routes.parts(start);
            if ways.len() < limit && ways.iter().all(|other| kinds(other) != kinds(&way)) {
                ways.push(way);
            }
        }
        ways
    }
}

/// An item, and the frame of the stack that holds it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    frame: usize,
    item: Item,
}

impl Place {
    fn on_top<'a>(frames: &'a Frames, stack: &[FrameId]) -> impl Iterator<Item = Place> + use<'a> {
        let frame = stack.len() - 1;
        frames.items(stack[frame]).iter().map(move |&item| Place { frame, item })
    }

    fn origin(self) -> usize {
        self.frame - self.item.origin as usize
    }

    fn after(self, step: Move) -> Self {
        Self { item: Item { state: step.target(), ..self.item }, ..self }
    }
}

/// The first moves of a completion, and the place that they lead to.
#[derive(Clone)]
struct Start {
    moves: Vec<Move>,
    place: Place,
    /// Of the whole completion.
    weight: Weight,
}

/// The lightest way from each place of one stack to the text's end.
struct Routes<'a> {
    automata: &'a Automata,
    endings: &'a Endings,
    /// What began in this frame or below it is not finished.
    floor: usize,
    /// For a rule that began in a frame: the weight still needed once it ends, and the item that it
    /// returns to.
    after: FxHashMap<(usize, RuleId), (Weight, Item)>,
}

impl<'a> Routes<'a> {
    fn new(
        frames: &mut Frames,
        automata: &'a Automata,
        endings: &'a Endings,
        stack: &[FrameId],
        floor: usize,
    ) -> Self {
        let mut routes = Self { automata, endings, floor, after: FxHashMap::default() };
        for (frame, &id) in stack.iter().enumerate().take(stack.len() - 1).skip(floor + 1) {
            let (returns, mut changed) = (frames.returns(id), true);
            while std::mem::take(&mut changed) {
                for &(rule, item) in returns.iter() {
                    let weight = routes.remaining(Place { frame, item });
                    if weight < routes.after.get(&(frame, rule)).map_or(NEVER, |entry| entry.0) {
                        routes.after.insert((frame, rule), (weight, item));
                        changed = true;
                    }
                }
            }
        }
        routes
    }

    fn remaining(&self, place: Place) -> Weight {
        let outer = match place.origin() > self.floor {
            true => self.return_of(place).map_or(NEVER, |entry| entry.0),
            false => 0,
        };
        (self.endings.weight(place.item.state) + outer).min(NEVER)
    }

    /// Where the lightest way goes on, once the place's rule has ended.
    fn caller(&self, place: Place) -> Option<Place> {
        self.return_of(place).map(|&(_, item)| Place { frame: place.origin(), item })
    }

    fn return_of(&self, place: Place) -> Option<&(Weight, Item)> {
        self.after.get(&(place.origin(), self.automata.state(place.item.state).rule))
    }

    /// Passes over layout, empty rules and the ends of rules, to each move that writes text.
    fn starts(
        &self,
        frames: &mut Frames,
        grammar: &Grammar,
        stack: &[FrameId],
        slack: Weight,
    ) -> Vec<Start> {
        let start = |place| Start { moves: vec![], place, weight: self.remaining(place) };
        let mut pending: Vec<Start> = Place::on_top(frames, stack).map(start).collect();
        let least = pending.iter().map(|start| start.weight).min().unwrap_or(NEVER);
        let ceiling = (least + slack).min(NEVER - 1);
        let (mut starts, mut seen) = (vec![], FxHashSet::default());
        while let Some(Start { moves, place, weight }) = pending.pop() {
            if weight > ceiling || seen.len() >= MAX_PLACES_SEEN || !seen.insert(place) {
                continue;
            }
            let spent = weight - self.remaining(place);
            for (own, step) in self.endings.moves(self.automata, place.item.state) {
                let place = place.after(step);
                let weight = spent + own + self.remaining(place);
                let writes_text = match step {
                    Move::Token(kind, _) => !grammar.kind(kind).is_layout,
                    Move::Call(rule, _) => !self.automata.entry(rule).is_nullable,
                };
                if weight <= ceiling {
                    let start = Start { moves: [&moves[..], &[step]].concat(), place, weight };
                    if writes_text { &mut starts } else { &mut pending }.push(start);
                }
            }
            let state = self.automata.state(place.item.state);
            if state.is_final && place.origin() > self.floor {
                let returns = frames.returns(stack[place.origin()]);
                for &(_, item) in returns.iter().filter(|entry| entry.0 == state.rule) {
                    let place = Place { frame: place.origin(), item };
                    pending.push(Start {
                        moves: moves.clone(),
                        place,
                        weight: spent + self.remaining(place),
                    });
                }
            }
        }
        starts
    }

    fn parts(&self, Start { moves, place, .. }: Start) -> Vec<Part> {
        let mut next = Some(place);
        let onwards = std::iter::from_fn(|| {
            loop {
                let place = next?;
                let Some(step) = self.endings.first_move(place.item.state) else {
                    next = self.caller(place);
                    continue;
                };
                next = Some(place.after(step));
                return Some(step);
            }
        });
        let part = |step: Move| match step {
            Move::Token(kind, _) => (kind != Kind::END).then(|| Part::token(kind)),
            Move::Call(rule, _) => {
                let (entry, mut kinds) = (self.automata.start(rule), vec![]);
                (self.endings.weight(entry) <= MAX_PART_WEIGHT).then(|| {
                    self.endings.write(self.automata, entry, &mut kinds);
                    Part { rule: Some(rule), kinds }
                })
            }
        };
        let parts = moves.into_iter().chain(onwards).map_while(part);
        parts.filter(|part| !part.kinds.is_empty()).take(MAX_PARTS).collect()
    }
}
