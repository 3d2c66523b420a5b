//! Memory for costs.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::lane::Lane;

const CACHE_LINE_BYTES: usize = 64;
const HUGE_PAGE_BYTES: usize = 2 << 20;
const MAX_SPARE_BYTES: usize = 32 << 20;
/// A spare that is too large serves so many tables in a row, and is then given back.
const MAX_LOOSE_FITS: u32 = 8;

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
    mapping: Option<Mapping>,
    lane: PhantomData<L>,
}

struct Mapping {
    bytes: MmapMut,
    loose_fits: u32,
}

impl<L: Lane> Pages<L> {
    /// At least `len` cells.
    pub fn new(len: usize) -> Self {
        let bytes = (len * size_of::<L>()).next_multiple_of(HUGE_PAGE_BYTES);
        let spare = spares().pop();
        let mapping = spare.and_then(|spare| spare.reused(bytes)).unwrap_or_else(|| Mapping::new(bytes));
        Self { mapping: Some(mapping), lane: PhantomData }
    }
}

impl Mapping {
    fn new(len: usize) -> Self {
        let bytes = MmapMut::map_anon(len).expect("no memory is left for a span table");
        // A system that refuses gives small pages.
        #[cfg(target_os = "linux")]
        bytes.advise(memmap2::Advice::HugePage).ok();
        Self { bytes, loose_fits: 0 }
    }

    fn reused(mut self, len: usize) -> Option<Self> {
        self.loose_fits = if self.bytes.len() > len { self.loose_fits + 1 } else { 0 };
        (self.bytes.len() >= len && self.loose_fits <= MAX_LOOSE_FITS).then_some(self)
    }
}

/// One for each table that has been in use at the same time.
fn spares() -> MutexGuard<'static, Vec<Mapping>> {
    static SPARES: Mutex<Vec<Mapping>> = Mutex::new(Vec::new());
    SPARES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<L> Drop for Pages<L> {
    fn drop(&mut self) {
        let mut spares = spares();
        let kept: usize = spares.iter().map(|spare| spare.bytes.len()).sum();
        spares.extend(self.mapping.take_if(|mapping| kept + mapping.bytes.len() <= MAX_SPARE_BYTES));
    }
}

impl<L: Lane> Deref for Pages<L> {
    type Target = [L];

    fn deref(&self) -> &[L] {
        self.mapping.as_ref().map_or(&[], |mapping| bytemuck::cast_slice(&mapping.bytes))
    }
}

impl<L: Lane> DerefMut for Pages<L> {
    fn deref_mut(&mut self) -> &mut [L] {
        self.mapping.as_mut().map_or(&mut [], |mapping| bytemuck::cast_slice_mut(&mut mapping.bytes))
    }
}
