//! A string that is in other quotes, or holds what needs an escape, or is cut off.
//!
//! ```text
//! {'quote': "She said "no",
//! and left."}
//! ```

use super::string_end::{End, EndSearch, Role};
use crate::grammar::Nesting;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, lines};
use crate::repair::propose::readings::{Damage, Reader, WordIndex, first_line};
use crate::repair::style::LINE_BREAKS;
use crate::text::patch::replace;

const LOOSE_STRING: f32 = 1.0;

const MAX_STRING_BYTES: usize = 32 << 10;
/// What people open a string with, and what they then close it with.
const MARKS: [(char, &[char]); 6] = [
    ('"', &['"']),
    ('\'', &['\'']),
    ('`', &['`', '´']),
    ('“', &['”']),
    ('‘', &['’']),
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
            return self.offer_string(&string, [&triple, body, &triple]);
        }

        let (opener, rest) = string.text.split_at(mark.len_utf8());
        match (EndSearch { nesting, role, closers }).end(rest) {
            End::At(end) => {
                let closer = rest[end..].matches(closers).next().unwrap_or_default();
                self.offer_string(&string, [opener, &rest[..end], closer]);
            }
            End::Missing if string.is_last && role != Role::WholeText => {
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

    fn offer_string(&mut self, string: &Excerpt, [opener, body, closer]: [&str; 3]) {
        let (start, body_end) = (string.start, string.start + opener.len() + body.len());
        let Some((quote, mut edits)) = self.as_string(start, opener, body) else { return };
        let own = quote.to_string();
        edits.extend((closer != own).then(|| replace(body_end..body_end + closer.len(), quote)));
        let Some(first) = edits.first().map(|edit| edit.range.clone()) else { return };

        let (range, (message, title)) = match string.text[first.start - start..].chars().next() {
            _ if opener != own => {
                let words =
                    (format!("a string needs the quotes `{own}`"), format!("use `{own}` quotes"));
                (
                    start..(body_end + closer.len()).min(start + first_line(&string.text).len()),
                    words,
                )
            }
            // One backslash may be meant in more ways than one, which other readings weigh.
            Some('\\') | None if !body.contains(LINE_BREAKS) => return,
            found => {
                let (message, title) = unescaped(found == Some(quote), body);
                (first.start..first.start + 1, (message.into(), title.into()))
            }
        };
        let piece = Piece { trust: Trust::Vouched, ..Piece::new(edits, range, message, title) };
        self.offer(Damage::LooseString, LOOSE_STRING, &[], piece);
    }
}

/// The message and the title.
fn unescaped(is_quote: bool, body: &str) -> (&'static str, &'static str) {
    match (is_quote, body.contains(LINE_BREAKS)) {
        (true, _) => ("a quote inside a string must be escaped", "escape the string's quotes"),
        (false, true) => ("a string cannot hold a line break", "write it as an escape"),
        (false, false) => ("a string cannot hold a control character", "write it as an escape"),
    }
}
