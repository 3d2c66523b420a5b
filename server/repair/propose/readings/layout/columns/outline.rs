//! The lines around a failure as an outline of keys and items, where blocks go by column. It tells
//! how regular the text would be with some lines moved, far more cheaply than a trial could.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::costs::indentation;
use crate::index::{ByteOffset, TokenIndex};
use crate::lexer::{Columns, Layout};
use crate::model::text_hash;
use crate::repair::propose::readings::first_line;
use crate::repair::style::LINE_BREAKS;
use crate::text::{Tree, Word};

const TOKENS_BEFORE: usize = 600;
const TOKENS_AFTER: usize = 1200;
const BYTES_AROUND: usize = 20_000;
/// More words before a head's mark are a sentence.
const KEY_WORDS: usize = 6;
const USUAL_STEP: usize = 2;

pub(super) struct Outline {
    /// Those that are not blank.
    pub lines: Vec<Line>,
    /// By how much a block is mostly indented.
    pub step: usize,
    pub reaches_end: bool,
}

#[derive(Clone, Default)]
pub(super) struct Line {
    /// Its leading white space.
    pub margin: Range<ByteOffset>,
    /// That holds a tab, or a space such as the no-break one.
    pub is_odd: bool,
    /// In columns, with a tab as one step.
    pub indent: usize,
    /// The width of the `- ` that makes it an item.
    pub bullet: usize,
    /// The hash of the word before its head's mark.
    pub key: Option<u32>,
    pub is_comment: bool,
    /// It has two words at most, so it is rather a key without its mark than part of a sentence.
    pub is_short: bool,
    /// It continues a token of the line above.
    pub is_continued: bool,
    pub below: Below,
}

/// What may be indented below a line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Below {
    /// `a: b`
    #[default]
    Nothing,
    /// `a:`
    Block,
    /// `a: |`
    Text,
    /// The same, with no text yet.
    MissingText,
}

/// `lines` all move by `columns`.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Move {
    pub lines: Range<usize>,
    pub columns: isize,
}

/// How many different things an outline has. People repeat themselves, so fewer are likelier.
#[derive(Clone, Copy, Default)]
pub(super) struct Variety {
    /// Ways to indent a block, and lines without one.
    pub steps: usize,
    /// Keys within keys.
    pub nestings: usize,
    /// Keys at columns.
    pub places: usize,
    /// Keys given twice in one block, and keys or items that become part of a text.
    pub losses: usize,
}

/// An item or a key, under which later lines may stand.
#[derive(Clone, Copy, Default)]
struct Parent {
    line: usize,
    column: usize,
    is_item: bool,
    /// Its key, or for an item that of its list.
    key: u32,
    below: Below,
    /// The column of its first child, and whether that is an item and has a key.
    child: Option<(usize, bool, bool)>,
}

impl Outline {
    pub fn around(tree: &Tree, failure: TokenIndex, layout: &Layout, columns: &Columns) -> Self {
        let at = tree.word(failure).start();
        let mut words = tree.words(failure.back(TOKENS_BEFORE)..failure + TOKENS_AFTER);
        words.retain(|word| word.start() + BYTES_AROUND >= at && word.end() <= at + BYTES_AROUND);
        let reaches_end = words.last().is_some_and(|last| last.start() == tree.len());
        words.drain(..words.iter().take_while(|word| !word.token.starts_line).count());
        let start =
            words.first().map_or(0, |first| first.start() - indentation(first.skipped).len());
        let text = tree.text(start..words.last().map_or(0, Word::end));
        words.retain(|word| !word.text.trim().is_empty());

        let (mut lines, mut line_start, mut read) = (vec![], start, 0);
        let mut tabs = vec![];
        for line in text.split_inclusive(LINE_BREAKS) {
            let mut width = line.len() - line.trim_start().len();
            let is_continued = read > 0 && words[read - 1].end() > line_start + width;
            // Within a text, a tab is the author's own.
            if is_continued {
                width = line.len() - line.trim_start_matches(' ').len();
            }
            let margin = line_start..line_start + width;
            line_start += line.len();
            let own = words[read..].iter().take_while(|word| word.start() < line_start).count();
            if !line.trim().is_empty() {
                let plain = match is_continued {
                    true => Line { margin, is_continued, ..Line::default() },
                    false => Line::of(margin, &words[read..read + own], layout, columns),
                };
                let spaces = &line[..width];
                let is_odd = spaces.contains(|space| space != ' ');
                tabs.push(spaces.matches('\t').count());
                lines.push(Line { indent: spaces.chars().count(), is_odd, ..plain });
            }
            read += own;
        }

        let step = usual_step(&lines, &tabs);
        for (line, tabs) in lines.iter_mut().zip(tabs) {
            line.indent += tabs * (step - 1);
        }
        for at in 1..lines.len() {
            if lines[at - 1].below == Below::Text && !lines[at].is_continued {
                lines[at - 1].below = Below::MissingText;
            }
        }
        Self { lines, step, reaches_end }
    }

    /// How many lines do not fit where they then stand.
    pub fn faults(&self, moved: &Move) -> usize {
        let mut faults = 0;
        self.walk(moved, |line, column, parent| {
            let own = (column, line.bullet > 0, line.bullet == 0 && line.key.is_some());
            let first = parent.child.unwrap_or(own);
            faults += usize::from(match parent.below {
                Below::Nothing => line.key.is_some(),
                Below::Block => first != own && (first.1 || first.2 || own.1 || own.2),
                Below::Text | Below::MissingText => column < first.0,
            });
        });
        faults
    }

    pub fn variety(&self, moved: &Move) -> Variety {
        let mut steps = FxHashSet::from_iter([(self.step, false)]);
        let (mut nestings, mut places, mut keys) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        let (mut losses, mut childless) = (0, self.lines.len());
        self.walk(moved, |line, column, parent| {
            let is_item = line.bullet > 0;
            if parent.below == Below::MissingText && line.key.is_none() {
                childless -= usize::from(parent.child.is_none());
                return;
            }
            if parent.below != Below::Block {
                let is_swallowed = parent.below == Below::Nothing && line.is_short;
                losses += usize::from(is_item || line.key.is_some() || is_swallowed);
                return;
            }
            if !parent.is_item && parent.key != 0 {
                steps.insert((column - parent.column, is_item));
                childless -= usize::from(parent.child.is_none());
            }
            nestings.insert((parent.key, is_item || parent.is_item, line.key));
            places.insert((column + line.bullet, line.key));
            let scope =
                if is_item { (line.margin.end, true) } else { (parent.line, parent.is_item) };
            losses += usize::from(line.key.is_some_and(|key| !keys.insert((scope, key))));
        });
        Variety {
            steps: steps.len() + childless,
            nestings: nestings.len(),
            places: places.len(),
            losses,
        }
    }

    /// Whether a line that does not move has the first one's key or bullet, at its new column.
    pub fn is_familiar(&self, moved: &Move) -> bool {
        let head = &self.lines[moved.lines.start];
        let form = |line: &Line| (line.bullet, line.key);
        let column = head.indent.saturating_add_signed(moved.columns);
        let mut others =
            self.lines[..moved.lines.start].iter().chain(&self.lines[moved.lines.end..]);
        !head.is_plain() && others.any(|line| line.indent == column && form(line) == form(head))
    }

    /// Whether a line at this column would follow a key or an item like itself in one block.
    pub fn has_elder_at(&self, line: usize, column: usize) -> bool {
        let own = &self.lines[line];
        let mut above = self.lines[..line].iter().rev().filter(|it| !it.is_comment);
        let elder =
            above.find(|it| it.indent + if own.bullet > 0 { 0 } else { it.bullet } <= column);
        elder.is_some_and(|elder| match own.bullet {
            0 => elder.indent + elder.bullet == column && elder.key.is_some() == own.key.is_some(),
            _ => elder.indent == column && elder.bullet > 0,
        })
    }

    /// The line above one, and each line above that which is indented less than all between.
    pub fn outer_lines(&self, line: usize) -> impl Iterator<Item = usize> {
        let mut least = (usize::MAX, true);
        self.code(0..line).rev().filter(move |&line| {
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

    /// Visits each line with its column and its parent.
    fn walk(&self, moved: &Move, mut visit: impl FnMut(&Line, usize, &Parent)) {
        let mut top = Parent { below: Below::Block, ..Parent::default() };
        let mut parents: Vec<Parent> = vec![];
        for (index, line) in self.lines.iter().enumerate().filter(|(_, line)| !line.is_comment) {
            let shift = if moved.lines.contains(&index) { moved.columns } else { 0 };
            let (column, is_item) = (line.indent.saturating_add_signed(shift), line.bullet > 0);
            // A list may stand at its key's column.
            let is_over = |parent: &mut Parent| {
                let takes_list = is_item && !parent.is_item && parent.below == Below::Block;
                parent.column > column || (parent.column == column && !takes_list)
            };
            while parents.pop_if(is_over).is_some() {}

            // What holds the first lines is out of sight, and may hold lines further left.
            let is_unseen = self.lines[0].indent > 0 && top.child.is_some_and(|it| it.0 >= column);
            top.child = top.child.filter(|_| !is_unseen);
            let parent = parents.last_mut().unwrap_or(&mut top);
            visit(line, column, parent);
            parent.child.get_or_insert((column, is_item, !is_item && line.key.is_some()));
            if parent.below != Below::Block {
                continue;
            }
            let own = Parent {
                line: line.margin.end,
                column,
                is_item,
                below: line.below,
                child: None,
                key: parent.key,
            };
            let key_column = column + line.bullet;
            if is_item {
                let child = line.key.map(|_| (key_column, false, true));
                parents.push(Parent {
                    child,
                    below: child.map_or(line.below, |_| Below::Block),
                    ..own
                });
            }
            if let Some(key) = line.key {
                parents.push(Parent { column: key_column, is_item: false, key, ..own });
            }
        }
    }
}

impl Line {
    /// It is neither a key nor an item.
    pub fn is_plain(&self) -> bool {
        self.bullet == 0 && self.key.is_none()
    }

    /// `words` are those that start in it.
    fn of(margin: Range<ByteOffset>, words: &[Word], layout: &Layout, columns: &Columns) -> Self {
        let Some(last) = words.last() else {
            return Self { margin, is_comment: true, ..Self::default() };
        };
        let is_bullet = |word: &Word| columns.openers.contains(&word.kind());
        let is_head = |word: &Word| layout.block_heads.contains(&word.kind());
        let bullet = match words {
            [first, next, ..] if is_bullet(first) => next.start() - first.start(),
            [first] if is_bullet(first) => first.text.len() + 1,
            _ => 0,
        };
        let key = words.windows(2).find(|pair| is_head(&pair[1]));
        let key = key.filter(|pair| pair[0].text.split_whitespace().nth(KEY_WORDS).is_none());
        let below = match columns.continuation(last.kind()) {
            Some(continuation) if continuation.is_aligned => Below::Text,
            _ if is_head(last) || is_bullet(last) => Below::Block,
            _ => Below::Nothing,
        };
        Self {
            margin,
            bullet,
            key: key.map(|pair| text_hash(pair[0].text)),
            below,
            is_short: first_line(last.text).split_whitespace().nth(2).is_none(),
            ..Self::default()
        }
    }
}

/// The commonest step from a key to its block.
fn usual_step(lines: &[Line], tabs: &[usize]) -> usize {
    let mut counts = [0; 9];
    for (pair, tabs) in lines.windows(2).zip(tabs.windows(2)) {
        let step = pair[1].indent.checked_sub(pair[0].indent + pair[0].bullet);
        let is_block = pair[0].below == Below::Block && !pair[1].is_comment && tabs == [0, 0];
        if let Some(count) = step.filter(|_| is_block).and_then(|step| counts.get_mut(step)) {
            *count += 1;
        }
    }
    (1..counts.len()).max_by_key(|&step| (counts[step], step == USUAL_STEP)).unwrap_or(USUAL_STEP)
}
