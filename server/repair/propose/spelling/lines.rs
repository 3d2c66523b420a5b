//! On which line a new token belongs, by the habits of the text around it.

use super::{LINE_BREAKS, New, SPACES, Speller};
use crate::costs::indentation;
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::repair::style::{Spelt, line_indentation};
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

// How often the text nearby breaks its line between two tokens.
const EVER: f32 = 0.02;
const OFTEN: f32 = 0.3;
const MOSTLY: f32 = 0.5;
const NEARLY_ALWAYS: f32 = 0.7;

/// Where a token is being written.
pub(super) struct Site<'a> {
    pub slot: SlotIndex,
    /// It may be new too.
    pub previous: Spelt<'a>,
    /// That of the previous token's line.
    pub indent: u8,
    pub next: Word<'a>,
}

impl Speller<'_> {
    /// Whether a token belongs at the start of the next line, as `end` does before a lone `)`.
    pub(super) fn leads_next_line(&self, previous: Option<Spelt>, new: New, next: &Word) -> bool {
        let (token, next_class) = (self.sample(new.kind), self.class(next.kind()));
        let breaks_after = self.style.breaks_line(token, Spelt::of(next));
        if let Some(opener) = new.opener {
            // ` else {` has kept the space after its `}`.
            if self.is_hole_before(next, self.region[opener].indent) && next_class != Class::Content
            {
                return true;
            }
            let closes_with_it = self.class(new.kind) == Class::Keyword
                && self.grammar().kind(next.kind()).is_closer;
            let binds_next = match next_class {
                Class::Separator => true,
                Class::Mark => closes_with_it || breaks_after < OFTEN,
                // `} else`, where the text writes it so.
                Class::Keyword => self.joins(new.kind, next.kind()),
                _ => false,
            };
            // `f(a⏎.g()` gets its `)` after `a`, unless the text has lines that start so.
            let may_lead = self.class(new.kind) == Class::Keyword
                || previous.is_none_or(|previous| self.style.breaks_line(previous, token) > EVER);
            return binds_next && may_lead && self.region[opener].indent == next.token.indent;
        }
        // A comma leads a line only where the text always writes it so.
        if self.class(new.kind) == Class::Separator && breaks_after > EVER {
            return false;
        }
        breaks_after < MOSTLY
            && previous
                .is_some_and(|previous| self.style.breaks_line(previous, token) > breaks_after)
    }

    fn joins(&self, closer: Kind, keyword: Kind) -> bool {
        let [nothing, space, line_break] =
            self.style.surroundings.separators(Some(closer), Some(keyword));
        nothing + space > line_break
    }

    /// Whether a word stands one space further in than a closer at `indent` would.
    pub(super) fn is_hole_before(&self, next: &Word, indent: u8) -> bool {
        next.token.starts_line
            && next.skipped.ends_with(' ')
            && self.style.surroundings.indent != " "
            && next.token.indent.checked_sub(1) == Some(indent)
    }

    /// The indentation of a token that belongs on a line of its own.
    pub(super) fn own_line(&self, parser: &Parser, site: &Site, new: New) -> Option<String> {
        let (token, next) = (self.sample(new.kind), &site.next);
        if !self.style.language.vocabulary().skips_line_breaks {
            return None;
        }
        if let Some(opener) = new.opener {
            let is_block = self.closes_block(parser, site, token, opener);
            let (tree, opener) = (self.region.tree, self.region[opener].token);
            let head = || line_indentation(parser, tree, parser.head_line(tree, opener)).into();
            return is_block.then(head);
        }

        // Such as `else`, or a `{` in a style that gives it a line.
        let stands_alone = self.style.breaks_line(site.previous, token) > MOSTLY
            && self.style.breaks_line(token, Spelt::of(next)) > OFTEN;
        if !next.token.starts_line || !stands_alone || self.grammar().lexicon.layout.is_some() {
            return None;
        }
        let heads_block =
            self.grammar().kind(new.kind).is_opener() || self.class(new.kind) == Class::Keyword;
        let inner = indentation(next.skipped);
        let outer = inner.strip_suffix(self.style.surroundings.indent.as_str());
        Some(outer.filter(|_| heads_block).unwrap_or(inner).into())
    }

    /// Whether a closer ends a block of lines, and so goes under its opener.
    fn closes_block(&self, parser: &Parser, site: &Site, closer: Spelt, opener: SlotIndex) -> bool {
        let (region, Site { slot, previous, next, .. }) = (self.region, site);
        let at = region[opener].token;
        let body = parser.next_line(region.tree, at + 1).filter(|&line| line < region[*slot].token);
        let is_indented = site.indent > region[opener].indent;
        let ends_line = next.token.starts_line || next.kind() == Kind::END;
        match (body, self.class(closer.kind)) {
            // An `end` takes a line even where only a `)` follows.
            (Some(_), Class::Keyword) => {
                ends_line || (is_indented && self.class(next.kind()) != Class::Keyword)
            }
            // A `}` does if its `{` ends a line, and others nearby do.
            (Some(line), _) => {
                let follows_new =
                    region.text_before(*slot).map_or(Kind::END, Word::kind) != previous.kind;
                let is_usual = match follows_new {
                    true => self.grammar().kind(previous.kind).is_closer,
                    false => self.style.breaks_line(*previous, closer) > EVER,
                };
                // The last line of a long head may be deeper than the body.
                let is_within = is_indented || site.indent > next.token.indent;
                line == at + 1 && is_within && is_usual
            }
            // `if a then` has no body yet, but one would start on the next line.
            (None, Class::Keyword) => {
                let anything = Spelt { kind: Kind::STRAY, text: "" };
                ends_line
                    && self.class(previous.kind) == Class::Keyword
                    && self.style.breaks_line(*previous, anything) > NEARLY_ALWAYS
            }
            // `f() {` ends a line, as the text's other `{` do, and it has no `{}`.
            (None, _) => {
                let anything = Spelt { kind: Kind::STRAY, text: "" };
                let empty_pairs =
                    self.style.surroundings.separators(Some(previous.kind), Some(closer.kind));
                ends_line
                    && previous.kind == region.word(opener).kind()
                    && self.style.breaks_line(*previous, anything) > MOSTLY
                    && empty_pairs[0] + empty_pairs[1] <= empty_pairs[2]
            }
        }
    }

    /// Where new lines go in some skipped text: at the end of its first line, or after the comments
    /// that are indented more than they are, which belong to the block that they close.
    pub(super) fn own_lines_start(&self, skipped: &str, lines: &str) -> usize {
        let width = |line: &str| line.len() - line.trim_start_matches(SPACES).len();
        let indent = width(lines.trim_start_matches(LINE_BREAKS));
        let mut start = self.line_end(skipped, 0);
        while let Some(blank) = skipped[start..].find(|c: char| !c.is_whitespace()) {
            let comment = start + blank;
            let line = self.line_end(skipped, comment);
            let margin = skipped[..comment].rsplit(LINE_BREAKS).next().unwrap_or_default();
            if width(margin) <= indent || line == skipped.len() {
                break;
            }
            start = line;
        }
        start
    }

    /// The first line end from a place in some skipped text that is not within a long comment.
    fn line_end(&self, skipped: &str, from: usize) -> usize {
        let end_from =
            |at: usize| skipped[at..].find(LINE_BREAKS).map_or(skipped.len(), |end| at + end);
        let (mut at, mut end) = (from, end_from(from));
        let long_tokens = &self.style.language.vocabulary().long_tokens;
        let after_comment = |at: usize, end: usize| {
            long_tokens.iter().find_map(|(opener, closer)| {
                let inside = at + skipped[at..end].find(opener)? + opener.len();
                Some(inside + skipped[inside..].find(closer)? + closer.len())
            })
        };
        while let Some(after) = after_comment(at, end) {
            (at, end) = (after, end_from(after));
        }
        end
    }
}
