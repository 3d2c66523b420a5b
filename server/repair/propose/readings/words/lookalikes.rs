//! Characters that only look right, as a word processor or a web page leaves them.

use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::Word;
use crate::text::patch::replace;
use crate::vocabulary::Class;

/// `a – b`, with a dash for the minus.
const LOOKALIKE: f32 = -1.0;

const WORDS_READ: usize = 200;

impl Reader<'_> {
    /// All those of one line are one mistake.
    pub(super) fn replace_lookalikes(&mut self, word: &Word) {
        let Some(old) = word.text.chars().next() else { return };
        let Some(new) = plain(old) else { return };
        let place = |word: &Word| word.start()..word.start() + old.len_utf8();

        let tree = self.region.tree;
        let words = tree.words(tree.token_at(word.start())..self.region.failure + WORDS_READ);
        let edits: Vec<_> = words
            .iter()
            .take_while(|other| other.start() == word.start() || !other.token.starts_line)
            .filter(|other| self.class(other) == Class::Stray && other.text.starts_with(old))
            .map(|stray| replace(place(stray), &new))
            .collect();

        let (message, title) = wording(old, &new);
        let piece = Piece {
            count: edits.len(),
            trust: Trust::Vouched,
            ..Piece::new(edits, place(word), message, title)
        };
        self.offer(Damage::Lookalike, LOOKALIKE, &[], piece);
    }
}

/// What it looks like.
fn plain(character: char) -> Option<String> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    let text = match character {
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            ""
        }
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '×' => "*",
        '…' => "...",
        '≤' => "<=",
        '≥' => ">=",
        '\u{37e}' => ";",
        '\u{ff01}'..='\u{ff5e}' => {
            return char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET).map(String::from);
        }
        _ if character.is_whitespace() && !character.is_ascii() => " ",
        _ => return None,
    };
    Some(text.into())
}

/// The message and the title.
fn wording(old: char, new: &str) -> (String, String) {
    let code = format!("U+{:04X}", u32::from(old));
    match new {
        "" => {
            (format!("the invisible character {code} cannot stand here"), format!("remove {code}"))
        }
        " " => (format!("{code} only looks like a space"), "replace it with a space".into()),
        _ => (
            format!("`{old}` ({code}) only looks like `{new}`"),
            format!("replace it with `{new}`"),
        ),
    }
}
