//! Where a mistake may lie that is noticed only far away: where indentation and brackets disagree.
//!
//! ```text
//! function f()      -- left open, though its own `end` is there
//!   for k in t do   -- takes the `end` of `function`: a misfit
//!     if k then     -- takes the `end` of `for`: a misfit, and the one that lacks its own
//!       g(k)
//!   end
//! end
//! ```
//!
//! One closer too few or too many shifts the closers of all the pairs around it. Those misfits are a
//! chain, and the innermost is where to look.

use std::cmp::Reverse;
use std::ops::Range;

use crate::index::TokenIndex;
use crate::text::{Bracket, Misfit, Parser, Tree, conflict_within};

const MISFITS_SEEN: usize = 300;
const OPENERS_ALIGNED: usize = 16;
const MAX_CHAINS: usize = 3;
const MAX_OPENERS: usize = 2;
const MAX_WINDOWS_AN_OPENER: usize = 5;
const OPENER_LINE_TOKENS: usize = 12;

/// A suspect's strength is one for each misfit. This much counts for an opener that is left open,
/// for a closer that has no opener, and for a chain that leads to either.
const UNPAIRED: usize = 2;

pub(super) struct Suspect {
    strength: usize,
    pub windows: Vec<Range<TokenIndex>>,
}

/// The likeliest first.
pub(super) fn suspects(parser: &mut Parser, tree: &Tree, failure: TokenIndex) -> Vec<Suspect> {
    let mut open = parser.open_brackets(tree, failure);
    for opener in open.iter_mut().rev().take(OPENERS_ALIGNED) {
        *opener = parser.aligned(tree, *opener);
    }
    let chains = strongest_chains(parser, tree, failure, &open);
    let mut suspects: Vec<Suspect> =
        chains.iter().map(|chain| chain.suspect(parser, tree)).collect();

    // Above, `function` is open only because the chain took its `end`.
    let lost_its_closer = |opener: &Bracket| {
        chains.iter().any(|chain| chain.strength > UNPAIRED && chain.took_closer_of(opener))
    };
    for &opener in open.iter().rev().take(MAX_OPENERS).filter(|opener| !lost_its_closer(opener)) {
        let windows = after_opener(parser, tree, opener, failure);
        suspects.push(Suspect { strength: UNPAIRED, windows });
    }

    // A `}` that closes nothing may lack the `{` of the line that it is aligned with.
    let failing = tree.word(failure);
    if failing.token.starts_line && !failing.text.is_empty() {
        let window = before_closer(parser, tree, failure, failing.token.indent);
        suspects.extend(window.map(|window| Suspect { strength: UNPAIRED, windows: vec![window] }));
    }
    suspects.sort_by_key(|suspect| Reverse(suspect.strength));
    suspects
}

/// Misfits around each other, each shifted by the one inside it.
struct Chain {
    innermost: Misfit,
    outermost: Misfit,
    strength: usize,
}

impl Chain {
    /// Whether its last closer is aligned with an opener around it.
    fn took_closer_of(&self, opener: &Bracket) -> bool {
        self.outermost.closer.indent == opener.indent
            && self.outermost.opener.token() > opener.token()
    }

    /// Whether it has shifted the closer of a misfit around it, outwards or inwards.
    fn shifts(&self, outer: &Misfit) -> bool {
        let inner = self.outermost;
        if outer.closer.indent < outer.opener.indent {
            inner.closer.indent == outer.opener.indent && inner.opener.indent > inner.closer.indent
        } else {
            inner.opener.indent == outer.closer.indent && inner.closer.indent > inner.opener.indent
        }
    }

    fn suspect(&self, parser: &Parser, tree: &Tree) -> Suspect {
        let Misfit { opener, closer } = self.innermost;
        let mut windows = after_opener(parser, tree, opener, closer.token());
        windows.push(around(closer.token()));
        // A closer that is indented too far may belong to a line that lacks its opener.
        if closer.indent > opener.indent {
            windows.extend(before_closer(parser, tree, closer.token(), closer.indent));
        }
        Suspect { strength: self.strength, windows }
    }
}

/// Those that may explain the failure, the strongest and then the nearest first.
fn strongest_chains(
    parser: &mut Parser,
    tree: &Tree,
    failure: TokenIndex,
    open: &[Bracket],
) -> Vec<Chain> {
    let mut chains = chains(parser.true_misfits(tree, failure, MISFITS_SEEN));
    let failing = tree.word(failure);
    for chain in &mut chains {
        let last = chain.outermost.opener;
        let around = open.iter().rfind(|opener| opener.token() < last.token());
        let leaves_opener = around
            .is_some_and(|opener| chain.took_closer_of(opener) && last.indent > opener.indent);
        let leaves_closer = !failing.text.is_empty() && last.indent == failing.token.indent;
        chain.strength += if leaves_opener || leaves_closer { UNPAIRED } else { 0 };
    }
    chains.sort_by_key(|chain| Reverse((chain.strength, chain.innermost.closer.token())));

    // Beside a real chain, a lone misfit is only untidy.
    if chains.first().is_some_and(|strongest| strongest.strength > 1) {
        chains.retain(|chain| chain.strength > 1);
    }
    chains.truncate(2 * MAX_CHAINS);
    // No edit can mend a conflict that lies wholly after it.
    chains.retain(|chain| {
        conflict_within(parser, tree, chain.innermost.closer.token() + 1, failure + 1).is_none()
    });
    chains.truncate(MAX_CHAINS);
    chains
}

/// `misfits` are in the order of their closers, so each comes after those inside it.
fn chains(misfits: Vec<Misfit>) -> Vec<Chain> {
    let (mut ended, mut growing): (Vec<Chain>, Vec<Chain>) = (vec![], vec![]);
    for misfit in misfits {
        let before =
            growing.partition_point(|chain| chain.outermost.opener.token() < misfit.opener.token());
        let (causes, others): (Vec<_>, Vec<_>) =
            growing.split_off(before).into_iter().partition(|chain| chain.shifts(&misfit));
        ended.extend(others);
        if causes.is_empty() {
            growing.push(Chain { innermost: misfit, outermost: misfit, strength: 1 });
        }
        let longer =
            |chain: Chain| Chain { outermost: misfit, strength: chain.strength + 1, ..chain };
        growing.extend(causes.into_iter().map(longer));
    }
    ended.extend(growing);
    ended
}

/// The opener's line, and the lines before `end` at which its block seems to end.
fn after_opener(
    parser: &Parser,
    tree: &Tree,
    opener: Bracket,
    end: TokenIndex,
) -> Vec<Range<TokenIndex>> {
    let at = opener.token();
    let next_line = parser.next_line(tree, at + 1).unwrap_or(end);
    let own_line = at.back(1)..(next_line + 1).min(at + OPENER_LINE_TOKENS);
    let (mut windows, mut last) = (vec![own_line], at);
    while windows.len() < MAX_WINDOWS_AN_OPENER
        && let Some(line) =
            parser.next_line_within(tree, last + 1, opener.indent).filter(|&line| line < end)
    {
        windows.push(around(line));
        if !continues_block(parser, tree, opener, line) {
            break;
        }
        last = line;
    }
    windows
}

/// Whether a line such as `else` goes on with the opener's block.
fn continues_block(parser: &Parser, tree: &Tree, opener: Bracket, line: TokenIndex) -> bool {
    let word = tree.word(line);
    let info = parser.language.grammar().kind(word.kind());
    let next = parser.next_line(tree, line + 1);
    let heads_block = next.is_some_and(|next| tree.word(next).token.indent > opener.indent);
    word.token.indent == opener.indent && heads_block && info.is_literal && info.closers.is_empty()
}

/// The end of the line that a closer is aligned with.
fn before_closer(
    parser: &Parser,
    tree: &Tree,
    closer: TokenIndex,
    indent: u8,
) -> Option<Range<TokenIndex>> {
    let line = parser.previous_line_within(tree, closer, indent)?;
    let next_line = parser.next_line(tree, line + 1)?;
    Some(next_line.back(OPENER_LINE_TOKENS).max(line)..next_line + 1)
}

fn around(token: TokenIndex) -> Range<TokenIndex> {
    token.back(1)..token + 2
}
