//! The tokens that the table sees for one mistake: windows where edits are likely, and what folding leaves between.

mod fold;
mod suspects;

use std::ops::Range;

pub(crate) use fold::unfolded;

use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::text::{Parser, Tree, Word, conflict_within, conflicts};

pub(crate) const MAX_TOKENS: usize = crate::table::MAX_SEARCHED_TOKENS;
const COMFORTABLE_TOKENS: usize = 143;
const BEFORE_FAILURE: usize = 10;
const AFTER_FAILURE: usize = 6;
const LOOKAHEAD: usize = 5;
/// Conflicts closer than this may be one mistake.
const NEAR: usize = 12;
const MAX_CLUSTER: usize = 32;
const MAX_LINE: usize = 120;
/// Words fetched around each kept token, for its features.
const CONTEXT: usize = 24;

pub(crate) struct Region<'a> {
    pub tree: &'a Tree,
    /// The token at which a parser first cannot go on.
    pub failure: usize,
    /// The kinds of the token before the failure, and of the failure.
    pub symptom: [Kind; 2],
    /// Edits from this token on belong to later mistakes.
    pub end: usize,
    /// The next far conflict, or else the text's end.
    pub horizon: usize,
    /// The table's tokens, and last the one before which it stops. Empty if they would be too many.
    pub slots: Vec<Slot>,
    /// The slots' words, and their neighbours.
    words: Vec<(usize, Word<'a>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub token: usize,
    word: usize,
    /// The slot of the innermost opener that is open before it.
    pub opener: Option<usize>,
    /// It lies far before a failure whose cause is near, so it is only context.
    pub is_fixed: bool,
}

impl<'a> Region<'a> {
    pub fn around(parser: &mut Parser, tree: &'a Tree, failure: usize) -> Self {
        let (cluster, horizon) = cluster(parser, tree, failure);
        let last = cluster[cluster.len() - 1];
        let line_start = parser
            .previous_line_within(tree, failure + 1, u8::MAX)
            .filter(|&start| failure - start < MAX_LINE);
        let end = line_end(parser, tree, last).max(last + AFTER_FAILURE).min(horizon);
        // The table stops soon after. Trying a candidate on the text shows how it fares with the rest.
        let table_end = (end + LOOKAHEAD).min(horizon);
        let mut windows = vec![
            failure.saturating_sub(BEFORE_FAILURE)..last + AFTER_FAILURE,
            end.saturating_sub(1)..table_end,
        ];
        windows.extend(line_start.map(|start| start.saturating_sub(1)..start + 3));

        let is_far = failure > BEFORE_FAILURE
            && conflict_within(parser, tree, failure - BEFORE_FAILURE, failure + 1).is_none();
        let mut suspects = if is_far { suspects::suspects(parser, tree, failure) } else { vec![] };
        let mut kept = loop {
            let all = suspects
                .iter()
                .flatten()
                .chain(&windows)
                .map(|window| window.start.min(table_end)..window.end.min(table_end));
            let mut all: Vec<_> = all.collect();
            all.sort_by_key(|window| window.start);
            let kept = unfolded(
                parser,
                tree,
                &all,
                &cluster,
                if suspects.len() > 1 { COMFORTABLE_TOKENS } else { MAX_TOKENS },
            );
            if kept.is_some() || suspects.pop().is_none() {
                break kept;
            }
        };
        kept.iter_mut().for_each(|kept| kept.push(table_end));
        // An insertion before the horizon's token is this mistake's own.
        let end = if end == horizon { end + 1 } else { end };
        let mut region = Region { end, horizon, ..Self::bare(tree, failure) };
        let editable =
            if is_far { 0 } else { windows.iter().map(|window| window.start).min().unwrap_or(0) };
        region.add_slots(parser.language.grammar(), &kept.unwrap_or_default(), editable);
        region
    }

    /// Without slots, for readings alone.
    pub(crate) fn bare(tree: &'a Tree, failure: usize) -> Self {
        let symptom = [failure.saturating_sub(1), failure].map(|token| tree.kind(token));
        Self {
            tree,
            failure,
            symptom,
            end: failure + 1,
            horizon: tree.token_count() - 1,
            slots: vec![],
            words: vec![],
        }
    }

    /// Whether no far conflict follows.
    pub fn is_closed(&self) -> bool {
        self.tree.kind(self.horizon) == Kind::END
    }

    pub fn word(&self, slot: usize) -> &Word<'a> {
        &self.words[self.slots[slot].word].1
    }

    /// The word so many tokens after a slot's in the text, whether folded or not.
    pub fn neighbour(&self, slot: usize, offset: isize) -> Option<&Word<'a>> {
        let Slot { token, word, .. } = self.slots[slot];
        let (index, word) = self.words.get(word.checked_add_signed(offset)?)?;
        (Some(*index) == token.checked_add_signed(offset)).then_some(word)
    }

    /// The nearest word with text before a slot.
    pub fn text_before(&self, slot: usize) -> Option<&Word<'a>> {
        (1..).map_while(|back| self.neighbour(slot, -back)).find(|word| !word.text.is_empty())
    }

    /// The first word from a slot on that has text, or is the end.
    pub fn text_from(&self, slot: usize) -> Word<'a> {
        let has_text = |word: &Word| !word.text.is_empty() || word.kind() == Kind::END;
        let near = (0..).map_while(|ahead| self.neighbour(slot, ahead)).copied().find(has_text);
        near.or_else(|| {
            (self.slots[slot].token..).map(|token| self.tree.word(token)).find(has_text)
        })
        .unwrap_or(*self.word(slot))
    }

    fn add_slots(&mut self, grammar: &Grammar, kept: &[usize], first_editable: usize) {
        let mut open: Vec<(usize, Kind)> = vec![];
        for run in kept.chunk_by(|a, b| b - a <= CONTEXT) {
            let range: Range<usize> = run[0].saturating_sub(CONTEXT)..run[run.len() - 1] + CONTEXT;
            let first_word = self.words.len();
            self.words.extend((range.start..).zip(self.tree.words(range.clone())));
            for &token in run {
                let word = first_word + token - range.start;
                self.slots.push(Slot {
                    token,
                    word,
                    opener: open.last().map(|opener| opener.0),
                    is_fixed: token < first_editable,
                });
                track_brackets(grammar, &mut open, self.slots.len() - 1, self.words[word].1.kind());
            }
        }
    }
}

/// Updates the open brackets for one more token. Gives the opener that it closes.
pub(crate) fn track_brackets<T>(
    grammar: &Grammar,
    open: &mut Vec<(T, Kind)>,
    label: T,
    kind: Kind,
) -> Option<T> {
    if !grammar.kind(kind).closers.is_empty() {
        open.push((label, kind));
    }
    let closed = open.iter().rev().take(4).position(|opener| grammar.closes(opener.1, kind))?;
    open.drain(open.len() - 1 - closed..).next().map(|opener| opener.0)
}

/// The conflicts to mend together with the one at `failure`, and the first one after them, or else the text's end.
fn cluster(parser: &mut Parser, tree: &Tree, failure: usize) -> (Vec<usize>, usize) {
    let mut found = conflicts(parser, tree, failure, failure + MAX_CLUSTER, MAX_CLUSTER);
    let layout = parser.language.grammar().lexicon.layout.as_ref();
    // The table cannot mend indentation.
    let is_indentation = |token: usize| {
        let word = tree.word(token);
        word.text.is_empty()
            && word.kind() != Kind::END
            && layout.is_some_and(|layout| layout.newline != word.kind())
    };
    let near = found
        .windows(2)
        .take_while(|pair| pair[1] - pair[0] <= NEAR && !is_indentation(pair[1]))
        .count();
    found.truncate(near + 1);
    let end = tree.token_count() - 1;
    let horizon = conflict_within(parser, tree, found[near] + 1, end).unwrap_or(end);
    (found, horizon)
}

/// The token after the line that holds `token`, if that is near. With layout, the line is the logical one.
fn line_end(parser: &Parser, tree: &Tree, token: usize) -> usize {
    let end = match &parser.language.grammar().lexicon.layout {
        Some(layout) => tree
            .words(token..token + MAX_LINE)
            .iter()
            .position(|word| word.kind() == layout.newline)
            .map(|ahead| token + ahead),
        None => parser.next_line_within(tree, token + 1, u8::MAX).or(Some(tree.token_count() - 1)),
    };
    end.filter(|&end| end < token + MAX_LINE).map_or(token, |end| end + 1)
}
