//! The fewest edits of tokens, from one table in which every edit costs the same. The search mends
//! one mistake at a time, and so may miss an edit that serves two.

use super::budget::Cancelled;
use super::fewest;
use crate::lexer::Token;
use crate::pairing;
use crate::report::{TextEdit, Unchecked};
use crate::table::{TextTable, unit};
use crate::text::{Parser, Tree, first_failure, patch};

/// A longer text has what is valid folded away.
const MAX_WHOLE_TOKENS: usize = 1024;
/// This bounds a grammar that is far larger than the built-in ones.
const MAX_TABLE_BYTES: f64 = (512 << 20) as f64;
/// Folding a text, and checking what the table gives, take a pass over it that nothing cancels.
const MAX_FOLDED_TOKENS: usize = 50_000;

/// A repair of fewer than `known` edits, and their number. A long text is tried only if it
/// `may_fold`.
pub(super) fn by_table(
    parser: &mut Parser,
    tree: &Tree,
    table: &mut TextTable,
    known: usize,
    may_fold: bool,
    cancelled: Cancelled,
) -> Result<Option<(usize, Vec<TextEdit>)>, Unchecked> {
    let (language, length) = (parser.language.clone(), tree.end().0);
    let (form, bound) = (language.normal_form(), known - 1);
    let is_short = length <= MAX_WHOLE_TOKENS
        && unit::is_quick(form, length)
        && unit::bytes_within(form, length, bound) <= MAX_TABLE_BYTES;
    if !(is_short || may_fold && length <= MAX_FOLDED_TOKENS) {
        return Ok(None);
    }
    // No edit of tokens mends two conflicts.
    let conflicts = fewest::all_conflicts(parser, tree)?;
    if conflicts.len() > bound {
        return Ok(None);
    }
    let edits = match is_short {
        true => {
            let kinds = tree.kinds(tree.all_tokens())[..length].to_vec();
            table.fewest_within(form, kinds, bound, cancelled)?
        }
        false => fewest::by_folding(parser, tree, &conflicts, table, cancelled)?,
    };
    let Some(edits) = edits.filter(|edits| edits.len() < known) else { return Ok(None) };

    let text = tree.text(0..tree.len());
    let tokens: Vec<Token> = language.tokens(&text);
    let pairings = pairing::pairings(language.grammar(), &text, &tokens[..length], &edits);
    let Some(spelt) = pairing::in_place(&language, &text, &pairings) else { return Ok(None) };
    // The table does not see whether the names of pairs match.
    let mended = patch::apply(parser, tree, &spelt);
    Ok(first_failure(parser, &mended)?.is_none().then_some((edits.len(), spelt)))
}
