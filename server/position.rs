//! Lines and columns as people count them.

/// A place in a text. Lines end with LF, CRLF or CR.
///
/// ```
/// let place = darn_ls::Position::START.seek("a\r\né = 1", 6);
/// assert_eq!((place.line, place.column), (2, 3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    offset: usize,
}

impl Position {
    /// The start of any text.
    pub const START: Position = Position { line: 1, column: 1, offset: 0 };

    /// The place of byte `offset`. It is found from this place, which must be of the same text, so
    /// that nearby places cost no pass over the text.
    #[must_use]
    pub fn seek(self, text: &str, offset: usize) -> Position {
        let (bytes, offset) = (text.as_bytes(), offset.min(text.len()));
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        let between = self.offset.min(offset)..self.offset.max(offset);
        let breaks = between.clone().filter(ends_line).count();
        let line = if offset < self.offset { self.line - breaks } else { self.line + breaks };
        let column = if breaks > 0 {
            1 + characters(&bytes[(0..offset).rfind(ends_line).map_or(0, |end| end + 1)..offset])
        } else if offset < self.offset {
            self.column - characters(&bytes[between])
        } else {
            self.column + characters(&bytes[between])
        };
        Position { line, column, offset }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_to_a_place_does_not_matter() {
        let text = "é1\r\n😀2\r3\n\n45";
        let places =
            [(0, 1, 1), (2, 1, 2), (9, 2, 2), (11, 3, 1), (13, 4, 1), (15, 5, 2), (16, 5, 3)];
        for (from, ..) in places {
            for (offset, line, column) in places {
                assert_eq!(
                    Position::START.seek(text, from).seek(text, offset),
                    Position { line, column, offset }
                );
            }
        }
    }
}
