//! What speaks for a dialect. It takes a bounded part of the text, as it is gathered at every key.

use crate::dialect::{Dialect, Found, Regexes};
use crate::document::Document;
use crate::position::Position;
use crate::project::site::Site;

/// How much of a text's start is searched for signs.
const HEAD_BYTES: usize = 32 << 10;
/// How much of a failure's line counts, on each side.
const SIDE_BYTES: usize = 400;
/// A mistake that is being typed may stand above a template's first placeholder.
const MAX_FAILURES: usize = 6;

pub(super) struct Evidence {
    head: Vec<u8>,
    /// The first of each line, as the later ones may only follow from it.
    failures: Vec<Failure>,
}

pub(super) enum Clue<'a> {
    Path,
    Marker(&'a str),
    Offset(usize),
}

struct Failure {
    offset: usize,
    line: Vec<u8>,
    /// Bytes into `line`.
    column: usize,
}

impl Evidence {
    /// `None` for a valid text.
    pub fn gather(document: &mut Document) -> Option<Self> {
        let offsets = document.failures(MAX_FAILURES);
        let mut failures = Vec::from_iter(offsets.iter().map(|&at| Failure::new(document, at)));
        failures.dedup_by_key(|failure| failure.offset - failure.column);
        (!failures.is_empty()).then(|| Self { head: document.bytes(0..HEAD_BYTES), failures })
    }

    /// The rest of the line from there.
    pub fn at_first_failure(&self) -> &[u8] {
        &self.failures[0].line[self.failures[0].column..]
    }

    /// Whether this reading of a text fails wherever the other does, and elsewhere too.
    pub fn is_worse_than(&self, other: &Self) -> bool {
        let (own, others) = (&self.failures, &other.failures);
        own.len() > others.len()
            && others.iter().all(|it| own.iter().any(|own| own.offset == it.offset))
    }

    pub fn speaks_for<'a>(&self, dialect: &Dialect, site: &'a Site) -> Option<Clue<'a>> {
        if site.is_among(&dialect.except) {
            return None;
        }
        let clue = (site.is_among(&dialect.paths).then_some(Clue::Path))
            .or_else(|| site.marker_of(dialect).map(Clue::Marker))
            .or_else(|| Some(Clue::Offset(dialect.sign_in(&self.head)?.core.start)))
            .or_else(|| self.failure_at(&dialect.faults))?;
        if dialect.only_at.is_empty() { Some(clue) } else { self.failure_at(&dialect.only_at) }
    }

    fn failure_at(&self, forms: &Regexes) -> Option<Clue<'static>> {
        let failure = self.failures.iter().find(|failure| {
            let first = forms.find(&failure.line, 0);
            let next = |last: &Found| forms.find(&failure.line, last.whole.start + 1);
            std::iter::successors(first, next)
                .take_while(|found| found.whole.start <= failure.column)
                .any(|found| failure.is_due_to(&found))
        });
        Some(Clue::Offset(failure?.offset))
    }
}

impl Clue<'_> {
    pub fn describe(&self, document: &Document) -> String {
        match *self {
            Clue::Path => "its path".into(),
            Clue::Marker(name) => format!("`{name}`"),
            Clue::Offset(offset) => {
                let before = String::from_utf8_lossy(&document.bytes(0..offset)).into_owned();
                format!("line {}", Position::START.seek(&before, before.len()).line)
            }
        }
    }
}

impl Failure {
    fn new(document: &Document, offset: usize) -> Self {
        let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
        let before = document.bytes(offset.saturating_sub(SIDE_BYTES)..offset);
        let after = document.bytes(offset..offset + SIDE_BYTES);
        let before = before.rsplit(is_line_end).next().unwrap_or_default();
        let after = after.split(is_line_end).next().unwrap_or_default();
        Self { offset, line: [before, after].concat(), column: before.len() }
    }

    fn is_due_to(&self, found: &Found) -> bool {
        let (before, after) = (&self.line[..found.whole.start], &self.line[found.whole.end..]);
        match open_quote(before) {
            // Only quotes of its own let it break a string: `"{{ "/" | url }}"`.
            Some(quote) => {
                found.whole.contains(&self.column)
                    && self.line[found.whole.clone()].contains(&quote)
            }
            // It is in a string that has lost its opening quote: `"a": {{ name }}",`.
            None if open_quote(after) == Some(b'"') || after.starts_with(b"'") => false,
            // A name that it is part of fails just after it: `{{ name }}_test`.
            None if self.column == found.whole.end => {
                after.first().is_some_and(|&next| next.is_ascii_alphanumeric() || next == b'_')
            }
            None => found.core.contains(&self.column),
        }
    }
}

/// The quote that is still open at the end of a text, by the rules that most languages share.
fn open_quote(text: &[u8]) -> Option<u8> {
    let (mut open, mut bytes) = (None, text.iter());
    while let Some(&byte) = bytes.next() {
        match (open, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(quote), _) if quote == byte => open = None,
            (None, b'"' | b'\'' | b'`') => open = Some(byte),
            _ => {}
        }
    }
    open
}
