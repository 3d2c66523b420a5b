//! The mistakes mended so far, in the offsets of the text as the user has it.

use super::mistake::{Mistake, Offer};
use super::piece::Piece;
use crate::index::ByteOffset;
use crate::report::TextEdit;
use crate::text::{Tree, patch};

#[derive(Clone)]
pub(super) struct Ledger {
    /// The text with every mistake's first fix.
    pub tree: Tree,
    /// Those fixes' edits, in order.
    pub edits: Vec<TextEdit>,
    /// For each edit, its place in `mistakes`.
    owners: Vec<usize>,
    /// One that was merged into another has no fixes.
    mistakes: Vec<Mistake>,
    /// A budget ran out, and the last mistake is all the rest of the text.
    pub is_forced: bool,
}

impl Ledger {
    pub fn new(tree: &Tree) -> Self {
        Self {
            tree: tree.clone(),
            edits: vec![],
            owners: vec![],
            mistakes: vec![],
            is_forced: false,
        }
    }

    pub fn count(&self) -> usize {
        self.first_pieces().map(|piece| piece.count).sum()
    }

    pub fn first_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.first_fixes().flat_map(|fix| &fix.pieces)
    }

    pub fn first_fixes(&self) -> impl Iterator<Item = &Offer> {
        self.mistakes.iter().filter_map(|mistake| mistake.fixes.first())
    }

    /// Each with the number by which it owns edits.
    pub fn mistakes(&self) -> impl Iterator<Item = (usize, &Mistake)> {
        self.mistakes.iter().enumerate().filter(|(_, mistake)| !mistake.fixes.is_empty())
    }

    /// For each edit, the number of its mistake.
    pub fn owners(&self) -> &[usize] {
        &self.owners
    }

    /// Where a byte of the mended text stood in the user's.
    pub fn original(&self, offset: ByteOffset) -> ByteOffset {
        patch::backward(&self.edits, offset)
    }

    /// Adds mistakes of the mended text, whose first fixes turn it into `result`.
    pub fn commit(&mut self, mut mistakes: Vec<Mistake>, result: Tree) {
        let mut new: Vec<(TextEdit, usize)> = vec![];
        for (owner, mistake) in (self.mistakes.len()..).zip(&mistakes) {
            let edits = mistake.fixes[0].pieces.iter().flat_map(|piece| &piece.edits);
            new.extend(edits.map(|edit| (edit.clone(), owner)));
        }
        new.sort_by_key(|(edit, _)| (edit.range.start, edit.range.end));
        let (new_edits, new_owners): (Vec<_>, Vec<_>) = new.into_iter().unzip();

        self.move_to_users_text(&mut mistakes);
        self.mistakes.extend(mistakes);

        let composed = patch::compose(&self.edits, &new_edits, &result);
        let owners = composed.iter().map(|entry| {
            [&self.owners[entry.firsts.clone()], &new_owners[entry.seconds.clone()]].concat()
        });
        self.owners = merge(&mut self.mistakes, owners);
        self.edits = composed.into_iter().map(|entry| entry.edit).collect();
        self.tree = result;
    }

    /// A further fix that edits what an earlier fix wrote has no place there, and is dropped.
    fn move_to_users_text(&self, mistakes: &mut [Mistake]) {
        let written: Vec<_> = patch::placed(&self.edits).map(|(_, place)| place).collect();
        let is_free = |fix: &Offer| {
            let mut edits = fix.pieces.iter().flat_map(|piece| &piece.edits);
            edits.all(|edit| !patch::touches(&written, &edit.range))
        };
        let back = |offset: ByteOffset| match written
            .partition_point(|place| place.start < offset)
            .checked_sub(1)
        {
            Some(last) => self.edits[last].range.end + offset.saturating_sub(written[last].end),
            None => offset,
        };
        for mistake in mistakes {
            let others = mistake.fixes.split_off(1);
            mistake.fixes.extend(others.into_iter().filter(is_free));
            mistake.noticed = back(mistake.noticed.start)..back(mistake.noticed.end);
            let pieces = mistake.fixes.iter_mut().flat_map(|fix| &mut fix.pieces);
            pieces.for_each(|piece| piece.shift(back));
        }
    }
}

/// Mistakes that share an edit become the earliest of them. `owners` are those of each edit, and the
/// result has one for each.
fn merge(mistakes: &mut [Mistake], owners: impl Iterator<Item = Vec<usize>>) -> Vec<usize> {
    let mut merged_into: Vec<usize> = (0..mistakes.len()).collect();
    let root = |merged_into: &[usize], mut owner: usize| {
        while merged_into[owner] != owner {
            owner = merged_into[owner];
        }
        owner
    };
    let mut firsts = vec![];
    for shared in owners {
        let roots: Vec<usize> = shared.iter().map(|&owner| root(&merged_into, owner)).collect();
        let first = roots.iter().copied().min().unwrap_or(0);
        for other in roots.into_iter().filter(|&other| other != first) {
            merged_into[other] = first;
            let harm = mistakes[other].harm;
            if let Some(fix) = std::mem::take(&mut mistakes[other].fixes).into_iter().next() {
                mistakes[first].absorb(fix, harm);
            }
        }
        firsts.push(first);
    }
    firsts.into_iter().map(|owner| root(&merged_into, owner)).collect()
}
