//! Whether an opener's closer belongs at the cursor.
//!
//! If a file lacks one `end`, another makes it valid nearly anywhere. That must not draw the
//! diagnostic to wherever the author happens to type.

use crate::index::TokenIndex;
use crate::text::{Bracket, Parser, Tree};
use crate::vocabulary::Class;

const MAX_LINES_SEEN: usize = 40;
const MAX_MISFITS_SEEN: usize = 4;

/// The closer would follow the token `last`.
pub(super) fn may_close(
    parser: &Parser,
    tree: &Tree,
    opener: Bracket,
    last: TokenIndex,
    failure: TokenIndex,
) -> bool {
    !goes_on(parser, tree, opener, last, failure) && !has_ended(parser, tree, opener, last)
}

/// As in `f(a‸ + b`, or above lines that are indented as the opener's body. If those fail, they are
/// the body of something else, as below `def f(a‸`.
fn goes_on(
    parser: &Parser,
    tree: &Tree,
    opener: Bracket,
    last: TokenIndex,
    failure: TokenIndex,
) -> bool {
    let at = tree.text_from(last + 1);
    let next = tree.word(at);
    if at == tree.end() {
        return false;
    }
    if next.token.starts_line {
        let outer_line = parser.next_line_within(tree, at, opener.indent);
        return next.token.indent > opener.indent && failure >= outer_line.unwrap_or(tree.end());
    }
    let is_last_separator = parser.language.vocabulary().class(next.kind()) == Class::Separator
        && tree.word(tree.text_from(at + 1)).follows_line_end();
    // In `f(<b>‸)`, the `)` is only text as long as the element is open.
    let grammar = parser.language.grammar();
    let closers = grammar.kinds.iter().filter(|info| info.is_closer);
    let mut marks = closers.filter_map(|info| info.sample.as_deref());
    let is_closer_as_text = parser.language.vocabulary().enters_mode
        [tree.kind(opener.token()).index()]
        && marks.any(|mark| next.text.starts_with(mark));
    !is_last_separator && !is_closer_as_text && !grammar.kind(next.kind()).is_closer
}

/// Whether its block seemed to end on an earlier line.
fn has_ended(parser: &Parser, tree: &Tree, opener: Bracket, last: TokenIndex) -> bool {
    // A block inside it has taken its closer.
    let took_closer =
        parser.true_misfits(tree, last + 1, MAX_MISFITS_SEEN).into_iter().any(|misfit| {
            misfit.opener.token() > opener.token()
                && misfit.opener.indent > opener.indent
                && misfit.closer.indent <= opener.indent
        });
    if took_closer {
        return true;
    }

    // A body that is not indented shows nothing.
    let body = parser.next_line(tree, opener.token() + 1);
    let Some(body) = body.filter(|&body| tree.word(body).token.indent > opener.indent) else {
        return false;
    };
    let outer_line = |&line: &TokenIndex| parser.next_line_within(tree, line + 1, opener.indent);
    let outer_lines =
        std::iter::successors(outer_line(&body), outer_line).take_while(|&line| line <= last);
    outer_lines.take(MAX_LINES_SEEN).any(|line| !continues(parser, tree, opener, line, last))
}

/// Whether a line such as `else` or `) {` goes on with the opener's construct.
fn continues(
    parser: &Parser,
    tree: &Tree,
    opener: Bracket,
    line: TokenIndex,
    last: TokenIndex,
) -> bool {
    let word = tree.word(line);
    let info = parser.language.grammar().kind(word.kind());
    let next = parser.next_line(tree, line + 1).filter(|&next| next <= last);
    let heads_lines = next.is_none_or(|next| tree.word(next).token.indent > opener.indent);
    word.token.indent == opener.indent
        && info.is_literal
        && !info.is_opener()
        && (heads_lines || info.is_closer)
}
