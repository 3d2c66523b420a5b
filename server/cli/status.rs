//! How a command ends, and what it says on stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use super::escape::visible;

/// The exit status. The worst of a run wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Clean = 0,
    /// A file has errors, or was not repaired.
    Errors = 1,
    /// The command could not do its job.
    Failed = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status as u8)
    }
}

/// Why a command could not do its job.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Failure {
    Cause(String),
    /// The reader has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn new(cause: impl Display) -> Self {
        Self::Cause(cause.to_string())
    }

    pub fn at(path: &Path, cause: impl Display) -> Self {
        Self::Cause(format!("{}: {cause}", path.display()))
    }

    /// Says it on stderr, on one line.
    pub fn tell(self) -> Status {
        let Self::Cause(cause) = self else { return Status::Clean };
        tell(&format!("error: {cause}"));
        Status::Failed
    }
}

/// For errors of standard output. Those of a file need [`Failure::at`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format_args!("cannot write the output: {error}")),
        }
    }
}

/// Writes one line to stderr. If that is closed, there is nobody left to tell.
pub(super) fn tell(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", visible(line)).as_bytes());
}

/// "1 file", "2 files".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
