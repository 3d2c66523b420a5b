//! Readings of whole lines: wrong indentation, a line broken in two, another language's comment, and prose.

use super::{Damage, Reader};
use crate::costs::indentation;
use crate::document::Word;
use crate::grammar::Kind;
use crate::lexer::{Layout, indentation_width};
use crate::repair::piece::{Piece, insert, quoted, replace};
use crate::repair::style::line_indentation;
use crate::vocabulary::Class;

const MAX_BLOCK_TOKENS: usize = 3000;

impl Reader<'_> {
    pub(super) fn read_lines(&mut self) {
        self.read_comments();
        self.set_line_aside();
        if let Some(layout) = &self.language.grammar().lexicon.layout {
            self.join_lines(layout.newline);
            if layout.blocks.is_some() {
                self.reindent();
                self.remove_prefix();
                self.fill_block(layout);
            }
        }
    }

    fn read_comments(&mut self) {
        let own = self.language.vocabulary().line_comment;
        for at in self.failing_line().rev().take(3) {
            let (word, line) = (&self.words[at], self.rest_of_line(at));
            let marker = ["//", "#", "--", "/*", "<!--"].into_iter().find(|marker| line.starts_with(marker));
            let Some(marker) = marker.filter(|_| word.token.starts_line || !word.gap.is_empty()) else {
                continue;
            };
            let closer =
                [("/*", "*/"), ("<!--", "-->")].into_iter().find(|pair| pair.0 == marker).map(|pair| pair.1);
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
            let is_spaced =
                line[marker.len()..].starts_with([' ', '*', '/', '-', '#']) || line.len() == marker.len();
            let is_stray = self.language.vocabulary().class(word.kind()) == Class::Stray;
            let prior = if word.token.starts_line { 1.5 } else { 4.5 }
                + if is_spaced || is_stray { 0.0 } else { 8.0 };
            let details = [u32::from(word.token.starts_line), u32::from(is_spaced), u32::from(is_stray)];
            let piece = match own.filter(|_| length >= line.trim_end().len() && length <= line.len()) {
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
        let lead = word.gap.len() - word.gap.trim_end_matches([' ', '\t']).len();
        let after = self.text_from(range.end, 80);
        let rest = after.trim_start_matches([' ', '\t']);
        let line_break = ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|line_break| rest.starts_with(line_break))
            .filter(|_| word.token.starts_line);
        range.start - lead
            ..range.end + line_break.map_or(0, |line_break| after.len() - rest.len() + line_break.len())
    }

    /// The last resort for a line that is no code at all.
    fn set_line_aside(&mut self) {
        let tree = self.region.tree;
        let last = self.region.failure + self.failing_line().end() - self.failure;
        let Some(first) =
            self.parser.previous_line_within(tree, last + 1, u8::MAX).filter(|first| last - first < 100)
        else {
            return;
        };
        let end = self.parser.next_line_within(tree, last + 1, u8::MAX).unwrap_or(tree.token_count());
        let mut words = tree.words(first..end.min(first + 200));
        words.retain(|word| !word.text.is_empty());
        let ([word, .., final_word] | [word @ final_word]) = &words[..] else { return };
        let range = word.start()..final_word.end();
        let is_word = |word: &Word| word.text.chars().all(char::is_alphabetic);
        let prose = words.windows(3).filter(|three| three.iter().all(is_word)).count().min(4);
        let (shown, details) = (quoted(&tree.text(range.clone())), [prose as u32, words.len().min(8) as u32]);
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
        self.offer(Damage::StrayLine, prior + 2.0, &details, piece(replace(dropped, ""), "drop the line"));
    }

    fn join_lines(&mut self, newline: Kind) {
        let Some(at) =
            (0..=self.failure).rev().take(3).find(|&at| at > 0 && self.words[at].kind() == newline)
        else {
            return;
        };
        let Some(next) = self.words[at..]
            .iter()
            .find(|word| !word.text.is_empty())
            .filter(|next| next.gap.trim().is_empty())
        else {
            return;
        };
        let word = &self.words[at - 1];
        let piece = Piece::new(
            vec![replace(word.end()..next.start(), if next.text == "." { "" } else { " " })],
            word.token.range(),
            "the line ends too soon",
            "join the next line to it",
        );
        self.offer(
            Damage::BrokenLine,
            5.5,
            &[(1 + next.token.indent.cmp(&word.token.indent) as i32) as u32],
            piece,
        );
    }

    /// Gives a block's first line the body that it lacks.
    fn fill_block(&mut self, layout: &Layout) {
        let Some(filler) = &self.language.vocabulary().filler else { return };
        let [.., head, line_end] = &self.words[..self.failure] else { return };
        if line_end.kind() != layout.newline || !layout.block_heads.contains(&head.kind()) {
            return;
        }
        let next = &self.words[self.first_text()];
        let at = head.end() + next.gap.find(['\r', '\n']).unwrap_or(next.gap.len());
        let indent = line_indentation(self.parser, self.region.tree, self.region.failure - 2);
        let line = [self.surroundings.line_break, indent, &self.surroundings.indent, filler].concat();
        let piece = Piece::new(
            vec![insert(at, line)],
            head.token.range(),
            "this block is empty",
            format!("insert `{filler}`"),
        );
        let depth = (1 + next.token.indent.cmp(&head.token.indent) as i32) as u32;
        self.offer(Damage::EmptyBlock, if depth == 0 { 3.0 } else { 5.0 }, &[depth], piece);
    }

    /// Marks before a line's indentation, such as a diff's `+`, which make the line look dedented.
    fn remove_prefix(&mut self) {
        let next = self.first_text();
        let starts = (0..=next).rev().filter(|&at| self.words[at].token.starts_line).take(2);
        let starts: Vec<usize> = starts.filter(|&at| self.words[at].token.indent == 0).collect();
        for at in starts {
            let (start, line) = (self.words[at].start(), self.rest_of_line(at));
            let rest = line.trim_start_matches(|c: char| c.is_ascii_punctuation());
            let length = line.len() - rest.len();
            if (1..=3).contains(&length) && (rest.starts_with("  ") || rest.starts_with('\t')) {
                let (range, shown) = (start..start + length, quoted(&line[..length]));
                let piece = Piece::new(
                    vec![replace(range.clone(), "")],
                    range,
                    format!("unexpected {shown}"),
                    format!("remove {shown}"),
                );
                self.offer(Damage::StrayPrefix, 1.5, &[], piece).reach = usize::MAX;
            }
        }
    }

    /// Moves the failing line or the one before, alone or with its block, to each indentation that is in use nearby.
    fn reindent(&mut self) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let failing = &self.words[self.failure];
        let newline = self.language.grammar().lexicon.layout.as_ref().map(|layout| layout.newline);
        if !(failing.text.is_empty() || failing.token.starts_line) || Some(failing.kind()) == newline {
            return;
        }
        let Some(line) =
            self.parser.next_line_within(tree, failure, u8::MAX).filter(|&line| tree.kind(line) != Kind::END)
        else {
            return;
        };
        let line_before = |token: usize, indent: u8| self.parser.previous_line_within(tree, token, indent);
        let previous = line_before(line, u8::MAX);
        let outer = std::iter::successors(previous, |&inner| {
            line_before(inner, tree.word(inner).token.indent.checked_sub(1)?)
        });
        let next = self.parser.next_line_within(tree, line + 1, u8::MAX);
        let indent_of = |token: usize| indentation(tree.word(token).gap).to_owned();
        let mut targets: Vec<String> =
            outer.take(4).chain(next).map(indent_of).chain([String::new()]).collect();
        targets.insert(0, previous.map(indent_of).unwrap_or_default() + &self.surroundings.indent);
        for (rank, target) in
            targets.iter().enumerate().filter(|&(rank, target)| !targets[..rank].contains(target))
        {
            self.move_lines(line, target, rank as u32);
        }
        if let Some(previous) = previous {
            let target = indent_of(line);
            self.move_lines(previous, &target, 8);
            self.move_lines(previous, target.strip_suffix(&self.surroundings.indent).unwrap_or_default(), 9);
        }
    }

    fn move_lines(&mut self, first: usize, target: &str, rank: u32) {
        let tree = self.region.tree;
        let head = tree.word(first);
        let (old, width) = (indentation(head.gap), |text: &str| indentation_width(text.as_bytes()));
        if old == target {
            return;
        }
        let block_end = head
            .token
            .indent
            .checked_sub(1)
            .and_then(|outer| self.parser.next_line_within(tree, first, outer));
        let mut lines = tree.words(first..block_end.unwrap_or(usize::MAX).min(first + MAX_BLOCK_TOKENS));
        lines.retain(|word| word.token.starts_line && word.kind() != Kind::END);
        let count = |continues: &dyn Fn(&Word) -> bool| {
            1 + lines.iter().skip(1).take_while(|line| continues(line)).count()
        };
        let statement = count(&|line| line.token.indent > head.token.indent);
        let paragraph =
            count(&|line| line.token.indent > head.token.indent || line.gap.matches('\n').count() < 2);
        let scopes = [statement, 1, paragraph, lines.len()];
        let (verb, fault) = if width(target) > width(old) {
            ("indent", "must be indented more")
        } else {
            ("dedent", "is indented too much")
        };
        for (scope, &count) in
            scopes.iter().enumerate().filter(|&(scope, count)| !scopes[..scope].contains(count))
        {
            let moved = |line: &Word| {
                let indent = indentation(line.gap);
                replace(
                    line.start() - indent.len()..line.start(),
                    format!("{target}{}", indent.strip_prefix(old).unwrap_or_default()),
                )
            };
            let what = if count == 1 { "the line".into() } else { format!("{count} lines") };
            let piece = Piece::new(
                lines[..count.min(lines.len())].iter().map(moved).collect(),
                head.token.range(),
                format!("this line {fault}"),
                format!("{verb} {what}"),
            );
            let shift = width(target).abs_diff(width(old));
            let prior =
                2.0 + 0.4 * scope as f32 + (shift as f32 / 8.0).min(1.5) + if rank >= 8 { 1.0 } else { 0.0 };
            let details = [scope as u32, rank, shift.min(5), u32::from(verb == "indent")];
            self.offer(Damage::Indentation, prior, &details, piece).reach =
                block_end.map_or(usize::MAX, |end| tree.word(end).end());
        }
    }
}
