//! What a grammar's tokens look like, as automata.

use std::borrow::Cow;
use std::ops::Range;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind, meta};
use regex_syntax::hir::{Hir, HirKind};

use super::{GapShape, GapToken, Layout};
use crate::kind::{GrammarError, Kind, KindSet};

const MAX_AUTOMATON_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(crate) struct Lexicon {
    pub patterns: Vec<Pattern>,
    pub layout: Option<Layout>,
    /// Whether the grammar skips any text. If not, its tokens are often single characters.
    pub skips: bool,
    /// With `%contextual`: for each kind, the kinds that may be read after it.
    pub context: Option<Vec<KindSet>>,
    /// One for each shape of gap that the rules ask about.
    pub gaps: Vec<GapToken>,
    /// With `%guard`: for each of the grammar's modes, the one that serves for it after each kind.
    pub guarded_modes: Vec<Vec<ModeId>>,
    pub(super) modes: Vec<Mode>,
    pub(super) automata: Vec<DFA>,
    /// For each pattern, the automaton of its guard.
    pub(super) guards: Vec<Option<usize>>,
    /// For each pattern whose closer repeats a part of its opener, the regex that finds the part.
    openers: Vec<Option<meta::Regex>>,
}

#[derive(Clone)]
pub(crate) struct Pattern {
    pub regex: Hir,
    pub ending: Option<Ending>,
    pub product: Product,
    pub changes: Vec<ModeChange>,
    /// Where the grammar defines it. Empty for a literal that only rules name.
    pub source: Range<usize>,
}

impl Pattern {
    /// Whether it can change the mode without any text, and makes no token.
    pub fn is_way_out(&self) -> bool {
        !self.changes.is_empty()
            && !matches!(self.product, Product::Token(_))
            && self.matches_empty()
    }

    pub fn matches_empty(&self) -> bool {
        self.regex.properties().minimum_len() == Some(0)
            && self.regex.properties().look_set().is_empty()
    }

    pub fn is_lazy(&self) -> bool {
        is_lazy(&self.regex)
    }
}

#[derive(Clone)]
pub(crate) enum Ending {
    Until { closer: String },
    Nested { opener: String, closer: String },
    Guard { regex: Hir, wanted: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Product {
    Token(Kind),
    Skip,
    Join,
    More,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModeId(pub u16);

impl ModeId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone)]
pub(super) struct Mode {
    /// The mode's patterns. The earlier wins a tie.
    pub members: Vec<usize>,
    /// One automaton for all greedy patterns, and one for each lazy pattern, which must stop by its own priorities.
    pub searches: Vec<Matcher>,
    /// The pattern that leaves the mode, without text, where no other matches.
    pub way_out: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Matcher {
    pub automaton: usize,
    /// For each of the automaton's patterns, its place in [`Mode::members`].
    pub ranks: Vec<u32>,
}

impl Lexicon {
    /// `modes` lists each mode's patterns, the one that wins a tie first.
    pub fn new(
        patterns: Vec<Pattern>,
        modes: &[Vec<usize>],
        layout: Option<Layout>,
    ) -> Result<Self, GrammarError> {
        let mut automata = vec![];
        let mut add = |regexes: &[&Hir], match_kind, source: &Range<usize>| {
            automata.push(automaton(regexes, match_kind).ok_or_else(|| too_large(source))?);
            Ok::<_, GrammarError>(automata.len() - 1)
        };
        let (mut guards, mut openers, mut lazy) = (vec![], vec![], vec![]);
        for pattern in &patterns {
            guards.push(match &pattern.ending {
                Some(Ending::Guard { regex, .. }) => {
                    Some(add(&[regex], MatchKind::LeftmostFirst, &pattern.source)?)
                }
                _ => None,
            });
            openers.push(match &pattern.ending {
                Some(Ending::Until { closer }) if closer.contains("$1") => Some(
                    meta::Builder::new()
                        .build_from_hir(&pattern.regex)
                        .map_err(|_| too_large(&pattern.source))?,
                ),
                _ => None,
            });
            let alone = || add(&[&pattern.regex], MatchKind::LeftmostFirst, &pattern.source);
            lazy.push(pattern.is_lazy().then(alone).transpose()?);
        }
        let mut built = vec![];
        for members in modes {
            let (mut searches, mut greedy, mut ranks) = (vec![], vec![], vec![]);
            for (rank, &member) in (0..).zip(members) {
                match lazy[member] {
                    Some(automaton) => searches.push(Matcher { automaton, ranks: vec![rank] }),
                    None => {
                        greedy.push(&patterns[member].regex);
                        ranks.push(rank);
                    }
                }
            }
            let automaton = add(&greedy, MatchKind::All, &(0..0)).map_err(|error| {
                let culprit = members
                    .iter()
                    .map(|&member| &patterns[member])
                    .find(|pattern| automaton(&[&pattern.regex], MatchKind::All).is_none());
                culprit.map_or(error, |pattern| too_large(&pattern.source))
            })?;
            searches.push(Matcher { automaton, ranks });
            let way_out = members.iter().copied().find(|&member| patterns[member].is_way_out());
            built.push(Mode { members: members.clone(), searches, way_out });
        }
        let skips = patterns.iter().any(|pattern| pattern.product == Product::Skip);
        Ok(Self {
            patterns,
            layout,
            skips,
            context: None,
            gaps: vec![],
            guarded_modes: vec![],
            modes: built,
            automata,
            guards,
            openers,
        })
    }

    pub fn gap(&self, shape: GapShape) -> Option<&GapToken> {
        self.gaps.iter().find(|gap| gap.shape == shape)
    }

    pub fn gap_of_kind(&self, kind: Kind) -> Option<&GapToken> {
        self.gaps.iter().find(|gap| gap.kind == kind)
    }

    pub fn has_columns(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.columns.is_some())
    }

    /// The kind that a line break makes, by `%newline` or for `&BREAK`.
    pub fn line_break(&self) -> Option<Kind> {
        let newline = self.layout.as_ref().map(|layout| layout.newline);
        newline.or(self.gap(GapShape::Break).map(|gap| gap.kind))
    }

    /// Whether a token can depend on the kind of the one before.
    pub(super) fn looks_back(&self) -> bool {
        self.context.is_some() || !self.gaps.is_empty() || !self.guarded_modes.is_empty()
    }

    /// Each mode's patterns, the one that wins a tie first.
    pub fn members_of_modes(&self) -> impl Iterator<Item = &[usize]> {
        self.modes.iter().map(|mode| &mode.members[..])
    }

    /// The kinds that the first mode makes.
    pub fn main_kinds(&self) -> Vec<Kind> {
        let mut modes = self.guarded_modes.first().cloned().unwrap_or(vec![ModeId::default()]);
        modes.sort_by_key(|mode| mode.0);
        modes.dedup();
        let members = modes.iter().flat_map(|mode| &self.modes[mode.index()].members);
        let outcomes = members.map(|&pattern| self.patterns[pattern].product);
        outcomes
            .filter_map(
                |product| if let Product::Token(kind) = product { Some(kind) } else { None },
            )
            .collect()
    }

    /// What closes `opener`, where `pattern` runs until a closer.
    pub fn closer_of<'a>(&self, pattern: &'a Pattern, opener: &str) -> Option<Cow<'a, str>> {
        let (Ending::Until { closer } | Ending::Nested { closer, .. }) = pattern.ending.as_ref()?
        else {
            return None;
        };
        let index = self.patterns.iter().position(|other| std::ptr::eq(other, pattern))?;
        let Some(regex) = &self.openers[index] else { return Some(closer.into()) };
        let mut groups = regex.create_captures();
        regex.search_captures(&Input::new(opener).anchored(Anchored::Yes), &mut groups);
        Some(
            closer
                .replace("$1", groups.get_group(1).map_or("", |group| &opener[group.range()]))
                .into(),
        )
    }
}

fn automaton(regexes: &[&Hir], match_kind: MatchKind) -> Option<DFA> {
    let limits = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(MAX_AUTOMATON_BYTES));
    let nfa = thompson::Compiler::new().configure(limits).build_many_from_hir(regexes).ok()?;
    let config = DFA::config()
        .match_kind(match_kind)
        .cache_capacity(8 << 20)
        .skip_cache_capacity_check(true);
    DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

fn too_large(source: &Range<usize>) -> GrammarError {
    GrammarError::new(
        source,
        format!("the tokens' automaton would pass the limit of {} MiB", MAX_AUTOMATON_BYTES >> 20),
    )
}

fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || regex.kind().subs().iter().any(is_lazy)
}
