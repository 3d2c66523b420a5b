//! Tells slow work that its document has changed or is closed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const CLOSED: u64 = u64::MAX;

/// One state of a document. Unlike a version, it grows with every change, whatever the client sends.
#[derive(Clone, Default)]
pub(super) struct Revision {
    number: u64,
    newest: Arc<AtomicU64>,
}

impl Revision {
    pub fn is_newest(&self) -> bool {
        self.newest.load(Ordering::Relaxed) == self.number
    }

    pub fn is_closed(&self) -> bool {
        self.newest.load(Ordering::Relaxed) == CLOSED
    }

    /// Tells every clone that a change is on its way.
    pub fn announce_change(&self) {
        self.newest.fetch_add(1, Ordering::Relaxed);
    }

    /// Moves on by one of the announced changes.
    pub fn advance(&mut self) {
        self.number += 1;
    }

    pub fn close(&self) {
        self.newest.store(CLOSED, Ordering::Relaxed);
    }
}
