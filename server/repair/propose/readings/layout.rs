//! Readings for languages with layout: wrong indentation, a line broken in two, and a block or a clause that is missing.

use super::{Damage, Reader};
use crate::costs::indentation;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::lexer::{Layout, indentation_width};
use crate::model::text_hash;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::style::line_indentation;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

const MAX_BLOCK_TOKENS: usize = 3000;

/// A keyword, and the mark that ends its line.
type Clause = [Kind; 2];

impl Reader<'_> {
    pub(super) fn read_layout(&mut self) {
        let Some(layout) = &self.language.grammar().lexicon.layout else { return };
        self.join_lines(layout.newline);
        if let Some((_, dedent)) = layout.blocks {
            let clauses = self.missing_clauses(layout);
            self.reindent(layout.newline, &clauses);
            self.remove_prefix();
            self.fill_block(layout);
            self.add_clause(&clauses, dedent);
        }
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
            .filter(|next| next.skipped.trim().is_empty())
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
        let at = line_end_between(head, next);
        let indent = line_indentation(self.parser, self.region.tree, self.region.failure - 2);
        let line =
            [self.surroundings.line_break, indent, &self.surroundings.indent, filler].concat();
        let piece = Piece::new(
            vec![insert(at, line)],
            head.token.range(),
            "this block is empty",
            format!("insert `{filler}`"),
        );
        let depth = (1 + next.token.indent.cmp(&head.token.indent) as i32) as u32;
        self.offer(Damage::EmptyBlock, if depth == 0 { 3.0 } else { 5.0 }, &[depth], piece);
    }

    /// The clauses of which one must stand at the failure, as `try` needs `except`.
    fn missing_clauses(&mut self, layout: &Layout) -> Vec<Clause> {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let follows_layout =
            self.words[..self.failure].last().is_some_and(|word| word.text.is_empty());
        let Some(filler) = vocabulary.filler.as_ref().filter(|_| follows_layout) else {
            return vec![];
        };
        let mut stack = self.parser.tools.recognizer.start();
        self.parser.walk(self.region.tree, &mut stack, TokenIndex::FIRST..self.region.failure);
        let mut fits = |kinds: &[Kind]| {
            let mut stack = stack.clone();
            kinds.iter().all(|&kind| self.parser.tools.recognizer.feed(&mut stack, kind))
        };
        // Where a statement may follow, no clause is needed.
        if grammar
            .all_kinds()
            .any(|kind| grammar.kind(kind).sample.as_ref() == Some(filler) && fits(&[kind]))
        {
            return vec![];
        }
        let keywords = grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Keyword);
        let clauses = keywords
            .flat_map(|keyword| layout.block_heads.iter().map(move |&mark| [keyword, mark]));
        clauses.filter(|&[keyword, mark]| fits(&[keyword, mark, layout.newline])).collect()
    }

    /// Adds each of the clauses to the block that has just ended.
    fn add_clause(&mut self, clauses: &[Clause], dedent: Kind) {
        let (language, tree, failure) = (self.language, self.region.tree, self.region.failure);
        let Some(filler) = language.vocabulary().filler.as_ref().filter(|_| !clauses.is_empty())
        else {
            return;
        };
        let ended = self.words[..self.failure]
            .iter()
            .rev()
            .take_while(|word| word.kind() == dedent)
            .count();
        let last_line = self.parser.previous_line(tree, failure - ended);
        let Some(first_line) = self.outer_lines(last_line).nth(ended) else { return };
        let (head, last) = (tree.word(first_line), tree.word(failure - ended - 1));
        let at = line_end_between(&last, &self.words[self.first_text()]);
        let (line_break, indent, step) =
            (self.surroundings.line_break, indentation(head.skipped), &self.surroundings.indent);
        for (rank, clause) in clauses.iter().enumerate() {
            let [keyword, mark] = clause
                .map(|kind| language.grammar().kind(kind).sample.as_deref().unwrap_or_default());
            let piece = Piece::new(
                vec![insert(
                    at,
                    [line_break, indent, keyword, mark, line_break, indent, step, filler].concat(),
                )],
                head.token.range(),
                format!("this {} has no `{keyword}`", quoted(head.text)),
                format!("insert `{keyword}{mark} {filler}`"),
            );
            let piece = Piece { count: clause.len() + 1, changes_content: true, ..piece };
            // A grammar tends to name the usual clause first.
            self.offer(
                Damage::MissingClause,
                1.0 + 2.0 * rank as f32,
                &[text_hash(keyword)],
                piece,
            );
        }
    }

    /// A line, and the first line of each block around it.
    fn outer_lines(&self, line: Option<TokenIndex>) -> impl Iterator<Item = TokenIndex> {
        let tree = self.region.tree;
        std::iter::successors(line, move |&inner| {
            self.parser.previous_line_within(
                tree,
                inner,
                tree.word(inner).token.indent.checked_sub(1)?,
            )
        })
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
    fn reindent(&mut self, newline: Kind, clauses: &[Clause]) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let failing = &self.words[self.failure];
        if !(failing.text.is_empty() || failing.token.starts_line) || failing.kind() == newline {
            return;
        }
        let Some(line) =
            self.parser.next_line(tree, failure).filter(|&line| tree.kind(line) != Kind::END)
        else {
            return;
        };
        let previous = self.parser.previous_line(tree, line);
        let outer = self.outer_lines(previous);
        let next = self.parser.next_line(tree, line + 1);
        let indent_of = |token: TokenIndex| indentation(tree.word(token).skipped).to_owned();
        let mut targets: Vec<String> =
            outer.take(4).chain(next).map(indent_of).chain([String::new()]).collect();
        targets.insert(0, previous.map(indent_of).unwrap_or_default() + &self.surroundings.indent);
        for (rank, target) in
            targets.iter().enumerate().filter(|&(rank, target)| !targets[..rank].contains(target))
        {
            self.move_lines(line, target, rank as u32, clauses);
        }
        if let Some(previous) = previous {
            let target = indent_of(line);
            self.move_lines(previous, &target, 8, &[]);
            self.move_lines(
                previous,
                target.strip_suffix(&self.surroundings.indent).unwrap_or_default(),
                9,
                &[],
            );
        }
    }

    fn move_lines(&mut self, first: TokenIndex, target: &str, rank: u32, clauses: &[Clause]) {
        let tree = self.region.tree;
        let head = tree.word(first);
        let (old, width) =
            (indentation(head.skipped), |text: &str| indentation_width(text.as_bytes()));
        if old == target {
            return;
        }
        let block_end = head
            .token
            .indent
            .checked_sub(1)
            .and_then(|outer| self.parser.next_line_within(tree, first, outer));
        let mut lines =
            tree.words(first..block_end.unwrap_or(tree.end() + 1).min(first + MAX_BLOCK_TOKENS));
        lines.retain(|word| word.token.starts_line && word.kind() != Kind::END);
        let count = |continues: &dyn Fn(&Word) -> bool| {
            1 + lines.iter().skip(1).take_while(|line| continues(line)).count()
        };
        let statement = count(&|line| line.token.indent > head.token.indent);
        let paragraph = count(&|line| {
            line.token.indent > head.token.indent || line.skipped.matches('\n').count() < 2
        });
        let is_clause = |line: &Word| clauses.iter().any(|clause| clause[0] == line.kind());
        let mut scopes = vec![statement, 1, paragraph, lines.len()];
        if !clauses.is_empty() && width(target) > width(old) && !is_clause(&head) {
            scopes.extend(
                lines
                    .iter()
                    .position(|line| line.token.indent == head.token.indent && is_clause(line)),
            );
            // Unless the block goes on or gets its clause, the failure is only put off.
            scopes.retain(|&count| {
                lines
                    .get(count)
                    .is_some_and(|next| next.token.indent > head.token.indent || is_clause(next))
            });
        }
        let (verb, fault) = if width(target) > width(old) {
            ("indent", "must be indented more")
        } else {
            ("dedent", "is indented too much")
        };
        for (scope, &count) in
            scopes.iter().enumerate().filter(|&(scope, count)| !scopes[..scope].contains(count))
        {
            let moved = |line: &Word| {
                let indent = indentation(line.skipped);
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
            let prior = 2.0
                + 0.4 * scope as f32
                + (shift as f32 / 8.0).min(1.5)
                + if rank >= 8 { 1.0 } else { 0.0 };
            let details = [scope as u32, rank, shift.min(5), u32::from(verb == "indent")];
            self.offer(Damage::Indentation, prior, &details, piece).reach =
                block_end.map_or(usize::MAX, |end| tree.word(end).end());
        }
    }
}

/// The end of the line that `last` ends, past any comment. `next` is the first word with text after it.
fn line_end_between(last: &Word, next: &Word) -> usize {
    last.end() + next.skipped.find(['\r', '\n']).unwrap_or(next.skipped.len())
}
