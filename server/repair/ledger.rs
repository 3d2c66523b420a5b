//! The mistakes mended so far, in the offsets of the text as the user has it.

use std::ops::Range;

use crate::repair::piece::{Piece, Wording, listed};
use crate::report::{Diagnostic, Fix, TextEdit};
use crate::text::patch::{self, Patched, replace};
use crate::text::{Parser, Tree, first_failure};

const MAX_FIXES: usize = 10;
const MAX_TRIES: usize = 24;
/// Checking a mistake's other fixes takes a pass over all the edits, and a repair by force has any number.
const OTHER_FIXES_BUDGET: usize = 1_000_000;

#[derive(Clone)]
pub(super) struct Ledger {
    /// The text with every mistake's first fix.
    pub tree: Tree,
    /// Those fixes' edits, in order, and the mistake that each belongs to.
    pub edits: Vec<TextEdit>,
    owners: Vec<usize>,
    /// One that was merged into another has no fixes.
    mistakes: Vec<Mistake>,
}

/// A fix is the pieces that mend one mistake.
#[derive(Clone)]
pub(super) struct Mistake {
    /// Best first. All but the first are still to be tried together with the later mistakes' fixes.
    pub fixes: Vec<Vec<Piece>>,
    pub noticed: Range<usize>,
}

impl Ledger {
    pub fn new(tree: &Tree) -> Self {
        Self { tree: tree.clone(), edits: vec![], owners: vec![], mistakes: vec![] }
    }

    pub fn count(&self) -> usize {
        self.first_pieces().map(|piece| piece.count).sum()
    }

    pub fn as_fix(&self, title: &str) -> Fix {
        Fix {
            title: title.into(),
            edits: self.edits.clone(),
            changes_content: self.first_pieces().any(|piece| piece.changes_content),
        }
    }

    /// Where a byte of the mended text stood in the user's.
    pub fn original(&self, offset: usize) -> usize {
        patch::backward(&self.edits, offset)
    }

    /// Adds mistakes of the mended text, whose first fixes turn it into `result`.
    pub fn commit(&mut self, mistakes: Vec<Mistake>, result: Tree) {
        let first_new = self.mistakes.len();
        let mut new: Vec<(TextEdit, usize)> = vec![];
        let taken: Vec<Range<usize>> = patch::placed(&self.edits).map(|(_, place)| place).collect();
        for (owner, mut mistake) in (first_new..).zip(mistakes) {
            new.extend(
                mistake.fixes[0]
                    .iter()
                    .flat_map(|piece| &piece.edits)
                    .map(|edit| (edit.clone(), owner)),
            );
            let is_free = |fix: &Vec<Piece>| {
                fix.iter().flat_map(|piece| &piece.edits).all(|edit| !touches(&taken, &edit.range))
            };
            let others = mistake.fixes.split_off(1);
            mistake.fixes.extend(others.into_iter().filter(is_free));
            let back = |offset: usize| {
                let before = taken.partition_point(|place| place.start < offset).checked_sub(1);
                before.map_or(offset, |index| {
                    self.edits[index].range.end + offset.saturating_sub(taken[index].end)
                })
            };
            let move_back = |range: &mut Range<usize>| *range = back(range.start)..back(range.end);
            move_back(&mut mistake.noticed);
            for piece in mistake.fixes.iter_mut().flatten() {
                piece
                    .edits
                    .iter_mut()
                    .map(|edit| &mut edit.range)
                    .chain([&mut piece.range])
                    .chain(&mut piece.opener)
                    .for_each(move_back);
            }
            self.mistakes.push(mistake);
        }
        new.sort_by_key(|(edit, _)| (edit.range.start, edit.range.end));
        let (new_edits, new_owners): (Vec<_>, Vec<_>) = new.into_iter().unzip();

        let composed = patch::compose(&self.edits, &new_edits, &result);
        // Mistakes whose edits touch are one.
        let mut merged_into: Vec<usize> = (0..self.mistakes.len()).collect();
        let root = |merged_into: &[usize], owner: usize| {
            std::iter::successors(Some(owner), |&at| {
                Some(merged_into[at]).filter(|&next| next != at)
            })
            .last()
            .unwrap_or(owner)
        };
        let mut owners = vec![];
        for entry in &composed {
            let all =
                self.owners[entry.firsts.clone()].iter().chain(&new_owners[entry.seconds.clone()]);
            let roots: Vec<usize> = all.map(|&owner| root(&merged_into, owner)).collect();
            let first = roots.iter().copied().min().unwrap_or(0);
            for other in roots.into_iter().filter(|&other| other != first) {
                merged_into[other] = first;
                let absorbed = std::mem::take(&mut self.mistakes[other].fixes)
                    .into_iter()
                    .next()
                    .unwrap_or_default();
                self.mistakes[first].fixes[0].extend(absorbed);
            }
            owners.push(first);
        }
        self.owners = owners.into_iter().map(|owner| root(&merged_into, owner)).collect();
        self.edits = composed.into_iter().map(|entry| entry.edit).collect();
        self.tree = result;
    }

    /// In file order. The mended text must be valid.
    pub fn diagnostics(
        &self,
        parser: &mut Parser,
        original: &Tree,
        cancelled: &dyn Fn() -> bool,
    ) -> Option<Vec<Diagnostic>> {
        let mut diagnostics = vec![];
        for (owner, mistake) in
            self.mistakes.iter().enumerate().filter(|(_, mistake)| !mistake.fixes.is_empty())
        {
            if cancelled() {
                return None;
            }
            let owned = self
                .edits
                .iter()
                .zip(&self.owners)
                .filter(|entry| *entry.1 == owner)
                .map(|entry| entry.0.clone());
            let mut fixes = vec![(&mistake.fixes[0], fix(&mistake.fixes[0], owned.collect()))];
            if owner * self.edits.len() < OTHER_FIXES_BUDGET {
                fixes.extend(self.other_fixes(parser, original, owner));
            }
            tell_apart(parser, original, &mut fixes);
            diagnostics.push(diagnostic(
                parser,
                original,
                mistake,
                fixes.into_iter().map(|entry| entry.1).collect(),
            ));
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start, diagnostic.range.end));
        Some(diagnostics)
    }

    /// The further fixes of a mistake that make the text valid in place of its first.
    fn other_fixes(
        &self,
        parser: &mut Parser,
        original: &Tree,
        owner: usize,
    ) -> Vec<(&Vec<Piece>, Fix)> {
        let (mut own, mut undoing, mut others, mut fixes) = (vec![], vec![], vec![], vec![]);
        for ((edit, place), &edit_owner) in patch::placed(&self.edits).zip(&self.owners) {
            if edit_owner == owner {
                own.push(edit.clone());
                undoing.push(replace(place, original.text(edit.range.clone())))
            } else {
                others.push(edit.clone())
            }
        }
        let taken: Vec<_> = others.iter().map(|edit| edit.range.clone()).collect();
        let patched = Patched { tree: &self.tree, original, old: &own, others: &others };
        let mut undone = others.is_empty().then(|| original.clone());
        let mut spellings = vec![parser.survey(&self.tree).spelling];
        for pieces in self.mistakes[owner].fixes.iter().skip(1).take(MAX_TRIES) {
            let edits =
                patch::tidied(pieces.iter().flat_map(|piece| piece.edits.clone()).collect());
            let Some(edits) =
                edits.filter(|edits| edits.iter().all(|edit| !touches(&taken, &edit.range)))
            else {
                continue;
            };
            let moved = |edit: &TextEdit| {
                let start = patch::forward(&others, edit.range.start);
                replace(start..start + edit.range.len(), edit.text.clone())
            };
            let tree = patched.instead(parser, &edits).unwrap_or_else(|| {
                let undone =
                    undone.get_or_insert_with(|| patch::apply(parser, &self.tree, &undoing));
                patch::apply(parser, undone, &edits.iter().map(moved).collect::<Vec<_>>())
            });
            if first_failure(parser, &tree) == Ok(None)
                && !spellings.contains(&parser.survey(&tree).spelling)
            {
                spellings.push(parser.survey(&tree).spelling);
                fixes.push((pieces, fix(pieces, edits)));
            }
            if fixes.len() + 1 == MAX_FIXES {
                break;
            }
        }
        fixes
    }

    fn first_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.mistakes.iter().filter_map(|mistake| mistake.fixes.first()).flatten()
    }
}

/// `ranges` are in order and apart.
fn touches(ranges: &[Range<usize>], range: &Range<usize>) -> bool {
    ranges
        .get(ranges.partition_point(|other| other.end < range.start))
        .is_some_and(|other| other.start <= range.end)
}

fn fix(pieces: &[Piece], edits: Vec<TextEdit>) -> Fix {
    let mut title = joined(pieces, |wording| &wording.title);
    if let Some(first) = title.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    Fix { title, edits, changes_content: pieces.iter().any(|piece| piece.changes_content) }
}

/// "insert `(`" and "insert `)`" make "insert `(` and `)`".
fn joined(pieces: &[Piece], text: fn(&Wording) -> &String) -> String {
    let first = text(&pieces[0].wording);
    let verb = first
        .split_inclusive(' ')
        .next()
        .filter(|verb| ["insert ", "remove ", "drop ", "missing ", "unexpected "].contains(verb));
    let rest = pieces[1..]
        .iter()
        .map(|piece| text(&piece.wording))
        .map(|text| verb.and_then(|verb| text.strip_prefix(verb)).unwrap_or(text));
    listed(&[first.as_str()].into_iter().chain(rest).map(String::from).collect::<Vec<_>>())
}

/// Adds its place to each title that an earlier fix has too, or whose edit is on another line than the first fix's.
fn tell_apart(parser: &Parser, original: &Tree, fixes: &mut [(&Vec<Piece>, Fix)]) {
    let titles: Vec<String> = fixes.iter().map(|entry| entry.1.title.clone()).collect();
    let line = |pieces: &[Piece]| parser.line_of(original, pieces[0].range.start);
    let first_line = line(fixes[0].0);
    for (index, (pieces, fix)) in fixes.iter_mut().enumerate() {
        if line(pieces) != first_line {
            fix.title += &format!(" on line {}", line(pieces));
        }
        if titles[..index].contains(&titles[index]) {
            let start = fix.edits[fix.edits.len() - 1].range.start;
            let word = original.word(original.token_at(start.saturating_sub(1)).saturating_sub(1));
            let before = original.text(word.start().min(start)..start);
            let before =
                before.trim_end().rsplit(['\r', '\n']).next().unwrap_or_default().trim_start();
            let tail = before.char_indices().rev().nth(15).map_or(before, |(at, _)| &before[at..]);
            fix.title += &if tail.is_empty() {
                " at the start".into()
            } else {
                format!(" after {}", super::piece::quoted(tail))
            };
        }
    }
}

fn diagnostic(parser: &Parser, original: &Tree, mistake: &Mistake, fixes: Vec<Fix>) -> Diagnostic {
    let pieces = &mistake.fixes[0];
    let line = |offset: usize| parser.line_of(original, offset);
    let range = visible(original, &pieces[0].range);
    let opener =
        pieces.iter().find_map(|piece| piece.opener.clone()).filter(|opener| !opener.is_empty());
    let mut message = joined(pieces, |wording| &wording.message);
    if let (Some(opener), [_]) = (&opener, &pieces[..]) {
        message += &format!(
            " to close {} on line {}",
            super::piece::quoted(&original.text(opener.clone())),
            line(opener.start)
        );
    }
    let noticed = Some(visible(original, &mistake.noticed))
        .filter(|noticed| line(noticed.start) != line(range.start));
    let missing_closer = pieces[0].closers.clone().map(|closers| (range.end, closers));
    Diagnostic { range, message, fixes, opener, noticed, missing_closer }
}

/// The range, or if it is empty, the last line of the nearest token with text.
fn visible(tree: &Tree, range: &Range<usize>) -> Range<usize> {
    if !range.is_empty() {
        return range.clone();
    }
    let at = tree.token_at(range.start);
    let mut nearest = (0..at).rev().chain(at..tree.token_count()).map(|token| tree.word(token));
    match nearest.find(|word| !word.text.trim().is_empty()) {
        Some(word) => {
            word.start() + word.text.trim_end().rfind(['\r', '\n']).map_or(0, |at| at + 1)
                ..word.end()
        }
        None => 0..tree.len(),
    }
}
