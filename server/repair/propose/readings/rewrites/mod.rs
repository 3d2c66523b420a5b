//! Readings that the grammar states itself, with `%rewrite`: `n += 1` for Lua's `n = n + 1`.

mod edits;
mod matcher;
mod stretch;
mod template;

use matcher::Matcher;
use stretch::Stretch;

use super::{Damage, Reader};
use crate::grammar::{Match, Rewrite};
use crate::model::text_hash;
use crate::repair::piece::{Piece, Trust};

/// As good as free. Ranking weighs a habit, since the cost of an edit has a floor.
const PRIOR: f32 = -20.0;
const RARE_PRIOR: f32 = 5.0;

impl Reader<'_> {
    pub(super) fn read_rewrites(&mut self) {
        let rewrites = &self.language.grammar().rewrites;
        if rewrites.is_empty() {
            return;
        }
        let Some(stretch) = Stretch::around(self.region.tree, self.region.failure) else { return };

        let has_columns = self.language.grammar().lexicon.has_columns();
        let mut matcher = Matcher::new(self.parser, self.language.grammar(), &stretch);
        let mut pieces = vec![];
        for (index, found) in matcher.all_matches().iter() {
            let rewrite = &rewrites[*index];
            pieces.extend(
                piece(&mut matcher, rewrite, found, has_columns).map(|piece| (rewrite, piece)),
            );
        }
        for (rewrite, piece) in pieces {
            let (damage, prior) = match rewrite.is_rare {
                true => (Damage::RareRewrite, RARE_PRIOR),
                false => (Damage::Rewrite, PRIOR),
            };
            self.offer(damage, prior, &[text_hash(&rewrite.name)], piece);
        }
    }
}

fn piece(
    matcher: &mut Matcher,
    rewrite: &Rewrite,
    found: &Match,
    has_columns: bool,
) -> Option<Piece> {
    let stretch = matcher.stretch;
    let chunks = template::fill(matcher, rewrite, found);
    let (edits, range) = edits::of(stretch, found, &chunks)?;
    let message = template::message(stretch, rewrite, found);
    let title = template::short_title(stretch, &chunks, &edits, &range)
        .unwrap_or_else(|| template::title(stretch, &chunks, has_columns));

    let trust = if rewrite.is_guess { Trust::Guess } else { Trust::Vouched };
    let habit = (!rewrite.is_rare).then(|| text_hash(&rewrite.name));
    let mut piece = Piece { trust, habit, ..Piece::new(edits, range, message, title) };
    piece.shift(|offset| offset + stretch.start);
    Some(piece)
}
