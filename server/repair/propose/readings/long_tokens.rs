//! Readings of long strings and comments that are never closed, or that take a later one's mark for their closer.

use super::quotes::{PUNCTUATION, unpaired_brackets};
use super::{Damage, LINE_BYTES, Reader, WORDS_BEFORE};
use crate::lexer::indentation_width;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

/// What such a token leaves of a block may parse for some lines.
const FAR_WORDS: usize = 300;
/// One that has swallowed whole functions may leave a text that parses for any length.
const HUGE_WORDS: usize = 4;
const LINE_BREAKS: [char; 2] = ['\r', '\n'];

/// Where it stands, its text and its closer's.
type Opener<'a> = (usize, &'a str, &'a str);

impl<'a> Reader<'a> {
    pub(super) fn read_long_tokens(&mut self) {
        let (vocabulary, tree) = (self.language.vocabulary(), self.region.tree);
        if vocabulary.long_tokens.is_empty() {
            return;
        }
        let last = self.region.failure + self.first_text() - self.failure + 1;
        let first = last.back(FAR_WORDS);
        let (words, last) = (tree.words(first..last + 3), last - first);
        let mut openers: Vec<Opener> = vec![];
        for (index, word) in words.iter().enumerate().take(last + 1) {
            let is_near = index + WORDS_BEFORE >= last;
            if is_near || word.skipped.len().max(word.text.len()) >= 40 {
                openers.extend(self.doubtful_openers(&words[index..], is_near));
            }
        }
        let before = |token: &_| self.parser.previous_huge_word(tree, *token);
        for huge in std::iter::successors(before(&first), before).take(HUGE_WORDS) {
            openers.extend(self.doubtful_openers(&tree.words(huge..huge + 2), false));
        }
        openers.sort();
        for &(start, opener, closer) in openers.iter().rev().take(2) {
            self.end_long_token(start, opener, closer);
        }
        for (opener, closer) in &vocabulary.long_tokens {
            self.start_long_token(opener, closer);
        }
    }

    /// Those in the first word, and in the gap before it.
    fn doubtful_openers(&self, words: &[Word], is_near: bool) -> Vec<Opener<'a>> {
        let (word, long_tokens) = (&words[0], &self.language.vocabulary().long_tokens);
        let prefix = word.text.bytes().take(3).take_while(u8::is_ascii_alphabetic).count();
        let mut openers = vec![];
        for (opener, closer) in long_tokens {
            let overruns = |text: &str, next: Option<&Word>| {
                Closed::of(text, next, opener, closer).is_some_and(|token| match opener == closer {
                    true => token.ends_at_an_opener(is_near, word.token.indent),
                    false => {
                        is_near
                            || token.ends_in_code()
                            || long_tokens
                                .iter()
                                .any(|other| other.1 == *closer && token.body.contains(&other.0))
                    }
                })
            };
            if (is_near && self.is_unclosed(words, opener))
                || overruns(&word.text[prefix..], words.get(1))
            {
                openers.push((word.start() + prefix, opener.as_str(), closer.as_str()));
            }
            if let Some(at) = last_opener(word.skipped, opener, closer)
                .filter(|&at| overruns(&word.skipped[at..], Some(word)))
            {
                openers.push((word.start() - word.skipped.len() + at, opener, closer));
            }
        }
        openers
    }

    /// Opens it at the failing line, if a closer follows that seems to have no opener.
    fn start_long_token(&mut self, opener: &str, closer: &str) {
        let line = &self.words[*self.failing_line().start()];
        let text = self.text_from(line.start(), 4 * LINE_BYTES);
        let Some((body, after)) = text.split_once(closer) else { return };
        let ends_line = after.trim_start_matches([' ', '\t']).starts_with(LINE_BREAKS);
        let is_opened =
            self.language.vocabulary().long_tokens.iter().any(|other| body.contains(&other.0));
        let is_prose =
            |three: &[&str]| three.iter().all(|word| word.chars().all(char::is_alphabetic));
        let prose = body
            .split_whitespace()
            .collect::<Vec<_>>()
            .windows(3)
            .filter(|three| is_prose(three))
            .count();
        let stays_in_block = body.lines().skip(1).all(|other| {
            other.trim().is_empty()
                || indentation_width(other.as_bytes()) >= line.token.indent.into()
        });
        if ends_line && !is_opened && prose > 0 && stays_in_block && !precedes_a_value(body) {
            let shown = quoted(opener);
            let piece = Piece::new(
                vec![insert(line.start(), opener)],
                line.token.range(),
                format!("missing {shown} for a later {}", quoted(closer)),
                format!("insert {shown}"),
            );
            self.offer(Damage::UnopenedLongToken, 6.0, &[prose.min(4) as u32], piece).reach =
                usize::MAX;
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
            .take_while(|next| next.skipped.is_empty())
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
            let is_break =
                line.trim().is_empty() || indentation_width(line.as_bytes()) < indent.into();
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
            let piece = Piece {
                uncovers: true,
                ..Piece::new(vec![edit], range.clone(), format!("{shown} is not closed"), title)
            };
            self.offer(Damage::UnclosedLongToken, prior, &[place, u32::from(is_bare)], piece)
                .reach = usize::MAX;
        }
    }
}

/// Where the last long comment of a gap starts.
fn last_opener(gap: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut last, mut done) = (None, 0);
    // For a short text, `contains` takes far less setting up than `find`.
    while gap[done..].contains(opener)
        && let Some(start) = gap[done..].find(opener).map(|at| done + at)
        && let Some(length) = gap[start + opener.len()..].find(closer)
    {
        (last, done) = (Some(start), start + opener.len() + length + closer.len());
    }
    last
}

/// A token of several lines. Its readings may change every token up to the end of the file, so only one that seems
/// to have run on past its end gets any.
struct Closed<'a> {
    body: &'a str,
    /// The word that follows it on its last line.
    next: Option<&'a Word<'a>>,
}

impl<'a> Closed<'a> {
    fn of(text: &'a str, next: Option<&'a Word<'a>>, opener: &str, closer: &str) -> Option<Self> {
        let (body, after) = text.strip_prefix(opener)?.split_once(closer)?;
        let next = next.filter(|next| {
            !next.text.is_empty()
                && !after.contains(LINE_BREAKS)
                && !next.skipped.ends_with(LINE_BREAKS)
        });
        body.contains(LINE_BREAKS).then_some(Self { body, next })
    }

    /// Where one mark serves for both. `indent` is that of its first line.
    fn ends_at_an_opener(&self, is_near: bool, indent: u8) -> bool {
        let is_touched = self.next.is_some_and(|next| {
            next.skipped.is_empty() && next.text.starts_with(char::is_alphanumeric)
        });
        is_touched
            || (is_near
                && (precedes_a_value(self.body) || (indent == 0 && self.body.starts_with("  "))))
    }

    /// As at the `]]` of `a[b[1]] = 2`.
    fn ends_in_code(&self) -> bool {
        let last_line = self.body.rsplit(LINE_BREAKS).next().unwrap_or_default();
        !self.body.ends_with(char::is_whitespace)
            && (self.next.is_some() || unpaired_brackets(last_line) > 0)
    }
}

fn precedes_a_value(text: &str) -> bool {
    // A string may have a prefix of letters.
    text.trim_end_matches(|c: char| c.is_ascii_alphabetic())
        .trim_end()
        .ends_with([':', '=', '(', ',', '['])
}
