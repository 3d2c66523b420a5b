//! The languages in `grammars/`. Each is compiled when it is first used.

use std::path::Path;
use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use serde::Deserialize;

use crate::dialect::Dialect;
use crate::language::Language;

impl Language {
    /// The built-in language of this name, such as `"json"`. It is compiled once.
    pub fn builtin(name: &str) -> Option<Language> {
        named(name)?.language().ok()
    }

    /// The names that [`Self::builtin`] knows, in order.
    // Where a caller sees their number and joins them, LLVM 22 optimises for over ten minutes.
    #[inline(never)]
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        all().iter().map(|builtin| builtin.name)
    }
}

/// In order of name.
pub(crate) fn all() -> &'static [Builtin] {
    &BUILTINS
}

pub(crate) fn named(name: &str) -> Option<&'static Builtin> {
    all().iter().find(|builtin| builtin.name == name)
}

pub(crate) struct Builtin {
    pub name: &'static str,
    pub grammar: &'static str,
    model: Option<&'static [u8]>,
    language_toml: &'static str,
    about: OnceLock<About>,
    language: OnceLock<Result<Language, String>>,
    coding: OnceLock<Regex>,
}

/// The content of `language.toml`, which docs/languages.md describes.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct About {
    pub title: String,
    pub versions: String,
    pub extensions: Vec<String>,
    pub names: Vec<String>,
    pub ids: Vec<String>,
    pub interpreters: Vec<String>,
    pub only_by_name: bool,
    pub relative: Option<Relative>,
    #[serde(rename = "dialect")]
    pub dialects: Vec<Dialect>,
    coding: Option<String>,
}

/// A language that is this one with comments.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Relative {
    pub name: String,
    /// What its comments start with.
    pub comments: Vec<String>,
    pub message: String,
}

impl Builtin {
    pub fn about(&self) -> &About {
        self.about.get_or_init(|| {
            toml::from_str(self.language_toml)
                .unwrap_or_else(|error| panic!("grammars/{}/language.toml: {error}", self.name))
        })
    }

    pub fn language(&self) -> Result<Language, String> {
        self.language.get_or_init(|| self.compile(None)).clone()
    }

    pub fn compile(&self, start: Option<&str>) -> Result<Language, String> {
        let language = Language::from_grammar(self.name, self.grammar, start)
            .map_err(|error| error.message)?;
        match self.model {
            Some(model) => language.with_model(model).map_err(|error| error.to_string()),
            None => Ok(language),
        }
    }

    /// The name of the encoding that one of the first two lines declares.
    pub fn declared_encoding<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        let pattern = self.about().coding.as_ref()?;
        let regex = self.coding.get_or_init(|| {
            // The line is in the encoding that it names, so the pattern matches bytes.
            let syntax = syntax::Config::new().unicode(false).utf8(false);
            Regex::builder()
                .syntax(syntax)
                .build(pattern)
                .unwrap_or_else(|error| panic!("grammars/{}/language.toml: {error}", self.name))
        });
        let lines =
            bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
        lines.flat_map(|line| line.split(|&byte| byte == b'\r')).take(2).find_map(|line| {
            let mut groups = regex.create_captures();
            regex.captures(line, &mut groups);
            Some(&line[groups.get_group(1)?.range()])
        })
    }

    const fn new(
        name: &'static str,
        language_toml: &'static str,
        grammar: &'static str,
        model: Option<&'static [u8]>,
    ) -> Self {
        Self {
            name,
            grammar,
            model,
            language_toml,
            about: OnceLock::new(),
            language: OnceLock::new(),
            coding: OnceLock::new(),
        }
    }
}

impl About {
    pub fn has_name(&self, path: &Path) -> bool {
        self.names.iter().any(|name| ends_with_name(path, name))
    }

    pub fn has_extension(&self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|own| self.extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
    }

    /// Its files as globs, for people.
    pub fn globs(&self) -> impl Iterator<Item = String> {
        let extensions = self.extensions.iter().map(|extension| format!("*.{extension}"));
        extensions.filter(|glob| !self.names.contains(glob)).chain(self.names.iter().cloned())
    }
}

/// Whether the last parts of a path fit those of a name such as `.vscode/*.json`.
pub(crate) fn ends_with_name(path: &Path, name: &str) -> bool {
    let mut parts = path.iter().rev().map(|part| part.to_string_lossy());
    name.rsplit('/').all(|pattern| parts.next().is_some_and(|part| fits(pattern, &part)))
}

/// Matches a pattern whose only wildcard is `*`, in any case. A glob set would compile regexes at
/// every start.
pub(crate) fn fits(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else {
        return pattern.eq_ignore_ascii_case(name);
    };
    name.split_at_checked(head.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(head)
            && (0..=rest.len()).filter_map(|skip| rest.get(skip..)).any(|rest| fits(tail, rest))
    })
}

include!(concat!(env!("OUT_DIR"), "/builtins.rs"));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_is_described_and_compiles() {
        for builtin in all() {
            let about = builtin.about();
            assert!(!about.title.is_empty() && !about.versions.is_empty(), "{}", builtin.name);
            assert_eq!(builtin.language().err(), None, "{}", builtin.name);
            assert_eq!(builtin.declared_encoding(b"x"), None, "{}", builtin.name);
        }
    }

    #[test]
    fn every_dialect_compiles_and_names_a_known_language() {
        let of_languages = all().iter().flat_map(|builtin| &builtin.about().dialects);
        for it in of_languages.chain(crate::dialect::COMMON.dialects.iter()) {
            for regexes in
                [&it.mentions, &it.signs, &it.unless, &it.faults, &it.only_at, &it.masks.finds]
            {
                assert!(regexes.find(b"plain", 0).is_none(), "{}", it.title);
            }
            assert!(it.masks.stand_ins.iter().flatten().all(|text| text.is_ascii()));
            assert!(it.language.iter().all(|name| named(name).is_some()), "{}", it.title);
        }
    }

    #[test]
    fn no_two_languages_claim_the_same_files() {
        let mut claims = std::collections::HashSet::new();
        for about in all().iter().map(Builtin::about).filter(|about| !about.only_by_name) {
            let ids = about.ids.iter().map(|id| format!("id {id}"));
            let interpreters = about.interpreters.iter().map(|name| format!("#!{name}"));
            for claim in about.globs().chain(ids).chain(interpreters) {
                assert!(claims.insert(claim.clone()), "{claim}");
            }
        }
    }

    #[test]
    fn names_match_the_end_of_a_path_in_any_case() {
        let about = About {
            names: vec!["tsconfig*.json".into(), ".vscode/*.json".into()],
            ..About::default()
        };
        for path in ["tsconfig.json", "a/TSConfig.é.json", "/a/.vscode/tasks.json"] {
            assert!(about.has_name(Path::new(path)), "{path}");
        }
        for path in ["my-tsconfig.json", "tsconfig.json5", "tasks.json", ".vscode/a/tasks.json"] {
            assert!(!about.has_name(Path::new(path)), "{path}");
        }
    }
}
