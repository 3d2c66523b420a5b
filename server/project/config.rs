//! Reads `darn.toml`.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::{Patterns, Problem, Recipe, absolute, config_shape};
use crate::{builtin, encoding};

const MAX_CONFIG_BYTES: usize = 1 << 20;

pub(super) struct Config {
    pub exclude: Patterns,
    pub disable: Vec<String>,
    pub languages: Vec<Entry>,
}

/// One `[[language]]`.
pub(super) struct Entry {
    pub recipe: Recipe,
    pub globs: Vec<String>,
    files: Patterns,
}

impl Config {
    pub fn read(path: &Path) -> Result<Config, Problem> {
        let file = encoding::read_bytes(path, MAX_CONFIG_BYTES)
            .and_then(|bytes| encoding::decode(bytes, None));
        let file = file.map_err(|error| Problem::new(path, None, error))?;
        if let Some((range, message)) = config_shape::fault(&file.text) {
            return Err(Problem::new(path, Some(range), message));
        }
        let written: Written = toml::from_str(&file.text)
            .map_err(|error| Problem::new(path, error.span(), error.message()))?;

        let has_grammar = |name: &Spanned<String>| {
            written
                .language
                .iter()
                .any(|language| language.name == *name && language.grammar.is_some())
        };
        for name in written.language.iter().map(|language| &language.name).chain(&written.disable) {
            if builtin::named(name.get_ref()).is_none() && !has_grammar(name) {
                let message = format!(
                    "`{name}` is not a built-in language, and no `grammar` is given for it"
                );
                return Err(Problem::new(path, Some(name.span()), message));
            }
        }
        let entries =
            written.language.iter().map(|language| language.to_entry(path, &written.language));
        let languages = entries.collect::<Result<_, _>>()?;
        let disable = written.disable.into_iter().map(Spanned::into_inner).collect();
        Ok(Config { exclude: patterns(path, &written.exclude)?, disable, languages })
    }

    pub fn named(&self, name: &str) -> Option<&Recipe> {
        self.languages.iter().map(|entry| &entry.recipe).find(|recipe| recipe.name == name)
    }

    pub fn claiming(&self, path: &Path) -> Option<&Recipe> {
        self.languages.iter().find(|entry| entry.files.matches(path)).map(|entry| &entry.recipe)
    }
}

#[derive(Deserialize)]
struct Written {
    exclude: Option<Spanned<Vec<String>>>,
    #[serde(default)]
    disable: Vec<Spanned<String>>,
    #[serde(default)]
    language: Vec<WrittenLanguage>,
}

#[derive(Deserialize)]
struct WrittenLanguage {
    name: Spanned<String>,
    grammar: Option<PathBuf>,
    start: Option<String>,
    model: Option<PathBuf>,
    files: Option<Spanned<Vec<String>>>,
}

impl WrittenLanguage {
    fn to_entry(&self, config: &Path, all: &[WrittenLanguage]) -> Result<Entry, Problem> {
        let beside_config = |path: &PathBuf| absolute(&config.with_file_name("").join(path));
        let of_same_name = || {
            all.iter().find_map(|other| other.grammar.as_ref().filter(|_| other.name == self.name))
        };
        let recipe = Recipe {
            name: self.name.get_ref().clone(),
            grammar: self.grammar.as_ref().or_else(of_same_name).map(beside_config),
            start: self.start.clone(),
            model: self.model.as_ref().map(beside_config),
            config: Some(config.into()),
        };
        let globs = self.files.clone().map(Spanned::into_inner).unwrap_or_default();
        Ok(Entry { recipe, globs, files: patterns(config, &self.files)? })
    }
}

fn patterns(config: &Path, lines: &Option<Spanned<Vec<String>>>) -> Result<Patterns, Problem> {
    let root = config.parent().unwrap_or(config);
    Patterns::new(root, lines.as_ref().map_or(&[], |lines| lines.get_ref()))
        .map_err(|message| Problem::new(config, lines.as_ref().map(Spanned::span), message))
}
