//! A stretch of the text, for the readings that go by its lines and characters and not its tokens.

use std::ops::Range;

use crate::index::ByteOffset;
use crate::text::Tree;

pub(super) struct Excerpt {
    pub start: ByteOffset,
    pub text: String,
    /// It runs to the text's end.
    pub is_last: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub start: ByteOffset,
    /// Without its line break.
    pub text: &'a str,
    /// Where the next line starts.
    pub next: ByteOffset,
}

impl Excerpt {
    /// About so many bytes from `start` on.
    pub fn after(tree: &Tree, start: ByteOffset, bytes: usize) -> Self {
        let end = tree.word(tree.token_at(tree.len().min(start + bytes))).end().max(start);
        Self { start, text: tree.text(start..end), is_last: end == tree.len() }
    }

    /// About so many bytes on each side of `at`.
    pub fn around(tree: &Tree, at: ByteOffset, bytes: usize) -> Self {
        let token_start = |offset| tree.word(tree.token_at(offset)).start().min(at);
        let start = if at > bytes { token_start(at - bytes) } else { 0 };
        Self::after(tree, start, at - start + bytes)
    }

    /// The first and the last may be parts of lines.
    pub fn lines(&self) -> Vec<Line<'_>> {
        lines(&self.text, self.start).collect()
    }
}

impl Line<'_> {
    pub fn range(&self) -> Range<ByteOffset> {
        self.start..self.start + self.text.len()
    }

    pub fn with_break(&self) -> Range<ByteOffset> {
        self.start..self.next
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    pub fn indentation(&self) -> &str {
        &self.text[..self.text.len() - self.text.trim_start().len()]
    }

    /// Where its indentation stands.
    pub fn margin(&self) -> Range<ByteOffset> {
        self.start..self.start + self.indentation().len()
    }
}

/// The lines of a text that stands at `start`.
pub(super) fn lines(text: &str, start: ByteOffset) -> impl Iterator<Item = Line<'_>> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let rest = Some(&text[done..]).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr2(b'\r', b'\n', rest.as_bytes()).unwrap_or(rest.len());
        let line_start = start + done;
        done += length + line_break(&rest[length..]).map_or(0, str::len);
        Some(Line { start: line_start, text: &rest[..length], next: start + done })
    })
}

/// The place among `lines`, which are not empty, of the one that holds a byte.
pub(super) fn line_at(lines: &[Line], at: ByteOffset) -> usize {
    lines.partition_point(|line| line.next <= at).min(lines.len() - 1)
}

/// The first in a text.
pub(super) fn line_break(text: &str) -> Option<&'static str> {
    let rest = &text[text.find(['\r', '\n'])?..];
    ["\r\n", "\r", "\n"].into_iter().find(|&end| rest.starts_with(end))
}
