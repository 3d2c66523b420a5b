//! `darn.Language`.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use darn_ls::{FileChecker, Fix, LoadError, Unchecked};
use pyo3::prelude::*;

use crate::report::Report;

pyo3::import_exception!(darn._errors, LanguageError);

/// A language that Darn can repair. Load it once and keep it; threads may share it.
#[pyclass(frozen, module = "darn")]
pub struct Language {
    plain: darn_ls::Language,
    /// Where a path chose the language, and so a text may be in a dialect of it.
    file: Option<Mutex<FileChecker>>,
}

#[pymethods]
impl Language {
    /// The built-in language of this name, such as "json".
    #[staticmethod]
    fn builtin(name: &str) -> PyResult<Self> {
        let plain = darn_ls::Language::builtin(name).ok_or_else(|| {
            let names = Vec::from_iter(darn_ls::Language::builtin_names());
            LanguageError::new_err(format!("unknown language {name:?}; built in are {names:?}"))
        })?;
        Ok(Self { plain, file: None })
    }

    /// Loads a `.darn`, `.g4`, `.lark` or `.y` grammar, and a model that `darn train` wrote for it.
    #[staticmethod]
    #[pyo3(signature = (grammar, *, start = None, model = None))]
    fn from_file(
        python: Python,
        grammar: PathBuf,
        start: Option<String>,
        model: Option<PathBuf>,
    ) -> PyResult<Self> {
        let plain = load(python, || {
            let language = darn_ls::Language::from_file(grammar, start.as_deref())?;
            model.into_iter().try_fold(language, darn_ls::Language::with_model_file)
        })?;
        Ok(Self { plain, file: None })
    }

    /// The language that `darn check` would choose for this file, with its dialects.
    #[staticmethod]
    fn for_path(python: Python, path: PathBuf) -> PyResult<Option<Self>> {
        let file = load(python, || FileChecker::for_path(path))?;
        Ok(file.map(|file| Self { plain: file.language().clone(), file: Some(Mutex::new(file)) }))
    }

    #[getter]
    fn name(&self) -> &str {
        self.plain.name()
    }

    fn __repr__(&self) -> String {
        format!("<darn.Language {:?}>", self.name())
    }
}

impl Language {
    pub fn check(&self, text: &str) -> Result<Report, Unchecked> {
        let Some(file) = &self.file else {
            return Ok(Report::new(self.name(), text, self.plain.check(text)?));
        };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        match file.check(text) {
            Err(Unchecked::PassedOver(reason)) => {
                Ok(Report::passed_over(self.name(), text, reason))
            }
            checked => Ok(Report::new(file.language().name(), text, checked?)),
        }
    }

    pub fn repair(&self, text: &str) -> Result<Fix, Unchecked> {
        let Some(file) = &self.file else { return self.plain.repair(text) };
        Ok(file.lock().unwrap_or_else(PoisonError::into_inner).check(text)?.first_fixes())
    }
}

fn load<T: Send>(python: Python, job: impl FnOnce() -> Result<T, LoadError> + Send) -> PyResult<T> {
    python.detach(job).map_err(|error| LanguageError::new_err(error.to_string()))
}
