//! Readings: repairs inside or across tokens, which no edit of whole tokens can make.
//!
//! Each is a guess at the text, made from the grammar's vocabulary. The trial then shows which
//! hold, so a reading need not check that its text parses.
//!
//! To add one, take `swap` in `words/marks.rs` as a pattern:
//!
//! 1. Give it any number that [`Damage`] does not have. Models know it by that.
//! 2. Write a method of [`Reader`] that looks at the words around the failure, and calls
//!    [`Reader::offer`] with a [`Piece`] and a prior. A prior is about -ln of how likely the fix is,
//!    and competes with those of `costs/prior.rs`: 1 or 2 where its signs are plain, 4 for a missing
//!    comma, 6 for a rare slip, and 10 for a name that is dropped.
//! 3. Say what the piece does. Set `changes_content` if it drops or invents a name, a literal or a
//!    comment, and `trust` if it can be sure though it changes more than punctuation, or can never
//!    be. Call `presuming` if its message is true only where the fix is right. It counts as one
//!    edit; if it changes tokens past its last edit, set the reading's `reach`.
//! 4. Call the method in [`readings`]. If its signs leave no doubt, as a merge conflict's do, call
//!    it in [`evident_readings`], and nothing else is tried.
//! 5. A row in `tests.rs` shows that it is offered, and a case in `tests/repair/` that it comes
//!    first. It works by its prior alone until the models are next trained.

mod bare_words;
mod brackets;
mod excerpt;
mod layout;
mod lines;
mod long_tokens;
mod loose;
mod punctuation;
mod quotes;
mod rewrites;
mod tags;
#[cfg(test)]
mod tests;
mod whole;
mod words;

use crate::costs::{Evidence, Surroundings};
use crate::grammar::Customs;
use crate::index::{ByteOffset, TokenIndex};
use crate::language::Language;
use crate::model::feature;
use crate::region::Region;
use crate::repair::outline::Outlined;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::style::LINE_BREAKS;
use crate::text::patch::replace;
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

const WORDS_BEFORE: usize = 24;
const WORDS_AFTER: usize = 12;
/// A minified file is one line, of which only this much on each side is read.
const LINE_BYTES: usize = 1000;

// Models know a reading's features by these numbers.
const DAMAGE: u32 = 500;
const DAMAGE_AT_KIND: u32 = 501;
const DAMAGE_AT_TWO_KINDS: u32 = 502;
const ONE_DETAIL: u32 = 503;
const ALL_DETAILS: u32 = 504;

pub(in crate::repair) struct Reading {
    pub piece: Piece,
    pub evidence: Evidence,
    /// The end of the text whose tokens it may change.
    pub reach: ByteOffset,
}

/// A place in [`Reader::words`].
type WordIndex = usize;

/// The sorts of reading. Models know them by these numbers, so none may change or be used again.
/// The gaps only keep related ones together.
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
    KnownName = 27,
    SplitNumber = 28,
    LostOpener = 29,
    WrongPair = 30,
    NoSeparators = 31,
    CloserWithinToken = 32,
    Rewrite = 40,
    RareRewrite = 41,
    MergeConflict = 50,
    LineEnds = 51,
    OddSpaces = 52,
    Tabs = 53,
    Prompt = 54,
    LineNumbers = 55,
    Wrapping = 56,
    Fence = 57,
    Tail = 58,
    LooseString = 60,
    CutOff = 61,
    SeveralValues = 62,
    MissingEndTag = 80,
    UnclosedEmptyTag = 81,
    DamagedEndTag = 82,
    StrayStartTag = 83,
    MisnamedEndTag = 84,
    MisnamedStartTag = 85,
    StrayEndTag = 86,
    ClosedTooSoon = 87,
    DamagedStartTag = 88,
    MissingStartTag = 89,
    CommentInText = 92,
    Column = 93,
    LostBullet = 94,
    StrayBullet = 95,
    JoinedLines = 96,
    LostParent = 97,
    LostKey = 98,
    FarParent = 99,
    SeveralElements = 100,
    Spacing = 110,
}

pub(in crate::repair) fn readings(
    parser: &mut Parser,
    region: &Region,
    surroundings: &Surroundings,
    outline: Option<&Outlined>,
) -> Vec<Reading> {
    read(parser, region, surroundings, |reader| {
        reader.read_rewrites();
        let rewritten = reader.found.len();
        reader.read_quotes();
        reader.quote_bare_words();
        // Where blocks go by column, nearly any text is a value, so that it parses vouches for no quote.
        if reader.language.grammar().lexicon.has_columns() {
            reader.found[rewritten..].iter_mut().for_each(|it| it.piece.trust = Trust::Guess);
        }
        reader.read_long_tokens();
        reader.read_words();
        reader.read_brackets();
        reader.read_lines();
        reader.read_layout(outline);
        reader.read_tags();
    })
}

/// The same, outside a round.
pub(in crate::repair) fn readings_afresh(parser: &mut Parser, region: &Region) -> Vec<Reading> {
    let Region { tree, failure, .. } = *region;
    let outline = Outlined::around(parser, tree, failure, &mut Default::default());
    readings(parser, region, &Surroundings::new(tree, failure), outline.as_ref())
}

/// The readings whose signs leave no doubt. If one of them holds, nothing else is tried.
pub(in crate::repair) fn evident_readings(
    parser: &mut Parser,
    region: &Region,
    surroundings: &Surroundings,
) -> Vec<Reading> {
    read(parser, region, surroundings, |reader| {
        reader.read_whole_damage();
        if reader.found.is_empty() {
            reader.read_loose_data();
            reader.read_several_elements();
        }
        reader.found.iter_mut().for_each(|reading| reading.piece.is_evident = true);
    })
}

fn read(
    parser: &mut Parser,
    region: &Region,
    surroundings: &Surroundings,
    each_reading: impl FnOnce(&mut Reader),
) -> Vec<Reading> {
    let (language, tree) = (parser.language.clone(), region.tree);
    let first = region.failure.back(WORDS_BEFORE);
    let words = tree.words(first..region.failure + WORDS_AFTER);
    let mut reader = Reader {
        parser,
        language: &language,
        customs: &language.grammar().customs,
        region,
        surroundings,
        failure: region.failure - first,
        words: &words,
        found: vec![],
    };
    each_reading(&mut reader);
    reader.found
}

struct Reader<'a> {
    parser: &'a mut Parser,
    language: &'a Language,
    customs: &'a Customs,
    region: &'a Region<'a>,
    surroundings: &'a Surroundings,
    /// The words around the failure, and its place among them.
    words: &'a [Word<'a>],
    failure: WordIndex,
    found: Vec<Reading>,
}

impl Reader<'_> {
    /// `details` are small numbers or hashes that a model may learn from, such as whether the line
    /// ends there. There may be none. Add a new one at the end, as models know them by position.
    fn offer(&mut self, damage: Damage, prior: f32, details: &[u32], piece: Piece) -> &mut Reading {
        let (damage, hashes) = (damage as u32, &self.language.vocabulary().hashes);
        let kind = |at: Option<usize>| {
            at.and_then(|at| self.words.get(at)).map_or(0, |word| hashes[word.kind().index()])
        };
        let (failing, before) = (kind(Some(self.failure)), kind(self.failure.checked_sub(1)));
        let mut features = vec![
            feature(DAMAGE, &[damage]),
            feature(DAMAGE_AT_KIND, &[damage, failing]),
            feature(DAMAGE_AT_TWO_KINDS, &[damage, before, failing]),
        ];
        features.extend(
            (0..)
                .zip(details)
                .map(|(place, &detail)| feature(ONE_DETAIL, &[damage, place, detail])),
        );
        features.push(feature(ALL_DETAILS, &[&[damage], details].concat()));
        let reach = piece.span().end;
        self.found.push(Reading {
            piece,
            evidence: Evidence { prior, features, kind: None },
            reach,
        });
        let last = self.found.len() - 1;
        &mut self.found[last]
    }

    fn class(&self, word: &Word) -> Class {
        self.language.vocabulary().class(word.kind())
    }

    fn is_name(&self, word: &Word) -> bool {
        self.language.vocabulary().is_name(word.kind(), word.text)
    }

    fn is_keyword(&self, text: &str) -> bool {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let keywords = grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Keyword);
        let mut texts = keywords.filter_map(|kind| grammar.kind(kind).sample.as_deref());
        texts.any(|keyword| keyword.eq_ignore_ascii_case(text))
    }

    fn token_index(&self, at: WordIndex) -> TokenIndex {
        self.region.failure + at - self.failure
    }

    /// The words with text from the start of the failure's line up to the failure.
    fn failing_line(&self) -> std::ops::RangeInclusive<WordIndex> {
        let last = (0..=self.failure).rfind(|&at| !self.words[at].text.is_empty()).unwrap_or(0);
        (0..=last).rfind(|&at| self.words[at].token.starts_line).unwrap_or(0)..=last
    }

    /// The first word from the failure on that has text, or else the last of `words`.
    fn first_text(&self) -> WordIndex {
        (self.failure..self.words.len())
            .find(|&at| !self.words[at].text.is_empty())
            .unwrap_or(self.words.len() - 1)
    }

    /// The text from a word's start to the end of its line.
    fn rest_of_line(&self, word: WordIndex) -> String {
        let mut text = self.text_from(self.words[word].start(), LINE_BYTES);
        text.truncate(first_line(&text).len());
        text
    }

    /// About so many bytes, or up to the text's end.
    fn text_from(&self, start: ByteOffset, bytes: usize) -> String {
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

/// Without its line break.
fn first_line(text: &str) -> &str {
    &text[..text.find(LINE_BREAKS).unwrap_or(text.len())]
}

/// The weight, if the fact holds.
fn when(fact: bool, weight: f32) -> f32 {
    if fact { weight } else { 0.0 }
}

/// [`Trust::Vouched`] if the fact holds, or else the other.
fn vouched_if(fact: bool, otherwise: Trust) -> Trust {
    if fact { Trust::Vouched } else { otherwise }
}

/// Removes a text that stands at `start`.
fn removal(start: ByteOffset, text: &str) -> Piece {
    let (range, shown) = (start..start + text.len(), quoted(text));
    let edits = vec![replace(range.clone(), "")];
    Piece::new(edits, range, format!("unexpected {shown}"), format!("remove {shown}"))
}
