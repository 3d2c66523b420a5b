//! The table edits the tokens for gaps as it does any, but they come and go with their neighbours.
//!
//! In Go's `f(a,⏎g()`, putting `)` for the `,` is one edit, though the line break then ends a statement.

use crate::grammar::Grammar;
use crate::index::TokenIndex;
use crate::lexer::GapShape;
use crate::region::{Region, SlotEdit};

/// The edits that change text. Nothing, if a gap would lose its token with no edit beside it: that
/// is a change of spacing, which is left to the readings.
pub(super) fn written(
    grammar: &Grammar,
    region: &Region,
    edits: Vec<SlotEdit>,
) -> Option<Vec<SlotEdit>> {
    let is_gap = |slot| grammar.lexicon.gap_of_kind(region.word(slot).kind()).is_some();
    let is_implied = |slot, kind| {
        grammar.lexicon.gap_of_kind(kind).is_some_and(|gap| {
            gap.shape == GapShape::Touch || region.text_from(slot).follows_line_end()
        })
    };
    let (mut kept, mut lost) = (vec![], vec![]);
    for edit in edits {
        match edit {
            SlotEdit::Insert { gap, kind } if is_implied(gap.before, kind) => {}
            SlotEdit::Delete { slot } if is_gap(slot) => lost.push(region[slot].token),
            SlotEdit::Replace { slot, kind } if is_gap(slot) => {
                kept.push(SlotEdit::insert_before(slot, kind))
            }
            _ => kept.push(edit),
        }
    }
    let has_cause = |&gap: &TokenIndex| {
        kept.iter().any(|edit| {
            let at = region[edit.slot()].token;
            at == gap || at == gap + 1 || (at + 1 == gap && edit.removed().is_some())
        })
    };
    let is_explained = lost.iter().all(has_cause);
    if kept.len() > 1 {
        kept.pop_if(|last| is_needless_terminator(grammar, region, *last));
    }
    is_explained.then_some(kept)
}

/// Among lines that end without one, JavaScript's `f(a` lacks a `)` and no `;`.
fn is_needless_terminator(grammar: &Grammar, region: &Region, edit: SlotEdit) -> bool {
    const NEARBY_TOKENS: usize = 200;
    /// Where fewer lines have one, it is not the custom.
    const LINES_A_TERMINATOR: usize = 10;
    let is_terminator = |text: &str| grammar.customs.terminators.has(text);
    let SlotEdit::Insert { gap, kind } = edit else { return false };
    if grammar.lexicon.gap(GapShape::Break).is_none()
        || !grammar.kind(kind).sample.as_deref().is_some_and(is_terminator)
        || !region.text_from(gap.before).follows_line_end()
    {
        return false;
    }
    let token = region[gap.before].token;
    let nearby = region.tree.words(token.back(NEARBY_TOKENS)..token + NEARBY_TOKENS);
    let nearby = Vec::from_iter(nearby.iter().filter(|word| !word.text.is_empty()));
    let ends = nearby.windows(2).filter(|pair| pair[1].token.starts_line);
    LINES_A_TERMINATOR * ends.clone().filter(|pair| is_terminator(pair[0].text)).count()
        < ends.count()
}
