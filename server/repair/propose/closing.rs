//! Closes open brackets where that changes how the tokens after them are read, as with layout or modes.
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
use crate::vocabulary::Class;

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

/// Closes the innermost bracket where the indentation ends it, or before a `;` there. In Rust, all
/// after `println!("a";` is a macro's input, of which folding leaves nothing that is code.
pub(super) fn by_indentation(parser: &Parser, region: &Region) -> Option<Vec<SlotEdit>> {
    let (language, tree) = (&parser.language, region.tree);
    let slot_of = |token| region.slots().find(|&slot| region[slot].token == token);
    let closing = || {
        let slot = region[slot_of(region.failure)?].opener?;
        let (opener, token) = (region.word(slot), region[slot].token);
        let line = parser.next_line_within(tree, token + 1, opener.token.indent)?;
        let is_ended = language.grammar().customs.terminators.has(tree.word(line - 1).text);
        let place = slot_of(if is_ended { line - 1 } else { line })?;
        let info = language.grammar().kind(opener.kind());
        let is_bracket = language.vocabulary().class(opener.kind()) == Class::Mark;
        (line < region.failure && is_bracket && !region[place].is_fixed)
            .then(|| vec![SlotEdit::insert_before(place, info.closers[0])])
    };
    language.grammar().lexicon.layout.is_none().then(closing).flatten()
}
