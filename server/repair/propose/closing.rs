//! Closes open brackets where that changes the tokens after them: in a language with layout or modes.
//!
//! ```text
//! x = f(1
//! y = 2)
//! ```
//!
//! A `)` after the `1` brings back the line break that the bracket hid, which the table cannot see.

use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::lexer::Product;
use crate::region::{Region, SlotEdit};
use crate::text::Parser;

pub(super) fn at_line_ends(parser: &Parser, region: &Region) -> Vec<Vec<SlotEdit>> {
    let grammar = parser.language.grammar();
    let Some(layout) = &grammar.lexicon.layout else { return vec![] };
    let follows_line = |&slot: &SlotIndex| {
        let word = region.word(slot);
        let follows_text = region.neighbour(slot, -1).is_some_and(|word| !word.text.is_empty());
        region[slot].token < region.end
            && (word.kind() == layout.newline || (word.token.starts_line && follows_text))
    };
    let closers = |slot: SlotIndex| -> Vec<SlotEdit> {
        std::iter::successors(region[slot].opener, |&opener| region[opener].opener)
            .map(|opener| region.word(opener).kind())
            .take_while(|kind| layout.openers.contains(kind))
            .map(|opener| SlotEdit::insert_before(slot, grammar.kind(opener).closers[0]))
            .collect()
    };
    region.slots().filter(follows_line).map(closers).filter(|edits| !edits.is_empty()).collect()
}

/// Closes the innermost bracket at the failure, and at the ends of the lines just before it. In JSX,
/// all that follows `<a b={c⏎d="e">` is lexed as code until the `}` is back.
pub(super) fn before_failure(parser: &Parser, region: &Region) -> Vec<Vec<SlotEdit>> {
    const MAX_PLACES: usize = 3;
    let grammar = parser.language.grammar();
    let leaves_mode = |closer: Kind| {
        let mut patterns = grammar.lexicon.patterns.iter();
        patterns.any(|one| one.product == Product::Token(closer) && !one.changes.is_empty())
    };
    let may_close = |slot: &SlotIndex| {
        let token = region[*slot].token;
        token == region.failure || (token < region.failure && region.word(*slot).token.starts_line)
    };
    let closing = |slot: SlotIndex| {
        let opener = grammar.kind(region.word(region[slot].opener?).kind());
        let closer = opener.closers[0];
        (opener.naming.is_none() && leaves_mode(closer) && !region[slot].is_fixed)
            .then(|| vec![SlotEdit::insert_before(slot, closer)])
    };
    if grammar.lexicon.layout.is_some() {
        return vec![];
    }
    let places: Vec<SlotIndex> = region.slots().filter(may_close).collect();
    places.into_iter().rev().take(MAX_PLACES).filter_map(closing).collect()
}
