//! Sets of paths, written as in `.gitignore`.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// Letters match in any case, so that a project means the same on every system.
#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    root: PathBuf,
    globs: Gitignore,
}

impl Patterns {
    pub fn new(root: &Path, lines: &[String]) -> Result<Self, String> {
        let mut builder = GitignoreBuilder::new(".");
        builder
            .allow_unclosed_class(false)
            .case_insensitive(true)
            .map_err(|error| error.to_string())?;
        for line in lines {
            let line = line.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(line);
            builder.add_line(None, line).map_err(|error| error.to_string())?;
        }
        Ok(Self { root: root.into(), globs: builder.build().map_err(|error| error.to_string())? })
    }

    /// Outside the root, only a file's name counts.
    pub fn matches(&self, path: &Path) -> bool {
        let inside = path.strip_prefix(&self.root).ok().filter(|inside| !inside.has_root());
        let relative = inside.or(path.file_name().map(Path::new));
        relative.is_some_and(|path| self.globs.matched_path_or_any_parents(path, false).is_ignore())
    }
}
