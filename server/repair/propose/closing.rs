//! Closes the open brackets at the end of each line, in a language with layout.
//!
//! ```text
//! x = f(1
//! y = 2)
//! ```
//!
//! A `)` after the `1` brings back the line break that the bracket hid, which the table cannot see.

use crate::index::SlotIndex;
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
