//! A line that is broken in two, is spaced wrongly, or has marks before its indentation.

use crate::costs::indent_change;
use crate::index::ByteOffset;
use crate::kind::Kind;
use crate::lexer::GapToken;
use crate::repair::piece::Piece;
use crate::repair::propose::readings::{Damage, Reader, removal};
use crate::text::patch::replace;

/// `total = a +`, with the `b` on the next line.
const BROKEN_LINE: f32 = 5.5;
/// `a > = b`, where `>=` is two tokens that must touch.
const SPACING: f32 = 4.0;
/// A diff's `+    return a`, which makes the line look dedented.
const STRAY_PREFIX: f32 = 1.5;

const MAX_PREFIX_BYTES: usize = 3;

impl Reader<'_> {
    pub(super) fn join_lines(&mut self, newline: Kind) {
        let mut near = (1..=self.failure).rev().take(3);
        let Some(at) = near.find(|&at| self.words[at].kind() == newline) else { return };
        let next = self.words[at..].iter().find(|word| !word.text.is_empty());
        // A comment between the two would be lost.
        let Some(next) = next.filter(|next| next.skipped.trim().is_empty()) else { return };

        let last = &self.words[at - 1];
        let is_tight = self.customs.prefixes.has(next.text) && self.customs.suffixes.has(next.text);
        let piece = Piece::new(
            vec![replace(last.end()..next.start(), if is_tight { "" } else { " " })],
            last.token.range(),
            "the line ends too soon",
            "join the next line to it",
        );
        self.offer(Damage::BrokenLine, BROKEN_LINE, &[indent_change(last, next)], piece);
    }

    /// Closes the gap before the failing word, or opens it.
    pub(super) fn respace(&mut self, touch: &GapToken) {
        let at = self.first_text();
        let Some(last) = self.words[..at].iter().rfind(|word| !word.text.is_empty()) else {
            return;
        };
        let next = &self.words[at];
        let (space, message, title) = match next.skipped {
            _ if !touch.stands_between(last.kind(), next.kind()) => return,
            "" => (" ", "missing a space", "insert a space"),
            " " => ("", "no space may stand here", "remove the space"),
            _ => return,
        };
        let edit = replace(last.end()..next.start(), space);
        let piece = Piece::new(vec![edit], last.start()..next.end(), message, title);
        self.offer(Damage::Spacing, SPACING, &[], piece);
    }

    /// From the failing line, or the one before.
    pub(super) fn remove_prefix(&mut self) {
        let words = self.words;
        let starts = (0..=self.first_text()).rev().filter(|&at| words[at].token.starts_line);
        for at in starts.take(2).filter(|&at| words[at].token.indent == 0) {
            let line = self.rest_of_line(at);
            let rest = line.trim_start_matches(|c: char| c.is_ascii_punctuation());
            let prefix = &line[..line.len() - rest.len()];
            let is_indented = rest.starts_with("  ") || rest.starts_with('\t');
            if (1..=MAX_PREFIX_BYTES).contains(&prefix.len()) && is_indented {
                let piece = removal(words[at].start(), prefix);
                self.offer(Damage::StrayPrefix, STRAY_PREFIX, &[], piece).reach = ByteOffset::MAX;
            }
        }
    }
}
