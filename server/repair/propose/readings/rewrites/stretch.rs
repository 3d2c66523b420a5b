//! The text around a failure in which patterns are matched. Its offsets count from its own start.

use std::ops::Range;

use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::lexer::Token;
use crate::text::{Tree, Word};

/// A match starts no further before the failure.
const TOKENS_BEFORE: usize = 64;
const BYTES_BEFORE: usize = 2000;
/// Enough for the `}` of a block that should have had none.
const TOKENS_AFTER: usize = 400;
const BYTES_AFTER: usize = 6000;

pub(super) struct Stretch<'a> {
    pub tree: &'a Tree,
    /// Where its text and its tokens start in the tree.
    pub start: ByteOffset,
    pub first: TokenIndex,
    pub text: String,
    pub tokens: Vec<Token>,
    /// An index into `tokens`.
    pub failure: usize,
}

impl<'a> Stretch<'a> {
    /// None if the failing token is too long to be read.
    pub fn around(tree: &'a Tree, failure: TokenIndex) -> Option<Self> {
        let words = tree.words(failure.back(TOKENS_BEFORE)..failure + TOKENS_AFTER);
        let at = tree.word(failure).start();
        let too_early = words.partition_point(|word| word.start() + BYTES_BEFORE < at);
        let words = &words[too_early..words.partition_point(|word| word.end() <= at + BYTES_AFTER)];
        let first = failure.back(TOKENS_BEFORE) + too_early;
        words.get(failure - first)?;

        // With the first token's indentation, and the line break before that.
        let lead = words[0].skipped.rfind(['\r', '\n']).map_or(0, |at| at.saturating_sub(1));
        let lead = words[0].skipped.get(lead..).filter(|lead| lead.len() <= BYTES_BEFORE);
        let start = words[0].start() - lead.map_or(0, str::len);
        let moved = |word: &Word| Token {
            start: (word.start() - start) as u32,
            end: (word.end() - start) as u32,
            ..word.token
        };
        Some(Self {
            tree,
            start,
            first,
            text: tree.text(start..words[words.len() - 1].end()),
            tokens: words.iter().map(moved).collect(),
            failure: failure - first,
        })
    }

    /// The first token that is not over at `offset`.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens
            .partition_point(|token| token.range().end <= offset && token.range().start < offset)
    }

    /// Whether no text but comments stands between the token before this one and the line's end.
    pub fn ends_line(&self, token: usize) -> bool {
        let mut rest = self.tokens[token..].iter();
        rest.find(|token| !token.is_empty() || token.kind == Kind::END)
            .is_some_and(|token| token.starts_line || token.kind == Kind::END)
    }

    /// The skipped text before each token of a range, and at its end. A comment that a regex ends in
    /// is none, as in Lua's `n--`.
    pub fn gaps(&self, range: &Range<usize>) -> Vec<Range<usize>> {
        let tokens = self.tokens[self.token_at(range.start)..].iter().map(Token::range);
        let (mut gaps, mut done) = (vec![], range.start);
        for token in tokens.filter(|token| !token.is_empty()) {
            if token.start > range.end {
                break;
            }
            gaps.push(done..token.start.max(done));
            if token.start == range.end {
                return gaps;
            }
            done = token.end;
        }
        gaps.push(range.end..range.end);
        gaps
    }

    /// What starts a new line that is indented as the one at `offset` is.
    pub fn new_line(&self, offset: usize) -> String {
        let line_break = match self.text.find(['\r', '\n']).map(|at| &self.text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) => &rest[..1],
            None => "\n",
        };
        let line = self.text[..offset].rsplit(['\r', '\n']).next().unwrap_or_default();
        let indentation = line.len() - line.trim_start_matches([' ', '\t']).len();
        format!("{line_break}{}", &line[..indentation])
    }
}
