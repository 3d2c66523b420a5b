//! Workflow commands, which GitHub Actions shows beside the code.

use std::fmt::Write;

use super::Checked;
use crate::cli::escape::visible;

pub(super) fn annotations(file: &Checked) -> String {
    let path = data(&file.plain_path()).replace(':', "%3A").replace(',', "%2C");
    let mut lines = String::new();
    for (diagnostic, place, mut message) in file.shown() {
        let (start, end) = (place.start, place.end);
        let _ = write!(lines, "::error file={path},line={},endLine={}", start.line, end.line);
        // GitHub takes columns only within one line, and counts the last one in.
        if start.line == end.line {
            let _ = write!(
                lines,
                ",col={},endColumn={}",
                start.column,
                start.column.max(end.column - 1)
            );
        }
        if let Some(fix) = diagnostic.fixes.first() {
            message += &format!("\nFix: {}", fix.title);
        }
        let _ = writeln!(lines, ",title=Syntax error::{}", data(&message));
    }
    lines
}

fn data(text: &str) -> String {
    visible(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}
