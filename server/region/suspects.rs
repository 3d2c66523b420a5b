//! Where a mistake may lie that is noticed only far away: where the indentation and the brackets disagree.

use std::cmp::Reverse;
use std::ops::Range;

use crate::text::{Bracket, Misfit, Parser, Tree, conflict_within};

const MISFITS_SEEN: usize = 300;
const MAX_SUSPECTS: usize = 3;
const OPENER_LINE_TOKENS: usize = 12;

/// Windows of tokens for each suspect, the likeliest suspect first.
pub(super) fn suspects(parser: &mut Parser, tree: &Tree, failure: usize) -> Vec<Vec<Range<usize>>> {
    let open = parser.open_brackets(tree, failure);
    let failing = tree.word(failure);
    let at_end = failing.text.is_empty();
    let ends_at_failure = |chain: &Chain| {
        let unclosed = open.iter().rfind(|opener| opener.token < chain.outermost.opener.token);
        unclosed.is_some_and(|opener| {
            opener.indent == chain.outermost.closer.indent
                && chain.outermost.opener.indent > opener.indent
        }) || (!at_end && chain.outermost.opener.indent == failing.token.indent)
    };
    let mut chains: Vec<_> = chains(parser.misfits(tree, failure, MISFITS_SEEN))
        .into_iter()
        .map(|chain| (chain.length + 2 * usize::from(ends_at_failure(&chain)), chain))
        .collect();
    chains.sort_by_key(|(evidence, chain)| Reverse((*evidence, chain.innermost.closer.token)));
    let strongest = chains.first().map_or(0, |chain| chain.0);
    chains.retain(|chain| chain.0 > 1 || strongest <= 1);
    chains.truncate(2 * MAX_SUSPECTS);
    chains.retain(|(_, chain)| {
        conflict_within(parser, tree, chain.innermost.closer.token as usize + 1, failure + 1)
            .is_none()
    });
    chains.truncate(MAX_SUSPECTS);

    let mut suspects = vec![];
    for (evidence, Chain { innermost: Misfit { opener, closer }, .. }) in &chains {
        let mut windows = after_opener(parser, tree, *opener, closer.token as usize);
        windows.push(around(closer.token as usize));
        windows.extend(
            before_closer(parser, tree, closer.token as usize, closer.indent)
                .filter(|_| closer.indent > opener.indent),
        );
        suspects.push((*evidence, windows));
    }
    // An opener that a chain explains has only lent its closer to the culprit.
    let is_explained = |opener: &Bracket| {
        chains.iter().any(|(evidence, chain)| {
            *evidence > 2
                && chain.outermost.closer.indent == opener.indent
                && chain.outermost.opener.token > opener.token
        })
    };
    for opener in open.iter().rev().take(2).filter(|opener| !is_explained(opener)) {
        suspects.push((2, after_opener(parser, tree, *opener, failure)));
    }
    if failing.token.starts_line && !at_end {
        suspects.extend(
            before_closer(parser, tree, failure, failing.token.indent)
                .map(|window| (2, vec![window])),
        );
    }
    suspects.sort_by_key(|suspect| Reverse(suspect.0));
    suspects.into_iter().map(|suspect| suspect.1).collect()
}

/// One closer too few or too many shifts the closers of all the pairs around it.
struct Chain {
    innermost: Misfit,
    outermost: Misfit,
    length: usize,
}

fn chains(misfits: Vec<Misfit>) -> Vec<Chain> {
    let (mut done, mut open): (Vec<Chain>, Vec<Chain>) = (vec![], vec![]);
    for misfit in misfits {
        let inside = open.split_off(
            open.partition_point(|chain| chain.outermost.opener.token < misfit.opener.token),
        );
        let explains = |chain: &Chain| {
            let inner = chain.outermost;
            if misfit.closer.indent < misfit.opener.indent {
                inner.closer.indent == misfit.opener.indent
                    && inner.opener.indent > inner.closer.indent
            } else {
                inner.opener.indent == misfit.closer.indent
                    && inner.closer.indent > inner.opener.indent
            }
        };
        let (causes, others): (Vec<_>, Vec<_>) = inside.into_iter().partition(explains);
        done.extend(others);
        if causes.is_empty() {
            open.push(Chain { innermost: misfit, outermost: misfit, length: 1 });
        }
        open.extend(causes.into_iter().map(|chain| Chain {
            outermost: misfit,
            length: chain.length + 1,
            ..chain
        }));
    }
    done.extend(open);
    done
}

/// The opener's line, and the lines at which its block seems to end.
fn after_opener(parser: &Parser, tree: &Tree, opener: Bracket, end: usize) -> Vec<Range<usize>> {
    let at = opener.token as usize;
    let next_line = parser.next_line_within(tree, at + 1, u8::MAX).unwrap_or(end);
    let own_line = at.saturating_sub(1)..(next_line + 1).min(at + OPENER_LINE_TOKENS);
    let mut windows = vec![own_line];
    let mut from = at + 1;
    // A line such as `else` continues the block, so the next few count too.
    while windows.len() < 5
        && let Some(line) =
            parser.next_line_within(tree, from, opener.indent).filter(|&line| line < end)
    {
        windows.push(around(line));
        let (word, next) = (tree.word(line), parser.next_line_within(tree, line + 1, u8::MAX));
        let info = parser.language.grammar().kind(word.kind());
        let heads_block = next.is_some_and(|next| tree.word(next).token.indent > opener.indent);
        if word.token.indent < opener.indent
            || !heads_block
            || !info.is_literal
            || !info.closers.is_empty()
        {
            break;
        }
        from = line + 1;
    }
    windows
}

/// The start of the line that a closer is aligned with.
fn before_closer(parser: &Parser, tree: &Tree, closer: usize, indent: u8) -> Option<Range<usize>> {
    let line = parser.previous_line_within(tree, closer, indent)?;
    let next_line = parser.next_line_within(tree, line + 1, u8::MAX)?;
    Some(next_line.saturating_sub(OPENER_LINE_TOKENS).max(line)..next_line + 1)
}

fn around(token: usize) -> Range<usize> {
    token.saturating_sub(1)..token + 2
}
