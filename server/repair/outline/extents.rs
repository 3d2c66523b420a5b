//! Which lines may be out of place, which others move with them, and to which columns.

use super::Outline;
use super::line::Value;
use super::place::{Below, Role};

const OUTER_LINES: usize = 4;
/// How far above the failure a text may have slipped out of its block.
const TEXT_LINES: usize = 40;
/// Of the lines that look like keys, and of the items, so many may be where such a text ends.
const TEXT_ENDS: usize = 3;

/// Models know them by these numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    WithBlock,
    Alone,
    WithSiblings,
    /// An earlier line, and all from there to the failing one.
    UpToFailure,
    /// The lines whose margins are not all spaces.
    WithOdd,
    /// The lines up to one that is a key or an item.
    WithText,
    /// The lines that stand in the same column.
    Level,
}

impl Outline {
    /// The failing line, the one above with those that hold it, and the first line of their blocks.
    pub fn suspects(&self) -> Vec<usize> {
        let failing = self.failing;
        let mut suspects: Vec<usize> = self.code(failing..failing + 1).collect();
        if suspects.is_empty() || self.lines[failing].is_odd {
            return suspects;
        }
        // After no-break spaces, a line is a key in the first column, and only a later one fails.
        suspects.extend(self.code(0..failing).rev().take_while(|&it| self.lines[it].is_odd).last());
        // A line that has lost all its indentation may be many levels up.
        let is_parent = |&line: &usize| self.lines[line].indent < self.lines[failing].indent;
        let parent = self.outer_lines(failing).find(is_parent);
        let lacks_text = |&line: &usize| {
            (self.places[line].value, self.places[line].below) == (Value::Text, Below::Nothing)
        };
        let textless = (failing.saturating_sub(TEXT_LINES)..failing).rfind(lacks_text);
        for line in self.outer_lines(failing).take(OUTER_LINES).chain(parent).chain(textless) {
            let first_child = self.code(line + 1..failing).next();
            for suspect in [line].into_iter().chain(first_child) {
                if !suspects.contains(&suspect) {
                    suspects.push(suspect);
                }
            }
        }
        // The first line sets the margin for all.
        let first = self.code(0..failing).next().filter(|_| self.reaches_start);
        suspects.extend(first.filter(|it| self.lines[*it].indent > 0 && !suspects.contains(it)));
        suspects
    }

    /// Where the lines that move with one may end. `column` is the one that they go by.
    pub(super) fn extents(&self, first: usize, column: usize) -> Vec<(Extent, usize)> {
        let head = &self.lines[first];
        let is_deeper = |line: usize| self.lines[line].indent > column;
        let is_level = |line: usize| self.lines[line].indent == column;
        let is_item = |line: usize| self.lines[line].bullet > 0;
        if head.is_odd {
            let is_odd = |line: usize| self.lines[line].is_odd;
            let inner = self.run(first, |it| is_odd(it) && (is_deeper(it) || is_level(it)));
            return vec![(Extent::WithOdd, self.run(first, is_odd)), (Extent::WithBlock, inner)];
        }

        let takes_list = head.bullet == 0 && head.value == Value::None;
        let is_under = |it| is_deeper(it) || (takes_list && is_level(it) && is_item(it));
        let is_alike = |it| is_deeper(it) || (is_level(it) && is_item(it) == is_item(first));
        let mut extents = vec![
            // Nothing stands under a line of text.
            (Extent::WithBlock, self.run(first, |it| !head.is_plain() && is_under(it))),
            (Extent::Alone, first + 1),
        ];
        if self.follows_text(first) || head.is_plain() {
            extents.extend(self.text_ends(first).map(|end| (Extent::WithText, end)));
            extents.push((Extent::Level, self.run(first, is_level)));
        }
        extents.push((Extent::WithSiblings, self.run(first, is_alike)));
        extents.push((Extent::WithSiblings, self.run(first, |it| is_deeper(it) || is_level(it))));
        if first < self.failing {
            extents.push((Extent::UpToFailure, self.run(first, |it| it < self.failing)));
        }
        extents.retain(|&(_, end)| end < self.lines.len() || self.reaches_end);
        extents
    }

    /// The columns of the blocks above, that of a new block, and those that suit the lines below.
    /// `bullet` is the width of the one that the first line will have.
    pub(super) fn targets(&self, first: usize, end: usize, bullet: usize) -> Vec<usize> {
        let (head, mut targets) = (&self.lines[first], vec![0]);
        for (rank, line) in self.outer_lines(first).map(|line| &self.lines[line]).enumerate() {
            targets.extend([line.indent, line.key_column()]);
            // Text that wraps goes on below a value.
            if line.value == Value::Text
                || (rank == 0 && line.value == Value::None)
                || head.is_plain()
            {
                targets.push(line.key_column() + self.step);
            }
        }
        if let Some(next) = self.code(end..self.lines.len()).next().map(|line| &self.lines[line]) {
            let steps = [0, bullet, bullet + self.step];
            targets.extend(steps.into_iter().filter_map(|step| next.indent.checked_sub(step)));
        }
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// Whether the line above is a text's, or starts one.
    pub fn follows_text(&self, line: usize) -> bool {
        let above = self.above(line).map(|above| &self.places[above]);
        above.is_some_and(|above| above.role == Role::Text || above.value == Value::Text)
    }

    /// A text that has slipped out of its block may hold lists, and what looks like keys.
    fn text_ends(&self, first: usize) -> impl Iterator<Item = usize> {
        let column = self.lines[first].indent;
        let holder = self.outer_lines(first).find(|&line| self.places[line].role == Role::Child);
        let widest = holder.map_or(0, |line| self.lines[line].key_column()).max(column);
        let later = move || {
            let later = self.code(first + 1..self.lines.len());
            later.filter(move |&line| self.lines[line].indent <= widest)
        };
        let keys = move || later().filter(|&line| self.lines[line].key.is_some());
        let items = later().filter(|&line| self.lines[line].bullet > 0);
        let is_known = move |&line: &usize| {
            self.lines[..first].iter().any(|other| other.key == self.lines[line].key)
        };
        let last = keys().find(is_known).unwrap_or(self.lines.len());
        let ends = keys().take(TEXT_ENDS).chain(items.take(TEXT_ENDS)).filter(move |&it| it < last);
        ends.chain([last]).map(move |end| self.run(first, |line| line < end))
    }

    /// The end of the lines from one on that belong to it, without the comments after them.
    fn run(&self, first: usize, belongs: impl Fn(usize) -> bool) -> usize {
        let later = self.code(first + 1..self.lines.len());
        later.take_while(|&line| belongs(line)).last().unwrap_or(first) + 1
    }
}
