//! What speaks for a move and against it, apart from its change.

use super::Outline;
use super::change::Change;
use super::extents::Extent;
use super::line::{Line, Value};
use super::place::Role;
use super::shift::{Bulleting, Move};

const MOVE: f32 = 4.0;
/// The misplaced line parsed, and only a later one failed.
const EARLIER_LINE: f32 = 0.7;
/// The line that moves seemed to be in its place.
const SETTLED: f32 = 1.5;
/// A text's first line leaves others that stood in line with it.
const INSETS_TEXT: f32 = 2.5;
/// A line that was indented at all is seldom meant for the first column.
const TO_FIRST_COLUMN: f32 = 0.8;
/// The gain for a line whose indentation is not all spaces.
const ODD_MARGIN: f32 = 3.0;
/// The gain for a line that comes to stand right below a sibling.
const LIKE_LINE_ABOVE: f32 = 0.4;
/// For a line that leaves what is under it, and for one that takes others along.
const ALONE: f32 = 0.4;
const WITH_OTHERS: f32 = 0.5;
/// For a line that leaves a block which fits it.
const PARTS_WITH_BLOCK: f32 = 1.0;
/// For each doubling of the lines that move.
const LINES: f32 = 0.2;
/// For each column, since a line is more often off by one than by six.
const COLUMN: f32 = 0.25;
/// For a bullet that comes or goes.
const BULLET: f32 = 1.2;
/// On a line that parsed, where it makes a list of keys or the reverse.
const EARLIER_BULLET: f32 = 1.0;

impl Outline {
    pub(super) fn prior(&self, moved: &Move, extent: Extent) -> f32 {
        let (first, head) = (moved.lines.start, &self.lines[moved.lines.start]);
        let of_extent = match extent {
            Extent::WithBlock | Extent::WithOdd => 0.0,
            Extent::Alone => ALONE,
            _ => WITH_OTHERS,
        };
        let signs = [
            (first != self.failing, EARLIER_LINE),
            (self.insets_text(moved), INSETS_TEXT),
            (first != self.failing && self.is_settled(first), SETTLED),
            (head.indent > 1 && moved.of(first, head).indent == 0, TO_FIRST_COLUMN),
            (self.parts_with_block(moved), PARTS_WITH_BLOCK),
            (moved.bulleting != Bulleting::Kept && !head.is_glued, BULLET),
            (moved.bulleting != Bulleting::Kept && first != self.failing, EARLIER_BULLET),
            (!head.is_odd, COLUMN * moved.columns.abs().min(8) as f32),
            (head.is_odd, -ODD_MARGIN),
            (self.joins_line_above(moved), -LIKE_LINE_ABOVE),
        ];
        let of_signs = signs.into_iter().filter_map(|(holds, cost)| holds.then_some(cost));
        MOVE + of_extent + LINES * moved.lines.len().ilog2() as f32 + of_signs.sum::<f32>()
    }

    pub(super) fn details(&self, moved: &Move, extent: Extent) -> Vec<u32> {
        let (first, head) = (moved.lines.start, &self.lines[moved.lines.start]);
        let new = moved.of(first, head);
        let sort = u32::from(head.bullet > 0) + 2 * u32::from(head.key.is_some());
        // The same fact means something else for the failing line than for one above it.
        let of_line = |fact: u32| 2 * fact + u32::from(first == self.failing);
        let of_text = |fact: u32| 2 * fact + u32::from(self.follows_text(first));
        let shift = new.indent as isize - head.indent as isize;
        vec![
            of_text(extent as u32),
            of_text((self.failing + 1 - first).ilog2()),
            of_line(extent as u32),
            shift.clamp(-5, 5) as u32,
            of_text(moved.lines.len().ilog2()),
            of_line(self.is_settled(first).into()),
            of_line(self.has_elder(first, &new).into()),
            of_line(self.is_familiar(moved).into()),
            of_line(2 * sort + u32::from(moved.columns > 0)),
            of_line(u32::from(new.indent == 0) + 2 * u32::from(head.indent == 0)),
            of_line(self.joins_line_above(moved).into()),
            self.parts_with_block(moved).into(),
            of_line(u32::from(head.is_odd) + 2 * u32::from(head.is_glued)),
            of_line(
                u32::from(head.indent.is_multiple_of(self.step))
                    + 2 * u32::from(new.indent.is_multiple_of(self.step)),
            ),
            of_line(u32::from(moved.columns == 0) + 2 * u32::from(shift == 0)),
            of_line(
                u32::from(self.has_elder(first, &new)) + 2 * u32::from(self.has_younger(moved)),
            ),
        ]
    }

    /// A line that is a whole step out may as well have lost the key above it. So a move is a guess,
    /// unless it loses nothing, and either takes a line to where its like stands, or the failing one
    /// by one space.
    pub(super) fn bears_out(&self, moved: &Move, change: &Change) -> bool {
        let head = &self.lines[moved.lines.start];
        let is_slight = moved.columns.abs() == 1
            && moved.lines.start == self.failing
            && !head.is_odd
            && !head.is_plain();
        // `- a` may lack its `:`.
        let may_be_key = |line: &Line| line.key.is_none() && line.indent + 1 < head.indent;
        let follows_text = self.line_above(moved).is_some_and(may_be_key) && moved.columns < 0;
        // `-name: a` is no key that is out by a space.
        let is_clear = head.bullet > 0
            || self.text[head.margin.end..].starts_with(|it: char| it.is_alphanumeric());
        moved.bulleting == Bulleting::Kept
            && is_clear
            && (moved.lines.start == self.failing || !self.is_settled(moved.lines.start))
            && !change.loses_lines()
            && !follows_text
            && (is_slight || self.is_familiar(moved))
    }

    /// Whether a line that does not move has the first one's key or bullet, at its new column.
    fn is_familiar(&self, moved: &Move) -> bool {
        let head = self.moved_head(moved);
        let form = |line: &Line| (line.indent, line.bullet, line.key);
        let mut others =
            self.lines[..moved.lines.start].iter().chain(&self.lines[moved.lines.end..]);
        !head.is_plain() && others.any(|line| form(line) == form(&head))
    }

    /// It is in the first column or in line with a sibling, and not far to the left of its block.
    fn is_settled(&self, line: usize) -> bool {
        let (own, next) = (&self.lines[line], self.code(line + 1..self.lines.len()).next());
        let widest = own.key_column() + 2 * self.step;
        (own.indent == 0 || self.has_elder(line, own))
            && next.is_none_or(|next| own.value != Value::None || self.lines[next].indent <= widest)
    }

    /// Whether `own`, in the place of a line, would follow a key or an item like itself in one block.
    fn has_elder(&self, line: usize, own: &Line) -> bool {
        let column = |line: &Line| if own.bullet > 0 { line.indent } else { line.key_column() };
        let mut above = self.code(0..line).rev().map(|line| &self.lines[line]);
        above.find(|line| column(line) <= own.indent).is_some_and(|elder| {
            column(elder) == own.indent
                && match own.bullet {
                    0 => elder.key.is_some() == own.key.is_some(),
                    _ => elder.bullet > 0,
                }
        })
    }

    /// Whether a key or an item like the first one follows the lines in their new block.
    fn has_younger(&self, moved: &Move) -> bool {
        let head = self.moved_head(moved);
        let mut below = self.code(moved.lines.end..self.lines.len()).map(|line| &self.lines[line]);
        let next = below.find(|line| line.indent <= head.indent);
        next.is_some_and(|next| (next.indent, next.bullet > 0) == (head.indent, head.bullet > 0))
    }

    fn line_above(&self, moved: &Move) -> Option<&Line> {
        self.above(moved.lines.start).map(|line| &self.lines[line])
    }

    /// Whether the next line stays behind, though it stands just where the last one's block would.
    fn parts_with_block(&self, moved: &Move) -> bool {
        let last = &self.lines[moved.lines.end - 1];
        let next = self.code(moved.lines.end..self.lines.len()).next().map(|it| &self.lines[it]);
        let is_keyed_item = last.bullet > 0 && last.key.is_some();
        moved.columns != 0
            && next.is_some_and(|next| match next.indent.checked_sub(last.key_column()) {
                Some(0) => is_keyed_item && next.bullet == 0,
                Some(step) => last.value == Value::None && step == self.step,
                None => false,
            })
    }

    fn insets_text(&self, moved: &Move) -> bool {
        let own = &self.places[moved.lines.start];
        let below = self.code(moved.lines.end..self.lines.len()).map(|line| &self.places[line]);
        let mut text = below.take_while(|place| place.role == Role::Text);
        own.role == Role::Text && own.elder.is_none() && text.any(|it| it.column == own.column)
    }

    fn joins_line_above(&self, moved: &Move) -> bool {
        let head = self.moved_head(moved);
        self.line_above(moved).is_some_and(|above| above.key_column() == head.key_column())
            && self.has_elder(moved.lines.start, &head)
    }
}
