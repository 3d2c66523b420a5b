//! The tables that a document keeps from key to key. Each gives just what a fresh one would.
//!
//! A table may take 200 MB, and an author types in one document at a time. So of each sort, only the
//! one that was filled last is kept.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::closure::MAX_WHOLE_GAPS;
use super::kernel::with_best_kernel;
use super::memory::MAX_SPARE_BYTES;
use super::refill::Refillable;
use super::resweep::Swept;
use super::unit::{self, MAX_NARROW_EDITS};
use super::{Cancelled, Cost, Edit, Input, NormalForm, Repair, Table, Weights};
use crate::kind::Kind;
use crate::report::Unchecked;

/// For the likeliest repairs of a region.
pub(crate) type RegionTable = Kept<Swept>;
/// For the fewest edits of a text.
pub(crate) type TextTable = Kept<Refillable<u8>>;

/// It serves one grammar. Dropping it frees the table.
pub(crate) struct Kept<T: 'static> {
    owner: u64,
    last: &'static Last<T>,
}

/// A table and its owner.
type Last<T> = Mutex<Option<(u64, T)>>;

impl Default for RegionTable {
    fn default() -> Self {
        static LAST: Last<Swept> = Mutex::new(None);
        Self::new(&LAST)
    }
}

impl RegionTable {
    /// As [`Table::alternatives`].
    pub fn alternatives(
        &mut self,
        form: &NormalForm,
        input: &Input,
        limit: usize,
        slack: Cost,
    ) -> Vec<Repair> {
        let old = self.take();
        if input.kinds.len() >= MAX_WHOLE_GAPS {
            drop(old);
            return Table::fill(form, input).alternatives(limit, slack);
        }
        let weights = Weights::new(form, input);
        let swept = with_best_kernel!(|kernel| Swept::after(old, kernel, form, input, &weights));
        let repairs =
            Table { form, input, weights, cells: &swept.tiles }.alternatives(limit, slack);
        if swept.tiles.held_bytes() <= MAX_SPARE_BYTES {
            self.put(swept);
        }
        repairs
    }
}

impl Default for TextTable {
    fn default() -> Self {
        static LAST: Last<Refillable<u8>> = Mutex::new(None);
        Self::new(&LAST)
    }
}

impl TextTable {
    /// As [`unit::fewest_within`].
    pub fn fewest_within(
        &mut self,
        form: &NormalForm,
        kinds: Vec<Kind>,
        bound: usize,
        cancelled: Cancelled,
    ) -> Result<Option<Vec<Edit>>, Unchecked> {
        // One sweep takes a few milliseconds, and has no tiles to keep.
        if kinds.len() < MAX_WHOLE_GAPS {
            return Ok(unit::fewest_within(form, kinds, bound, &|_| {}));
        }
        // Text that is so far from the language is not being typed.
        if bound > MAX_NARROW_EDITS {
            let mut table = Refillable::<Cost>::new(form, &kinds, bound);
            return table.fewest_within(form, kinds, bound, cancelled);
        }
        let mut table = match self.take() {
            Some(table) => table.changed(form, &kinds, bound),
            None => Refillable::new(form, &kinds, bound),
        };
        let edits = table.fewest_within(form, kinds, bound, cancelled);
        self.put(table);
        edits
    }
}

impl<T> Kept<T> {
    pub fn is_held(&self) -> bool {
        self.last().as_ref().is_some_and(|(owner, _)| *owner == self.owner)
    }

    pub fn release(&mut self) {
        // It is freed after the lock is given up.
        let _table = self.last().take_if(|(owner, _)| *owner == self.owner);
    }

    fn new(last: &'static Last<T>) -> Self {
        static OWNERS: AtomicU64 = AtomicU64::new(0);
        Self { owner: OWNERS.fetch_add(1, Ordering::Relaxed), last }
    }

    /// Frees another's table, so that its pages may serve the next.
    fn take(&mut self) -> Option<T> {
        let (owner, table) = self.last().take()?;
        (owner == self.owner).then_some(table)
    }

    fn put(&mut self, table: T) {
        *self.last() = Some((self.owner, table));
    }

    fn last(&self) -> MutexGuard<'static, Option<(u64, T)>> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Drop for Kept<T> {
    fn drop(&mut self) {
        self.release();
    }
}
