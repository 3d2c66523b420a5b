//! The lines around a failure as an outline of keys and items, where blocks go by column.
//!
//! There nearly any text parses, so it says little that a fix does. But people repeat themselves:
//! the same keys stand under the same keys, in the same order and columns. The outline reads each
//! [`line`] alone, gives it a [`place`], and tells of any edit whether that [`change`] makes the text
//! more regular. That is far cheaper than a trial, so it also chooses which [`moves`] get one.

mod change;
mod extents;
mod line;
mod moves;
mod place;
mod shift;
mod signs;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

pub(super) use change::{Change, Oddity};
pub(super) use line::{Line, Value};
pub(super) use moves::Choice;
pub(super) use place::{Place, Role};
pub(super) use shift::{Bulleting, Move};

use super::style::LINE_BREAKS;
use crate::index::{ByteOffset, TokenIndex};
use crate::memo::Memo;
use crate::report::TextEdit;
use crate::text::{Parser, Tree, patch};
use change::Habits;
use place::Walker;

const BYTES_BEFORE: usize = 10_000;
const BYTES_AFTER: usize = 8_000;
/// Each move that is weighed costs a pass over the lines, however short they are.
const LINES_AROUND: usize = 300;
/// About what an outline takes beside its text.
const OWN_BYTES: usize = 100 << 10;
const USUAL_STEP: usize = 2;

/// By their text, the failure's place in that, and whether it starts and ends the whole.
pub(super) type KnownOutlines = Memo<(String, usize, [bool; 2]), Option<Arc<Outline>>>;

/// An outline, and where its text starts in the whole. Its offsets count from there.
pub(super) struct Outlined {
    pub start: ByteOffset,
    pub outline: Arc<Outline>,
}

pub(super) struct Outline {
    pub text: String,
    /// Those that are not blank.
    pub lines: Vec<Line>,
    /// One for each line.
    pub places: Vec<Place>,
    pub failing: usize,
    /// The likeliest moves of lines that would mend the failure.
    pub choices: Vec<Choice>,
    /// By how much a block is mostly indented.
    pub step: usize,
    reaches_start: bool,
    reaches_end: bool,
    habits: Habits,
    /// Each key tries the same fixes again for a mistake that it did not touch.
    changes: Mutex<FxHashMap<Vec<TextEdit>, Change>>,
}

impl Outlined {
    /// Nothing if the language's blocks do not go by column, or the failing line is very long.
    pub fn around(
        parser: &mut Parser,
        tree: &Tree,
        failure: TokenIndex,
        known: &mut KnownOutlines,
    ) -> Option<Self> {
        let layout = parser.language.grammar().lexicon.layout.as_ref();
        let newline = layout.filter(|layout| layout.columns.is_some())?.newline;
        // A line that ends too soon may be text that has slipped out of its block.
        let token = if tree.kind(failure) == newline { failure.back(1) } else { failure };
        let at = tree.word(token).start();

        let (start, end) = (start_above(tree, at)?, end_below(tree, at)?);
        let key = (tree.text(start..end), at - start, [start == 0, end == tree.len()]);
        let outline = known.get_or(key, OWN_BYTES + 2 * (end - start), |(text, at, ends)| {
            Outline::new(parser, text.clone(), *at, *ends).map(Arc::new)
        })?;
        Some(Self { start, outline })
    }

    /// What edits of the whole text do to the outline, as far as they lie in it.
    pub fn change(&self, parser: &mut Parser, edits: &[TextEdit]) -> Change {
        let own = |edit: &TextEdit| {
            let range = edit.range.start.checked_sub(self.start)?..edit.range.end - self.start;
            (range.end <= self.outline.text.len()).then(|| TextEdit { range, ..edit.clone() })
        };
        self.outline.edited(parser, &edits.iter().filter_map(own).collect::<Vec<_>>())
    }
}

impl Outline {
    fn new(
        parser: &mut Parser,
        text: String,
        at: ByteOffset,
        [reaches_start, reaches_end]: [bool; 2],
    ) -> Option<Self> {
        let mut lines = line::read_all(parser, &text);
        let step = usual_step(&lines);
        lines.iter_mut().for_each(|line| line.indent += line.tabs * (step - 1));
        let failing = lines.partition_point(|line| line.margin.start <= at).checked_sub(1)?;

        let places: Vec<Place> =
            Walker::new(reaches_start).places(lines.iter().cloned(), None).collect();
        let habits = Habits::of(&places);
        let choices = vec![];
        let outline = Self {
            text,
            lines,
            places,
            failing,
            choices,
            step,
            reaches_start,
            reaches_end,
            habits,
            changes: Mutex::default(),
        };
        Some(Self { choices: outline.likeliest_moves(), ..outline })
    }

    /// `edits` are in order and apart.
    pub fn edited(&self, parser: &mut Parser, edits: &[TextEdit]) -> Change {
        let mut known = self.changes.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(edits.to_vec()).or_insert_with(|| self.edited_afresh(parser, edits)).clone()
    }

    fn edited_afresh(&self, parser: &mut Parser, edits: &[TextEdit]) -> Change {
        let (Some(first), Some(last)) = (edits.first(), edits.last()) else {
            return Change::default();
        };
        let start = self.text[..first.range.start].rfind(LINE_BREAKS).map_or(0, |at| at + 1);
        let rest = &self.text[last.range.end..];
        let end = last.range.end + rest.find(LINE_BREAKS).unwrap_or(rest.len());
        let new = line::read_all(parser, &patch::with_edits(&self.text[start..end], start, edits));

        let [from, to] = [start, end].map(|at| self.lines.partition_point(|it| it.margin.end < at));
        let places = self.places_with(self.walker_before(from), from..to, new.into_iter());
        self.change(from..to, places.collect())
    }

    /// Whether another line has the key.
    pub fn knows(&self, key: &str) -> bool {
        self.lines.iter().any(|line| self.text[line.key_text.clone()] == *key)
    }

    /// The line above one, and each line above that which is indented less than all between.
    pub fn outer_lines(&self, line: usize) -> impl Iterator<Item = usize> {
        let mut least = (usize::MAX, true);
        self.code(0..line).rev().filter(|&line| !self.lines[line].is_odd).filter(move |&line| {
            // A key holds the items at its own column.
            let depth = (self.lines[line].indent, self.lines[line].bullet > 0);
            let is_outer = depth < least;
            least = least.min(depth);
            is_outer
        })
    }

    pub fn code(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        lines.filter(|&line| !self.lines[line].is_comment)
    }

    /// The nearest line above that is no comment.
    pub fn above(&self, line: usize) -> Option<usize> {
        self.code(0..line).next_back()
    }

    /// What becomes of a move's first line.
    fn moved_head(&self, moved: &Move) -> Line {
        moved.of(moved.lines.start, &self.lines[moved.lines.start])
    }

    /// A change reaches back to the line above it, which may gain or lose its block.
    fn first_affected(&self, line: usize) -> usize {
        self.above(line).unwrap_or(line)
    }

    fn walker_before(&self, line: usize) -> Walker {
        let mut walker = Walker::new(self.reaches_start);
        for line in &self.lines[..self.first_affected(line)] {
            walker.place(line, None);
        }
        walker
    }

    /// The lines that are placed anew if some are replaced.
    fn affected(&self, replaced: &Range<usize>) -> Range<usize> {
        const LINES_AFTER: usize = 100;
        let end = replaced.end.max(self.failing) + LINES_AFTER;
        self.first_affected(replaced.start)..end.min(self.lines.len())
    }

    fn places_with(
        &self,
        walker: Walker,
        replaced: Range<usize>,
        new: impl Iterator<Item = Line>,
    ) -> impl Iterator<Item = Place> {
        let affected = self.affected(&replaced);
        let (above, below) = (affected.start..replaced.start, replaced.end..affected.end);
        let unseen = self.code(affected.end..self.lines.len()).next();
        let lines =
            (self.lines[above].iter().cloned().chain(new)).chain(self.lines[below].iter().cloned());
        walker.places(lines, unseen.map(|line| self.lines[line].clone()))
    }
}

/// The start of the first whole line in reach.
fn start_above(tree: &Tree, at: ByteOffset) -> Option<ByteOffset> {
    let least = at.saturating_sub(BYTES_BEFORE);
    let bytes = tree.bytes(least..at);
    let starts = line_ends(&bytes).rev().map(|end| least + end).chain((least == 0).then_some(0));
    starts.take(LINES_AROUND).last()
}

/// The end of the last whole line in reach.
fn end_below(tree: &Tree, at: ByteOffset) -> Option<ByteOffset> {
    let most = tree.len().min(at + BYTES_AFTER);
    let bytes = tree.bytes(at..most);
    let ends = line_ends(&bytes).map(|end| at + end).chain((most == tree.len()).then_some(most));
    ends.take(LINES_AROUND).last()
}

/// A CRLF counts once, as any other line end does.
fn line_ends(bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    let breaks = memchr::memchr2_iter(b'\r', b'\n', bytes);
    breaks.filter(|&at| !bytes[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

/// The commonest step from a key to its block.
fn usual_step(lines: &[Line]) -> usize {
    let mut counts = [0; 9];
    for pair in lines.windows(2).filter(|pair| !pair.iter().any(|it| it.is_odd || it.is_comment)) {
        let step = pair[1].indent.checked_sub(pair[0].key_column());
        let step = step.filter(|_| pair[0].value == Value::None);
        if let Some(count) = step.and_then(|step| counts.get_mut(step)) {
            *count += 1;
        }
    }
    (1..counts.len()).max_by_key(|&step| (counts[step], step == USUAL_STEP)).unwrap_or(USUAL_STEP)
}
