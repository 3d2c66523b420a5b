//! Memory for tables, kept from one fill to the next: fresh pages would cost more than filling them.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

use super::Cost;

const CACHE_LINE_BYTES: usize = 64;
const MAX_SPARE_BYTES: usize = 32 << 20;

static SPARE: Mutex<Vec<Vec<Cost>>> = Mutex::new(Vec::new());

/// Costs that start on a cache line, and hold whatever their last user left.
pub(super) struct Buffer {
    memory: Vec<Cost>,
    start: usize,
    len: usize,
}

impl Buffer {
    pub fn new(len: usize) -> Self {
        let needed = len + CACHE_LINE_BYTES;
        let mut spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner);
        let fitting =
            (0..spare.len()).filter(|&at| spare[at].len() >= needed).min_by_key(|&at| spare[at].len());
        let memory = fitting.map_or_else(|| vec![0; needed], |at| spare.remove(at));
        let start = memory.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES / size_of::<Cost>();
        Self { memory, start, len }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let bytes = |memory: &Vec<Cost>| size_of_val(&memory[..]);
        if bytes(&self.memory) <= MAX_SPARE_BYTES {
            let mut spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner);
            spare.push(std::mem::take(&mut self.memory));
            while spare.iter().map(bytes).sum::<usize>() > MAX_SPARE_BYTES {
                spare.remove(0);
            }
        }
    }
}

impl Deref for Buffer {
    type Target = [Cost];

    fn deref(&self) -> &[Cost] {
        &self.memory[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [Cost] {
        &mut self.memory[self.start..][..self.len]
    }
}
