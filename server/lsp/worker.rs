//! The task of one open document. It takes jobs in order, checks the text when none is waiting, and
//! in a pause seeks the smallest repair.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot};
use tower_lsp::lsp_types::{
    Diagnostic, MessageType, TextDocumentContentChangeEvent, TextDocumentItem,
};

use super::context::Context;
use super::open_document::OpenDocument;
use super::outbox::News;
use super::revision::Revision;
use super::uri::local_path;
use crate::table::release_pages;

/// As much as the command line has on its main thread.
pub(super) const STACK_BYTES: usize = 8 << 20;
/// So many documents can be slow at once before another waits.
pub(super) const MAX_THREADS: usize = 16;
/// An editor asks for the fixes as soon as it has the diagnostics, and that comes first.
const PAUSE: Duration = Duration::from_millis(30);
/// An author who has not typed for so long can do without the table of the smallest repair.
const REST: Duration = Duration::from_secs(10);

/// Dropping it cancels the work in hand, ends the task and frees the document.
pub(super) struct Worker {
    jobs: mpsc::UnboundedSender<Job>,
    has_mail: Arc<AtomicBool>,
    revision: Revision,
    path: Option<PathBuf>,
}

/// What passes from thread to thread.
struct Desk {
    document: OpenDocument,
    queue: mpsc::UnboundedReceiver<Job>,
    /// A job has come since the queue was last read.
    has_mail: Arc<AtomicBool>,
}

pub(super) enum Job {
    Change { version: i32, changes: Vec<TextDocumentContentChangeEvent> },
    Reconfigure(Context),
    Pull(oneshot::Sender<Vec<Diagnostic>>),
    Ask(Box<dyn FnOnce(&mut OpenDocument) + Send>),
}

impl Worker {
    pub fn start(item: TextDocumentItem, context: Context) -> Self {
        let (jobs, queue) = mpsc::unbounded_channel();
        let (revision, has_mail) = (Revision::default(), Arc::<AtomicBool>::default());
        let worker = Self {
            jobs,
            has_mail: Arc::clone(&has_mail),
            revision: revision.clone(),
            path: local_path(&item.uri),
        };
        let outbox = context.outbox.clone();
        let open = move || {
            let document = OpenDocument::new(item, context, revision);
            Box::new(Desk { document, queue, has_mail }).work(None)
        };
        tokio::spawn(async move {
            // Tokio panics if the system refuses it even one thread.
            if !matches!(tokio::spawn(tend(open)).await, Ok(Some(()))) {
                let message = "a document is not checked, as no thread could be started for it";
                outbox.send(News::Message(MessageType::ERROR, message.into()));
            }
        });
        worker
    }

    pub fn folder(&self) -> Option<PathBuf> {
        Some(self.path.as_ref()?.parent()?.into())
    }

    pub fn send(&self, job: Job) {
        if job.makes_a_revision() {
            self.revision.announce_change();
        }
        // The task lives as long as this sender.
        _ = self.jobs.send(job);
        self.has_mail.store(true, Ordering::Relaxed);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.revision.close();
        self.has_mail.store(true, Ordering::Relaxed);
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

async fn tend(open: impl FnOnce() -> Box<Desk> + Send + 'static) -> Option<()> {
    let mut desk = tokio::task::spawn_blocking(open).await.ok()?;
    loop {
        let pause = desk.document.lacks_proof().then(|| Instant::now() + PAUSE);
        let due = pause.into_iter().chain(desk.document.held_until()).min();
        let rest = desk.document.kept_table().map(|_| Instant::now() + REST);
        let job = match due.or(rest) {
            Some(time) => tokio::time::timeout_at(time.into(), desk.queue.recv()).await.ok(),
            None => Some(desk.queue.recv().await),
        };
        let work = match job {
            Some(Some(job)) => tokio::task::spawn_blocking(|| desk.work(Some(job))),
            None if due.is_some() => tokio::task::spawn_blocking(|| desk.use_pause()),
            None => tokio::task::spawn_blocking(|| desk.rest()),
            Some(None) => {
                tokio::task::spawn_blocking(|| (drop(desk), release_pages()));
                return Some(());
            }
        };
        desk = work.await.ok()?;
    }
}

impl Desk {
    /// Runs the job and those behind it, and then checks the text.
    fn work(mut self: Box<Self>, mut job: Option<Job>) -> Box<Self> {
        while let Some(job) = job.take().or_else(|| self.queue.try_recv().ok()) {
            survive(&mut self.document, |document| job.run(document));
        }
        survive(&mut self.document, OpenDocument::catch_up);
        self
    }

    /// Any job breaks the proof off, and the next pause starts it again.
    fn use_pause(mut self: Box<Self>) -> Box<Self> {
        self.has_mail.store(false, Ordering::Relaxed);
        if self.queue.is_empty() {
            let Self { document, has_mail, .. } = &mut *self;
            survive(document, OpenDocument::catch_up);
            survive(document, |document| document.prove(&|| has_mail.load(Ordering::Relaxed)));
        }
        self.work(None)
    }

    fn rest(mut self: Box<Self>) -> Box<Self> {
        if let Some(table) = self.document.kept_table() {
            table.release();
        }
        release_pages();
        self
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
        Worker::start(item, session.context())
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
        let (release, released) = std::sync::mpsc::channel::<()>();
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
