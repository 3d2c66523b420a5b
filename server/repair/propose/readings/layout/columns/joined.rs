//! Two lines that have run together, as when a file without a last line break is added to.
//!
//! ```text
//! - url: one.example  - url: two.example
//! ```

use super::Marks;
use crate::repair::outline::Outline;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::propose::readings::{Damage, Reader, when};
use crate::text::patch::replace;

const JOINED: f32 = 3.0;
/// The spaces before the second key are just its indentation.
const KEPT_MARGIN_GAIN: f32 = 4.0;
/// `a: see b: c` is more often one value.
const ONE_SPACE: f32 = 3.0;
const MAX_KEYS: usize = 3;

impl Reader<'_> {
    pub(super) fn part_lines(&mut self, outline: &Outline, marks: &Marks) {
        let (line, text) = (&outline.lines[outline.failing], &outline.text);
        if line.is_plain() {
            return;
        }
        let first_end =
            line.key.map_or(line.margin.end + 1, |_| line.key_text.end + marks.head.len());
        let Some(rest) = text.get(first_end..line.end) else { return };
        let ends_key =
            |at: &usize| rest[at + marks.head.len()..].chars().next().is_none_or(|it| it == ' ');
        let outer = outline.outer_lines(outline.failing + 1).map(|it| &outline.lines[it]);
        let columns: Vec<usize> = outer.flat_map(|it| [it.indent, it.key_column()]).collect();

        for end in rest.match_indices(marks.head).map(|(at, _)| at).filter(ends_key).take(MAX_KEYS)
        {
            let before =
                rest[..end].trim_end_matches(|it: char| it.is_alphanumeric() || "_-.".contains(it));
            let key = &rest[before.len()..end];
            let unbulleted = before.strip_suffix(' ').and_then(|it| it.strip_suffix(marks.bullet));
            let second = unbulleted.unwrap_or(before);
            let first = second.trim_end_matches(' ');
            let (gap, is_known) = (second.len() - first.len(), outline.knows(key));
            let is_quoted =
                self.language.vocabulary().quotes.iter().any(|it| first.ends_with(it.mark));
            let has_sign = gap > 1 || is_known || is_quoted || (gap == 0 && unbulleted.is_some());
            if !key.starts_with(char::is_alphanumeric) || !has_sign {
                continue;
            }

            let spaces = first_end + first.len()..first_end + second.len();
            let shown = quoted(&text[spaces.end..first_end + end + marks.head.len()]);
            let mut targets = [&columns[..], &[gap]].concat();
            targets.sort_unstable();
            targets.dedup();
            for target in targets {
                let new = self.surroundings.line_break.to_owned() + &" ".repeat(target);
                let piece = Piece::new(
                    vec![replace(spaces.clone(), new)],
                    spaces.end..first_end + end,
                    format!("{shown} seems to belong on a line of its own"),
                    format!("start a line with {shown} in column {}", target + 1),
                );
                let is_margin = target == gap && gap != 1;
                let prior = JOINED + when(gap == 1, ONE_SPACE) - when(is_margin, KEPT_MARGIN_GAIN);
                let is_level = target == line.key_column();
                let signs = [
                    is_margin,
                    is_known,
                    is_quoted,
                    is_level,
                    unbulleted.is_some(),
                    first.is_empty(),
                ];
                let details = [&[gap.min(3) as u32][..], &signs.map(u32::from)].concat();
                self.offer_fitting(outline, Damage::JoinedLines, prior, &details, piece);
            }
        }
    }
}
