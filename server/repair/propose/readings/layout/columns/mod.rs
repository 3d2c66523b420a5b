//! Lines that stand in the wrong column, where blocks go by column.
//!
//! ```text
//! garage:
//!     lights:      the mistake, which parses
//!   - bench        the failure
//! ```
//!
//! A line at or above the failure moves to a column that its neighbours suggest, alone or with what
//! is under it. The [`moves`] that leave the most regular [`Outline`] are offered, and so are
//! [`bullets`] that come or go.

mod bullets;
mod moves;
mod outline;

use std::ops::Range;

use moves::Choice;
use outline::{Below, Line, Outline};

use crate::lexer::{Columns, Layout};
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, first_line, vouched_if};
use crate::text::patch::replace;

/// A comment is out of line with the text that it stands in.
const COMMENT_IN_TEXT: f32 = 1.0;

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
                (self.moving(&outline, &choice, failing), outline.details(&choice, failing));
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

    fn moving(&self, outline: &Outline, choice: &Choice, failing: usize) -> Piece {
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
        // `-name: a` is no key that is out by a space.
        let first = self.region.tree.text(self.first_word(head));
        let is_clear = head.bullet > 0
            || first.starts_with(|it: char| it.is_alphanumeric() || it.is_whitespace());
        let is_borne_out = is_clear && outline.bears_out(choice, failing);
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

    /// No more than one line of it.
    fn first_word(&self, line: &Line) -> Range<usize> {
        let tree = self.region.tree;
        let first = tree.word(tree.text_from(tree.token_at(line.margin.end)));
        first.start()..first.start() + first_line(first.text).len()
    }
}
