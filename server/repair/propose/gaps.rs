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
    lost.iter().all(has_cause).then_some(kept)
}
