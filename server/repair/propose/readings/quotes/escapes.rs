//! The edits that make a text fit between two quotes.

use super::Suspect;
use crate::grammar::Customs;
use crate::index::ByteOffset;
use crate::repair::propose::readings::Reader;
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};

/// In characters, after the backslash.
const LONGEST_ESCAPE: usize = 9;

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
    /// The language's nearest quote, and the edits that make `opener` and `body` the start of a
    /// string in it. They stand at `start`.
    pub(in crate::repair::propose::readings) fn as_string(
        &mut self,
        start: ByteOffset,
        opener: &str,
        body: &str,
    ) -> Option<(char, Vec<TextEdit>)> {
        let (quotes, mark) = (&self.language.vocabulary().quotes, opener.chars().next_back()?);
        let quote = quotes.iter().find(|quote| quote.mark == mark).or(quotes.first())?;
        let body_start = start + opener.len();
        let string = Suspect { start: body_start - mark.len_utf8(), text: body, mark, quote };
        // In `C:\new\dir`, even `\n` is a backslash and a letter.
        let is_path = body.get(1..3) == Some(":\\") && body.get(3..4) != Some("\\");
        let backslashes = if is_path { Backslashes::AllAreText } else { Backslashes::SomeEscape };
        let mut edits = self.escapes(&string, body, backslashes)?.edits;
        if opener.parse() != Ok(quote.mark) {
            edits.insert(0, replace(start..body_start, quote.mark));
        }
        Some((quote.mark, edits))
    }

    /// `body` follows the string's mark. `None` if it holds what cannot be escaped.
    pub(super) fn escapes(
        &mut self,
        string: &Suspect,
        body: &str,
        backslashes: Backslashes,
    ) -> Option<Escapes> {
        let (quote, mark) = (string.quote, string.quote.mark);
        let backslash = self.customs.escape;
        let mut escapes = Escapes::default();
        let mut characters = body.char_indices().peekable();
        while let Some((at, character)) = characters.next() {
            let place = string.start + string.mark.len_utf8() + at;
            let next = characters.peek().map(|next| next.1);
            if Some(character) == backslash && quote.escape == backslash {
                if next == Some(string.mark) && string.mark != mark {
                    // `'it\'s'` needs no escape between other quotes.
                    escapes.edits.push(replace(place..place + 1, ""));
                } else if self.starts_with_escape(&body[at..], mark, backslashes) {
                    characters.next();
                } else {
                    escapes.add(insert(place, character), Unescaped::Backslash);
                }
            } else if character == mark && quote.escape == Some(mark) && next == Some(mark) {
                characters.next();
            } else if character == mark {
                let is_foreign = is_escaped(self.customs, &body[..at]) && quote.escape != backslash;
                let old_escape = place - usize::from(is_foreign)..place;
                escapes.add(replace(old_escape, quote.escape?), Unescaped::Quote);
            } else if character.is_ascii_control()
                && !self.is_one_token(&format!("{mark}{character}{mark}"))
            {
                let is_crlf =
                    character == '\r' && characters.next_if(|next| next.1 == '\n').is_some();
                let range = place..place + 1 + usize::from(is_crlf);
                escapes.add(
                    replace(range, control_escape(self.customs, character)?),
                    Unescaped::Control,
                );
            }
        }
        Some(escapes)
    }

    /// `text` starts with a backslash.
    fn starts_with_escape(&mut self, text: &str, mark: char, backslashes: Backslashes) -> bool {
        let (backslash, rest) = text.split_at(1);
        let inside = text.char_indices().skip(1).take(LONGEST_ESCAPE).take_while(|c| c.1 != mark);
        let mut escapes = inside.map(|(at, last)| &text[..at + last.len_utf8()]);
        rest.starts_with(backslash)
            || rest.starts_with(mark)
            || (backslashes == Backslashes::SomeEscape
                && escapes.any(|escape| self.is_one_token(&format!("{mark}{escape}{mark}"))))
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

/// Whether what follows the text is escaped.
pub(super) fn is_escaped(customs: &Customs, before: &str) -> bool {
    customs.escape.is_some_and(|escape| before.ends_with(escape))
}

fn control_escape(customs: &Customs, character: char) -> Option<String> {
    let named = customs.control.iter().find(|control| control.0 == character);
    let numbered = || Some(format!("{}{:04x}", customs.codepoint.as_ref()?, u32::from(character)));
    named.map(|control| control.1.clone()).or_else(numbered)
}
