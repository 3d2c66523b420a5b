//! A text and its tokens, in a tree that remembers what lexing and recognition have learnt of them.

mod conflicts;
mod heads;
mod lines;
mod names;
mod parser;
pub(crate) mod patch;
mod relex;
mod room;
mod stream;
mod survey;
mod tails;
mod tree;
mod walk;

pub(crate) use conflicts::{conflict_within, conflicts, first_failure, first_failure_of_kinds};
pub(crate) use parser::Parser;
pub(crate) use survey::{Bracket, Misfit};
pub(crate) use tree::{Tree, Word};
pub(crate) use walk::Cause;

pub(crate) const MAX_TEXT_BYTES: usize = 64 << 20;
