//! Completion of the keywords that can stand at the cursor.

use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind, Position, TextEdit};

use super::Syntax;

/// No keyword is longer.
const LOOK_BACK: usize = 64;

pub(in crate::lsp) fn keywords(syntax: Syntax, position: Position) -> Vec<CompletionItem> {
    let cursor = syntax.text.offset(position);
    let line = syntax.text.line_bytes(syntax.text.line(cursor));
    let start = cursor
        - typed_length(
            &syntax,
            &syntax.text.slice(line.start.max(cursor.saturating_sub(LOOK_BACK))..cursor),
        );
    let ends_the_line = |offset| syntax.text.slice(offset..line.end).trim().is_empty();
    // A word that begins inside something longer is in a string or a comment.
    let is_inside = syntax.visible(line.start..line.end).iter().any(|part| match part.kind {
        Some(_) => part.bytes.start < start && start < part.bytes.end,
        None => {
            part.bytes.start <= start && (start < part.bytes.end || ends_the_line(part.bytes.end))
        }
    });
    if is_inside {
        return Vec::new();
    }

    let range = syntax.text.range(&(start..cursor));
    let expected = syntax.tables.expected(start);
    let mut keywords: Vec<&str> =
        expected.into_iter().filter_map(|kind| syntax.keyword(kind)).collect();
    keywords.sort_unstable();
    keywords.dedup();
    let item = |keyword: &str| CompletionItem {
        label: keyword.into(),
        kind: Some(CompletionItemKind::KEYWORD),
        text_edit: Some(TextEdit::new(range, keyword.into()).into()),
        ..Default::default()
    };
    keywords.into_iter().map(item).collect()
}

/// The bytes of the word before the cursor, with any marks that begin a keyword such as `@import`.
fn typed_length(syntax: &Syntax, before: &str) -> usize {
    let word = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
    let begins_a_keyword = |typed: &str| {
        let mut keywords = syntax.grammar.all_kinds().filter_map(|kind| syntax.keyword(kind));
        keywords.any(|keyword| {
            keyword.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
        })
    };
    let start =
        before[..word].char_indices().map(|(at, _)| at).find(|&at| begins_a_keyword(&before[at..]));
    before.len() - start.unwrap_or(word)
}
