//! SARIF 2.1.0, for code scanning services.

use std::ops::Range;

use serde_json::{Value, json};

use super::Checked;
use crate::cli::Failure;
use crate::cli::escape::json_line;
use crate::position::Position;

const RULE: &str = "syntax-error";

pub(in crate::cli) fn log(results: &str, failures: &[Failure]) -> String {
    let notifications: Vec<Value> = (failures.iter())
        .filter_map(|failure| match failure {
            Failure::Cause(cause) => Some(json!({"level": "error", "message": message(cause)})),
            Failure::ClosedPipe => None,
        })
        .collect();
    let results: Vec<Value> =
        results.lines().map(|line| serde_json::from_str(line).expect("we wrote it")).collect();
    let rule = json!({
        "id": RULE,
        "name": "SyntaxError",
        "shortDescription": {"text": "The text does not follow its language's grammar."},
        "fullDescription": {"text": "The file has a syntax error, so its language's tools will refuse or misread it."},
        "help": {"text": "Run `darn fix --interactive` on the file to choose a fix. If it is not meant to be valid, list it under `exclude` in darn.toml."},
        "defaultConfiguration": {"level": "error"},
    });
    json_line(&json!({
        "version": "2.1.0",
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "runs": [{
            "tool": {"driver": {"name": "Darn", "version": env!("CARGO_PKG_VERSION"), "rules": [rule]}},
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "invocations": [{"executionSuccessful": failures.is_empty(), "toolExecutionNotifications": notifications}],
            "results": results,
        }],
    }))
}

pub(super) fn results(file: &Checked) -> String {
    let artifact = json!({"uri": uri(file)});
    let results = file.shown().map(|(diagnostic, place, text)| {
        let fixes = diagnostic.fixes.iter().map(|fix| {
            let replacements = fix.edits.iter().scan(place.start, |near, edit| {
                let deleted = file.place(*near, &edit.range);
                *near = deleted.start;
                Some(json!({"deletedRegion": region(&deleted), "insertedContent": {"text": edit.text}}))
            });
            let change =
                json!({"artifactLocation": artifact, "replacements": Value::from_iter(replacements)});
            json!({"description": message(&fix.title), "artifactChanges": [change]})
        });
        json_line(&json!({
            "ruleId": RULE,
            "level": "error",
            "message": message(&text),
            "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region(&place)}}],
            "fixes": Value::from_iter(fixes),
        }))
    });
    results.collect()
}

/// In a SARIF message, braces mark placeholders and square brackets links.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    // Only `](` can make a link, and viewers differ in where they undo these escapes.
    let text = if text.contains("](") {
        text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")
    } else {
        text
    };
    json!({"text": text})
}

fn region(Range { start, end }: &Range<Position>) -> Value {
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn uri(file: &Checked) -> String {
    let path = file.plain_path();
    let is_absolute = file.path.is_absolute();
    let encode = |byte: u8| match byte.is_ascii_alphanumeric()
        || b"/-._~".contains(&byte)
        || (is_absolute && byte == b':')
    {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let encoded: String = path.bytes().map(encode).collect();
    match is_absolute {
        true if cfg!(windows) => windows_uri(&encoded),
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}

/// From an absolute path that is encoded already, so that `\\?\` is `//%3F/`.
fn windows_uri(path: &str) -> String {
    let on_server = path.strip_prefix("//%3F/UNC/");
    let path = path.strip_prefix("//%3F/").unwrap_or(path);
    match on_server.or_else(|| path.strip_prefix("//")) {
        Some(path) => format!("file://{path}"),
        None => format!("file:///{path}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_server_is_the_host_of_its_uri() {
        for path in ["//nas/docs/a.json", "//%3F/UNC/nas/docs/a.json"] {
            assert_eq!(windows_uri(path), "file://nas/docs/a.json");
        }
        assert_eq!(windows_uri("//%3F/C:/a.json"), "file:///C:/a.json");
    }
}
