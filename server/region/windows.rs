//! Chooses the stretches of a text in which the table may edit.

use std::ops::Range;

use super::fold::unfolded;
use super::suspects::{Suspect, suspects};
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::table::MAX_SEARCHED_TOKENS;
use crate::text::{Parser, Tree, conflict_within, conflicts};

/// A table with more tokens than this gives up its least likely suspects.
const COMFORTABLE_TOKENS: usize = 143;
const BEFORE_FAILURE: usize = 10;
const AFTER_FAILURE: usize = 6;
/// The table stops so soon after the line. Trying a candidate shows how it fares with the rest.
const LOOKAHEAD: usize = 5;
/// Conflicts closer than this may be one mistake.
const NEAR: usize = 12;
const MAX_CLUSTER: usize = 32;
const MAX_LINE: usize = 120;

pub(super) struct Windows {
    /// What folding leaves, and last the token before which the table stops.
    pub kept: Vec<TokenIndex>,
    /// Folding left more than a table takes, so only the tokens near the failure are kept.
    pub is_too_deep: bool,
    pub first_editable: TokenIndex,
    /// Edits from this token on belong to later mistakes.
    pub end: TokenIndex,
    /// The next far conflict, or else the text's end.
    pub horizon: TokenIndex,
}

impl Windows {
    pub fn around(
        parser: &mut Parser,
        tree: &Tree,
        failure: TokenIndex,
        limit: Option<TokenIndex>,
    ) -> Self {
        let (cluster, horizon) = cluster(parser, tree, failure, limit);
        let last = cluster[cluster.len() - 1];
        let end = line_end(parser, tree, last).max(last + AFTER_FAILURE).min(horizon);
        let table_end = (end + LOOKAHEAD).min(horizon);

        // A mistake is mostly at the failure, or at an end of its line: `x > 1 then`, `f(a, b`.
        let mut near =
            vec![failure.back(BEFORE_FAILURE)..last + AFTER_FAILURE, end.back(1)..table_end];
        let line =
            parser.previous_line(tree, failure + 1).filter(|&start| failure - start < MAX_LINE);
        near.extend(line.map(|start| start.back(1)..start + 3));

        // If the last tokens could stand in some valid text, the cause may lie any way back.
        let is_far = failure.0 > BEFORE_FAILURE
            && conflict_within(parser, tree, failure - BEFORE_FAILURE, failure + 1).is_none();
        let (suspects, first_editable) = match is_far {
            true => (suspects(parser, tree, failure), None),
            false => (vec![], near.iter().map(|window| window.start).min()),
        };
        let kept = kept_tokens(parser, tree, &near, suspects, &cluster, table_end);
        Self {
            is_too_deep: kept.is_none(),
            kept: kept
                .unwrap_or_else(|| failure.back(BEFORE_FAILURE).up_to(table_end + 1).collect()),
            first_editable: first_editable.unwrap_or(TokenIndex::FIRST),
            // An insertion before the horizon's token is this mistake's own.
            end: if end == horizon { end + 1 } else { end },
            horizon,
        }
    }
}

/// Folds what lies between the windows, with as many of the suspects as there is room for.
fn kept_tokens(
    parser: &mut Parser,
    tree: &Tree,
    near: &[Range<TokenIndex>],
    mut suspects: Vec<Suspect>,
    cluster: &[TokenIndex],
    table_end: TokenIndex,
) -> Option<Vec<TokenIndex>> {
    loop {
        let windows = suspects.iter().flat_map(|suspect| &suspect.windows).chain(near);
        let mut windows: Vec<_> =
            windows.map(|window| window.start.min(table_end)..window.end.min(table_end)).collect();
        windows.sort_by_key(|window| window.start);
        let limit = if suspects.len() > 1 { COMFORTABLE_TOKENS } else { MAX_SEARCHED_TOKENS };
        if let Some(mut kept) = unfolded(parser, tree, &windows, cluster, limit) {
            kept.push(table_end);
            return Some(kept);
        }
        suspects.pop()?;
    }
}

/// The conflicts to mend together with the one at `failure`, and the first one after them, or else
/// the text's end.
fn cluster(
    parser: &mut Parser,
    tree: &Tree,
    failure: TokenIndex,
    limit: Option<TokenIndex>,
) -> (Vec<TokenIndex>, TokenIndex) {
    let mut found = conflicts(parser, tree, failure, failure + MAX_CLUSTER, MAX_CLUSTER);
    found.retain(|&conflict| limit.is_none_or(|limit| conflict <= limit));
    let layout = parser.language.grammar().lexicon.layout.as_ref();
    // The table cannot mend indentation.
    let is_indentation = |token: TokenIndex| {
        let word = tree.word(token);
        word.text.is_empty()
            && word.kind() != Kind::END
            && layout.is_some_and(|layout| layout.newline != word.kind())
    };
    let is_near = |pair: &&[TokenIndex]| pair[1] - pair[0] <= NEAR && !is_indentation(pair[1]);
    let last = found.windows(2).take_while(is_near).count();
    found.truncate(last + 1);
    let horizon = conflict_within(parser, tree, found[last] + 1, tree.end()).unwrap_or(tree.end());
    (found, horizon)
}

/// The token after the line that holds `token`, if that is near. With layout, the line is the
/// logical one.
fn line_end(parser: &Parser, tree: &Tree, token: TokenIndex) -> TokenIndex {
    let end = match &parser.language.grammar().lexicon.layout {
        Some(layout) => {
            let ahead = tree.words(token..token + MAX_LINE);
            ahead.iter().position(|word| word.kind() == layout.newline).map(|ahead| token + ahead)
        }
        None => parser.next_line(tree, token + 1).or(Some(tree.end())),
    };
    end.filter(|&end| end < token + MAX_LINE).map_or(token, |end| end + 1)
}
