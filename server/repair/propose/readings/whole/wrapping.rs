//! What a chat leaves around a text: reasoning, a Markdown fence, and prose.
//!
//! ```text
//! <think>They want a list.</think>
//! Here it is: [1, 2]. Anything else?
//! ```

use std::cmp::Reverse;
use std::ops::Range;

use super::FAR_BYTES;
use super::fences::{Block, blocks, is_fence};
use super::prose::{self, Reasoning, is_only_sentences, is_sentence};
use crate::costs::indentation;
use crate::index::TokenIndex;
use crate::repair::phrases::listed;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line, lines};
use crate::repair::propose::readings::{Damage, LINE_BYTES, Reader, first_line};
use crate::repair::style::LINE_BREAKS;
use crate::text::patch::replace;

/// Prose fails within so many tokens, or else at its fence.
const LEAD_TOKENS: usize = 24;
const MAX_CHOICES: usize = 3;
/// `[1]` in a sentence is no rival of data that is so many times as long.
const RIVAL_RATIO: usize = 4;

/// A text from its first token on. Comments before that are kept.
struct Reply {
    excerpt: Excerpt,
    reasoning: Option<Reasoning>,
}

/// The part of a reply that may be the text itself.
struct Core {
    body: Range<usize>,
    /// From the opening fence to the end of the closing one.
    fenced: Option<Range<usize>>,
}

impl Reader<'_> {
    pub(super) fn read_wrapping(&mut self, failing: &Line, near: &[Line]) {
        let tree = self.region.tree;
        let first = tree.word(TokenIndex::FIRST);
        let is_early = self.region.failure <= TokenIndex(LEAD_TOKENS) || is_fence(failing.text);
        if !is_early || !self.may_lead(first_line(&self.text_from(first.start(), LINE_BYTES)), near)
        {
            return;
        }

        let start = first.start() - indentation(first.skipped).len();
        let excerpt = Excerpt::after(tree, start, FAR_BYTES);
        let reply = Reply { reasoning: prose::reasoning(&excerpt.text), excerpt };
        let cores = self.cores(&reply);
        let mut pieces: Vec<Piece> = cores.iter().map(|core| reply.unwrapped(core)).collect();
        if cores.len() > 1 {
            for (piece, core) in pieces.iter_mut().zip(&cores) {
                let line = self.parser.line_of(tree, start + core.body.start);
                piece.wording.title = format!("keep only what starts on line {line}");
            }
        }

        // In a program, what looks like prose may be a comment that has lost its mark.
        let is_spare = |prose: &str| {
            prose.trim().is_empty() || (self.language.grammar().is_data && is_only_sentences(prose))
        };
        let is_plain = matches!(&cores[..], [only] if reply.prose(only).into_iter().all(is_spare));
        let trust = if is_plain { Trust::Vouched } else { Trust::Guess };
        self.offer_choices(Damage::Wrapping, trust, pieces);
    }

    fn may_lead(&self, line: &str, near: &[Line]) -> bool {
        let Some(nesting) = &self.language.grammar().nesting else {
            return is_fence(line) || prose::opens_reasoning(line) || is_sentence(line);
        };
        // Before data in brackets, anything is prose that is no data, no comment and no slip.
        let unquoted = line.trim_start_matches(['"', '\'']);
        match line.len() - unquoted.len() {
            0 if line.starts_with(nesting.openers()) || line.starts_with('/') => false,
            0 if line.starts_with('#') => {
                self.language.vocabulary().line_comment.is_none() || has_fence(near)
            }
            0 => line.len() > 1 || line.starts_with(char::is_alphabetic),
            1 => unquoted.starts_with(nesting.openers()) || has_fence(near),
            _ => true,
        }
    }

    /// The likeliest first.
    fn cores(&self, reply: &Reply) -> Vec<Core> {
        let (text, from) = (&reply.excerpt.text, reply.answer_start());
        let nesting = self.language.grammar().nesting.as_ref();
        let mut spans = nesting.map_or(vec![], |nesting| prose::bracketed(nesting, text, from));

        let mut cores = self.fenced_cores(reply, &spans);
        if cores.is_empty() {
            spans.retain(|span| {
                let (before, after) = (&text[from..span.start], &text[span.end..]);
                nesting.is_some_and(|nesting| prose::stands_alone(nesting, before, after))
            });
            spans.sort_by_key(|span| Reverse(span.len()));
            let longest = spans.first().map_or(0, Range::len);
            spans.retain(|span| RIVAL_RATIO * span.len() >= longest);
            if spans.is_empty() && (reply.reasoning.is_some() || nesting.is_none()) {
                spans.extend(self.between_sentences(reply));
            }
            cores.extend(spans.into_iter().map(|body| Core { body, fenced: None }));
        }
        cores.truncate(MAX_CHOICES);
        cores
    }

    /// The blocks that name this language, or else those that name none, or else all. `data` is
    /// what stands in brackets.
    fn fenced_cores(&self, reply: &Reply, data: &[Range<usize>]) -> Vec<Core> {
        let text = &reply.excerpt.text;
        let is_in_string = |block: &Block| {
            data.iter().any(|span| span.contains(&block.start) && span.end < text.len())
        };
        // As in a docstring or a comment whose opener is lost.
        let is_in_long_token = |block: &Block| {
            let mut closers = self.language.vocabulary().long_tokens.iter().map(|marks| &marks.1);
            block.start > 0 && closers.any(|it| it.len() > 1 && text[block.end..].contains(it))
        };
        let mut blocks = blocks(text, reply.answer_start());
        blocks.retain(|block| !text[block.body.clone()].trim().is_empty());
        blocks.retain(|block| !is_in_string(block) && !is_in_long_token(block));

        let name = self.language.name();
        let rank = |block: &Block| match block.tag.to_lowercase() {
            tag if tag.is_empty() => 1,
            tag if name.starts_with(&tag) || tag.starts_with(name) => 0,
            _ => 2,
        };
        let best = blocks.iter().map(rank).min();
        blocks.retain(|block| Some(rank(block)) == best);
        let core = |block: Block| Core { fenced: Some(block.start..block.end), body: block.body };
        blocks.into_iter().map(core).collect()
    }

    /// The answer, less the sentences at its ends if the language is one of data.
    fn between_sentences(&self, reply: &Reply) -> Option<Range<usize>> {
        let (from, is_data) = (reply.answer_start(), self.language.grammar().is_data);
        let is_own = |line: &Line| !(line.is_blank() || (is_data && is_sentence(line.text)));
        let own: Vec<Line> = lines(&reply.excerpt.text[from..], from).filter(is_own).collect();
        Some(own.first()?.start..own.last()?.next).filter(|body| body.start > 0)
    }
}

fn has_fence(lines: &[Line]) -> bool {
    lines.iter().any(|line| is_fence(line.text))
}

impl Reply {
    fn answer_start(&self) -> usize {
        self.reasoning.map_or(0, |reasoning| reasoning.end)
    }

    /// What stands before and after a core and its fence.
    fn prose(&self, core: &Core) -> [&str; 2] {
        let (text, outer) = (&self.excerpt.text, core.fenced.as_ref().unwrap_or(&core.body));
        [&text[self.answer_start()..outer.start], &text[outer.end..]]
    }

    /// The piece that leaves only the core.
    fn unwrapped(&self, core: &Core) -> Piece {
        let (Excerpt { start, text, is_last }, body) = (&self.excerpt, &core.body);
        let mut edits = vec![replace(*start..start + body.start, "")];
        // Data in the middle of a line gets the line break that the reply ends with.
        let ends_line = text[..body.end].ends_with(LINE_BREAKS);
        let end = if ends_line { text.len() } else { text.trim_end().len() };
        if body.end < end && *is_last {
            edits.push(replace(start + body.end..start + end, ""));
        }

        let has_prose = self.prose(core).iter().any(|prose| !prose.trim().is_empty());
        let parts = [
            self.reasoning.map(|reasoning| ("a", format!("`<{}>` block", reasoning.tag))),
            has_prose.then(|| ("other", "text".into())),
            core.fenced.as_ref().map(|_| ("a", "Markdown fence".into())),
        ];
        let parts = parts.iter().flatten();
        let some: Vec<_> =
            parts.clone().map(|(article, part)| format!("{article} {part}")).collect();
        let these: Vec<_> = parts.map(|(_, part)| format!("the {part}")).collect();
        let verb = if edits.len() == 1 { "comes after" } else { "is wrapped in" };
        let message = format!("this file's content {verb} {}", listed(&some));

        let range = *start..start + first_line(text).len().min(body.start);
        let piece = Piece::new(edits, range, message, format!("remove {}", listed(&these)));
        Piece { changes_content: has_prose || self.reasoning.is_some(), ..piece }
    }
}
