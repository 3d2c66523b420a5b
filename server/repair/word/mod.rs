//! Step 4: turns the ledger's mistakes into diagnostics, with a message and a menu of fixes.

mod menu;
mod message;
mod titles;

use std::ops::Range;

use menu::Entry;

use super::budget::Cancelled;
use super::ledger::Ledger;
use super::mistake::Mistake;
use crate::index::{ByteOffset, TokenIndex};
use crate::report::{Diagnostic, Doubt, Fix, Unchecked};
use crate::text::{Parser, Tree};

/// The least confidence of a sure fix.
const SURE: f32 = 0.85;

/// In file order. The ledger's text must be valid, and `original` is the user's.
pub(super) fn diagnostics(
    parser: &mut Parser,
    ledger: &Ledger,
    original: &Tree,
    cancelled: Cancelled,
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

/// All of a ledger's first fixes as one, which is not yet known to be sure.
pub(super) fn whole_fix(ledger: &Ledger, title: &str) -> Fix {
    Fix {
        title: title.into(),
        edits: ledger.edits.clone(),
        changes_content: ledger.first_pieces().any(|piece| piece.changes_content),
        confidence: rounded(ledger.first_fixes().map(|fix| fix.confidence).product()),
        sure: false,
    }
}

fn diagnostic(parser: &Parser, original: &Tree, mistake: &Mistake, menu: Vec<Entry>) -> Diagnostic {
    let pieces = &mistake.fixes[0].pieces;
    let line = |range: &Range<ByteOffset>| parser.line_of(original, range.start);
    let range = visible(original, &pieces[0].range);
    let opener =
        pieces.iter().find_map(|piece| piece.opener.clone()).filter(|opener| !opener.is_empty());
    let is_unlikely = rounded(menu[0].confidence) < SURE;
    let doubt = mistake.harm.or(is_unlikely.then_some(Doubt::Unlikely));

    let subject = message::Subject {
        parser,
        text: original,
        pieces,
        edits: &menu[0].edits,
        marked: &range,
        noticed: &mistake.noticed,
        opener: opener.as_ref(),
    };
    let message = if doubt.is_none() { subject.statement() } else { subject.suggestion() };
    let titles = titles::of(parser, original, &menu);
    let fix = |(rank, (entry, title)): (usize, (Entry, String))| Fix {
        title,
        changes_content: entry.pieces.iter().any(|piece| piece.changes_content),
        edits: entry.edits,
        confidence: rounded(entry.confidence),
        sure: rank == 0 && doubt.is_none(),
    };
    Diagnostic {
        message,
        fixes: menu.into_iter().zip(titles).enumerate().map(fix).collect(),
        noticed: Some(visible(original, &mistake.noticed))
            .filter(|noticed| line(noticed) != line(&range)),
        missing_closer: pieces[0].closers.clone().map(|closers| (range.end, closers)),
        doubt,
        opener,
        range,
    }
}

/// To hundredths, which is all that a confidence is good for, and the same on every machine.
fn rounded(confidence: f32) -> f32 {
    (confidence.min(0.99) * 100.0).round() / 100.0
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
