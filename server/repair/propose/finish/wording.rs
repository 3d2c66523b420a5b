//! Says what a plan adds, in the grammar's words.

use super::plans::{Insertion, Plan};
use super::{Cursor, Finish};
use crate::grammar::{Expr, Grammar, RuleId, default_display};
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::recognizer::Part;
use crate::repair::phrases::{listed, quoted};
use crate::repair::piece::{Piece, Trust};
use crate::report::TextEdit;
use crate::text::{Parser, Tree};
use crate::vocabulary::Class;

pub(super) const UNFINISHED: &str = "this line is not finished";
const MAX_PARTS_NAMED: usize = 3;
const MAX_HEAD_TOKENS: usize = 5;

/// Also gives the name of the first thing that it adds.
pub(super) fn piece(
    parser: &Parser,
    tree: &Tree,
    cursor: Cursor,
    plan: &Plan,
    edits: Vec<TextEdit>,
) -> (Piece, String) {
    let (language, first) = (&parser.language, &plan.insertions[0]);
    let kinds: Vec<Kind> = plan.text_kinds(language.grammar()).collect();
    let invents = kinds.iter().any(|&kind| language.vocabulary().is_value[kind.index()]);
    let names = names(language, first);
    let message =
        match is_lone_name(parser, tree, cursor.anchor) && !is_punctuation(language, &kinds) {
            true => UNFINISHED.into(),
            false => message(parser, tree, plan, &names),
        };

    let last = tree.word(first.after);
    let marks_all = language.vocabulary().class(last.kind()) != Class::Content
        && language.vocabulary().class(kinds[0]) != Class::Separator;
    let marked = if marks_all { last.token.range() } else { last.last_character() };
    let only_closes = first.closed.len() == kinds.len() && first.closed.iter().all(Option::is_some);
    let opener = first.closed.last().copied().flatten().filter(|_| only_closes);
    let title = title(&edits, kinds.len(), invents);
    let piece = Piece {
        count: kinds.len(),
        changes_content: invents,
        opener: opener.map(|opener| tree.word(opener).token.range()),
        closers: opener.map(|_| on_one_line(&edits)),
        trust: if is_punctuation(language, &kinds) { Trust::Plain } else { Trust::Guess },
        ..Piece::new(edits, marked, message, title)
    };
    (piece, names.into_iter().next().unwrap_or_default())
}

/// Where the text could go on in several ways, no one of them is "expected".
pub(in crate::repair) fn name_the_choice(
    language: &Language,
    piece: &mut Piece,
    finishes: &[Finish],
) {
    // "a name" needs no "or `super`", and `,` no "or `;`".
    let firsts = || finishes.iter().filter_map(|finish| finish.kinds.first());
    let vocabulary = language.vocabulary();
    if firsts().next().is_some_and(|kind| vocabulary.is_value[kind.index()])
        || firsts().all(|&kind| vocabulary.class(kind) == Class::Separator)
    {
        return;
    }
    let mut names: Vec<&str> = vec![];
    for finish in finishes.iter().filter(|finish| finish.piece.range == piece.range) {
        if !names.contains(&finish.first_name.as_str()) {
            names.push(&finish.first_name);
        }
    }
    piece.wording.message = match names[..] {
        [] | [_] => return,
        [a, b] if piece.wording.message != UNFINISHED => format!("expected {a} or {b}"),
        _ => UNFINISHED.into(),
    };
    piece.opener = None;
}

pub(super) fn title(edits: &[TextEdit], tokens: usize, invents: bool) -> String {
    let shown = quoted(&on_one_line(edits));
    match (invents, tokens) {
        (false, _) => format!("insert {shown}"),
        (true, 1) => format!("insert a placeholder {shown}"),
        (true, _) => format!("insert {shown}, with a placeholder"),
    }
}

fn message(parser: &Parser, tree: &Tree, plan: &Plan, names: &[String]) -> String {
    let (language, insertion) = (&parser.language, &plan.insertions[0]);
    let (grammar, vocabulary) = (language.grammar(), language.vocabulary());
    let kinds: Vec<Kind> = insertion.kinds().collect();
    let is_only_closers = kinds.iter().all(|&kind| grammar.kind(kind).is_closer);
    let head = head(parser, tree, insertion.after);
    // In `for (i‸)`, the `;` and `()` that would do are not what the author has in mind.
    let is_within_head =
        plan.insertions.len() > 1 && !is_only_closers && !vocabulary.is_value[kinds[0].index()];
    if let Some(head) = head.filter(|_| is_within_head) {
        return format!("this {} is not finished", quoted(tree.word(head).text));
    }
    if is_only_closers
        || (insertion.parts.iter().all(|part| part.kinds.len() == 1)
            && is_punctuation(language, &kinds))
    {
        let names: Vec<String> =
            kinds.iter().map(|&kind| grammar.kind(kind).display.clone()).collect();
        return format!("missing {}", listed(&names));
    }

    // In `if a.‸`, the name comes first, and the rest of the `if` can wait.
    let starts_operand = vocabulary.is_value[kinds[0].index()]
        || (names.len() > 1
            && insertion.parts[0].kinds.len() > 1
            && grammar.kind(kinds[0]).is_opener());
    if starts_operand && head.is_none_or(|head| head != insertion.after) {
        return format!("expected {}", names[0]);
    }

    let own = names.len().saturating_sub(trailing_parts(parser, tree, insertion)).max(1);
    let names = names[..own].iter().flat_map(|name| name.split(" and "));
    let mut names: Vec<String> = names.map(String::from).collect();
    names.dedup();
    let adds_clause = kinds.iter().any(|&kind| {
        let info = grammar.kind(kind);
        (vocabulary.class(kind) == Class::Keyword && !info.is_closer) || info.is_opener()
    });
    match head.filter(|_| adds_clause).map(|head| quoted(tree.word(head).text)) {
        Some(head) if names.len() > MAX_PARTS_NAMED => format!("this {head} is not finished"),
        Some(head) => format!("this {head} needs {}", listed(&names)),
        None if names.len() > MAX_PARTS_NAMED => UNFINISHED.into(),
        None => format!("expected {}", listed(&names)),
    }
}

/// How many of the last parts the author is not thinking of: a `)`, a `;`, an outer block's `end`.
fn trailing_parts(parser: &Parser, tree: &Tree, insertion: &Insertion) -> usize {
    let (language, line) = (&parser.language, parser.previous_line(tree, insertion.after + 1));
    let mut openers = insertion.closed.iter().rev();
    let is_trailing = |part: &&Part| {
        let [kind] = part.kinds[..] else { return false };
        let opener = language.grammar().kind(kind).is_closer.then(|| openers.next()).flatten();
        let is_outer = opener.is_some_and(|opener| opener.is_some() && *opener < line);
        is_punctuation(language, &[kind])
            && (is_outer || language.vocabulary().class(kind) != Class::Keyword)
    };
    insertion.parts.iter().rev().take_while(is_trailing).count()
}

/// One for each part with text. An indented block is one part.
fn names(language: &Language, insertion: &Insertion) -> Vec<String> {
    let grammar = language.grammar();
    let (indent, dedent) = grammar.lexicon.layout.as_ref().and_then(|layout| layout.blocks).unzip();
    let (mut names, mut is_in_block) = (vec![], false);
    for part in &insertion.parts {
        let first = grammar.kind(part.kinds[0]);
        match part.rule {
            None if Some(part.kinds[0]) == indent => {
                names.push(first.display.clone());
                is_in_block = true;
            }
            None if Some(part.kinds[0]) == dedent => is_in_block = false,
            _ if is_in_block => {}
            None if first.is_layout => {}
            None => names.push(first.display.clone()),
            Some(rule) => names.push(rule_name(language, rule, part.kinds[0])),
        }
    }
    names
}

/// `first` is the token that it would start with.
fn rule_name(language: &Language, rule: RuleId, first: Kind) -> String {
    let (grammar, rule) = (language.grammar(), &language.grammar().rules[rule.index()]);
    if let Some(display) = &rule.display {
        return display.clone();
    }
    match language.vocabulary().class(first) {
        Class::Content | Class::Layout => default_display(singular(grammar, &rule.name)),
        _ => grammar.kind(first).display.clone(),
    }
}

/// What is missing of `expressions` or `expression_list` is one expression.
fn singular<'a>(grammar: &Grammar, name: &'a str) -> &'a str {
    let stem = ["_list", "List", "s"].into_iter().find_map(|ending| name.strip_suffix(ending));
    let names = || {
        grammar
            .rules
            .iter()
            .map(|rule| &rule.name)
            .chain(grammar.kinds.iter().map(|kind| &kind.name))
    };
    stem.filter(|stem| names().any(|other| other.eq_ignore_ascii_case(stem))).unwrap_or(name)
}

/// The keyword that a token's line is known by: `function` in `local function`, `else` in `} else`,
/// and `class` in `public class`.
fn head(parser: &Parser, tree: &Tree, token: TokenIndex) -> Option<TokenIndex> {
    let (grammar, vocabulary) = (parser.language.grammar(), parser.language.vocabulary());
    let line = parser.previous_line(tree, token + 1)?;
    let tokens = line.up_to((line + MAX_HEAD_TOKENS).min(token + 1));
    let tokens = tokens.skip_while(|&at| grammar.kind(tree.kind(at)).is_closer);
    let keywords: Vec<TokenIndex> =
        tokens.take_while(|&at| vocabulary.class(tree.kind(at)) == Class::Keyword).collect();
    let leads = |&&at: &&TokenIndex| {
        let kind = tree.kind(at);
        grammar.kind(kind).stands_for.is_none()
            && grammar.rules.iter().any(|rule| leads_more(&rule.body, kind))
    };
    let opener = keywords.iter().find(|&&at| grammar.kind(tree.kind(at)).is_opener());
    opener.or(keywords.iter().rfind(leads)).copied()
}

/// Whether a rule names the keyword itself before other parts, as it does not a modifier or a type.
fn leads_more(expr: &Expr, keyword: Kind) -> bool {
    expr.any_sequence(&|parts| parts.iter().rev().skip(1).any(|part| *part == Expr::Token(keyword)))
}

/// A name alone on its line may become anything.
fn is_lone_name(parser: &Parser, tree: &Tree, token: TokenIndex) -> bool {
    let word = tree.word(token);
    word.token.starts_line
        && parser.language.vocabulary().class(word.kind()) == Class::Content
        && word.text.starts_with(char::is_alphabetic)
}

/// Whether the kinds are all closers and separators.
fn is_punctuation(language: &Language, kinds: &[Kind]) -> bool {
    kinds.iter().all(|&kind| {
        language.grammar().kind(kind).is_closer
            || language.vocabulary().class(kind) == Class::Separator
    })
}

fn on_one_line(edits: &[TextEdit]) -> String {
    let touching = edits.chunk_by(|a, b| a.range.end == b.range.start);
    let texts: Vec<String> =
        touching.map(|run| run.iter().map(|edit| &*edit.text).collect()).collect();
    texts.iter().flat_map(|text| text.split_whitespace()).collect::<Vec<_>>().join(" ")
}
