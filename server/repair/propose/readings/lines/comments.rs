//! A comment in another language's marks.

use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, LINE_BYTES, Reader, WordIndex, vouched_if, when};
use crate::text::patch::replace;
use crate::vocabulary::Class;

/// `// note` on a line of its own.
const OWN_LINE: f32 = 1.5;
/// `a = 1 // note`
const AFTER_CODE: f32 = 4.5;
/// `--x` and `#fff` are more often code.
const LOOKS_LIKE_CODE: f32 = 8.0;

const MAX_COMMENT_BYTES: usize = 8 * LINE_BYTES;

struct Comment<'a> {
    opener: &'a str,
    /// Empty if the line's end closes it.
    closer: &'a str,
    length: usize,
    /// It ends where its first line does.
    ends_line: bool,
    /// No code touches its opener.
    is_spaced: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn read_comments(&mut self) {
        for at in self.failing_line().rev().take(3) {
            let Some(comment) = self.foreign_comment(at) else { continue };
            let word = &self.words[at];
            let is_stray = self.class(word) == Class::Stray;
            let prior = if word.token.starts_line { OWN_LINE } else { AFTER_CODE }
                + when(!comment.is_spaced && !is_stray, LOOKS_LIKE_CODE);
            let details = [word.token.starts_line, comment.is_spaced, is_stray].map(u32::from);
            let is_plain = is_stray || (word.token.starts_line && comment.is_spaced);
            let mut piece = self.mend_comment(at, &comment);
            if !piece.changes_content {
                piece.trust = vouched_if(is_plain, Trust::Guess);
            }
            self.offer(Damage::ForeignComment, prior, &details, piece);
        }
    }

    fn foreign_comment(&self, at: WordIndex) -> Option<Comment<'a>> {
        let (word, line) = (&self.words[at], self.rest_of_line(at));
        if !word.token.starts_line && word.skipped.is_empty() {
            return None;
        }
        let foreign = &self.customs.foreign;
        let (opener, closer) = foreign.iter().find(|marks| line.starts_with(&marks.0))?;
        // `/** note */` and `### note` go on with marks of their sort.
        let is_ornament = |mark| foreign.iter().any(|(opener, _)| opener.ends_with(mark));
        let length = match closer {
            Some(closer) => {
                self.text_from(word.start(), MAX_COMMENT_BYTES).find(closer)? + closer.len()
            }
            None => line.trim_end().len(),
        };
        let body = &line[opener.len()..];
        Some(Comment {
            opener,
            closer: closer.as_deref().unwrap_or_default(),
            length,
            ends_line: (line.trim_end().len()..=line.len()).contains(&length),
            is_spaced: body.chars().next().is_none_or(|next| next == ' ' || is_ornament(next)),
        })
    }

    /// Gives it the language's own mark, or else drops it.
    fn mend_comment(&self, at: WordIndex, comment: &Comment) -> Piece {
        let (word, opener) = (&self.words[at], comment.opener);
        let marked = word.start()..word.start() + opener.len();
        if let Some(own) =
            self.language.vocabulary().line_comment.as_ref().filter(|_| comment.ends_line)
        {
            let end = word.start() + comment.length;
            let line = self.rest_of_line(at);
            let text = line[..comment.length - comment.closer.len()].trim_end();
            let closer = (word.start() + text.len()).max(marked.end)..end;
            let closer = (!comment.closer.is_empty()).then(|| replace(closer, ""));
            return Piece::new(
                [replace(marked.clone(), own)].into_iter().chain(closer).collect(),
                marked,
                format!("a comment starts with `{own}`, not `{opener}`"),
                format!("replace `{opener}` with `{own}`"),
            );
        }
        let dropped = self.with_margins(word, word.start()..word.start() + comment.length);
        let edits = vec![replace(dropped, "")];
        let piece =
            Piece::new(edits, marked, "this comment is not allowed here", "drop the comment");
        Piece { changes_content: true, ..piece }
    }
}
