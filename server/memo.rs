//! Remembers a pure function's results from one check to the next.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Less than this is not worth forgetting.
const KEPT_BYTES: usize = 256 << 10;
/// One check adds no more than this.
const MAX_BYTES: usize = 6 << 20;

pub(crate) struct Memo<K, V> {
    used: FxHashMap<K, V>,
    unused: FxHashMap<K, V>,
    used_bytes: usize,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { used: FxHashMap::default(), unused: FxHashMap::default(), used_bytes: 0 }
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    /// `bytes` is about what the entry takes.
    pub fn get_or(&mut self, key: K, bytes: usize, compute: impl FnOnce(&K) -> V) -> V {
        if let Some(known) = self.used.get(&key) {
            return known.clone();
        }
        let value = self.unused.remove(&key).unwrap_or_else(|| compute(&key));
        if self.used_bytes + bytes <= MAX_BYTES {
            self.used_bytes += bytes;
            self.used.insert(key, value.clone());
        }
        value
    }

    /// Forgets what was not needed since it last forgot.
    pub fn age(&mut self) {
        if self.used_bytes > KEPT_BYTES {
            std::mem::swap(&mut self.used, &mut self.unused);
            self.used.clear();
            self.used_bytes = 0;
        }
    }
}
