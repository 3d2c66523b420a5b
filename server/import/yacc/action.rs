//! Tells what a Flex action does, from its words alone.

use rustc_hash::FxHashSet;

use super::parse::unescape;
use super::{character_name, mode_name};
use crate::import::cursor::{code_pieces, is_wordy};
use crate::import::draft::ModeChange;

/// Words by which code moves the lexer over the text.
const MOVERS: [&str; 6] = ["input", "yyinput", "unput", "yyunput", "yyless", "REJECT"];
const STATE_CHANGES: [&str; 3] = ["BEGIN", "yy_push_state", "yy_pop_state"];
const BRANCHES: [&str; 6] = ["if", "switch", "while", "for", "goto", "?"];

pub(super) struct Vocabulary {
    /// The tokens that rules use.
    pub needed: Vec<String>,
    pub declared: FxHashSet<String>,
}

impl Vocabulary {
    /// Bison's C++ parsers make the token `NAME` with `make_NAME`.
    fn token<'a>(&self, piece: &'a str) -> Option<&'a str> {
        let name = piece.strip_prefix("make_").unwrap_or(piece);
        Some(name).filter(|name| name.starts_with(is_wordy) && self.declared.contains(*name))
    }
}

#[derive(Default)]
pub(super) struct Action {
    /// The tokens that it names.
    pub tokens: Vec<String>,
    /// It returns the text's first character.
    pub returns_text: bool,
    /// It returns a token that it does not name.
    pub returns_unknown: bool,
    pub keeps_text: bool,
    pub changes: Vec<ModeChange>,
    /// What it returns, or which state it enters, depends on a condition.
    pub is_conditional: bool,
    /// The word by which it reads or puts back text on its own.
    pub mover: Option<String>,
}

/// The functions in a Lex file's own code that read or put back text, or change the state.
pub(super) fn moving_functions(code: &str) -> FxHashSet<&str> {
    let pieces = significant(code);
    let (mut moving, mut function, mut depth) = (FxHashSet::default(), "", 0);
    for (at, piece) in pieces.iter().enumerate() {
        depth += i32::from(*piece == "{") - i32::from(*piece == "}");
        if depth == 0 && pieces.get(at + 1) == Some(&"(") {
            function = piece;
        } else if depth > 0 && (is_call(&pieces[at..], &MOVERS) || STATE_CHANGES.contains(piece)) {
            moving.insert(function);
        }
    }
    moving
}

pub(super) fn mentions(code: &str, token: &str) -> bool {
    code_pieces(code).any(|(_, piece)| piece == token)
}

pub(super) fn read(code: &str, vocabulary: &Vocabulary, moving: &FxHashSet<&str>) -> Action {
    let pieces = significant(code);
    let (mut action, mut is_in_return) = (Action::default(), false);
    for (at, &piece) in pieces.iter().enumerate() {
        let rest = &pieces[at + 1..];
        let argument = || {
            mode_name(rest.iter().take(2).find(|piece| piece.starts_with(is_wordy)).unwrap_or(&""))
        };
        match piece {
            "BEGIN" => action.changes.push(ModeChange::Switch(argument())),
            "yy_push_state" => action.changes.push(ModeChange::Push(argument())),
            "yy_pop_state" => action.changes.push(ModeChange::Pop),
            "yymore" => action.keeps_text = true,
            "return" => {
                let value = &rest[..rest
                    .iter()
                    .take(64)
                    .position(|piece| *piece == ";")
                    .unwrap_or(rest.len().min(64))];
                let bare: String = value
                    .iter()
                    .filter(|piece| !["(", ")", "int", "char", "unsigned"].contains(piece))
                    .copied()
                    .collect();
                let names_token =
                    |piece: &&str| piece.starts_with('\'') || vocabulary.token(piece).is_some();
                let is_text = ["*yytext", "yytext[0]"].contains(&bare.as_str());
                action.returns_text |= is_text;
                action.returns_unknown |=
                    !is_text && !value.iter().any(names_token) && bare.parse::<i32>().is_err();
                is_in_return = true;
            }
            ";" => is_in_return = false,
            _ if is_call(&pieces[at..], &MOVERS)
                || moving.contains(piece) && rest.first() == Some(&"(") =>
            {
                action.mover = Some(piece.into());
            }
            _ if is_in_return && piece.len() > 2 && piece.starts_with('\'') => {
                action.tokens.push(character_name(&unescape(&piece[1..piece.len() - 1])));
            }
            _ if at > 1
                && ["BEGIN", "yy_push_state"].contains(&pieces[at - 2])
                && pieces[at - 1] == "(" => {}
            _ if at > 0 && pieces[at - 1] == "BEGIN" => {}
            _ => action.tokens.extend(vocabulary.token(piece).map(Into::into)),
        }
    }
    let mut seen = FxHashSet::default();
    action.tokens.retain(|token| seen.insert(token.clone()));
    let has_effect = pieces.contains(&"return") || !action.changes.is_empty();
    action.is_conditional = has_effect && pieces.iter().any(|piece| BRANCHES.contains(piece));
    action
}

fn significant(code: &str) -> Vec<&str> {
    let is_blank = |piece: &&str| {
        piece.trim().is_empty() || piece.starts_with("/*") || piece.starts_with("//")
    };
    code_pieces(code).map(|(_, piece)| piece).filter(|piece| !is_blank(piece)).collect()
}

fn is_call(pieces: &[&str], names: &[&str]) -> bool {
    names.contains(&pieces[0]) && (pieces[0] == "REJECT" || pieces.get(1) == Some(&"("))
}
