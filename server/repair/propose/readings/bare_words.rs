//! Readings of words that needed quotes.

use super::quotes::QUOTE_MARKS;
use super::{Damage, Reader};
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::text::patch::insert;
use crate::vocabulary::Class;

impl Reader<'_> {
    pub(super) fn quote_bare_words(&mut self) {
        let Some(quote) = self.language.vocabulary().quotes.first() else { return };
        let (line, vocabulary) = (self.failing_line(), self.language.vocabulary());
        let is_bare = |at: usize| {
            let word = &self.words[at];
            !word.text.is_empty()
                && !word.text.contains(QUOTE_MARKS)
                && (word.text.contains(char::is_alphanumeric)
                    || vocabulary.class(word.kind()) == Class::Stray)
        };
        let is_edge = |at: usize| {
            self.words.get(at).is_none_or(|word| {
                word.text.is_empty()
                    || ["(", "[", "{", "}", "]", ")", ",", ":", "=", ";"].contains(&word.text)
            })
        };
        let starts_value = |&at: &usize| {
            (is_bare(at) || self.words[at].text == "/")
                && (at == 0 || is_edge(at - 1) || self.words[at].token.starts_line)
        };
        let mut spans = vec![];
        for first in line.clone().rev().take(8).filter(starts_value).take(2) {
            let on_line = (first..self.words.len()).take_while(|&at| {
                (at == first || !self.words[at].token.starts_line)
                    && !self.words[at].text.contains(QUOTE_MARKS)
            });
            let ends = on_line.filter(|&at| {
                at + 2 >= self.failure
                    && !is_edge(at)
                    && (is_edge(at + 1) || self.words[at + 1].token.starts_line)
            });
            spans.extend(ends.take(2).map(|last| (first, last)));
        }
        for (first, last) in spans {
            let range = self.words[first].start()..self.words[last].end();
            let edges = (first..last).filter(|&at| {
                [",", ":", "=", "(", ")", "[", "]", "{", "}"].contains(&self.words[at].text)
            });
            let (edges, spaced_edges) = edges.fold((0, 0), |(all, spaced), at| {
                (all + 1, spaced + u32::from(!self.words[at + 1].skipped.is_empty()))
            });
            let is_stray = vocabulary.class(self.words[first].kind()) == Class::Stray;
            let is_code = |at: usize| {
                vocabulary.class(self.words[at].kind()) == Class::Keyword
                    || self.language.grammar().kind(self.words[at].kind()).is_closer
            };
            let spaced_edges =
                spaced_edges + u32::from(!is_stray && (is_code(first) || is_code(last)));
            let shown = quoted(&self.region.tree.text(range.clone()));
            let edits = vec![insert(range.start, quote.mark), insert(range.end, quote.mark)];
            let prior = if is_stray { 3.0 } else { 8.0 } + edges as f32 + 3.0 * spaced_edges as f32;
            let details = [(last - first).min(4) as u32, edges.min(2), spaced_edges.min(2)];
            self.offer(
                Damage::BareWords,
                prior,
                &details,
                Piece::new(edits, range, format!("{shown} needs quotes"), format!("quote {shown}")),
            );
        }
    }
}
