//! Darn repairs syntax errors in the language of any context-free grammar.

mod builtin;
mod cli;
mod costs;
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
