//! Which lines may move, where to, and how likely each move is.

use super::outline::{Below, Line, Move, Outline, Variety};
use crate::repair::propose::readings::when;

const MOVE: f32 = 4.0;
/// The misplaced line parsed, and only a later one failed.
const EARLIER_LINE: f32 = 0.7;
/// The line that moves seemed to be in its place.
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

pub(super) struct Choice {
    pub moved: Move,
    extent: Extent,
    pub prior: f32,
    faults: usize,
    variety: [isize; 4],
}

impl Outline {
    /// The failing line, the one above with those that hold it, and the first line of their blocks.
    pub fn suspects(&self, failing: usize) -> Vec<usize> {
        let mut suspects = vec![failing];
        // A line that has lost all its indentation may be many levels up.
        let is_parent = |&line: &usize| self.lines[line].indent < self.lines[failing].indent;
        let parent = self.outer_lines(failing).find(is_parent);
        for line in self.outer_lines(failing).take(OUTER_LINES).chain(parent) {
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
    pub fn choices(&self, suspects: &[usize], failing: usize) -> Vec<Choice> {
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
            + when(first != failing && self.is_settled(first), SETTLED)
            + when(indent > 1 && moved.columns == -(indent as isize), TO_FIRST_COLUMN)
            + when(self.parts_with_block(moved), PARTS_WITH_BLOCK)
            + LINES * moved.lines.len().ilog2() as f32
            + when(!self.lines[first].is_odd, COLUMN * moved.columns.abs().min(8) as f32)
            - when(self.lines[first].is_odd, ODD_MARGIN)
            - when(self.joins_line_above(moved), LIKE_LINE_ABOVE)
    }

    /// A line that is a whole step out may as well have lost the key above it. So a move is a guess,
    /// unless it loses nothing, and either takes a line to where its like stands, or the failing one
    /// by one space.
    pub fn bears_out(&self, choice: &Choice, failing: usize) -> bool {
        let Choice { moved, variety: [.., losses], .. } = choice;
        let head = &self.lines[moved.lines.start];
        let is_slight = moved.columns.abs() == 1
            && moved.lines.start == failing
            && !head.is_odd
            && !head.is_plain();
        // `- a` may lack its `:`.
        let may_be_key = |line: &Line| line.key.is_none() && line.indent + 1 < head.indent;
        let follows_text = self.line_above(moved).is_some_and(may_be_key) && moved.columns < 0;
        *losses <= 0 && !follows_text && (is_slight || self.is_familiar(moved))
    }

    /// It is in the first column or in line with a sibling, and not far to the left of its block.
    fn is_settled(&self, line: usize) -> bool {
        let (own, next) = (&self.lines[line], self.code(line + 1..self.lines.len()).next());
        let widest = own.indent + own.bullet + 2 * self.step;
        (own.indent == 0 || self.has_elder_at(line, own.indent))
            && next
                .is_none_or(|next| own.below != Below::Block || self.lines[next].indent <= widest)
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
    pub fn details(&self, choice: &Choice, failing: usize) -> Vec<u32> {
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
            of_line(self.is_settled(first).into()),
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
            // Each line of such a run is wrong, so no fewer of them move.
            let end = run(&|it| self.lines[it].is_odd || self.lines[it].is_continued);
            extents.retain(|&(_, own)| own >= end);
            extents.push((Extent::WithOdd, end));
        } else if is_plain(first) {
            // A text that has slipped out of its block may hold a list, and keys further in.
            let above = self.code(0..first).next_back().map(|line| &self.lines[line]);
            let is_text = above.is_some_and(|it| it.is_continued || it.below == Below::MissingText);
            let is_keyless =
                |line: usize| is_plain(line) || (is_text && self.lines[line].key.is_none());
            let is_inside = |line: usize| is_deeper(line) && (is_text || is_plain(line));
            extents.push((
                Extent::WithText,
                run(&|it| is_inside(it) || (is_level(it) && is_keyless(it))),
            ));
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
}
