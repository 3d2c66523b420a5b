//! Lines that are indented wrongly.

use super::Clause;
use crate::costs::indentation;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::lexer::indentation_width;
use crate::model::feature;
use crate::repair::piece::Piece;
use crate::repair::propose::readings::{Damage, Reader, when};
use crate::text::Word;
use crate::text::patch::replace;
use crate::vocabulary::Class;

/// `a = 1`, and indented below it `b = 2`.
const MOVE: f32 = 2.0;
/// For each likelier choice of how many lines move: see [`extents`].
const LATER_EXTENT: f32 = 0.4;
/// For each column, since a line is more often off by one step than by three.
const COLUMN: f32 = 0.125;
const MOST_FOR_COLUMNS: f32 = 1.5;
/// The line before the failing one was misplaced, and parsed all the same.
const PREVIOUS_LINE: f32 = 1.0;

const MAX_BLOCK_TOKENS: usize = 3000;
const OUTER_BLOCKS: usize = 4;
const NAME_TOKENS: usize = 300;
/// Models know by this number what stands where the moved lines end.
const BLOCK_EDGE: u32 = 560;

#[derive(Clone, Copy)]
enum Move {
    /// The failing line, to that one of [`Reader::indents_in_use`].
    Failing(usize),
    /// The line before it, to the failing line's level.
    PreviousToLevel,
    /// The line before it, one step further out, as the head of the failing line's block.
    PreviousToHead,
}

impl Move {
    /// Models know it by this.
    fn number(self) -> u32 {
        match self {
            Self::Failing(target) => target as u32,
            Self::PreviousToLevel => 8,
            Self::PreviousToHead => 9,
        }
    }
}

impl Reader<'_> {
    /// Moves the failing line or the one before, alone or with its block.
    pub(super) fn reindent(&mut self, newline: Kind, clauses: &[Clause]) {
        let (tree, failing) = (self.region.tree, &self.words[self.failure]);
        if !(failing.text.is_empty() || failing.token.starts_line) || failing.kind() == newline {
            return;
        }
        let line = self.parser.next_line(tree, self.region.failure);
        let Some(line) = line.filter(|&line| tree.kind(line) != Kind::END) else { return };

        let targets = self.indents_in_use(line);
        for (index, target) in distinct(&targets) {
            self.move_lines(line, target, Move::Failing(index), clauses);
        }
        if let Some(previous) = self.parser.previous_line(tree, line) {
            let level = indentation(tree.word(line).skipped);
            let outer = level.strip_suffix(&self.surroundings.indent).unwrap_or_default();
            self.move_lines(previous, level, Move::PreviousToLevel, &[]);
            self.move_lines(previous, outer, Move::PreviousToHead, &[]);
        }
    }

    /// One step within the line before, that line's and its blocks', the next line's, and none.
    fn indents_in_use(&self, line: TokenIndex) -> Vec<String> {
        let tree = self.region.tree;
        let indent_of = |token: TokenIndex| indentation(tree.word(token).skipped).to_owned();
        let previous = self.parser.previous_line(tree, line);
        let inner = previous.map(indent_of).unwrap_or_default() + &self.surroundings.indent;
        let next = self.parser.next_line(tree, line + 1);
        let others = self.outer_lines(previous).take(OUTER_BLOCKS).chain(next).map(indent_of);
        [inner].into_iter().chain(others).chain([String::new()]).collect()
    }

    fn move_lines(&mut self, first: TokenIndex, target: &str, how: Move, clauses: &[Clause]) {
        let (tree, head) = (self.region.tree, self.region.tree.word(first));
        let old = indentation(head.skipped);
        if old == target {
            return;
        }
        let outer_indent = head.token.indent.checked_sub(1);
        let block_end =
            outer_indent.and_then(|outer| self.parser.next_line_within(tree, first, outer));
        let end = block_end.unwrap_or(tree.end() + 1).min(first + MAX_BLOCK_TOKENS);
        let mut lines = tree.words(first..end);
        lines.retain(|word| word.token.starts_line && word.kind() != Kind::END);

        let [from, to] = [old, target].map(|indent| indentation_width(indent.as_bytes()));
        let (columns, is_inward) = (from.abs_diff(to), to > from);
        let mut extents = extents(&head, &lines, if is_inward { clauses } else { &[] });
        let users = self.lines_that_use_head(first, end, &lines).filter(|_| is_inward);
        extents.extend(users.filter(|_| clauses.is_empty()));
        let hashes = &self.language.vocabulary().hashes;
        for (index, &count) in distinct(&extents) {
            let prior = MOVE
                + LATER_EXTENT * index as f32
                + (COLUMN * columns as f32).min(MOST_FOR_COLUMNS)
                + when(!matches!(how, Move::Failing(_)), PREVIOUS_LINE);
            let details = [index as u32, how.number(), columns.min(5), is_inward.into()];
            let (within, after) = lines.split_at(count.min(lines.len()));
            let kind = |line: Option<&Word>| line.map_or(0, |line| hashes[line.kind().index()]);
            let holds_users = users.map_or(3, |users| (count.cmp(&users) as i32 + 1) as u32);
            let is_apart = after.first().map_or(2, |next| (!follows_closely(next)).into());
            let edges = [holds_users, is_apart, kind(within.last()), kind(after.first())];
            let piece = moved(&head, within, target, is_inward);
            let reading = self.offer(Damage::Indentation, prior, &details, piece);
            reading.reach = block_end.map_or(ByteOffset::MAX, |end| tree.word(end).end());
            let of_edge = |(place, edge)| feature(BLOCK_EDGE, &[is_inward.into(), place, edge]);
            reading.evidence.features.extend((0..).zip(edges).map(of_edge));
        }
    }

    /// How many of the lines it takes to hold each use of a name that the line above them brings in.
    /// After `for x in xs:`, the lines that use `x` are its body.
    fn lines_that_use_head(
        &self,
        first: TokenIndex,
        end: TokenIndex,
        lines: &[Word],
    ) -> Option<usize> {
        let (tree, vocabulary) = (self.region.tree, self.language.vocabulary());
        let head = self.parser.previous_line(tree, first)?;
        let earlier = tree.words(head.back(NAME_TOKENS)..head);
        let mut names = tree.words(head..first);
        // The name of a function is rather used after its body.
        let is_called = |name: &Word| {
            let next = tree.word(tree.token_at(name.end()));
            self.language.grammar().kind(next.kind()).is_opener()
        };
        names.retain(|name| {
            vocabulary.class(name.kind()) == Class::Content
                && name.text.starts_with(char::is_alphabetic)
                && !is_called(name)
                && !earlier.iter().any(|word| word.text == name.text)
        });
        let below = tree.words(first..end.min(first + NAME_TOKENS));
        let last = below.iter().rfind(|word| names.iter().any(|name| name.text == word.text))?;
        let count = lines.partition_point(|line| line.start() <= last.start());
        let deeper =
            lines[count..].iter().take_while(|line| line.token.indent > lines[0].token.indent);
        Some(count + deeper.count())
    }
}

/// How many of the lines may move: the first statement, the first line, its paragraph, or all.
/// `clauses` are those that the block before them still needs.
fn extents(head: &Word, lines: &[Word], clauses: &[Clause]) -> Vec<usize> {
    let is_deeper = |line: &Word| line.token.indent > head.token.indent;
    let later = || lines.iter().skip(1);
    let statement = 1 + later().take_while(|line| is_deeper(line)).count();
    let paragraph = 1 + later().take_while(|line| is_deeper(line) || follows_closely(line)).count();
    let mut extents = vec![statement, 1, paragraph, lines.len()];

    let is_clause = |line: &Word| clauses.iter().any(|clause| clause[0] == line.kind());
    if !clauses.is_empty() && !is_clause(head) {
        extents.extend(lines.iter().position(|line| !is_deeper(line) && is_clause(line)));
        // Unless a `try:` block goes on or gets its `except:`, the failure is only put off.
        extents.retain(|&count| {
            lines.get(count).is_some_and(|next| is_deeper(next) || is_clause(next))
        });
    }
    extents
}

fn follows_closely(line: &Word) -> bool {
    line.skipped.matches('\n').count() < 2
}

/// Gives the head's line the target's indentation, and moves the other lines as far.
fn moved(head: &Word, lines: &[Word], target: &str, is_inward: bool) -> Piece {
    let edit = |line: &Word| {
        let indent = indentation(line.skipped);
        let within = indent.strip_prefix(indentation(head.skipped)).unwrap_or_default();
        replace(line.start() - indent.len()..line.start(), format!("{target}{within}"))
    };
    let (verb, fault) = match is_inward {
        true => ("indent", "must be indented more"),
        false => ("dedent", "is indented too much"),
    };
    let title = match lines.len() {
        1 => format!("{verb} the line"),
        count => format!("{verb} {count} lines"),
    };
    let edits = lines.iter().map(edit).collect();
    Piece::new(edits, head.token.range(), format!("this line {fault}"), title)
}

/// Each item where it first stands.
fn distinct<T: PartialEq>(items: &[T]) -> impl Iterator<Item = (usize, &T)> {
    items.iter().enumerate().filter(|&(index, item)| !items[..index].contains(item))
}
