//! Tells a person's or a model's words from the data that they stand around.

use std::ops::Range;

use crate::grammar::Nesting;
use crate::repair::style::{LINE_BREAKS, SPACES, is_wordy};

/// The tags in which models reason before they answer.
const REASONING_TAGS: [&str; 5] = ["think", "thinking", "thought", "reasoning", "scratchpad"];

#[derive(Clone, Copy)]
pub(super) struct Reasoning {
    pub tag: &'static str,
    /// Where the answer starts.
    pub end: usize,
}

/// What a text starts with. Some servers leave out the opening tag.
pub(super) fn reasoning(text: &str) -> Option<Reasoning> {
    REASONING_TAGS.into_iter().find_map(|tag| {
        let answer = text.split_once(&format!("</{tag}>"))?.1.trim_start();
        let end = text[..text.len() - answer.len()].trim_end_matches(SPACES).len();
        (!answer.is_empty()).then_some(Reasoning { tag, end })
    })
}

pub(super) fn opens_reasoning(line: &str) -> bool {
    REASONING_TAGS.iter().any(|tag| line.starts_with(&format!("<{tag}>")))
}

/// Such as `Here is the file:`, `**Sure!**` or `1. It is short.`
pub(super) fn is_sentence(line: &str) -> bool {
    let is_markdown = |c: char| "*#_- ".contains(c);
    let numbered = line.split_once(". ").filter(|parts| parts.0.trim().parse::<u8>().is_ok());
    let line = numbered.map_or(line, |parts| parts.1).trim().trim_matches(is_markdown);
    let is_word = |word: &&str| {
        let word = word.trim_matches(|c: char| !c.is_alphanumeric());
        !word.is_empty() && word.chars().all(|c| c.is_alphabetic() || "'’-".contains(c))
    };
    let (all, words) = (line.split_whitespace().count(), line.split_whitespace().filter(is_word));
    line.starts_with(|c: char| c.is_alphabetic() && !c.is_lowercase())
        && 3 * words.count() >= 2 * all
        && line.ends_with(['.', ':', '!', '?', '。', '：'])
        && !line.contains('=')
}

/// Whether dropping the text can lose no data.
pub(super) fn is_only_sentences(text: &str) -> bool {
    let mut lines = text.split(LINE_BREAKS).filter(|line| !line.trim().is_empty());
    lines.all(is_sentence) && !text.contains(['{', '['])
}

/// The outermost brackets that look like data, from a byte on. The last may be cut off.
pub(super) fn bracketed(nesting: &Nesting, text: &str, mut from: usize) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = vec![];
    while let Some(start) = text[from..].find(nesting.openers()).map(|at| from + at) {
        from = start + 1;
        if starts_data(nesting, &text[from..]) {
            from = start + bracketed_length(nesting, &text[start..]);
            // Values in a row are one piece of data.
            let is_next = |last: &mut Range<usize>| {
                text[last.end..start].chars().all(|c| c.is_whitespace() || c == nesting.comma)
            };
            let start = found.pop_if(is_next).map_or(start, |last| last.start);
            found.push(start..from);
        }
    }
    found
}

/// Whether bracketed data is all the data: in `"a": [1], "b": 2` and `1, [2]]` it is only a part.
pub(super) fn stands_alone(nesting: &Nesting, before: &str, after: &str) -> bool {
    let (before, mut after) = (before.trim_end(), after.trim().trim_end_matches(['"', '\'']));
    let is_item = match before.strip_suffix(nesting.comma) {
        Some(rest) => !rest.ends_with(char::is_alphabetic),
        None => before.strip_suffix(nesting.colon).is_some_and(|key| key.ends_with(['"', '\''])),
    };
    // No closer is wanted by a sentence, so it is one too many.
    if is_only_sentences(before) {
        after = after.trim_start_matches(nesting.closers()).trim_start();
    }
    let is_word = |word: &str| word.chars().all(char::is_alphabetic);
    let goes_on = match after.strip_prefix(nesting.comma) {
        Some(rest) => !rest.split_whitespace().next().is_none_or(is_word),
        None => after.starts_with(nesting.closers()) || after.starts_with(['"', nesting.colon]),
    };
    !is_item && !goes_on
}

/// Of the text after an opener: `[see below]` and `{name}` are prose.
fn starts_data(nesting: &Nesting, text: &str) -> bool {
    let inside = text.trim_start();
    let after_word = inside.trim_start_matches(is_wordy).trim_start();
    !inside.starts_with(char::is_alphabetic)
        || after_word.starts_with([nesting.colon, nesting.comma])
        || text.starts_with(LINE_BREAKS)
}

/// Through the closer of the bracket that the text starts with, or else all of it.
fn bracketed_length(nesting: &Nesting, text: &str) -> usize {
    let (mut depth, mut quote, mut last) = (0, None, ' ');
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match (quote, character) {
            (_, '\\') => _ = characters.next(),
            // A lost quote must not turn all the rest inside out.
            (Some(mark), _) if character == mark || LINE_BREAKS.contains(&character) => {
                quote = None
            }
            (None, '"' | '\'') if nesting.precedes_item(last) => quote = Some(character),
            (None, _) if nesting.openers().contains(&character) => depth += 1,
            (None, _) if nesting.closers().contains(&character) => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return at + 1;
        }
        if !character.is_whitespace() {
            last = character;
        }
    }
    text.len()
}
