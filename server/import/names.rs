//! Gives the names of another format the shape that `.darn` asks for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::is_wordy;
use crate::grammar::syntax::is_token_name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Rule,
    Token,
    Fragment,
    Mode,
}

#[derive(Default)]
pub(super) struct Names {
    given: FxHashMap<(Role, String), String>,
    taken: FxHashSet<String>,
    /// The last number that followed each name.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    /// The same name each time.
    pub fn of(&mut self, role: Role, original: &str) -> String {
        if role == Role::Mode && original == super::draft::MAIN_MODE {
            return "main".into();
        }
        let key = (role, original.to_owned());
        if !self.given.contains_key(&key) {
            let name = self.fresh(role, original);
            self.given.insert(key.clone(), name);
        }
        self.given[&key].clone()
    }

    /// A name that nothing else has.
    pub fn fresh(&mut self, role: Role, original: &str) -> String {
        let stem = shaped(role, original);
        let mut name = stem.clone();
        while role == Role::Mode && ["main", "extends"].contains(&name.as_str())
            || !self.taken.insert(name.clone())
        {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

fn shaped(role: Role, original: &str) -> String {
    let words: Vec<&str> =
        original.split(|c| !is_wordy(c)).filter(|word| !word.is_empty()).collect();
    let name = if words.is_empty() { spelt_out(original) } else { words.join("_") };
    let fits = |name: &str| match role {
        Role::Token | Role::Fragment => is_token_name(name),
        Role::Rule | Role::Mode => {
            !is_token_name(name) && name.starts_with(|c: char| !c.is_numeric())
        }
    };
    let (recased, filler) = match role {
        Role::Token | Role::Fragment => (name.to_uppercase(), "TOKEN"),
        Role::Rule | Role::Mode => (name.to_lowercase(), "rule"),
    };
    let filled = format!("{filler}_{name}").trim_end_matches('_').to_owned();
    [name, recased]
        .into_iter()
        .find(|name| fits(name) && name.chars().all(is_wordy))
        .unwrap_or(filled)
}

/// `'<='` is `less_equals`.
fn spelt_out(marks: &str) -> String {
    const MARKS: &str = "\n\t !\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~";
    const WORDS: &str = "newline tab space bang quote hash dollar percent and apostrophe lparen rparen star plus \
        comma minus dot slash colon semicolon less equals greater question at lbracket backslash rbracket caret \
        backtick lbrace bar rbrace tilde";
    let marks =
        marks.strip_prefix('\'').and_then(|marks| marks.strip_suffix('\'')).unwrap_or(marks);
    marks
        .chars()
        .filter_map(|mark| WORDS.split(' ').nth(MARKS.find(mark)?))
        .collect::<Vec<_>>()
        .join("_")
}
