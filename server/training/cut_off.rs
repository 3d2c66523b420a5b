//! Cuts a statement off, as it stands when its author saves the file half way through it.

use fastrand::Rng;

use crate::index::TokenIndex;
use crate::repair::Candidate;
use crate::report::TextEdit;
use crate::text::patch::replace;
use crate::text::{Parser, Tree};
use crate::vocabulary::Class;

const MAX_TOKENS: usize = 120;

/// Takes out the rest of a statement, with its body. It mostly leaves the brackets that an editor
/// would have closed.
pub(super) fn cut(parser: &Parser, valid: &Tree, rng: &mut Rng) -> Option<TextEdit> {
    let (grammar, vocabulary) = (parser.language.grammar(), parser.language.vocabulary());
    let line = parser.previous_line(valid, TokenIndex(rng.usize(..valid.token_count())))?;
    let mut words = valid.words(line..line + MAX_TOKENS);
    words.retain(|word| !word.text.is_empty());
    let (head, rest) = words.split_first()?;
    let length = 1 + rest.iter().position(|word| {
        let goes_on = word.token.indent == head.token.indent && grammar.kind(word.kind()).is_closer;
        word.token.starts_line && word.token.indent <= head.token.indent && !goes_on
    })?;
    if length < 2 || grammar.kind(head.kind()).is_closer {
        return None;
    }
    // The first line is typed more often than a long body is.
    let kept = rng.usize(1..length).min(rng.usize(1..length));

    let (mut depth, mut closers) = (0, String::new());
    for word in
        words[kept..length].iter().filter(|word| vocabulary.class(word.kind()) == Class::Mark)
    {
        match grammar.kind(word.kind()) {
            info if info.is_opener() => depth += 1,
            info if info.is_closer && depth > 0 => depth -= 1,
            info if info.is_closer => closers += word.text,
            _ => {}
        }
    }
    let (last, end) = (&words[kept - 1], words[length - 1].end());
    // An editor that closes brackets also closes quotes.
    if vocabulary.starts_with_quote(last.text) && last.text.is_ascii() && rng.bool() {
        return Some(replace(last.start() + rng.usize(1..last.text.len().max(2))..end, ""));
    }
    let closers = if rng.u8(..4) == 0 { String::new() } else { closers };
    Some(replace(last.end()..end, closers))
}

/// Whether the candidate makes the text valid, and only adds to it where the cut is.
pub(super) fn is_finished_by(broken: &Tree, cut: &TextEdit, candidate: &Candidate) -> bool {
    let end = cut.range.start + cut.text.len();
    let next = broken.word(broken.text_from(broken.token_at(end)));
    let is_there = |edit: &TextEdit| {
        edit.range.is_empty()
            && edit.range.start >= cut.range.start
            && (edit.range.start <= end || edit.range.start < next.start())
    };
    candidate.next_failure.is_none() && candidate.edits.iter().all(is_there)
}
