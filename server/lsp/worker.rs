//! The thread of one open document. It takes jobs in order, and checks the text when none is waiting.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use tokio::sync::oneshot;
use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem};

use super::context::Context;
use super::open_document::OpenDocument;
use super::revision::Revision;
use super::uri::local_path;
use crate::table::release_pages;

/// As much as the command line has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// Dropping it cancels the work in hand, ends the thread and frees the document.
pub(super) struct Worker {
    jobs: mpsc::Sender<Job>,
    revision: Revision,
    path: Option<PathBuf>,
}

pub(super) enum Job {
    Change { version: i32, changes: Vec<TextDocumentContentChangeEvent> },
    Reconfigure(Context),
    Pull(oneshot::Sender<Vec<Diagnostic>>),
    Ask(Box<dyn FnOnce(&mut OpenDocument) + Send>),
}

impl Worker {
    pub fn start(item: TextDocumentItem, context: Context) -> io::Result<Self> {
        let (jobs, queue) = mpsc::channel();
        let revision = Revision::default();
        let (own, path) = (revision.clone(), local_path(&item.uri));
        let thread = std::thread::Builder::new().name("document".into()).stack_size(STACK_BYTES);
        thread.spawn(move || work(OpenDocument::new(item, context, own), &queue))?;
        Ok(Self { jobs, revision, path })
    }

    pub fn folder(&self) -> Option<PathBuf> {
        Some(self.path.as_ref()?.parent()?.into())
    }

    pub fn send(&self, job: Job) {
        if job.makes_a_revision() {
            self.revision.announce_change();
        }
        // The thread lives as long as this sender.
        _ = self.jobs.send(job);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.revision.close();
    }
}

impl Job {
    fn makes_a_revision(&self) -> bool {
        matches!(self, Job::Change { .. } | Job::Reconfigure(_))
    }

    fn run(self, document: &mut OpenDocument) {
        if self.makes_a_revision() {
            document.revision.advance();
        }
        match self {
            Job::Change { version, changes } => document.change(version, &changes),
            Job::Reconfigure(context) => document.reconfigure(context),
            Job::Pull(answer) => document.pull(answer),
            Job::Ask(question) => question(document),
        }
    }
}

fn work(mut document: OpenDocument, queue: &mpsc::Receiver<Job>) {
    loop {
        let job = queue.try_recv().or_else(|_| {
            survive(&mut document, OpenDocument::catch_up);
            match document.held_until() {
                Some(time) => queue.recv_timeout(time.saturating_duration_since(Instant::now())),
                None => queue.recv().map_err(RecvTimeoutError::from),
            }
        });
        match job {
            Ok(job) => survive(&mut document, |document| job.run(document)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return release_pages(),
        }
    }
}

/// A panic costs the job in hand: its answer's channel closes. The text is safe, and the tables are
/// built again from it.
fn survive(document: &mut OpenDocument, job: impl FnOnce(&mut OpenDocument)) {
    if catch_unwind(AssertUnwindSafe(|| job(document))).is_err() {
        document.forget_tables();
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::LspService;
    use tower_lsp::lsp_types::{Position, Range};

    use super::super::abilities::ClientAbilities;
    use super::super::handlers::Handlers;
    use super::super::outbox::Outbox;
    use super::super::session::Session;
    use super::*;

    fn open(text: &str) -> Worker {
        let mut client = None;
        LspService::new(|given| Handlers::new(client.insert(given).clone()));
        let abilities = ClientAbilities::default();
        let session =
            Session::start(abilities, Vec::new(), Outbox::new(client.unwrap(), abilities));
        let item =
            TextDocumentItem::new("untitled:1".parse().unwrap(), "json".into(), 0, text.into());
        Worker::start(item, session.context()).unwrap()
    }

    fn insert(column: u32, text: &str) -> Job {
        let range = Some(Range::new(Position::new(0, column), Position::new(0, column)));
        let change =
            TextDocumentContentChangeEvent { range, range_length: None, text: text.into() };
        Job::Change { version: 1, changes: vec![change] }
    }

    fn ask<T: Send + 'static>(
        worker: &Worker,
        question: impl FnOnce(&mut OpenDocument) -> T + Send + 'static,
    ) -> oneshot::Receiver<T> {
        let (sender, answer) = oneshot::channel();
        worker.send(Job::Ask(Box::new(|document| _ = sender.send(question(document)))));
        answer
    }

    fn mistakes(document: &mut OpenDocument) -> Option<usize> {
        document.findings().map(|findings| findings.report.diagnostics.len())
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let worker = open("[1, 2");
        assert!(ask(&worker, |_| panic!("a bug")).await.is_err());
        assert_eq!(ask(&worker, mistakes).await, Ok(Some(1)));
        worker.send(insert(5, "]"));
        assert_eq!(ask(&worker, mistakes).await, Ok(Some(0)));
    }

    #[tokio::test]
    async fn a_busy_document_skips_stale_versions_and_holds_up_no_other() {
        let (busy, other) = (open("[1"), open("[1"));
        let (release, released) = mpsc::channel::<()>();
        let _blocked = ask(&busy, move |_| released.recv());
        busy.send(insert(2, ", "));
        let stale = ask(&busy, mistakes);
        busy.send(insert(4, "2]"));
        let fresh = ask(&busy, mistakes);

        assert_eq!(ask(&other, mistakes).await, Ok(Some(1)));
        drop(release);
        assert_eq!((stale.await, fresh.await), (Ok(None), Ok(Some(0))));
    }
}
