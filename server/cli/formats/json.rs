//! One line of JSON a file.

use std::borrow::Cow;

use serde::Serialize;

use super::Checked;
use crate::cli::escape::json_line;
use crate::report;

pub(super) fn line(file: &Checked) -> String {
    let diagnostics = file.placed().map(|(diagnostic, place)| Diagnostic {
        line: place.start.line,
        column: place.start.column,
        start: diagnostic.range.start,
        end: diagnostic.range.end,
        message: &diagnostic.message,
        fixes: diagnostic.fixes.iter().map(Fix::from).collect(),
    });
    json_line(&File {
        path: file.path.to_string_lossy(),
        language: file.language,
        distance: file.report.distance,
        lower_bound: file.report.lower_bound,
        diagnostics: diagnostics.collect(),
        unchecked: file.unchecked,
    })
}

#[derive(Serialize)]
struct File<'a> {
    path: Cow<'a, str>,
    language: &'a str,
    distance: usize,
    lower_bound: usize,
    diagnostics: Vec<Diagnostic<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unchecked: Option<&'a str>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    line: usize,
    column: usize,
    start: usize,
    end: usize,
    message: &'a str,
    fixes: Vec<Fix<'a>>,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    confidence: f32,
    sure: bool,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    start: usize,
    end: usize,
    text: &'a str,
}

impl<'a> From<&'a report::Fix> for Fix<'a> {
    fn from(fix: &'a report::Fix) -> Self {
        let edits = fix.edits.iter().map(|edit| Edit {
            start: edit.range.start,
            end: edit.range.end,
            text: &edit.text,
        });
        Self {
            title: &fix.title,
            confidence: fix.confidence,
            sure: fix.sure,
            edits: edits.collect(),
        }
    }
}
