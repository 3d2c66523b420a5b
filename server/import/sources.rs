//! The files of one grammar, and places in them.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::ImportError;

/// The most that the files of one grammar may hold together.
const MAX_BYTES: usize = 4 << 20;
const MAX_FILES: usize = 64;

#[derive(Default)]
pub(super) struct Sources {
    files: Vec<(PathBuf, Rc<str>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FileId(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub file: FileId,
    pub bytes: Range<usize>,
}

impl Sources {
    pub fn read(&mut self, path: &Path) -> Result<FileId, ImportError> {
        if let Some(index) = self.files.iter().position(|(known, _)| known == path) {
            return Ok(FileId(index));
        }
        let refuse = |message: String| ImportError { message, path: path.to_owned(), range: None };
        if self.files.len() == MAX_FILES {
            return Err(refuse(format!("a grammar may have at most {MAX_FILES} files")));
        }
        let room = MAX_BYTES.saturating_sub(self.files.iter().map(|(_, text)| text.len()).sum());
        let bytes = read_at_most(path, room + 1)
            .map_err(|error| refuse(format!("cannot read the grammar: {error}")))?;
        if bytes.len() > room {
            return Err(refuse(format!("the grammar is larger than the limit of {} MiB", MAX_BYTES >> 20)));
        }
        self.files.push((path.to_owned(), decode(&bytes).into()));
        Ok(FileId(self.files.len() - 1))
    }

    pub fn text(&self, file: FileId) -> Rc<str> {
        self.files[file.0].1.clone()
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|(path, _)| path.clone()).collect()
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
    let guess = if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    guess.decode(bytes).0.into_owned()
}
