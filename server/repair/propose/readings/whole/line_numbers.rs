//! Line numbers that were copied with the text, from a listing or `cat -n`.
//!
//! ```text
//!  9  if x:
//! 10      y = 1
//! ```

use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Line, line_at};
use crate::repair::propose::readings::{Damage, Reader};
use crate::repair::style::SPACES;
use crate::text::patch::replace;

/// Fewer may count up by chance, unless they are all of the text.
const MIN_LINES: usize = 3;
const MARKS: [char; 6] = [':', '.', '|', ')', '│', '→'];

#[derive(Clone, Copy)]
struct Numbered<'a> {
    line: Line<'a>,
    number: u32,
    /// The bytes up to the end of the number and its mark.
    width: usize,
}

impl Reader<'_> {
    pub(super) fn read_line_numbers(&mut self, nearest: &[Line]) {
        if !nearest.windows(2).any(counts_up) {
            return;
        }

        let far = self.far_text();
        let mut lines = far.lines();
        lines.retain(|line| !line.is_blank());
        let run = run_through(&lines, line_at(&lines, self.failure_start()));
        // Rows of data may count up too: `1, 2`, `1 2 3` or `1 = "a"`.
        let is_data = |numbered: &&Numbered| {
            let first = numbered.content().trim_start().chars().next();
            first.is_none_or(|first| first.is_ascii_digit() || ",=-;".contains(first))
        };
        let is_mostly_data = 2 * run.iter().filter(is_data).count() >= run.len();
        if run.len() < MIN_LINES.min(lines.len()) || is_mostly_data || self.are_keys(&run) {
            return;
        }

        let edits = run
            .iter()
            .zip(margins(&run))
            .map(|(Numbered { line, .. }, margin)| replace(line.start..line.start + margin, ""));
        let first = run[0].line;
        let range = first.margin().end..first.start + run[0].width;
        let message = format!("{} lines start with a line number", run.len());
        let piece = Piece::new(edits.collect(), range, message, "remove the line numbers");
        self.offer_choices(Damage::LineNumbers, Trust::Vouched, [piece]);
    }

    /// As in a table of `1: "a",` and `2: "b",`. A listing's numbers stand in no bracket.
    fn are_keys(&self, run: &[Numbered]) -> bool {
        let (tree, first) = (self.region.tree, run[0]);
        first.line.text[..first.width].ends_with(':')
            && !self.parser.open_brackets(tree, tree.token_at(first.line.start)).is_empty()
    }
}

impl<'a> Numbered<'a> {
    fn of(line: Line<'a>) -> Option<Self> {
        let text = line.text.trim_start_matches(SPACES);
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = text[..text.len() - rest.len()].parse().ok()?;
        let after_bar = rest.trim_start_matches(SPACES).strip_prefix(['|', '│']);
        let content = after_bar.or(rest.strip_prefix(MARKS)).unwrap_or(rest);
        Some(Self { line, number, width: line.text.len() - content.len() })
    }

    fn content(&self) -> &'a str {
        &self.line.text[self.width..]
    }

    fn gap(&self) -> usize {
        self.content().len() - self.content().trim_start_matches(SPACES).len()
    }
}

fn counts_up(pair: &[Line]) -> bool {
    let numbered = Numbered::of(pair[0]).zip(Numbered::of(pair[1]));
    numbered.is_some_and(|(a, b)| b.number.checked_sub(1) == Some(a.number))
}

/// The lines around one whose numbers count up.
fn run_through<'a>(lines: &[Line<'a>], at: usize) -> Vec<Numbered<'a>> {
    let starts_run = |&at: &usize| !counts_up(&lines[at - 1..=at]);
    let first = (1..=at).rfind(starts_run).unwrap_or(0);
    let end = (at + 1..lines.len()).find(starts_run).unwrap_or(lines.len());
    lines[first..end].iter().filter_map(|&line| Numbered::of(line)).collect()
}

/// How much of each line is not the author's. What is left keeps its indentation.
fn margins(run: &[Numbered]) -> Vec<usize> {
    let filled = || run.iter().filter(|numbered| !numbered.content().trim().is_empty());
    let gap = filled().map(Numbered::gap).min().unwrap_or(0);
    let column = filled().map(|numbered| numbered.width + numbered.gap()).min().unwrap_or(0);
    // Numbers that are set flush left may be padded to one width. Indentation is seldom odd.
    let stays_even =
        |numbered: &Numbered| (numbered.width + numbered.gap() - column).is_multiple_of(2);
    let is_padded = filled().all(|numbered| numbered.width < column && stays_even(numbered));
    let margin = |numbered: &Numbered| match numbered.content().trim().is_empty() {
        true => numbered.line.text.len(),
        false if is_padded => column,
        false => numbered.width + gap,
    };
    run.iter().map(margin).collect()
}
