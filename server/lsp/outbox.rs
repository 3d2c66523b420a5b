//! All that the server says unasked goes through one queue, so that it reaches the client in order.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Registration, Url};

use super::abilities::ClientAbilities;
use super::problems::FileProblem;
use super::revision::Revision;
use super::status::Status;
use super::uri::DocumentKey;

#[derive(Clone)]
pub(super) struct Outbox(mpsc::UnboundedSender<News>);

pub(super) enum News {
    /// An open document's syntax errors. They are dropped if it has changed meanwhile.
    Checked {
        uri: Url,
        version: i32,
        diagnostics: Vec<Diagnostic>,
        revision: Revision,
    },
    Status(Status),
    Closed(Url),
    /// All that is wrong with the grammars and the `darn.toml` that a document uses, or that the
    /// workspace does.
    Problems {
        user: Option<(Url, Revision)>,
        problems: Vec<FileProblem>,
    },
    /// Shown to the user, the first time only.
    Message(MessageType, String),
    /// For the client's log, once for each document.
    Log(Url, String),
    /// Features that are now in use. The client hears of each once.
    Register(Vec<Registration>),
    /// Answers that the client holds are out of date, though it changed no text.
    Outdated(Answers),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Answers {
    Diagnostics,
    InlayHints,
    SemanticTokens,
}

impl Outbox {
    pub fn new(client: Client, abilities: ClientAbilities) -> Self {
        let (sender, mut queue) = mpsc::unbounded_channel();
        let mut publisher = Publisher {
            client,
            abilities,
            open: HashMap::new(),
            problems: BTreeMap::new(),
            said: HashSet::new(),
            logged: HashSet::new(),
            registered: HashSet::new(),
        };
        tokio::spawn(async move {
            while let Some(news) = queue.recv().await {
                publisher.tell(news).await;
            }
        });
        Self(sender)
    }

    pub fn send(&self, news: News) {
        // The queue closes only as the process ends.
        _ = self.0.send(news);
    }
}

struct Publisher {
    client: Client,
    abilities: ClientAbilities,
    open: HashMap<DocumentKey, Checked>,
    problems: BTreeMap<Option<DocumentKey>, Vec<FileProblem>>,
    said: HashSet<String>,
    logged: HashSet<DocumentKey>,
    registered: HashSet<String>,
}

struct Checked {
    uri: Url,
    version: i32,
    diagnostics: Vec<Diagnostic>,
}

impl Publisher {
    async fn tell(&mut self, news: News) {
        match news {
            News::Checked { uri, version, diagnostics, revision } if revision.is_newest() => {
                self.open.insert((&uri).into(), Checked { uri: uri.clone(), version, diagnostics });
                self.publish_unless_pulled(&uri).await;
            }
            News::Status(status) if self.abilities.takes_status => {
                self.client.send_notification::<Status>(status).await;
            }
            News::Checked { .. } | News::Status(_) => {}
            News::Closed(uri) => {
                self.open.remove(&(&uri).into());
                self.logged.remove(&(&uri).into());
                self.set_problems(Some((&uri).into()), Vec::new()).await;
                self.publish_unless_pulled(&uri).await;
            }
            News::Problems { user: Some((_, revision)), .. } if revision.is_closed() => {}
            News::Problems { user, problems } => {
                self.set_problems(user.map(|(uri, _)| (&uri).into()), problems).await;
            }
            News::Message(kind, message) => {
                if self.said.insert(message.clone()) {
                    self.client.show_message(kind, format!("Darn: {message}")).await;
                }
            }
            News::Log(uri, message) => {
                if self.logged.insert((&uri).into()) {
                    self.client.log_message(MessageType::INFO, message).await;
                }
            }
            News::Register(features) => self.register(features),
            News::Outdated(answers) => self.ask_to_refresh(answers),
        }
    }

    async fn set_problems(&mut self, user: Option<DocumentKey>, problems: Vec<FileProblem>) {
        let old = self.problems.get(&user).into_iter().flatten();
        let files: BTreeSet<Url> =
            old.chain(&problems).map(|problem| problem.uri.clone()).collect();
        let before: Vec<_> = files.iter().map(|file| self.problems_in(file)).collect();
        if problems.is_empty() {
            self.problems.remove(&user);
        } else {
            self.problems.insert(user, problems);
        }
        for (file, before) in files.iter().zip(before) {
            if self.problems_in(file) != before {
                self.publish(file).await;
            }
        }
    }

    fn problems_in(&self, file: &Url) -> Vec<Diagnostic> {
        let (file, mut found) = (DocumentKey::from(file), Vec::new());
        for problem in self.problems.values().flatten() {
            if DocumentKey::from(&problem.uri) == file && !found.contains(&problem.diagnostic) {
                found.push(problem.diagnostic.clone());
            }
        }
        found
    }

    async fn publish_unless_pulled(&self, uri: &Url) {
        if !self.abilities.pulls_diagnostics || !self.problems_in(uri).is_empty() {
            self.publish(uri).await;
        }
    }

    /// An open grammar's syntax errors hide its problems, which would say the same without a fix.
    async fn publish(&self, uri: &Url) {
        let open = self.open.get(&uri.into());
        let diagnostics = match open.filter(|open| !open.diagnostics.is_empty()) {
            Some(_) if self.abilities.pulls_diagnostics => Vec::new(),
            Some(open) => open.diagnostics.clone(),
            None => self.problems_in(uri),
        };
        let uri = open.map_or(uri, |open| &open.uri).clone();
        self.client.publish_diagnostics(uri, diagnostics, open.map(|open| open.version)).await;
    }

    fn register(&mut self, mut features: Vec<Registration>) {
        features.retain(|feature| self.registered.insert(feature.id.clone()));
        if !features.is_empty() {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(features).await });
        }
    }

    /// The reply is awaited in a task of its own, which nothing cancels: tower-lsp would panic.
    fn ask_to_refresh(&self, answers: Answers) {
        let (client, can) = (self.client.clone(), self.abilities);
        tokio::spawn(async move {
            match answers {
                Answers::Diagnostics if can.pulls_diagnostics && can.refreshes_diagnostics => {
                    client.workspace_diagnostic_refresh().await
                }
                Answers::InlayHints if can.refreshes_inlay_hints => {
                    client.inlay_hint_refresh().await
                }
                Answers::SemanticTokens if can.refreshes_semantic_tokens => {
                    client.semantic_tokens_refresh().await
                }
                _ => Ok(()),
            }
        });
    }
}
