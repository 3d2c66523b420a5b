//! A placeholder must plainly be one. In `color: ‸;` the table may as well write `important`, and in
//! `if (‸)` `true`, which would pass for what the author meant.

use crate::kind::Kind;
use crate::language::Language;
use crate::region::{Region, SlotEdit};
use crate::vocabulary::Class;

/// The edits with a plain placeholder for each keyword that may only stand in for one.
pub(in crate::repair) fn plainer(
    language: &Language,
    region: &Region,
    edits: &[SlotEdit],
) -> Option<Vec<SlotEdit>> {
    let plain = |edit: &SlotEdit| match *edit {
        SlotEdit::Insert { gap, kind } => {
            SlotEdit::Insert { gap, kind: plain_kind(language, kind) }
        }
        // `True` may well be meant as `true`.
        SlotEdit::Replace { slot, kind }
            if !region.word(slot).text.starts_with(char::is_alphabetic) =>
        {
            SlotEdit::Replace { slot, kind: plain_kind(language, kind) }
        }
        other => other,
    };
    let plainer: Vec<SlotEdit> = edits.iter().map(plain).collect();
    (plainer != edits).then_some(plainer)
}

fn plain_kind(language: &Language, kind: Kind) -> Kind {
    let (grammar, vocabulary) = (language.grammar(), language.vocabulary());
    let is_constant = vocabulary.is_value[kind.index()] && vocabulary.class(kind) != Class::Content;
    let placeholder = || crate::placeholders::usual_content(grammar, vocabulary);
    grammar.kind(kind).stands_for.or_else(|| is_constant.then(placeholder)?).unwrap_or(kind)
}
