//! From the paths of a command line to files.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::Failure;
use crate::builtin::fits;
use crate::project::Patterns;

/// The options that say which files a command takes.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Files {
    /// Leave out these paths, written as in .gitignore; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Read standard input as if it were this file
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
    /// Pass over a named file that is binary or of no known language, as in a folder
    #[arg(long)]
    skip_unknown: bool,
    /// Files, folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(super) struct Input {
    /// As it was given, or starting with its folder as that was given.
    pub path: PathBuf,
    /// It was asked for itself, so it is an error if it cannot be checked.
    pub is_named: bool,
    pub is_stdin: bool,
}

impl Input {
    pub fn named(path: &Path) -> Self {
        Self { path: path.into(), is_named: true, is_stdin: is_dash(path) }
    }

    /// Whoever names a file must not take silence for a clean bill.
    pub fn passed_over(&self, reason: &str) -> Option<String> {
        let path = self.path.display();
        let advice = "`--language` overrides that";
        self.is_named.then(|| format!("warning: {path}: not checked: {reason}; {advice}"))
    }
}

impl Files {
    pub fn of(paths: &[PathBuf]) -> Self {
        Self { exclude: vec![], stdin_filename: None, skip_unknown: false, paths: paths.into() }
    }

    /// The paths as given or the default, with `-` under the name that it was given.
    pub fn roots(&self) -> Vec<Input> {
        let default = [PathBuf::from(if self.stdin_filename.is_some() { "-" } else { "." })];
        let paths = if self.paths.is_empty() { &default[..] } else { &self.paths };
        let root = |path: &PathBuf| match &self.stdin_filename {
            Some(name) if is_dash(path) => {
                Input { path: name.clone(), is_named: !self.skip_unknown, is_stdin: true }
            }
            _ => Input { is_named: !(self.skip_unknown && path.is_file()), ..Input::named(path) },
        };
        paths.iter().flat_map(|path| expand(path)).map(|path| root(&path)).collect()
    }

    /// In the order given, and each folder's files by name.
    pub fn gather(&self) -> Result<Vec<Result<Input, Failure>>, Failure> {
        let roots = self.roots();
        if self.stdin_filename.is_some() && !roots.iter().any(|root| root.is_stdin) {
            return Err(Failure::new("`--stdin-filename` names `-`, which is not among the paths"));
        }
        let excluded = Patterns::new(Path::new(""), &self.exclude)
            .map_err(|error| Failure::new(format_args!("`--exclude`: {error}")))?;
        let current = std::env::current_dir().unwrap_or_default();
        // A pattern counts from the current folder, and from the one that is walked.
        let is_excluded = |path: &Path, walked: &Path| {
            let tops = [&current, Path::new("."), walked];
            tops.iter()
                .filter_map(|top| path.strip_prefix(top).ok())
                .chain([path])
                .any(|path| excluded.matches(path))
        };

        let mut inputs = Vec::new();
        for root in roots {
            if root.is_stdin || !root.path.is_dir() {
                inputs.extend((!is_excluded(&root.path, &current)).then_some(Ok(root)));
                continue;
            }
            let is_wanted = |file: &Input| !is_excluded(&file.path, &root.path);
            inputs.extend(walk(&root.path).filter(|file| file.as_ref().map_or(true, is_wanted)));
        }
        Ok(inputs)
    }
}

/// Windows' shells leave `src\*.json` to the program. What matches nothing stays, and is told of.
fn expand(path: &Path) -> Vec<PathBuf> {
    let name = path.file_name().and_then(|name| name.to_str());
    let Some(pattern) = name.filter(|name| cfg!(windows) && name.contains('*')) else {
        return vec![path.into()];
    };
    let entries = path.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let mut names = Vec::from_iter(entries.map(|entry| entry.file_name()));
    // As in a Unix shell, `*` does not lead into `.git`.
    names.retain(|name| {
        let name = name.to_string_lossy();
        fits(pattern, &name) && (pattern.starts_with('.') || !name.starts_with('.'))
    });
    names.sort();
    match names.is_empty() {
        true => vec![path.into()],
        false => names.iter().map(|name| path.with_file_name(name)).collect(),
    }
}

fn walk(folder: &Path) -> impl Iterator<Item = Result<Input, Failure>> {
    let entries = WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
    entries.filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
            Some(Ok(Input { path: entry.into_path(), is_named: false, is_stdin: false }))
        }
        Err(error) if error.is_io() => Some(Err(Failure::new(error))),
        // Folders and links, and lines of an ignore file that mean nothing.
        _ => None,
    })
}

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
