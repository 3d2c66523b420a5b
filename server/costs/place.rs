//! What can be seen at a place: the tokens around it, their spacing, and the bracket that it
//! stands in. A fact is a number that goes into a feature, so what it stands for never changes.

use crate::grammar::Grammar;
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::model::{feature, text_hash};
use crate::region::Region;
use crate::text::Word;
use crate::vocabulary::{Class, Vocabulary};

/// Longer texts are too rare to learn from.
const MAX_NAME_BYTES: usize = 12;

// What [`Place::spacing`] gives, beside 0 to 2 for so many bytes within a line.
/// Any line break has this or more: 1 more if level with the line before, and 2 if deeper.
pub(super) const LINE_BREAK: u32 = 3;
const MORE_FOR_BLANK_LINE: u32 = 3;
const OUT_OF_SIGHT: u32 = 10;
const TEXT_END: u32 = 11;
const TEXT_START: u32 = 12;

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

impl Fit {
    /// How the gap before `slot` would do as the end of what `opener` opens.
    fn of(language: &Language, region: &Region, opener: SlotIndex, slot: SlotIndex) -> Self {
        let (grammar, opening) = (language.grammar(), region.word(opener));
        let tokens_between = (region[slot].token - region[opener].token) as isize;
        let on_its_line = (1..tokens_between)
            .all(|back| region.neighbour(slot, -back).is_some_and(|word| !word.token.starts_line));
        let is_outside = |word: &Word| word.token.indent <= region[opener].indent;

        // A `,` that ends its line may belong after the closers that the next line calls for.
        let mut next = region.text_from(slot);
        let is_separator = language.vocabulary().class(next.kind()) == Class::Separator;
        if is_separator
            && !next.token.starts_line
            && !on_its_line
            && let Some(line) = region.neighbour(slot, 1)
            && line.token.starts_line
            && is_outside(line)
            && !grammar.kind(line.kind()).is_closer
        {
            next = *line;
        }

        let indent = if next.kind() == Kind::END { -1 } else { i32::from(next.token.indent) };
        let is_within_line = !next.token.starts_line && indent >= 0;
        match indent - i32::from(region[opener].indent) {
            _ if is_within_line && on_its_line => Self::OnItsLine,
            _ if is_within_line => Self::WithinLine,
            1.. => Self::Deeper,
            0 if grammar.closes(opening.kind(), next.kind()) => Self::Closed,
            _ if !on_its_line && region.text_before(slot).is_some_and(is_outside) => Self::Overdue,
            0 => Self::Level,
            _ => Self::Shallower,
        }
    }
}

impl<'a> Place<'a> {
    pub fn new(language: &'a Language, region: &'a Region<'a>, slot: SlotIndex) -> Self {
        let with_fit =
            |opener| (region.word(opener).kind(), Fit::of(language, region, opener, slot));
        let innermost = region[slot].opener;
        let openers = [innermost, innermost.and_then(|innermost| region[innermost].opener)]
            .map(|slot| slot.map(with_fit));
        let distance = region[slot].token.0 as isize - region.failure.0 as isize;
        Self {
            grammar: language.grammar(),
            vocabulary: language.vocabulary(),
            region,
            slot,
            word: region.word(slot),
            previous: region.text_before(slot),
            next: region.text_from(slot),
            openers,
            distance,
            is_anonymous: false,
        }
    }

    /// The same place, as if all names and literals were alike. Typing within one then leaves it
    /// as it was.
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

    pub(super) fn neighbour(&self, offset: isize) -> Option<&'a Word<'a>> {
        self.region.neighbour(self.slot, offset)
    }

    /// As the second `,` of `a,, b` is.
    pub(super) fn is_doubled(&self) -> bool {
        self.neighbour(-1).is_some_and(|before| before.text == self.word.text)
    }

    /// Whether it is a keyword that starts a line, and a parser takes it and the token after it.
    pub(super) fn is_passed_head(&self) -> bool {
        self.vocabulary.is_head[self.word.kind().index()]
            && self.word.token.starts_line
            && self.distance < -1
            && self.neighbour(1).is_some_and(|next| !next.token.starts_line)
    }

    pub(super) fn kind(&self, offset: isize) -> u32 {
        self.neighbour(offset).map_or(0, |word| self.kind_hash(word))
    }

    fn kind_hash(&self, word: &Word) -> u32 {
        self.vocabulary.hashes[word.kind().index()]
    }

    pub(super) fn name(&self, offset: isize) -> u32 {
        self.neighbour(offset).map_or(0, |word| self.name_hash(word))
    }

    fn name_hash(&self, word: &Word) -> u32 {
        if (1..=MAX_NAME_BYTES).contains(&word.text.len()) && !self.hides(word) {
            text_hash(word.text)
        } else {
            self.kind_hash(word)
        }
    }

    pub(super) fn class(&self) -> u32 {
        let info = self.grammar.kind(self.word.kind());
        self.vocabulary.class(self.word.kind()) as u32 * 4
            + u32::from(info.is_closer) * 2
            + u32::from(!info.closers.is_empty())
    }

    /// The text skipped before a neighbour: none, a space, more, or a line break of some sort.
    pub(super) fn spacing(&self, offset: isize) -> u32 {
        let has_text = |word: &&Word| !word.text.is_empty() || word.kind() == Kind::END;
        let Some(word) = (offset..).map_while(|ahead| self.neighbour(ahead)).find(has_text) else {
            return OUT_OF_SIGHT;
        };
        let previous = (1..).map_while(|back| self.neighbour(offset - back)).find(has_text);
        match previous {
            _ if word.kind() == Kind::END => TEXT_END,
            None => TEXT_START,
            _ if !word.token.starts_line => word.skipped.len().min(2) as u32,
            Some(previous) => {
                let line_end = if word.skipped.contains('\n') { '\n' } else { '\r' };
                let follows_blank_line = word.skipped.matches(line_end).nth(1).is_some();
                LINE_BREAK
                    + indent_change(previous, word)
                    + MORE_FOR_BLANK_LINE * u32::from(follows_blank_line)
            }
        }
    }

    pub(super) fn opener(&self, depth: usize) -> [u32; 2] {
        self.openers[depth]
            .map_or([0, 0], |(kind, fit)| [self.vocabulary.hashes[kind.index()], fit as u32])
    }

    /// The word before the innermost opener.
    pub(super) fn callee(&self) -> u32 {
        let opener = self.region[self.slot].opener;
        opener
            .and_then(|opener| self.region.neighbour(opener, -1))
            .map_or(0, |word| self.name_hash(word))
    }

    /// The first word of the line that the gap follows or is in.
    fn line_start_word(&self) -> Option<&'a Word<'a>> {
        (1..).map_while(|back| self.neighbour(-back)).find(|word| word.token.starts_line)
    }

    pub(super) fn line_start(&self) -> u32 {
        self.line_start_word().map_or(0, |word| self.kind_hash(word))
    }

    pub(super) fn line_start_name(&self) -> u32 {
        self.line_start_word().map_or(0, |word| self.name_hash(word))
    }

    /// Whether the next line is indented more or less than this token's, if it is near.
    pub(super) fn block_shape(&self) -> u32 {
        let next_line =
            (1..).map_while(|ahead| self.neighbour(ahead)).find(|word| word.token.starts_line);
        next_line.map_or(3, |next| indent_change(self.word, next))
    }

    pub(super) fn distance_class(&self) -> u32 {
        match self.distance {
            ..-16 => 0,
            -16..-4 => 1,
            near @ -4..=2 => (near + 6) as u32,
            _ => 9,
        }
    }

    /// The kinds at which the parser stops, however far away.
    pub(super) fn symptom(&self) -> u32 {
        feature(0, &self.region.symptom.map(|kind| self.vocabulary.hashes[kind.index()]))
    }

    pub(super) fn failure(&self) -> u32 {
        let near = self.neighbour(-self.distance).filter(|_| self.distance.abs() < 5);
        near.map_or(0, |word| self.kind_hash(word))
    }
}

/// 0 if the later word's line is indented less, 1 if alike, and 2 if more.
pub(crate) fn indent_change(word: &Word, later: &Word) -> u32 {
    (1 + later.token.indent.cmp(&word.token.indent) as i32) as u32
}
