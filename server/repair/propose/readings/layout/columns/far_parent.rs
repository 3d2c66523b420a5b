//! A line above the outline that has lost its indentation. It parses, as the holder of all the
//! deeper lines below it, and the text fails only where those end.

use crate::index::ByteOffset;
use crate::repair::outline::Outlined;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, first_line};
use crate::text::patch::insert;

const FAR_PARENT: f32 = 2.0;

impl Reader<'_> {
    pub(super) fn indent_far_parent(&mut self, Outlined { start, outline }: &Outlined) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let indent = tree.word(tree.text_from(failure)).token.indent;
        let outer = indent.checked_sub(1);
        let parent = outer.and_then(|outer| self.parser.previous_line_within(tree, failure, outer));
        let Some(parent) = parent.filter(|&parent| tree.word(parent).start() < *start) else {
            return;
        };
        let Some(child) = self.parser.next_line(tree, parent + 1) else { return };
        let (word, child) = (tree.word(parent), tree.word(child).token.indent);
        if child <= indent {
            return;
        }

        // Its block is a step further in, or is a list or siblings at its own column.
        let gap = usize::from(child - word.token.indent);
        for (rank, step) in (0..).zip([outline.step, 0]).filter(|&(_, step)| step < gap) {
            let piece = Piece::new(
                vec![insert(word.start(), " ".repeat(gap - step))],
                word.start()..word.start() + first_line(word.text).len(),
                "this line seems to be indented too little",
                format!("indent the line by {}", super::moving::spaces(gap - step)),
            );
            let piece = Piece { trust: Trust::Guess, ..piece };
            self.offer(Damage::FarParent, FAR_PARENT + rank as f32, &[rank], piece).reach =
                ByteOffset::MAX;
        }
    }
}
