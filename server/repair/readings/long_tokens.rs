//! Readings of long strings and comments that are never closed, or that take a later one's mark for their closer.

use super::quotes::PUNCTUATION;
use super::{Damage, LINE_BYTES, Reader, WORDS_BEFORE};
use crate::document::Word;
use crate::lexer::indentation_width;
use crate::repair::piece::{Piece, insert, quoted, replace};
use crate::vocabulary::Class;

/// What such a token leaves of a block may parse for some lines.
const FAR_WORDS: usize = 300;
const LINE_BREAKS: [char; 2] = ['\r', '\n'];

impl Reader<'_> {
    pub(super) fn read_long_tokens(&mut self) {
        let (vocabulary, tree) = (self.language.vocabulary(), self.region.tree);
        if vocabulary.long_tokens.is_empty() {
            return;
        }
        let last = self.region.failure + self.first_text() - self.failure + 1;
        let words = tree.words(last.saturating_sub(FAR_WORDS)..last + 3);
        let last = last.min(FAR_WORDS);
        let mut openers = vec![];
        for (index, word) in words.iter().enumerate().take(last + 1) {
            let is_near = index + WORDS_BEFORE >= last;
            if !is_near && word.gap.len().max(word.text.len()) < 40 {
                continue;
            }
            for (opener, closer) in &vocabulary.long_tokens {
                let is_unclosed = is_near && self.is_unclosed(&words[index..], opener);
                let prefix = word.text.bytes().take(3).take_while(u8::is_ascii_alphabetic).count();
                let in_word = Some(prefix).filter(|_| {
                    is_unclosed
                        || has_overrun(
                            &word.text[prefix..],
                            words.get(index + 1),
                            word.token.indent,
                            opener,
                            closer,
                            is_near,
                        )
                });
                let in_gap = last_opener(word.gap, opener, closer).filter(|&at| {
                    has_overrun(&word.gap[at..], Some(word), word.token.indent, opener, closer, is_near)
                });
                let starts = [
                    in_gap.map(|at| word.start() - word.gap.len() + at),
                    in_word.map(|at| word.start() + at),
                ];
                openers.extend(starts.into_iter().flatten().map(|start| (start, opener, closer)));
            }
        }
        openers.sort();
        for &(start, opener, closer) in openers.iter().rev().take(2) {
            self.end_long_token(start, opener, closer);
        }
    }

    /// Whether the words start with the opener, as stray text or as several tokens.
    fn is_unclosed(&self, words: &[Word], opener: &str) -> bool {
        let first = words[0].text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if first.len() >= opener.len() {
            return first.starts_with(opener)
                && self.language.vocabulary().class(words[0].kind()) == Class::Stray;
        }
        let rest = words[1..]
            .iter()
            .take(2)
            .take_while(|next| next.gap.is_empty())
            .flat_map(|next| next.text.bytes());
        !first.is_empty() && first.bytes().chain(rest).take(opener.len()).eq(opener.bytes())
    }

    /// Closes it on its line or at the end of a paragraph, or removes its opener.
    fn end_long_token(&mut self, start: usize, opener: &str, closer: &str) {
        let text = self.text_from(start, 4 * LINE_BYTES);
        let line_end = text.find(LINE_BREAKS).unwrap_or(text.len());
        let indent = self.region.tree.word(self.region.tree.token_at(start)).token.indent;
        let mut ends = vec![
            (text[..line_end].trim_end().len(), 0),
            (text[..line_end].trim_end_matches(PUNCTUATION).len(), 1),
        ];
        let (mut at, mut last_end) = (0, line_end);
        for line in text.split_inclusive(['\n']).take(60) {
            let is_break = line.trim().is_empty() || indentation_width(line.as_bytes()) < indent.into();
            if at > 0 && is_break && ends.len() < 5 {
                ends.push((last_end, 2));
            }
            last_end = if line.trim().is_empty() { last_end } else { at + line.trim_end().len() };
            at += line.len();
        }
        let (range, shown) = (start..start + opener.len(), quoted(opener));
        let is_bare = text[opener.len()..line_end.max(opener.len())].trim().is_empty();
        let closing = ends.into_iter().map(|(end, place)| {
            let prior = 2.0 + place as f32 * 0.5 + if is_bare && place < 2 { 1.5 } else { 0.0 };
            (
                prior,
                place,
                insert(start + end.max(opener.len()), closer),
                format!("close it with {}", quoted(closer)),
            )
        });
        // An opener before a line's indentation was hardly meant.
        let removal = if text[opener.len()..].starts_with("  ") && !is_bare { 1.5 } else { 5.0 };
        for (prior, place, edit, title) in
            closing.chain([(removal, 3, replace(range.clone(), ""), format!("remove {shown}"))])
        {
            let piece = Piece::new(vec![edit], range.clone(), format!("{shown} is not closed"), title);
            self.offer(Damage::UnclosedLongToken, prior, &[place, u32::from(is_bare)], piece).reach =
                usize::MAX;
        }
    }
}

/// Where the last long comment of a gap starts.
fn last_opener(gap: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut last, mut done) = (None, 0);
    while let Some(start) = gap[done..].find(opener).map(|at| done + at)
        && let Some(length) = gap[start + opener.len()..].find(closer)
    {
        (last, done) = (Some(start), start + opener.len() + length + closer.len());
    }
    last
}

/// Whether `text` starts with a token of several lines that seems to have run on past its end.
///
/// Its readings may change every token up to the end of the file, so an ordinary one must get none.
fn has_overrun(
    text: &str,
    next: Option<&Word>,
    indent: u8,
    opener: &str,
    closer: &str,
    is_near: bool,
) -> bool {
    let Some((body, after)) = text.strip_prefix(opener).and_then(|rest| rest.split_once(closer)) else {
        return false;
    };
    if !body.contains(LINE_BREAKS) {
        return false;
    }
    let next = next.filter(|next| !next.token.starts_line && !after.contains(LINE_BREAKS));
    if opener == closer {
        // The closer stands where an opener would.
        let is_touched =
            next.is_some_and(|next| next.gap.is_empty() && next.text.starts_with(char::is_alphanumeric));
        let starts_as_code = indent == 0 && body.starts_with("  ");
        let before = body
            .trim_end()
            .trim_end_matches(|c: char| c.is_ascii_alphabetic() && !body.ends_with([' ', '\t', '\n', '\r']));
        return is_touched
            || (is_near && (starts_as_code || before.trim_end().ends_with([':', '=', '(', ',', '['])));
    }
    let ends_in_code = !body.ends_with(char::is_whitespace) && next.is_some();
    is_near || ends_in_code || body.contains(opener) || body.len() > 4 * LINE_BYTES
}
