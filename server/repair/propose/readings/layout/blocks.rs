//! A block that is empty, or lacks the clause that must follow it.

use super::Clause;
use crate::costs::{indent_change, indentation};
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::lexer::Layout;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, first_line};
use crate::repair::style::line_indentation;
use crate::text::Word;
use crate::text::patch::insert;
use crate::vocabulary::Class;

/// `if a:` before a line that is indented less.
const EMPTY_BLOCK: f32 = 3.0;
/// Before a line that is level with it, which may be the body.
const EMPTY_BEFORE_LEVEL_LINE: f32 = 5.0;
/// A `try:` block that no `except:` follows.
const MISSING_CLAUSE: f32 = 1.0;
/// For each clause that the grammar names earlier, as it tends to name the usual one first.
const LATER_CLAUSE: f32 = 2.0;

impl Reader<'_> {
    /// Gives a block's first line the body that it lacks.
    pub(super) fn fill_block(&mut self, layout: &Layout) {
        let Some(filler) = &self.language.vocabulary().filler else { return };
        let [.., head, line_end] = &self.words[..self.failure] else { return };
        if line_end.kind() != layout.newline || !layout.block_heads.contains(&head.kind()) {
            return;
        }

        let next = &self.words[self.first_text()];
        let indent = line_indentation(self.parser, self.region.tree, self.region.failure - 2);
        let line = [self.surroundings.line_break, indent, &self.surroundings.indent, filler];
        let piece = Piece::new(
            vec![insert(line_end_between(head, next), line.concat())],
            head.token.range(),
            "this block is empty",
            format!("insert `{filler}`"),
        );
        let is_left = next.token.indent < head.token.indent;
        let prior = if is_left { EMPTY_BLOCK } else { EMPTY_BEFORE_LEVEL_LINE };
        // A blank line, or another `def`, shows that what follows is not meant as the body.
        let first = self.parser.previous_line(self.region.tree, self.region.failure - 1);
        let is_alike = first.is_some_and(|first| self.region.tree.kind(first) == next.kind());
        let is_apart = next.skipped.matches('\n').count() > 1;
        let details = [indent_change(head, next), is_alike.into(), is_apart.into()];
        self.offer(Damage::EmptyBlock, prior, &details, piece);
    }

    /// The clauses of which one must stand at the failure.
    pub(super) fn missing_clauses(&mut self, layout: &Layout) -> Vec<Clause> {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let follows_layout =
            self.words[..self.failure].last().is_some_and(|word| word.text.is_empty());
        if vocabulary.filler.is_none() || !follows_layout {
            return vec![];
        }

        let mut stack = self.parser.tools.recognizer.start();
        self.parser.walk(self.region.tree, &mut stack, TokenIndex::FIRST..self.region.failure);
        let mut fits = |kinds: &[Kind]| {
            let mut stack = stack.clone();
            kinds.iter().all(|&kind| self.parser.tools.recognizer.feed(&mut stack, kind))
        };
        // Where a statement may follow, no clause is needed.
        let is_filler = |kind: Kind| grammar.kind(kind).sample == vocabulary.filler;
        if grammar.all_kinds().any(|kind| is_filler(kind) && fits(&[kind])) {
            return vec![];
        }

        let keywords = grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Keyword);
        let clauses = keywords
            .flat_map(|keyword| layout.block_heads.iter().map(move |&mark| [keyword, mark]));
        clauses.filter(|&[keyword, mark]| fits(&[keyword, mark, layout.newline])).collect()
    }

    /// Adds each of the clauses to the block that has just ended.
    pub(super) fn add_clause(&mut self, clauses: &[Clause], dedent: Kind) {
        let (grammar, tree) = (self.language.grammar(), self.region.tree);
        let filler = self.language.vocabulary().filler.as_ref();
        let Some(filler) = filler.filter(|_| !clauses.is_empty()) else { return };
        let before = self.words[..self.failure].iter().rev();
        let ended = before.take_while(|word| word.kind() == dedent).count();
        let block_end = self.region.failure - ended;
        let last_line = self.parser.previous_line(tree, block_end);
        let Some(head) = self.outer_lines(last_line).nth(ended) else { return };

        let head = tree.word(head);
        let at = line_end_between(&tree.word(block_end - 1), &self.words[self.first_text()]);
        let new_line = [self.surroundings.line_break, indentation(head.skipped)].concat();
        let step = &self.surroundings.indent;
        for (earlier, clause) in clauses.iter().enumerate() {
            let [keyword, mark] =
                clause.map(|kind| grammar.kind(kind).sample.as_deref().unwrap_or_default());
            let piece = Piece::new(
                vec![insert(at, format!("{new_line}{keyword}{mark}{new_line}{step}{filler}"))],
                head.token.range(),
                format!("this {} has no `{keyword}`", quoted(head.text)),
                format!("insert `{keyword}{mark} {filler}`"),
            );
            let piece = Piece {
                count: clause.len() + 1,
                changes_content: true,
                trust: Trust::Guess,
                ..piece
            };
            let prior = MISSING_CLAUSE + LATER_CLAUSE * earlier as f32;
            self.offer(Damage::MissingClause, prior, &[], piece);
        }
    }
}

/// The end of the line that `last` ends, past any comment. `next` is the first word with text
/// after it.
fn line_end_between(last: &Word, next: &Word) -> ByteOffset {
    last.end() + first_line(next.skipped).len()
}
