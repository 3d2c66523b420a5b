//! Readings of long strings and comments that are never closed, or never opened.

mod suspects;

use suspects::{Opener, precedes_a_value};

use super::punctuation::without_trailing_code;
use super::{Damage, LINE_BYTES, Reader, first_line, when};
use crate::index::ByteOffset;
use crate::lexer::indentation_width;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::style::{LINE_BREAKS, SPACES};
use crate::text::patch::{insert, replace};

/// `/* note`
const CLOSED_AT_LINE_END: f32 = 2.0;
/// `f("""note)`
const CLOSED_BEFORE_PUNCTUATION: f32 = 2.5;
/// A note of several lines, and then a blank one.
const CLOSED_AT_PARAGRAPH_END: f32 = 3.0;
/// An opener that ends its line has its text below.
const CLOSED_WHILE_EMPTY: f32 = 1.5;
const REMOVED: f32 = 5.0;
/// `"""    return a`: an opener before a line's indentation was hardly meant.
const REMOVED_BEFORE_INDENTATION: f32 = 1.5;
/// `Adds the two numbers. */`
const UNOPENED: f32 = 6.0;

const BYTES_READ: usize = 4 * LINE_BYTES;
const LINES_READ: usize = 60;
const PARAGRAPHS: usize = 3;
const OPENERS: usize = 2;
/// Prose has three plain words in a row, and no keyword among them, at least once in so many.
const WORDS_A_RUN: usize = 12;

/// Models know them by these numbers.
#[derive(Clone, Copy)]
enum Remedy {
    CloseAtLineEnd = 0,
    CloseBeforePunctuation = 1,
    CloseAtParagraphEnd = 2,
    Remove = 3,
}

impl Reader<'_> {
    pub(super) fn read_long_tokens(&mut self) {
        let long_tokens = &self.language.vocabulary().long_tokens;
        if long_tokens.is_empty() {
            return;
        }
        for &opener in self.doubtful_openers().iter().rev().take(OPENERS) {
            self.end_long_token(opener);
        }
        for (opener, closer) in long_tokens {
            self.start_long_token(opener, closer);
        }
    }

    /// Closes it on its line or at the end of a paragraph, or removes its opener.
    fn end_long_token(&mut self, Opener { start, text: opener, closer }: Opener) {
        let (tree, text) = (self.region.tree, self.text_from(start, BYTES_READ));
        let line = first_line(&text);
        let indent = tree.word(tree.token_at(start)).token.indent;
        let mut remedies = vec![
            (Remedy::CloseAtLineEnd, line.trim_end().len()),
            (Remedy::CloseBeforePunctuation, without_trailing_code(self.customs, line).len()),
        ];
        let paragraphs = paragraph_ends(&text, indent).into_iter().take(PARAGRAPHS);
        remedies.extend(paragraphs.map(|end| (Remedy::CloseAtParagraphEnd, end)));
        remedies.push((Remedy::Remove, 0));

        let (range, shown) = (start..start + opener.len(), quoted(opener));
        let body = line.get(opener.len()..).unwrap_or_default();
        for (remedy, end) in remedies {
            let (edit, title) = match remedy {
                Remedy::Remove => (replace(range.clone(), ""), format!("remove {shown}")),
                _ => (
                    insert(start + end.max(opener.len()), closer),
                    format!("close it with {}", quoted(closer)),
                ),
            };
            let piece =
                Piece::new(vec![edit], range.clone(), format!("{shown} is not closed"), title);
            let piece = Piece { uncovers: true, trust: Trust::Guess, ..piece };
            let details = [remedy as u32, body.trim().is_empty().into()];
            self.offer(Damage::UnclosedLongToken, remedy.prior(body), &details, piece).reach =
                ByteOffset::MAX;
        }
    }

    /// Opens it at the failing line, if a closer follows that seems to have no opener.
    fn start_long_token(&mut self, opener: &str, closer: &str) {
        let first = &self.words[*self.failing_line().start()];
        let text = self.text_from(first.start(), BYTES_READ);
        let Some((body, after)) = text.split_once(closer) else { return };

        let ends_line = after.trim_start_matches(SPACES).starts_with(LINE_BREAKS);
        let long_tokens = &self.language.vocabulary().long_tokens;
        let is_opened = long_tokens.iter().any(|other| body.contains(&other.0));
        let stays_in_block = body.lines().skip(1).all(|line| {
            line.trim().is_empty()
                || indentation_width(line.as_bytes()) >= first.token.indent.into()
        });
        if !ends_line || is_opened || !stays_in_block || precedes_a_value(self.customs, body) {
            return;
        }
        // Lines of code with a mistake each must not all vanish into one string.
        let prose = runs_of_prose(body, |_| true);
        let plain_prose = runs_of_prose(body, |word| !self.is_keyword(word));
        if prose == 0 || (plain_prose + 1) * WORDS_A_RUN < body.split_whitespace().count() {
            return;
        }

        let piece = Piece::new(
            vec![insert(first.start(), opener)],
            first.token.range(),
            format!("missing {} for a later {}", quoted(opener), quoted(closer)),
            format!("insert {}", quoted(opener)),
        );
        let piece = Piece { trust: Trust::Guess, ..piece };
        self.offer(Damage::UnopenedLongToken, UNOPENED, &[prose.min(4) as u32], piece).reach =
            ByteOffset::MAX;
    }
}

impl Remedy {
    /// `body` is the rest of the opener's line.
    fn prior(self, body: &str) -> f32 {
        let is_empty = body.trim().is_empty();
        let emptiness = when(is_empty, CLOSED_WHILE_EMPTY);
        match self {
            Self::CloseAtLineEnd => CLOSED_AT_LINE_END + emptiness,
            Self::CloseBeforePunctuation => CLOSED_BEFORE_PUNCTUATION + emptiness,
            Self::CloseAtParagraphEnd => CLOSED_AT_PARAGRAPH_END,
            Self::Remove if body.starts_with("  ") && !is_empty => REMOVED_BEFORE_INDENTATION,
            Self::Remove => REMOVED,
        }
    }
}

/// Where the text ends before each line that is blank, or is indented less than `indent`.
fn paragraph_ends(text: &str, indent: u8) -> Vec<usize> {
    let (mut ends, mut start, mut last_end) = (vec![], 0, first_line(text).len());
    for line in text.split_inclusive('\n').take(LINES_READ) {
        let is_blank = line.trim().is_empty();
        if start > 0 && (is_blank || indentation_width(line.as_bytes()) < indent.into()) {
            ends.push(last_end);
        }
        if !is_blank {
            last_end = start + line.trim_end().len();
        }
        start += line.len();
    }
    ends
}

/// How often three plain words stand in a row.
fn runs_of_prose(text: &str, counts: impl Fn(&str) -> bool) -> usize {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_plain = |word: &&str| word.chars().all(char::is_alphabetic) && counts(word);
    words.windows(3).filter(|three| three.iter().all(is_plain)).count()
}
