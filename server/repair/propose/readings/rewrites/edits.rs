//! Turns a filled template into edits that touch only what changes.

use std::ops::Range;

use super::stretch::Stretch;
use super::template::Chunk;
use crate::grammar::Match;
use crate::report::TextEdit;
use crate::text::patch::replace;

const SPACES: [char; 2] = [' ', '\t'];
const LINE_BREAKS: [char; 2] = ['\r', '\n'];
const NO_SPACE_BEFORE: [char; 4] = [',', ';', ')', ']'];
const NO_SPACE_AFTER: [char; 5] = ['\r', '\n', '(', '[', '{'];

/// The edits, and the text to mark. None if they change nothing, or would lose a comment.
pub(super) fn of(
    stretch: &Stretch,
    found: &Match,
    chunks: &[Chunk],
) -> Option<(Vec<TextEdit>, Range<usize>)> {
    let matched = &found.range;
    let mut edits = around_what_stays(stretch, matched, chunks);
    edits.retain(|edit| stretch.text[edit.range.clone()] != edit.text);
    for edit in &mut edits {
        keep_layout(stretch, found, edit);
        fit_in(&stretch.text, matched, edit);
    }
    if edits.iter().any(|edit| loses_comment(stretch, found, edit, chunks)) {
        return None;
    }

    let marked = marked(stretch, matched, &edits);
    edits.iter_mut().for_each(|edit| trim(&stretch.text, edit));
    edits.retain(|edit| !edit.range.is_empty() || !edit.text.is_empty());
    (!edits.is_empty()).then_some((edits, marked))
}

/// One edit for each stretch between the chunks that stay where they are.
fn around_what_stays(stretch: &Stretch, matched: &Range<usize>, chunks: &[Chunk]) -> Vec<TextEdit> {
    let (mut edits, mut start, mut text) = (vec![], matched.start, String::new());
    for chunk in chunks {
        match chunk {
            Chunk::Old(old) if old.start >= start => {
                edits.push(replace(start..old.start, std::mem::take(&mut text)));
                start = old.end;
            }
            _ => text += chunk.text(stretch),
        }
    }
    edits.push(replace(start..matched.end, text));
    edits
}

/// The author's line breaks and comments at an edit's ends stay, in place of the template's spaces.
fn keep_layout(stretch: &Stretch, found: &Match, edit: &mut TextEdit) {
    let is_layout =
        |gap: &&Range<usize>| !stretch.text[(*gap).clone()].trim_matches(SPACES).is_empty();
    let gaps = gaps(stretch, found, edit);
    if let Some(last) = gaps.last().filter(is_layout) {
        edit.range.end = last.start;
        edit.text.truncate(edit.text.trim_end_matches(SPACES).len());
    }
    if let Some(first) = gaps.first().filter(is_layout).filter(|_| gaps.len() > 1) {
        edit.range.start = first.end;
        edit.text = edit.text.trim_start_matches(SPACES).into();
    }
}

/// The skipped text within an edit, of which a part that the pattern spells out counts as empty.
fn gaps(stretch: &Stretch, found: &Match, edit: &TextEdit) -> Vec<Range<usize>> {
    let is_spelt_out = |gap: &Range<usize>| {
        found.spelt_out.iter().any(|taken| taken.start <= gap.start && gap.end <= taken.end)
    };
    let gaps = stretch.gaps(&edit.range).into_iter();
    gaps.map(|gap| if is_spelt_out(&gap) { gap.end..gap.end } else { gap }).collect()
}

/// Leaves neither two spaces nor two words run together at the ends of the match.
fn fit_in(text: &str, matched: &Range<usize>, edit: &mut TextEdit) {
    let (before, after) = (&text[..edit.range.start], &text[edit.range.end..]);
    let (is_first, is_last) = (edit.range.start == matched.start, edit.range.end == matched.end);
    if edit.text.is_empty() && is_last {
        return close_up(text, &mut edit.range);
    }

    let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
    // A mark that is blanked out leaves the rest of its line in its column.
    let is_blanked = edit.text.len() == edit.range.len() && edit.text.trim().is_empty();
    if is_first && !is_blanked && (before.is_empty() || before.ends_with(char::is_whitespace)) {
        edit.text = edit.text.trim_start_matches(SPACES).into();
    } else if is_first && before.ends_with(is_wordy) && edit.text.starts_with(is_wordy) {
        edit.text.insert(0, ' ');
    }
    if is_last && (after.is_empty() || after.starts_with(char::is_whitespace)) {
        edit.text.truncate(edit.text.trim_end_matches(SPACES).len());
    } else if is_last && after.starts_with(is_wordy) && edit.text.ends_with(is_wordy) {
        edit.text.push(' ');
    }
}

/// Takes the spaces that a deletion would leave over, and its line if nothing else is on it.
fn close_up(text: &str, range: &mut Range<usize>) {
    let before = text[..range.start].trim_end_matches(SPACES);
    let after = text[range.end..].trim_start_matches(SPACES);
    if after.is_empty() || after.starts_with(LINE_BREAKS) {
        let line_before = before.strip_suffix("\r\n").or(before.strip_suffix(LINE_BREAKS));
        range.start = line_before.unwrap_or(before).len();
        if before.is_empty() {
            let next_line = after.strip_prefix("\r\n").or(after.strip_prefix(LINE_BREAKS));
            range.end = text.len() - next_line.unwrap_or(after).len();
        }
    } else if after.starts_with(NO_SPACE_BEFORE) && !before.ends_with(LINE_BREAKS) {
        range.start = before.len();
    } else if before.len() < range.start || before.is_empty() || before.ends_with(NO_SPACE_AFTER) {
        range.end = text.len() - after.len();
    }
}

fn loses_comment(stretch: &Stretch, found: &Match, edit: &TextEdit, chunks: &[Chunk]) -> bool {
    let is_written = |gap: &Range<usize>| {
        chunks.iter().any(
            |chunk| matches!(chunk, Chunk::Old(old) if old.start <= gap.start && gap.end <= old.end),
        )
    };
    let is_comment = |gap: &Range<usize>| !stretch.text[gap.clone()].trim().is_empty();
    gaps(stretch, found, edit).iter().any(|gap| is_comment(gap) && !is_written(gap))
}

/// The first text that goes, or if none does, the first line of the match.
fn marked(stretch: &Stretch, matched: &Range<usize>, edits: &[TextEdit]) -> Range<usize> {
    let text = &stretch.text;
    let mut gone = edits.iter().map(|edit| &edit.range);
    let range = gone.find(|&range| !text[range.clone()].trim().is_empty()).unwrap_or(matched);
    let rest = text[range.clone()].trim_start();
    let start = range.end - rest.len();
    let end = start + rest.split(LINE_BREAKS).next().unwrap_or(rest).trim_end().len();

    // All of `0644` and of `+=`, though only the `0` and the `=` go.
    let token_at = |offset: usize| stretch.tokens[stretch.token_at(offset)].range();
    let is_operator = |c: char| c.is_ascii_punctuation() && !"()[]{}\"'_".contains(c);
    let before = &text[matched.start..token_at(start).start.clamp(matched.start, start)];
    let before =
        if rest.starts_with(is_operator) { before.trim_end_matches(is_operator) } else { before };
    let last = token_at(end);
    matched.start + before.len()..if last.start < end { last.end.min(matched.end) } else { end }
}

/// Leaves the spaces that the old and the new text share at their ends.
fn trim(text: &str, edit: &mut TextEdit) {
    while text[edit.range.clone()].starts_with(' ') && edit.text.starts_with(' ') {
        edit.range.start += 1;
        edit.text.remove(0);
    }
    while text[edit.range.clone()].ends_with(' ') && edit.text.ends_with(' ') {
        edit.range.end -= 1;
        edit.text.pop();
    }
}
