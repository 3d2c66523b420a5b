//! The fixes on offer for one mistake. Each must make the text valid together with the first fixes of
//! all the other mistakes, which were not known when it was found.

use crate::repair::ledger::Ledger;
use crate::repair::mistake::{Mistake, Offer};
use crate::repair::piece::Piece;
use crate::report::TextEdit;
use crate::text::patch::{self, Patched, replace};
use crate::text::{Parser, Tree, first_failure};

const MAX_FIXES: usize = 10;
const MAX_TRIES: usize = 24;
/// Checking a mistake's other fixes takes a pass over all the edits, and a repair by force has any
/// number.
const MAX_EDITS_PASSED: usize = 1_000_000;

pub(super) struct Entry<'a> {
    pub pieces: &'a [Piece],
    pub edits: Vec<TextEdit>,
    pub confidence: f32,
}

/// Best first. `owner` is the mistake's number in the ledger.
pub(super) fn of<'a>(
    parser: &mut Parser,
    ledger: &Ledger,
    original: &Tree,
    owner: usize,
    mistake: &'a Mistake,
) -> Vec<Entry<'a>> {
    let owned = ledger.edits.iter().zip(ledger.owners()).filter(|entry| *entry.1 == owner);
    let own: Vec<TextEdit> = owned.map(|entry| entry.0.clone()).collect();
    let Offer { pieces, confidence } = &mistake.fixes[0];
    let mut menu = vec![Entry { pieces, edits: own.clone(), confidence: *confidence }];
    if owner * ledger.edits.len() >= MAX_EDITS_PASSED {
        return menu;
    }

    let mut swap = Swap::new(ledger, original, owner, own);
    let mut spellings = vec![parser.survey(&ledger.tree).spelling];
    for Offer { pieces, confidence } in mistake.fixes.iter().skip(1).take(MAX_TRIES) {
        if menu.len() < MAX_FIXES
            && let Some(edits) = Piece::edits_of(pieces)
            && let Some(tree) = swap.text_with(parser, &edits)
            && first_failure(parser, &tree) == Ok(None)
            && !spellings.contains(&parser.survey(&tree).spelling)
        {
            spellings.push(parser.survey(&tree).spelling);
            let confidence = confidence.min(menu[menu.len() - 1].confidence);
            menu.push(Entry { pieces, edits, confidence });
        }
    }
    menu
}

/// Puts another fix in place of one mistake's first, in the mended text.
struct Swap<'a> {
    mended: &'a Tree,
    original: &'a Tree,
    own: Vec<TextEdit>,
    others: Vec<TextEdit>,
    /// Takes the first fix out of the mended text again.
    undoing: Vec<TextEdit>,
    /// The text after that, once it has been needed.
    undone: Option<Tree>,
}

impl<'a> Swap<'a> {
    fn new(ledger: &'a Ledger, original: &'a Tree, owner: usize, own: Vec<TextEdit>) -> Self {
        let (mut undoing, mut others) = (vec![], vec![]);
        for ((edit, place), &edit_owner) in patch::placed(&ledger.edits).zip(ledger.owners()) {
            match edit_owner == owner {
                true => undoing.push(replace(place, original.text(edit.range.clone()))),
                false => others.push(edit.clone()),
            }
        }
        let undone = others.is_empty().then(|| original.clone());
        Self { mended: &ledger.tree, original, own, others, undoing, undone }
    }

    /// Gives nothing if the edits touch another mistake's.
    fn text_with(&mut self, parser: &mut Parser, edits: &[TextEdit]) -> Option<Tree> {
        let Self { mended, original, own, others, .. } = &*self;
        let taken: Vec<_> = others.iter().map(|edit| edit.range.clone()).collect();
        if edits.iter().any(|edit| patch::touches(&taken, &edit.range)) {
            return None;
        }
        if let Some(tree) =
            (Patched { tree: mended, original, old: own, others }).instead(parser, edits)
        {
            return Some(tree);
        }

        let moved = |edit: &TextEdit| {
            let start = patch::forward(others, edit.range.start);
            replace(start..start + edit.range.len(), edit.text.clone())
        };
        let moved: Vec<TextEdit> = edits.iter().map(moved).collect();
        let undone =
            self.undone.get_or_insert_with(|| patch::apply(parser, self.mended, &self.undoing));
        Some(patch::apply(parser, undone, &moved))
    }
}
