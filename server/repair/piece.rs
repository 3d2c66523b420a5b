//! A piece of a repair: the edits at one place, with the words that describe them.

use std::ops::Range;

use crate::index::ByteOffset;
use crate::report::TextEdit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// In order, and apart.
    pub edits: Vec<TextEdit>,
    /// How many edits of tokens it counts as.
    pub count: usize,
    pub wording: Wording,
    /// The text that the diagnostic marks.
    pub range: Range<ByteOffset>,
    /// It invents or drops a name, a literal or a comment.
    pub changes_content: bool,
    /// The token that its first inserted closer closes.
    pub opener: Option<Range<ByteOffset>>,
    /// Its closers, if it inserts nothing else.
    pub closers: Option<String>,
    /// It closes a bracket that an earlier piece opens or drops.
    pub needs_earlier: bool,
    /// It makes code of what a long token had swallowed, and that may hold mistakes of its own.
    pub uncovers: bool,
    /// It finishes a line that cannot end where it does. This is where the next statement starts.
    pub next_statement: Option<ByteOffset>,
    /// The signs of its damage leave no doubt.
    pub is_evident: bool,
    pub trust: Trust,
    /// The hash of the rewrite that made it, unless that one's pattern also fits other mistakes.
    pub habit: Option<u32>,
}

/// How far a piece may be applied without a person's eye.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Trust {
    /// It can be sure if it changes only punctuation.
    #[default]
    Plain,
    /// Something shows that it keeps the meaning: a rewrite or a hint of the grammar, a near
    /// spelling, or a quote that has only one place to go.
    Vouched,
    /// It is never sure, as only the author can choose.
    Guess,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    pub message: String,
    /// It starts in lower case.
    pub title: String,
    /// The message takes the fix for granted, as "missing `,`" does, and "Lua has no `+=`" does not.
    /// It is shown only if the fix is sure.
    pub presumes: bool,
}

impl Piece {
    pub fn new(
        edits: Vec<TextEdit>,
        range: Range<ByteOffset>,
        message: impl Into<String>,
        title: impl Into<String>,
    ) -> Self {
        Self {
            edits,
            count: 1,
            wording: Wording { message: message.into(), title: title.into(), presumes: false },
            range,
            ..Self::default()
        }
    }

    pub fn presuming(mut self) -> Self {
        self.wording.presumes = true;
        self
    }

    pub fn shift(&mut self, moved: impl Fn(ByteOffset) -> ByteOffset) {
        let edits = self.edits.iter_mut().map(|edit| &mut edit.range);
        for range in edits.chain([&mut self.range]).chain(&mut self.opener) {
            *range = moved(range.start)..moved(range.end);
        }
    }

    /// The edits of several, in order. There are none if they overlap.
    pub fn edits_of<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Option<Vec<TextEdit>> {
        crate::text::patch::tidied(pieces.into_iter().flat_map(|it| it.edits.clone()).collect())
    }

    pub fn span(&self) -> Range<ByteOffset> {
        crate::text::patch::span(&self.edits)
    }
}
