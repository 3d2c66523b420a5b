//! Finds the long tokens that have no closer, or take a later token's mark for theirs.

use crate::grammar::Customs;
use crate::index::ByteOffset;
use crate::repair::propose::readings::punctuation::{ends_before_value, unpaired_brackets};
use crate::repair::propose::readings::{Reader, WORDS_BEFORE};
use crate::repair::style::LINE_BREAKS;
use crate::text::Word;
use crate::vocabulary::Class;

/// What such a token leaves of a block may parse for some lines.
const FAR_WORDS: usize = 300;
/// A far token that is shorter has swallowed nothing.
const LEAST_FAR_BYTES: usize = 40;
/// One that has swallowed whole functions may leave a text that parses for any length.
const HUGE_WORDS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Opener<'a> {
    pub start: ByteOffset,
    pub text: &'a str,
    pub closer: &'a str,
}

impl<'a> Reader<'a> {
    /// In the text's order.
    pub(super) fn doubtful_openers(&self) -> Vec<Opener<'a>> {
        let (tree, last) = (self.region.tree, self.token_index(self.first_text()) + 1);
        let first = last.back(FAR_WORDS);
        let (words, last) = (tree.words(first..last + 3), last - first);
        let mut openers = vec![];
        for (index, word) in words.iter().enumerate().take(last + 1) {
            let is_near = index + WORDS_BEFORE >= last;
            if is_near || word.skipped.len().max(word.text.len()) >= LEAST_FAR_BYTES {
                openers.extend(self.doubtful_openers_at(&words[index..], is_near));
            }
        }

        let before = |token: &_| self.parser.previous_huge_word(tree, *token);
        for huge in std::iter::successors(before(&first), before).take(HUGE_WORDS) {
            openers.extend(self.doubtful_openers_at(&tree.words(huge..huge + 2), false));
        }
        openers.sort();
        // The `[[` of `--[[` opens nothing by itself.
        openers.dedup_by(|later, earlier| {
            (earlier.start + 1..earlier.start + earlier.text.len()).contains(&later.start)
        });
        openers
    }

    /// Those in the first word, and in the text skipped before it.
    fn doubtful_openers_at(&self, words: &[Word], is_near: bool) -> Vec<Opener<'a>> {
        let word = &words[0];
        let prefix = word.text.bytes().take(3).take_while(u8::is_ascii_alphabetic).count();
        let mut openers = vec![];
        for (opener, closer) in &self.language.vocabulary().long_tokens {
            let overruns = |text: &str, next: Option<&Word>| {
                Closed::of(text, next, opener, closer).is_some_and(|token| match opener == closer {
                    true => token.ends_at_an_opener(self.customs, is_near, word.token.indent),
                    false => token.ends_in_code() || self.holds_opener(&token, closer),
                })
            };
            if (is_near && self.is_unclosed(words, opener))
                || overruns(&word.text[prefix..], words.get(1))
            {
                openers.push(Opener { start: word.start() + prefix, text: opener, closer });
            }
            if let Some(at) = last_opener(word.skipped, opener, closer)
                && overruns(&word.skipped[at..], Some(word))
            {
                let start = word.start() - word.skipped.len() + at;
                openers.push(Opener { start, text: opener, closer });
            }
        }
        openers
    }

    /// `/* one`, some code, and `/* two */`.
    fn holds_opener(&self, token: &Closed, closer: &str) -> bool {
        let long_tokens = &self.language.vocabulary().long_tokens;
        long_tokens.iter().any(|other| other.1 == closer && token.body.contains(&other.0))
    }

    /// Whether the words start with the opener, as stray text or as several tokens.
    fn is_unclosed(&self, words: &[Word], opener: &str) -> bool {
        let first = words[0].text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if first.len() >= opener.len() {
            return first.starts_with(opener) && self.class(&words[0]) == Class::Stray;
        }
        let touching = words[1..].iter().take(2).take_while(|next| next.skipped.is_empty());
        let rest = touching.flat_map(|next| next.text.bytes());
        !first.is_empty() && first.bytes().chain(rest).take(opener.len()).eq(opener.bytes())
    }
}

/// Where the last long comment of some skipped text starts.
fn last_opener(skipped: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut last, mut done) = (None, 0);
    // For a short text, `contains` takes far less setting up than `find`.
    while skipped[done..].contains(opener)
        && let Some(start) = skipped[done..].find(opener).map(|at| done + at)
        && let Some(length) = skipped[start + opener.len()..].find(closer)
    {
        (last, done) = (Some(start), start + opener.len() + length + closer.len());
    }
    last
}

/// A token of several lines. Its readings may change every token up to the end of the file, so
/// only one that seems to have run on past its end gets any.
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

    /// As at the `"""` of `"""Note` or of `a = """`. `indent` is that of its first line.
    fn ends_at_an_opener(&self, customs: &Customs, is_near: bool, indent: u8) -> bool {
        let is_touched = self.next.is_some_and(|next| {
            next.skipped.is_empty() && next.text.starts_with(char::is_alphanumeric)
        });
        let precedes_indentation = indent == 0 && self.body.starts_with("  ");
        is_touched || (is_near && (precedes_a_value(customs, self.body) || precedes_indentation))
    }

    /// As at the `]]` of `a[b[1]] = 2`.
    fn ends_in_code(&self) -> bool {
        let last_line = self.body.rsplit(LINE_BREAKS).next().unwrap_or_default();
        !self.body.ends_with(char::is_whitespace)
            && (self.next.is_some() || unpaired_brackets(last_line) > 0)
    }
}

pub(super) fn precedes_a_value(customs: &Customs, text: &str) -> bool {
    // A string may have a prefix of letters.
    let before_prefix = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    ends_before_value(customs, before_prefix.trim_end())
}
