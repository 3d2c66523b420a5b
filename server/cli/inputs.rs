//! From the paths of a command line to files.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::Failure;

pub(super) struct Input {
    /// As it was given, or starting with its folder as that was given.
    pub path: PathBuf,
    /// It was asked for itself, so it is an error if it cannot be checked.
    pub is_named: bool,
}

impl Input {
    pub fn named(path: &Path) -> Self {
        Self { path: path.into(), is_named: true }
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }
}

/// In the order given, and each folder's files by name.
pub(super) fn gather(paths: &[PathBuf], skip_unknown: bool) -> Vec<Result<Input, Failure>> {
    let mut inputs = Vec::new();
    for path in paths {
        let input = Input::named(path);
        if input.is_stdin() || !path.is_dir() {
            inputs.push(Ok(Input { is_named: !(skip_unknown && path.is_file()), ..input }));
            continue;
        }
        for entry in WalkBuilder::new(path).sort_by_file_name(Ord::cmp).build() {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    inputs.push(Ok(Input { path: entry.into_path(), is_named: false }));
                }
                Err(error) if error.is_io() => inputs.push(Err(Failure::new(error))),
                // Folders and links, and lines of an ignore file that mean nothing.
                _ => {}
            }
        }
    }
    inputs
}
