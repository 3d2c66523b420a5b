//! Speaks LSP to the real binary.

mod client;
mod clients;
mod diagnostics;
mod features;
mod mirror;
mod projects;
mod protocol;
mod settings;
mod soak;
mod status;
mod typing;
