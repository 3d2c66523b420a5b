//! What one line looks like. It is lexed alone, so a mistake above does not change that.

use std::ops::Range;

use crate::index::ByteOffset;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::{Lexer, Token};
use crate::model::text_hash;
use crate::repair::style::LINE_BREAKS;
use crate::text::Parser;
use crate::vocabulary::Class;

/// More words before a head's mark are a sentence.
const KEY_WORDS: usize = 6;

#[derive(Clone, Default)]
pub(in crate::repair) struct Line {
    /// Its leading white space, and the end of its text.
    pub margin: Range<ByteOffset>,
    pub end: ByteOffset,
    /// The margin holds a tab, or a space such as the no-break one.
    pub is_odd: bool,
    pub tabs: usize,
    /// In columns, with a tab as one step.
    pub indent: usize,
    /// The width of the `- ` that makes it an item.
    pub bullet: usize,
    /// It starts with a bullet that lacks its space, as `-name: a` does.
    pub is_glued: bool,
    /// The hash of the word before its head's mark, and where that stands.
    pub key: Option<u32>,
    pub key_text: Range<ByteOffset>,
    pub value: Value,
    /// Of its key, or else its value.
    pub wording: Wording,
    /// Its value is so many plain words that it may well go on in the next line.
    pub is_prose: bool,
    pub is_comment: bool,
    /// Such as the `---` between two documents, if it stands in the first column.
    pub is_divider: bool,
}

/// What follows a line's bullet and key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::repair) enum Value {
    /// So a block may stand below.
    None,
    #[default]
    Plain,
    Quoted,
    Bracketed,
    /// `|`, whose text stands below.
    Text,
    /// It is not closed on the line.
    OpenQuote,
    OpenBracket,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::repair) enum Wording {
    #[default]
    Name,
    /// One or two letters, which a finger may have left.
    Letters,
    Quoted,
    /// No spaces, but marks that names seldom hold.
    Marks,
    TwoWords,
    Sentence,
}

/// The lines that are not blank.
pub(super) fn read_all(parser: &mut Parser, text: &str) -> Vec<Line> {
    let (mut lines, mut start) = (vec![], 0);
    for whole in text.split_inclusive(LINE_BREAKS) {
        let content = whole.trim();
        if !content.is_empty() {
            let spaces = &whole[..whole.len() - whole.trim_start().len()];
            let margin = start..start + spaces.len();
            let mut line = Line {
                end: margin.end + content.len(),
                margin,
                is_odd: spaces.contains(|space| space != ' '),
                tabs: spaces.matches('\t').count(),
                indent: spaces.chars().count(),
                ..Line::default()
            };
            let lexicon = &parser.language.grammar().lexicon;
            let mut tokens = Lexer::tokens(lexicon, &mut parser.tools.scanner, content);
            tokens.retain(|token| !token.is_empty());
            line.read(&parser.language, content, &tokens);
            lines.push(line);
        }
        start += whole.len();
    }
    lines
}

impl Line {
    /// It is neither a key nor an item.
    pub fn is_plain(&self) -> bool {
        self.bullet == 0 && self.key.is_none()
    }

    /// Where its text starts, after any bullet.
    pub fn key_column(&self) -> usize {
        self.indent + self.bullet
    }

    fn read(&mut self, language: &Language, text: &str, mut tokens: &[Token]) {
        let grammar = language.grammar();
        let Some(layout) = &grammar.lexicon.layout else { return };
        let Some(columns) = &layout.columns else { return };
        let is_bullet = |token: &Token| columns.openers.contains(&token.kind);
        match tokens {
            [] => return self.is_comment = true,
            [first, rest @ ..] if is_bullet(first) => {
                self.bullet = rest.first().map_or(first.end + 1, |next| next.start) as usize;
                tokens = rest;
            }
            [only] if !grammar.kind(only.kind).is_paired() => {
                self.is_divider = columns.continuation(only.kind).is_none()
                    && grammar.kind(only.kind).sample.as_deref() == Some(text)
                    && !text.contains(|it: char| it.is_alphanumeric() || it == '"');
            }
            _ => {}
        }

        let is_quoted =
            |token: &Token| language.vocabulary().starts_with_quote(&text[token.range()]);
        let is_head = |token: &Token| layout.block_heads.contains(&token.kind);
        let ends_value = |token: &Token| grammar.kind(token.kind).is_opener() || is_quoted(token);
        let head = tokens.windows(2).position(|pair| is_head(&pair[1]) || ends_value(&pair[0]));
        let head = head.filter(|&at| is_head(&tokens[at + 1]));
        let mut first = tokens.get(head.unwrap_or(0)).map_or(0..0, Token::range);
        let mark = columns.openers.first().and_then(|&it| grammar.kind(it).sample.as_deref());
        let unglued = mark.and_then(|mark| text.strip_prefix(mark));
        if let Some(rest) = unglued.filter(|rest| rest.starts_with(char::is_alphabetic)) {
            self.is_glued = self.bullet == 0 && first.start == 0;
            first.start = first.start.max(text.len() - rest.len()).min(first.end);
        }
        let words = &text[first.clone()];
        self.wording = wording(language, words);
        // `echo "done: 3"` parses as a key and a value, and is neither.
        let is_key = words.split_whitespace().nth(KEY_WORDS).is_none()
            && (self.wording == Wording::Quoted || !opens_quote(language, words));
        if let Some(head) = head.filter(|_| is_key) {
            self.key = Some(text_hash(words));
            self.key_text = self.margin.end + first.start..self.margin.end + first.end;
            tokens = &tokens[head + 2..];
        }

        let open = tokens.iter().fold(0, |open, token| layout.brackets_after(open, token.kind));
        let is_stray = |kind: Kind| language.vocabulary().class(kind) == Class::Stray;
        self.value = match tokens {
            [] => Value::None,
            [first, ..] if self.key.is_none() && is_bullet(first) => Value::None,
            [.., last] if columns.continuation(last.kind).is_some_and(|it| it.is_aligned) => {
                Value::Text
            }
            _ if open > 0 => Value::OpenBracket,
            [.., last] if is_quoted(last) && is_stray(last.kind) => Value::OpenQuote,
            [.., last] if grammar.kind(last.kind).is_closer => Value::Bracketed,
            [first, ..] if is_quoted(first) => Value::Quoted,
            _ => Value::Plain,
        };
        let value = tokens.first().map_or("", |first| &text[first.start as usize..]);
        self.is_prose = self.value == Value::Plain && value.split(' ').nth(KEY_WORDS).is_some();
    }
}

fn wording(language: &Language, text: &str) -> Wording {
    let is_namely = |it: char| it.is_alphanumeric() || "_-./".contains(it);
    match text.split_whitespace().take(3).count() {
        _ if language.vocabulary().starts_with_quote(text) => Wording::Quoted,
        3 => Wording::Sentence,
        2 => Wording::TwoWords,
        _ if !text.starts_with(|it: char| it.is_alphanumeric() || it == '_')
            || !text.chars().all(is_namely) =>
        {
            Wording::Marks
        }
        _ if text.chars().nth(2).is_none() => Wording::Letters,
        _ => Wording::Name,
    }
}

/// Whether a word starts with a quote that nothing closes.
fn opens_quote(language: &Language, text: &str) -> bool {
    language.vocabulary().quotes.iter().any(|quote| {
        text.split(' ').any(|word| word.starts_with(quote.mark))
            && text.matches(quote.mark).count() % 2 == 1
    })
}
