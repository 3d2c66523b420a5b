//! The tokens that the table sees for one mistake: windows where edits are likely, and what folding
//! leaves between.

mod edit;
mod fold;
mod suspects;
mod windows;

use std::ops::Index;

pub(crate) use edit::SlotEdit;
pub(crate) use fold::unfolded;
use windows::Windows;

use crate::grammar::Grammar;
use crate::index::{SlotIndex, TokenIndex};
use crate::kind::Kind;
use crate::text::{Parser, Tree, Word};

/// Words fetched around each slot, for its features.
const CONTEXT: usize = 24;

pub(crate) struct Region<'a> {
    pub tree: &'a Tree,
    /// The token at which a parser first cannot go on.
    pub failure: TokenIndex,
    /// The kinds of the token before the failure, and of the failure.
    pub symptom: [Kind; 2],
    /// Edits from this token on belong to later mistakes.
    pub end: TokenIndex,
    /// The next far conflict, or else the text's end.
    pub horizon: TokenIndex,
    /// What is open at the failure is more than a table takes, so the slots are only those near it.
    pub is_too_deep: bool,
    /// The table's tokens, and last the one before which it stops.
    slots: Vec<Slot>,
    /// The slots' words, and their neighbours.
    words: Vec<(usize, Word<'a>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub token: TokenIndex,
    /// Its place in the region's `words`.
    word: usize,
    /// The slot of the innermost opener that is open before it.
    pub opener: Option<SlotIndex>,
    /// The indentation of its line, or if it is an opener, of its head.
    pub indent: u8,
    /// It lies far before a failure whose cause is near, so it is only context.
    pub is_fixed: bool,
}

impl<'a> Region<'a> {
    /// Conflicts after the token `last` are left for later, however near.
    pub fn around(
        parser: &mut Parser,
        tree: &'a Tree,
        failure: TokenIndex,
        last: Option<TokenIndex>,
    ) -> Self {
        // The table sees no names.
        if parser.first_mismatch(tree) == Some(failure) {
            return Self::bare(tree, failure);
        }
        let Windows { kept, is_too_deep, first_editable, end, horizon } =
            Windows::around(parser, tree, failure, last);
        let mut region = Region { end, horizon, is_too_deep, ..Self::bare(tree, failure) };
        region.add_slots(parser, &kept, first_editable);
        region
    }

    /// Without slots, for readings alone.
    pub fn bare(tree: &'a Tree, failure: TokenIndex) -> Self {
        let symptom = [failure.back(1), failure].map(|token| tree.kind(token));
        let (end, horizon) = (failure + 1, tree.end());
        Self {
            tree,
            failure,
            symptom,
            end,
            horizon,
            is_too_deep: false,
            slots: vec![],
            words: vec![],
        }
    }

    /// Whether no far conflict follows.
    pub fn is_closed(&self) -> bool {
        self.tree.kind(self.horizon) == Kind::END
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn slots(&self) -> impl Iterator<Item = SlotIndex> + use<> {
        SlotIndex::FIRST.up_to(SlotIndex(self.slots.len()))
    }

    pub fn word(&self, slot: SlotIndex) -> &Word<'a> {
        &self.words[self[slot].word].1
    }

    /// The word so many tokens after a slot's in the text, whether folded or not.
    pub fn neighbour(&self, slot: SlotIndex, offset: isize) -> Option<&Word<'a>> {
        let Slot { token, word, .. } = self[slot];
        let (index, word) = self.words.get(word.checked_add_signed(offset)?)?;
        (Some(*index) == token.0.checked_add_signed(offset)).then_some(word)
    }

    /// The nearest word with text before a slot.
    pub fn text_before(&self, slot: SlotIndex) -> Option<&Word<'a>> {
        (1..).map_while(|back| self.neighbour(slot, -back)).find(|word| !word.text.is_empty())
    }

    /// The first word from a slot on that has text, or is the end.
    pub fn text_from(&self, slot: SlotIndex) -> Word<'a> {
        let has_text = |word: &Word| !word.text.is_empty() || word.kind() == Kind::END;
        let near = (0..).map_while(|ahead| self.neighbour(slot, ahead)).copied().find(has_text);
        let far = || (0..).map(|ahead| self.tree.word(self[slot].token + ahead)).find(has_text);
        near.or_else(far).unwrap_or(*self.word(slot))
    }

    fn add_slots(&mut self, parser: &Parser, kept: &[TokenIndex], first_editable: TokenIndex) {
        let grammar = parser.language.grammar();
        let mut open: Vec<(SlotIndex, Kind)> = vec![];
        for run in kept.chunk_by(|&a, &b| b - a <= CONTEXT) {
            let tokens = run[0].back(CONTEXT)..run[run.len() - 1] + CONTEXT;
            let first_word = self.words.len();
            self.words.extend((tokens.start.0..).zip(self.tree.words(tokens.clone())));
            for &token in run {
                let (slot, word) =
                    (SlotIndex(self.slots.len()), first_word + (token - tokens.start));
                let opener = open.last().map(|opener| opener.0);
                let own = self.words[word].1.token;
                let indent = match grammar.kind(own.kind).is_opener() {
                    true => parser.head_indent(self.tree, token),
                    false => own.indent,
                };
                let is_fixed = token < first_editable;
                self.slots.push(Slot { token, word, opener, indent, is_fixed });
                track_brackets(grammar, &mut open, slot, own.kind);
            }
        }
    }
}

impl Index<SlotIndex> for Region<'_> {
    type Output = Slot;

    fn index(&self, slot: SlotIndex) -> &Slot {
        &self.slots[slot.0]
    }
}

/// Updates the open brackets for one more token. Gives the opener that it closes.
pub(crate) fn track_brackets<T>(
    grammar: &Grammar,
    open: &mut Vec<(T, Kind)>,
    label: T,
    kind: Kind,
) -> Option<T> {
    /// In `f({1)`, the `)` closes the `(` past the `{`.
    const OPENERS_SEARCHED: usize = 4;
    if !grammar.kind(kind).closers.is_empty() {
        open.push((label, kind));
    }
    let mut innermost = open.iter().rev().take(OPENERS_SEARCHED);
    let closed = innermost.position(|opener| grammar.closes(opener.1, kind))?;
    open.drain(open.len() - 1 - closed..).next().map(|opener| opener.0)
}
