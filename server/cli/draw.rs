//! Draws errors under their source lines. The results are coloured: print them through `anstream`.

use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::escape::{visible, visible_lines};
use crate::position::Position;
use crate::report::{Diagnostic, Fix};

/// A message, and the bytes of `text` that it is about.
pub(super) fn snippet(
    path: &Path,
    text: &str,
    range: Range<usize>,
    is_warning: bool,
    message: &str,
) -> String {
    let level = if is_warning { Level::WARNING } else { Level::ERROR };
    let place = Position::START.seek(text, range.start);
    render(&[marked(level, message, path, text, place, &range, None)], place)
}

/// A diagnostic that starts at `place`, with its first fix.
pub(super) fn diagnostic(
    path: &Path,
    text: &str,
    place: Position,
    diagnostic: &Diagnostic,
    message: &str,
) -> String {
    let error = marked(
        Level::ERROR,
        message,
        path,
        text,
        place,
        &diagnostic.range,
        diagnostic.opener.as_ref(),
    );
    match diagnostic.fixes.first() {
        Some(fix) => render(&[error, patched(text, place, fix, &fix.title)], place),
        None => render(&[error], place),
    }
}

/// A diagnostic, with some of its fixes by number.
pub(super) fn menu(path: &Path, text: &str, diagnostic: &Diagnostic, fixes: &[Fix]) -> String {
    let Diagnostic { range, message, opener, .. } = diagnostic;
    let place = Position::START.seek(text, range.start);
    let mut groups = vec![marked(Level::ERROR, message, path, text, place, range, opener.as_ref())];
    for (fix, number) in fixes.iter().zip(1..) {
        groups.push(patched(text, place, fix, &format!("[{number}] {}", fix.title)));
    }
    render(&groups, place)
}

/// How much of a long line is drawn on each side of what matters.
const MARGIN_BYTES: usize = 160;
/// The most that is drawn of what matters.
const FOCUS_BYTES: usize = 2000;

fn render(groups: &[Group], place: Position) -> String {
    let drawing = Renderer::styled().render(groups);
    // The second line ends with the column, which the renderer has counted in a line that may be cut.
    let Some((end, _)) = drawing.match_indices('\n').nth(1) else { return drawing + "\n\n" };
    let head = drawing[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    format!("{head}{}{}\n\n", place.column, &drawing[end..])
}

fn marked<'a>(
    level: Level<'a>,
    message: &str,
    path: &Path,
    text: &str,
    place: Position,
    range: &Range<usize>,
    opener: Option<&Range<usize>>,
) -> Group<'a> {
    let opener = opener
        .filter(|opener| opener.end <= range.start && range.end - opener.start <= FOCUS_BYTES);
    let excerpt = Excerpt::new(text, place, opener.unwrap_or(range).start..range.end);
    let opener = opener
        .map(|opener| AnnotationKind::Context.span(excerpt.span(opener)).label("opened here"));
    let source = excerpt
        .snippet()
        .annotation(AnnotationKind::Primary.span(excerpt.span(range)))
        .annotations(opener);
    level.primary_title(visible(message)).element(source.path(visible(&path.to_string_lossy())))
}

fn patched<'a>(text: &str, near: Position, fix: &Fix, title: &str) -> Group<'a> {
    let group = Group::with_title(Level::HELP.secondary_title(visible(title)));
    let (Some(first), Some(last)) = (fix.edits.first(), fix.edits.last()) else { return group };
    let focus = first.range.start..last.range.end;
    if focus.len().max(fix.edits.iter().map(|edit| edit.text.len()).sum()) > FOCUS_BYTES {
        return group;
    }
    let excerpt = Excerpt::new(text, near, focus);
    let patches = fix
        .edits
        .iter()
        .map(|edit| Patch::new(excerpt.span(&edit.range), visible_lines(&edit.text)));
    group.element(excerpt.snippet().patches(patches))
}

/// The lines around some bytes, cut short and made safe to show.
struct Excerpt<'a> {
    text: &'a str,
    bytes: Range<usize>,
    first_line: usize,
    prefix: &'static str,
    suffix: &'static str,
}

impl<'a> Excerpt<'a> {
    fn new(text: &'a str, near: Position, focus: Range<usize>) -> Self {
        let floor = |offset: usize| {
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let focus = floor(focus.start)..floor(focus.end.min(focus.start + FOCUS_BYTES));
        let (earliest, latest) =
            (floor(focus.start.saturating_sub(MARGIN_BYTES)), floor(focus.end + MARGIN_BYTES));
        let line_start =
            text[earliest..focus.start].rfind(['\r', '\n']).map(|at| earliest + at + 1);
        let line_end = text[focus.end..latest].find(['\r', '\n']).map(|at| focus.end + at);
        let bytes = line_start.unwrap_or(earliest)..line_end.unwrap_or(latest);
        let cut = |is_cut| if is_cut { "..." } else { "" };
        let (prefix, suffix) = (
            cut(line_start.is_none() && earliest > 0),
            cut(line_end.is_none() && latest < text.len()),
        );
        Self { text, first_line: near.seek(text, bytes.start).line, bytes, prefix, suffix }
    }

    fn snippet<'b, T: Clone>(&self) -> Snippet<'b, T> {
        let lines = visible_lines(&self.text[self.bytes.clone()]);
        Snippet::source([self.prefix, &lines, self.suffix, "\n"].concat())
            .line_start(self.first_line)
    }

    /// From bytes of the text to bytes of the snippet.
    fn span(&self, range: &Range<usize>) -> Range<usize> {
        let offset = |at: usize| {
            let before =
                self.text.get(self.bytes.start..at.clamp(self.bytes.start, self.bytes.end));
            self.prefix.len() + visible_lines(before.unwrap_or_default()).len()
        };
        offset(range.start)..offset(range.end.max(range.start))
    }
}
