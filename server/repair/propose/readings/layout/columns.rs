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

use super::outline::{Below, Line, Move, Outline, Variety};
use crate::lexer::{Columns, Layout};
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, vouched_if, when};
use crate::text::patch::{insert, replace};

const MOVE: f32 = 4.0;
/// The misplaced line parsed, and only a later one failed.
const EARLIER_LINE: f32 = 0.7;
/// The line that moves is in line with the key or item before it, or in the first column.
const SETTLED: f32 = 1.5;
/// A line that was indented at all is seldom meant for the first column.
const TO_FIRST_COLUMN: f32 = 0.8;
/// The gain for a line whose indentation is not all spaces.
const ODD_MARGIN: f32 = 3.0;
/// The gain for a line that comes to stand right below a sibling.
const LIKE_LINE_ABOVE: f32 = 0.4;
/// For a line that leaves what is under it, and for one that takes its siblings along.
const ALONE: f32 = 0.4;
const WITH_SIBLINGS: f32 = 0.5;
/// For a line that leaves a block which fits it.
const PARTS_WITH_BLOCK: f32 = 1.0;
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
/// The gain where another item starts with the same key.
const LIKE_OTHER_ITEM: f32 = 1.5;
/// A key below an item is more often one of that item than the next.
const NEW_ITEM: f32 = 1.5;
/// A comment is out of line with the text that it stands in.
const COMMENT_IN_TEXT: f32 = 1.0;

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
    WithOdd,
    /// The lines that are no keys or items.
    WithText,
}

/// A bullet takes the place of spaces, spaces take its place, or it pushes its line aside.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Toggle {
    Overwrite,
    Blank,
    Insert,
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
            let (piece, details) =
                (self.moving(&outline, &choice), outline.details(&choice, failing));
            let Choice { moved, prior, .. } = choice;
            let end = outline.lines.get(moved.lines.end + 1).map(|line| line.margin.end);
            self.offer(Damage::Column, prior, &details, piece).reach = end.unwrap_or(usize::MAX);
        }
        self.indent_comments(&outline, failing);
        let grammar = self.language.grammar();
        if let Some(mark) = columns.openers.first().and_then(|&it| grammar.kind(it).sample.as_ref())
        {
            suspects.iter().for_each(|&line| self.toggle_bullet(&outline, line, failing, mark));
        }
    }

    fn moving(&self, outline: &Outline, choice: &Choice) -> Piece {
        let moved = &choice.moved;
        let lines = &outline.lines[moved.lines.clone()];
        let head = &lines[0];
        let inner = lines.iter().filter(|line| !line.is_comment || line.indent >= head.indent);
        let edits = inner.map(|line| {
            let (old, new) = (line.margin.len(), line.indent.saturating_add_signed(moved.columns));
            let kept = if line.is_odd { 0 } else { old.min(new) };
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
        let is_borne_out = outline.bears_out(choice);
        let is = if is_borne_out { "is" } else { "seems to be" };
        let (message, title) = match moved.columns {
            _ if head.is_odd => {
                let title = match head.indent.saturating_add_signed(moved.columns) {
                    0 => format!("remove the indentation of {those}"),
                    target => format!("indent {those} with {}", spaces(target)),
                };
                let has_tab = self.region.tree.text(head.margin.clone()).contains('\t');
                let odd = if has_tab { "tabs" } else { "no-break or other unusual ones" };
                (format!("indent with plain spaces, not {odd}"), title)
            }
            1.. => {
                (format!("this {what} {is} indented too little"), format!("indent {those} by {by}"))
            }
            _ => (
                format!("this {what} {is} indented too much"),
                format!("move {those} left by {by}"),
            ),
        };
        let marked = match head.is_continued || head.is_odd {
            true if !head.margin.is_empty() => head.margin.clone(),
            _ => self.first_word(head),
        };
        let trust = vouched_if(is_borne_out, Trust::Guess);
        Piece { trust, ..Piece::new(edits.collect(), marked, message, title) }
    }

    /// ```text
    /// run: |
    ///   make
    /// # make test      ends the text
    ///   make install
    /// ```
    fn indent_comments(&mut self, outline: &Outline, failing: usize) {
        let (lines, column) = (&outline.lines, outline.lines[failing].indent);
        let is_outside = |line: &Line| line.is_comment || line.indent < column;
        let Some(last) = lines[..failing].iter().rposition(is_outside) else { return };
        let Some(above) = outline.code(0..last).next_back() else { return };
        let is_text = lines[above].is_continued || lines[above].below == Below::MissingText;
        let comments = lines[above + 1..=last].iter().filter(|line| line.indent < column);
        let Some(first) = comments.clone().next().filter(|_| is_text && lines[last].is_comment)
        else {
            return;
        };

        let edits = comments.map(|line| replace(line.margin.clone(), " ".repeat(column))).collect();
        let message =
            "this comment is indented less than the text around it, and so ends that text";
        let marked = first.margin.end..first.margin.end + 1;
        let piece = Piece::new(edits, marked, message, "indent the comment as part of the text");
        let piece = Piece { trust: Trust::Guess, ..piece };
        self.offer(Damage::CommentInText, COMMENT_IN_TEXT, &[], piece).reach = usize::MAX;
    }

    /// Makes a line an item, or the other way.
    fn toggle_bullet(&mut self, outline: &Outline, index: usize, failing: usize, mark: &str) {
        let line = &outline.lines[index];
        // A sentence has rather slipped out of the text above it.
        let follows_key = index > 0 && outline.lines[index - 1].key.is_some();
        let has_value = follows_key && outline.lines[index - 1].below != Below::Block;
        if line.is_continued || line.is_odd || (has_value && line.is_plain() && !line.is_short) {
            return;
        }
        let (start, shown, first) = (line.margin.end, quoted(mark), self.first_word(line));
        let is_like = |it: &Line| it.bullet > 0 && it.key == line.key;
        let is_familiar =
            line.bullet == 0 && line.key.is_some() && outline.lines.iter().any(is_like);
        let mut offer = |way: Toggle, edits, message: &str, title: &str| {
            let piece = Piece::new(edits, first.clone(), message, title);
            let prior = BULLET
                + if index == failing {
                    when(way == Toggle::Insert, NEW_ITEM)
                } else {
                    EARLIER_LINE
                }
                - when(is_familiar, LIKE_OTHER_ITEM);
            let details =
                [way as u32, (index == failing).into(), line.is_plain().into(), is_familiar.into()];
            self.offer(Damage::Bullet, prior, &details, Piece { trust: Trust::Guess, ..piece });
        };
        if line.bullet > 0 {
            let edits = vec![replace(first.clone(), " ".repeat(first.len()))];
            let message = format!("this line does not seem to be an item, but starts with {shown}");
            return offer(Toggle::Blank, edits, &message, &format!("replace {shown} with a space"));
        }

        let message = format!("this line seems to lack the {shown} that starts an item");
        if let Some(at) = start.checked_sub(mark.len() + 1).filter(|&at| at >= line.margin.start) {
            let edits = vec![replace(at..at + mark.len(), mark)];
            offer(Toggle::Overwrite, edits, &message, &format!("start an item with {shown}"));
        }
        // The line stands where its bullet should, so all of the item has to make room.
        let is_inside = |it: &&Line| (it.indent, it.bullet == 0) >= (line.indent, true);
        let (inside, room) =
            (outline.lines[index + 1..].iter().take_while(is_inside), mark.len() + 1);
        let end = index + 1 + inside.clone().count();
        let is_item_here = |it: &Line| it.bullet > 0 && it.indent == line.indent;
        let before = outline
            .outer_lines(index)
            .map(|it| &outline.lines[it])
            .find(|it| it.indent <= line.indent);
        if outline.lines.get(end).into_iter().chain(before).any(is_item_here) {
            let moved = inside.map(|inner| insert(inner.margin.end, " ".repeat(room)));
            let edits = [insert(start, format!("{mark} "))].into_iter().chain(moved).collect();
            offer(Toggle::Insert, edits, &message, &format!("put {shown} before the line"));
        }
    }

    /// No more than one line of it.
    fn first_word(&self, line: &Line) -> Range<usize> {
        let tree = self.region.tree;
        let first = tree.word(tree.text_from(tree.token_at(line.margin.end)));
        first.start()..first.start() + super::super::first_line(first.text).len()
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
        // The first line sets the margin for all.
        let first = self.code(0..failing).next().filter(|&line| self.lines[line].indent == 0);
        suspects.retain(|&line| Some(line) != first);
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
                    if is_new && (moved.columns != 0 || head.is_odd) {
                        let prior = self.prior(&moved, extent, failing);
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

    fn prior(&self, moved: &Move, extent: Extent, failing: usize) -> f32 {
        let (first, indent) = (moved.lines.start, self.lines[moved.lines.start].indent);
        let of_extent = match extent {
            Extent::WithBlock | Extent::WithOdd => 0.0,
            Extent::Alone => ALONE,
            Extent::WithSiblings | Extent::UpToFailure | Extent::WithText => WITH_SIBLINGS,
        };
        MOVE + of_extent
            + when(first != failing, EARLIER_LINE)
            + when(first != failing && (indent == 0 || self.has_elder_at(first, indent)), SETTLED)
            + when(indent > 1 && moved.columns == -(indent as isize), TO_FIRST_COLUMN)
            + when(self.parts_with_block(moved), PARTS_WITH_BLOCK)
            + LINES * moved.lines.len().ilog2() as f32
            + when(!self.lines[first].is_odd, COLUMN * moved.columns.abs().min(8) as f32)
            - when(self.lines[first].is_odd && !self.lines[first].is_continued, ODD_MARGIN)
            - when(self.joins_line_above(moved), LIKE_LINE_ABOVE)
    }

    /// A line that is a whole step out may as well have lost the key above it. So a move is a guess,
    /// unless it is by one space or to where the line's like stands, and nothing is lost by it.
    fn bears_out(&self, Choice { moved, variety: [.., losses], .. }: &Choice) -> bool {
        let head = &self.lines[moved.lines.start];
        let is_slight = moved.columns.abs() == 1 && !head.is_odd && !head.is_plain();
        // `- a` may lack its `:`.
        let may_be_key = |line: &Line| line.key.is_none() && line.indent + 1 < head.indent;
        let follows_text = self.line_above(moved).is_some_and(may_be_key) && moved.columns < 0;
        *losses <= 0 && !follows_text && (is_slight || self.is_familiar(moved))
    }

    fn line_above(&self, moved: &Move) -> Option<&Line> {
        self.code(0..moved.lines.start).next_back().map(|line| &self.lines[line])
    }

    /// Whether the next line stays behind, though it stands just where the last one's block would.
    fn parts_with_block(&self, moved: &Move) -> bool {
        let last = &self.lines[moved.lines.end - 1];
        let next = self.code(moved.lines.end..self.lines.len()).next().map(|it| &self.lines[it]);
        let is_keyed_item = last.bullet > 0 && last.key.is_some();
        next.is_some_and(|next| match next.indent.checked_sub(last.indent + last.bullet) {
            Some(0) => is_keyed_item && next.bullet == 0,
            Some(step) => last.below == Below::Block && step == self.step,
            None => false,
        })
    }

    fn joins_line_above(&self, moved: &Move) -> bool {
        let head = &self.lines[moved.lines.start];
        let column = head.indent.saturating_add_signed(moved.columns);
        self.line_above(moved)
            .is_some_and(|above| above.indent + above.bullet == column + head.bullet)
            && self.has_elder_at(moved.lines.start, column)
    }

    /// What a model may learn from.
    fn details(&self, choice: &Choice, failing: usize) -> Vec<u32> {
        let (moved, first) = (&choice.moved, choice.moved.lines.start);
        let head = &self.lines[first];
        let target = head.indent.saturating_add_signed(moved.columns);
        let sort = u32::from(head.bullet > 0) + 2 * u32::from(head.key.is_some());
        // The same fact means something else for the failing line than for one above it.
        let of_line = |fact: u32| 2 * fact + u32::from(first == failing);
        let mut details = vec![
            choice.extent as u32,
            (first == failing).into(),
            moved.columns.clamp(-5, 5) as u32,
            moved.lines.len().ilog2(),
        ];
        details.extend(choice.variety.map(|change| change as u32));
        details.extend([
            of_line(self.has_elder_at(first, head.indent).into()),
            of_line(self.has_elder_at(first, target).into()),
            of_line(self.is_familiar(moved).into()),
            of_line(2 * sort + u32::from(moved.columns > 0)),
            of_line(u32::from(target == 0) + 2 * u32::from(head.indent == 0)),
            of_line(self.joins_line_above(moved).into()),
            self.parts_with_block(moved).into(),
            choice.faults.min(2) as u32,
        ]);
        details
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
        let is_plain = |line: usize| self.lines[line].is_plain();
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
        if head.is_odd {
            extents.push((Extent::WithOdd, run(&|it| self.lines[it].is_odd)));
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
            if line.below != Below::Nothing || head.is_plain() {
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
