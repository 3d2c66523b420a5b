//! Hides a dialect's own syntax from the grammar, and keeps every offset as it is.

use std::ops::Range;

use crate::dialect::Masks;
use crate::report::Fix;

/// `a != b // why` may become `a ~= b       `.
pub(super) struct Masked {
    pub text: String,
    /// In order.
    places: Vec<Range<usize>>,
}

impl Masked {
    pub fn new(text: String, masks: &Masks) -> Self {
        let (mut masked, mut places, mut done) = (String::new(), Vec::<Range<usize>>::new(), 0);
        while let Some(found) = masks.finds.find(text.as_bytes(), done) {
            done = found.core.end.max(done + 1);
            let stand_in = masks.stand_ins[found.pattern].as_ref();
            let Some((stand_in, hidden)) = stand_in.zip(text.get(found.core.clone())) else {
                continue;
            };
            masked += &text[masked.len()..found.core.start];
            let filler = stand_in.chars().last().unwrap_or(' ');
            let stand_in = stand_in.chars().chain(std::iter::repeat(filler));
            masked.extend(hidden.bytes().zip(stand_in).map(|(byte, stand_in)| match byte {
                b'\r' | b'\n' => char::from(byte),
                _ => stand_in,
            }));
            places.push(found.core);
        }
        masked += &text[masked.len()..];
        Self { text: masked, places }
    }

    /// Such a fix was made for text that the file does not have.
    pub fn is_changed_by(&self, fix: &Fix) -> bool {
        fix.edits.iter().any(|edit| self.overlaps(&edit.range))
    }

    /// Such a fix may have copied a stand-in, or have misjudged one.
    pub fn shares_line_with(&self, fix: &Fix) -> bool {
        fix.edits.iter().any(|edit| {
            let (before, after) = (&self.text[..edit.range.start], &self.text[edit.range.end..]);
            let start = before.rfind(['\r', '\n']).unwrap_or(0);
            self.overlaps(
                &(start..edit.range.end + after.find(['\r', '\n']).unwrap_or(after.len())),
            )
        })
    }

    fn overlaps(&self, range: &Range<usize>) -> bool {
        let next = self.places.partition_point(|place| place.end <= range.start);
        self.places.get(next).is_some_and(|place| place.start < range.end)
    }
}
