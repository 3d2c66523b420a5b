//! `%guard`: tokens that match only after some kinds of token, or after all but those.
//!
//! Each set of tokens that the guards leave in a mode is a mode of its own, so lexing is no slower.

use std::ops::Range;

use super::{GrammarError, Kind};
use crate::lexer::ModeId;

/// Each costs an automaton.
const MAX_VARIANTS: usize = 200;

pub(super) struct Guard {
    /// The index of the token's pattern.
    pub pattern: usize,
    pub previous: Vec<Kind>,
    /// It matches after those kinds, rather than after the others.
    pub is_wanted: bool,
    pub range: Range<usize>,
}

/// Takes from each mode what its guards forbid at the text's start, and adds the other variants.
/// Gives each mode's variant after each kind.
pub(super) fn add_variants(
    guards: &[Guard],
    modes: &mut Vec<Vec<usize>>,
    kinds: usize,
) -> Result<Vec<Vec<ModeId>>, GrammarError> {
    let Some(first) = guards.first() else { return Ok(vec![]) };
    let allowed = |members: &[usize], previous: Kind| -> Vec<usize> {
        let forbids = |guard: &&Guard| guard.previous.contains(&previous) != guard.is_wanted;
        let forbidden: Vec<usize> = guards.iter().filter(forbids).map(|one| one.pattern).collect();
        members.iter().copied().filter(|member| !forbidden.contains(member)).collect()
    };
    let whole = std::mem::take(modes);
    modes.extend(whole.iter().map(|members| allowed(members, Kind::END)));

    let mut variant = |members: Vec<usize>| {
        let index = modes.iter().position(|known| *known == members).unwrap_or_else(|| {
            modes.push(members);
            modes.len() - 1
        });
        let message = || format!("the guards leave more than {MAX_VARIANTS} sets of tokens");
        match modes.len() <= whole.len() + MAX_VARIANTS {
            true => Ok(ModeId(index as u16)),
            false => Err(GrammarError::new(&first.range, message())),
        }
    };
    let variants = |members: &Vec<usize>| {
        (0..kinds as u16).map(|previous| variant(allowed(members, Kind(previous)))).collect()
    };
    whole.iter().map(variants).collect()
}
