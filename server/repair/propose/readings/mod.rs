//! Readings: repairs inside or across tokens, which no edit of whole tokens can make.
//!
//! Each is a guess at the text, made from the grammar's vocabulary. Lexing and recognition then show which hold.

mod bare_words;
mod layout;
mod lines;
mod long_tokens;
mod quotes;
mod rewrites;
mod words;

use crate::costs::{Evidence, Surroundings};
use crate::language::Language;
use crate::model::feature;
use crate::region::Region;
use crate::repair::piece::Piece;
use crate::text::{Parser, Word};

const WORDS_BEFORE: usize = 24;
const WORDS_AFTER: usize = 12;
/// A minified file is one line, of which only this much on each side is read.
const LINE_BYTES: usize = 1000;

pub(in crate::repair) struct Reading {
    pub piece: Piece,
    pub evidence: Evidence,
    /// The end of the text whose tokens it may change.
    pub reach: usize,
}

/// The kinds of reading. Models know them by these numbers.
#[derive(Clone, Copy)]
enum Damage {
    UnclosedString = 0,
    UnopenedString = 1,
    WrongQuotes = 2,
    InnerQuote = 3,
    Backslash = 4,
    ControlCharacter = 5,
    StrayQuote = 6,
    BareWords = 7,
    UnclosedLongToken = 8,
    Misspelt = 9,
    RunTogether = 10,
    Split = 11,
    Hinted = 12,
    Lookalike = 13,
    ForeignComment = 14,
    Prose = 15,
    Indentation = 16,
    BrokenLine = 17,
    StrayLine = 18,
    Swapped = 19,
    CommaForQuote = 20,
    StrayPrefix = 21,
    UnopenedLongToken = 22,
    EmptyBlock = 23,
    Hyphenated = 24,
    QuotedName = 25,
    MissingClause = 26,
    Rewrite = 40,
    RareRewrite = 41,
}

pub(in crate::repair) fn readings(
    parser: &mut Parser,
    region: &Region,
    surroundings: &Surroundings,
) -> Vec<Reading> {
    let (language, tree) = (parser.language.clone(), region.tree);
    let first = region.failure.back(WORDS_BEFORE);
    let words = tree.words(first..region.failure + WORDS_AFTER);
    let mut reader = Reader {
        parser,
        language: &language,
        region,
        surroundings,
        failure: region.failure - first,
        words: &words,
        found: vec![],
    };
    reader.read_rewrites();
    reader.read_quotes();
    reader.quote_bare_words();
    reader.read_long_tokens();
    reader.read_words();
    reader.read_lines();
    reader.read_layout();
    reader.found
}

struct Reader<'a> {
    parser: &'a mut Parser,
    language: &'a Language,
    region: &'a Region<'a>,
    surroundings: &'a Surroundings,
    /// The words around the failure, and its place among them.
    words: &'a [Word<'a>],
    failure: usize,
    found: Vec<Reading>,
}

impl Reader<'_> {
    /// `details` are what else a model may learn from.
    fn offer(&mut self, damage: Damage, prior: f32, details: &[u32], piece: Piece) -> &mut Reading {
        let (damage, hashes) = (damage as u32, &self.language.vocabulary().hashes);
        let kind = |at: Option<usize>| {
            at.and_then(|at| self.words.get(at)).map_or(0, |word| hashes[word.kind().index()])
        };
        let (failing, before) = (kind(Some(self.failure)), kind(self.failure.checked_sub(1)));
        let mut features = vec![
            feature(500, &[damage]),
            feature(501, &[damage, failing]),
            feature(502, &[damage, before, failing]),
        ];
        features.extend(
            (0..).zip(details).map(|(place, &detail)| feature(503, &[damage, place, detail])),
        );
        features.push(feature(504, &[&[damage], details].concat()));
        let reach = piece.span().end;
        self.found.push(Reading {
            piece,
            evidence: Evidence { prior, features, kind: None },
            reach,
        });
        let last = self.found.len() - 1;
        &mut self.found[last]
    }

    /// The words with text from the start of the failure's line up to the failure, as indices into `words`.
    fn failing_line(&self) -> std::ops::RangeInclusive<usize> {
        let last = (0..=self.failure).rfind(|&at| !self.words[at].text.is_empty()).unwrap_or(0);
        (0..=last).rfind(|&at| self.words[at].token.starts_line).unwrap_or(0)..=last
    }

    /// The first word from the failure on that has text, or else the last of `words`.
    fn first_text(&self) -> usize {
        (self.failure..self.words.len())
            .find(|&at| !self.words[at].text.is_empty())
            .unwrap_or(self.words.len() - 1)
    }

    /// The text from a word's start to the end of its line.
    fn rest_of_line(&self, word: usize) -> String {
        let mut text = self.text_from(self.words[word].start(), LINE_BYTES);
        text.truncate(text.find(['\r', '\n']).unwrap_or(text.len()));
        text
    }

    /// About so many bytes, or up to the text's end.
    fn text_from(&self, start: usize, bytes: usize) -> String {
        let tree = self.region.tree;
        tree.text(start..tree.word(tree.token_at((start + bytes).min(tree.len()))).end())
    }

    fn is_one_token(&mut self, text: &str) -> bool {
        let found = self.parser.tools.scanner.first_match(
            &self.language.grammar().lexicon,
            Default::default(),
            text,
            Some(b' '),
        );
        found.pattern.is_some() && found.end == text.len()
    }
}
