//! The features of a place: the tokens around it, their spacing, and the bracket that it stands in.
//!
//! Models store the features' hashes. A feature's number must therefore keep its meaning; a changed one takes a new number.

use crate::grammar::Grammar;
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::model::{Feature, feature, text_hash};
use crate::region::Region;
use crate::text::Word;
use crate::vocabulary::{Class, Vocabulary};

/// Longer texts are too rare to learn from.
const MAX_NAME_BYTES: usize = 12;

/// With room for all of an edit's features.
fn with_room<const N: usize>(first: [Feature; N]) -> Vec<Feature> {
    let mut features = Vec::with_capacity(48);
    features.extend(first);
    features
}

/// A token of a region, and the gap before it.
pub(crate) struct Place<'a> {
    grammar: &'a Grammar,
    vocabulary: &'a Vocabulary,
    region: &'a Region<'a>,
    slot: SlotIndex,
    pub(super) word: &'a Word<'a>,
    pub(super) previous: Option<&'a Word<'a>>,
    /// The word with text that follows the gap.
    pub(super) next: Word<'a>,
    /// The innermost two that are open, each with how the gap's layout fits its end.
    pub(super) openers: [Option<(Kind, Fit)>; 2],
    /// How many tokens it is after the failure.
    pub(super) distance: isize,
    is_anonymous: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fit {
    /// The gap is on the opener's line, before more of it.
    OnItsLine,
    /// The gap is within a later line.
    WithinLine,
    /// The next line is indented more than the opener's.
    Deeper,
    /// The next line is aligned with the opener's, and starts with its closer.
    Closed,
    /// The next line is the first that is aligned with the opener's.
    Level,
    /// The next line is the first that is indented less than the opener's.
    Shallower,
    /// The block seemed to end some lines ago.
    Overdue,
}

impl<'a> Place<'a> {
    pub fn new(language: &'a Language, region: &'a Region<'a>, slot: SlotIndex) -> Self {
        let (grammar, next, previous) =
            (language.grammar(), region.text_from(slot), region.text_before(slot));
        // A separator that ends its line may belong after the closers that the next line's indentation calls for.
        let is_trailing =
            language.vocabulary().class(next.kind()) == Class::Separator && !next.token.starts_line;
        let next_line = region
            .neighbour(slot, 1)
            .copied()
            .filter(|after| is_trailing && after.token.starts_line);
        let opener = |opener: SlotIndex| {
            let word = region.word(opener);
            let tokens_between = (region[slot].token - region[opener].token) as isize;
            let on_its_line = (1..tokens_between).all(|back| {
                region.neighbour(slot, -back).is_some_and(|word| !word.token.starts_line)
            });
            let next = next_line
                .filter(|line| {
                    !on_its_line
                        && line.token.indent <= word.token.indent
                        && !grammar.kind(line.kind()).is_closer
                })
                .unwrap_or(next);
            let indent = if next.kind() == Kind::END { -1 } else { i32::from(next.token.indent) };
            let fit = match indent - i32::from(word.token.indent) {
                _ if !next.token.starts_line && indent >= 0 => {
                    if on_its_line {
                        Fit::OnItsLine
                    } else {
                        Fit::WithinLine
                    }
                }
                1.. => Fit::Deeper,
                0 if grammar.closes(word.kind(), next.kind()) => Fit::Closed,
                _ if !on_its_line
                    && previous
                        .is_some_and(|previous| previous.token.indent <= word.token.indent) =>
                {
                    Fit::Overdue
                }
                0 => Fit::Level,
                _ => Fit::Shallower,
            };
            (word.kind(), fit)
        };
        let innermost = region[slot].opener;
        let openers = [innermost, innermost.and_then(|innermost| region[innermost].opener)]
            .map(|slot| slot.map(opener));
        let distance = region[slot].token.0 as isize - region.failure.0 as isize;
        Self {
            grammar,
            vocabulary: language.vocabulary(),
            region,
            slot,
            word: region.word(slot),
            previous,
            next,
            openers,
            distance,
            is_anonymous: false,
        }
    }

    /// The same place, as if all names and literals were alike. Typing within one then leaves it as it was.
    pub fn anonymous(self) -> Self {
        Self { is_anonymous: true, ..self }
    }

    /// The token's, as far as it counts.
    pub(super) fn text(&self) -> &'a str {
        if self.hides(self.word) { "name" } else { self.word.text }
    }

    fn hides(&self, word: &Word) -> bool {
        self.is_anonymous
            && match self.vocabulary.class(word.kind()) {
                Class::Content => !word.text.is_empty(),
                Class::Stray => word.text.len() > 3,
                _ => false,
            }
    }

    pub fn insert_features(&self) -> Vec<Feature> {
        let (a, b, gap) = (self.kind(-1), self.kind(0), self.spacing(0));
        let ([opener, fit], [outer, outer_fit]) = (self.opener(0), self.opener(1));
        let (line, distance, failure) = (self.line_start(), self.distance_class(), self.failure());
        let mut features = self.filling_features(0);
        features.extend([
            feature(100, &[]),
            feature(101, &[a]),
            feature(102, &[b]),
            feature(103, &[a, b]),
            feature(104, &[gap]),
            feature(105, &[gap, a]),
            feature(106, &[gap, b]),
            feature(107, &[gap, a, b]),
            feature(108, &[opener, fit]),
            feature(109, &[opener, fit, b]),
            feature(110, &[opener, fit, a]),
            feature(111, &[opener, fit, gap]),
            feature(112, &[opener, fit, outer, outer_fit]),
            feature(113, &[line, gap]),
            feature(114, &[distance]),
            feature(115, &[distance, failure]),
            feature(116, &[self.name(-1), gap]),
            feature(117, &[gap, self.spacing(1), b]),
            feature(118, &[gap, self.spacing(-1), a]),
            feature(119, &[self.line_start_name(), gap.min(3)]),
            feature(120, &[self.callee(), fit, b]),
            feature(121, &[gap, self.block_shape()]),
            feature(122, &[self.symptom(), a, b]),
            feature(123, &[self.symptom(), gap.min(3), u32::from(self.distance < 0)]),
        ]);
        features
    }

    pub fn delete_features(&self) -> Vec<Feature> {
        let (a, t, b) = (self.kind(-1), self.kind(0), self.kind(1));
        let (before, after) = (self.spacing(0), self.spacing(1));
        let mut features = self.suspicion_features();
        features.extend([
            feature(200, &[]),
            feature(201, &[t]),
            feature(202, &[a, b]),
            feature(203, &[a, t]),
            feature(204, &[t, b]),
            feature(205, &[a, t, b]),
            feature(206, &[self.kind(-2), a, b]),
            feature(207, &[a, b, self.kind(2)]),
            feature(208, &[t, before, after]),
            feature(209, &[self.class(), before, after]),
            feature(210, &[a, b, before.min(3), after.min(3)]),
            feature(211, &[self.name(-1), b]),
            feature(212, &[a, self.name(1)]),
            feature(213, &[self.opener(0)[0], a, b]),
            feature(214, &[self.class(), self.distance_class()]),
            feature(215, &[self.class(), self.text().len().min(256).next_power_of_two() as u32]),
            feature(216, &[a, before.min(3), self.class()]),
            feature(217, &[b, after.min(3)]),
        ]);
        features
    }

    pub fn replace_features(&self) -> Vec<Feature> {
        let (a, t, b) = (self.kind(-1), self.kind(0), self.kind(1));
        let (before, after) = (self.spacing(0), self.spacing(1));
        let [opener, fit] = self.opener(0);
        let mut features = self.filling_features(1);
        features.extend(self.suspicion_features());
        features.extend([
            feature(300, &[]),
            feature(301, &[t]),
            feature(302, &[self.class()]),
            feature(303, &[before, after]),
            feature(304, &[self.class(), before.min(3), after.min(3)]),
            feature(305, &[a, before, after]),
            feature(306, &[b, before, after]),
            feature(307, &[opener, fit]),
            feature(308, &[opener, fit, after]),
            feature(309, &[self.distance_class()]),
            feature(310, &[t, opener]),
            feature(311, &[self.line_start(), after]),
            feature(312, &[after, self.block_shape()]),
            feature(313, &[self.symptom(), t]),
        ]);
        features
    }

    /// What belongs between the token before the gap and the token `after` places on.
    fn filling_features(&self, after: isize) -> Vec<Feature> {
        let (a2, a, b, b2) = (self.kind(-2), self.kind(-1), self.kind(after), self.kind(after + 1));
        let opener = self.opener(0)[0];
        with_room([
            feature(1, &[a]),
            feature(2, &[b]),
            feature(3, &[a, b]),
            feature(4, &[a2, a]),
            feature(5, &[b, b2]),
            feature(6, &[a2, a, b]),
            feature(7, &[a, b, b2]),
            feature(8, &[self.name(-1)]),
            feature(9, &[self.name(after)]),
            feature(10, &[self.name(-1), b]),
            feature(11, &[a, self.name(after)]),
            feature(12, &[opener, a, b]),
            feature(13, &[self.line_start(), opener]),
            feature(14, &[self.kind(-3), a2, a]),
            feature(15, &[b, b2, self.kind(after + 2)]),
            feature(16, &[self.callee(), a]),
            feature(17, &[self.name(-1), self.name(after)]),
        ])
    }

    /// How far the token looks out of place.
    fn suspicion_features(&self) -> Vec<Feature> {
        let (a, t, b) = (self.kind(-1), self.kind(0), self.kind(1));
        let (before, after) = (self.spacing(0), self.spacing(1));
        let [opener, fit] = self.opener(0);
        with_room([
            feature(400, &[a, t]),
            feature(401, &[t, b]),
            feature(402, &[a, t, b]),
            feature(403, &[self.kind(-2), a, t]),
            feature(404, &[t, b, self.kind(2)]),
            feature(405, &[a, t, before]),
            feature(406, &[t, b, after]),
            feature(407, &[t, before, after]),
            feature(408, &[t, opener, fit]),
            feature(409, &[self.name(0)]),
            feature(410, &[self.name(-1), t]),
            feature(411, &[t, self.name(1)]),
            feature(412, &[t, self.line_start()]),
            feature(413, &[t, self.distance_class()]),
            feature(414, &[t, self.block_shape()]),
            feature(415, &[self.symptom(), t, u32::from(self.distance < 0)]),
        ])
    }

    pub(super) fn neighbour(&self, offset: isize) -> Option<&'a Word<'a>> {
        self.region.neighbour(self.slot, offset)
    }

    fn kind(&self, offset: isize) -> u32 {
        self.neighbour(offset).map_or(0, |word| self.kind_hash(word))
    }

    fn kind_hash(&self, word: &Word) -> u32 {
        self.vocabulary.hashes[word.kind().index()]
    }

    fn name(&self, offset: isize) -> u32 {
        self.neighbour(offset).map_or(0, |word| self.name_hash(word))
    }

    fn name_hash(&self, word: &Word) -> u32 {
        if (1..=MAX_NAME_BYTES).contains(&word.text.len()) && !self.hides(word) {
            text_hash(word.text)
        } else {
            self.kind_hash(word)
        }
    }

    fn class(&self) -> u32 {
        let info = self.grammar.kind(self.word.kind());
        self.vocabulary.class(self.word.kind()) as u32 * 4
            + u32::from(info.is_closer) * 2
            + u32::from(!info.closers.is_empty())
    }

    /// The gap before a neighbour: none, a space, more, or a line break with how the indentation changes.
    fn spacing(&self, offset: isize) -> u32 {
        let has_text = |word: &&Word| !word.text.is_empty() || word.kind() == Kind::END;
        let Some(word) = (offset..).map_while(|ahead| self.neighbour(ahead)).find(has_text) else {
            return 10;
        };
        let previous = (1..).map_while(|back| self.neighbour(offset - back)).find(has_text);
        match previous {
            _ if word.kind() == Kind::END => 11,
            None => 12,
            _ if !word.token.starts_line => word.skipped.len().min(2) as u32,
            Some(previous) => {
                let is_paragraph = word
                    .skipped
                    .bytes()
                    .filter(|&byte| byte == if word.skipped.contains('\n') { b'\n' } else { b'\r' })
                    .nth(1)
                    .is_some();
                (4 + word.token.indent.cmp(&previous.token.indent) as i32) as u32
                    + 3 * u32::from(is_paragraph)
            }
        }
    }

    fn opener(&self, depth: usize) -> [u32; 2] {
        self.openers[depth]
            .map_or([0, 0], |(kind, fit)| [self.vocabulary.hashes[kind.index()], fit as u32])
    }

    /// The word before the innermost opener.
    fn callee(&self) -> u32 {
        let opener = self.region[self.slot].opener;
        opener
            .and_then(|opener| self.region.neighbour(opener, -1))
            .map_or(0, |word| self.name_hash(word))
    }

    /// The first word of the line that the gap follows or is in.
    fn line_start_word(&self) -> Option<&'a Word<'a>> {
        (1..).map_while(|back| self.neighbour(-back)).find(|word| word.token.starts_line)
    }

    fn line_start(&self) -> u32 {
        self.line_start_word().map_or(0, |word| self.kind_hash(word))
    }

    fn line_start_name(&self) -> u32 {
        self.line_start_word().map_or(0, |word| self.name_hash(word))
    }

    /// Whether the next line is indented more or less than this token's, if it is near.
    fn block_shape(&self) -> u32 {
        let next_line =
            (1..).map_while(|ahead| self.neighbour(ahead)).find(|word| word.token.starts_line);
        next_line
            .map_or(3, |next| (1 + next.token.indent.cmp(&self.word.token.indent) as i32) as u32)
    }

    fn distance_class(&self) -> u32 {
        match self.distance {
            ..-16 => 0,
            -16..-4 => 1,
            near @ -4..=2 => (near + 6) as u32,
            _ => 9,
        }
    }

    /// The kinds at which the parser stops, however far away.
    fn symptom(&self) -> u32 {
        feature(0, &self.region.symptom.map(|kind| self.vocabulary.hashes[kind.index()]))
    }

    fn failure(&self) -> u32 {
        let near = self.neighbour(-self.distance).filter(|_| self.distance.abs() < 5);
        near.map_or(0, |word| self.kind_hash(word))
    }
}
