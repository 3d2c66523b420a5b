//! Finishes a text that is right so far, by adding to it and taking nothing away.
//!
//! ```text
//! if is_worn(‸)          the cursor, with a closer that the editor added
//! if is_worn():          a plan passes the closer, and then ends what is still open,
//!     pass               as far as the text below needs it
//! ```
//!
//! [`plans`] asks the recognizer which tokens could do so, [`openers`] rules out closers that the
//! indentation contradicts, and [`writing`] and [`wording`] make a piece of each plan. A last token
//! that is itself unfinished is first made whole by [`partial`].

mod openers;
mod partial;
mod plans;
mod wording;
mod writing;

pub(in crate::repair) use partial::{with_last_token_finished, with_text_ended};
pub(in crate::repair) use wording::name_the_choice;

use crate::costs::Surroundings;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::recognizer::Weight;
use crate::repair::piece::Piece;
use crate::repair::style::Style;
use crate::report::TextEdit;
use crate::text::{Parser, Tree};

/// Where the author stopped.
#[derive(Clone, Copy)]
pub(in crate::repair) struct Cursor {
    /// The last token that was typed, but for closers.
    pub anchor: TokenIndex,
    /// At the anchor's end, or in the skipped text after it. Only [`with_text_ended`] takes one within.
    pub at: ByteOffset,
}

impl Cursor {
    pub fn after(tree: &Tree, anchor: TokenIndex) -> Self {
        Self { anchor, at: tree.word(anchor).end() }
    }
}

/// One way to go on from the cursor. It is yet to be tried on the text.
pub(in crate::repair) struct Finish {
    pub piece: Piece,
    /// The lighter, the likelier.
    pub weight: Weight,
    /// The tokens with text that it adds.
    pub kinds: Vec<Kind>,
    /// What a message calls the first thing that it adds.
    first_name: String,
    /// The text with its start, and the edits that gave that.
    pub begun: Option<(Tree, Vec<TextEdit>)>,
}

impl Finish {
    /// Whether it does all that another does, and more. `x = _ + _` is no other fix than `x = _`.
    pub fn only_adds_to(&self, other: &Finish) -> bool {
        self.adds_all_of(&other.kinds)
    }

    pub fn adds_all_of(&self, kinds: &[Kind]) -> bool {
        let mut own = self.kinds.iter();
        !kinds.is_empty() && kinds.iter().all(|kind| own.any(|own| own == kind))
    }
}

/// The lightest first. The text must be valid up to the cursor's anchor.
pub(in crate::repair) fn finishes(
    parser: &mut Parser,
    tree: &Tree,
    surroundings: &Surroundings,
    cursor: Cursor,
) -> Vec<Finish> {
    let language = parser.language.clone();
    let style = Style { language: &language, surroundings };
    let plans = plans::plans(parser, tree, cursor.anchor);
    let finish = |plan: plans::Plan| {
        let edits = writing::edits(parser, tree, &style, cursor, &plan);
        let (piece, first_name) = wording::piece(parser, tree, cursor, &plan, edits);
        Finish {
            piece,
            weight: plan.weight,
            kinds: plan.text_kinds(language.grammar()).collect(),
            first_name,
            begun: None,
        }
    };
    plans.into_iter().map(finish).collect()
}
