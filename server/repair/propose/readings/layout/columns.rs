//! Lines that stand in the wrong column, where blocks go by column.
//!
//! ```text
//! garage:
//!     lights:      the mistake, which parses
//!   - bench        the failure
//! ```
//!
//! A line at or above the failure moves to a column that its neighbours suggest, alone or with what
//! is under it. The moves that leave the most regular [`Outline`] are offered.

use std::ops::Range;

use super::outline::{Below, Move, Outline, Variety};
use crate::lexer::{Columns, Layout};
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::propose::readings::{Damage, Reader, when};
use crate::text::patch::replace;

const MOVE: f32 = 4.0;
/// The misplaced line parsed, and only a later one failed.
const EARLIER_LINE: f32 = 0.7;
/// For a line that leaves what is under it, and for one that takes its siblings along.
const ALONE: f32 = 0.4;
const WITH_SIBLINGS: f32 = 0.5;
/// For each doubling of the lines that move.
const LINES: f32 = 0.2;
/// For each column, since a line is more often off by one than by six.
const COLUMN: f32 = 0.25;
/// For each of the counts of a [`Variety`], in their order.
const VARIETY: [f32; 4] = [1.3, 0.9, 0.4, 3.0];
const MOST_VARIETY: isize = 3;
/// Only to choose what is worth a trial, which then counts the faults itself.
const FAULT: f32 = 5.0;
/// `  name: a` for `- name: a`, or the other way.
const BULLET: f32 = 5.0;

const OUTER_LINES: usize = 4;
const MOVES_WEIGHED: usize = 40;
const MOVES_OFFERED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    WithBlock,
    Alone,
    WithSiblings,
    /// An earlier line, and all from there to the failing one.
    UpToFailure,
    WithTabs,
    /// The lines that are no keys or items.
    WithText,
}

struct Choice {
    moved: Move,
    extent: Extent,
    prior: f32,
    faults: usize,
    variety: [isize; 4],
}

impl Reader<'_> {
    pub(super) fn realign(&mut self, layout: &Layout, columns: &Columns) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let outline = Outline::around(tree, failure, layout, columns);
        // A line that ends too soon may be text that has slipped out of its block.
        let token = if tree.kind(failure) == layout.newline { failure.back(1) } else { failure };
        let at = tree.word(token).start();
        let below = outline.lines.partition_point(|line| line.margin.start <= at);
        let Some(failing) = below.checked_sub(1).filter(|&it| !outline.lines[it].is_comment) else {
            return;
        };

        let suspects = outline.suspects(failing);
        for choice in outline.choices(&suspects, failing) {
            let Choice { moved, extent, prior, variety, .. } = choice;
            let mut details = vec![
                extent as u32,
                (moved.lines.start == failing).into(),
                moved.columns.clamp(-5, 5) as u32,
                moved.lines.len().ilog2(),
            ];
            details.extend(variety.map(|change| change as u32));
            let piece = self.moving(&outline, &moved);
            let end = outline.lines.get(moved.lines.end + 1).map(|line| line.margin.end);
            self.offer(Damage::Column, prior, &details, piece).reach = end.unwrap_or(usize::MAX);
        }
        let grammar = self.language.grammar();
        if let Some(mark) = columns.openers.first().and_then(|&it| grammar.kind(it).sample.as_ref())
        {
            suspects.iter().for_each(|&line| self.toggle_bullet(&outline, line, failing, mark));
        }
    }

    fn moving(&self, outline: &Outline, moved: &Move) -> Piece {
        let (lines, tree) = (&outline.lines[moved.lines.clone()], self.region.tree);
        let head = &lines[0];
        let inner = lines.iter().filter(|line| !line.is_comment || line.indent >= head.indent);
        let edits = inner.map(|line| {
            let (old, new) = (line.margin.len(), line.indent.saturating_add_signed(moved.columns));
            let kept = if line.has_tab { 0 } else { old.min(new) };
            replace(line.margin.start + kept..line.margin.end, " ".repeat(new - kept))
        });

        let spaces = |count: usize| match count {
            1 => "1 space".to_owned(),
            _ => format!("{count} spaces"),
        };
        let what = if head.bullet > 0 { "item" } else { "line" };
        let those = match lines.len() {
            1 => format!("the {what}"),
            count => format!("{count} lines"),
        };
        let by = spaces(moved.columns.unsigned_abs());
        let (message, title) = match moved.columns {
            _ if head.has_tab => {
                let target = spaces(head.indent.saturating_add_signed(moved.columns));
                ("indent with spaces, not tabs".into(), format!("indent {those} with {target}"))
            }
            1.. => {
                (format!("this {what} must be indented more"), format!("indent {those} by {by}"))
            }
            _ => (format!("this {what} is indented too much"), format!("dedent {those} by {by}")),
        };
        let first = tree.word(tree.text_from(tree.token_at(head.margin.end)));
        let marked = match head.is_continued || head.has_tab {
            true if !head.margin.is_empty() => head.margin.clone(),
            _ => first.start()..first.start() + super::super::first_line(first.text).len(),
        };
        Piece::new(edits.collect(), marked, message, title)
    }

    /// Puts a bullet in place of the indentation before a line, or the other way.
    fn toggle_bullet(&mut self, outline: &Outline, index: usize, failing: usize, mark: &str) {
        let (line, tree) = (&outline.lines[index], self.region.tree);
        if line.is_continued || line.has_tab {
            return;
        }
        let (start, shown) = (line.margin.end, quoted(mark));
        let first = tree.word(tree.text_from(tree.token_at(start)));
        let (edit, message, title) = match start.checked_sub(mark.len() + 1) {
            _ if first.text == mark => {
                let edit = replace(first.token.range(), " ".repeat(mark.len()));
                (edit, format!("unexpected {shown}"), format!("replace {shown} with a space"))
            }
            Some(at) if at >= line.margin.start => {
                let edit = replace(at..at + mark.len(), mark);
                (
                    edit,
                    format!("missing {shown} before this item"),
                    format!("start an item with {shown}"),
                )
            }
            _ => return,
        };
        let piece = Piece::new(vec![edit], first.token.range(), message, title).presuming();
        let prior = BULLET + when(index != failing, EARLIER_LINE);
        self.offer(
            Damage::Bullet,
            prior,
            &[line.bullet.min(1) as u32, (index == failing).into()],
            piece,
        );
    }
}

impl Outline {
    /// The failing line, the one above with those that hold it, and the first line of their blocks.
    fn suspects(&self, failing: usize) -> Vec<usize> {
        let mut suspects = vec![failing];
        for line in self.outer_lines(failing).take(OUTER_LINES) {
            let first_child = self.code(line + 1..failing).next();
            for suspect in [line].into_iter().chain(first_child) {
                if !suspects.contains(&suspect) {
                    suspects.push(suspect);
                }
            }
        }
        suspects
    }

    /// The likeliest moves.
    fn choices(&self, suspects: &[usize], failing: usize) -> Vec<Choice> {
        let mut choices: Vec<Choice> = vec![];
        for &first in suspects {
            let head = &self.lines[first];
            for (extent, end) in self.extents(first, failing) {
                for target in self.targets(first, end) {
                    let moved =
                        Move { lines: first..end, columns: target as isize - head.indent as isize };
                    let is_new = choices.iter().all(|choice| choice.moved != moved);
                    if is_new && (moved.columns != 0 || head.has_tab) {
                        let prior = prior(&moved, extent, failing);
                        let faults = self.faults(&moved);
                        choices.push(Choice { moved, extent, prior, faults, variety: [0; 4] });
                    }
                }
            }
        }

        let keep_best = |choices: &mut Vec<Choice>, count| {
            let cost = |choice: &Choice| choice.prior + FAULT * choice.faults as f32;
            choices.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            choices.truncate(count);
        };
        keep_best(&mut choices, MOVES_WEIGHED);
        let counts =
            |it: Variety| [it.steps, it.nestings, it.places, it.losses].map(|it| it as isize);
        let old = counts(self.variety(&Move::default()));
        for choice in &mut choices {
            let new = counts(self.variety(&choice.moved));
            choice.variety =
                std::array::from_fn(|at| (new[at] - old[at]).clamp(-MOST_VARIETY, MOST_VARIETY));
            let weighed =
                choice.variety.iter().zip(VARIETY).map(|(&change, cost)| change as f32 * cost);
            choice.prior += weighed.sum::<f32>();
        }
        keep_best(&mut choices, MOVES_OFFERED);
        choices
    }

    /// Where the lines that move with one may end.
    fn extents(&self, first: usize, failing: usize) -> Vec<(Extent, usize)> {
        let head = &self.lines[first];
        let run = |belongs: &dyn Fn(usize) -> bool| {
            let later = self.code(first + 1..self.lines.len());
            later.take_while(|&line| belongs(line)).last().unwrap_or(first) + 1
        };
        let is_deeper = |line: usize| self.lines[line].indent > head.indent;
        let is_level = |line: usize| self.lines[line].indent == head.indent;
        let is_item = |line: usize| self.lines[line].bullet > 0;
        let is_plain = |line: usize| !is_item(line) && self.lines[line].key.is_none();
        let takes_list = head.bullet == 0 && head.below == Below::Block;

        let mut extents = vec![
            (
                Extent::WithBlock,
                run(&|it| is_deeper(it) || (takes_list && is_level(it) && is_item(it))),
            ),
            (Extent::Alone, first + 1),
            (
                Extent::WithSiblings,
                run(&|it| is_deeper(it) || (is_level(it) && is_item(it) == is_item(first))),
            ),
        ];
        // Nothing stands under a line of text.
        if is_plain(first) {
            extents[0].1 = first + 1;
        }
        if first < failing {
            extents.push((Extent::UpToFailure, run(&|it| it < failing)));
        }
        if head.has_tab {
            extents.push((Extent::WithTabs, run(&|it| self.lines[it].has_tab)));
        } else if is_plain(first) {
            extents.push((
                Extent::WithText,
                run(&|it| is_plain(it) && (is_deeper(it) || is_level(it))),
            ));
        }
        extents.retain(|&(_, end)| end < self.lines.len() || self.reaches_end);
        extents
    }

    /// The columns of the blocks above, that of a new block, and those that suit the lines below.
    fn targets(&self, first: usize, end: usize) -> Vec<usize> {
        let (head, mut targets) = (&self.lines[first], vec![0]);
        for line in self.outer_lines(first).map(|line| &self.lines[line]) {
            targets.extend([line.indent, line.indent + line.bullet]);
            // Text that wraps goes on below a value.
            if line.below != Below::Nothing || (head.key.is_none() && head.bullet == 0) {
                targets.push(line.indent + line.bullet + self.step);
            }
        }
        if let Some(next) = self.code(end..self.lines.len()).next().map(|line| &self.lines[line]) {
            let steps = [0, head.bullet, head.bullet + self.step];
            targets.extend(steps.into_iter().filter_map(|step| next.indent.checked_sub(step)));
        }
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// The line above one, and each line above that which is indented less than all between.
    fn outer_lines(&self, line: usize) -> impl Iterator<Item = usize> {
        let mut least = (usize::MAX, true);
        self.code(0..line).rev().filter(move |&line| {
            // A key holds the items at its own column.
            let depth = (self.lines[line].indent, self.lines[line].bullet > 0);
            let is_outer = depth < least;
            least = least.min(depth);
            is_outer
        })
    }

    fn code(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        lines.filter(|&line| !self.lines[line].is_comment)
    }
}

fn prior(moved: &Move, extent: Extent, failing: usize) -> f32 {
    let of_extent = match extent {
        Extent::WithBlock | Extent::WithTabs => 0.0,
        Extent::Alone => ALONE,
        Extent::WithSiblings | Extent::UpToFailure | Extent::WithText => WITH_SIBLINGS,
    };
    MOVE + of_extent
        + when(moved.lines.start != failing, EARLIER_LINE)
        + LINES * moved.lines.len().ilog2() as f32
        + COLUMN * moved.columns.unsigned_abs().min(8) as f32
}
