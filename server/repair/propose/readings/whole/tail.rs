//! Prose after data: `[1, 2] Hope this helps!`

use super::prose::{is_only_sentences, is_sentence};
use crate::grammar::Nesting;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line, line_break, lines};
use crate::repair::propose::readings::{Damage, Reader};
use crate::repair::style::SPACES;
use crate::text::patch::replace;
use crate::vocabulary::Class;

const MAX_BYTES: usize = 16_000;

impl Reader<'_> {
    pub(super) fn read_tail(&mut self, failing: &Line) {
        let (tree, grammar) = (self.region.tree, self.language.grammar());
        let start = match &grammar.nesting {
            Some(nesting) if self.follows_data(nesting) => self.failure_start(),
            _ if grammar.is_data && failing.start > 0 && is_sentence(failing.text) => failing.start,
            _ => return,
        };
        let tail = Excerpt::after(tree, start, MAX_BYTES);
        let is_plain = is_only_sentences(&tail.text);
        // Where each line is a record, more of them may follow a stray line.
        let may_hold_more = grammar.lexicon.layout.is_none()
            && grammar.nesting.as_ref().is_some_and(|nesting| is_remark(nesting, &tail.text));
        if !tail.is_last || !(is_plain || may_hold_more) {
            return;
        }

        // The data keeps its line break, or else gets the prose's.
        let data_end = tree.word(tree.token_at(start).back(1)).end().min(start);
        let before = tree.text(data_end..start);
        let kept = before.trim_end().len();
        let dropped = match lines(&before[kept..], data_end + kept).next() {
            Some(line) if line_break(&before[kept..]).is_some() => line.next..tree.len(),
            _ => {
                data_end + before.trim_end_matches(SPACES).len()..start + tail.text.trim_end().len()
            }
        };
        let (edits, range) = (vec![replace(dropped, "")], start..failing.range().end);
        let piece = Piece::new(edits, range, "other text follows the data", "remove the text");
        let trust = if is_plain { Trust::Vouched } else { Trust::Guess };
        self.offer_choices(Damage::Tail, trust, [Piece { changes_content: true, ..piece }]);
    }

    fn follows_data(&self, nesting: &Nesting) -> bool {
        self.failure > 0
            && self.class(&self.words[self.failure]) == Class::Stray
            && self.words[self.failure - 1].text.ends_with(nesting.closers())
            && self.parser.open_brackets(self.region.tree, self.region.failure).is_empty()
    }
}

/// One stray character is a slip, a comment has its own reading, and `b: 1}` is more data.
fn is_remark(nesting: &Nesting, text: &str) -> bool {
    text.trim().chars().count() > 1
        && !text.starts_with(['/', '"', '\'', ';'])
        && text.matches(nesting.openers()).count() == text.matches(nesting.closers()).count()
}
