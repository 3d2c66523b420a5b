//! The forms of `darn check`'s report.

mod github;
mod json;
pub(super) mod sarif;

use std::ops::Range;
use std::path::Path;

use super::draw;
use super::escape::visible;
use crate::position::Position;
use crate::report::{Diagnostic, Report};

/// More diagnostics than this in one file help no reader.
const MAX_SHOWN: usize = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Each error under its source line, with the first fix
    #[default]
    Human,
    /// One line an error, as path:line:column: message
    Concise,
    /// One line a file, with every fix
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A SARIF 2.1.0 log
    Sarif,
}

pub(super) struct Checked<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub language: &'a str,
    pub report: &'a Report,
    /// Why the report is empty, where the text may yet be wrong.
    pub unchecked: Option<&'a str>,
}

impl Format {
    /// Whole lines. For SARIF, each is one result for [`sarif::log`].
    pub fn render(self, file: &Checked) -> String {
        match self {
            Format::Human => (file.shown())
                .map(|(diagnostic, place, message)| {
                    draw::diagnostic(file.path, file.text, place.start, diagnostic, &message)
                })
                .collect(),
            Format::Concise => (file.shown())
                .map(|(_, Range { start, .. }, message)| {
                    let path = file.path.strip_prefix(".").unwrap_or(file.path).display();
                    visible(&format!("{path}:{}:{}: {message}", start.line, start.column)) + "\n"
                })
                .collect(),
            Format::Json => json::line(file),
            Format::Github => github::annotations(file),
            Format::Sarif => sarif::results(file),
        }
    }
}

impl Checked<'_> {
    fn placed(&self) -> impl Iterator<Item = (&Diagnostic, Range<Position>)> {
        self.report.diagnostics.iter().scan(Position::START, |last, diagnostic| {
            let place = self.place(*last, &diagnostic.range);
            *last = place.start;
            Some((diagnostic, place))
        })
    }

    /// The diagnostics for people, with their messages.
    fn shown(&self) -> impl Iterator<Item = (&Diagnostic, Range<Position>, String)> {
        let hidden = self.report.diagnostics.len().saturating_sub(MAX_SHOWN);
        self.placed().zip(1..=MAX_SHOWN).map(move |((diagnostic, place), number)| {
            let mut message = diagnostic.message.clone();
            if number == MAX_SHOWN && hidden > 0 {
                message += &format!(" (and {hidden} more in this file, not shown)");
            }
            (diagnostic, place, message)
        })
    }

    fn place(&self, near: Position, range: &Range<usize>) -> Range<Position> {
        let start = near.seek(self.text, range.start);
        start..start.seek(self.text, range.end)
    }

    /// As a repository names it: with `/`, and without a leading `./`.
    fn plain_path(&self) -> String {
        let path = self.path.strip_prefix(".").unwrap_or(self.path);
        path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }
}
