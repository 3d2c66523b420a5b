//! Runs slow work while Python's other threads go on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, OnceLock, PoisonError};

use pyo3::Python;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Fails with a message if the job cannot start, or panics. `except Exception` would not catch what
/// PyO3 makes of a panic, so one odd text would end a whole pipeline.
pub fn run<T: Send>(python: Python, job: impl FnOnce() -> T + Send) -> Result<T, String> {
    let pool = pool_after_fork()?;
    let job = AssertUnwindSafe(|| match pool {
        Some(pool) => pool.install(job),
        None => job(),
    });
    python.detach(|| catch_unwind(job)).map_err(|_| "not checked, because of a bug in Darn".into())
}

/// A child of `fork`, as `multiprocessing` makes, inherits rayon's global pool without its threads.
/// A large table would wait on them for ever.
fn pool_after_fork() -> Result<Option<&'static ThreadPool>, String> {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

    let process = std::process::id();
    if *FIRST_PROCESS.get_or_init(|| process) == process {
        return Ok(None);
    }
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if known.is_none_or(|(owner, _)| owner != process) {
        let pool = ThreadPoolBuilder::new().build();
        let pool = pool.map_err(|error| format!("cannot start a thread: {error}"))?;
        // A grandchild could not drop it, for the same want of threads.
        *known = Some((process, Box::leak(Box::new(pool))));
    }
    Ok(known.map(|(_, pool)| pool))
}
