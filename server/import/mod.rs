//! Reads a grammar file of any supported format as `.darn` text.

mod sources;

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::grammar::GrammarError;
use sources::{FileId, Sources, Span};

/// Reads the grammar at `path`, and the files that it needs. The extension tells the format.
pub(crate) fn read_grammar(path: &Path) -> Result<Imported, ImportError> {
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    let darn = sources.text(file).to_string();
    Ok(Imported {
        darn,
        warnings: Vec::new(),
        sources: sources.paths(),
        origins: None,
        rule_names: FxHashMap::default(),
    })
}

pub(crate) struct Imported {
    pub darn: String,
    /// Each starts with its file and line.
    pub warnings: Vec<String>,
    /// Every file that was read, the one asked for first.
    pub sources: Vec<PathBuf>,
    /// Where each statement of `darn` starts, and what it was made from. `None` if nothing was converted.
    origins: Option<Vec<(usize, Span)>>,
    rule_names: FxHashMap<String, String>,
}

impl Imported {
    /// What `darn` calls a rule of the original grammar.
    pub fn rule_name<'a>(&'a self, original: &'a str) -> &'a str {
        self.rule_names.get(original).map_or(original, String::as_str)
    }

    /// Points an error in `darn` at the file that the user wrote.
    pub fn locate(&self, error: GrammarError) -> ImportError {
        let span = match &self.origins {
            None => Some(Span { file: FileId(0), bytes: error.range }),
            Some(origins) => {
                origins.iter().rfind(|(start, _)| *start <= error.range.start).map(|(_, span)| span.clone())
            }
        };
        let path = self.sources[span.as_ref().map_or(0, |span| span.file.0)].clone();
        ImportError { message: error.message, path, range: span.map(|span| span.bytes) }
    }
}

/// Why a grammar cannot be read. It displays as its message alone.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct ImportError {
    pub message: String,
    pub path: PathBuf,
    /// The bytes at fault, in the file's text without its byte-order mark.
    pub range: Option<Range<usize>>,
}
