//! `darn distance` and `Language::distance`, as their users see them.

mod command;
mod papers;
