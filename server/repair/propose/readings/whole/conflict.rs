//! A merge conflict. Which side is right only the author knows, so no fix is sure.
//!
//! ```text
//! <<<<<<< HEAD
//! ours
//! ||||||| base, in the diff3 style
//! =======
//! theirs
//! >>>>>>> branch
//! ```

use std::ops::Range;

use super::NEAR_BYTES;
use crate::index::ByteOffset;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line};
use crate::repair::propose::readings::{Damage, Reader};
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

const OPENING: &str = "<<<<<<<";
const BASE: &str = "|||||||";
const DIVIDER: &str = "=======";
const CLOSING: &str = ">>>>>>>";

/// The lines of its markers.
struct Conflict<'a> {
    opening: Line<'a>,
    /// The base's, or without one the divider.
    after_ours: Line<'a>,
    divider: Line<'a>,
    closing: Line<'a>,
}

impl Reader<'_> {
    /// The failure may stand after some of the markers, as a language can take them for operators.
    pub(super) fn read_conflict(&mut self, near: &Excerpt) {
        // A row of `=` is common in comments.
        let fails_at_divider = self.words[self.failure].text.starts_with('=');
        let is_near = |marker: &str| near.text.contains(marker);
        if !(is_near(OPENING) || is_near(CLOSING) || (fails_at_divider && is_near(DIVIDER))) {
            return;
        }

        let (far, at) = (self.far_text(), self.failure_start());
        let is_cause = |Conflict { opening, divider, closing, .. }: &Conflict| {
            (opening.start..closing.next + NEAR_BYTES).contains(&at)
                && [opening, divider, closing].iter().any(|line| self.starts_token(line.start))
        };
        if let Some(conflict) = conflicts(&far.lines()).into_iter().rfind(is_cause) {
            self.offer_sides(&conflict);
        }
    }

    /// The fix that loses nothing goes first.
    fn offer_sides(&mut self, conflict: &Conflict) {
        let Conflict { opening, after_ours, divider, closing } = conflict;
        let fix =
            |edits, title| Piece::new(edits, opening.range(), "unresolved merge conflict", title);
        let one_side = |dropped: [Range<ByteOffset>; 2], title| Piece {
            changes_content: true,
            ..fix(dropped.map(|range| replace(range, "")).into(), title)
        };
        let both = fix(self.keeping_both(conflict), "keep both".into());
        let ours = one_side(
            [opening.with_break(), after_ours.start..closing.next],
            format!("keep ours{}", label(opening)),
        );
        let theirs = one_side(
            [opening.start..divider.next, closing.with_break()],
            format!("keep theirs{}", label(closing)),
        );
        self.offer_choices(Damage::MergeConflict, Trust::Guess, [both, ours, theirs]);
    }

    /// Where each side ends a list, a separator must go between them.
    fn keeping_both(&mut self, conflict: &Conflict) -> Vec<TextEdit> {
        let Conflict { opening, after_ours, divider, closing } = conflict;
        let markers = [opening.with_break(), after_ours.start..divider.next, closing.with_break()];
        let plain = markers.map(|range| replace(range, "")).to_vec();

        let ours = self.region.tree.text(opening.next..after_ours.start);
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let separators =
            grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Separator);
        let separated = separators.filter_map(|kind| {
            let mut edits = plain.clone();
            let separator = grammar.kind(kind).sample.as_ref()?;
            edits.insert(1, insert(opening.next + ours.trim_end().len(), separator));
            Some(edits)
        });
        let mut choices = std::iter::once(plain.clone()).chain(separated);
        choices.find(|edits| self.mends_through(edits, closing.next)).unwrap_or(plain.clone())
    }
}

/// Of nested ones, the inner.
fn conflicts<'a>(lines: &[Line<'a>]) -> Vec<Conflict<'a>> {
    let (mut found, mut markers) = (vec![], vec![]);
    for &line in lines {
        match marker(line.text) {
            Some(OPENING) => markers = vec![line],
            Some(CLOSING) => {
                if let [opening, after_ours, .., divider] | [opening, after_ours @ divider] =
                    std::mem::take(&mut markers)[..]
                {
                    found.push(Conflict { opening, after_ours, divider, closing: line });
                }
            }
            Some(_) if !markers.is_empty() => markers.push(line),
            _ => {}
        }
    }
    found
}

/// Git's markers have seven characters or, by a setting, more.
fn marker(line: &str) -> Option<&'static str> {
    let marker = [OPENING, BASE, DIVIDER, CLOSING].into_iter().find(|&it| line.starts_with(it))?;
    let label = line.trim_start_matches(&marker[..1]);
    (label.is_empty() || label.starts_with(' ')).then_some(marker)
}

/// Such as " (`HEAD`)".
fn label(marker: &Line) -> String {
    let label = marker.text.trim_start_matches(['<', '>']).trim();
    if label.is_empty() { String::new() } else { format!(" ({})", quoted(label)) }
}
