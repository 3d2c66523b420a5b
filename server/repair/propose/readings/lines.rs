//! Readings of whole lines: another language's comment, and prose.

use super::{Damage, Reader};
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

impl Reader<'_> {
    pub(super) fn read_lines(&mut self) {
        self.read_comments();
        self.set_line_aside();
    }

    fn read_comments(&mut self) {
        let own = self.language.vocabulary().line_comment;
        for at in self.failing_line().rev().take(3) {
            let (word, line) = (&self.words[at], self.rest_of_line(at));
            let marker =
                ["//", "#", "--", "/*", "<!--"].into_iter().find(|marker| line.starts_with(marker));
            let Some(marker) =
                marker.filter(|_| word.token.starts_line || !word.skipped.is_empty())
            else {
                continue;
            };
            let closer = [("/*", "*/"), ("<!--", "-->")]
                .into_iter()
                .find(|pair| pair.0 == marker)
                .map(|pair| pair.1);
            let length = match closer {
                Some(closer) => self
                    .text_from(word.start(), 8 * super::LINE_BYTES)
                    .find(closer)
                    .map(|end| end + closer.len()),
                None => Some(line.trim_end().len()),
            };
            let Some(length) = length else { continue };
            let range = word.start()..word.start() + length;
            let marked = word.start()..word.start() + marker.len();
            // `--x` and `#fff` are more often code.
            let is_spaced = line[marker.len()..].starts_with([' ', '*', '/', '-', '#'])
                || line.len() == marker.len();
            let is_stray = self.language.vocabulary().class(word.kind()) == Class::Stray;
            let prior = if word.token.starts_line { 1.5 } else { 4.5 }
                + if is_spaced || is_stray { 0.0 } else { 8.0 };
            let details =
                [u32::from(word.token.starts_line), u32::from(is_spaced), u32::from(is_stray)];
            let piece =
                match own.filter(|_| length >= line.trim_end().len() && length <= line.len()) {
                    Some(own) => Piece::new(
                        vec![replace(marked.clone(), own)],
                        marked,
                        format!("a comment starts with `{own}`, not `{marker}`"),
                        format!("replace `{marker}` with `{own}`"),
                    ),
                    None => Piece {
                        changes_content: true,
                        ..Piece::new(
                            vec![replace(self.with_margins(word, range), "")],
                            marked,
                            "this comment is not allowed here",
                            "drop the comment",
                        )
                    },
                };
            self.offer(Damage::ForeignComment, prior, &details, piece);
        }
    }

    /// A range from a word on, with the spaces before it, and its line break if nothing else is on the line.
    fn with_margins(&self, word: &Word, range: std::ops::Range<usize>) -> std::ops::Range<usize> {
        let lead = word.skipped.len() - word.skipped.trim_end_matches([' ', '\t']).len();
        let after = self.text_from(range.end, 80);
        let rest = after.trim_start_matches([' ', '\t']);
        let line_break = ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|line_break| rest.starts_with(line_break))
            .filter(|_| word.token.starts_line);
        range.start - lead
            ..range.end
                + line_break.map_or(0, |line_break| after.len() - rest.len() + line_break.len())
    }

    /// The last resort for a line that is no code at all.
    fn set_line_aside(&mut self) {
        let tree = self.region.tree;
        let last = self.region.failure + *self.failing_line().end() - self.failure;
        let Some(first) =
            self.parser.previous_line(tree, last + 1).filter(|&first| last - first < 100)
        else {
            return;
        };
        let end = self.parser.next_line(tree, last + 1).unwrap_or(tree.end() + 1);
        let mut words = tree.words(first..end.min(first + 200));
        words.retain(|word| !word.text.is_empty());
        let ([word, .., final_word] | [word @ final_word]) = &words[..] else { return };
        let range = word.start()..final_word.end();
        let is_word = |word: &Word| word.text.chars().all(char::is_alphabetic);
        let prose = words.windows(3).filter(|three| three.iter().all(is_word)).count().min(4);
        let (shown, details) =
            (quoted(&tree.text(range.clone())), [prose as u32, words.len().min(8) as u32]);
        let prior = 15.0 + words.len().min(12) as f32 * 0.5 - 2.0 * prose as f32;
        let message = format!("{shown} is not valid here");
        let piece = |edit, title: &str| Piece {
            count: words.len(),
            changes_content: true,
            ..Piece::new(vec![edit], range.clone(), message.clone(), title)
        };
        if let Some(marker) = self.language.vocabulary().line_comment {
            self.offer(
                Damage::Prose,
                prior,
                &details,
                piece(insert(range.start, format!("{marker} ")), "make the line a comment"),
            );
        }
        let dropped = self.with_margins(word, range.clone());
        self.offer(
            Damage::StrayLine,
            prior + 2.0,
            &details,
            piece(replace(dropped, ""), "drop the line"),
        );
    }
}
