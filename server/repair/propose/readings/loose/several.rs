//! Several values in a row, where the language has room for one: `{"a": 1} {"a": 2}`.

use crate::grammar::Nesting;
use crate::index::TokenIndex;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::line_break;
use crate::repair::propose::readings::{Damage, Reader};
use crate::text::Word;
use crate::text::patch::{insert, replace};

const MAX_TOKENS: usize = 200_000;

impl Reader<'_> {
    pub(super) fn read_several_values(&mut self, nesting: &Nesting) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let is_comma = |word: &Word| word.text.parse() == Ok(nesting.comma);
        let first = tree.word(TokenIndex::FIRST);
        let second = self.words[self.failure + usize::from(is_comma(&self.words[self.failure]))];
        // After a closer that comes too early, the next value is indented.
        if self.failure == 0
            || second.token.indent != first.token.indent
            || !self.is_like(&first, &second)
            || self.are_one_value(&first, &second)
            || self.language.grammar().lexicon.layout.is_some()
            || !self.parser.open_brackets(tree, failure).is_empty()
        {
            return;
        }

        let ([opener, closer], margin) = (nesting.list, line_break(second.skipped).unwrap_or(""));
        let mut edits = vec![insert(first.start(), format!("{opener}{margin}"))];
        let (mut count, mut depth) = (1, 0usize);
        for pair in tree.words(failure.back(1)..failure + MAX_TOKENS).windows(2) {
            let (last, word) = (&pair[0], &pair[1]);
            if depth == 0 && self.is_like(&first, word) {
                edits.extend((!is_comma(last)).then(|| insert(last.end(), nesting.comma)));
                count += 1;
            } else if depth == 0 && word.text.is_empty() {
                let start = if is_comma(last) { last.start() } else { last.end() };
                edits.push(replace(start..last.end(), format!("{margin}{closer}")));
            } else if depth == 0 && !is_comma(word) {
                return;
            }
            let kind = self.language.grammar().kind(word.kind());
            depth = depth + usize::from(kind.is_opener()) - usize::from(kind.is_closer);
        }

        // It may be a file of one value a line under the wrong name, so the fix is not sure.
        let message = format!("there are {count} values in a row, and room for only one");
        let piece = Piece::new(edits, second.token.range(), message, "put them in a list");
        self.offer_choices(Damage::SeveralValues, Trust::Guess, [piece]);
    }

    /// As are the tokens of `007` and `1 000`.
    fn are_one_value(&self, first: &Word, second: &Word) -> bool {
        second.start() == self.words[self.failure].start()
            && !second.token.starts_line
            && !self.language.grammar().kind(first.kind()).is_opener()
    }

    /// Both open a bracket, or both are whole values.
    fn is_like(&self, first: &Word, other: &Word) -> bool {
        let is_opener = |word: &&Word| self.language.grammar().kind(word.kind()).is_opener();
        let is_value = |word: &&Word| self.language.vocabulary().is_value[word.kind().index()];
        [first, other].iter().all(is_opener) || [first, other].iter().all(is_value)
    }
}
