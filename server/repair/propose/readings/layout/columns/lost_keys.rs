//! A key that was left out, which like lines show.
//!
//! ```text
//! - name: id
//!   tests:
//!     - unique
//! - name: size
//!     - unique       lacks `tests:` above it
//! - colour           lacks `name:`
//!   tests: []
//! ```

use super::{Marks, first_word};
use crate::repair::outline::{Outline, Place, Role};
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::patch::insert;

const LOST_PARENT: f32 = 3.0;
const LOST_KEY: f32 = 0.0;
/// For each doubling of the lines that show it.
const EXAMPLES_GAIN: f32 = 0.5;
const MAX_KEYS: usize = 2;

impl Reader<'_> {
    pub(super) fn restore_keys(&mut self, outline: &Outline, marks: &Marks) {
        let is_placed = |&it: &usize| matches!(outline.places[it].role, Role::Child | Role::Misfit);
        for suspect in outline.suspects().into_iter().filter(is_placed) {
            self.restore_parent(outline, suspect, marks);
            if outline.lines[suspect].key.is_none() {
                self.restore_own_key(outline, suspect, marks);
            }
        }
    }

    fn restore_parent(&mut self, outline: &Outline, index: usize, marks: &Marks) {
        let (line, own) = (&outline.lines[index], &outline.places[index]);
        let parent = |other: &Place| {
            let is_alike =
                (other.key, other.is_item, other.column) == (own.key, own.is_item, own.column);
            (is_alike && other.elder.is_none() && other.parent != own.parent)
                .then_some((other.parent, other.step))
        };
        for ((key, step), count) in commonest(outline, index, parent) {
            let Some(key) = spelling(outline, key).filter(|_| !line.is_plain()) else { continue };
            let (key, margin) = (format!("{key}{}", marks.head), " ".repeat(line.indent - step));
            let shown = quoted(&key);
            let piece = Piece::new(
                vec![insert(
                    line.margin.start,
                    [&margin, &key, self.surroundings.line_break].concat(),
                )],
                first_word(outline, line),
                format!(
                    "this line seems to lack a key above it; others like it stand under {shown}"
                ),
                format!("insert the line {shown}"),
            );
            self.offer_key(outline, Damage::LostParent, LOST_PARENT, index, count, piece);
        }
    }

    fn restore_own_key(&mut self, outline: &Outline, index: usize, marks: &Marks) {
        let (line, own) = (&outline.lines[index], &outline.places[index]);
        let key = |other: &Place| {
            let is_alike = (other.column, other.is_item) == (own.column, own.is_item);
            (is_alike && (own.is_item || other.elder == own.elder)).then_some(other.key)
        };
        let start = line.margin.end + line.bullet;
        for (key, count) in commonest(outline, index, key) {
            let Some(key) = spelling(outline, key).filter(|_| start < line.end) else { continue };
            let key = format!("{key}{}", marks.head);
            let shown = quoted(&key);
            let piece = Piece::new(
                vec![insert(start, key + " ")],
                start..line.end,
                format!("this value seems to lack its key; others like it have {shown}"),
                format!("insert {shown}"),
            );
            self.offer_key(outline, Damage::LostKey, LOST_KEY, index, count, piece);
        }
    }

    /// `count` lines show the key that the line at `index` lacks.
    fn offer_key(
        &mut self,
        outline: &Outline,
        damage: Damage,
        prior: f32,
        index: usize,
        count: usize,
        piece: Piece,
    ) {
        let examples = count.ilog2().min(3);
        let details =
            [examples, (index == outline.failing).into(), outline.places[index].is_item.into()];
        let (prior, piece) =
            (prior - EXAMPLES_GAIN * examples as f32, Piece { changes_content: true, ..piece });
        self.offer_fitting(outline, damage, prior, &details, piece);
    }
}

/// The few facts that the other lines show most often, with their counts.
fn commonest<T: Ord + Copy>(
    outline: &Outline,
    own: usize,
    fact: impl Fn(&Place) -> Option<T>,
) -> Vec<(T, usize)> {
    let others =
        outline.places.iter().enumerate().filter(|&(at, it)| at != own && it.role == Role::Child);
    let mut facts: Vec<T> = others.filter_map(|(_, place)| fact(place)).collect();
    facts.sort_unstable();
    let mut counted: Vec<_> = facts.chunk_by(T::eq).map(|same| (same[0], same.len())).collect();
    counted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counted.truncate(MAX_KEYS);
    counted
}

fn spelling(outline: &Outline, key: u32) -> Option<&str> {
    let line = outline.lines.iter().find(|line| line.key == Some(key))?;
    Some(&outline.text[line.key_text.clone()])
}
