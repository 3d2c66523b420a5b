//! Readings of text that is no code: another language's comment, and prose.

mod comments;
mod prose;

use std::ops::Range;

use super::Reader;
use crate::index::ByteOffset;
use crate::repair::style::SPACES;
use crate::text::Word;

impl Reader<'_> {
    pub(super) fn read_lines(&mut self) {
        self.read_comments();
        self.set_line_aside();
    }

    /// A range from a word on, with the spaces before it, and with its line break if nothing else
    /// is on the line.
    pub(super) fn with_margins(&self, word: &Word, range: Range<ByteOffset>) -> Range<ByteOffset> {
        const TRAILING_BYTES: usize = 80;
        let lead = word.skipped.len() - word.skipped.trim_end_matches(SPACES).len();
        let after = self.text_from(range.end, TRAILING_BYTES);
        let rest = after.trim_start_matches(SPACES);
        let next_line = ["\r\n", "\n", "\r"].into_iter().find_map(|end| rest.strip_prefix(end));
        let next_line = next_line.filter(|_| word.token.starts_line);
        range.start - lead..range.end + next_line.map_or(0, |next| after.len() - next.len())
    }
}
