//! Finds the longest match at one place.

use std::cmp::Reverse;

use memchr::memmem;
use regex_automata::Anchored;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;
use rustc_hash::FxHashMap;

use super::lexicon::{Ending, Lexicon, Matcher, Mode, ModeId};

/// The states of a lexicon's automata that have been needed so far.
pub(crate) struct Scanner {
    tables: Vec<Option<Box<Transitions>>>,
    /// Matches of patterns with an ending, as their rank and end.
    unfinished: Vec<(u32, usize)>,
    /// Closers that the rest of the text lacks, so that many unclosed openers do not each search it.
    pub(super) absent: Vec<String>,
}

pub(crate) struct Found {
    pub pattern: Option<usize>,
    /// Without a pattern, the end of the text that began like a token.
    pub end: usize,
    /// The end of the bytes looked at; past the text if its end was.
    pub reach: usize,
}

impl Scanner {
    pub fn new(lexicon: &Lexicon) -> Self {
        Self {
            tables: lexicon.automata.iter().map(|_| None).collect(),
            unfinished: vec![],
            absent: vec![],
        }
    }

    /// The longest match at the start of a text that no lexer is reading.
    pub fn first_match(
        &mut self,
        lexicon: &Lexicon,
        mode: ModeId,
        text: &str,
        before: Option<u8>,
    ) -> Found {
        self.absent.clear();
        self.longest_match(lexicon, mode, text, 0, before)
    }

    /// `before` is the byte before `at`.
    #[inline]
    pub(super) fn longest_match(
        &mut self,
        lexicon: &Lexicon,
        mode: ModeId,
        text: &str,
        at: usize,
        before: Option<u8>,
    ) -> Found {
        let mode = &lexicon.modes[mode.index()];
        // The end, and the rank of the pattern.
        let mut best = (at, Reverse(0));
        let mut stop = at;
        for search in &mode.searches {
            let dfa = &lexicon.automata[search.automaton];
            let table = self.tables[search.automaton]
                .get_or_insert_with(|| Transitions::new(dfa, Some((lexicon, mode, search))));
            let (end, rank, stopped) =
                table.run(dfa, text.as_bytes(), at, before, &mut self.unfinished);
            if end > at {
                best = best.max((end, Reverse(search.ranks[rank as usize])));
            }
            stop = stop.max(stopped);
            if !self.unfinished.is_empty() {
                search_ranks(&mut self.unfinished, search);
                let (end, rank, reach) = self.finish(lexicon, mode, text, at);
                best = best.max((end, Reverse(rank)));
                if rank == UNCLOSED && best.0 == end {
                    return Found { pattern: None, end, reach };
                }
                stop = stop.max(reach.saturating_sub(1));
            }
        }
        let (end, Reverse(rank)) = best;
        if end > at {
            return Found { pattern: Some(mode.members[rank as usize]), end, reach: stop + 1 };
        }
        Found { pattern: None, end: stop.min(text.len()), reach: stop + 1 }
    }

    /// The pattern and the end of the longest match that `fits`. It looks no further than `longest_match`, which
    /// must have run here.
    pub(super) fn longest_fitting(
        &mut self,
        lexicon: &Lexicon,
        mode: ModeId,
        text: &str,
        at: usize,
        before: Option<u8>,
        fits: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let mode = &lexicon.modes[mode.index()];
        let mut best = (at, Reverse(0));
        for search in &mode.searches {
            let (dfa, table) =
                (&lexicon.automata[search.automaton], self.tables[search.automaton].as_mut()?);
            table.for_each_match(dfa, text.as_bytes(), at, before, |pattern, end| {
                let rank = search.ranks[pattern];
                let member = mode.members[rank as usize];
                match lexicon.patterns[member].ending {
                    _ if end == at || !fits(member) => {}
                    Some(_) => self.unfinished.push((rank, end)),
                    None => best = best.max((end, Reverse(rank))),
                }
            });
        }
        let (end, rank, _) = self.finish(lexicon, mode, text, at);
        let (end, Reverse(rank)) = best.max((end, Reverse(rank)));
        Some((*mode.members.get(rank as usize)?, end)).filter(|_| end > at)
    }

    /// The best of the matches with an ending, as its end and rank, and the reach of them all.
    #[cold]
    fn finish(
        &mut self,
        lexicon: &Lexicon,
        mode: &Mode,
        text: &str,
        at: usize,
    ) -> (usize, u32, usize) {
        let (mut best, mut reach, mut done) = ((at, Reverse(0)), at, vec![]);
        while let Some((rank, end)) = self.unfinished.pop() {
            let index = mode.members[rank as usize];
            let pattern = &lexicon.patterns[index];
            if done.contains(&rank) {
                continue;
            }
            if let (Some(Ending::Guard { wanted, .. }), Some(guard)) =
                (&pattern.ending, lexicon.guards[index])
            {
                let dfa = &lexicon.automata[guard];
                let table = self.tables[guard].get_or_insert_with(|| Transitions::new(dfa, None));
                let (_, matched, stopped) = table.run(
                    dfa,
                    text.as_bytes(),
                    end,
                    Some(text.as_bytes()[end - 1]),
                    &mut vec![],
                );
                reach = reach.max(stopped + 1);
                if (matched != NO_MATCH) == *wanted {
                    best = best.max((end, Reverse(rank)));
                    done.push(rank);
                }
                continue;
            }
            done.push(rank);
            let closer = lexicon.closer_of(pattern, &text[at..end]).unwrap_or_default();
            let length = match &pattern.ending {
                _ if self.absent.iter().any(|absent| *absent == closer) => None,
                Some(Ending::Nested { opener, .. }) => nested_length(&text[end..], opener, &closer),
                _ => memmem::find(&text.as_bytes()[end..], closer.as_bytes())
                    .map(|found| found + closer.len()),
            };
            if let Some(length) = length {
                (best, reach) =
                    (best.max((end + length, Reverse(rank))), reach.max(end + length + 1));
            } else {
                // Read as closed with its line, so that the rest of the text keeps its tokens.
                let line_end =
                    text[end..].find(['\r', '\n']).map_or(text.len(), |length| end + length);
                (best, reach) = (best.max((line_end, Reverse(UNCLOSED))), text.len() + 1);
                if matches!(pattern.ending, Some(Ending::Until { .. })) && self.absent.len() < 16 {
                    self.absent.push(closer.into_owned());
                }
            }
        }
        (best.0, best.1.0, reach)
    }
}

const NO_MATCH: u32 = u32::MAX;
const UNCLOSED: u32 = u32::MAX;

fn search_ranks(matches: &mut [(u32, usize)], search: &Matcher) {
    matches.iter_mut().for_each(|(pattern, _)| *pattern = search.ranks[*pattern as usize]);
}

fn nested_length(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let (text, mut at, mut depth) = (text.as_bytes(), 0, 1);
    while depth > 0 {
        at += memchr::memchr2(opener.as_bytes()[0], closer.as_bytes()[0], &text[at..])?;
        if text[at..].starts_with(closer.as_bytes()) {
            (at, depth) = (at + closer.len(), depth - 1);
        } else if text[at..].starts_with(opener.as_bytes()) {
            (at, depth) = (at + opener.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// A dense copy of a lazy DFA's transitions. Its loop is tighter than the DFA's own, which leaves at each match.
struct Transitions {
    cache: Cache,
    has_ending: Vec<bool>,
    indices: FxHashMap<LazyStateID, u16>,
    states: Vec<State>,
    /// By the byte before, or 256 at the text's start.
    starts: [u16; 257],
}

struct State {
    /// By the next byte, or 256 at the text's end.
    next: [u16; 257],
    /// The first plain pattern that matched up to the byte before the last.
    matched: u32,
    unfinished: Box<[u32]>,
    id: LazyStateID,
}

const UNKNOWN: u16 = u16::MAX;
const DEAD: u16 = u16::MAX - 1;
const MAX_STATES: usize = 20_000;

impl Transitions {
    fn new(dfa: &DFA, owner: Option<(&Lexicon, &Mode, &Matcher)>) -> Box<Self> {
        let has_ending = owner.map_or(vec![false], |(lexicon, mode, search)| {
            search
                .ranks
                .iter()
                .map(|&rank| lexicon.patterns[mode.members[rank as usize]].ending.is_some())
                .collect()
        });
        Box::new(Self {
            cache: dfa.create_cache(),
            has_ending,
            indices: FxHashMap::default(),
            states: vec![],
            starts: [UNKNOWN; 257],
        })
    }

    /// The end and the pattern of the longest plain match, and the place of the byte that stopped the search.
    #[inline]
    fn run(
        &mut self,
        dfa: &DFA,
        text: &[u8],
        from: usize,
        before: Option<u8>,
        unfinished: &mut Vec<(u32, usize)>,
    ) -> (usize, u32, usize) {
        let mut state = self.starts[before.map_or(256, usize::from)];
        if state == UNKNOWN {
            state = self.learn_start(dfa, before);
        }
        let (mut end, mut pattern, mut at) = (from, NO_MATCH, from);
        while state != DEAD {
            let input = text.get(at).map_or(256, |&byte| usize::from(byte));
            let mut next = self.states[usize::from(state)].next[input];
            if next >= DEAD {
                if next == UNKNOWN {
                    next = self.learn(dfa, state, input);
                }
                if next == DEAD {
                    break;
                }
            }
            let reached = &self.states[usize::from(next)];
            if reached.matched != NO_MATCH {
                (end, pattern) = (at, reached.matched);
            }
            if !reached.unfinished.is_empty() {
                unfinished.extend(
                    reached.unfinished.iter().filter(|_| at > from).map(|&pattern| (pattern, at)),
                );
            } else if next == state {
                // Inside a name, a string or a comment, no step waits for the one before.
                while text.get(at + 1).is_some_and(|&byte| reached.next[usize::from(byte)] == state)
                {
                    at += 1;
                }
                end = if reached.matched == NO_MATCH { end } else { at };
            }
            if input == 256 {
                break;
            }
            (state, at) = (next, at + 1);
        }
        (end, pattern, at)
    }

    /// Calls `visit` with the pattern and the end of every match, the shortest first.
    fn for_each_match(
        &mut self,
        dfa: &DFA,
        text: &[u8],
        from: usize,
        before: Option<u8>,
        mut visit: impl FnMut(usize, usize),
    ) {
        let mut state = self.starts[before.map_or(256, usize::from)];
        if state == UNKNOWN {
            state = self.learn_start(dfa, before);
        }
        for at in from..=text.len() {
            let input = text.get(at).map_or(256, |&byte| usize::from(byte));
            let Some(known) = self.states.get(usize::from(state)).map(|state| state.next[input])
            else {
                break;
            };
            state = if known == UNKNOWN { self.learn(dfa, state, input) } else { known };
            if let Some(&State { id, .. }) =
                self.states.get(usize::from(state)).filter(|state| state.id.is_match())
            {
                let matches = 0..dfa.match_len(&self.cache, id);
                matches.for_each(|index| {
                    visit(dfa.match_pattern(&self.cache, id, index).as_usize(), at)
                });
            }
        }
    }

    #[cold]
    fn learn_start(&mut self, dfa: &DFA, before: Option<u8>) -> u16 {
        if self.states.len() > MAX_STATES {
            self.forget();
        }
        let clears = self.cache.clear_count();
        let id = dfa.start_state(
            &mut self.cache,
            &start::Config::new().anchored(Anchored::Yes).look_behind(before),
        );
        if clears != self.cache.clear_count() {
            self.forget();
        }
        let state = id.map_or(DEAD, |id| self.index(dfa, id));
        self.starts[before.map_or(256, usize::from)] = state;
        state
    }

    #[cold]
    fn learn(&mut self, dfa: &DFA, state: u16, input: usize) -> u16 {
        let (from, clears) = (self.states[usize::from(state)].id, self.cache.clear_count());
        let id = match u8::try_from(input) {
            Ok(byte) => dfa.next_state(&mut self.cache, from, byte),
            Err(_) => dfa.next_eoi_state(&mut self.cache, from),
        };
        // Clearing the DFA's cache renames its states.
        let is_stale = clears != self.cache.clear_count() || self.states.len() > MAX_STATES;
        if is_stale {
            self.forget();
        }
        let next = id.map_or(DEAD, |id| self.index(dfa, id));
        if !is_stale {
            self.states[usize::from(state)].next[input] = next;
        }
        next
    }

    fn forget(&mut self) {
        self.indices.clear();
        self.states.clear();
        self.starts.fill(UNKNOWN);
    }

    fn index(&mut self, dfa: &DFA, id: LazyStateID) -> u16 {
        if id.is_dead() {
            return DEAD;
        }
        *self.indices.entry(id).or_insert_with(|| {
            let count = if id.is_match() { dfa.match_len(&self.cache, id) } else { 0 };
            let matches =
                (0..count).map(|index| dfa.match_pattern(&self.cache, id, index).as_u32());
            let (unfinished, plain): (Vec<u32>, Vec<u32>) =
                matches.partition(|&pattern| self.has_ending[pattern as usize]);
            let matched = plain.into_iter().min().unwrap_or(NO_MATCH);
            self.states.push(State {
                next: [UNKNOWN; 257],
                matched,
                unfinished: unfinished.into(),
                id,
            });
            self.states.len() as u16 - 1
        })
    }
}
