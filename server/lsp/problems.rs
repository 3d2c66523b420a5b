//! Turns what is wrong with a grammar, a model or a `darn.toml` into diagnostics in that file.

use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, Position, Range, Url};

use super::text::{Encoding, Text};
use crate::project::Problem;

/// What every diagnostic gives as its source.
pub(super) const SOURCE: &str = "darn";

pub(super) struct FileProblem {
    pub uri: Url,
    pub diagnostic: Diagnostic,
}

/// Reads the files, to turn offsets into positions.
pub(super) fn locate(problems: &[Problem], encoding: Encoding) -> Vec<FileProblem> {
    let mut located = Vec::new();
    for in_one_file in problems.chunk_by(|a, b| a.path == b.path) {
        let path = &in_one_file[0].path;
        let Ok(uri) = Url::from_file_path(path) else { continue };
        let has_ranges = in_one_file.iter().any(|problem| problem.range.is_some());
        let file = has_ranges.then(|| crate::encoding::read(path).ok()).flatten();
        let text = file.map(|file| Text::new(&file.text, encoding));
        for problem in in_one_file {
            let range = match (&text, &problem.range) {
                (Some(text), Some(bytes)) if bytes.is_empty() => {
                    text.range(&text.line_bytes(text.line(bytes.start)))
                }
                (Some(text), Some(bytes)) => text.range(bytes),
                _ => Range::new(Position::new(0, 0), Position::new(0, 1)),
            };
            let severity = if problem.is_warning {
                DiagnosticSeverity::WARNING
            } else {
                DiagnosticSeverity::ERROR
            };
            let diagnostic = Diagnostic {
                severity: Some(severity),
                source: Some(SOURCE.into()),
                ..Diagnostic::new_simple(range, problem.message.clone())
            };
            located.push(FileProblem { uri: uri.clone(), diagnostic });
        }
    }
    located
}
