//! Readings of misspelt, joined and split words, of another language's marks, and of characters that only look right.

use super::{Damage, Reader};
use crate::model::text_hash;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::style::least_space;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::{Class, Quote};

impl Reader<'_> {
    pub(super) fn read_words(&mut self) {
        let line = self.failing_line();
        let previous_line = (0..*line.start()).rfind(|&at| self.words[at].token.starts_line);
        for at in 0..=self.failure {
            // A line's first word decides how all of it is read.
            if at + 6 > self.failure || at == *line.start() || Some(at) == previous_line {
                self.respell(&self.words[at]);
                self.follow_hints(at);
                self.swap(at);
                self.join_at_hyphen(at);
                self.unquote(at);
            }
        }
        self.replace_lookalikes(&self.words[*line.end()]);
        let region = self.region;
        for slot in region.slots().filter(|&slot| region[slot].token <= region.failure) {
            if let Some(next) = region.neighbour(slot, 1) {
                self.join(region.word(slot), next, region[slot].token + 1 == region.failure);
            }
        }
    }

    fn respell(&mut self, word: &Word) {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        if !(2..=40).contains(&word.text.len())
            || !word.text.chars().all(|c| c.is_alphanumeric() || c == '_')
        {
            return;
        }
        let (lower, shown) = (word.text.to_lowercase(), quoted(word.text));
        for kind in grammar
            .all_kinds()
            .filter(|&kind| vocabulary.class(kind) == Class::Keyword && kind != word.kind())
        {
            let Some(keyword) = grammar.kind(kind).sample.as_deref() else { continue };
            let allowed = if keyword.len() > 5 { 2 } else { 1 };
            if keyword.len().abs_diff(word.text.len()) <= allowed
                && vocabulary.class(word.kind()) != Class::Keyword
            {
                let distance = strsim::osa_distance(&lower, &keyword.to_lowercase());
                if distance <= allowed {
                    let prior = 1.0 + distance as f32 * if keyword.len() > 3 { 1.5 } else { 4.0 };
                    let edits = vec![replace(word.token.range(), keyword)];
                    let piece = Piece::new(
                        edits,
                        word.token.range(),
                        format!("unexpected {shown}; did you mean `{keyword}`?"),
                        format!("replace {shown} with `{keyword}`"),
                    );
                    self.offer(
                        Damage::Misspelt,
                        prior,
                        &[distance as u32 * 8 + keyword.len().min(5) as u32],
                        piece,
                    );
                }
            }
            let splits = [
                word.text.strip_prefix(keyword).map(|_| keyword.len()),
                word.text.strip_suffix(keyword).map(str::len),
            ];
            for split in splits
                .into_iter()
                .flatten()
                .filter(|&split| 0 < split && split < word.text.len() && vocabulary.skips_spaces)
            {
                let (side, title) =
                    (if split == keyword.len() { "after" } else { "before" }, "insert a space");
                let piece = Piece::new(
                    vec![insert(word.start() + split, " ")],
                    word.token.range(),
                    format!("missing a space {side} `{keyword}`"),
                    title,
                );
                self.offer(
                    Damage::RunTogether,
                    if keyword.len() > 2 { 3.5 } else { 5.5 },
                    &[keyword.len().min(5) as u32],
                    piece,
                );
            }
        }
    }

    fn join(&mut self, word: &Word, next: &Word, is_at_failure: bool) {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        if next.skipped != " "
            || word.text.len() + next.text.len() > 60
            || word.text.is_empty()
            || next.text.is_empty()
        {
            return;
        }
        let is_name = |word: &Word| {
            vocabulary.class(word.kind()) == Class::Content
                && word.text.starts_with(char::is_alphabetic)
        };
        let spells = |text: &str| {
            text.len() == word.text.len() + next.text.len()
                && text.starts_with(word.text)
                && text.ends_with(next.text)
        };
        let is_literal = grammar
            .kinds
            .iter()
            .any(|kind| kind.is_literal && kind.sample.as_deref().is_some_and(spells));
        if is_literal || (is_at_failure && is_name(word) && is_name(next)) {
            let glue = if is_literal { "" } else { "_" };
            let (old, new) = (
                quoted(&format!("{} {}", word.text, next.text)),
                quoted(&format!("{}{glue}{}", word.text, next.text)),
            );
            let piece = Piece::new(
                vec![replace(word.end()..next.start(), glue)],
                word.start()..next.end(),
                format!("{old} is two words; did you mean {new}?"),
                format!("replace {old} with {new}"),
            );
            self.offer(
                Damage::Split,
                if is_literal { 0.0 } else { 7.0 },
                &[u32::from(is_literal)],
                piece,
            );
        }
    }

    /// A name with a hyphen, in a language that reads that as a minus.
    fn join_at_hyphen(&mut self, at: usize) {
        let [word, hyphen, next, ..] = &self.words[at..] else { return };
        let is_name =
            |word: &Word| word.text.starts_with(char::is_alphabetic) && word.text.len() <= 40;
        if hyphen.text == "-"
            && hyphen.skipped.is_empty()
            && next.skipped.is_empty()
            && is_name(word)
            && is_name(next)
        {
            let piece = Piece::new(
                vec![replace(hyphen.token.range(), "_")],
                hyphen.token.range(),
                "a name cannot hold `-`",
                "replace `-` with `_`",
            );
            self.offer(Damage::Hyphenated, 3.0, &[], piece);
        }
    }

    /// A name in quotes, as JSON would have it, before the `=` that assigns to it.
    fn unquote(&mut self, at: usize) {
        let [word, next, ..] = &self.words[at..] else { return };
        let unquoted = |quote: &Quote| word.text.strip_prefix(quote.mark)?.strip_suffix(quote.mark);
        let Some(name) = self.language.vocabulary().quotes.iter().find_map(unquoted) else {
            return;
        };
        if next.text == "="
            && name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        {
            let edits = vec![
                replace(word.start()..word.start() + 1, ""),
                replace(word.end() - 1..word.end(), ""),
            ];
            let piece =
                Piece::new(edits, word.token.range(), "a name has no quotes", "remove the quotes");
            self.offer(Damage::QuotedName, 1.5, &[], piece);
        }
    }

    /// Two marks typed in the wrong order.
    fn swap(&mut self, at: usize) {
        let [word, next, ..] = &self.words[at..] else { return };
        let is_mark = |word: &Word| {
            matches!(self.language.vocabulary().class(word.kind()), Class::Mark | Class::Separator)
        };
        if at + 1 >= self.failure
            && is_mark(word)
            && is_mark(next)
            && next.skipped.is_empty()
            && word.text != next.text
        {
            let (range, swapped) =
                (word.start()..next.end(), format!("{}{}", next.text, word.text));
            let (old, new) = (quoted(&format!("{}{}", word.text, next.text)), quoted(&swapped));
            let piece = Piece::new(
                vec![replace(range.clone(), swapped)],
                range,
                format!("expected {new}, not {old}"),
                format!("replace {old} with {new}"),
            );
            let both = [text_hash(word.text) ^ text_hash(next.text).rotate_left(7)];
            self.offer(Damage::Swapped, 6.0, &both, Piece { count: 2, ..piece });
        }
    }

    fn follow_hints(&mut self, at: usize) {
        let word = &self.words[at];
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        for hint in self
            .language
            .grammar()
            .hints
            .iter()
            .filter(|hint| !word.text.is_empty() && hint.wrong.starts_with(word.text))
        {
            let text = self.text_from(word.start(), hint.wrong.len() + 1);
            let Some(rest) = text
                .strip_prefix(&hint.wrong)
                .filter(|rest| !(hint.wrong.ends_with(is_wordy) && rest.starts_with(is_wordy)))
            else {
                continue;
            };
            let before = at
                .checked_sub(1)
                .filter(|_| word.skipped.is_empty())
                .map_or("", |before| self.words[before].text);
            let left = least_space(self.parser, before, &hint.right);
            let right =
                if hint.right.ends_with(is_wordy) && rest.starts_with(is_wordy) { " " } else { "" };
            let (range, old, new) = (
                word.start()..word.start() + hint.wrong.len(),
                quoted(hint.wrong.trim()),
                quoted(&hint.right),
            );
            let spaces = if hint.right.is_empty() { usize::from(rest.starts_with(' ')) } else { 0 };
            let (message, title) = match hint.right.is_empty() {
                true => (format!("unexpected {old}"), format!("remove {old}")),
                false => {
                    (format!("expected {new}, not {old}"), format!("replace {old} with {new}"))
                }
            };
            let mut piece = Piece::new(
                vec![replace(
                    range.start..range.end + spaces,
                    format!("{left}{}{right}", hint.right),
                )],
                range,
                hint.message.clone().unwrap_or(message),
                title,
            );
            // A mark that starts a comment takes the rest of the line out of the program.
            let hides_code = self.language.vocabulary().line_comment == Some(hint.right.as_str());
            piece.changes_content = hides_code && !word.token.starts_line;
            let prior = if piece.changes_content { 6.0 } else { 2.5 };
            let details = [
                text_hash(&hint.wrong),
                u32::from(word.token.starts_line),
                u32::from(rest.starts_with(' ')),
            ];
            self.offer(Damage::Hinted, prior, &details, piece);
        }
    }

    fn replace_lookalikes(&mut self, word: &Word) {
        let plain = |character: char| match character {
            '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'
            | '\u{feff}'
            | '\u{ad}' => Some(String::new()),
            '\u{2010}'..='\u{2015}' | '−' => Some("-".into()),
            '×' => Some("*".into()),
            '…' => Some("...".into()),
            '≤' => Some("<=".into()),
            '≥' => Some(">=".into()),
            '\u{37e}' => Some(";".into()),
            '\u{ff01}'..='\u{ff5e}' => {
                char::from_u32(u32::from(character) - 0xfee0).map(String::from)
            }
            _ => (character.is_whitespace() && !character.is_ascii()).then(|| " ".into()),
        };
        let Some((first, new)) =
            word.text.chars().next().and_then(|first| Some((first, plain(first)?)))
        else {
            return;
        };
        // All of them on one line are one mistake.
        let (tree, class) =
            (self.region.tree, |word: &Word| self.language.vocabulary().class(word.kind()));
        let line = tree.words(tree.token_at(word.start())..self.region.failure + 200);
        let line = line
            .iter()
            .take_while(|other| other.start() == word.start() || !other.token.starts_line);
        let strays =
            line.filter(|other| class(other) == Class::Stray && other.text.starts_with(first));
        let edits: Vec<_> = strays
            .map(|stray| replace(stray.start()..stray.start() + first.len_utf8(), &new))
            .collect();
        let (range, old) =
            (word.start()..word.start() + first.len_utf8(), format!("U+{:04X}", u32::from(first)));
        let (message, title) = match new.as_str() {
            "" => (
                format!("the invisible character {old} cannot stand here"),
                format!("remove {old}"),
            ),
            " " => (format!("{old} only looks like a space"), "replace it with a space".into()),
            _ => (
                format!("`{first}` ({old}) only looks like `{new}`"),
                format!("replace it with `{new}`"),
            ),
        };
        self.offer(
            Damage::Lookalike,
            -1.0,
            &[],
            Piece { count: edits.len(), ..Piece::new(edits, range, message, title) },
        );
    }
}
