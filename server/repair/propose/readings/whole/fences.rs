//! The fenced blocks of Markdown, and a fence that was pasted with a part of a text.

use std::ops::Range;

use super::FAR_BYTES;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line, lines};
use crate::repair::propose::readings::{Damage, Reader};
use crate::repair::style::SPACES;
use crate::text::patch::replace;

const FENCES: [&str; 2] = ["```", "~~~"];

pub(super) struct Block<'a> {
    /// Where its opening fence starts.
    pub start: usize,
    /// The language that the fence names.
    pub tag: &'a str,
    pub body: Range<usize>,
    /// The end of the closing fence's line, or without one, of the text.
    pub end: usize,
}

impl Reader<'_> {
    pub(super) fn read_fence(&mut self, failing: &Line) {
        let start = failing.margin().end;
        if !is_fence(failing.text) || !self.starts_token(start) {
            return;
        }
        let rest = Excerpt::after(self.region.tree, failing.start, FAR_BYTES);
        let block = block_at(&rest.text, start - rest.start);
        let fences = [0..block.body.start, block.body.end..block.end];
        let fences = fences.into_iter().filter(|fence| !fence.is_empty());
        let edits = fences.map(|at| replace(rest.start + at.start..rest.start + at.end, ""));

        let (range, message) = (start..failing.range().end, "a Markdown fence cannot stand here");
        let piece = Piece::new(edits.collect(), range, message, "remove the fence");
        self.offer_choices(Damage::Fence, Trust::Vouched, [piece]);
    }
}

pub(super) fn is_fence(line: &str) -> bool {
    let line = line.trim();
    FENCES.iter().any(|fence| line.starts_with(fence))
        && line.trim_start_matches(['`', '~', ' ']).chars().all(is_tag_character)
}

/// Those from a byte on.
pub(super) fn blocks(text: &str, mut from: usize) -> Vec<Block<'_>> {
    let Some(fence) = FENCES.into_iter().find(|&it| text[from..].contains(it)) else {
        return vec![];
    };
    let next = || {
        let block = block_at(text, from + text[from..].find(fence)?);
        from = block.end;
        Some(block)
    };
    std::iter::from_fn(next).collect()
}

fn block_at(text: &str, start: usize) -> Block<'_> {
    let after_fence = text[start..].trim_start_matches(&text[start..=start]);
    let fence = &text[start..text.len() - after_fence.len()];
    let tagged = after_fence.trim_start_matches(SPACES);
    let after_tag = tagged.trim_start_matches(is_tag_character);
    let tag = &tagged[..tagged.len() - after_tag.len()];

    // The body starts on the next line, unless it plainly starts on this one: ```json {"a": 1}```
    let inline = after_tag.trim_start_matches(SPACES);
    let body_start = match inline.starts_with(['{', '[']) {
        true => text.len() - inline.len(),
        false => lines(&text[start..], start).next().map_or(text.len(), |line| line.next),
    };
    let closing = closing_fence(text, body_start, fence).unwrap_or(text.len()..text.len());
    Block { start, tag, body: body_start..closing.start, end: closing.end }
}

/// With the rest of its line. A fence with a tag opens a block within this one, as when a string
/// quotes some code.
fn closing_fence(text: &str, from: usize, fence: &str) -> Option<Range<usize>> {
    let mut depth = 0;
    for line in lines(&text[from..], from) {
        let Some((before, after)) = line.text.split_once(fence) else { continue };
        let has_tag = after.trim_start_matches(&fence[..1]).starts_with(char::is_alphanumeric);
        let is_alone = before.trim().is_empty();
        if has_tag && !after.contains(fence) && (is_alone || is_fence(&line.text[before.len()..])) {
            depth += 1;
        } else if is_alone && depth > 0 {
            depth -= 1;
        } else if is_alone {
            return Some(line.with_break());
        } else if !has_tag && before.trim_end().ends_with(['}', ']']) {
            return Some(line.start + before.trim_end().len()..line.next);
        }
    }
    None
}

fn is_tag_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "+-#_".contains(character)
}
