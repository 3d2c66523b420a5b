//! Turns edits of tokens into edits of text, laid out as the author would have, each with its words.

mod deletion;
mod insertion;
mod lines;
mod replacement;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Proposal;
use crate::costs::{self, Evidence, Surroundings};
use crate::grammar::Grammar;
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::region::{Region, SlotEdit, track_brackets};
use crate::repair::piece::Piece;
use crate::repair::style::{LINE_BREAKS, SPACES, Spelt, Style};
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

pub(in crate::repair) struct Speller<'a> {
    region: &'a Region<'a>,
    style: Style<'a>,
    /// Many proposals share an edit. One that is forbidden has none.
    evidence: FxHashMap<SlotEdit, Option<Arc<Evidence>>>,
}

/// A kind to write, with the opener that it closes, if that is in the text.
#[derive(Clone, Copy)]
struct New {
    kind: Kind,
    opener: Option<SlotIndex>,
}

impl<'a> Speller<'a> {
    pub fn new(
        language: &'a Language,
        region: &'a Region<'a>,
        surroundings: &'a Surroundings,
    ) -> Self {
        Self { region, style: Style { language, surroundings }, evidence: FxHashMap::default() }
    }

    /// Gives nothing if one of the edits is forbidden.
    pub fn proposal(&mut self, parser: &mut Parser, slot_edits: Vec<SlotEdit>) -> Option<Proposal> {
        let of_edit = |&edit: &SlotEdit| {
            let weigh = || costs::evidence(self.style.language, self.region, edit).map(Arc::new);
            self.evidence.entry(edit).or_insert_with(weigh).clone()
        };
        let evidence = slot_edits.iter().map(of_edit).collect::<Option<_>>()?;
        Some(Proposal { pieces: self.pieces(parser, &slot_edits), slot_edits, evidence, reach: 0 })
    }

    /// One for each place.
    fn pieces(&self, parser: &mut Parser, edits: &[SlotEdit]) -> Vec<Piece> {
        let (grammar, region) = (self.grammar(), self.region);
        // An inserted opener has no slot.
        let mut open: Vec<(Option<SlotIndex>, Kind)> = vec![];
        let (mut pieces, mut removed, mut done) = (vec![], vec![], SlotIndex::FIRST);
        for place in edits.chunk_by(|&a, &b| self.is_one_place(a, b)) {
            let slot = place[0].slot();
            for kept in done.up_to(slot) {
                track_brackets(grammar, &mut open, Some(kept), region.word(kept).kind());
            }
            done = slot + place.iter().filter_map(|edit| edit.removed()).count();

            let mut needs_earlier = slot.up_to(done).any(|old| {
                grammar.kind(region.word(old).kind()).is_closer
                    && region[old].opener.is_some_and(|opener| removed.contains(&opener))
            });
            removed.extend(slot.up_to(done));
            let mut written = vec![];
            for kind in place.iter().filter_map(|edit| edit.written()) {
                let opener = track_brackets(grammar, &mut open, None, kind);
                needs_earlier |= opener == Some(None);
                written.push(New { kind, opener: opener.flatten() });
            }

            let piece = match place[0] {
                SlotEdit::Insert { .. } => self.insertion(parser, slot, &written),
                SlotEdit::Delete { .. } => self.deletion(parser, slot, done - 1),
                SlotEdit::Replace { kind, .. } => self.replacement(parser, slot, kind),
            };
            pieces.push(Piece { count: place.len(), needs_earlier, ..piece });
        }
        pieces
    }

    /// Insertions in one gap, or deletions of neighbours with only spaces between.
    fn is_one_place(&self, a: SlotEdit, b: SlotEdit) -> bool {
        match (a, b) {
            (SlotEdit::Insert { gap: a, .. }, SlotEdit::Insert { gap: b, .. }) => a == b,
            (SlotEdit::Delete { slot: a }, SlotEdit::Delete { slot: b }) => {
                self.region[a].token + 1 == self.region[b].token
                    && self.region.word(b).skipped.trim_matches(SPACES).is_empty()
            }
            _ => false,
        }
    }

    fn holds_content(&self, word: &Word) -> bool {
        match self.class(word.kind()) {
            Class::Stray => word.text.contains(char::is_alphanumeric),
            _ => {
                self.is_value(word.kind()) || self.grammar().kind(word.kind()).stands_for.is_some()
            }
        }
    }

    fn is_value(&self, kind: Kind) -> bool {
        self.style.language.vocabulary().is_value[kind.index()]
    }

    fn grammar(&self) -> &'a Grammar {
        self.style.language.grammar()
    }

    fn class(&self, kind: Kind) -> Class {
        self.style.language.vocabulary().class(kind)
    }

    fn sample(&self, kind: Kind) -> Spelt<'a> {
        Spelt { kind, text: self.grammar().kind(kind).sample.as_deref().unwrap_or_default() }
    }
}
