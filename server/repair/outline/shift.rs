//! A move of some lines to other columns.

use std::ops::Range;

use super::line::Line;

/// A bullet and its space.
pub(super) const BULLET_WIDTH: usize = 2;

/// The text of `lines` moves by `columns`. That of the first starts after its bullet.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::repair) struct Move {
    pub lines: Range<usize>,
    pub columns: isize,
    pub bulleting: Bulleting,
}

/// What becomes of the first line's bullet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::repair) enum Bulleting {
    Kept,
    Added,
    Dropped,
}

impl Move {
    /// What becomes of one of its lines.
    pub fn of(&self, index: usize, line: &Line) -> Line {
        let is_first = index == self.lines.start;
        let (old, new) = match self.bulleting {
            Bulleting::Added if is_first => (usize::from(line.is_glued), BULLET_WIDTH),
            Bulleting::Dropped if is_first => (line.bullet, 0),
            _ => (line.bullet, line.bullet),
        };
        Line {
            indent: (line.indent + old).saturating_add_signed(self.columns).saturating_sub(new),
            bullet: new,
            is_glued: line.is_glued && new == line.bullet,
            is_odd: false,
            ..line.clone()
        }
    }
}
