//! The edits that make a text fit between two quotes.

use super::Suspect;
use crate::repair::propose::readings::Reader;
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};

#[derive(Default)]
pub(super) struct Escapes {
    pub edits: Vec<TextEdit>,
    /// A quote if they escape any, or else the first thing that they escape.
    pub mended: Option<Unescaped>,
}

#[derive(Clone, Copy)]
pub(super) enum Unescaped {
    Quote,
    Backslash,
    Control,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backslashes {
    /// As in `C:\new`.
    AllAreText,
    /// Those that make a valid escape were meant to.
    SomeEscape,
}

impl Reader<'_> {
    /// `body` follows the string's mark. `None` if it holds a quote that cannot be escaped.
    pub(super) fn escapes(
        &mut self,
        string: &Suspect,
        body: &str,
        backslashes: Backslashes,
    ) -> Option<Escapes> {
        let (quote, mark) = (string.quote, string.quote.mark);
        let mut escapes = Escapes::default();
        let mut characters = body.char_indices().peekable();
        while let Some((at, character)) = characters.next() {
            let place = string.start + string.mark.len_utf8() + at;
            let next = characters.peek().map(|next| next.1);
            if character == '\\' && quote.escape == Some('\\') {
                if next == Some(string.mark) && string.mark != mark {
                    // `'it\'s'` needs no escape between other quotes.
                    escapes.edits.push(replace(place..place + 1, ""));
                } else if self.starts_with_escape(&body[at..], mark, backslashes) {
                    characters.next();
                } else {
                    escapes.add(insert(place, "\\"), Unescaped::Backslash);
                }
            } else if character == mark && quote.escape == Some(mark) && next == Some(mark) {
                characters.next();
            } else if character == mark {
                let is_foreign = body[..at].ends_with('\\') && quote.escape != Some('\\');
                let old_escape = place - usize::from(is_foreign)..place;
                escapes.add(replace(old_escape, quote.escape?), Unescaped::Quote);
            } else if character.is_ascii_control()
                && !self.is_one_token(&format!("{mark}{character}{mark}"))
            {
                let is_crlf =
                    character == '\r' && characters.next_if(|next| next.1 == '\n').is_some();
                let range = place..place + 1 + usize::from(is_crlf);
                escapes.add(replace(range, control_escape(character)), Unescaped::Control);
            }
        }
        Some(escapes)
    }

    /// `text` starts with a backslash.
    fn starts_with_escape(&mut self, text: &str, mark: char, backslashes: Backslashes) -> bool {
        let length = if text[1..].starts_with(['u', 'x']) { 6 } else { 2 };
        let escape: String = text.chars().take(length).take_while(|&c| c != mark).collect();
        text[1..].starts_with(['\\', mark])
            || (backslashes == Backslashes::SomeEscape
                && self.is_one_token(&format!("{mark}{escape}{mark}")))
    }
}

impl Escapes {
    fn add(&mut self, edit: TextEdit, unescaped: Unescaped) {
        self.edits.push(edit);
        if self.mended.is_none() || matches!(unescaped, Unescaped::Quote) {
            self.mended = Some(unescaped);
        }
    }
}

fn control_escape(character: char) -> String {
    match character {
        '\r' | '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ => format!("\\u{:04x}", u32::from(character)),
    }
}
