//! Works through files in parallel, and shows the results in order.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::inputs::Input;
use super::{Failure, Status};

/// What a run came to.
pub(super) struct Tally {
    pub status: Status,
    /// The files that were neither passed over nor failed.
    pub files: usize,
    pub passed_over: usize,
    /// Each cause once.
    pub failures: Vec<Failure>,
    pub is_pipe_closed: bool,
}

/// `work` runs on other threads, and gives `None` for a file that it passes over. `show` runs on this
/// one, and raises the status before it writes. A file that fails does not stop the others.
pub(super) fn run<T: Send>(
    inputs: &[Result<Input, Failure>],
    work: impl Fn(&Input) -> Result<Option<T>, Failure> + Sync,
    mut show: impl FnMut(T, &mut Status) -> io::Result<()>,
) -> Result<Tally, Failure> {
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    let take = |sender: mpsc::Sender<_>| {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(index) else { break };
            let result = input.as_ref().map_err(Failure::clone).and_then(|input| {
                panic::catch_unwind(AssertUnwindSafe(|| work(input))).unwrap_or_else(|_| {
                    Err(Failure::at(&input.path, "not checked, because of a bug in Darn"))
                })
            });
            if sender.send((index, result)).is_err() {
                break;
            }
        }
    };
    thread::scope(|scope| {
        let workers = thread::available_parallelism().map_or(1, usize::from).min(inputs.len());
        for sender in std::iter::repeat_n(sender, workers) {
            let worker =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || take(sender));
            worker.map_err(|error| Failure::new(format_args!("cannot start a thread: {error}")))?;
        }
        let mut results = InOrder::new(receiver, inputs);
        let mut tally = Tally {
            status: Status::Clean,
            files: 0,
            passed_over: 0,
            failures: Vec::new(),
            is_pipe_closed: false,
        };
        let mut told = HashSet::new();
        while let Some(result) = results.next() {
            match result {
                Ok(Some(done)) => {
                    tally.files += 1;
                    match results.aside(|| show(done, &mut tally.status)).map_err(Failure::from) {
                        Err(Failure::ClosedPipe) => {
                            return Ok(Tally { is_pipe_closed: true, ..tally });
                        }
                        shown => shown?,
                    }
                }
                Ok(None) => tally.passed_over += 1,
                // One bad grammar fails every file of its language.
                Err(failure) if told.insert(failure.clone()) => {
                    tally.failures.push(failure.clone());
                    tally.status = results.aside(|| failure.tell());
                }
                _ => {}
            }
        }
        Ok(tally)
    })
}

/// As much as a main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;
/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

/// Puts results in order, and shows progress while it waits for them.
struct InOrder<'a, T> {
    receiver: Receiver<(usize, T)>,
    inputs: &'a [Result<Input, Failure>],
    early: BTreeMap<usize, T>,
    done: usize,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl<'a, T> InOrder<'a, T> {
    fn new(receiver: Receiver<(usize, T)>, inputs: &'a [Result<Input, Failure>]) -> Self {
        Self {
            receiver,
            inputs,
            early: BTreeMap::new(),
            done: 0,
            started: Instant::now(),
            bar: None,
        }
    }

    fn next(&mut self) -> Option<T> {
        loop {
            if let Some(result) = self.early.remove(&self.done) {
                self.done += 1;
                return Some(result);
            }
            match self.receiver.recv_timeout(TICK) {
                Ok((index, result)) => drop(self.early.insert(index, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
            self.show_progress();
        }
    }

    /// Takes the bar off the terminal while `print` runs.
    fn aside<R>(&self, print: impl FnOnce() -> R) -> R {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn show_progress(&mut self) {
        let Some(Ok(awaited)) = self.inputs.get(self.done) else { return };
        // Someone may be typing the input.
        if self.started.elapsed() < PATIENCE || awaited.is_stdin || !io::stderr().is_terminal() {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {pos}/{len} files  {wide_msg}");
            ProgressBar::new(self.inputs.len() as u64)
                .with_style(style.expect("the template is right"))
        });
        bar.set_position((self.done + self.early.len()) as u64);
        bar.set_message(super::escape::visible(&awaited.path.to_string_lossy()));
    }
}
