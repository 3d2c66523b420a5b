//! Writes a repair that changes line breaks or indentation, where those count as tokens.
//!
//! In `a = ,⏎  1,⏎]` the repair writes `[` for the `,`, and drops the tokens that the lines made.
//! Each gap stays as it is, unless it would then make other tokens than the repair has there.

use std::ops::Range;

use super::{INDENT, NeedsSpace, Pairing, Written};
use crate::kind::Kind;
use crate::lexer::{GapShape, Lexicon};
use crate::report::TextEdit;
use crate::text::patch::replace;

const LINE_BREAKS: [char; 2] = ['\r', '\n'];

pub(super) fn edits(
    lexicon: &Lexicon,
    text: &str,
    pairings: &[Pairing],
    space: &str,
    needs_space: NeedsSpace,
) -> Vec<TextEdit> {
    let old_tokens = pairings.iter().map(|pairing| &pairing.range).filter(|old| !old.is_empty());
    let mut gap_ends = old_tokens.map(|old| old.start).chain([text.len()]);
    let mut gap_from = |start: usize| &text[start..gap_ends.next().unwrap_or(start)];
    let mut writer = Writer::new(lexicon, text, gap_from(0));

    // `written` replaces the text from `done` up to the next token that is kept.
    let (mut edits, mut done, mut written) = (vec![], 0, String::new());
    for pairing in pairings {
        let has_text = !pairing.range.is_empty();
        if let Some(new) = pairing.new {
            let is_kept = has_text && !pairing.is_edited();
            let touches_edit = !is_kept || !written.is_empty() || done < pairing.range.start;
            let separator = |last: &str| match touches_edit && needs_space(last, new.text) {
                true => space,
                false => "",
            };
            written += &writer.gap_before(new, has_text, separator);
            if is_kept {
                edits.extend(difference(text, done..pairing.range.start, &written));
                (done, written) = (pairing.range.end, String::new());
            } else {
                written += new.text;
            }
        }
        if let Some(old) = pairing.old {
            writer.pass(old.kind, if has_text { gap_from(pairing.range.end) } else { "" });
        }
    }
    written += &writer.last_gap();
    edits.extend(difference(text, done..text.len(), &written));
    edits
}

/// The edit that turns some of the text into `new`, without what both have at the start.
fn difference(text: &str, range: Range<usize>, new: &str) -> Option<TextEdit> {
    let old = &text[range.clone()];
    let shared = old.chars().zip(new.chars()).take_while(|(old, new)| old == new && *old != '\r');
    let shared: usize = shared.map(|(character, _)| character.len_utf8()).sum();
    (old != new).then(|| replace(range.start + shared..range.end, &new[shared..]))
}

struct Writer<'a> {
    lexicon: &'a Lexicon,
    line_break: &'static str,
    /// The input's white space and comments since the last token that was written.
    gap: String,
    /// The input's lexer took the line breaks in the gap for nothing, though no bracket was open.
    is_continuation: bool,
    /// The comments of lines that were joined. They go to the end of the joint line.
    carried: String,
    last: Option<Written<'a>>,
    /// The tokens without text that the repair has since the last one.
    wanted: Vec<Kind>,
    /// That of each open block.
    indentations: Vec<String>,
    /// How many brackets are open in the input, and in the repair.
    old_brackets: u32,
    new_brackets: u32,
}

impl<'a> Writer<'a> {
    fn new(lexicon: &'a Lexicon, text: &str, first_gap: &str) -> Self {
        Self {
            lexicon,
            line_break: if text.contains("\r\n") { "\r\n" } else { "\n" },
            gap: first_gap.into(),
            is_continuation: false,
            carried: String::new(),
            last: None,
            wanted: vec![],
            indentations: vec![],
            old_brackets: 0,
            new_brackets: 0,
        }
    }

    /// Passes a token of the input, and the gap after it.
    fn pass(&mut self, kind: Kind, gap: &str) {
        // The space after a deleted token must not add to its line's indentation.
        if self.gap.is_empty() || !gap.trim_matches([' ', '\t']).is_empty() {
            self.gap += gap;
        }
        if Some(kind) == self.lexicon.line_break() {
            (self.old_brackets, self.is_continuation) = (0, false);
            return;
        }
        self.old_brackets = self.brackets_after(self.old_brackets, kind);
        if gap.contains(LINE_BREAKS) {
            self.is_continuation = self.old_brackets == 0;
        }
    }

    /// `separator` gives what must stand between the last token's text and this one's.
    fn gap_before<'s>(
        &mut self,
        token: Written<'a>,
        is_in_place: bool,
        separator: impl Fn(&str) -> &'s str,
    ) -> String {
        if token.text.is_empty() {
            self.wanted.push(token.kind);
            return String::new();
        }
        let gap = match self.last {
            None => self.indented(),
            Some(_) if self.wants(self.lexicon.line_break()) => self.line_end() + &self.indented(),
            Some(_) if self.wants(self.lexicon.gap(GapShape::Touch).map(|gap| gap.kind)) => {
                self.carry_comments();
                String::new()
            }
            Some(last) => {
                // An inserted token leaves the gap to the next one.
                let gap = if is_in_place { self.within_line(last, token) } else { String::new() };
                match gap.is_empty() {
                    true if self.makes(GapShape::Touch, last, token) => " ".into(),
                    true => separator(last.text).into(),
                    false => gap,
                }
            }
        };
        self.wanted.clear();
        self.last = Some(token);
        self.new_brackets = self.brackets_after(self.new_brackets, token.kind);
        gap
    }

    fn last_gap(self) -> String {
        self.carried + &self.gap
    }

    /// Takes the comments that were carried, and makes sure that the gap holds a line break.
    fn line_end(&mut self) -> String {
        if !self.gap.contains(LINE_BREAKS) {
            self.gap = [self.gap.trim_end(), self.line_break].concat();
        }
        std::mem::take(&mut self.carried)
    }

    /// Takes the gap, with the indentation of the block that the next token is in.
    fn indented(&mut self) -> String {
        let mut gap = std::mem::take(&mut self.gap);
        let Some((indent, dedent)) = self.lexicon.layout.as_ref().and_then(|layout| layout.blocks)
        else {
            return gap;
        };
        let own = gap.split_off(gap.trim_end_matches([' ', '\t']).len());
        for &kind in &self.wanted {
            let outer = self.indentations.last().map_or("", String::as_str);
            if kind == dedent {
                self.indentations.pop();
            } else if kind == indent && own.len() > outer.len() && own.starts_with(outer) {
                self.indentations.push(own.clone());
            } else if kind == indent {
                let step = self.indentations.first().map_or(INDENT, String::as_str);
                self.indentations.push([outer, step].concat());
            }
        }
        gap + self.indentations.last().map_or("", String::as_str)
    }

    /// Takes the gap, and joins its lines if they would make a token.
    fn within_line(&mut self, last: Written, next: Written) -> String {
        let ends_line = match self.lexicon.layout {
            Some(_) => self.new_brackets == 0 && !self.is_continuation,
            None => self.makes(GapShape::Break, last, next),
        };
        if ends_line && self.gap.contains(LINE_BREAKS) {
            self.carry_comments();
            return " ".into();
        }
        std::mem::take(&mut self.gap)
    }

    fn carry_comments(&mut self) {
        let gap = std::mem::take(&mut self.gap);
        if !gap.trim().is_empty() {
            self.carried.extend([" ", gap.trim()]);
        }
    }

    fn wants(&self, kind: Option<Kind>) -> bool {
        kind.is_some_and(|kind| self.wanted.contains(&kind))
    }

    /// Whether a gap of this shape between them is a token.
    fn makes(&self, shape: GapShape, last: Written, next: Written) -> bool {
        self.lexicon.gap(shape).is_some_and(|gap| gap.stands_between(last.kind, next.kind))
    }

    fn brackets_after(&self, open: u32, kind: Kind) -> u32 {
        self.lexicon.layout.as_ref().map_or(0, |layout| layout.brackets_after(open, kind))
    }
}
