//! A document's text, and the translation between LSP positions and the engine's byte offsets.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;
use tower_lsp::lsp_types::{self, Position};

use crate::document::common_ends;
use crate::repair::LastChange;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// Offsets leave out a byte-order mark, as the engine's do. Positions count it, as the client's do.
pub(super) struct Text {
    rope: Rope,
    encoding: Encoding,
}

/// What a change did to the text.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Change<'a> {
    /// The bytes, what was there if it was short, and what is there now.
    Replaced(Range<usize>, String, &'a str),
    /// A byte-order mark came, went or moved.
    Everything,
}

const MARK: char = '\u{feff}';

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    /// Replaces a range, or the whole text, and tells which part really differs.
    pub fn change<'a>(&mut self, range: Option<lsp_types::Range>, new: &'a str) -> Change<'a> {
        let replaced = range.map_or(0..self.rope.len_bytes(), |range| self.rope_range(range));
        let (prefix, suffix) = common_ends(&Cow::from(self.rope.byte_slice(replaced.clone())), new);
        let (start, end) = (replaced.start + prefix, replaced.end - suffix);
        let new = &new[prefix..new.len() - suffix];

        let mark = self.mark();
        let chars = self.rope.byte_to_char(start)..self.rope.byte_to_char(end);
        let is_short = end - start <= LastChange::MAX_REMOVED_BYTES;
        let old = if is_short { self.rope.slice(chars.clone()).into() } else { String::new() };
        self.rope.remove(chars.clone());
        self.rope.insert(chars.start, new);
        if start < mark || self.mark() != mark {
            return Change::Everything;
        }
        Change::Replaced(start - mark..end - mark, old, new)
    }

    pub fn len(&self) -> usize {
        self.rope.len_bytes() - self.mark()
    }

    pub fn is_blank(&self) -> bool {
        self.rope.chars().all(|character| character.is_whitespace() || character == MARK)
    }

    /// Ends that lie inside a character move back to its start.
    pub fn slice(&self, bytes: Range<usize>) -> Cow<'_, str> {
        self.rope.slice(self.char_at(bytes.start)..self.char_at(bytes.end)).into()
    }

    pub fn whole(&self) -> Cow<'_, str> {
        self.slice(0..self.len())
    }

    /// The number of the line that holds an offset.
    pub fn line(&self, offset: usize) -> u32 {
        self.rope.char_to_line(self.char_at(offset)) as u32
    }

    /// The bytes of a line, without its line end.
    pub fn line_bytes(&self, line: u32) -> Range<usize> {
        self.offset(Position::new(line, 0))..self.offset(Position::new(line, u32::MAX))
    }

    /// A position past the end of its line or of the text moves back to that end, and one inside a
    /// character to its start.
    pub fn offset(&self, position: Position) -> usize {
        self.rope_offset(position).saturating_sub(self.mark())
    }

    pub fn bytes(&self, range: lsp_types::Range) -> Range<usize> {
        let Range { start, end } = self.rope_range(range);
        start.saturating_sub(self.mark())..end.saturating_sub(self.mark())
    }

    pub fn position(&self, offset: usize) -> Position {
        let character = self.char_at(offset);
        let line = self.rope.char_to_line(character);
        let column = self.units_before(character) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    fn mark(&self) -> usize {
        if self.rope.get_char(0) == Some(MARK) { MARK.len_utf8() } else { 0 }
    }

    fn char_at(&self, offset: usize) -> usize {
        self.rope.byte_to_char((offset + self.mark()).min(self.rope.len_bytes()))
    }

    fn units_before(&self, character: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(character),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(character),
            Encoding::Utf32 => character,
        }
    }

    fn rope_range(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.rope_offset(range.start), self.rope_offset(range.end));
        start.min(end)..start.max(end)
    }

    fn rope_offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        if line >= self.rope.len_lines() {
            return self.rope.len_bytes();
        }
        let (start, mut end) = (self.rope.line_to_char(line), self.rope.line_to_char(line + 1));
        while end > start && matches!(self.rope.char(end - 1), '\r' | '\n') {
            end -= 1;
        }
        let units = self.units_before(start).saturating_add(position.character as usize);
        let units = units.min(self.units_before(end));
        self.rope.char_to_byte(match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_only_where_lsp_says() {
        let text = Text::new("a\u{b}\u{c}\u{85}\u{2028}\u{2029}b\rc\r\nd\ne", Encoding::Utf16);
        let lines: Vec<_> = (0..4).map(|line| text.slice(text.line_bytes(line))).collect();
        assert_eq!(lines, ["a\u{b}\u{c}\u{85}\u{2028}\u{2029}b", "c", "d", "e"]);
    }

    #[test]
    fn positions_are_clamped() {
        for (encoding, after_emoji) in
            [(Encoding::Utf8, 5), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let text = Text::new("a😀b\r\nc", encoding);
            let offset = |line, column| text.offset(Position::new(line, column));
            assert_eq!(text.position(5), Position::new(0, after_emoji));
            assert_eq!([offset(0, after_emoji), offset(0, after_emoji - 1)], [5, 1]);
            assert_eq!(
                [offset(0, 99), offset(1, 99), offset(2, 0), offset(u32::MAX, 0)],
                [6, 9, 9, 9]
            );
        }
    }

    #[test]
    fn a_whole_text_is_cut_down_to_what_differs() {
        let mut text = Text::new("\u{feff}[1, é, 3]", Encoding::Utf16);
        assert_eq!(text.change(None, "\u{feff}[1, è, 3]"), Change::Replaced(4..6, "é".into(), "è"));
        assert_eq!(text.change(None, "\u{feff}[1, Ĩ, 3]"), Change::Replaced(4..6, "è".into(), "Ĩ"));
        assert_eq!(
            text.change(None, "\u{feff}[1, Ĩ, 3, 3]"),
            Change::Replaced(9..9, String::new(), ", 3")
        );
        assert_eq!(text.position(0), Position::new(0, 1));
        assert_eq!(text.change(None, "[1]"), Change::Everything);
        assert_eq!(text.whole(), "[1]");
    }
}
