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

#![warn(missing_docs)]

mod builtin;
mod cli;
mod costs;
mod dialect;
mod document;
mod encoding;
mod engines;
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
mod training;
mod vocabulary;

#[doc(hidden)]
pub use cli::run_command_line;
pub use engines::{Distance, DistanceError, Engine};
pub use kind::GrammarError;
pub use language::Language;
pub use report::{Diagnostic, Fix, Report, TextEdit, Unchecked};
