//! Checks a file's text as `darn check` would, for programs that use the library.

use std::fmt;
use std::fs::File;
use std::path::Path;

use crate::language::Language;
use crate::loading::LoadError;
use crate::project::{Examiner, Finding, Resolver, first_line};
use crate::report::{Report, Unchecked};

/// Checks the texts of one file. It knows more than a [`Language`] does: that a `.yaml` file in a
/// Helm chart is a template, or that a `.lua` file in a Roblox project is Luau.
///
/// ```
/// let mut checker = darn_ls::FileChecker::for_path("tsconfig.json")?.unwrap();
/// assert_eq!(checker.language().name(), "jsonc");
/// assert!(checker.check("{} // a comment")?.diagnostics.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FileChecker(Box<Examiner>);

impl FileChecker {
    /// Chooses the language by the nearest `darn.toml`, the file's name, or its `#!` line. The file
    /// need not exist. `None` if its language is not known, or if `darn.toml` switches it off.
    pub fn for_path(path: impl AsRef<Path>) -> Result<Option<Self>, LoadError> {
        let path = path.as_ref();
        // Opening a pipe could take for ever.
        let head = || path.is_file().then(|| File::open(path))?.map(first_line).ok();
        let chosen = Resolver::default().resolve_file(path, head).settle();
        Ok(chosen.map_err(LoadError::new)?.map(Self))
    }

    /// The file's language, or the dialect that the last text was checked in.
    pub fn language(&self) -> &Language {
        self.0.language()
    }

    /// As [`Language::check`], but a text that only looks broken is [`Unchecked::PassedOver`].
    pub fn check(&mut self, text: &str) -> Result<Report, Unchecked> {
        Report::past_byte_order_mark(text, |text| match self.0.check_text(text)? {
            Finding::Checked(report) => Ok(report),
            Finding::PassedOver(reason) => Err(Unchecked::PassedOver(reason)),
        })
    }
}

impl fmt::Debug for FileChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("FileChecker").field(&self.language().name()).finish()
    }
}
