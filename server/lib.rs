//! Darn repairs syntax errors in the language of any context-free grammar.

mod costs;
mod document;
mod grammar;
mod import;
mod language;
mod lexer;
mod recognizer;
mod repair;
mod report;
mod table;

pub use grammar::GrammarError;
pub use language::Language;
pub use report::{Diagnostic, Fix, Report, TextEdit, Unchecked};
