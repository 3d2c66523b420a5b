//! Data in brackets that is written loosely, as a program would print it or a model would.
//!
//! The fewest edits would drop much of such a text. These readings keep all of it, and speak only
//! where the data's shape leaves no doubt. The grammar's `%data` gives that shape, and its rewrites
//! mend the lesser habits.

mod cut_off;
mod like_strings;
mod several;
mod string_end;
mod strings;

use super::{Reader, Reading};
use crate::repair::piece::Trust;

impl Reader<'_> {
    pub(super) fn read_loose_data(&mut self) {
        let Some(nesting) = &self.language.grammar().nesting else { return };
        self.read_loose_string(nesting);
        self.read_cut_off(nesting);
        self.read_several_values(nesting);
        // The grammar may know what a string's odd escape means, but not what its inner quotes do.
        let fails_at_string = self.words[self.failure].text.starts_with(&self.customs.quotes[..]);
        if self.found.is_empty() || fails_at_string {
            self.read_stated_habits();
        }
    }

    /// Loose data is so full of mistakes that dropping a line would outrank mending the first.
    fn read_stated_habits(&mut self) {
        self.read_rewrites();
        for Reading { piece, .. } in &mut self.found {
            piece.changes_content |= piece.trust == Trust::Guess;
        }
    }
}
