//! A regex of a rewrite. Most are never tried, so each is built only when it first is.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use regex_automata::nfa::thompson::{
    self,
    pikevm::{Cache, PikeVM},
};
use regex_automata::util::captures::Captures;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Class, Hir, HirKind};

const MAX_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct Regex {
    hir: Hir,
    /// The ASCII characters that a match can start with. Any other may.
    first: u128,
    /// None if it is too large.
    machine: OnceLock<Option<PikeVM>>,
    /// Scratch space that no search is using.
    caches: Arc<Mutex<Vec<Cache>>>,
}

impl Regex {
    pub(super) fn new(hir: Hir) -> Self {
        Self {
            first: first_characters(&hir),
            hir,
            machine: OnceLock::new(),
            caches: Arc::default(),
        }
    }

    /// The index and the name of each named group.
    pub(super) fn names(&self) -> Vec<(usize, String)> {
        let (mut names, mut pending) = (vec![], vec![&self.hir]);
        while let Some(hir) = pending.pop() {
            if let HirKind::Capture(group) = hir.kind() {
                names.extend(group.name.as_deref().map(|name| (group.index as usize, name.into())));
            }
            pending.extend(hir.kind().subs());
        }
        names
    }

    pub fn may_start_with(&self, byte: u8) -> bool {
        !byte.is_ascii() || self.first >> byte & 1 == 1
    }

    /// The match that starts at `start`, unless it is empty.
    pub fn match_at(&self, text: &str, start: usize) -> Option<(usize, Captures)> {
        text.as_bytes().get(start).filter(|&&byte| self.may_start_with(byte))?;
        let captures = self.search(Input::new(text).range(start..).anchored(Anchored::Yes))?;
        let end = captures.get_match()?.end();
        (end > start).then_some((end, captures))
    }

    /// Of the first match from `start` on, unless it is empty: the group `old`, or else all.
    pub fn find(&self, text: &str, start: usize) -> Option<Range<usize>> {
        let captures = self.search(Input::new(text).range(start..))?;
        let all = captures.get_match().filter(|all| !all.is_empty())?.range();
        let old = captures.get_group_by_name("old").filter(|old| old.end > start);
        Some(old.map_or(all, |old| old.range()))
    }

    fn search(&self, input: Input) -> Option<Captures> {
        let build = || {
            let config = thompson::Config::new().nfa_size_limit(Some(MAX_BYTES));
            let nfa = thompson::Compiler::new().configure(config).build_from_hir(&self.hir).ok()?;
            PikeVM::new_from_nfa(nfa).ok()
        };
        let machine = self.machine.get_or_init(build).as_ref()?;
        let mut captures = machine.create_captures();
        let caches = || self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = caches().pop();
        let mut cache = spare.unwrap_or_else(|| machine.create_cache());
        machine.search(&mut cache, &input, &mut captures);
        caches().push(cache);
        Some(captures)
    }
}

fn first_characters(hir: &Hir) -> u128 {
    let span = |start: u32, end: u32| (start..=end.min(127)).fold(0, |set, at| set | 1 << at);
    match hir.kind() {
        HirKind::Literal(text) => span(text.0[0].into(), text.0[0].into()),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().fold(0, |set, range| set | span(range.start().into(), range.end().into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().fold(0, |set, range| set | span(range.start().into(), range.end().into()))
        }
        HirKind::Concat(parts) => {
            let may_be_empty = |part: &&Hir| part.properties().minimum_len() == Some(0);
            let leading = parts.iter().take_while(may_be_empty).count() + 1;
            parts.iter().take(leading).fold(0, |set, part| set | first_characters(part))
        }
        other => other.subs().iter().fold(0, |set, part| set | first_characters(part)),
    }
}
