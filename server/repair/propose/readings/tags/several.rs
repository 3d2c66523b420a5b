//! Several whole elements in a row, where a document has room for one: `<a/><b/>`.

use crate::grammar::PLACEHOLDER;
use crate::index::TokenIndex;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::patch::insert;

/// A declaration and a document type have no more.
const TOKENS_BEFORE_FIRST: usize = 2_000;

impl Reader<'_> {
    pub(in crate::repair::propose::readings) fn read_several_elements(&mut self) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let is_start = |token| self.language.grammar().kind(tree.kind(token)).is_opener();
        let Some(second) = self.tag(failure).filter(|_| is_start(failure)) else { return };
        let is_markup = tree.word(TokenIndex::FIRST).text.starts_with(&second.start.before);
        if !is_markup
            || !self.parser.open_names(tree, failure).is_empty()
            || self.parser.survey(tree).unpaired() > 0
        {
            return;
        }
        let mut early = TokenIndex::FIRST.up_to(failure).take(TOKENS_BEFORE_FIRST);
        let first = early.find(|&token| self.tag(token).is_some());
        let Some((first, last)) = first.zip(tree.text_before(tree.end())) else { return };

        let around = super::Tag { name: PLACEHOLDER, ..second };
        let gap =
            if tree.word(failure).token.starts_line { self.surroundings.line_break } else { "" };
        let edits = vec![
            insert(tree.word(first).start(), around.start_tag() + gap),
            insert(tree.word(last).end(), [gap, &around.end_tag()].concat()),
        ];
        if self.mends_through(&edits, tree.len()) {
            let shown = quoted(&second.start_tag());
            let message =
                format!("a document has one outermost element, and {shown} starts a second");
            let title = format!("put them all in a placeholder {}", quoted(&around.start_tag()));
            let piece = Piece::new(edits, self.shown_tag(second), message, title);
            let piece = Piece { changes_content: true, ..piece };
            self.offer_choices(Damage::SeveralElements, Trust::Guess, [piece]);
        }
    }
}
