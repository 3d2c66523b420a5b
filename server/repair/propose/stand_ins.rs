//! A placeholder must plainly be one. In `color: ‸;` the table may as well write `important`, which
//! is only a name there, and in `if (‸)` it may think of `true` alone.

use crate::kind::Kind;
use crate::language::Language;
use crate::region::SlotEdit;
use crate::vocabulary::Class;

/// The edits with a plain placeholder for each soft keyword and each inserted constant.
pub(in crate::repair) fn plainer(language: &Language, edits: &[SlotEdit]) -> Option<Vec<SlotEdit>> {
    let (grammar, vocabulary) = (language.grammar(), language.vocabulary());
    let plain = |edit: &SlotEdit| match *edit {
        SlotEdit::Insert { gap, kind } if is_constant(language, kind) => {
            let placeholder = crate::placeholders::usual_content(grammar, vocabulary);
            SlotEdit::Insert { gap, kind: placeholder.unwrap_or(kind) }
        }
        SlotEdit::Insert { gap, kind } => {
            SlotEdit::Insert { gap, kind: grammar.kind(kind).stands_for.unwrap_or(kind) }
        }
        SlotEdit::Replace { slot, kind } => {
            SlotEdit::Replace { slot, kind: grammar.kind(kind).stands_for.unwrap_or(kind) }
        }
        SlotEdit::Delete { .. } => *edit,
    };
    let plainer: Vec<SlotEdit> = edits.iter().map(plain).collect();
    (plainer != edits).then_some(plainer)
}

/// Whether the edits write a soft keyword, which is no fix of its own where a name would do.
pub(in crate::repair) fn writes_soft_keyword(language: &Language, edits: &[SlotEdit]) -> bool {
    let mut written = edits.iter().filter_map(|edit| edit.written());
    written.any(|kind| language.grammar().kind(kind).stands_for.is_some())
}

/// Such as `nil`.
pub(in crate::repair) fn is_constant(language: &Language, kind: Kind) -> bool {
    let vocabulary = language.vocabulary();
    vocabulary.is_value[kind.index()] && vocabulary.class(kind) != Class::Content
}
