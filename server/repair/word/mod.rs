//! Step 4: turns the ledger's mistakes into diagnostics, with a message and a menu of fixes.

mod menu;
mod sentences;

use std::ops::Range;

use menu::Entry;

use super::ledger::Ledger;
use super::mistake::Mistake;
use crate::index::{ByteOffset, TokenIndex};
use crate::report::{Diagnostic, Fix, Unchecked};
use crate::text::{Parser, Tree};

/// In file order. The ledger's text must be valid, and `original` is the user's.
pub(super) fn diagnostics(
    parser: &mut Parser,
    ledger: &Ledger,
    original: &Tree,
    cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Diagnostic>, Unchecked> {
    let mut diagnostics = vec![];
    for (owner, mistake) in ledger.mistakes() {
        if cancelled() {
            return Err(Unchecked::Cancelled);
        }
        let menu = menu::of(parser, ledger, original, owner, mistake);
        diagnostics.push(diagnostic(parser, original, mistake, menu));
    }
    diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start, diagnostic.range.end));
    Ok(diagnostics)
}

/// All of a ledger's first fixes as one.
pub(super) fn whole_fix(ledger: &Ledger, title: &str) -> Fix {
    let changes_content = ledger.first_pieces().any(|piece| piece.changes_content);
    Fix { title: title.into(), edits: ledger.edits.clone(), changes_content }
}

fn diagnostic(parser: &Parser, original: &Tree, mistake: &Mistake, menu: Vec<Entry>) -> Diagnostic {
    let pieces = &mistake.fixes[0];
    let line = |range: &Range<ByteOffset>| parser.line_of(original, range.start);
    let range = visible(original, &pieces[0].range);
    let opener =
        pieces.iter().find_map(|piece| piece.opener.clone()).filter(|opener| !opener.is_empty());

    let titles = sentences::titles(parser, original, &menu);
    let fix = |(entry, title): (Entry, String)| {
        let changes_content = entry.pieces.iter().any(|piece| piece.changes_content);
        Fix { title, edits: entry.edits, changes_content }
    };
    Diagnostic {
        message: sentences::message(parser, original, pieces, opener.as_ref()),
        fixes: menu.into_iter().zip(titles).map(fix).collect(),
        noticed: Some(visible(original, &mistake.noticed))
            .filter(|noticed| line(noticed) != line(&range)),
        missing_closer: pieces[0].closers.clone().map(|closers| (range.end, closers)),
        opener,
        range,
    }
}

/// The range, or if it is empty, the last line of the nearest token with text.
fn visible(tree: &Tree, range: &Range<ByteOffset>) -> Range<ByteOffset> {
    if !range.is_empty() {
        return range.clone();
    }
    let at = tree.token_at(range.start);
    let nearest = TokenIndex::FIRST.up_to(at).rev().chain(at.up_to(tree.end() + 1));
    let word = nearest.map(|token| tree.word(token)).find(|word| !word.text.trim().is_empty());
    word.map_or(0..tree.len(), |word| word.last_line())
}
