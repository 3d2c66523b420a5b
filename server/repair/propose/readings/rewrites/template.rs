//! Fills in a rewrite's template, its message and its title.

use std::ops::Range;

use super::matcher::Matcher;
use super::stretch::Stretch;
use crate::grammar::Match;
use crate::grammar::{Label, Part, Regex, Rewrite};
use crate::repair::phrases::quoted;
use crate::repair::style::LINE_BREAKS;
use crate::report::TextEdit;

/// A title shows no more of the new text, and leaves out the author's long parts to stay below it.
const TITLE_CHARACTERS: usize = 24;

/// A part of the text that takes a match's place.
pub(super) enum Chunk {
    New(String),
    /// Some of the author's text.
    Old(Range<usize>),
}

impl Chunk {
    pub fn text<'a>(&'a self, stretch: &'a Stretch) -> &'a str {
        match self {
            Chunk::New(text) => text,
            Chunk::Old(range) => &stretch.text[range.clone()],
        }
    }
}

pub(super) fn fill(matcher: &mut Matcher, rewrite: &Rewrite, found: &Match) -> Vec<Chunk> {
    let (stretch, mut chunks) = (matcher.stretch, vec![]);
    for part in &rewrite.template {
        match part {
            Part::Text(text) => {
                chunks.push(Chunk::New(text.replace('\n', &stretch.new_line(found.range.start))))
            }
            Part::Group(label, rule) if !matcher.is_operand(&found.label(*label), *rule) => {
                let inner = Chunk::Old(found.label(*label));
                chunks.extend([Chunk::New("(".into()), inner, Chunk::New(")".into())]);
            }
            Part::Label(label) | Part::Group(label, _) => {
                chunks.push(Chunk::Old(found.label(*label)))
            }
            Part::Replace(label, old, new) => {
                chunks.extend(replaced(stretch, found.label(*label), old, new))
            }
        }
    }
    chunks.retain(|chunk| !chunk.text(stretch).is_empty());
    chunks
}

pub(super) fn message(stretch: &Stretch, rewrite: &Rewrite, found: &Match) -> String {
    let filled = |piece: &str| {
        let (name, rest) = piece.split_once('}')?;
        let label = Label(rewrite.labels.iter().position(|known| known == name)?);
        let shown = quoted(&stretch.text[found.label(label)]);
        Some(format!("{}{rest}", &shown[1..shown.len() - 1]))
    };
    let mut pieces = rewrite.message.split('{');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |done, piece| done + &filled(piece).unwrap_or(format!("{{{piece}")))
}

/// Such as "replace `&&` with `and`", where only the marked text goes, and only new text comes.
pub(super) fn short_title(
    stretch: &Stretch,
    chunks: &[Chunk],
    edits: &[TextEdit],
    marked: &Range<usize>,
) -> Option<String> {
    let [edit] = edits else { return None };
    let (old, new) = (stretch.text[edit.range.clone()].trim(), edit.text.trim());
    let is_marked = old == &stretch.text[marked.clone()];
    if new.is_empty() {
        return (is_marked || chunks.is_empty()).then(|| format!("remove {}", quoted(old)));
    }
    let is_new = |chunk: &Chunk| matches!(chunk, Chunk::New(text) if text.trim() == new);
    (is_marked && old != new && chunks.iter().any(is_new))
        .then(|| format!("replace {} with {}", quoted(old), quoted(new)))
}

/// Such as "write `n = n + 1`", or for a long text, "write `print(…)`".
/// Where `shows_breaks`, as one line would mean something else, it is "write `a: ⏎ - b`".
pub(super) fn title(stretch: &Stretch, chunks: &[Chunk], shows_breaks: bool) -> String {
    let mut texts: Vec<&str> = chunks.iter().map(|chunk| chunk.text(stretch)).collect();
    loop {
        let all = texts.concat();
        let lines = all.split(LINE_BREAKS).filter(|line| !line.trim().is_empty());
        let lines = lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        let shown = lines.collect::<Vec<_>>().join(if shows_breaks { " ⏎ " } else { " " });
        let old = (0..chunks.len()).filter(|&at| matches!(chunks[at], Chunk::Old(_)));
        let long = old.filter(|&at| texts[at].chars().count() > 3);
        match long.max_by_key(|&at| texts[at].len()) {
            Some(at) if shown.chars().count() > TITLE_CHARACTERS => {
                let text = texts[at];
                texts[at] = match (text.starts_with(char::is_whitespace), text.trim_end() != text) {
                    (true, true) => " … ",
                    (true, false) => " …",
                    (false, true) => "… ",
                    (false, false) => "…",
                };
            }
            _ => return format!("write {}", quoted(&shown)),
        }
    }
}

fn replaced(stretch: &Stretch, range: Range<usize>, old: &Regex, new: &str) -> Vec<Chunk> {
    let (text, mut chunks, mut done) = (&stretch.text[range.clone()], vec![], 0);
    while let Some(found) = old.find(text, done) {
        chunks.push(Chunk::Old(range.start + done..range.start + found.start));
        chunks.push(Chunk::New(new.into()));
        done = found.end;
    }
    chunks.push(Chunk::Old(range.start + done..range.end));
    chunks
}
