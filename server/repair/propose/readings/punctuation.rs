//! Signs of code in text that is not lexed as code, such as the rest of an unclosed string's line.

use crate::grammar::Customs;
use crate::repair::style::SPACES;

// These pair up in every grammar.
pub(super) const OPENERS: [char; 3] = ['(', '[', '{'];
pub(super) const CLOSERS: [char; 3] = [')', ']', '}'];

pub(super) fn unpaired_brackets(text: &str) -> usize {
    text.matches(CLOSERS).count().abs_diff(text.matches(OPENERS).count())
}

/// `locked);` gives `locked`: such marks follow a string more often than they end one.
pub(super) fn without_trailing_code<'a>(customs: &Customs, mut text: &'a str) -> &'a str {
    loop {
        text = text.trim_end_matches(|c| CLOSERS.contains(&c) || SPACES.contains(&c));
        let mut marks = customs.punctuation().chain(customs.joins.first());
        match marks.find_map(|mark| text.strip_suffix(mark)) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// `locked,` or `locked)`
pub(super) fn ends_in_code(customs: &Customs, text: &str) -> bool {
    text.ends_with(CLOSERS) || customs.punctuation().any(|mark| text.ends_with(mark))
}

/// `f(` or `a =`
pub(super) fn ends_before_value(customs: &Customs, text: &str) -> bool {
    text.ends_with(OPENERS) || customs.before_values().any(|mark| text.ends_with(mark))
}

/// `, b)` or `+ b`
pub(super) fn may_follow_string(customs: &Customs, text: &str) -> bool {
    let mut marks = customs.before_values().chain(customs.joins.iter());
    text.starts_with([')', ']']) || marks.any(|mark| text.starts_with(mark))
}
