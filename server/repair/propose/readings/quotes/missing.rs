//! A quote without a partner: its string is not closed, or not opened, or there is no string.

use super::{Opening, Suspect};
use crate::grammar::Customs;
use crate::model::text_hash;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::punctuation::{
    ends_before_value, ends_in_code, may_follow_string, unpaired_brackets, without_trailing_code,
};
use crate::repair::propose::readings::{
    Damage, Reader, WordIndex, first_line, removal, vouched_if, when,
};
use crate::text::patch::{insert, replace};

/// `warn("locked)`
const UNCLOSED: f32 = 2.0;
/// For each bracket that the string would hold without its partner: `"locked)"`.
const UNPAIRED_BRACKET: f32 = 1.0;
/// `"locked,"`
const ENDS_IN_CODE: f32 = 0.5;
/// `f("a, b)` may also be `f("a", b)`.
const ENDS_EARLY: f32 = 1.5;
/// `"last,` before a `]`, where the comma has no place after the quote.
const COMMA_FOR_QUOTE: f32 = 2.3;
/// `heating = true;'`
const STRAY_QUOTE: f32 = 4.5;
/// `warn(locked")`
const UNOPENED: f32 = 2.5;
/// For each nearer place where it could have started.
const PASSED_START: f32 = 0.5;

const TRAILING_ENDS: usize = 5;
const EARLY_ENDS: usize = 3;
const STARTS: usize = 3;
const NOT_CLOSED: &str = "this string is not closed";

/// A place for a closing quote, in the string's line.
#[derive(Clone, Copy)]
struct End {
    at: usize,
    /// More than punctuation follows it.
    is_early: bool,
}

impl Reader<'_> {
    pub(super) fn close_string(&mut self, string: &Suspect) {
        let &Suspect { start, text, mark, quote } = string;
        let (line, opened) = (first_line(text).trim_end(), mark.len_utf8());
        for end in likely_ends(self.customs, line, mark) {
            self.close_at(string, line, end);
        }

        let comma = self.customs.separators.first().filter(|comma| line[opened..].ends_with(comma));
        if let Some(comma) = comma.filter(|_| mark == quote.mark && !line[opened..].contains(mark))
        {
            let end = start + line.len();
            let title = format!("replace the last `{comma}` with `{mark}`");
            let edits = vec![replace(end - comma.len()..end, mark)];
            let piece = Piece::new(edits, start..end, NOT_CLOSED, title);
            self.offer(Damage::CommaForQuote, COMMA_FOR_QUOTE, &[], piece);
        }
        self.offer(Damage::StrayQuote, STRAY_QUOTE, &[], removal(start, &line[..opened]));
    }

    fn close_at(&mut self, string: &Suspect, line: &str, End { at, is_early }: End) {
        let (inside, after) = line.split_at(at);
        let unpaired = unpaired_brackets(inside).min(2);
        let ends_in_code = ends_in_code(self.customs, inside);
        let prior = UNCLOSED
            + UNPAIRED_BRACKET * unpaired as f32
            + when(ends_in_code, ENDS_IN_CODE)
            + when(is_early, ENDS_EARLY);
        let next_character = text_hash(after.trim_start().get(..1).unwrap_or(""));
        let details = [next_character, unpaired as u32, ends_in_code.into(), is_early.into()];

        let &Suspect { start, mark, quote, .. } = string;
        let mut edits = vec![insert(start + at, quote.mark)];
        if mark != quote.mark {
            edits.insert(0, replace(start..start + mark.len_utf8(), quote.mark));
        }
        let title = format!("close the string with `{}`", quote.mark);
        // The opening quote shows that a string was meant, but not that it ends within the text.
        let trust = vouched_if(!is_early && unpaired == 0, Trust::Plain);
        let piece = Piece { trust, ..Piece::new(edits, start..start + at, NOT_CLOSED, title) };
        self.offer(Damage::UnclosedString, prior, &details, piece);
    }

    /// Takes a quote as a string's end, and adds its start after one of the marks before.
    pub(super) fn open_string(&mut self, closing: Opening) {
        let Opening { start: end, mark, .. } = closing;
        for (passed, at) in self.likely_starts(closing).into_iter().enumerate() {
            let start = self.words[at].start();
            let piece = Piece::new(
                vec![insert(start, mark)],
                start..end + mark.len_utf8(),
                "this string has no opening quote",
                format!("open the string with `{mark}`"),
            );
            let prior = UNOPENED + PASSED_START * passed as f32;
            self.offer(Damage::UnopenedString, prior, &[passed as u32], piece);
        }
    }

    /// The nearest first.
    fn likely_starts(&self, closing: Opening) -> Vec<WordIndex> {
        let words = self.words;
        let line_start = (0..=closing.word).rfind(|&at| words[at].token.starts_line).unwrap_or(0);
        let starts_value = |&at: &WordIndex| {
            at == line_start || ends_before_value(self.customs, words[at - 1].text)
        };
        (line_start..=closing.word)
            .rev()
            .filter(|&at| words[at].start() < closing.start)
            .take_while(|&at| at == closing.word || !words[at].text.contains(closing.mark))
            .filter(starts_value)
            .take(STARTS)
            .collect()
    }
}

/// Among the punctuation before the next quote and before the line's end, then before what looks
/// like code. `line` starts with the mark.
fn likely_ends(customs: &Customs, line: &str, mark: char) -> Vec<End> {
    let opened = mark.len_utf8();
    let next_quote = line[opened..].find(mark).map(|at| opened + at);
    let trailing = next_quote.into_iter().chain([line.len()]).flat_map(|limit| {
        let bare = without_trailing_code(customs, &line[..limit]).len().max(opened);
        let places = (bare..=limit).take(TRAILING_ENDS);
        places
            .filter(move |&at| line.is_char_boundary(at))
            .filter(move |&at| at == bare || !line[..at].ends_with(' '))
    });
    let early = line
        .char_indices()
        .filter(|&(at, _)| may_follow_string(customs, &line[at..]))
        .map(|(at, _)| line[..at].trim_end().len().max(opened))
        .filter(|&at| at < next_quote.unwrap_or(line.len()))
        .take(EARLY_ENDS);

    let mut ends: Vec<End> = vec![];
    for (at, is_early) in trailing.map(|at| (at, false)).chain(early.map(|at| (at, true))) {
        if ends.iter().all(|end| end.at != at) {
            ends.push(End { at, is_early });
        }
    }
    ends
}
