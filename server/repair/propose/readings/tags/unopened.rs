//! An end tag that ends nothing.

use std::ops::Range;

use super::{MAX_SUSPECTS, TOKENS_READ, Tag};
use crate::index::TokenIndex;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, when};
use crate::repair::style::line_indentation;
use crate::text::patch::insert;

const STRAY: f32 = 5.0;
/// The lines above it are indented as its content, so it is hardly stray.
const ENDS_CONTENT: f32 = 2.5;
/// `<a/>x</a>`
const CLOSED_TOO_SOON: f32 = 1.5;
/// `a>x</a>`
const DAMAGED: f32 = 1.0;
/// `</a>x</a>`
const END_FOR_START: f32 = 4.0;
const MISSING: f32 = 6.0;

impl Reader<'_> {
    pub(super) fn read_unopened(&mut self, tag: Tag) {
        let tree = self.region.tree;
        let word = tree.word(tag.token);
        let unopened = format!("{} has no start tag", quoted(word.text));
        let before = tree.word(tag.token.back(1));
        let ends_content = match word.token.starts_line {
            true => before.token.indent > word.token.indent,
            false => !self.language.grammar().kind(before.kind()).is_closer,
        };
        let piece = self.dropping(tag.token, tag.token, unopened.clone());
        let prior = STRAY + when(ends_content, ENDS_CONTENT);
        self.offer(Damage::StrayEndTag, prior, &[ends_content.into()], piece);

        let piece = self.respelling(word.token.range(), &tag.start_tag());
        let piece = Piece { trust: Trust::Vouched, ..piece };
        self.offer(Damage::DamagedStartTag, END_FOR_START, &[0], piece);

        let aligned = self.parser.previous_line_within(tree, tag.token, word.token.indent);
        let own_line = self.line_around(tag.token).start..tag.token;
        let lines = aligned.filter(|_| word.token.starts_line).map(|line| self.line_around(line));
        let tokens = lines.unwrap_or(own_line);
        self.mend_start_tag(tag);
        self.keep_open(tag, tokens.clone());
        if ends_content {
            self.add_start_tag(tag, tokens.end, unopened);
        }
    }

    /// Text starts with the name, where the start tag's first mark is wrong or missing.
    fn mend_start_tag(&mut self, tag: Tag) {
        let (tree, failure) = (self.region.tree, self.region.failure);
        let last = tag.token.min(failure + 1);
        let mut mentions = self.mentions(tag.name, last.back(TOKENS_READ)..last);
        mentions.retain(|&(at, ..)| {
            let token = tree.token_at(at);
            let lead = tree.word(token).text.get(..at.saturating_sub(tree.word(token).start()));
            self.tag(token).is_none() && lead.is_some_and(|it| it.chars().all(|it| tag.is_mark(it)))
        });
        for (at, ..) in mentions.into_iter().rev().take(MAX_SUSPECTS) {
            let range = tree.word(tree.token_at(at)).start().min(at)..at + tag.name.len();
            let piece = self.respelling(range, &[&tag.start.before, tag.name].concat());
            self.offer(
                Damage::DamagedStartTag,
                DAMAGED,
                &[1],
                Piece { trust: Trust::Vouched, ..piece },
            );
        }
    }

    /// `tokens` are the line on which the element seems to start.
    fn keep_open(&mut self, tag: Tag, tokens: Range<TokenIndex>) {
        let tree = self.region.tree;
        for (at, ..) in self.mentions(tag.name, tokens).into_iter().rev().take(MAX_SUSPECTS) {
            let token = tree.token_at(at);
            if self.language.grammar().kind(tree.kind(token)).is_opener()
                && let Some(closer) = self.parser.closer_of(tree, token).map(|it| tree.word(it))
                && Some(closer.text) == tag.empty
            {
                let line = self.parser.line_of(tree, tree.word(tag.token).start());
                let mut piece = self.respelling(closer.token.range(), tag.tail());
                let (empty, end) = (quoted(closer.text), quoted(&tag.end_tag()));
                piece.wording.message =
                    format!("{empty} ends the element before its {end} on line {line}");
                let piece = Piece { trust: Trust::Vouched, ..piece };
                self.offer(Damage::ClosedTooSoon, CLOSED_TOO_SOON, &[], piece);
            }
        }
    }

    /// `content` is the first of the lines that are indented within the end tag, if it starts its own.
    fn add_start_tag(&mut self, tag: Tag, content: TokenIndex, message: String) {
        let tree = self.region.tree;
        let word = tree.word(tag.token);
        let edit = match word.token.starts_line && content > TokenIndex::FIRST {
            true => {
                let indent = line_indentation(self.parser, tree, tag.token);
                let text = [self.surroundings.line_break, indent, &tag.start_tag()].concat();
                insert(tree.word(content - 1).end(), text)
            }
            false => insert(tree.word(tag.token.back(1)).start(), tag.start_tag()),
        };
        let title = format!("insert {}", quoted(&tag.start_tag()));
        let piece = Piece::new(vec![edit], word.token.range(), message, title);
        let details = [word.token.starts_line.into()];
        self.offer(
            Damage::MissingStartTag,
            MISSING,
            &details,
            Piece { trust: Trust::Guess, ..piece },
        );
    }
}
