//! The files of one grammar, and places in them.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ImportError;
use crate::grammar::include::Library;

/// The most that the files of one grammar may hold together.
const MAX_BYTES: usize = 4 << 20;
const MAX_FILES: usize = 64;

#[derive(Default)]
pub(super) struct Sources {
    files: Vec<(PathBuf, Arc<str>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FileId(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub file: FileId,
    pub bytes: Range<usize>,
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub message: String,
    pub span: Span,
}

impl Span {
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { message: message.into(), span: self.clone() }
    }
}

impl Sources {
    pub fn read(&mut self, path: &Path) -> Result<FileId, String> {
        if let Some(index) = self.files.iter().position(|(known, _)| known == path) {
            return Ok(FileId(index));
        }
        if self.files.len() == MAX_FILES {
            return Err(format!("the grammar has more files than the limit of {MAX_FILES}"));
        }
        let room = MAX_BYTES.saturating_sub(self.files.iter().map(|(_, text)| text.len()).sum());
        let bytes = read_at_most(path, room + 1)
            .map_err(|error| format!("cannot read the grammar: {error}"))?;
        if bytes.len() > room {
            return Err(format!("the grammar is larger than the limit of {} MiB", MAX_BYTES >> 20));
        }
        self.files.push((path.to_owned(), decode(&bytes).into()));
        Ok(FileId(self.files.len() - 1))
    }

    /// Reads the first of `candidates` that exists, each relative to the file that asks for it at `span`.
    pub fn read_beside(&mut self, span: &Span, candidates: &[String]) -> Result<FileId, Fault> {
        let paths = candidates.iter().map(|candidate| self.folder(span.file).join(candidate));
        let Some(path) = paths.into_iter().find(|path| path.exists()) else {
            return Err(span.fault(format!("there is no `{}` beside this file", candidates[0])));
        };
        self.read(&path).map_err(|cause| span.fault(format!("{}: {cause}", path.display())))
    }

    pub fn error(&self, Fault { message, span }: Fault) -> ImportError {
        let (path, text) = self.files[span.file.0].clone();
        ImportError { message, path, text: Some(text), range: Some(span.bytes) }
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].0
    }

    pub fn folder(&self, file: FileId) -> &Path {
        self.path(file).parent().unwrap_or(Path::new(""))
    }

    /// The warnings in file order, each once, as `path:line: message`.
    pub fn with_lines(&self, warnings: Vec<Fault>) -> Vec<String> {
        let breaks: Vec<Vec<usize>> = self
            .files
            .iter()
            .map(|(_, text)| memchr::memchr_iter(b'\n', text.as_bytes()).collect())
            .collect();
        let line =
            |span: &Span| 1 + breaks[span.file.0].partition_point(|&at| at < span.bytes.start);
        let placed: BTreeSet<_> = warnings
            .into_iter()
            .map(|fault| (fault.span.file, line(&fault.span), fault.message))
            .collect();
        placed
            .iter()
            .map(|(file, line, message)| {
                format!("{}:{line}: {message}", self.path(*file).display())
            })
            .collect()
    }

    pub fn text(&self, file: FileId) -> Arc<str> {
        self.files[file.0].1.clone()
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|(path, _)| path.clone()).collect()
    }
}

impl Library for Sources {
    type Source = FileId;

    /// The compiler itself finds the built-in grammars.
    fn find(&mut self, from: FileId, name: &str) -> Result<Option<(FileId, Arc<str>)>, String> {
        if !name.ends_with(".darn") {
            return Ok(None);
        }
        let path = self.folder(from).join(name);
        let real = path.canonicalize().ok();
        let is_it = |known: &Path| real.is_some() && known.canonicalize().ok() == real;
        let file = match self.files.iter().position(|(known, _)| is_it(known)) {
            Some(index) => FileId(index),
            None => self.read(&path).map_err(|cause| format!("{}: {cause}", path.display()))?,
        };
        Ok(Some((file, self.text(file))))
    }
}

fn read_at_most(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Follows a byte-order mark. Without one, text that is not UTF-8 is taken for Windows-1252, as old grammars are.
fn decode(bytes: &[u8]) -> String {
    let guess =
        if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    guess.decode(bytes).0.into_owned()
}
