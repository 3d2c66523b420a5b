//! A fault in `darn.toml`, a grammar or a model.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::encoding;
use crate::import::ImportError;
use crate::position::Position;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Problem {
    pub path: PathBuf,
    /// Bytes of the file's text.
    pub range: Option<Range<usize>>,
    pub message: String,
    /// The file is used all the same.
    pub is_warning: bool,
}

impl Problem {
    pub fn new(path: &Path, range: Option<Range<usize>>, message: impl Display) -> Self {
        Self { path: path.into(), range, message: message.to_string(), is_warning: false }
    }
}

impl From<ImportError> for Problem {
    fn from(error: ImportError) -> Self {
        Self::new(&error.path, error.range, error.message)
    }
}

/// Reads the file again, for the line and column.
impl Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let current = std::env::current_dir().unwrap_or_default();
        write!(formatter, "{}", self.path.strip_prefix(current).unwrap_or(&self.path).display())?;
        if let Some(range) = &self.range
            && let Ok(file) = encoding::read(&self.path)
        {
            let Position { line, column, .. } = Position::START.seek(&file.text, range.start);
            write!(formatter, ":{line}:{column}")?;
        }
        write!(formatter, ": {}", self.message)
    }
}
