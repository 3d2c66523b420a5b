//! A chosen language, with what its `language.toml` adds to a report.

use std::ops::Range;

use crate::builtin::{Builtin, Relative};
use crate::language::Language;
use crate::report::{Diagnostic, Doubt, Fix, Report, TextEdit};

/// The author may as well want another name for the file as lose its comments.
const RELATIVE_CONFIDENCE: f32 = 0.5;

pub(crate) struct Choice {
    pub language: Language,
    pub builtin: Option<&'static Builtin>,
}

impl Choice {
    /// Whether [`Self::name_relative`] is worth its pass, given the text from the first failure on.
    pub(super) fn may_be_relative(&self, failing: &[u8]) -> bool {
        let failing = String::from_utf8_lossy(failing);
        self.relative().is_some_and(|relative| starts_comment(relative, &failing))
    }

    /// Where comments are the text's only fault, they get one diagnostic.
    pub(super) fn name_relative(&self, text: &str, mut report: Report) -> Report {
        let Some(relative) = self.relative().filter(|_| !report.diagnostics.is_empty()) else {
            return report;
        };
        let comments = comments(relative, text);
        let Some(first) = comments.first() else { return report };
        let edits = comments
            .iter()
            .map(|comment| TextEdit { range: with_margin(text, comment), text: String::new() });
        let fix = Fix {
            title: "Remove the comments".into(),
            edits: edits.collect(),
            changes_content: true,
            confidence: RELATIVE_CONFIDENCE,
            sure: false,
        };
        // A comment may be all that keeps two tokens apart.
        let spaces =
            comments.iter().map(|comment| TextEdit { range: comment.clone(), text: " ".into() });
        let blanked = Fix { edits: spaces.collect(), ..Fix::default() };
        if [&blanked, &fix].iter().all(|fix| self.language.accepts(&fix.apply(text)) == Ok(true)) {
            let first_line = text[first.clone()].split(['\r', '\n']).next().unwrap_or_default();
            report.diagnostics = vec![Diagnostic {
                range: first.start..first.start + first_line.len(),
                message: relative.message.clone(),
                fixes: vec![fix],
                doubt: Some(Doubt::ChangesContent),
                opener: None,
                noticed: None,
                missing_closer: None,
            }];
        }
        report
    }

    fn relative(&self) -> Option<&'static Relative> {
        self.builtin?.about().relative.as_ref()
    }
}

fn starts_comment(relative: &Relative, text: &str) -> bool {
    relative.comments.iter().any(|opener| text.starts_with(opener))
}

/// The runs of comments that the relative skips between its tokens.
fn comments(relative: &Relative, text: &str) -> Vec<Range<usize>> {
    let has_opener = relative.comments.iter().any(|opener| text.contains(opener));
    let Some(language) = has_opener.then(|| Language::builtin(&relative.name)).flatten() else {
        return Vec::new();
    };
    let (mut comments, mut done) = (Vec::new(), 0);
    for token in language.tokens(text) {
        let skipped = text[done..token.start as usize].trim_ascii_start();
        if starts_comment(relative, skipped) {
            let start = token.start as usize - skipped.len();
            comments.push(start..start + skipped.trim_ascii_end().len());
        }
        done = token.end as usize;
    }
    comments
}

/// A comment with the blanks before it, and with its line if it has that to itself.
fn with_margin(text: &str, comment: &Range<usize>) -> Range<usize> {
    let before = text[..comment.start].trim_end_matches([' ', '\t']);
    let after = text[comment.end..].trim_start_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with(['\r', '\n']);
    match ["\r\n", "\n", "\r"].iter().find_map(|line_end| after.strip_prefix(line_end)) {
        Some(next_line) if starts_line => before.len()..text.len() - next_line.len(),
        None if starts_line => comment.start..text.len() - after.len(),
        _ => before.len()..comment.end,
    }
}
