//! Readings of damaged strings.

use super::{Damage, Reader};
use crate::model::text_hash;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};
use crate::vocabulary::{Class, Quote};

pub(super) const QUOTE_MARKS: [char; 12] =
    ['"', '\'', '`', '“', '”', '‘', '’', '„', '«', '»', '´', '″'];
/// What follows a string more often than it ends one.
pub(super) const PUNCTUATION: [char; 9] = [')', ']', '}', ',', ';', ':', ' ', '\t', '+'];
const MAX_STRING_BYTES: usize = 100_000;

impl Reader<'_> {
    pub(super) fn read_quotes(&mut self) {
        let quotes = &self.language.vocabulary().quotes;
        let Some(usual) = quotes.first() else { return };
        let line = self.failing_line();
        // A string may have a prefix of letters.
        let opening = |at: usize| {
            let text = self.words[at].text;
            text.char_indices()
                .take(3)
                .take_while(|&(at, _)| text[..at].chars().all(char::is_alphabetic))
                .find(|(_, c)| QUOTE_MARKS.contains(c))
                .map(|found| (at, found))
        };
        let strings: Vec<_> = line.clone().rev().filter_map(opening).take(3).collect();
        let later = (line.end() + 1..self.words.len())
            .take_while(|&at| !self.words[at].token.starts_line)
            .find_map(opening);
        // A quote that opens nothing shows that the line's quotes are amiss.
        let rest = self.region.tree.words(self.region.failure..self.region.failure + 64);
        let line_words = self.words[line]
            .iter()
            .chain(rest.iter().take(1))
            .chain(rest.iter().skip(1).take_while(|word| !word.token.starts_line));
        let has_stray = line_words
            .into_iter()
            .any(|word| self.language.vocabulary().class(word.kind()) == Class::Stray);
        let is_touched = |at: usize| {
            self.words.get(at + 1).is_some_and(|next| {
                next.skipped.is_empty() && next.text.starts_with(char::is_alphanumeric)
            })
        };
        let suspects: Vec<_> = strings
            .iter()
            .filter(|string| has_stray || is_touched(string.0) || string.0 + 1 >= self.failure)
            .copied()
            .collect();

        let first = self.found.len();
        for &(at, (prefix, mark)) in &suspects {
            let quote =
                quotes.iter().find(|quote| quote.mark == straightened(mark)).unwrap_or(usual);
            let start = self.words[at].start() + prefix;
            let text = self.text_from(
                start,
                self.words[at].text.len().min(MAX_STRING_BYTES) + super::LINE_BYTES,
            );
            self.end_at_quotes(start, &text, mark, quote);
            if has_stray || is_touched(at) {
                self.close_string(start, &text, mark, quote);
            }
        }
        for (at, (prefix, mark)) in strings.into_iter().take(2).chain(later).filter(|_| has_stray) {
            self.open_string(at, self.words[at].start() + prefix, mark);
        }
        let line_end = self.parser.next_line(self.region.tree, self.region.failure + 1);
        let line_end = line_end
            .map_or(self.region.tree.len() + 1, |token| self.region.tree.word(token).start());
        self.found[first..]
            .iter_mut()
            .for_each(|reading| reading.reach = reading.reach.max(line_end));
    }

    /// Takes each of the next few quotes as the string's end, and mends what lies between.
    fn end_at_quotes(&mut self, start: usize, text: &str, mark: char, quote: &Quote) {
        let line_end = text.find(['\r', '\n']).unwrap_or(text.len());
        let ends = text.char_indices().skip(1).filter(|(_, c)| QUOTE_MARKS.contains(c));
        let (on_line, beyond): (Vec<_>, Vec<_>) = ends.take(200).partition(|end| end.0 < line_end);
        let is_followed_well = |&(at, closer): &(usize, char)| {
            !text[at + closer.len_utf8()..].starts_with(char::is_alphanumeric)
        };
        let is_escaped = |at: usize| text[..at].ends_with('\\') && at + 3 < line_end;
        let on_line: Vec<_> =
            on_line.into_iter().filter(is_followed_well).filter(|end| !is_escaped(end.0)).collect();
        let last = on_line.last().filter(|_| on_line.len() > 4);
        let beyond = beyond
            .iter()
            .find(|end| end.1 == mark && !text[..end.0].ends_with('\\'))
            .filter(|end| is_followed_well(end));
        for (skipped, &(end, closer)) in
            on_line.iter().take(4).chain(last).chain(beyond).enumerate()
        {
            let body = &text[mark.len_utf8()..end];
            let range = start..start + end + closer.len_utf8();
            // In a Windows path even `\n` is a backslash and a letter.
            for doubles_all in [true, false] {
                let Some((mut edits, damage)) =
                    self.escapes(start + mark.len_utf8(), body, mark, quote, doubles_all)
                else {
                    continue;
                };
                let is_requoted = mark != quote.mark || closer != quote.mark;
                edits.splice(
                    0..0,
                    (mark != quote.mark)
                        .then(|| replace(start..start + mark.len_utf8(), quote.mark)),
                );
                edits.extend(
                    (closer != quote.mark).then(|| replace(start + end..range.end, quote.mark)),
                );
                let is_pair = straightened(mark) == straightened(closer);
                let (damage, prior, message, title) = match damage {
                    _ if is_requoted && is_pair => (
                        Damage::WrongQuotes,
                        1.0,
                        format!("a string needs the quotes `{}`", quote.mark),
                        format!("use `{}` quotes", quote.mark),
                    ),
                    _ if is_requoted => (
                        Damage::WrongQuotes,
                        3.0,
                        "this string's quotes do not match".into(),
                        format!("use `{}` at both ends", quote.mark),
                    ),
                    Some(damage @ Damage::InnerQuote) => (
                        damage,
                        if body.contains(&format!("{mark} {mark}")) { 7.0 } else { 3.5 },
                        "a quote inside a string must be escaped".into(),
                        "escape the quote".into(),
                    ),
                    Some(damage @ Damage::Backslash) => (
                        damage,
                        1.5,
                        "a backslash in a string must be doubled".into(),
                        "double the backslash".into(),
                    ),
                    Some(damage) => (
                        damage,
                        if end > line_end { 4.0 } else { 1.5 },
                        "a string cannot hold a line break or a control character".into(),
                        "write it as an escape".into(),
                    ),
                    None => continue,
                };
                let has_foreign_escape =
                    quote.escape == Some(mark) && body.contains(&format!("\\{mark}"));
                let prior = if has_foreign_escape { 0.0 } else { prior };
                let inner_quotes = body.matches(mark).count();
                let holds_code = [",", ":", "="].iter().any(|separator| {
                    body.contains(&format!("{mark}{separator}"))
                        || body.contains(&format!("{separator} {mark}"))
                });
                let prior = prior
                    + 0.3 * skipped as f32
                    + if holds_code { 5.0 } else { 0.0 }
                    + if doubles_all == body.contains(":\\") { 0.0 } else { 0.5 };
                let marked = if is_requoted {
                    start..range.end.min(start + line_end)
                } else {
                    edits[0].range.start..edits[0].range.end.max(edits[0].range.start + 1)
                };
                let details = [
                    inner_quotes.min(3) as u32,
                    u32::from(holds_code),
                    u32::from(is_pair) + 2 * u32::from(has_foreign_escape),
                    u32::from(end > line_end),
                ];
                // Swallowing other strings, or a bracket that stood between them, is more than mending one.
                let between: String = body.split(mark).skip(1).step_by(2).collect();
                let count =
                    if holds_code { inner_quotes.max(1) } else { 1 } + unpaired_brackets(&between);
                self.offer(
                    damage,
                    prior,
                    &details,
                    Piece { count, ..Piece::new(edits, marked, message, title) },
                );
                if !body.contains('\\') {
                    break;
                }
            }
        }
    }

    /// The edits that make a text fit between two quotes, and the last damage that they mend.
    fn escapes(
        &mut self,
        start: usize,
        body: &str,
        old_mark: char,
        quote: &Quote,
        doubles_all: bool,
    ) -> Option<(Vec<TextEdit>, Option<Damage>)> {
        let (mut edits, mut damage, mut characters) =
            (vec![], None, body.char_indices().peekable());
        let mark = quote.mark;
        while let Some((at, character)) = characters.next() {
            if character == '\\' && quote.escape == Some('\\') {
                let escape: String = body[at..]
                    .chars()
                    .take(if body[at + 1..].starts_with(['u', 'x']) { 6 } else { 2 })
                    .take_while(|&c| c != mark)
                    .collect();
                let next = characters.peek().map(|next| next.1);
                if next == Some(old_mark) && old_mark != mark {
                    edits.push(replace(start + at..start + at + 1, ""));
                } else if next == Some('\\')
                    || next == Some(mark)
                    || (!doubles_all && self.is_one_token(&format!("{mark}{escape}{mark}")))
                {
                    characters.next();
                } else {
                    edits.push(insert(start + at, "\\"));
                    damage = damage.or(Some(Damage::Backslash));
                }
            } else if character == mark {
                let is_foreign = body[..at].ends_with('\\') && quote.escape != Some('\\');
                if quote.escape == Some(mark) && characters.next_if(|next| next.1 == mark).is_some()
                {
                    continue;
                }
                edits
                    .push(replace(start + at - usize::from(is_foreign)..start + at, quote.escape?));
                damage = Some(Damage::InnerQuote);
            } else if character.is_ascii_control()
                && !self.is_one_token(&format!("{mark}{character}{mark}"))
            {
                let is_crlf =
                    character == '\r' && characters.next_if(|next| next.1 == '\n').is_some();
                let escape = match character {
                    '\r' | '\n' => "\\n".into(),
                    '\t' => "\\t".into(),
                    _ => format!("\\u{:04x}", u32::from(character)),
                };
                edits.push(replace(start + at..start + at + 1 + usize::from(is_crlf), escape));
                damage = damage.or(Some(Damage::ControlCharacter));
            }
        }
        Some((edits, damage))
    }

    /// Adds the closing quote: at the line's end, or before what looks like code.
    fn close_string(&mut self, start: usize, text: &str, mark: char, quote: &Quote) {
        let line = text[..text.find(['\r', '\n']).unwrap_or(text.len())].trim_end();
        let opened = mark.len_utf8();
        let next_quote = line[opened..].find(mark).map(|at| opened + at);
        let mut ends = vec![];
        for limit in next_quote.into_iter().chain([line.len()]) {
            let bare = line[..limit].trim_end_matches(PUNCTUATION).len().max(opened);
            ends.extend(
                (bare..=limit).take(5).filter(|&end| !line[..end].ends_with(' ') || end == bare),
            );
        }
        let before_code = line
            .match_indices([',', ')', ']', ':', '+', '%', '=', '.'])
            .map(|(at, _)| line[..at].trim_end().len().max(opened));
        let trailing = ends.len();
        ends.extend(before_code.filter(|&end| end < next_quote.unwrap_or(line.len())).take(3));
        let balance = |end: usize| unpaired_brackets(&line[..end]);
        for (index, &end) in
            ends.iter().enumerate().filter(|&(index, end)| !ends[..index].contains(end))
        {
            let mut edits: Vec<_> = (mark != quote.mark)
                .then(|| replace(start..start + opened, quote.mark))
                .into_iter()
                .collect();
            edits.push(insert(start + end, quote.mark));
            let ends_in_code = line[..end].ends_with([',', ';', ':', ')', ']', '}']);
            let prior = 2.0
                + balance(end).min(2) as f32
                + if ends_in_code { 0.5 } else { 0.0 }
                + if index >= trailing { 1.5 } else { 0.0 };
            let details = [
                text_hash(line[end..].trim_start().get(..1).unwrap_or("")),
                balance(end).min(2) as u32,
                u32::from(ends_in_code),
                u32::from(index >= trailing),
            ];
            self.offer(
                Damage::UnclosedString,
                prior,
                &details,
                Piece::new(
                    edits,
                    start..start + end,
                    "this string is not closed",
                    format!("close the string with `{}`", quote.mark),
                ),
            );
        }
        // The comma of a list's last item, which has then no place after the quote.
        if next_quote.is_none() && mark == quote.mark && line.len() > opened && line.ends_with(',')
        {
            let edits = vec![replace(start + line.len() - 1..start + line.len(), mark)];
            let piece = Piece::new(
                edits,
                start..start + line.len(),
                "this string is not closed",
                format!("replace the last `,` with `{mark}`"),
            );
            self.offer(Damage::CommaForQuote, 2.3, &[], piece);
        }
        let (stray, shown) = (start..start + opened, quoted(&line[..opened]));
        self.offer(
            Damage::StrayQuote,
            4.5,
            &[],
            Piece::new(
                vec![replace(stray.clone(), "")],
                stray,
                format!("unexpected {shown}"),
                format!("remove {shown}"),
            ),
        );
    }

    /// Takes a quote as a string's end, and adds its start after one of the marks before.
    fn open_string(&mut self, quote_word: usize, end: usize, mark: char) {
        let starts = (0..=quote_word).rev().filter(|&at| self.words[at].start() < end);
        let is_start = |at: usize| {
            at == 0
                || self.words[at].token.starts_line
                || self.words[at - 1].text.ends_with(['(', '[', '{', ',', ':', '='])
        };
        let line_start =
            (0..=quote_word).rfind(|&at| self.words[at].token.starts_line).unwrap_or(0);
        let starts: Vec<usize> = starts
            .take_while(|&at| {
                at >= line_start && (at == quote_word || !self.words[at].text.contains(mark))
            })
            .filter(|&at| is_start(at))
            .take(3)
            .collect();
        for (skipped, at) in starts.into_iter().enumerate() {
            let start = self.words[at].start();
            let piece = Piece::new(
                vec![insert(start, mark)],
                start..end + mark.len_utf8(),
                "this string has no opening quote",
                format!("open the string with `{mark}`"),
            );
            self.offer(
                Damage::UnopenedString,
                2.5 + 0.5 * skipped as f32,
                &[skipped as u32],
                piece,
            );
        }
    }
}

pub(super) fn unpaired_brackets(text: &str) -> usize {
    text.matches([')', ']', '}']).count().abs_diff(text.matches(['(', '[', '{']).count())
}

fn straightened(mark: char) -> char {
    match mark {
        '“' | '”' | '„' | '«' | '»' | '″' => '"',
        '‘' | '’' | '´' => '\'',
        _ => mark,
    }
}
