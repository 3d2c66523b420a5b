//! Languages from files, for programs that use the library.

use std::path::{Path, PathBuf};

use crate::language::Language;
use crate::project::{self, Problem, Recipe, Resolver};

impl Language {
    /// Loads a grammar with the files that it needs. The extension tells the format: `.g4`, `.lark`,
    /// `.y`, or else Darn's own. `start` names another start rule than the grammar's.
    pub fn from_file(grammar: impl AsRef<Path>, start: Option<&str>) -> Result<Self, LoadError> {
        let recipe = Recipe::of_grammar(grammar.as_ref(), start);
        let examiner = Resolver::default().load(&recipe).settle().map_err(LoadError::new)?;
        Ok(examiner.expect("a grammar loads or has a problem").language().clone())
    }

    /// This language, with its fixes ranked by a model that `darn train` wrote for its grammar.
    pub fn with_model_file(self, model: impl AsRef<Path>) -> Result<Self, LoadError> {
        project::with_model_file(self, model.as_ref()).map_err(LoadError::new)
    }
}

/// Why a grammar, a model or a `darn.toml` cannot be used. It displays as `path:line:column: cause`,
/// or as `path: cause` where no one place is at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{description}")]
pub struct LoadError {
    /// The file at fault, which may be one that the given file names.
    pub path: PathBuf,
    description: String,
}

impl LoadError {
    pub(crate) fn new(problem: Problem) -> Self {
        Self { description: problem.to_string(), path: problem.path }
    }
}
