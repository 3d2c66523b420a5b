//! What a fix costs for not keeping what the author wrote.
//!
//! These costs tell how much harm a wrong fix does, not how likely it is. Training does not see
//! them, or the model would learn to cancel them.

use super::outcome::CONFLICT_COST;
use super::regularity;
use crate::costs::Surroundings;
use crate::index::{ByteOffset, SlotIndex};
use crate::kind::Kind;
use crate::language::Language;
use crate::region::{Region, SlotEdit};
use crate::repair::candidate::Candidate;
use crate::repair::propose::is_constant;
use crate::text::Word;
use crate::vocabulary::Class;

/// A placeholder is never what the author meant, even at the right place, and dropping their text
/// does the most harm when it is wrong.
const CONTENT: f32 = 2.0;
/// `x =` rather gets a plain placeholder than a `nil` or a `{}`, which would pass for the author's.
const DISGUISED_PLACEHOLDER: f32 = 1.5;
/// `f() = 1` is not `f() TODO = 1`, and `(a, b)` is not `TODO(a, b)`: no name was left out there.
const EARLY_PLACEHOLDER: f32 = 2.0;
/// For each of up to two edits. Where a rewrite fits, `a && b` is not `a & b`.
const AGAINST_HABIT: f32 = 4.5;
/// `require("a/b` is not `require()`.
const UNCLOSED_STRING: f32 = 5.0;
/// A `try:` block before `b = 2` does not lack the `except:` of `except: b = 2`.
const TAKES_NEXT_LINE: f32 = 4.0;
/// `a = f("b` is not `a = "f("b`, which still fails on that line.
const MISREADS: f32 = 5.0;
/// `a = b or` above `return c` is unfinished, and the `return` is not to blame. Nor is an `=` there.
const BLAMES_NEXT_STATEMENT: f32 = 4.0;
/// `a =` above `b = 1` is no chain of assignments.
const HABIT_IN_NEXT_STATEMENT: f32 = 14.0;
/// For each further name or literal that it drops: `[a b c]` is not `[]`.
const FURTHER_CONTENT: f32 = 3.0;
/// `while a > b` is not `while a: b`.
const OPERATOR: f32 = 1.5;
/// `if a`, which is right up to its line's end, is not `a`.
const UNFINISHED_HEAD: f32 = 6.0;
/// `a and ((b) or (c)` means something else without a `(`.
const REGROUPS: f32 = 3.0;
/// `f(a)s` is not `f(a).s`, if nothing else is called `s`.
const STRAY_LETTER_GAIN: f32 = 4.0;
/// `f(a, , b)` is not `f(a, _, b)`.
const DOUBLED_SEPARATOR_GAIN: f32 = 3.0;
/// `not player player` is not `not player.player`.
const DOUBLED_WORD_GAIN: f32 = 8.0;

pub(super) struct Keeper<'a> {
    language: &'a Language,
    region: &'a Region<'a>,
    surroundings: &'a Surroundings,
    /// The fewest mistakes that a candidate leaves which keeps the content.
    least_left: isize,
    has_habit: bool,
    /// Where the statement starts that follows an unfinished line.
    next_statement: Option<ByteOffset>,
}

impl<'a> Keeper<'a> {
    pub fn new(
        language: &'a Language,
        region: &'a Region<'a>,
        surroundings: &'a Surroundings,
        candidates: &[Candidate],
    ) -> Self {
        let plain = candidates.iter().filter(|found| !found.changes_content());
        let least_left = plain.map(mistakes_left).min().unwrap_or(0);
        let clean = candidates.iter().filter(|found| found.conflicts_left.is_empty());
        let next_statement = clean.filter_map(|found| found.pieces[0].next_statement).max();
        let has_habit = (candidates.iter())
            .any(|found| found.pieces[0].habit.is_some() && !edits_from(found, next_statement));
        Self { language, region, surroundings, least_left, has_habit, next_statement }
    }

    pub fn cost(&self, candidate: &Candidate) -> f32 {
        let removed = candidate.slot_edits.iter().filter_map(|edit| edit.removed());
        let dropped = removed.filter(|&slot| {
            let word = self.region.word(slot);
            matches!(self.class(word), Class::Content | Class::Stray)
                && word.text.contains(char::is_alphanumeric)
        });
        let content = if candidate.changes_content() { CONTENT } else { 0.0 };
        let deletion = match candidate.slot_edits[..] {
            [SlotEdit::Delete { slot }] => self.deletion(slot),
            _ => 0.0,
        };
        content
            + self.placeholder(candidate)
            + if self.takes_next_line(candidate) { TAKES_NEXT_LINE } else { 0.0 }
            + if self.drops_unclosed_string(candidate) { UNCLOSED_STRING } else { 0.0 }
            + if self.has_habit && self.is_more_than_a_slip(candidate) {
                AGAINST_HABIT * candidate.count().min(2) as f32
            } else {
                0.0
            }
            + if self.misreads(candidate) { MISREADS } else { 0.0 }
            + self.blame_of_next_statement(candidate)
            + if self.beheads(candidate) { UNFINISHED_HEAD } else { 0.0 }
            + if candidate.slot_edits.iter().any(|&edit| self.loses_operator(edit)) {
                OPERATOR
            } else {
                0.0
            }
            + FURTHER_CONTENT * dropped.skip(1).count() as f32
            + deletion
            + candidate.change.as_ref().map_or(0.0, regularity::harm)
            + CONFLICT_COST * self.hidden(candidate) as f32
    }

    /// Whether it writes a block's whole head before a line's first word.
    fn takes_next_line(&self, candidate: &Candidate) -> bool {
        let Some(layout) = &self.language.grammar().lexicon.layout else { return false };
        let [.., SlotEdit::Insert { gap: before, .. }, SlotEdit::Insert { gap, kind }] =
            candidate.slot_edits[..]
        else {
            return false;
        };
        let word = self.region.word(gap.before);
        before == gap
            && layout.block_heads.contains(&kind)
            && word.token.starts_line
            && !word.text.is_empty()
    }

    /// Whether it is a reading of a stray token that fails again within it, where another fix does not.
    fn misreads(&self, candidate: &Candidate) -> bool {
        let failing = self.region.tree.word(self.region.failure);
        candidate.is_reading()
            && candidate.pieces[0].habit.is_none()
            && failing.kind() == Kind::STRAY
            && candidate.next_failure.is_some_and(|next| next < failing.end())
            && mistakes_left(candidate) > self.least_left
    }

    fn blame_of_next_statement(&self, candidate: &Candidate) -> f32 {
        let Some(start) = self.next_statement else { return 0.0 };
        let changes_its_sense = |slot| {
            let word = self.region.word(slot);
            let assigns = self.language.grammar().customs.assigns.has(word.text);
            (word.start() == start && self.class(word) == Class::Keyword)
                || (word.start() > start && assigns)
        };
        let mut removed = candidate.slot_edits.iter().filter_map(|edit| edit.removed());
        match candidate.pieces[0].habit {
            Some(_) if edits_from(candidate, self.next_statement) => HABIT_IN_NEXT_STATEMENT,
            _ if removed.any(changes_its_sense) => BLAMES_NEXT_STATEMENT,
            _ => 0.0,
        }
    }

    fn drops_unclosed_string(&self, candidate: &Candidate) -> bool {
        candidate.slot_edits.iter().filter_map(|edit| edit.removed()).any(|slot| {
            let word = self.region.word(slot);
            self.class(word) == Class::Stray
                && word.text.contains(char::is_alphanumeric)
                && self.language.vocabulary().starts_with_quote(word.text)
        })
    }

    fn is_more_than_a_slip(&self, candidate: &Candidate) -> bool {
        let is_operator =
            |slot| self.language.vocabulary().is_operator[self.region.word(slot).kind().index()];
        match candidate.slot_edits[..] {
            [] => false,
            [only] => candidate.changes_content() || only.removed().is_some_and(is_operator),
            _ => true,
        }
    }

    fn placeholder(&self, candidate: &Candidate) -> f32 {
        let inserted: Vec<Kind> = (candidate.slot_edits.iter())
            .filter(|edit| edit.removed().is_none())
            .filter_map(|edit| edit.written())
            .collect();
        let is_paired = |&kind: &Kind| self.language.grammar().kind(kind).is_paired();
        let is_empty_pair = candidate.changes_content()
            && inserted.len() == candidate.count()
            && inserted.iter().all(is_paired);
        match candidate.slot_edits[..] {
            _ if is_empty_pair || inserted.iter().any(|&kind| is_constant(self.language, kind)) => {
                DISGUISED_PLACEHOLDER
            }
            [SlotEdit::Insert { gap, .. }] if candidate.changes_content() => {
                let follows_closer = (self.region.text_before(gap.before))
                    .is_some_and(|word| self.language.grammar().kind(word.kind()).is_closer);
                let is_early = self.region[gap.before].token + 1 < self.region.failure;
                if is_early || follows_closer { EARLY_PLACEHOLDER } else { 0.0 }
            }
            _ => 0.0,
        }
    }

    /// In CSS, an invented `@x` before a block makes anything in it valid, and mends nothing.
    fn hidden(&self, candidate: &Candidate) -> isize {
        let invents =
            crate::costs::invents_early(self.language, self.region, &candidate.slot_edits);
        if invents { 2 * (self.least_left - mistakes_left(candidate)).max(0) } else { 0 }
    }

    fn beheads(&self, candidate: &Candidate) -> bool {
        let (region, failing) = (self.region, self.region.tree.word(self.region.failure));
        let is_head = |slot: SlotIndex| {
            let word = region.word(slot);
            self.language.vocabulary().is_head[word.kind().index()]
                && word.token.starts_line
                && region[slot].token + 1 < region.failure
        };
        failing.text.is_empty()
            && candidate.slot_edits.iter().filter_map(|edit| edit.removed()).any(is_head)
    }

    /// One that stands between two values, as a stray one does not.
    fn loses_operator(&self, edit: SlotEdit) -> bool {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let is_operator = |kind: Kind| vocabulary.is_operator[kind.index()];
        let is_value = |word: &Word| {
            vocabulary.is_value[word.kind().index()] || grammar.kind(word.kind()).is_paired()
        };
        edit.removed().is_some_and(|slot| {
            is_operator(self.region.word(slot).kind())
                && !edit.written().is_some_and(is_operator)
                && self.region[slot].token + 1 < self.region.failure
                && [-1, 1]
                    .iter()
                    .all(|&side| self.region.neighbour(slot, side).is_some_and(is_value))
        })
    }

    fn deletion(&self, slot: SlotIndex) -> f32 {
        let (word, Some(before)) = (self.region.word(slot), self.region.text_before(slot)) else {
            return 0.0;
        };
        let next = self.region.text_from(slot + 1);
        match self.class(word) {
            Class::Separator if before.text == word.text => -DOUBLED_SEPARATOR_GAIN,
            // Without the first, the space in `a, , b` would be left before a comma.
            Class::Separator if next.text == word.text && next.skipped.is_empty() => {
                -DOUBLED_SEPARATOR_GAIN
            }
            Class::Content if is_doubled_word(before, word) => -DOUBLED_WORD_GAIN,
            Class::Content if self.is_stray_letter(before, word, &next) => -STRAY_LETTER_GAIN,
            Class::Mark if self.regroups(slot) => REGROUPS,
            _ => 0.0,
        }
    }

    fn is_stray_letter(&self, before: &Word, word: &Word, next: &Word) -> bool {
        let follows_closer = self.language.grammar().kind(before.kind()).is_closer;
        let follows_end = follows_closer || self.class(before) == Class::Content;
        let (is_stuck, ends_line) = (word.skipped.is_empty(), next.token.starts_line);
        word.text.parse().is_ok_and(char::is_alphabetic)
            && self.surroundings.uses(word.text) <= 1
            && ((is_stuck && follows_end)
                || (ends_line && (is_stuck || follows_closer || word.token.starts_line)))
    }

    /// Whether it is an opener with operators on both sides, before the failure.
    fn regroups(&self, slot: SlotIndex) -> bool {
        let (region, grammar) = (self.region, self.language.grammar());
        let is_opener = |word: &&Word| grammar.kind(word.kind()).is_opener();
        let is_operator = |word: &Word| self.language.vocabulary().is_operator[word.kind().index()];
        let mut before = (1..).map_while(|back| region.neighbour(slot, -back));
        let inside = region.failure.0 as isize - region[slot].token.0 as isize;
        is_opener(&region.word(slot))
            && before.find(|word| !is_opener(word)).is_some_and(is_operator)
            && (1..inside).map_while(|ahead| region.neighbour(slot, ahead)).any(is_operator)
    }

    fn class(&self, word: &Word) -> Class {
        self.language.vocabulary().class(word.kind())
    }
}

/// Whether its first piece edits the text from a byte on, and not just the space before.
fn edits_from(candidate: &Candidate, start: Option<ByteOffset>) -> bool {
    let span = candidate.pieces[0].span();
    start.is_some_and(|start| span.start >= start || span.end > start)
}

fn is_doubled_word(before: &Word, word: &Word) -> bool {
    let is_word = word.text.len() > 2 && word.text.starts_with(char::is_alphabetic);
    is_word && before.text == word.text && !word.token.starts_line
}

fn mistakes_left(candidate: &Candidate) -> isize {
    candidate.conflicts_left.len() as isize - isize::from(candidate.passes_horizon)
}
