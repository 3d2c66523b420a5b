//! Writes a plan's tokens as text, in the style of the text around them.

use super::Cursor;
use super::plans::{Insertion, Plan};
use crate::costs::indentation;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::lexer::GapShape;
use crate::repair::style::{LINE_BREAKS, SPACES, Spelt, Style, line_indentation};
use crate::report::TextEdit;
use crate::text::patch::insert;
use crate::text::{Parser, Tree};
use crate::vocabulary::Class;

pub(super) fn edits(
    parser: &mut Parser,
    tree: &Tree,
    style: &Style,
    cursor: Cursor,
    plan: &Plan,
) -> Vec<TextEdit> {
    let mut writer = Writer { parser, tree, style };
    let edits = plan.insertions.iter().flat_map(|insertion| writer.edits(insertion, cursor));
    edits.filter(|edit| !edit.text.is_empty()).collect()
}

struct Writer<'a> {
    parser: &'a mut Parser,
    tree: &'a Tree,
    style: &'a Style<'a>,
}

impl<'a> Writer<'a> {
    /// What goes on the line of the token before, and what goes on lines of its own.
    fn edits(&mut self, insertion: &Insertion, cursor: Cursor) -> [TextEdit; 2] {
        let (last, next) = (
            self.tree.word(insertion.after),
            self.tree.word(self.tree.text_from(insertion.after + 1)),
        );
        let text = self.text(insertion);
        let (inline, lines) = text.split_at(text.find(LINE_BREAKS).unwrap_or(text.len()));
        let typed = match insertion.after == cursor.anchor {
            true => &next.skipped[..(cursor.at - last.end()).min(next.skipped.len())],
            false => "",
        };

        // The space in `x = ‸` has been typed.
        let spaces = typed.len() - typed.trim_start_matches(SPACES).len();
        let inline = match inline.strip_prefix(' ') {
            Some(rest) if spaces > 0 => insert(last.end() + spaces, rest),
            _ => insert(last.end(), inline),
        };
        let lines = match next.follows_line_end() {
            true => own_lines(last.end(), next.skipped, typed.len(), lines),
            false => insert(inline.range.start, lines),
        };
        [inline, lines]
    }

    fn text(&mut self, insertion: &Insertion) -> String {
        let (tree, after, grammar) = (self.tree, insertion.after, self.style.language.grammar());
        let layout = grammar.lexicon.layout.as_ref();
        let (indent, dedent) = layout.and_then(|layout| layout.blocks).unzip();
        let mut blocks = Blocks { own: vec![], line: self.statement_start(after) };
        let (mut closed, mut text) = (insertion.closed.iter(), String::new());
        // There is none at the start of a line.
        let mut previous = Some(Spelt::of(&tree.word(after)));
        for kind in insertion.kinds() {
            let info = grammar.kind(kind);
            if grammar.lexicon.gap(GapShape::Touch).is_some_and(|gap| gap.kind == kind) {
                previous = Some(Spelt { kind, text: "" });
                continue;
            }
            if info.is_layout {
                if Some(kind) == indent {
                    blocks.own.push(blocks.indentation(tree) + &self.style.surroundings.indent);
                } else if Some(kind) == dedent {
                    blocks.leave(self.parser, tree);
                }
                previous = None;
                continue;
            }

            let token = Spelt { kind, text: info.sample.as_deref().unwrap_or_default() };
            let opener = if info.is_closer { closed.next().copied() } else { None };
            let own_line = opener.and_then(|opener| self.own_line(kind, opener, after));
            match (own_line, previous) {
                (Some(indentation), _) => {
                    text.extend([self.style.surroundings.line_break, indentation])
                }
                (None, None) => {
                    text.extend([self.style.surroundings.line_break, &blocks.indentation(tree)])
                }
                (None, Some(previous)) if previous.text.is_empty() => {}
                (None, Some(previous)) => text += self.style.space(self.parser, previous, token),
            }
            text += token.text;
            previous = Some(token);
        }

        let next = tree.word(tree.text_from(after + 1));
        if let Some(last) = previous.filter(|_| next.skipped.is_empty() && next.kind() != Kind::END)
        {
            text += self.style.space(self.parser, last, Spelt::of(&next));
        }
        text
    }

    /// The indentation of a closer that belongs on a line of its own: an `end` that would end its
    /// line or a block of lines, and a `}` whose `{` ends a line.
    fn own_line(
        &self,
        closer: Kind,
        opener: Option<TokenIndex>,
        after: TokenIndex,
    ) -> Option<&'a str> {
        let tree = self.tree;
        let body = opener
            .and_then(|opener| self.parser.next_line(tree, opener + 1))
            .filter(|&line| line <= after);
        let is_block = match self.is_mark(closer) {
            true => body.is_some() && body == opener.map(|opener| opener + 1),
            false => body.is_some() || tree.word(tree.text_from(after + 1)).follows_line_end(),
        };
        let head = || opener.map_or(after, |opener| self.parser.head_line(tree, opener));
        (is_block && self.style.language.vocabulary().skips_line_breaks)
            .then(|| line_indentation(self.parser, tree, head()))
    }

    /// The first token of the logical line that holds a token.
    fn statement_start(&self, token: TokenIndex) -> Option<TokenIndex> {
        const MAX_LINES: usize = 100;
        let line_before = |&line: &TokenIndex| self.parser.previous_line(self.tree, line);
        self.style.language.grammar().lexicon.layout.as_ref()?;
        let mut lines =
            std::iter::successors(line_before(&(token + 1)), line_before).take(MAX_LINES);
        lines.find(|&line| line == TokenIndex::FIRST || self.tree.word(line - 1).text.is_empty())
    }

    fn is_mark(&self, kind: Kind) -> bool {
        self.style.language.vocabulary().class(kind) != Class::Keyword
    }
}

/// The indented blocks that a new line stands in.
struct Blocks {
    /// The indentation of those that the plan has begun.
    own: Vec<String>,
    /// A line of the text's innermost.
    line: Option<TokenIndex>,
}

impl Blocks {
    fn indentation(&self, tree: &Tree) -> String {
        let in_text = || self.line.map_or("", |line| indentation(tree.word(line).skipped)).into();
        self.own.last().cloned().unwrap_or_else(in_text)
    }

    fn leave(&mut self, parser: &Parser, tree: &Tree) {
        if self.own.pop().is_none() {
            self.line = self.line.and_then(|line| {
                parser.previous_line_within(
                    tree,
                    line,
                    tree.word(line).token.indent.checked_sub(1)?,
                )
            });
        }
    }
}

/// Puts lines, each after its line break, below the cursor's line, or on it if that is waiting for
/// them. `skipped` is the text from `start` to the next token, and `cursor` a place in it.
fn own_lines(start: ByteOffset, skipped: &str, cursor: usize, lines: &str) -> TextEdit {
    let line_end = skipped[cursor..].find(LINE_BREAKS).map(|end| cursor + end);
    let line_start = skipped[..cursor].rfind(LINE_BREAKS).map(|start| start + 1);
    // The cursor may be before the next token, on that one's line.
    let end =
        line_end.or_else(|| line_start.and(skipped.find(LINE_BREAKS))).unwrap_or(skipped.len());
    let blank = line_start.filter(|&start| start <= end).map(|start| &skipped[start..end]);
    let rest = blank.and_then(|blank| lines.trim_start_matches(LINE_BREAKS).strip_prefix(blank));
    insert(start + end, rest.filter(|rest| !rest.starts_with(SPACES)).unwrap_or(lines))
}
