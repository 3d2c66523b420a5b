//! Where a text goes wrong: its first failure, and its conflicts, which no valid text contains.

use super::{Cause, Parser, Tree};
use crate::index::TokenIndex;
use crate::report::Unchecked;

/// The first token that no valid text has after the tokens before it.
pub(crate) fn first_failure(
    parser: &mut Parser,
    tree: &Tree,
) -> Result<Option<TokenIndex>, Unchecked> {
    let failure = first_failure_of_kinds(parser, tree)?;
    Ok(failure.into_iter().chain(parser.first_mismatch(tree)).min())
}

/// The same, if the names of pairs need not match.
pub(crate) fn first_failure_of_kinds(
    parser: &mut Parser,
    tree: &Tree,
) -> Result<Option<TokenIndex>, Unchecked> {
    let mut stack = parser.tools.recognizer.start();
    let stop = parser.walk(tree, &mut stack, tree.all_tokens());
    match stop.cause {
        Cause::TooAmbiguous => Err(Unchecked::TooAmbiguous),
        cause => Ok((cause == Cause::Failed).then_some(stop.at)),
    }
}

/// The last token of the first conflict that lies within `from..to`.
pub(crate) fn conflict_within(
    parser: &mut Parser,
    tree: &Tree,
    from: TokenIndex,
    to: TokenIndex,
) -> Option<TokenIndex> {
    let mut stack = parser.tools.recognizer.anywhere();
    let stop = parser.walk(tree, &mut stack, from..to.min(tree.end() + 1).max(from));
    (stop.cause == Cause::Failed).then_some(stop.at)
}

/// The last tokens of up to `limit` disjoint conflicts before `end`, of which `failure` ends the first.
pub(crate) fn conflicts(
    parser: &mut Parser,
    tree: &Tree,
    failure: TokenIndex,
    end: TokenIndex,
    limit: usize,
) -> Vec<TokenIndex> {
    let mut found = vec![failure];
    while found.len() < limit
        && let Some(next) = conflict_within(parser, tree, found[found.len() - 1] + 1, end)
    {
        found.push(next);
    }
    found
}
