//! `darn_ls._native`, which the Python package `darn` wraps. It uses only the library's public items.

mod language;
mod report;
mod work;

use std::ffi::OsString;
use std::process::ExitCode;

use darn_ls::Unchecked;
use pyo3::prelude::*;
use pyo3::types::PyString;

use language::Language;
use report::Report;

pyo3::import_exception!(darn._errors, UncheckedError);

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Language, check, repair, run_command_line};
}

#[pyfunction]
fn check(text: &Bound<PyString>, language: &Language) -> PyResult<Report> {
    with_text(text, |text| language.check(text))
}

/// The repaired text, and whether the repair is sure.
#[pyfunction]
fn repair(text: &Bound<PyString>, language: &Language) -> PyResult<(String, bool)> {
    with_text(text, |text| language.repair(text).map(|fix| (fix.apply(text), fix.sure)))
}

#[pyfunction]
fn run_command_line(python: Python, arguments: Vec<OsString>) -> u8 {
    let status = python.detach(|| darn_ls::run_command_line_with(arguments));
    // An `ExitCode` does not tell its number, and Darn has only these three.
    [0, 1].into_iter().find(|&number| ExitCode::from(number) == status).unwrap_or(2)
}

fn with_text<T: Send>(
    text: &Bound<PyString>,
    job: impl FnOnce(&str) -> Result<T, Unchecked> + Send,
) -> PyResult<T> {
    let python = text.py();
    let text = text.to_cow().map_err(|cause| {
        UncheckedError::new_err(format!("the text is not Unicode: {}", cause.value(python)))
    })?;
    match work::run(python, || job(&text)) {
        Ok(result) => result.map_err(|reason| UncheckedError::new_err(reason.to_string())),
        Err(failure) => Err(UncheckedError::new_err(failure)),
    }
}
