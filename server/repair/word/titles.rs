//! The titles of a mistake's fixes. No two are alike.

use super::menu::Entry;
use crate::index::ByteOffset;
use crate::repair::phrases::{joined, listed, quoted};
use crate::text::{Parser, Tree};

const CHARACTERS_BEFORE: usize = 16;
const VERBS: [&str; 3] = ["insert ", "remove ", "drop "];

/// A title names its place if its edit is on another line than the first fix's, or if an earlier fix
/// has the same words.
pub(super) fn of(parser: &Parser, original: &Tree, menu: &[Entry]) -> Vec<String> {
    let line = |entry: &Entry| parser.line_of(original, entry.pieces[0].range.start);
    let mut titles: Vec<String> = vec![];
    for (index, entry) in menu.iter().enumerate() {
        let mut title = plain(entry);
        let is_repeated = menu[..index].iter().any(|earlier| plain(earlier) == title);
        if let Some(first) = title.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        if is_repeated {
            title += &place_in_line(original, entry.edits[entry.edits.len() - 1].range.start);
        }
        if line(entry) != line(&menu[0]) {
            title += &format!(" on line {}", line(entry));
        }
        // In `f(g(1), g(1)`, the words before two places are the same.
        if titles.contains(&title) {
            title += &format!(" (choice {})", index + 1);
        }
        titles.push(title);
    }
    titles
}

fn plain(entry: &Entry) -> String {
    let titles: Vec<String> =
        entry.pieces.iter().map(|piece| piece.wording.title.clone()).collect();
    VERBS.iter().find_map(|verb| joined(verb, &titles)).unwrap_or_else(|| listed(&titles))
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
