//! Lines pasted from a terminal, with their prompts and perhaps their output.
//!
//! ```text
//! >>> 1 + 1
//! 2
//! ```

use super::{FAR_BYTES, lines_that};
use crate::index::TokenIndex;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::{Excerpt, Line};
use crate::repair::propose::readings::{Damage, Reader};
use crate::repair::style::SPACES;
use crate::report::TextEdit;
use crate::text::patch::{insert, replace};

/// Those of shells and of quoted mail, which any language may be pasted with.
const COMMON_PROMPTS: [&str; 4] = [">>>", ">>", ">", "$"];
/// So many lines without a prompt end what was pasted.
const MAX_OUTPUT_LINES: usize = 60;

/// The lines from the first prompt to the last, and on to the end of its paragraph.
#[derive(Default)]
struct Transcript<'a> {
    /// Each removes a prompt and the space after it.
    prompts: Vec<TextEdit>,
    output: Vec<Line<'a>>,
}

impl Reader<'_> {
    pub(super) fn read_prompts(&mut self, failing: &Line) {
        let Some(length) = self.prompt_length(failing.text) else { return };
        let (tree, prompt) = (self.region.tree, failing.text[..length].trim_end());
        let rest = Excerpt::after(tree, failing.start, FAR_BYTES);
        let transcript = self.transcript(&rest.lines());

        // A line may well go on with `> b`, and one stray `>` is a slip.
        let count = transcript.prompts.len();
        let is_first = tree.word(TokenIndex::FIRST).start() >= failing.start;
        let is_clear = self.failure_start() < failing.start + length && (count > 1 || is_first);
        if count == 0 || (prompt.len() == 1 && !is_clear) {
            return;
        }

        let (starts, shown) = (lines_that(count, "starts", "start"), quoted(prompt.trim()));
        let (message, title) = match count {
            1 => (format!("{starts} with the prompt {shown}"), "remove the prompt"),
            _ => (format!("{starts} with a prompt such as {shown}"), "remove the prompts"),
        };
        let range = failing.start..failing.start + prompt.len();
        let plain = Piece::new(transcript.prompts, range, message, title);
        match &transcript.output[..] {
            // After code, people also mark its output with a prompt.
            [] if count == 1 && !is_first => {
                self.offer_choices(Damage::Prompt, Trust::Guess, [plain])
            }
            [] => self.offer_choices(Damage::Prompt, Trust::Vouched, [plain]),
            output => self.offer_choices(Damage::Prompt, Trust::Guess, self.choices(plain, output)),
        }
    }

    /// `plain` removes only the prompts.
    fn choices(&self, plain: Piece, output: &[Line]) -> Vec<Piece> {
        let with = |words: &str, edit: &dyn Fn(&Line) -> TextEdit| {
            let mut piece = Piece { changes_content: true, ..plain.clone() };
            piece.edits.extend(output.iter().map(edit));
            piece.edits.sort_by_key(|edit| edit.range.start);
            piece.wording.title += words;
            piece
        };
        let commented = self.language.vocabulary().line_comment.as_ref().map(|mark| {
            with(", and make the output a comment", &|line| insert(line.start, format!("{mark} ")))
        });
        let dropped = with(" and the output", &|line| replace(line.with_break(), ""));

        let mut choices: Vec<Piece> = commented.into_iter().chain([dropped]).collect();
        // What follows a lone prompt is as likely more code.
        choices.insert(if plain.edits.len() == 1 { 0 } else { choices.len() }, plain);
        choices
    }

    fn transcript<'l>(&self, lines: &[Line<'l>]) -> Transcript<'l> {
        let (mut transcript, mut since_prompt) = (Transcript::default(), vec![]);
        // Some consoles show no prompt before the further lines of a statement.
        let mut goes_on = false;
        for (index, &line) in lines.iter().enumerate() {
            // A prompt in a string is an example, unless the string was typed at the prompt.
            let is_real = |_: &usize| {
                (index > 0 && since_prompt.is_empty()) || self.starts_token(line.margin().end)
            };
            if let Some(length) = self.prompt_length(line.text).filter(is_real) {
                let output = since_prompt.drain(..).filter(|line: &Line| !line.is_blank());
                transcript.output.extend(output.filter(|_| !goes_on));
                transcript.prompts.push(replace(line.start..line.start + length, ""));
                goes_on = line.text.trim_end().ends_with([':', ',', '(', '[', '{', '\\']);
            } else if since_prompt.len() < MAX_OUTPUT_LINES {
                since_prompt.push(line);
            } else {
                break;
            }
        }
        let paragraph = since_prompt.into_iter().take_while(|line| !line.is_blank());
        transcript.output.extend(paragraph.filter(|_| !goes_on));
        transcript
    }

    /// With the space after it.
    fn prompt_length(&self, line: &str) -> Option<usize> {
        let stated = self.language.grammar().prompts.iter();
        let stated = stated.filter_map(|prompt| Some(prompt.match_at(line, 0)?.0));
        let common = COMMON_PROMPTS.iter().filter_map(|prompt| {
            let rest = line.strip_prefix(prompt)?;
            (rest.is_empty() || rest.starts_with(SPACES)).then_some(prompt.len())
        });
        let length = stated.chain(common).max()?;
        let has_space = line[length..].starts_with(' ') && !line[..length].ends_with(' ');
        Some(length + usize::from(has_space))
    }
}
