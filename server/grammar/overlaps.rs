//! Finds which regexes match the same texts, by walking their joint automaton.

use std::collections::{BTreeSet, VecDeque};

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

const MAX_STEPS: usize = 1_000_000;
const MAX_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alphabet {
    /// Much faster where regexes hold Unicode classes.
    Ascii,
    Unicode,
}

#[derive(Default)]
pub(crate) struct Overlaps {
    /// For some text that is not empty, the indices of all regexes that match it, in order. A lazy loop counts as
    /// greedy.
    pub ties: BTreeSet<Vec<usize>>,
    /// False if the automaton was too large to walk to its end.
    pub is_complete: bool,
}

pub(crate) fn find(regexes: &[&Hir], alphabet: Alphabet) -> Overlaps {
    let mut ties = BTreeSet::new();
    let is_complete = walk(regexes, alphabet, &mut ties).is_some();
    Overlaps { ties, is_complete }
}

fn walk(regexes: &[&Hir], alphabet: Alphabet, ties: &mut BTreeSet<Vec<usize>>) -> Option<()> {
    let limits =
        thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(MAX_BYTES));
    let nfa = thompson::Compiler::new().configure(limits).build_many_from_hir(regexes).ok()?;
    // Clearing the cache would rename the states, so a full cache ends the walk.
    let config = DFA::config()
        .match_kind(MatchKind::All)
        .cache_capacity(MAX_BYTES)
        .minimum_cache_clear_count(Some(0));
    let dfa =
        DFA::builder().configure(config.unicode_word_boundary(true)).build_from_nfa(nfa).ok()?;
    let last = if alphabet == Alphabet::Ascii { 0x7f } else { 0xff };
    let bytes: Vec<u8> =
        dfa.byte_classes().representatives(0..=last).filter_map(|unit| unit.as_u8()).collect();
    let mut cache = dfa.create_cache();
    let start = dfa.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
    let (mut pending, mut seen, mut steps) = (VecDeque::from([start]), FxHashSet::default(), 0);
    while let Some(state) = pending.pop_front() {
        for &byte in &bytes {
            let next = dfa.next_state(&mut cache, state, byte).ok()?;
            if next.is_dead() || next.is_quit() || !seen.insert(next) {
                continue;
            }
            pending.push_back(next);
            // The automaton tells of a match one step late.
            let end = dfa.next_eoi_state(&mut cache, next).ok()?;
            if end.is_match() {
                let matches = (0..dfa.match_len(&cache, end))
                    .map(|index| dfa.match_pattern(&cache, end, index));
                ties.insert(
                    matches.map(|id| id.as_usize()).collect::<BTreeSet<_>>().into_iter().collect(),
                );
            }
        }
        steps += bytes.len();
        if steps > MAX_STEPS {
            return None;
        }
    }
    Some(())
}
