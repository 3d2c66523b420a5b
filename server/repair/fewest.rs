//! The search by folding, on tokens alone: every edit costs one, and nothing is ranked or read again.

use super::fallback::{complete, greedy_edits};
use crate::kind::Kind;
use crate::language::Language;
use crate::region::unfolded;
use crate::report::Unchecked;
use crate::table::{Edit, Input, MAX_SEARCHED_TOKENS, Table};
use crate::text::{Parser, Word};
use crate::text::{conflicts, first_failure_of_kinds};

pub(crate) struct FewestEdits {
    /// Over [`Language::tokens`].
    pub edits: Vec<Edit>,
    pub lower_bound: usize,
}

/// Widens the windows around the conflicts until a repair meets the lower bound, or the table would be too large.
pub(crate) fn fewest_edits(language: &Language, text: &str) -> Result<FewestEdits, Unchecked> {
    let mut parser = Parser::new(language);
    let tree = parser.lex(text);
    let Some(failure) = first_failure_of_kinds(&mut parser, &tree)? else {
        return Ok(FewestEdits { edits: vec![], lower_bound: 0 });
    };
    let (words, end) = (tree.words(tree.all_tokens()), tree.end());
    let kinds: Vec<Kind> = words[..end.0].iter().map(Word::kind).collect();
    let conflicts = conflicts(&mut parser, &tree, failure, end + 1, usize::MAX);

    let mut edits = greedy_edits(&mut parser, &words);
    complete(&mut parser, &words, &mut edits);
    let mut best = is_repair(&mut parser, &kinds, &edits).then_some(edits);
    for margin in [2, 8, 32, 128] {
        if best.as_ref().is_some_and(|best| best.len() == conflicts.len()) {
            break;
        }
        let windows = conflicts
            .iter()
            .map(|&at| at.back(margin)..(at + margin).min(end))
            .chain(std::iter::once(end..end));
        let Some(kept) = unfolded(
            &mut parser,
            &tree,
            &windows.collect::<Vec<_>>(),
            &conflicts,
            MAX_SEARCHED_TOKENS,
        ) else {
            break;
        };
        let input = Input::with_cost(
            language.normal_form(),
            kept.iter().map(|&token| kinds[token.0]).collect(),
            1,
        );
        let Some(repair) = Table::fill(language.normal_form(), &input).best() else { continue };
        let unfold = |edit: Edit| match edit {
            Edit::Insert { gap, kind } => {
                Edit::Insert { gap: kept.get(gap).copied().unwrap_or(end).0, kind }
            }
            Edit::Delete { token } => Edit::Delete { token: kept[token].0 },
            Edit::Replace { token, kind } => Edit::Replace { token: kept[token].0, kind },
        };
        let edits: Vec<Edit> = repair.edits.into_iter().map(unfold).collect();
        if best.as_ref().is_none_or(|best| edits.len() < best.len())
            && is_repair(&mut parser, &kinds, &edits)
        {
            best = Some(edits);
        }
    }
    Ok(FewestEdits { edits: best.ok_or(Unchecked::NoRepair)?, lower_bound: conflicts.len() })
}

fn is_repair(parser: &mut Parser, kinds: &[Kind], edits: &[Edit]) -> bool {
    let mut stack = parser.tools.recognizer.start();
    Edit::apply(edits, kinds)
        .into_iter()
        .chain([Kind::END])
        .all(|kind| parser.tools.recognizer.feed(&mut stack, kind))
}
