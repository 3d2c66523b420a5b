//! Values that are loaded from files, and loaded again when those change.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::Problem;

pub(super) struct Cache<K, V> {
    /// Each has a lock of its own, so that one slow grammar holds up only those who need it.
    entries: Mutex<FxHashMap<K, Arc<Mutex<Entry<V>>>>>,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    /// The last value that loaded. What the latest try found is added to `problems`.
    pub fn get(
        &self,
        key: &K,
        problems: &mut Vec<Problem>,
        load: impl FnOnce(&mut Sources) -> Result<V, Problem>,
    ) -> Option<V> {
        let new = || {
            Arc::new(Mutex::new(Entry {
                last_good: None,
                sources: Sources::default(),
                is_fresh: false,
            }))
        };
        let entry = lock(&self.entries).entry(key.clone()).or_insert_with(new).clone();
        let mut entry = lock(&entry);
        if !entry.is_fresh {
            let mut sources = Sources::default();
            match load(&mut sources) {
                Ok(value) => entry.last_good = Some(value),
                Err(problem) => {
                    // A load that stops early has not named all its files, and the fault may be in any.
                    entry.sources.stamps.iter().for_each(|(path, _)| sources.watch(path));
                    sources.watch(&problem.path);
                    sources.problems.push(problem);
                }
            }
            (entry.sources, entry.is_fresh) = (sources, true);
        }
        problems.extend_from_slice(&entry.sources.problems);
        entry.last_good.clone()
    }

    /// Marks the values whose files have changed, and says whether there were any.
    pub fn refresh(&self, changed: Option<&Path>) -> bool {
        let entries: Vec<_> = lock(&self.entries).values().cloned().collect();
        let mut has_changed = false;
        for entry in entries {
            let mut entry = match entry.try_lock() {
                Ok(entry) => entry,
                Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
                // It is being loaded; the next refresh sees whether that came too early.
                Err(TryLockError::WouldBlock) if changed.is_none() => continue,
                Err(TryLockError::WouldBlock) => lock(&entry),
            };
            let differs =
                |(path, old): &(PathBuf, Stamp)| changed == Some(path) || stamp(path) != *old;
            if entry.is_fresh && entry.sources.stamps.iter().any(differs) {
                (entry.is_fresh, has_changed) = (false, true);
            }
        }
        has_changed
    }
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { entries: Mutex::default() }
    }
}

/// What one load used and found.
#[derive(Default)]
pub(super) struct Sources {
    pub problems: Vec<Problem>,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Sources {
    /// Call it before reading the file, where you can, so that a change in between is noticed.
    pub fn watch(&mut self, path: &Path) {
        if self.stamps.iter().all(|(known, _)| known != path) {
            self.stamps.push((path.into(), stamp(path)));
        }
    }
}

struct Entry<V> {
    last_good: Option<V>,
    sources: Sources,
    is_fresh: bool,
}

/// `None` for a missing file.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

/// A load that panics leaves its entry as it was.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
