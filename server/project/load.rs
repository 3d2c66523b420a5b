//! From a grammar's and a model's files to a language.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Problem;
use super::cache::Sources;
use super::choice::Choice;
use crate::builtin::{self, Builtin};
use crate::language::Language;
use crate::model::MAX_MODEL_BYTES;
use crate::{encoding, import};

/// All that makes a language.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub name: String,
    /// Without one, `name` is built in.
    pub grammar: Option<PathBuf>,
    pub start: Option<String>,
    pub model: Option<PathBuf>,
    /// The `darn.toml` that asks for it.
    pub config: Option<PathBuf>,
}

impl Recipe {
    /// The language is named after the file.
    pub fn of_grammar(path: &Path, start: Option<&str>) -> Self {
        Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            grammar: Some(path.into()),
            start: start.map(String::from),
            ..Self::default()
        }
    }

    pub(super) fn load(&self, sources: &mut Sources) -> Result<Arc<Choice>, Problem> {
        self.grammar.iter().chain(&self.model).for_each(|path| sources.watch(path));
        let (mut language, builtin) = match &self.grammar {
            Some(path) => (self.compile_file(path, sources)?, None),
            None => {
                let builtin = builtin::named(&self.name)
                    .ok_or_else(|| self.fault("no such language".into()))?;
                (
                    self.compile_builtin(builtin).map_err(|message| self.fault(message))?,
                    Some(builtin),
                )
            }
        };
        if let Some(path) = &self.model {
            self.require_file("model", path)?;
            language = with_model_file(language, path)?;
        }
        Ok(Arc::new(Choice { language, builtin }))
    }

    fn compile_file(&self, path: &Path, sources: &mut Sources) -> Result<Language, Problem> {
        self.require_file("grammar", path)?;
        let imported = import::read_grammar(path)?;
        imported.sources.iter().for_each(|source| sources.watch(source));
        let warning = |message| Problem { is_warning: true, ..Problem::new(path, None, message) };
        sources.problems.extend(imported.warnings.iter().map(warning));
        let start = self.start.as_deref().map(|start| imported.rule_name(start));
        Language::from_grammar(&self.name, &imported.darn, start)
            .map_err(|error| imported.locate(error).into())
    }

    fn compile_builtin(&self, builtin: &Builtin) -> Result<Language, String> {
        match &self.start {
            Some(start) => builtin.compile(Some(start)),
            None => builtin.language(),
        }
    }

    /// Reading a pipe or a device that a repository names could take for ever.
    fn require_file(&self, role: &str, path: &Path) -> Result<(), Problem> {
        let cause = match path.metadata() {
            Ok(metadata) if metadata.is_file() => return Ok(()),
            Ok(_) => "not a regular file".into(),
            Err(error) => error.to_string(),
        };
        Err(match self.config {
            Some(_) => self.fault(format!("cannot read the {role} {}: {cause}", path.display())),
            None => Problem::new(path, None, cause),
        })
    }

    /// A fault of the recipe itself, and not of a file that it names.
    fn fault(&self, message: String) -> Problem {
        match &self.config {
            Some(config) => {
                Problem::new(config, None, format!("language `{}`: {message}", self.name))
            }
            None => Problem::new(Path::new(&self.name), None, message),
        }
    }
}

pub(crate) fn with_model_file(language: Language, path: &Path) -> Result<Language, Problem> {
    let bytes = encoding::read_bytes(path, MAX_MODEL_BYTES)
        .map_err(|error| Problem::new(path, None, error))?;
    language.with_model(Cow::Owned(bytes)).map_err(|error| Problem::new(path, None, error))
}
