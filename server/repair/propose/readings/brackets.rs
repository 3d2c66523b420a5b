//! One mistake that takes several edits of a bracket's tokens.

use super::{Damage, Reader, WordIndex};
use crate::kind::Kind;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::style::is_wordy;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

/// `dict[x=1, y=2]`
const WRONG_PAIR: f32 = 6.0;
/// `[a b c]`, as a shell or a Lisp would have it.
const NO_SEPARATORS: f32 = 4.0;
/// For each name that the text has nowhere else: `input(enter your age)` is no list.
const UNKNOWN_ITEM: f32 = 2.5;

/// `get(1.name`
const CLOSER_WITHIN_TOKEN: f32 = -2.0;

const MAX_TOKENS: usize = 200;
const LEAST_ITEMS: usize = 3;

impl<'a> Reader<'a> {
    pub(super) fn read_brackets(&mut self) {
        self.change_pair();
        self.separate_items();
        self.close_within_token();
    }

    /// Without its `)`, `get(1).name` has the number `1.`.
    fn close_within_token(&mut self) {
        let (grammar, tree) = (self.language.grammar(), self.region.tree);
        let Some(word) = self.words[..self.failure].last() else { return };
        let Some(at) = word.text.find(|c: char| !is_wordy(c)).filter(|&at| at > 0) else { return };
        let is_stuck = self.words[self.failure].skipped.is_empty();
        if !is_stuck || self.class(word) != Class::Content || !self.is_one_token(&word.text[..at]) {
            return;
        }
        let Some(opener) = self.parser.open_brackets(tree, self.region.failure).pop() else {
            return;
        };
        let opener = tree.word(opener.token());
        let Some(closer) = &grammar.kind(grammar.kind(opener.kind()).closers[0]).sample else {
            return;
        };
        let (place, shown) = (word.start() + at, quoted(closer));
        let (message, title) = (format!("missing {shown}"), format!("insert {shown}"));
        let piece = Piece {
            opener: Some(opener.token.range()),
            closers: Some(closer.clone()),
            trust: Trust::Guess,
            ..Piece::new(vec![insert(place, closer)], word.start()..place, message, title)
                .presuming()
        };
        self.offer(Damage::CloserWithinToken, CLOSER_WITHIN_TOKEN, &[], piece);
    }

    /// Where a mark such as `=` or `:` belongs between other brackets than those around it.
    fn change_pair(&mut self) {
        let (grammar, mark) = (self.language.grammar(), self.words[self.failure].text);
        if self.customs.separators.first() == Some(mark)
            || !self.customs.before_values().any(|other| other == mark)
        {
            return;
        }
        let Some((opener, closer)) = self.enclosing_pair() else { return };
        let is_other = |&kind: &Kind| {
            self.language.vocabulary().class(kind) == Class::Mark && kind != opener.kind()
        };
        let text = |kind: Kind| grammar.kind(kind).sample.as_deref();
        let pair = |kind: Kind| text(kind).zip(text(*grammar.kind(kind).closers.first()?));
        let others: Vec<_> = grammar.all_kinds().filter(is_other).filter_map(pair).collect();
        for (open, close) in others {
            let (old, new) =
                (format!("`{}…{}`", opener.text, closer.text), format!("`{open}…{close}`"));
            let edits =
                vec![replace(opener.token.range(), open), replace(closer.token.range(), close)];
            let (message, title) = (
                format!("`{mark}` cannot stand here in {old}"),
                format!("replace {old} with {new}"),
            );
            let piece =
                Piece { count: 2, ..Piece::new(edits, opener.token.range(), message, title) };
            let details = [crate::model::text_hash([opener.text, open].concat())];
            self.offer(Damage::WrongPair, WRONG_PAIR, &details, piece);
        }
    }

    /// The innermost marks that pair up around the failure, if it is in their first item.
    fn enclosing_pair(&self) -> Option<(Word<'a>, Word<'a>)> {
        let (grammar, tree, failure) =
            (self.language.grammar(), self.region.tree, self.region.failure);
        let mut before = self.words[..self.failure].iter().rev();
        let opener = before.find(|word| {
            grammar.kind(word.kind()).is_paired() || self.class(word) == Class::Separator
        });
        let opener = opener.filter(|word| {
            self.class(word) == Class::Mark && grammar.kind(word.kind()).is_opener()
        })?;
        let mut depth = 0;
        let closer = tree.words(failure..failure + MAX_TOKENS).into_iter().find(|word| {
            let info = grammar.kind(word.kind());
            depth += i32::from(info.is_opener()) - i32::from(info.is_closer);
            depth < 0
        })?;
        grammar.closes(opener.kind(), closer.kind()).then_some((*opener, closer))
    }

    /// Where a bracket holds nothing but values, with only spaces between.
    fn separate_items(&mut self) {
        let Some(separator) = self.customs.separators.first() else { return };
        let Some(items) = self.failure.checked_sub(1).and_then(|first| self.bare_items(first))
        else {
            return;
        };
        let is_unknown = |item: &&Word| {
            self.is_name(item) && item.text.len() > 1 && self.surroundings.uses(item.text) <= 1
        };
        let unknown = items.iter().filter(is_unknown).count().min(LEAST_ITEMS);
        let edits: Vec<_> = items.windows(2).map(|pair| insert(pair[0].end(), separator)).collect();
        let (count, range) = (edits.len(), items[0].start()..items[items.len() - 1].end());
        let piece = Piece::new(
            edits,
            range,
            format!("missing `{separator}` between these items"),
            format!("insert `{separator}` between the items"),
        )
        .presuming();
        let prior = NO_SEPARATORS + UNKNOWN_ITEM * unknown as f32;
        self.offer(Damage::NoSeparators, prior, &[unknown as u32], Piece { count, ..piece });
    }

    fn bare_items(&self, first: WordIndex) -> Option<Vec<Word<'a>>> {
        let (grammar, opener) = (self.language.grammar(), self.words[..first].last()?);
        if self.class(opener) != Class::Mark || !grammar.kind(opener.kind()).is_opener() {
            return None;
        }
        let first = self.token_index(first);
        let mut words = self.region.tree.words(first..first + MAX_TOKENS);
        let is_value = |word: &Word| self.language.vocabulary().is_value[word.kind().index()];
        let count = words.iter().position(|word| !is_value(word))?;
        let is_spaced = words[..count]
            .iter()
            .skip(1)
            .all(|item| !item.skipped.is_empty() && !item.token.starts_line);
        let is_closed = grammar.closes(opener.kind(), words[count].kind());
        words.truncate(count);
        (count >= LEAST_ITEMS && is_spaced && is_closed).then_some(words)
    }
}
