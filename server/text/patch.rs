//! Edits of a text, and how they move its offsets.

use std::ops::Range;

use super::{Parser, Tree};
use crate::index::ByteOffset;
use crate::report::TextEdit;

/// Lexing the text between two edits is cheaper than a second edit of the tree, up to about here.
const NEAR_BYTES: usize = 256;

pub(crate) fn replace(range: Range<ByteOffset>, text: impl Into<String>) -> TextEdit {
    TextEdit { range, text: text.into() }
}

pub(crate) fn insert(at: ByteOffset, text: impl Into<String>) -> TextEdit {
    replace(at..at, text)
}

/// `edits` are in order and apart.
pub(crate) fn apply(parser: &mut Parser, tree: &Tree, edits: &[TextEdit]) -> Tree {
    let mut edited = tree.clone();
    for group in edits.chunk_by(|a, b| b.range.start - a.range.end <= NEAR_BYTES).rev() {
        let range = span(group);
        edited = parser.edit(&edited, range.clone(), &edited_text(tree, range, group));
    }
    edited
}

/// A tree that is `original` with `old`, and with `others` elsewhere.
pub(crate) struct Patched<'a> {
    pub tree: &'a Tree,
    pub original: &'a Tree,
    pub old: &'a [TextEdit],
    pub others: &'a [TextEdit],
}

impl Patched<'_> {
    /// The tree with `new` in place of `old`, if they are close together. Where both close one long comment, the
    /// text that it had swallowed is thus lexed only once.
    pub fn instead(&self, parser: &mut Parser, new: &[TextEdit]) -> Option<Tree> {
        const CLOSE_BYTES: usize = 4200;
        let (old, both) = (span(self.old), span(new));
        let both = old.start.min(both.start)..old.end.max(both.end);
        let is_apart =
            |other: &TextEdit| other.range.end < both.start || both.end < other.range.start;
        (both.len() <= CLOSE_BYTES && self.others.iter().all(is_apart)).then(|| {
            let start = forward(self.others, both.start);
            let place = start..start + forward(self.old, both.end) - both.start;
            parser.edit(self.tree, place, &edited_text(self.original, both, new))
        })
    }
}

/// How far past the edits the tokens differ, within a factor of four. It depends on the two texts alone.
pub(crate) fn ripple(old: &Tree, edits: &[TextEdit], new: &Tree) -> usize {
    let from_the_end = |tree: &Tree, left: usize| {
        let word = tree.word(tree.token_at(tree.len() - left));
        (word.kind(), tree.len() - word.start(), tree.len() - word.end())
    };
    let rest = old.len() - span(edits).end;
    let probes = std::iter::successors(Some(1024), |distance| Some(distance * 4))
        .take_while(|&distance| distance < rest);
    let last = probes
        .take_while(|distance| {
            from_the_end(old, rest - distance) != from_the_end(new, rest - distance)
        })
        .last();
    last.map_or(0, |distance| rest.min(2 * distance))
}

pub(crate) fn span(edits: &[TextEdit]) -> Range<ByteOffset> {
    edits.first().map_or(0, |edit| edit.range.start)..edits.last().map_or(0, |edit| edit.range.end)
}

/// The text of a range, with edits that lie in it.
pub(crate) fn edited_text(tree: &Tree, range: Range<ByteOffset>, edits: &[TextEdit]) -> String {
    with_edits(&tree.text(range.clone()), range.start, edits)
}

/// The same for `old`, which stands at `start`.
pub(crate) fn with_edits(old: &str, start: ByteOffset, edits: &[TextEdit]) -> String {
    let (mut new, mut done) = (String::new(), 0);
    for edit in edits {
        new.extend([&old[done..edit.range.start - start], &edit.text]);
        done = edit.range.end - start;
    }
    new + &old[done..]
}

/// Each edit with the place of its new text.
pub(crate) fn placed(edits: &[TextEdit]) -> impl Iterator<Item = (&TextEdit, Range<ByteOffset>)> {
    let mut growth = 0isize;
    edits.iter().map(move |edit| {
        let start = edit.range.start.wrapping_add_signed(growth);
        growth += edit.text.len() as isize - edit.range.len() as isize;
        (edit, start..start + edit.text.len())
    })
}

/// Where a byte stands after the edits. What they insert there goes before it.
pub(crate) fn forward(edits: &[TextEdit], offset: ByteOffset) -> ByteOffset {
    let last = placed(edits)
        .take_while(|(edit, _)| edit.range.start < offset || edit.range.end == offset)
        .last();
    last.map_or(offset, |(edit, new)| new.end + offset.saturating_sub(edit.range.end))
}

/// Where a byte stood before the edits. A new byte stood at its edit's start.
pub(crate) fn backward(edits: &[TextEdit], offset: ByteOffset) -> ByteOffset {
    match placed(edits).take_while(|(_, new)| new.start <= offset).last() {
        Some((edit, new)) if offset < new.end => edit.range.start,
        Some((edit, new)) => edit.range.end + (offset - new.end),
        None => offset,
    }
}

/// An edit of the first text that stands for some edits of both lists.
pub(crate) struct Composed {
    pub edit: TextEdit,
    pub firsts: Range<usize>,
    pub seconds: Range<usize>,
}

/// The edits that do `first` and then `second`, which gives `result`. Edits that touch become one.
pub(crate) fn compose(first: &[TextEdit], second: &[TextEdit], result: &Tree) -> Vec<Composed> {
    let first: Vec<_> = placed(first).collect();
    let (mut composed, mut i, mut j) = (vec![], 0, 0);
    // From an offset in the middle text to one in the first, and to one in the last.
    let (mut to_old, mut to_new) = (0isize, 0isize);
    while let Some(start) = first
        .get(i)
        .map(|entry| entry.1.start)
        .into_iter()
        .chain(second.get(j).map(|edit| edit.range.start))
        .min()
    {
        let (old_start, new_start, from) =
            (start.wrapping_add_signed(to_old), start.wrapping_add_signed(to_new), (i, j));
        let mut end = start;
        loop {
            if let Some((edit, middle)) = first.get(i).filter(|entry| entry.1.start <= end) {
                (end, to_old, i) = (
                    end.max(middle.end),
                    to_old + edit.range.len() as isize - middle.len() as isize,
                    i + 1,
                );
            } else if let Some(edit) = second.get(j).filter(|edit| edit.range.start <= end) {
                (end, to_new, j) = (
                    end.max(edit.range.end),
                    to_new + edit.text.len() as isize - edit.range.len() as isize,
                    j + 1,
                );
            } else {
                break;
            }
        }
        let text = match (i - from.0, j - from.1) {
            (1, 0) => first[from.0].0.text.clone(),
            _ => result.text(new_start..end.wrapping_add_signed(to_new)),
        };
        composed.push(Composed {
            edit: replace(old_start..end.wrapping_add_signed(to_old), text),
            firsts: from.0..i,
            seconds: from.1..j,
        });
    }
    composed
}

/// Sorts edits, and joins those that meet. `None` if some overlap.
pub(crate) fn tidied(mut edits: Vec<TextEdit>) -> Option<Vec<TextEdit>> {
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    let mut tidy: Vec<TextEdit> = Vec::with_capacity(edits.len());
    for edit in edits {
        match tidy.last_mut() {
            Some(last) if last.range.end > edit.range.start => return None,
            Some(last) if last.range.end == edit.range.start => {
                last.range.end = edit.range.end;
                last.text += &edit.text;
            }
            _ if edit.range.is_empty() && edit.text.is_empty() => {}
            _ => tidy.push(edit),
        }
    }
    Some(tidy)
}

/// Whether a range overlaps or meets one of `ranges`, which are in order and apart.
pub(crate) fn touches(ranges: &[Range<ByteOffset>], range: &Range<ByteOffset>) -> bool {
    let first = ranges.partition_point(|other| other.end < range.start);
    ranges.get(first).is_some_and(|other| other.start <= range.end)
}
