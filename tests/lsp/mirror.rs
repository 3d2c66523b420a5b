//! Positions and edits on a plain string, written apart from the server's so that each checks the other.

use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Columns {
    Utf8,
    Utf16,
    Utf32,
}

impl Columns {
    pub fn position(self, text: &str, offset: usize) -> Value {
        let starts = line_starts(text);
        let line = starts.partition_point(|&start| start <= offset) - 1;
        let character: usize = text[starts[line]..offset].chars().map(|it| self.width(it)).sum();
        json!({"line": line, "character": character})
    }

    pub fn range(self, text: &str, bytes: std::ops::Range<usize>) -> Value {
        json!({"start": self.position(text, bytes.start), "end": self.position(text, bytes.end)})
    }

    /// Panics at a position that is not exactly between two characters.
    pub fn offset(self, text: &str, position: &Value) -> usize {
        let mut offset = line_starts(text)[position["line"].as_u64().unwrap() as usize];
        let mut left = position["character"].as_u64().unwrap() as usize;
        while left > 0 {
            let character = text[offset..].chars().next().filter(|it| !matches!(it, '\r' | '\n'));
            let character =
                character.unwrap_or_else(|| panic!("{position} is past a line's end in {text:?}"));
            left = left.checked_sub(self.width(character)).expect("a position inside a character");
            offset += character.len_utf8();
        }
        offset
    }

    pub fn slice<'a>(self, text: &'a str, range: &Value) -> &'a str {
        &text[self.offset(text, &range["start"])..self.offset(text, &range["end"])]
    }

    /// Applies a code action.
    pub fn apply(self, text: &str, action: &Value) -> String {
        let edits = match action["edit"]["changes"].as_object() {
            Some(changes) => changes.values().next().unwrap(),
            None => &action["edit"]["documentChanges"][0]["edits"],
        };
        let (mut result, mut done) = (String::new(), 0);
        for edit in edits.as_array().unwrap_or_else(|| panic!("no edits in {action}")) {
            result += &text[done..self.offset(text, &edit["range"]["start"])];
            result += edit["newText"].as_str().unwrap();
            done = self.offset(text, &edit["range"]["end"]);
        }
        result + &text[done..]
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect()
}
