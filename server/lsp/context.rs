//! What the documents of one client share.

use std::path::PathBuf;
use std::sync::Arc;

use super::abilities::ClientAbilities;
use super::outbox::Outbox;
use super::settings::Settings;
use crate::project::Resolver;

/// A snapshot of all that a document's answers depend on, but for its text.
#[derive(Clone)]
pub(super) struct Context {
    pub abilities: ClientAbilities,
    pub settings: Arc<Settings>,
    pub folders: Arc<[PathBuf]>,
    pub resolver: Arc<Resolver>,
    pub outbox: Outbox,
}
