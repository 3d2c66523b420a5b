//! Darn repairs syntax errors in the language of any context-free grammar.
//!
//! [`Language::check`] finds a text's mistakes, each with its fixes. Apply them unasked only if they
//! are [sure](Fix::sure).
//!
//! ```
//! use darn_ls::Language;
//!
//! let (json, text) = (Language::builtin("json").unwrap(), r#"{"a": 1 "b": 2}"#);
//! let report = json.check(text)?;
//! assert_eq!(report.diagnostics[0].message, "missing `,`");
//!
//! let repair = report.first_fixes();
//! assert!(repair.sure);
//! assert_eq!(repair.apply(text), r#"{"a": 1, "b": 2}"#);
//! # Ok::<(), darn_ls::Unchecked>(())
//! ```
//!
//! A language is [built in](Language::builtin) or [loaded from a grammar](Language::from_file), and
//! [`FileChecker`] chooses one by a file's path. The default features `cli` and `lsp` serve only the
//! `darn` command, so a program can turn them off.

#![warn(missing_docs)]
// What only the command or the server calls is left to the linker. A default build still warns.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod builtin;
#[cfg(feature = "cli")]
mod cli;
mod costs;
mod dialect;
mod document;
mod encoding;
mod engines;
mod file_checker;
#[cfg(fuzzing)]
pub mod fuzzing;
mod grammar;
mod import;
mod index;
#[cfg(any(test, fuzzing))]
mod invariants;
mod kind;
mod language;
mod lexer;
mod loading;
#[cfg(feature = "lsp")]
mod lsp;
mod memo;
mod model;
mod pairing;
mod placeholders;
mod position;
mod project;
mod recognizer;
mod region;
mod repair;
mod report;
mod table;
mod text;
#[cfg(feature = "cli")]
mod training;
mod vocabulary;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command_line, run_command_line_with};
pub use engines::{Distance, DistanceError, Engine};
pub use file_checker::FileChecker;
pub use kind::GrammarError;
pub use language::Language;
pub use loading::LoadError;
pub use position::Position;
pub use report::{Diagnostic, Fix, Report, TextEdit, Unchecked};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
