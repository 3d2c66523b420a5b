//! Memory for costs.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::lane::Lane;

pub(super) const CACHE_LINE_BYTES: usize = 64;
const HUGE_PAGE_BYTES: usize = 2 << 20;
pub(super) const MAX_SPARE_BYTES: usize = 32 << 20;

/// A few rows of costs, which start on a cache line.
pub(super) struct Buffer<L> {
    memory: Vec<L>,
    start: usize,
    len: usize,
}

impl<L: Lane> Buffer<L> {
    pub fn forbidden(len: usize) -> Self {
        let memory = vec![L::FORBIDDEN; len + CACHE_LINE_BYTES];
        let start = memory.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES / size_of::<L>();
        Self { memory, start, len }
    }
}

impl<L> Deref for Buffer<L> {
    type Target = [L];

    fn deref(&self) -> &[L] {
        &self.memory[self.start..][..self.len]
    }
}

impl<L> DerefMut for Buffer<L> {
    fn deref_mut(&mut self) -> &mut [L] {
        &mut self.memory[self.start..][..self.len]
    }
}

/// A table's cells, which hold whatever their last user left.
///
/// The first touch of a small page costs more than filling it. So the pages are huge where the system allows, and
/// pass from one table to the next. They bypass the allocator, which would never give them back.
pub(super) struct Pages<L> {
    /// Until it is dropped.
    mapping: Option<MmapMut>,
    lane: PhantomData<L>,
}

impl<L: Lane> Pages<L> {
    /// At least `len` cells.
    pub fn new(len: usize) -> Self {
        let bytes = (len * size_of::<L>()).next_multiple_of(HUGE_PAGE_BYTES);
        let mapping = take_spare(bytes).unwrap_or_else(|| {
            let mapping = MmapMut::map_anon(bytes).expect("no memory is left for a span table");
            // A system that refuses gives small pages.
            #[cfg(target_os = "linux")]
            mapping.advise(memmap2::Advice::HugePage).ok();
            mapping
        });
        Self { mapping: Some(mapping), lane: PhantomData }
    }
}

/// Gives back the pages that large tables have left, for when no table is likely to follow soon.
pub(crate) fn release_pages() {
    spares().retain(is_small);
}

fn take_spare(bytes: usize) -> Option<MmapMut> {
    let mut spares = spares();
    let fitting = (0..spares.len()).filter(|&at| spares[at].len() >= bytes);
    let smallest = fitting.min_by_key(|&at| spares[at].len());
    if smallest.is_none() {
        // The new pages will serve in place of these.
        spares.retain(is_small);
    }
    smallest.map(|at| spares.swap_remove(at))
}

/// Most tables need no more.
fn is_small(mapping: &MmapMut) -> bool {
    mapping.len() <= HUGE_PAGE_BYTES
}

fn spares() -> MutexGuard<'static, Vec<MmapMut>> {
    static SPARES: Mutex<Vec<MmapMut>> = Mutex::new(Vec::new());
    SPARES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<L> Drop for Pages<L> {
    fn drop(&mut self) {
        let mut spares = spares();
        let kept: usize = spares.iter().map(|spare| spare.len()).sum();
        spares.extend(self.mapping.take_if(|mapping| kept + mapping.len() <= MAX_SPARE_BYTES));
    }
}

impl<L: Lane> Deref for Pages<L> {
    type Target = [L];

    fn deref(&self) -> &[L] {
        self.mapping.as_ref().map_or(&[], |mapping| bytemuck::cast_slice(mapping))
    }
}

impl<L: Lane> DerefMut for Pages<L> {
    fn deref_mut(&mut self) -> &mut [L] {
        self.mapping.as_mut().map_or(&mut [], |mapping| bytemuck::cast_slice_mut(mapping))
    }
}
