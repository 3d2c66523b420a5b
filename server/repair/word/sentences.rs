//! Joins the words of a fix's pieces into a message and a title.

use std::ops::Range;

use super::menu::Entry;
use crate::index::ByteOffset;
use crate::repair::phrases::{listed, quoted};
use crate::repair::piece::{Piece, Wording};
use crate::text::{Parser, Tree};

const CHARACTERS_BEFORE: usize = 16;

/// `opener` is the token that the pieces close.
pub(super) fn message(
    parser: &Parser,
    original: &Tree,
    pieces: &[Piece],
    opener: Option<&Range<ByteOffset>>,
) -> String {
    let message = joined(pieces, |wording| &wording.message);
    let (Some(opener), [_]) = (opener, pieces) else { return message };
    let (shown, line) =
        (quoted(&original.text(opener.clone())), parser.line_of(original, opener.start));
    format!("{message} to close {shown} on line {line}")
}

/// A title names its place if its edit is on another line than the first fix's, or if an earlier fix
/// has the same words.
pub(super) fn titles(parser: &Parser, original: &Tree, menu: &[Entry]) -> Vec<String> {
    let plain: Vec<String> =
        menu.iter().map(|entry| joined(entry.pieces, |wording| &wording.title)).collect();
    let line = |entry: &Entry| parser.line_of(original, entry.pieces[0].range.start);
    let title = |(index, entry): (usize, &Entry)| {
        let mut title = plain[index].clone();
        if let Some(first) = title.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        if line(entry) != line(&menu[0]) {
            title += &format!(" on line {}", line(entry));
        }
        if plain[..index].contains(&plain[index]) {
            title += &place_in_line(original, entry.edits[entry.edits.len() - 1].range.start);
        }
        title
    };
    menu.iter().enumerate().map(title).collect()
}

/// Such as " after `a, b`".
fn place_in_line(tree: &Tree, at: ByteOffset) -> String {
    let word = tree.word(tree.token_at(at.saturating_sub(1)).back(1));
    let before = tree.text(word.start().min(at)..at);
    let before = before.trim_end().rsplit(['\r', '\n']).next().unwrap_or_default().trim_start();
    let tail = before
        .char_indices()
        .nth_back(CHARACTERS_BEFORE - 1)
        .map_or(before, |(at, _)| &before[at..]);
    if tail.is_empty() { " at the start".into() } else { format!(" after {}", quoted(tail)) }
}

/// "insert `(`" and "insert `)`" make "insert `(` and `)`".
fn joined(pieces: &[Piece], text: fn(&Wording) -> &String) -> String {
    const VERBS: [&str; 5] = ["insert ", "remove ", "drop ", "missing ", "unexpected "];
    let first = text(&pieces[0].wording);
    let verb = VERBS.into_iter().find(|verb| first.starts_with(verb)).unwrap_or_default();
    let rest = pieces[1..].iter().map(|piece| text(&piece.wording));
    let rest = rest.map(|text| text.strip_prefix(verb).unwrap_or(text));
    listed(&[first.as_str()].into_iter().chain(rest).map(String::from).collect::<Vec<_>>())
}
