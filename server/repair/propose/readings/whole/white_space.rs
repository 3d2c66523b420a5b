//! White space that looks right and is not: line ends, no-break spaces, and tabs among spaces.

use super::lines_that;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line};
use crate::repair::propose::readings::{Damage, Reader};
use crate::report::TextEdit;
use crate::text::patch::replace;

/// The likeliest first.
const TAB_WIDTHS: [usize; 3] = [4, 8, 2];
const STRAY_LINES: usize = 2;

impl Reader<'_> {
    /// Lines that end in a lone CR, where the language takes none: to it they are all one line.
    pub(super) fn read_line_ends(&mut self, near: &Excerpt) {
        let is_habit = lone_returns(&near.text).count() > near.text.matches('\n').count();
        if !is_habit || !self.is_one_token("\n") || self.is_one_token("\r") {
            return;
        }

        let tree = self.region.tree;
        let text = tree.text(0..tree.len());
        let edits: Vec<_> = lone_returns(&text).map(|at| replace(at..at + 1, "\n")).collect();
        let Some(first) = edits.first() else { return };
        let (range, title) = (0..first.range.end, "end every line with LF");
        let message = "this file's lines end in CR alone, and must end in LF or CRLF";
        let piece = Piece::new(edits, range, message, title);
        self.offer_choices(Damage::LineEnds, Trust::Vouched, [piece]);
    }

    /// Indentation copied from a web page, which keeps it with no-break spaces.
    pub(super) fn read_odd_spaces(&mut self, failing: &Line) {
        let Some(odd) = failing.indentation().chars().find(|&c| is_odd_space(c)) else { return };
        if self.is_one_token(&odd.to_string()) {
            return;
        }

        let (mut edits, mut indented) = (vec![], 0);
        for line in self.far_text().lines() {
            let spaces = line.text.match_indices(is_odd_space);
            let spaces = spaces.map(|(at, space)| line.start + at..line.start + at + space.len());
            let spaces: Vec<_> = spaces.filter(|space| self.starts_token(space.start)).collect();
            indented += usize::from(spaces.iter().any(|it| line.margin().contains(&it.start)));
            edits.extend(spaces.into_iter().map(|space| replace(space, " ")));
        }
        if indented == 0 {
            return;
        }

        let name = if odd == '\u{a0}' { "no-break spaces" } else { "unusual spaces" };
        let lines = lines_that(indented, "is", "are");
        let message = format!("{lines} indented with {name} (U+{:04X})", u32::from(odd));
        let piece = Piece::new(edits, failing.margin(), message, "replace them with plain spaces");
        self.offer_choices(Damage::OddSpaces, Trust::Vouched, [piece]);
    }

    /// Tabs among spaces, or spaces among tabs, where indentation makes the blocks. Where those go
    /// by column, tabs are wrong even in a file that has no spaces.
    pub(super) fn read_tabs(&mut self, near: &[Line], nearest: &[Line]) {
        let layout = self.language.grammar().lexicon.layout.as_ref();
        let (failing, has_columns) =
            (&self.words[self.failure], self.language.grammar().lexicon.has_columns());
        if layout.is_none_or(|layout| layout.blocks.is_none())
            || !(failing.text.is_empty() || failing.token.starts_line)
            || indented_with(near, '\t').is_empty()
            || (indented_with(near, ' ').is_empty() && !has_columns)
        {
            return;
        }

        let far = self.far_text();
        // A plain value takes in the lines below it that start with a tab.
        let is_code = |line: &Line| {
            self.starts_token(line.margin().end) || (has_columns && line.text.starts_with('\t'))
        };
        let (lines, skipped): (Vec<_>, Vec<_>) = far.lines().into_iter().partition(is_code);
        let [tabbed, spaced] = ['\t', ' '].map(|mark| indented_with(&lines, mark));
        let to_tabs = tabbed.len() > spaced.len() && !has_columns;
        let mut amiss = if to_tabs { spaced } else { tabbed };

        // A far line that is amiss is no cause of this failure.
        let is_nearest = |line: &&Line| nearest.iter().any(|other| other.start == line.start);
        let Some(shown) = amiss.iter().find(is_nearest) else { return };
        let shown = *shown;
        if has_columns {
            // The neighbours tell better than a tab's width where a stray line belongs.
            if amiss.len() <= STRAY_LINES {
                return;
            }
            // Many parsers of such languages take no tab before a comment or on a blank line.
            let tree = self.region.tree;
            let is_outside =
                |line: &Line| tree.word(tree.token_at(line.start)).start() > line.start;
            amiss.extend(
                skipped.iter().filter(|it| it.indentation().contains('\t') && is_outside(it)),
            );
            amiss.sort_by_key(|line| line.start);
            amiss.dedup_by_key(|line| line.start);
        }
        let end = nearest[nearest.len() - 1].start;
        let (own, others) = if to_tabs { ("spaces", "tabs") } else { ("tabs", "spaces") };
        let rule = if has_columns {
            "but only spaces will do".into()
        } else {
            format!("and the others with {others}")
        };
        let message =
            format!("{} indented with {own}, {rule}", lines_that(amiss.len(), "is", "are"));
        let piece = |(edits, title)| Piece::new(edits, shown.margin(), &message, title);
        let pieces =
            TAB_WIDTHS.into_iter().filter_map(|it| retabbed(&amiss, it, to_tabs)).map(piece);
        let pieces: Vec<_> = pieces.filter(|piece| self.mends_through(&piece.edits, end)).collect();
        // The width of a tab decides which block a line is in.
        let trust = if pieces.len() == 1 { Trust::Vouched } else { Trust::Plain };
        self.offer_choices(Damage::Tabs, trust, pieces);
    }
}

fn indented_with<'a>(lines: &[Line<'a>], mark: char) -> Vec<Line<'a>> {
    let has_mark = |line: &Line| !line.is_blank() && line.indentation().contains(mark);
    lines.iter().copied().filter(has_mark).collect()
}

/// The edits and their title. Nothing if some line's spaces make no whole number of tabs.
fn retabbed(lines: &[Line], width: usize, to_tabs: bool) -> Option<(Vec<TextEdit>, String)> {
    let advance = |column: usize, mark| match mark {
        '\t' => (column + 1).next_multiple_of(width),
        _ => column + 1,
    };
    let edit = |line: &Line| {
        let columns = line.indentation().chars().fold(0, advance);
        let new = if to_tabs { "\t".repeat(columns / width) } else { " ".repeat(columns) };
        (!to_tabs || columns % width == 0).then(|| replace(line.margin(), new))
    };
    let edits: Vec<TextEdit> = lines.iter().map(edit).collect::<Option<_>>()?;

    let title = match to_tabs {
        true => format!("indent with a tab for each {width} spaces"),
        false => format!("indent with {width} spaces for each tab"),
    };
    Some((edits, title))
}

fn is_odd_space(character: char) -> bool {
    character.is_whitespace() && !character.is_ascii()
}

fn lone_returns(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'))
}
