//! Semantic tokens for keywords, strings, numbers and comments.

use tower_lsp::lsp_types::{
    Position, Range, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

use super::{Syntax, Visible};
use crate::kind::Kind;

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Colour {
    Keyword,
    String,
    Number,
    Comment,
}

pub(in crate::lsp) fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as Type;
    let token_types = vec![Type::KEYWORD, Type::STRING, Type::NUMBER, Type::COMMENT];
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

pub(in crate::lsp) fn tokens(syntax: &Syntax, range: Option<Range>) -> SemanticTokens {
    let text = syntax.text;
    let (mut data, mut last) = (Vec::new(), Position::default());
    for part in syntax.visible(range.map_or(0..text.len(), |range| text.bytes(range))) {
        let Some(colour) = colour(syntax, &part) else { continue };
        let whole = text.range(&part.bytes);
        // Few clients take a token of several lines.
        for line in whole.start.line..=whole.end.line {
            let start = whole.start.max(Position::new(line, 0));
            let end = if line == whole.end.line {
                whole.end
            } else {
                text.position(text.line_bytes(line).end)
            };
            if start < end {
                data.push(SemanticToken {
                    delta_line: line - last.line,
                    delta_start: start.character
                        - if line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: colour as u32,
                    token_modifiers_bitset: 0,
                });
                last = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

/// A grammar does not say what its tokens mean, so their names and their looks must tell.
fn colour(syntax: &Syntax, part: &Visible) -> Option<Colour> {
    let Some(kind) = part.kind else { return Some(Colour::Comment) };
    let info = syntax.grammar.kind(kind);
    if info.is_literal || kind == Kind::STRAY {
        return syntax.keyword(kind).map(|_| Colour::Keyword);
    }
    let name = info.name.to_ascii_lowercase();
    let start = syntax.text.slice(part.bytes.start..part.bytes.end.min(part.bytes.start + 8));
    if name.contains("comment") {
        Some(Colour::Comment)
    } else if start.trim_start_matches(['+', '-', '.']).starts_with(|it: char| it.is_ascii_digit())
    {
        Some(Colour::Number)
    } else if name.contains("string")
        || start.trim_start_matches(char::is_alphanumeric).starts_with(['"', '\''])
    {
        Some(Colour::String)
    } else {
        None
    }
}
