//! The state between `initialize` and the end: the open documents, and what they all depend on.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::{MessageType, TextDocumentItem, Url};

use super::abilities::ClientAbilities;
use super::context::Context;
use super::outbox::{Answers, News, Outbox};
use super::settings::{Feature, SECTION, Settings};
use super::uri::DocumentKey;
use super::worker::{Job, Worker};
use super::{capabilities, problems};

/// Grammars are polled even if the client watches files, as it watches only its workspace.
const POLL: Duration = Duration::from_millis(500);

pub(super) struct Session {
    state: Mutex<State>,
    chores: mpsc::Sender<Chore>,
}

/// Work that may wait for a grammar to compile, and so has a thread of its own.
enum Chore {
    FindProblems,
    RegisterFeatures,
    Reread(Vec<PathBuf>),
}

struct State {
    context: Context,
    workers: HashMap<DocumentKey, Worker>,
    /// The features that the answer to `initialize` named.
    named_at_start: Vec<Feature>,
    /// The settings are from `workspace/configuration`.
    are_fetched: bool,
}

impl Session {
    pub fn start(abilities: ClientAbilities, folders: Vec<PathBuf>, outbox: Outbox) -> Arc<Self> {
        let context = Context {
            abilities,
            settings: Arc::default(),
            folders: folders.into(),
            resolver: Arc::default(),
            outbox,
        };
        let (chores, queue) = mpsc::channel();
        let state = Mutex::new(State {
            context,
            workers: HashMap::new(),
            named_at_start: Vec::new(),
            are_fetched: false,
        });
        let session = Arc::new(Self { state, chores });
        let watched = Arc::clone(&session);
        std::thread::spawn(move || watched.watch_project(&queue));
        session
    }

    pub fn context(&self) -> Context {
        self.state().context.clone()
    }

    /// The features that the answer to `initialize` is to name.
    pub fn name_features(&self) -> Vec<Feature> {
        let context = self.context();
        let in_use = features_in_use(&context, context.folders.iter().map(PathBuf::as_path));
        self.state().named_at_start.clone_from(&in_use);
        in_use
    }

    /// A second open of one document replaces the first.
    pub fn open(&self, item: TextDocumentItem) {
        let mut state = self.state();
        let key = DocumentKey::from(&item.uri);
        state.workers.remove(&key);
        _ = self.chores.send(Chore::RegisterFeatures);
        let worker = Worker::start(item, state.context.clone());
        state.workers.insert(key, worker);
    }

    pub fn close(&self, uri: Url) {
        let mut state = self.state();
        if state.workers.remove(&(&uri).into()).is_some() {
            state.context.outbox.send(News::Closed(uri));
        }
    }

    pub fn close_all(&self) {
        self.state().workers.clear();
    }

    /// Tells whether the document is open.
    pub fn send(&self, uri: &Url, job: Job) -> bool {
        self.state().workers.get(&uri.into()).map(|worker| worker.send(job)).is_some()
    }

    /// Tells whether the value held settings for Darn.
    pub fn configure(&self, value: &Value) -> bool {
        let Some((settings, complaints)) = Settings::read(value) else { return false };
        let mut state = self.state();
        state.are_fetched = false;
        for complaint in complaints {
            state.context.outbox.send(News::Message(MessageType::WARNING, complaint));
        }
        if *state.context.settings != settings {
            state.context.settings = Arc::new(settings);
            state.share_context();
            _ = self.chores.send(Chore::RegisterFeatures);
        }
        true
    }

    /// An empty section undoes only settings that were fetched, as a client that keeps Darn's
    /// elsewhere answers so too.
    pub fn configure_fetched(&self, section: Value) {
        let is_empty = section.as_object().is_none_or(|section| section.is_empty());
        if !is_empty || self.state().are_fetched {
            let section = if is_empty { json!({}) } else { section };
            // Some clients answer with all their settings.
            self.configure(&match section.get(SECTION) {
                Some(_) => section,
                None => json!({ SECTION: section }),
            });
            self.state().are_fetched = true;
        }
    }

    pub fn change_folders(&self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        let mut state = self.state();
        let kept = state.context.folders.iter().filter(|folder| !removed.contains(folder));
        state.context.folders = kept.cloned().chain(added).collect();
        drop(state);
        self.reload();
    }

    pub fn files_changed(&self, paths: impl Iterator<Item = PathBuf>) {
        if self.context().resolver.refresh() {
            self.reload();
        } else {
            // A file's size and time can both stay the same through a change.
            _ = self.chores.send(Chore::Reread(paths.collect()));
        }
    }

    /// Has every document choose its language again, and reports the workspace's broken grammars.
    pub fn reload(&self) {
        self.state().share_context();
        _ = self.chores.send(Chore::FindProblems);
        _ = self.chores.send(Chore::RegisterFeatures);
    }

    fn watch_project(&self, queue: &mpsc::Receiver<Chore>) {
        loop {
            let chore = queue.recv_timeout(POLL);
            let Context { abilities, folders, resolver, outbox, .. } = self.context();
            let step = || match chore {
                Err(RecvTimeoutError::Timeout) if resolver.refresh() => self.reload(),
                Err(_) => {}
                Ok(Chore::Reread(paths)) => {
                    if paths.iter().filter(|path| resolver.file_changed(path)).count() > 0 {
                        self.reload();
                    }
                }
                Ok(Chore::RegisterFeatures) => self.register_features(),
                Ok(Chore::FindProblems) => {
                    let found: Vec<_> = folders
                        .iter()
                        .flat_map(|folder| resolver.project_problems(folder))
                        .collect();
                    outbox.send(News::Problems {
                        user: None,
                        problems: problems::locate(&found, abilities.encoding),
                    });
                }
            };
            // The panic has been logged, and the next save may mend the grammar that caused it.
            _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(step));
        }
    }

    /// Tells a client that can take it of the features that have come into use since `initialize`.
    fn register_features(&self) {
        let state = self.state();
        let (context, named) = (state.context.clone(), state.named_at_start.clone());
        // Before the first document, the client may not have had the answer to `initialize` yet.
        if state.workers.is_empty() {
            return;
        }
        let documents: Vec<_> = state.workers.values().filter_map(Worker::folder).collect();
        drop(state);

        let folders = context.folders.iter().chain(&documents).map(PathBuf::as_path);
        let in_use = features_in_use(&context, folders);
        let new = (Feature::ON_DEMAND.into_iter().zip(context.abilities.registers))
            .filter(|(feature, can)| *can && in_use.contains(feature) && !named.contains(feature))
            .map(|(feature, _)| capabilities::registration(feature));
        context.outbox.send(News::Register(new.collect()));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn features_in_use<'a>(
    context: &Context,
    mut folders: impl Iterator<Item = &'a Path>,
) -> Vec<Feature> {
    let has_own_grammar = folders.any(|folder| {
        let (languages, _) = context.resolver.project_languages(folder);
        languages.iter().any(|(recipe, _)| recipe.grammar.is_some())
    });
    context.settings.in_use(!has_own_grammar)
}

impl State {
    fn share_context(&self) {
        for worker in self.workers.values() {
            worker.send(Job::Reconfigure(self.context.clone()));
        }
        if !self.workers.is_empty() {
            for answers in [Answers::Diagnostics, Answers::InlayHints, Answers::SemanticTokens] {
                self.context.outbox.send(News::Outdated(answers));
            }
        }
    }
}
