//! A closer that was just deleted comes back, byte for byte. After an opener is deleted, its own
//! closer is marked, as the author is more likely taking the pair away.

use std::ops::Range;

use super::{LastChange, tried};
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::language::Language;
use crate::region::Region;
use crate::repair::candidate::Candidate;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::style::{LINE_BREAKS, SPACES, least_space};
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};
use crate::text::{Parser, Tree};
use crate::vocabulary::Class;

/// How far a deletion may be slid back.
const NEAR_BYTES: usize = 200;
/// Puts the other way out second.
const SECOND_COST: f32 = 1.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    /// Closers with any separators, or a quote.
    Closer,
    /// Any text with one opener too many, such as the line `if a then`.
    Opener,
}

pub(super) fn candidates(
    parser: &mut Parser,
    region: &Region,
    change: &LastChange,
) -> Vec<Candidate> {
    let Some((undo, sort)) = deletion(&parser.language, region.tree, change) else { return vec![] };
    let shown = quoted(undo.text.trim());
    let count = text_kinds(&parser.language, &undo.text).len().max(1);
    let marked = nearest_text(region.tree, undo.range.start);
    let piece = Piece::new(
        vec![undo.clone()],
        marked,
        format!("missing {shown}"),
        format!("put {shown} back"),
    );
    let Some(mut back) = tried(parser, region, Piece { count, ..piece }) else { return vec![] };

    let (old, start) = (back.tree.clone(), undo.range.start);
    let tokens = old.token_at(start)..old.token_at(start + undo.text.len());
    let open =
        parser.open_brackets(&old, if sort == Sort::Closer { tokens.start } else { tokens.end });
    let Some(opener) = open.last().map(|opener| opener.token()) else { return vec![back] };
    if sort == Sort::Closer {
        if parser.language.grammar().closes(old.kind(opener), old.kind(old.text_from(tokens.start)))
        {
            back.pieces[0].opener = Some(old.word(opener).token.range());
            back.pieces[0].closers = Some(undo.text.trim().into());
        }
        return vec![back];
    }

    let closer = parser
        .closer_of(&old, opener)
        .filter(|&closer| opener >= tokens.start && closer >= tokens.end);
    let closer =
        closer.map(|closer| region.tree.token_at(old.word(closer).start() - undo.text.len()));
    let removal = closer.map(|closer| removal(parser, region.tree, closer));
    match removal.and_then(|removal| tried(parser, region, removal)) {
        Some(removed) => vec![removed, Candidate { cost: SECOND_COST, ..back }],
        None => vec![back],
    }
}

/// A whole word that was just deleted fills its gap better than a placeholder does.
pub(super) fn with_word_back(
    parser: &mut Parser,
    region: &Region,
    change: &LastChange,
    mut finished: Vec<Candidate>,
) -> Vec<Candidate> {
    let word = &change.removed;
    // One key deletes one character, on the way to writing something else.
    let is_word = change.written.is_empty()
        && word.chars().count() > 1
        && word.chars().all(char::is_alphanumeric);
    let Some(best) = finished.first().filter(|_| is_word) else { return finished };
    let (edits, gap) = (vec![insert(change.written.start, word)], &best.pieces[0]);
    let title = format!("put {} back", quoted(word));
    let piece = Piece::new(edits, gap.range.clone(), &gap.wording.message, title);
    let cost = best.cost - SECOND_COST;
    if let Some(back) = tried(parser, region, piece).filter(|back| back.next_failure.is_none()) {
        finished.insert(0, Candidate { cost, ..back });
    }
    finished
}

/// The edit that undoes the change, if that only deleted an end of a pair.
fn deletion(language: &Language, tree: &Tree, change: &LastChange) -> Option<(TextEdit, Sort)> {
    let (mut at, mut removed) = (change.written.start, change.removed.clone());
    if !change.written.is_empty() || removed.trim().is_empty() || at > tree.len() {
        return None;
    }
    // Compared as whole texts, deleting the line `end` above `else` seems to remove "nd⏎e".
    let earlier = tree.word(tree.token_at(at.saturating_sub(NEAR_BYTES))).start().min(at);
    let mut before = tree.text(earlier..at);
    for _ in 0..removed.len() {
        if let Some(sort) = sort_of(language, &removed) {
            return Some((insert(at, removed), sort));
        }
        let last = removed.pop().filter(|&last| before.pop() == Some(last))?;
        removed.insert(0, last);
        at -= last.len_utf8();
    }
    None
}

fn sort_of(language: &Language, removed: &str) -> Option<Sort> {
    let (grammar, vocabulary) = (language.grammar(), language.vocabulary());
    let is_mark = vocabulary.quotes.iter().any(|quote| removed.chars().eq([quote.mark]))
        || vocabulary.long_tokens.iter().any(|(_, closer)| closer == removed.trim());
    let kinds = text_kinds(language, removed);
    let closers = kinds.iter().filter(|&&kind| grammar.kind(kind).is_closer).count();
    let separators =
        kinds.iter().filter(|&&kind| vocabulary.class(kind) == Class::Separator).count();
    if is_mark || (closers > 0 && closers + separators == kinds.len()) {
        return Some(Sort::Closer);
    }
    let openers = kinds.iter().filter(|&&kind| grammar.kind(kind).is_opener()).count();
    (openers == closers + 1).then_some(Sort::Opener)
}

fn text_kinds(language: &Language, text: &str) -> Vec<Kind> {
    language.tokens(text).iter().filter(|token| !token.is_empty()).map(|token| token.kind).collect()
}

/// Takes a closer out, with its line if it stands alone.
fn removal(parser: &mut Parser, tree: &Tree, closer: TokenIndex) -> Piece {
    let (word, next) = (tree.word(closer), tree.word(tree.text_from(closer + 1)));
    let earlier = word.skipped.trim_end_matches(SPACES);
    let ends_line = next.skipped.trim_start_matches(SPACES).starts_with(LINE_BREAKS)
        || next.kind() == Kind::END;
    let kept = match earlier.strip_suffix("\r\n").or(earlier.strip_suffix(LINE_BREAKS)) {
        Some(above) if ends_line => above.len(),
        _ if ends_line => earlier.len(),
        _ => word.skipped.len(),
    };
    let is_tight = word.skipped.is_empty() && next.skipped.is_empty();
    let before =
        tree.text_before(closer).filter(|_| is_tight).map_or("", |before| tree.word(before).text);
    let edit = replace(
        word.start() - word.skipped.len() + kept..word.end(),
        least_space(parser, before, next.text),
    );
    let shown = quoted(word.text);
    Piece::new(
        vec![edit],
        word.token.range(),
        format!("unmatched {shown}"),
        format!("remove {shown}"),
    )
}

/// The last visible character before a place, in a comment too, unless the next is lines nearer.
fn nearest_text(tree: &Tree, at: ByteOffset) -> Range<ByteOffset> {
    let token = tree.token_at(at);
    let start = tree.text_before(token).map_or(0, |before| tree.word(before).start());
    let (before, after) =
        (tree.text(start..at), tree.text(at..tree.word(tree.text_from(token)).end().max(at)));
    let lines = |blank: &str| blank.matches('\n').count().max(blank.matches('\r').count());
    let last = before.trim_end().char_indices().next_back().map(|(offset, last)| {
        (lines(&before[offset..]), start + offset..start + offset + last.len_utf8())
    });
    let next =
        after.char_indices().find(|(_, next)| !next.is_whitespace()).map(|(offset, next)| {
            (lines(&after[..offset]) + 2, at + offset..at + offset + next.len_utf8())
        });
    last.into_iter().chain(next).min_by_key(|side| side.0).map_or(at..at, |side| side.1)
}
