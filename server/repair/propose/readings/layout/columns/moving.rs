//! Writes and words a move of lines, in which the first may gain or lose its bullet.

use super::first_word;
use crate::repair::outline::{Bulleting, Choice, Line, Move, Outline};
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, vouched_if};
use crate::report::TextEdit;
use crate::text::patch::replace;

impl Reader<'_> {
    pub(super) fn offer_moves(&mut self, outline: &Outline, bullet: Option<&str>) {
        for Choice { moved, prior, details, is_borne_out } in &outline.choices {
            let head = &outline.lines[moved.lines.start];
            let (damage, (message, title)) = match (moved.bulleting, bullet) {
                (Bulleting::Kept, _) => (Damage::Column, of_move(outline, moved, *is_borne_out)),
                (Bulleting::Added, Some(mark)) => {
                    (Damage::LostBullet, of_new_bullet(head, moved, mark))
                }
                (Bulleting::Dropped, Some(mark)) => {
                    (Damage::StrayBullet, of_stray_bullet(moved, mark))
                }
                (_, None) => continue,
            };
            let marked = if head.is_odd { head.margin.clone() } else { first_word(outline, head) };
            let piece = Piece::new(
                edits(outline, moved, bullet.unwrap_or_default()),
                marked,
                message,
                title,
            );
            let piece = Piece { trust: vouched_if(*is_borne_out, Trust::Guess), ..piece };
            let end = outline.lines.get(moved.lines.end + 1).map(|line| line.margin.end);
            self.offer(damage, *prior, details, piece).reach = end.unwrap_or(usize::MAX);
        }
    }
}

fn edits(outline: &Outline, moved: &Move, mark: &str) -> Vec<TextEdit> {
    let head = &outline.lines[moved.lines.start];
    let of_line = |index: usize| {
        let line = &outline.lines[index];
        let (indent, Line { margin, .. }) = (moved.of(index, line).indent, line);
        if index == moved.lines.start && moved.bulleting != Bulleting::Kept {
            let old = if line.is_glued { mark.len() } else { line.bullet };
            let new =
                if moved.bulleting == Bulleting::Added { format!("{mark} ") } else { "".into() };
            let kept = margin.len().min(indent);
            let range = margin.start + kept..line.end.min(margin.end + old);
            return replace(range, " ".repeat(indent - kept) + &new);
        }
        if head.is_odd {
            return replace(margin.clone(), " ".repeat(indent));
        }
        // Within a text, a tab after the spaces is the author's own.
        let old = outline.text[margin.clone()].bytes().take_while(|&byte| byte == b' ').count();
        let new = old.saturating_add_signed(moved.columns);
        let kept = old.min(new);
        replace(margin.start + kept..margin.start + old, " ".repeat(new - kept))
    };
    let goes_along = |&index: &usize| {
        let line = &outline.lines[index];
        !line.is_comment || line.is_odd || (line.indent >= head.indent && !head.is_odd)
    };
    // Many parsers take no tab before a comment either.
    let is_odd_comment =
        |&index: &usize| outline.lines[index].is_comment && outline.lines[index].is_odd;
    let above =
        (0..moved.lines.start).rev().take_while(is_odd_comment).last().filter(|_| head.is_odd);
    (above.unwrap_or(moved.lines.start)..moved.lines.end).filter(goes_along).map(of_line).collect()
}

/// The message and the title.
fn of_move(outline: &Outline, moved: &Move, is_borne_out: bool) -> (String, String) {
    let head = &outline.lines[moved.lines.start];
    let what = if head.bullet > 0 { "item" } else { "line" };
    let those = match moved.lines.len() {
        1 => format!("the {what}"),
        count => format!("{count} lines"),
    };
    let by = spaces(moved.columns.unsigned_abs());
    let is = if is_borne_out { "is" } else { "seems to be" };
    match moved.columns {
        _ if head.is_odd => {
            let title = match moved.of(moved.lines.start, head).indent {
                0 => format!("remove the indentation of {those}"),
                target => format!("indent {those} with {}", spaces(target)),
            };
            let odd = if head.tabs > 0 { "tabs" } else { "no-break or other unusual ones" };
            (format!("indent with plain spaces, not {odd}"), title)
        }
        1.. => (format!("this {what} {is} indented too little"), format!("indent {those} by {by}")),
        _ => (format!("this {what} {is} indented too much"), format!("move {those} left by {by}")),
    }
}

fn of_new_bullet(head: &Line, moved: &Move, mark: &str) -> (String, String) {
    let (shown, indent) = (quoted(mark), moved.of(moved.lines.start, head).indent);
    let (message, title) = match head.is_glued {
        true => (
            format!("a space must follow the {shown} of an item"),
            format!("put a space after {shown}"),
        ),
        false => (
            format!("this line seems to lack the {shown} that starts an item"),
            format!("start an item with {shown}"),
        ),
    };
    match moved.lines.len() {
        1 if indent == head.indent || moved.columns == 0 => (message, title),
        1 => (message, format!("{title}, and indent it with {}", spaces(indent))),
        count => (message, format!("{title}, and line up its {count} lines")),
    }
}

fn of_stray_bullet(moved: &Move, mark: &str) -> (String, String) {
    let shown = quoted(mark);
    let title = match (moved.columns, moved.lines.len()) {
        (0, _) => format!("replace {shown} with a space"),
        (_, 1) => format!("remove {shown}, and line up the rest"),
        (_, count) => format!("remove {shown}, and line up its {count} lines"),
    };
    (format!("this line does not seem to be an item, but starts with {shown}"), title)
}

pub(super) fn spaces(count: usize) -> String {
    if count == 1 { "1 space".into() } else { format!("{count} spaces") }
}
