//! What the brackets hold that a candidate makes or breaks.
//!
//! In `int(input("Size: ", 16)`, a `)` fits at two places. The tokens beside them hardly tell
//! which, but `input` with two arguments and `int` with one do.

use std::ops::Range;

use crate::index::ByteOffset;
use crate::language::Language;
use crate::model::{Feature, feature, text_hash};
use crate::repair::candidate::Candidate;
use crate::text::{Tree, Word, patch};
use crate::vocabulary::Class;

/// So many tokens are read on each side of the edits.
const REACH: usize = 40;
const MAX_TOKENS: usize = 200;
const MAX_OPERATORS: usize = 3;
const MAX_NAME_BYTES: usize = 12;

/// Models know the features by these numbers.
#[derive(Clone, Copy)]
enum Fact {
    Made = 620,
    Broken = 621,
    Items = 622,
    CalleeAndItems = 623,
    Ends = 624,
    Operator = 625,
    CalleeAndOperator = 626,
    CalleeAndNext = 627,
    CalleeAndMember = 628,
    Redundant = 629,
    LikeSibling = 630,
    Lines = 631,
}

/// A pair of brackets, as far as it has been read.
#[derive(Default)]
struct Pair {
    opener: usize,
    /// Those of its parts that are no separators. An inner pair is one part.
    parts: u32,
    items: u32,
    /// The kind that starts the first item, and whether another item starts with another.
    first: u32,
    is_mixed: bool,
    is_in_item: bool,
    operators: Vec<u32>,
    /// How many items the last pair had that started one of its own.
    sibling_items: Option<u32>,
    starts_item: bool,
}

pub(super) fn features(language: &Language, old: &Tree, candidate: &Candidate) -> Vec<Feature> {
    let span = patch::span(&candidate.edits);
    let (first, last) = (old.token_at(span.start), old.token_at(span.end));
    if last - first > MAX_TOKENS {
        return vec![];
    }
    let start = old.word(first.back(REACH)).start().min(span.start);
    let end = old.word((last + REACH).min(old.end())).end();
    let was = describe(language, old, start..end);
    let is = describe(language, &candidate.tree, start..end + candidate.tree.len() - old.len());
    let tagged = |fact: Fact| move |of_pair| feature(fact as u32, &[of_pair]);
    without(&is, &was)
        .map(tagged(Fact::Made))
        .chain(without(&was, &is).map(tagged(Fact::Broken)))
        .collect()
}

/// The features of all the whole pairs in a stretch, in order of their values.
fn describe(language: &Language, tree: &Tree, bytes: Range<ByteOffset>) -> Vec<Feature> {
    let (grammar, vocabulary) = (language.grammar(), language.vocabulary());
    let first = tree.token_at(bytes.start);
    let words = tree.words(first..(tree.token_at(bytes.end) + 1).min(first + 2 * MAX_TOKENS));
    let (mut features, mut open) = (vec![], vec![Pair::default()]);
    for (at, word) in words.iter().enumerate() {
        let (info, class) = (grammar.kind(word.kind()), vocabulary.class(word.kind()));
        let inner = open.len() - 1;
        if class == Class::Mark && info.is_closer {
            if let Some(pair) = open.pop_if(|_| inner > 0) {
                let outer = &mut open[inner - 1];
                if grammar.closes(words[pair.opener].kind(), word.kind()) {
                    pair.describe(language, &words, at, outer, &mut features);
                }
                outer.sibling_items = pair.starts_item.then_some(pair.items);
            }
            continue;
        }
        let starts_item = !open[inner].is_in_item;
        open[inner].add(language, word);
        if class == Class::Mark && info.is_opener() {
            open.push(Pair { opener: at, starts_item, ..Pair::default() });
        }
    }
    features.sort_unstable();
    features
}

impl Pair {
    fn add(&mut self, language: &Language, word: &Word) {
        let vocabulary = language.vocabulary();
        let (class, kind) = (vocabulary.class(word.kind()), vocabulary.hashes[word.kind().index()]);
        if class == Class::Separator
            && language.grammar().customs.separators.first() == Some(word.text)
        {
            self.is_in_item = false;
            return;
        }
        self.parts += 1;
        if !std::mem::replace(&mut self.is_in_item, true) {
            self.items += 1;
            self.is_mixed |= self.items > 1 && kind != self.first;
            self.first = if self.items == 1 { kind } else { self.first };
        }
        let is_operator = matches!(class, Class::Mark | Class::Keyword | Class::Separator)
            && !language.grammar().kind(word.kind()).is_opener();
        if is_operator && self.operators.len() < MAX_OPERATORS && !self.operators.contains(&kind) {
            self.operators.push(kind);
        }
    }

    fn describe(
        &self,
        language: &Language,
        words: &[Word],
        closer: usize,
        outer: &Pair,
        features: &mut Vec<Feature>,
    ) {
        let hashes = &language.vocabulary().hashes;
        let kind = |at: usize| words.get(at).map_or(0, |word| hashes[word.kind().index()]);
        let name = |at: usize| match words.get(at) {
            Some(word) if word.text.len() <= MAX_NAME_BYTES => text_hash(word.text),
            _ => kind(at),
        };
        let place_before = self.opener.wrapping_sub(1);
        let (opener, before, callee) = (kind(self.opener), kind(place_before), name(place_before));
        let (items, next) = (self.items.min(4), kind(closer + 1));
        let like_sibling = outer.sibling_items.filter(|_| self.starts_item);
        let like_sibling = like_sibling.map_or(0, |items| 1 + u32::from(items == self.items));
        let starts_line = |at: usize| u32::from(words[at].token.starts_line);
        let spans_lines = (self.opener + 1..closer).any(|at| starts_line(at) == 1).into();

        let mut note = |fact: Fact, parts: &[u32]| {
            features.push(feature(fact as u32, &[opener, feature(0, parts)]));
        };
        note(Fact::Items, &[before, items, self.is_mixed.into()]);
        note(Fact::CalleeAndItems, &[callee, items]);
        note(Fact::Ends, &[self.first, kind(closer - 1), items.min(2)]);
        note(Fact::CalleeAndNext, &[callee, next]);
        note(Fact::CalleeAndMember, &[callee, name(closer + 2)]);
        note(Fact::Redundant, &[before, self.parts.min(2), self.first, next]);
        note(Fact::LikeSibling, &[like_sibling]);
        note(Fact::Lines, &[starts_line(self.opener + 1), spans_lines, starts_line(closer)]);
        for &operator in &self.operators {
            note(Fact::Operator, &[before, operator]);
            note(Fact::CalleeAndOperator, &[callee, operator]);
        }
    }
}

/// What is left of one sorted list when each member of another takes one like it away.
fn without<'a>(all: &'a [Feature], others: &'a [Feature]) -> impl Iterator<Item = Feature> + 'a {
    let mut others = others.iter().copied().peekable();
    all.iter().copied().filter(move |&own| {
        while others.next_if(|&other| other < own).is_some() {}
        others.next_if_eq(&own).is_none()
    })
}
