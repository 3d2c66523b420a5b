//! What a grammar's `%hint`s say that people write for something else.

use crate::grammar::Hint;
use crate::model::text_hash;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, WordIndex, vouched_if};
use crate::repair::style::{is_wordy, least_space};
use crate::text::patch::replace;

/// `a != b` for `a ~= b`.
const HINTED: f32 = 2.5;
/// `a = b // c`: a comment's mark takes the rest of the line out of the program.
const HIDES_CODE: f32 = 6.0;

impl Reader<'_> {
    pub(super) fn follow_hints(&mut self, at: WordIndex) {
        let word = &self.words[at];
        for hint in &self.language.grammar().hints {
            let Some(rest) = self.text_after_hint(at, hint) else { continue };
            let is_comment = self.language.vocabulary().line_comment.as_ref() == Some(&hint.right);
            let hides_code = is_comment && !word.token.starts_line;
            let prior = if hides_code { HIDES_CODE } else { HINTED };
            let details = [
                text_hash(&hint.wrong),
                u32::from(word.token.starts_line),
                u32::from(rest.starts_with(' ')),
            ];
            let trust = vouched_if(!hides_code, Trust::Guess);
            let piece =
                Piece { changes_content: hides_code, trust, ..self.hinted(at, hint, &rest) };
            self.offer(Damage::Hinted, prior, &details, piece);
        }
    }

    /// A little of what follows, if the hint's wrong text starts at the word.
    fn text_after_hint(&self, at: WordIndex, hint: &Hint) -> Option<String> {
        let word = &self.words[at];
        if word.text.is_empty() || !hint.wrong.starts_with(word.text) {
            return None;
        }
        let text = self.text_from(word.start(), hint.wrong.len() + 1);
        let rest = text.strip_prefix(&hint.wrong)?;
        (!run_together(&hint.wrong, rest)).then(|| rest.into())
    }

    fn hinted(&mut self, at: WordIndex, hint: &Hint, rest: &str) -> Piece {
        let word = &self.words[at];
        let touching = at.checked_sub(1).filter(|_| word.skipped.is_empty());
        let before = touching.map_or("", |before| self.words[before].text);
        let left = least_space(self.parser, before, &hint.right);
        let right = if run_together(&hint.right, rest) { " " } else { "" };
        let range = word.start()..word.start() + hint.wrong.len();
        let spare_space = usize::from(hint.right.is_empty() && rest.starts_with(' '));
        let edit =
            replace(range.start..range.end + spare_space, format!("{left}{}{right}", hint.right));

        let (old, new) = (quoted(hint.wrong.trim()), quoted(&hint.right));
        let (message, title) = match hint.right.is_empty() {
            true => (format!("unexpected {old}"), format!("remove {old}")),
            false => (format!("expected {new}, not {old}"), format!("replace {old} with {new}")),
        };
        Piece::new(vec![edit], range, hint.message.clone().unwrap_or(message), title)
    }
}

fn run_together(text: &str, next: &str) -> bool {
    text.ends_with(is_wordy) && next.starts_with(is_wordy)
}
