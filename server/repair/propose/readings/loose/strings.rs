//! A string that is in other quotes, or holds what needs an escape, or is cut off.
//!
//! ```text
//! {'quote': "She said "no",
//! and left."}
//! ```

use super::like_strings::like_strings;
use super::string_end::{End, EndSearch, Role};
use crate::grammar::Nesting;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, lines};
use crate::repair::propose::readings::{Damage, Reader, WordIndex, first_line};
use crate::repair::style::LINE_BREAKS;
use crate::text::patch::replace;

/// A rewrite of the same string goes before it.
const LOOSE_STRING: f32 = 5.0;

const MAX_STRING_BYTES: usize = 32 << 10;
/// What people open a string with, and what they then close it with.
const MARKS: [(char, &[char]); 6] = [
    ('"', &['"']),
    ('\'', &['\'']),
    ('`', &['`', '´']),
    ('“', &['”', '“']),
    ('‘', &['’', '‘']),
    ('„', &['“', '”']),
];

impl Reader<'_> {
    /// The failure is the string, or follows what the lexer took for all of it.
    pub(super) fn read_loose_string(&mut self, nesting: &Nesting) {
        let mut near = (self.failure.saturating_sub(1)..=self.failure).rev();
        let opening = near.find_map(|at| {
            let marks = MARKS.into_iter().find(|marks| self.words[at].text.starts_with(marks.0))?;
            Some((at, marks, self.role(nesting, at)?))
        });
        let Some((at, (mark, closers), role)) = opening else { return };

        let string = self.string_onward(nesting, at);
        let triple = mark.to_string().repeat(3);
        if let Some((body, _)) =
            string.text.strip_prefix(&triple).and_then(|it| it.split_once(&triple))
        {
            return self.offer_string(nesting, &string, [&triple, body, &triple]);
        }

        let (opener, rest) = string.text.split_at(mark.len_utf8());
        match (EndSearch { nesting, customs: self.customs, role, closers }).end(rest) {
            End::At(end) => {
                let closer = rest[end..].matches(closers).next().unwrap_or_default();
                self.offer_string(nesting, &string, [opener, &rest[..end], closer]);
            }
            End::Missing if string.is_last => {
                self.read_cut_off_string(nesting, at, opener, rest);
            }
            End::Missing | End::Doubtful => {}
        }
    }

    /// Where each line is a record, a string ends before the next.
    fn string_onward(&self, nesting: &Nesting, at: WordIndex) -> Excerpt {
        let mut string = Excerpt::after(self.region.tree, self.words[at].start(), MAX_STRING_BYTES);
        let has_records = self.language.grammar().lexicon.layout.is_some();
        let next = lines(&string.text, 0)
            .find(|line| has_records && line.text.starts_with(nesting.openers()));
        if let Some(end) = next.map(|line| line.start) {
            string.text.truncate(end);
            string.is_last = false;
        }
        string
    }

    /// Nothing if no string can start at the word.
    fn role(&self, nesting: &Nesting, at: WordIndex) -> Option<Role> {
        let tree = self.region.tree;
        let Some(bracket) = self.parser.open_brackets(tree, self.token_index(at)).pop() else {
            return (at == 0).then_some(Role::WholeText);
        };
        let follows_mark = |at: WordIndex| {
            let before = self.words[at.checked_sub(1)?].text.parse().ok();
            before.filter(|&mark| nesting.precedes_item(mark))
        };
        // Without a separator before it, the language's own quote more likely ends a string.
        let (word, quotes) = (&self.words[at], &self.language.vocabulary().quotes);
        let is_own = quotes.iter().any(|quote| word.text.starts_with(quote.mark));
        if follows_mark(at).is_none() && (is_own || word.skipped.is_empty()) {
            return None;
        }
        let follows_key = || follows_mark(at - 1).is_some_and(|mark| mark != nesting.colon);
        let is_value = follows_mark(at).map_or_else(follows_key, |mark| mark == nesting.colon);
        Some(match tree.word(bracket.token()).text.starts_with(nesting.table[0]) {
            true if is_value => Role::Value,
            true => Role::Key,
            false => Role::Element,
        })
    }

    fn offer_string(
        &mut self,
        nesting: &Nesting,
        string: &Excerpt,
        [opener, body, closer]: [&str; 3],
    ) {
        let (start, body_end) = (string.start, string.start + opener.len() + body.len());
        let Some((quote, mut edits)) = self.as_string(start, opener, body) else { return };
        let own = quote.to_string();
        edits.extend((closer != own).then(|| replace(body_end..body_end + closer.len(), quote)));
        let Some(first) = edits.first().map(|edit| edit.range.start) else { return };

        let piece = if opener != own {
            let end = body_end + closer.len();
            let others =
                like_strings(nesting, &string.text[end - start..], [opener, closer], quote);
            let marks = others.as_flattened().iter();
            edits.extend(marks.map(|mark| replace(end + mark.start..end + mark.end, quote)));
            let message = match others.len() {
                0 => format!("a string needs the quotes `{own}`"),
                more => format!("{} strings need the quotes `{own}`", more + 1),
            };
            let range = start..end.min(start + first_line(&string.text).len());
            let piece = Piece::new(edits, range, message, format!("use `{own}` quotes"));
            Piece { count: 1 + others.len(), ..piece }
        } else {
            let Some(character) = string.text[first - start..].chars().next() else { return };
            let (message, title) = self.unescaped(character);
            Piece::new(edits, first..first + character.len_utf8(), message, title)
        };
        self.offer(
            Damage::LooseString,
            LOOSE_STRING,
            &[],
            Piece { trust: Trust::Vouched, ..piece },
        );
    }

    /// The message and the title.
    fn unescaped(&self, character: char) -> (&'static str, &'static str) {
        if Some(character) == self.customs.escape {
            ("a backslash in a string must be doubled", "double the backslash")
        } else if LINE_BREAKS.contains(&character) {
            ("a string cannot hold a line break", "write it as an escape")
        } else if character.is_control() {
            ("a string cannot hold a control character", "write it as an escape")
        } else {
            ("a quote inside a string must be escaped", "escape the string's quotes")
        }
    }
}
