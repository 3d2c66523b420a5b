//! A start tag that nothing ends.

use super::{MAX_SUSPECTS, Tag};
use crate::costs::indentation;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::repair::phrases::{listed, quoted};
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, vouched_if, when};
use crate::repair::style::{LINE_BREAKS, line_indentation};
use crate::report::TextEdit;
use crate::text::Word;
use crate::text::patch::{insert, replace};

/// The end tag is missing where the indentation says that the element ends.
const BY_INDENTATION: f32 = 3.0;
/// `<svg><title>a<path/></svg>`, where no indentation tells.
const AFTER_ITS_TEXT: f32 = 2.5;
/// In spite of the indentation.
const ELSEWHERE: f32 = 6.5;
/// `<br>` for `<br/>`.
const EMPTY: f32 = 2.0;
const HAS_CONTENT: f32 = 7.0;
/// `<a>x<a>`, `<a>x/a>` or `<a>x>/a`.
const DAMAGED: f32 = 0.5;
const STRAY: f32 = 8.0;
const MAX_CLOSED_AT_ONCE: usize = 100;

impl Reader<'_> {
    pub(super) fn read_unclosed(&mut self, tag: Tag) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let (head_end, block_end) = (self.head_end(tag), self.block_end(tag));
        if head_end >= failure {
            return;
        }
        self.close(&[(tag, block_end)], BY_INDENTATION, 0);
        let is_text = |token| !self.language.grammar().kind(tree.kind(token)).is_paired();
        if head_end + 2 < block_end && is_text(head_end + 1) {
            let is_within_line = !tree.word(tag.token).token.starts_line;
            let prior = if is_within_line { AFTER_ITS_TEXT } else { ELSEWHERE };
            self.close(&[(tag, head_end + 2)], prior, 1);
        }
        if block_end < failure {
            self.close(&[(tag, failure)], ELSEWHERE, 2);
        }
        self.make_empty(tag, block_end == head_end + 1);
        self.mend_end_tag(tag, block_end);
        if head_end <= tag.token + 1 {
            let message = format!("{} is never closed", quoted(&tag.start_tag()));
            let piece = self.dropping(tag.token, head_end, message);
            self.offer(Damage::StrayStartTag, STRAY, &[], Piece { changes_content: true, ..piece });
        }
    }

    /// The text ends within several elements, as when it is cut off.
    pub(super) fn close_all(&mut self, open: &[Tag]) {
        let end = self.region.failure;
        let unended = open
            .iter()
            .rev()
            .take(MAX_CLOSED_AT_ONCE)
            .take_while(|&&tag| self.block_end(tag) == end);
        let places: Vec<(Tag, TokenIndex)> = unended.map(|&tag| (tag, end)).collect();
        if places.len() > 1 {
            self.close(&places, BY_INDENTATION, 3);
        }
    }

    /// The token before which the indentation ends an element, or else the failure.
    pub(super) fn block_end(&self, tag: Tag) -> TokenIndex {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let indent = tree.word(tag.token).token.indent;
        let line = self.parser.next_line_within(tree, self.head_end(tag) + 1, indent);
        line.map_or(failure, |line| line.min(failure))
    }

    /// Each with the token that its end tag goes before, the innermost first.
    fn close(&mut self, places: &[(Tag, TokenIndex)], prior: f32, way: u32) {
        let edits: Vec<TextEdit> =
            places.iter().map(|&(tag, next)| self.end_tag_before(tag, next)).collect();
        let is_own_line = edits[0].text.starts_with(LINE_BREAKS);
        let texts: Vec<String> = places.iter().map(|place| place.0.end_tag()).collect();
        let all = listed(&texts.iter().map(|text| quoted(text)).collect::<Vec<_>>());
        let (tag, next) = places[0];
        let last = self.region.tree.word(next - 1);
        // Nothing tells where the bold text of `<p>a <b>c d</p>` ends.
        let is_laid_out = self.region.tree.word(tag.token).token.starts_line;
        let Some(edits) = crate::text::patch::tidied(edits) else { return };
        let piece = Piece {
            count: places.len(),
            opener: Some(self.shown_tag(tag)).filter(|_| places.len() == 1),
            closers: Some(texts.concat()),
            trust: if is_laid_out { Trust::Plain } else { Trust::Guess },
            ..Piece::new(edits, last.last_line(), format!("missing {all}"), format!("insert {all}"))
        };
        let is_empty = next == self.head_end(tag) + 1;
        let details = [way, is_own_line.into(), is_empty.into()];
        self.offer(Damage::MissingEndTag, prior, &details, piece.presuming());
    }

    /// On a line of its own if the element's content has its own lines.
    fn end_tag_before(&self, tag: Tag, next: TokenIndex) -> TextEdit {
        let tree = self.region.tree;
        let (last, following) = (tree.word(next - 1), tree.word(next));
        let line = |offset| self.parser.line_of(tree, offset);
        if !following.follows_line_end() {
            return insert(following.start(), tag.end_tag());
        }

        // Comments that are indented as the content is belong to it.
        let indent = line_indentation(self.parser, tree, tag.token);
        let (mut at, mut read) = (last.end(), last.end());
        for (index, text) in following.skipped.split_inclusive(LINE_BREAKS).enumerate() {
            let is_blank = text.trim().is_empty();
            if index > 0 && !is_blank && indentation(text).len() <= indent.len() {
                break;
            }
            at = if is_blank { at } else { read + text.trim_end().len() };
            read += text.len();
        }
        match line(at) == line(tree.word(self.head_end(tag)).start()) {
            true => insert(last.end(), tag.end_tag()),
            false => {
                let rest = &following.skipped[at - last.end()..];
                let at = at + self.blank_lines_within(tag, rest, &following);
                insert(at, [self.surroundings.line_break, indent, &tag.end_tag()].concat())
            }
        }
    }

    /// How much of the text after an element's content is blank lines of its own. A file seldom ends
    /// in any, and an element that starts with one ends so, if that leaves one before its sibling.
    fn blank_lines_within(&self, tag: Tag, after: &str, following: &Word) -> usize {
        let line_break = self.surroundings.line_break;
        let breaks = |text: &str| -> Vec<usize> {
            let space = &text[..text.len() - text.trim_start().len()];
            space.match_indices(line_break).map(|(at, _)| at).collect()
        };
        let first = self.region.tree.word(self.head_end(tag) + 1);
        let is_last = self.language.grammar().kind(following.kind()).is_closer;
        match breaks(after)[..] {
            [_, .., last] if following.kind() == Kind::END && after.trim().is_empty() => last,
            [_, second, ref more @ ..]
                if breaks(first.skipped).len() > 1 && (is_last || !more.is_empty()) =>
            {
                second
            }
            _ => 0,
        }
    }

    fn make_empty(&mut self, tag: Tag, is_empty: bool) {
        let head_end = self.head_end(tag);
        let Some(closer) = tag.empty.filter(|_| head_end > tag.token) else { return };
        let tail = self.region.tree.word(head_end);
        let name = quoted(&self.region.tree.text(self.shown_tag(tag)));
        let message =
            format!("{name} is never closed; an empty element ends with {}", quoted(closer));
        let title = format!("end the tag with {}", quoted(closer));
        let edits = vec![replace(tail.token.range(), closer)];
        let piece = Piece::new(edits, tail.token.range(), message, title);
        let details =
            [is_empty.into(), (head_end > tag.token + 1).into(), tail.skipped.len().min(1) as u32];
        // Without attributes it is rather a container, whose content is not indented.
        let trust = vouched_if(head_end > tag.token + 1, Trust::Guess);
        let prior = EMPTY + when(!is_empty, HAS_CONTENT);
        self.offer(Damage::UnclosedEmptyTag, prior, &details, Piece { trust, ..piece });
    }

    /// The name stands where the end tag belongs, with the wrong marks around it.
    fn mend_end_tag(&mut self, tag: Tag, block_end: TokenIndex) {
        let content = self.head_end(tag) + 1;
        let own_line = content..self.line_around(content - 1).end.max(content);
        let last_lines =
            self.line_around(block_end - 1).start.max(content)..self.line_around(block_end).end;
        let mut mentions = self.mentions(tag.name, own_line);
        mentions.extend(self.mentions(tag.name, last_lines));
        let (tree, is_mark) = (self.region.tree, |it: char| tag.is_mark(it));
        let content = tree.word(content - 1).end();
        let damaged = mentions.into_iter().filter_map(|(at, before, after)| {
            // The `>` of the tag before is no part of this one.
            let own = tree.word(tree.token_at(at)).start().max(content);
            let lead =
                (before.len() - before.trim_end_matches(is_mark).len()).min(at.saturating_sub(own));
            let marks = after.trim_start_matches(|it| tag.end.before.contains(it));
            let ends_line = lead > 1 && after.trim().is_empty();
            let rest = marks.strip_prefix(&tag.end.after).or(ends_line.then_some(marks))?;
            Some((at - lead..at + tag.name.len() + after.len() - rest.len(), lead))
        });
        for (range, lead) in damaged.take(MAX_SUSPECTS).collect::<Vec<_>>() {
            if tree.text(range.clone()) != tag.end_tag() {
                let mut piece = self.respelling(range, &tag.end_tag());
                piece.wording.message = format!("expected {}", quoted(&tag.end_tag()));
                let piece =
                    Piece { trust: Trust::Vouched, opener: Some(self.shown_tag(tag)), ..piece };
                self.offer(Damage::DamagedEndTag, DAMAGED, &[lead as u32], piece);
            }
        }
    }
}
