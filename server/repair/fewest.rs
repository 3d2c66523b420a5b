//! The search by folding, on tokens alone: every edit costs one, and nothing is ranked or read again.

use super::budget::Cancelled;
use super::fallback::{complete, greedy_edits};
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::region::unfolded;
use crate::report::Unchecked;
use crate::table::{Edit, MAX_SEARCHED_TOKENS, TextTable};
use crate::text::{Parser, Tree, Word, conflicts, first_failure_of_kinds};

pub(crate) struct FewestEdits {
    /// Over [`Language::tokens`].
    pub edits: Vec<Edit>,
    pub lower_bound: usize,
}

pub(crate) fn fewest_edits(language: &Language, text: &str) -> Result<FewestEdits, Unchecked> {
    let mut parser = Parser::new(language);
    let tree = parser.lex(text);
    let conflicts = all_conflicts(&mut parser, &tree)?;
    let edits = by_folding(&mut parser, &tree, &conflicts, &mut TextTable::default(), &|| false)?
        .ok_or(Unchecked::NoRepair)?;
    Ok(FewestEdits { edits, lower_bound: conflicts.len() })
}

pub(super) fn all_conflicts(
    parser: &mut Parser,
    tree: &Tree,
) -> Result<Vec<TokenIndex>, Unchecked> {
    let failure = first_failure_of_kinds(parser, tree)?;
    Ok(failure.map_or(vec![], |at| conflicts(parser, tree, at, tree.end() + 1, usize::MAX)))
}

/// Widens the windows around the conflicts until a repair has one edit for each, or the table would
/// be too large.
pub(super) fn by_folding(
    parser: &mut Parser,
    tree: &Tree,
    conflicts: &[TokenIndex],
    table: &mut TextTable,
    cancelled: Cancelled,
) -> Result<Option<Vec<Edit>>, Unchecked> {
    let language = parser.language.clone();
    let (words, end) = (tree.words(tree.all_tokens()), tree.end());
    let kinds: Vec<Kind> = words[..end.0].iter().map(Word::kind).collect();

    let mut edits = greedy_edits(parser, &words);
    complete(parser, &words, &mut edits);
    let mut best = is_repair(parser, &kinds, &edits).then_some(edits);
    for margin in [2, 8, 32, 128] {
        if best.as_ref().is_some_and(|best| best.len() == conflicts.len()) {
            break;
        }
        if cancelled() {
            return Err(Unchecked::Cancelled);
        }
        let windows = conflicts
            .iter()
            .map(|&at| at.back(margin)..(at + margin).min(end))
            .chain(std::iter::once(end..end));
        let Some(kept) =
            unfolded(parser, tree, &windows.collect::<Vec<_>>(), conflicts, MAX_SEARCHED_TOKENS)
        else {
            break;
        };
        let folded = kept.iter().map(|&token| kinds[token.0]).collect();
        let bound = best.as_ref().map_or(usize::MAX, |best| best.len().saturating_sub(1));
        let found = table.fewest_within(language.normal_form(), folded, bound, cancelled)?;
        let Some(edits) = found else { continue };
        let unfold = |edit: Edit| match edit {
            Edit::Insert { gap, kind } => {
                Edit::Insert { gap: kept.get(gap).copied().unwrap_or(end).0, kind }
            }
            Edit::Delete { token } => Edit::Delete { token: kept[token].0 },
            Edit::Replace { token, kind } => Edit::Replace { token: kept[token].0, kind },
        };
        let edits: Vec<Edit> = edits.into_iter().map(unfold).collect();
        if is_repair(parser, &kinds, &edits) {
            best = Some(edits);
        }
    }
    Ok(best)
}

fn is_repair(parser: &mut Parser, kinds: &[Kind], edits: &[Edit]) -> bool {
    let mut stack = parser.tools.recognizer.start();
    Edit::apply(edits, kinds)
        .into_iter()
        .chain([Kind::END])
        .all(|kind| parser.tools.recognizer.feed(&mut stack, kind))
}
