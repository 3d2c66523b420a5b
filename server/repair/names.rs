//! Gives the closers that a fix writes the names of their openers. Those who propose fixes know
//! only kinds, and write `</TODO>` for any end tag.

use std::ops::Range;

use super::phrases::{listed, quoted};
use super::piece::Piece;
use crate::grammar::Grammar;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::region::{Region, SlotEdit};
use crate::report::TextEdit;
use crate::text::patch::{self, replace};
use crate::text::{Parser, Tree};

/// False if a piece piles up end tags within the text, other than `at_cursor`. The readings place
/// each by its indentation.
pub(super) fn name_closers(
    parser: &mut Parser,
    region: &Region,
    pieces: &mut [Piece],
    at_cursor: bool,
) -> bool {
    let (language, tree) = (parser.language.clone(), region.tree);
    if !language.grammar().has_named_pairs {
        return true;
    }
    let closers = language.grammar().kinds.iter().filter(|it| it.is_closer && it.naming.is_some());
    for sample in closers.filter_map(|closer| closer.sample.as_deref()) {
        for index in 0..pieces.len() {
            let names = named(parser, tree, pieces, index, sample);
            if names.len() > 1
                && !at_cursor
                && parser.first_mismatch(tree) == Some(region.failure)
                && tree.word(region.failure).token.starts_line
            {
                return false;
            }
            reword(&mut pieces[index], sample, &names);
        }
    }
    for piece in pieces {
        piece.opener = piece.opener.take().map(|at| shown(parser, tree, tree.token_at(at.start)));
    }
    true
}

/// An opener, with the mark that touches it: `<a>` reads better than `<a`.
pub(super) fn shown(parser: &Parser, tree: &Tree, opener: TokenIndex) -> Range<ByteOffset> {
    let (word, next) = (tree.word(opener), tree.word((opener + 1).min(tree.end())));
    let [own, mark] = [&word, &next].map(|word| parser.language.grammar().kind(word.kind()));
    let is_whole = own.naming.as_ref().is_none_or(|naming| !naming.after.is_empty());
    let touches = !is_whole && next.skipped.is_empty() && mark.is_literal && !mark.is_paired();
    word.start()..if touches { next.end() } else { word.end() }
}

/// Renames the samples in one of the pieces, and gives what it wrote.
fn named(
    parser: &mut Parser,
    tree: &Tree,
    pieces: &mut [Piece],
    index: usize,
    sample: &str,
) -> Vec<String> {
    let mut names = vec![];
    if !pieces[index].edits.iter().any(|edit| edit.text.contains(sample)) {
        return names;
    }
    let all =
        |pieces: &[Piece]| patch::tidied(pieces.iter().flat_map(|it| it.edits.clone()).collect());
    let Some(edits) = all(&pieces[..=index]) else { return names };
    let edited = patch::apply(parser, tree, &edits);
    let Some(earlier) = all(&pieces[..index]) else { return names };

    // A closer's name has no bearing on which opener a later one ends.
    let growth = |edit: &TextEdit| edit.text.len() as isize - edit.range.len() as isize;
    let mut grown: isize = earlier.iter().map(growth).sum();
    for edit in &mut pieces[index].edits {
        let start = edit.range.start.wrapping_add_signed(grown);
        grown += growth(edit);
        let (mut text, mut done) = (String::new(), 0);
        for (at, _) in edit.text.match_indices(sample) {
            let closer = edited.text_from(edited.token_at((start + at).min(edited.len())));
            let name = parser.matching_closer(&edited, closer).unwrap_or_else(|| sample.into());
            text.extend([&edit.text[done..at], &name]);
            done = at + sample.len();
            names.push(name);
        }
        edit.text = text + &edit.text[done..];
    }
    names
}

fn reword(piece: &mut Piece, sample: &str, names: &[String]) {
    let Some(first) = names.first() else { return };
    let wording = &mut piece.wording;
    if piece.closers.is_some() && names.len() == piece.count {
        let all = listed(&names.iter().map(|name| quoted(name)).collect::<Vec<_>>());
        (wording.message, wording.title) = (format!("missing {all}"), format!("insert {all}"));
    }
    let [samples, each] =
        [vec![quoted(sample); names.len()], names.iter().map(|name| quoted(name)).collect()];
    wording.message = wording.message.replace(&listed(&samples), &each.join(", "));
    for text in [&mut wording.message, &mut wording.title].into_iter().chain(&mut piece.closers) {
        for name in names {
            *text = text.replacen(sample, name, 1);
        }
        *text = text.replace(sample, first);
    }
}

/// The edits that make every closer of a text match. They take linear time.
pub(super) fn renamings(parser: &Parser, tree: &Tree) -> Vec<TextEdit> {
    let (grammar, mut open, mut edits) = (parser.language.grammar(), vec![], vec![]);
    if parser.first_mismatch(tree).is_none() {
        return edits;
    }
    for word in tree.words(tree.all_tokens()) {
        let info = grammar.kind(word.kind());
        if info.nests_with_names && !info.is_closer {
            open.push(parser.name_in(&word));
        } else if info.nests_with_names
            && let (Some(Some(name)), Some(naming)) = (open.pop(), &info.naming)
            && naming.name(word.text) != name
        {
            edits.push(replace(word.token.range(), naming.spelt(name)));
        }
    }
    edits
}

/// Whether a text that still fails at the same token has one element fewer open there. Two in one
/// parent may each lack their end tag, and both fail at the parent's.
pub(super) fn ends_element(
    parser: &Parser,
    region: &Region,
    edits: &[TextEdit],
    new: &Tree,
    failure: TokenIndex,
) -> bool {
    let (old, grammar) = (region.tree, parser.language.grammar());
    let failing = old.word(region.failure);
    let ends = failing.kind() == Kind::END || grammar.kind(failing.kind()).is_closer;
    if !grammar.has_named_pairs || !ends || patch::span(edits).end > failing.start() {
        return false;
    }
    let same = new.token_at(patch::forward(edits, failing.start()));
    same == failure
        && parser.open_names(new, same).len() < parser.open_names(old, region.failure).len()
}

/// The table knows neither names nor indentation, so it leaves end tags to the readings.
pub(super) fn only_ends_elements(grammar: &Grammar, edits: &[SlotEdit]) -> bool {
    let is_end_tag = |kind| grammar.kind(kind).is_closer && grammar.kind(kind).naming.is_some();
    edits.iter().all(|edit| matches!(*edit, SlotEdit::Insert { kind, .. } if is_end_tag(kind)))
}
