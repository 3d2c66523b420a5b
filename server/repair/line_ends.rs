//! Keeps a fix from splitting a CRLF, where a token such as `/#.*/` takes its first half.

use super::piece::Piece;
use crate::text::Tree;

/// Moves each end that lies inside a CRLF to before it.
pub(super) fn keep_whole(tree: &Tree, piece: &mut Piece) {
    let is_inside = |offset: usize| offset > 0 && tree.bytes(offset - 1..offset + 1) == b"\r\n";
    for edit in &mut piece.edits {
        let (splits_start, splits_end) = (is_inside(edit.range.start), is_inside(edit.range.end));
        // In a grammar that takes no CR, removing one is the repair.
        if splits_end && edit.range.len() == 1 && edit.text.is_empty() {
            continue;
        }
        if splits_start && edit.text.starts_with('\n') {
            edit.text.insert(0, '\r');
        }
        if splits_end && edit.text.ends_with('\r') {
            edit.text.pop();
        }
        edit.range.start -= usize::from(splits_start);
        edit.range.end -= usize::from(splits_end);
    }
}
