//! A string that ends at a quote which is there, but has the wrong marks or lacks an escape.

use super::escapes::{Backslashes, Unescaped, is_escaped};
use super::{QUOTE_MARKS, Suspect, straightened};
use crate::grammar::Customs;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::punctuation::{ends_before_value, unpaired_brackets};
use crate::repair::propose::readings::{Damage, Reader, first_line, vouched_if, when};
use crate::report::TextEdit;
use crate::text::patch::replace;

/// `'a'` or `“a”`, where only `"a"` will do.
const FOREIGN_PAIR: f32 = 1.0;
/// `"a'`
const MISMATCHED: f32 = 3.0;
/// `"a 10" pan"`
const INNER_QUOTE: f32 = 3.5;
/// For each gap: `["a" "b"]` is two strings rather than one.
const ADJACENT_STRINGS: f32 = 7.0;
/// `'it\'s'`, where the language has `'it''s'`.
const FOREIGN_ESCAPE: f32 = 0.0;
/// `"E:\Scans"`
const BACKSLASH: f32 = 1.5;
/// A tab between the quotes.
const CONTROL_CHARACTER: f32 = 1.5;
/// The closing quote stands on a later line.
const LINE_BREAK: f32 = 4.0;
/// For each nearer quote that could have ended it.
const PASSED_END: f32 = 0.3;
/// `"a", b"` has more likely lost a quote.
const HOLDS_CODE: f32 = 5.0;
/// `"C:\new\dir"` is a path, in which even `\n` is a backslash and a letter, and `"a\n\d"` is none.
const UNLIKELY_BACKSLASHES: f32 = 0.5;

const QUOTES_READ: usize = 200;
const NEAREST_ENDS: usize = 4;

/// A string, taken to end at one quote.
struct Ended<'a> {
    customs: &'a Customs,
    string: &'a Suspect<'a>,
    /// The closer's place in the string's text.
    end: usize,
    closer: char,
    /// How many nearer ends there are.
    passed: usize,
}

#[derive(Clone, Copy)]
enum Fault {
    ForeignPair,
    Mismatched,
    Inside(Unescaped),
}

impl Reader<'_> {
    /// Takes each of the next few quotes as the string's end, and mends what lies between.
    pub(super) fn end_at_quotes(&mut self, string: &Suspect) {
        let customs = self.customs;
        for (passed, (end, closer)) in likely_ends(customs, string).into_iter().enumerate() {
            let ended = Ended { customs, string, end, closer, passed };
            self.mend_string(&ended, Backslashes::AllAreText);
            if customs.escape.is_some_and(|escape| ended.body().contains(escape)) {
                self.mend_string(&ended, Backslashes::SomeEscape);
            }
        }
    }

    fn mend_string(&mut self, ended: &Ended, backslashes: Backslashes) {
        let Some(escapes) = self.escapes(ended.string, ended.body(), backslashes) else { return };
        let fault = match escapes.mended {
            _ if ended.is_requoted() && ended.is_pair() => Fault::ForeignPair,
            _ if ended.is_requoted() => Fault::Mismatched,
            Some(unescaped) => Fault::Inside(unescaped),
            None => return,
        };
        let piece = ended.piece(fault, escapes.edits);
        self.offer(fault.damage(), ended.prior(fault, backslashes), &ended.details(), piece);
    }
}

/// The first few quotes of the line, its last, and the first like quote of a later line.
fn likely_ends(customs: &Customs, &Suspect { text, mark, .. }: &Suspect) -> Vec<(usize, char)> {
    let line_end = first_line(text).len();
    let quotes = text.char_indices().skip(1).filter(|(_, c)| QUOTE_MARKS.contains(c));
    let (mut on_line, beyond): (Vec<_>, Vec<_>) =
        quotes.take(QUOTES_READ).partition(|&(at, _)| at < line_end);

    // The mark in `it's` ends nothing.
    let is_followed_well = |&(at, closer): &(usize, char)| {
        !text[at + closer.len_utf8()..].starts_with(char::is_alphanumeric)
    };
    // In `"C:\dir\",` the backslash is the path's own.
    let is_text = |at: usize| is_escaped(customs, &text[..at]) && at + 3 < line_end;
    on_line.retain(|end| is_followed_well(end) && !is_text(end.0));
    if on_line.len() > NEAREST_ENDS {
        on_line.drain(NEAREST_ENDS..on_line.len() - 1);
    }

    let later = beyond.into_iter().find(|&(at, c)| c == mark && !is_escaped(customs, &text[..at]));
    on_line.extend(later.filter(is_followed_well));
    on_line
}

impl Ended<'_> {
    fn prior(&self, fault: Fault, backslashes: Backslashes) -> f32 {
        let (body, mark) = (self.body(), self.string.mark);
        let gaps = body.matches(&format!("{mark} {mark}")).count();
        let base = match fault {
            _ if self.has_foreign_escape() => FOREIGN_ESCAPE,
            Fault::ForeignPair => FOREIGN_PAIR,
            Fault::Mismatched => MISMATCHED,
            Fault::Inside(Unescaped::Quote) if gaps > 0 => ADJACENT_STRINGS * gaps as f32,
            Fault::Inside(Unescaped::Quote) => INNER_QUOTE,
            Fault::Inside(Unescaped::Backslash) => BACKSLASH,
            Fault::Inside(Unescaped::Control) if self.spans_lines() => LINE_BREAK,
            Fault::Inside(Unescaped::Control) => CONTROL_CHARACTER,
        };
        let is_path = body.contains(":\\");
        base + PASSED_END * self.passed as f32
            + when(self.holds_code(), HOLDS_CODE)
            + when(is_path != (backslashes == Backslashes::AllAreText), UNLIKELY_BACKSLASHES)
    }

    fn details(&self) -> [u32; 4] {
        [
            self.inner_quotes().min(3) as u32,
            u32::from(self.holds_code()),
            u32::from(self.is_pair()) + 2 * u32::from(self.has_foreign_escape()),
            u32::from(self.spans_lines()),
        ]
    }

    /// `edits` are those between the quotes.
    fn piece(&self, fault: Fault, mut edits: Vec<TextEdit>) -> Piece {
        let &Suspect { start, text, mark, quote } = self.string;
        let closer = start + self.end..start + self.end + self.closer.len_utf8();
        let marked = match fault {
            Fault::Inside(_) => {
                let first = &edits[0].range;
                first.start..first.end.max(first.start + 1)
            }
            _ => start..closer.end.min(start + first_line(text).len()),
        };
        if mark != quote.mark {
            edits.insert(0, replace(start..start + mark.len_utf8(), quote.mark));
        }
        if self.closer != quote.mark {
            edits.push(replace(closer, quote.mark));
        }
        let (message, title) = fault.wording(quote.mark);
        let piece = Piece::new(edits, marked, message, title);
        Piece { count: self.count(), trust: self.trust(), ..piece }
    }

    /// The text keeps its value, unless the new string takes in code or further lines.
    fn trust(&self) -> Trust {
        match self.holds_code() || self.count() > 1 {
            true => Trust::Guess,
            false => vouched_if(!self.spans_lines(), Trust::Plain),
        }
    }

    /// Swallowing other strings, or a bracket that stood between them, is more than mending one.
    fn count(&self) -> usize {
        let between: String = self.body().split(self.string.mark).skip(1).step_by(2).collect();
        let strings = if self.holds_code() { self.inner_quotes().max(1) } else { 1 };
        strings + unpaired_brackets(&between)
    }

    fn body(&self) -> &str {
        &self.string.text[self.string.mark.len_utf8()..self.end]
    }

    fn inner_quotes(&self) -> usize {
        self.body().matches(self.string.mark).count()
    }

    fn is_requoted(&self) -> bool {
        [self.string.mark, self.closer] != [self.string.quote.mark; 2]
    }

    fn is_pair(&self) -> bool {
        straightened(self.string.mark) == straightened(self.closer)
    }

    fn spans_lines(&self) -> bool {
        self.end > first_line(self.string.text).len()
    }

    fn has_foreign_escape(&self) -> bool {
        let mark = self.string.mark;
        self.string.quote.escape == Some(mark)
            && self
                .customs
                .escape
                .is_some_and(|escape| self.body().contains(&format!("{escape}{mark}")))
    }

    fn holds_code(&self) -> bool {
        let (body, mark) = (self.body(), self.string.mark);
        // Some lines below `a = "b`, the quote of `c = ""` is an opening one.
        let ends_at_opener =
            self.spans_lines() && ends_before_value(self.customs, body.trim_end_matches(' '));
        // `"a " b + " c"` has lost a `+`.
        let is_joined = self.customs.joins.first().is_some_and(|join| {
            body.contains(&format!(" {join} {mark}")) || body.contains(&format!("{mark} {join} "))
        });
        ends_at_opener
            || is_joined
            || self.customs.before_values().any(|separator| {
                body.contains(&format!("{mark}{separator}"))
                    || body.contains(&format!("{separator} {mark}"))
            })
    }
}

impl Fault {
    fn damage(self) -> Damage {
        match self {
            Self::ForeignPair | Self::Mismatched => Damage::WrongQuotes,
            Self::Inside(Unescaped::Quote) => Damage::InnerQuote,
            Self::Inside(Unescaped::Backslash) => Damage::Backslash,
            Self::Inside(Unescaped::Control) => Damage::ControlCharacter,
        }
    }

    /// The message and the title.
    fn wording(self, mark: char) -> (String, String) {
        match self {
            Self::ForeignPair => {
                (format!("a string needs the quotes `{mark}`"), format!("use `{mark}` quotes"))
            }
            Self::Mismatched => {
                ("this string's quotes do not match".into(), format!("use `{mark}` at both ends"))
            }
            Self::Inside(Unescaped::Quote) => {
                ("a quote inside a string must be escaped".into(), "escape the quote".into())
            }
            Self::Inside(Unescaped::Backslash) => {
                ("a backslash in a string must be doubled".into(), "double the backslash".into())
            }
            Self::Inside(Unescaped::Control) => (
                "a string cannot hold a line break or a control character".into(),
                "write it as an escape".into(),
            ),
        }
    }
}
