//! A piece of a repair: the edits at one place, with the words that describe them.

use std::ops::Range;

use crate::report::TextEdit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// In order, and apart.
    pub edits: Vec<TextEdit>,
    /// How many edits of tokens it counts as.
    pub count: usize,
    pub wording: Wording,
    /// The text that the diagnostic marks.
    pub range: Range<usize>,
    /// It invents or drops a name, a literal or a comment.
    pub changes_content: bool,
    /// The token that its first inserted closer closes.
    pub opener: Option<Range<usize>>,
    /// Its closers, if it inserts nothing else.
    pub closers: Option<String>,
    /// It closes a bracket that an earlier piece opens or drops.
    pub needs_earlier: bool,
    /// It makes code of what a long token had swallowed, and that may hold mistakes of its own.
    pub uncovers: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    pub message: String,
    /// It starts in lower case.
    pub title: String,
}

impl Piece {
    pub fn new(
        edits: Vec<TextEdit>,
        range: Range<usize>,
        message: impl Into<String>,
        title: impl Into<String>,
    ) -> Self {
        Self {
            edits,
            count: 1,
            wording: Wording { message: message.into(), title: title.into() },
            range,
            ..Self::default()
        }
    }

    pub fn span(&self) -> Range<usize> {
        crate::text::patch::span(&self.edits)
    }
}

/// The user's text for a message: short, on one line, and with nothing invisible.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARACTERS: usize = 24;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            '\r' | '\n' if count > 0 => return format!("`{shown}…`"),
            _ if count == MAX_CHARACTERS => return format!("`{shown}…`"),
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    format!("`{shown}`")
}

/// "a", "a and b", "a, b and c", and for many, how many more there are.
pub(crate) fn listed(items: &[String]) -> String {
    const MAX_ITEMS: usize = 4;
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MAX_ITEMS => {
            format!(
                "{} and {} more",
                items[..MAX_ITEMS - 1].join(", "),
                items.len() + 1 - MAX_ITEMS
            )
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
