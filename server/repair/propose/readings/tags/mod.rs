//! Readings for named pairs, whose names the table cannot see. They speak of XML's tags, and serve
//! any grammar with `%pair OPEN CLOSE same`.
//!
//! Where names disagree, a start tag is [`unclosed`], an end tag is [`unopened`], or one of the two
//! is [`misnamed`]. The names show where the text fails, and the indentation where the mistake is.

mod misnamed;
mod several;
mod unclosed;
mod unopened;

use std::ops::Range;

use super::Reader;
use crate::grammar::Naming;
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::repair::names::shown;
use crate::repair::phrases::quoted;
use crate::repair::piece::Piece;
use crate::repair::style::{LINE_BREAKS, SPACES};
use crate::text::patch::replace;

const MISFITS_SEEN: usize = 200;
const MAX_SUSPECTS: usize = 5;
const MAX_MENTIONS: usize = 60;
const INNERMOST_SUSPECTS: usize = 2;
/// A tag's attributes, or a line's tokens, are read no further.
const TOKENS_READ: usize = 400;

/// A start tag or an end tag.
#[derive(Clone, Copy)]
struct Tag<'a> {
    token: TokenIndex,
    name: &'a str,
    /// How its pair writes the two.
    start: &'a Naming,
    end: &'a Naming,
    /// The closer that needs no name: `/>`.
    empty: Option<&'a str>,
}

impl Tag<'_> {
    /// What follows a start tag's attributes: `>`.
    fn tail(&self) -> &str {
        if self.start.after.is_empty() { &self.end.after } else { "" }
    }

    /// Whether a character is one of its marks, or a slip for one.
    fn is_mark(&self, character: char) -> bool {
        [&self.end.before, &self.end.after, "=\\"].iter().any(|marks| marks.contains(character))
    }

    fn start_tag(&self) -> String {
        self.start.spelt(self.name) + self.tail()
    }

    fn end_tag(&self) -> String {
        self.end.spelt(self.name)
    }
}

impl<'a> Reader<'a> {
    pub(super) fn read_tags(&mut self) {
        let (tree, failure, grammar) =
            (self.region.tree, self.region.failure, self.language.grammar());
        if !grammar.has_named_pairs {
            return;
        }
        let open = self.parser.open_names(tree, failure);
        let open: Vec<Tag> = open.into_iter().filter_map(|token| self.tag(token)).collect();
        let is_end_tag = |tag: &Tag| grammar.kind(tree.kind(tag.token)).is_closer;
        let failing = self.tag(failure).filter(is_end_tag);

        if tree.kind(failure) == Kind::END {
            self.close_all(&open);
        }
        if failing.is_some() || tree.kind(failure) == Kind::END {
            let inner = open.last().map_or(vec![], |&last| self.same_names(last, true));
            for &tag in open.iter().rev().take(INNERMOST_SUSPECTS).chain(&inner) {
                self.read_unclosed(tag);
            }
        }
        // The code after JSX's outermost element is taken for its text, and fails at some `}`.
        if let Some(&tag) = open.last().filter(|_| failing.is_none())
            && tree.kind(failure) != Kind::END
            && self.block_end(tag) < failure
        {
            self.read_unclosed(tag);
        }
        if let Some((&start, end)) = open.last().zip(failing) {
            self.rename(start, end);
        }

        // Text goes on after the outermost element, which may have been closed too soon.
        let last = || self.tag(tree.text_before(tree.end())?).filter(is_end_tag);
        if let Some(end) = failing.or_else(|| last().filter(|_| open.is_empty())) {
            for tag in [end].into_iter().chain(self.same_names(end, false)) {
                self.read_unopened(tag);
            }
        }
    }

    fn tag(&self, token: TokenIndex) -> Option<Tag<'a>> {
        let (grammar, word) = (self.language.grammar(), self.region.tree.word(token));
        let kind = word.kind();
        let name = grammar.kind(kind).naming.as_ref()?.name(word.text);
        let opener = grammar.all_kinds().find(|&opener| {
            let info = grammar.kind(opener);
            info.naming.is_some()
                && ((opener == kind && info.is_opener()) || grammar.closes(opener, kind))
        })?;
        let mut closers = grammar.kind(opener).closers.iter().map(|&closer| grammar.kind(closer));
        Some(Tag {
            token,
            name,
            start: grammar.kind(opener).naming.as_ref()?,
            end: closers.clone().find_map(|closer| closer.naming.as_ref())?,
            empty: closers.find(|it| it.naming.is_none()).and_then(|it| it.sample.as_deref()),
        })
    }

    /// Tags of the same name whose partner is out of line: start tags that seem to have taken an
    /// outer end tag, or else end tags that seem to have taken an outer start tag.
    ///
    /// ```text
    /// <g>        is left open, though the mistake is in the next line
    ///   <g>
    /// </g>
    /// ```
    fn same_names(&self, tag: Tag, wants_starts: bool) -> Vec<Tag<'a>> {
        let misfits = self.parser.misfits(self.region.tree, self.region.failure, MISFITS_SEEN);
        let tokens = misfits.iter().rev().filter_map(|misfit| {
            let (start, end) = (misfit.opener, misfit.closer);
            match wants_starts {
                true => (end.indent < start.indent && start.token() > tag.token).then_some(start),
                false => (end.indent > start.indent).then_some(end),
            }
        });
        let tags = tokens.filter_map(|bracket| self.tag(bracket.token()));
        let mut same: Vec<Tag> = tags.filter(|other| other.name == tag.name).collect();
        // In a chain of them, the innermost comes last.
        same.drain(..same.len().saturating_sub(MAX_SUSPECTS));
        same
    }

    /// The last token of a start tag.
    fn head_end(&self, tag: Tag) -> TokenIndex {
        let tree = self.region.tree;
        let tokens = tag.token.up_to((tag.token + TOKENS_READ).min(tree.end()));
        let mut tokens = tokens.filter(|_| !tag.tail().is_empty());
        tokens.find(|&token| tree.word(token).text == tag.tail()).unwrap_or(tag.token)
    }

    /// The tokens of the line that holds one.
    fn line_around(&self, token: TokenIndex) -> Range<TokenIndex> {
        let tree = self.region.tree;
        let start = self.parser.previous_line(tree, token + 1).unwrap_or(token);
        let end = self.parser.next_line(tree, token + 1).unwrap_or(tree.end());
        start.max(token.back(TOKENS_READ))..end.min(token + TOKENS_READ)
    }

    /// Where a name stands as a word in some tokens, with the text before and after it there.
    fn mentions(&self, name: &str, tokens: Range<TokenIndex>) -> Vec<(ByteOffset, String, String)> {
        const CONTEXT: usize = 4;
        let tree = self.region.tree;
        let start = tree.word(tokens.start).start();
        let text = tree.text(start..tree.word(tokens.end.min(tree.end())).start().max(start));
        let is_in_name = |it: char| it.is_alphanumeric() || "_-.:".contains(it);
        let found = text.match_indices(name).filter(|_| !name.is_empty()).filter_map(|(at, _)| {
            let (before, after) = (&text[..at], &text[at + name.len()..]);
            let near = before.char_indices().rev().take(CONTEXT).last().map_or(0, |(at, _)| at);
            (!before.ends_with(is_in_name) && !after.starts_with(is_in_name))
                .then(|| (start + at, before[near..].into(), after.chars().take(CONTEXT).collect()))
        });
        let mut found: Vec<_> = found.collect();
        found.drain(..found.len().saturating_sub(MAX_MENTIONS));
        found
    }

    fn shown_tag(&self, tag: Tag) -> Range<ByteOffset> {
        shown(self.parser, self.region.tree, tag.token)
    }

    /// Writes `new` in place of some bytes.
    fn respelling(&self, range: Range<ByteOffset>, new: &str) -> Piece {
        let (old, shown) = (quoted(&self.region.tree.text(range.clone())), quoted(new));
        let (message, title) =
            (format!("{old} should be {shown}"), format!("replace {old} with {shown}"));
        Piece::new(vec![replace(range.clone(), new)], range, message, title)
    }

    /// Removes some tokens, with their line if they are all of it.
    fn dropping(&self, first: TokenIndex, last: TokenIndex, message: String) -> Piece {
        let tree = self.region.tree;
        let (head, next) = (tree.word(first), tree.word(last + 1));
        let range = head.start()..tree.word(last).end();
        let above = head.skipped.trim_end_matches(SPACES);
        let above = above.strip_suffix("\r\n").or(above.strip_suffix(LINE_BREAKS));
        let ends_line = next.skipped.trim_start_matches(SPACES).starts_with(LINE_BREAKS);
        let lead = above.filter(|_| ends_line).map_or(0, |above| head.skipped.len() - above.len());
        let title = format!("remove {}", quoted(&tree.text(range.clone())));
        Piece::new(vec![replace(range.start - lead..range.end, "")], range, message, title)
    }
}
