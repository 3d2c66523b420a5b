//! The LSP methods. Each hands its work to a document's thread before it first waits.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::ClientAbilities;
use super::actions;
use super::features::{blocks, completion, highlight, hints};
use super::open_document::OpenDocument;
use super::outbox::Outbox;
use super::session::Session;
use super::settings::{self, Feature, Settings};
use super::uri::local_path;
use super::worker::Job;

pub(super) struct Handlers {
    client: Client,
    session: OnceLock<Arc<Session>>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `tolerance` has put them there.
        let abilities = ClientAbilities::new(&params.capabilities.experimental.unwrap_or_default());
        let mut folders = paths(&params.workspace_folders.unwrap_or_default());
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().and_then(local_path));
        }
        let outbox = Outbox::new(self.client.clone(), abilities);
        let session = self.session.get_or_init(|| Session::start(abilities, folders, outbox));
        session.configure(&params.initialization_options.unwrap_or_default());
        let info =
            ServerInfo { name: "darn".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: abilities.server_capabilities(&session.name_features()),
            server_info: Some(info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.fetch_settings();
        self.session().reload();
    }

    async fn shutdown(&self) -> Result<()> {
        self.session().close_all();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let settings = &params.settings;
        if Settings::are_another_servers(settings) || !self.session().configure(settings) {
            self.fetch_settings();
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session().change_folders(paths(&params.event.added), &paths(&params.event.removed));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.session()
            .files_changed(params.changes.iter().filter_map(|change| local_path(&change.uri)));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if !self.session().send(&uri, Job::Change { version, changes: params.content_changes }) {
            tracing::warn!("ignored a change to {uri}, which is not open");
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session().files_changed(local_path(&params.text_document.uri).into_iter());
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().close(params.text_document.uri);
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let (sender, answer) = oneshot::channel();
        self.session().send(&params.text_document.uri, Job::Pull(sender));
        // A document that is not open, or closes meanwhile, has none.
        let report = FullDocumentDiagnosticReport {
            result_id: None,
            items: answer.await.unwrap_or_default(),
        };
        let report = RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: report,
        };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        self.ask(&text_document, move |document| {
            if actions::wants_whole_repairs(&context) {
                document.prove(&|| false);
            }
            let actions = actions::at(&document.findings()?, range, &context);
            // A client without versioned edits would apply them to the newer text.
            document.revision.is_newest().then_some(actions)
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let arguments = serde_json::from_value(params.arguments.into()).ok();
        let Some((uri, version, edit)): Option<(Url, i32, WorkspaceEdit)> =
            arguments.filter(|_| params.command == actions::APPLY_EDIT)
        else {
            return Err(Error::invalid_params("this is no command that Darn has offered"));
        };
        let is_current = move |document: &mut OpenDocument| {
            (document.version == version && document.revision.is_newest()).then_some(())
        };
        let current = self.ask(&TextDocumentIdentifier::new(uri), is_current).await?;
        current.ok_or_else(Error::content_modified)?;
        // The reply is awaited in a task of its own, which nothing cancels: tower-lsp would panic.
        let client = self.client.clone();
        tokio::spawn(async move { client.apply_edit(edit).await });
        Ok(None)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(&params.text_document, move |document| {
            match document.offers(Feature::InlayHints) {
                true => Some(hints::missing_closers(&document.findings()?, params.range)),
                false => None,
            }
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.ask(&text_document, move |document| {
            Some(completion::keywords(document.syntax(Feature::Completion)?, position).into())
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let limit = self.session().context().abilities.max_folds;
        self.ask(&params.text_document, move |document| {
            Some(blocks::folds(&document.syntax(Feature::Folding)?, limit))
        })
        .await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(&params.text_document, move |document| {
            Some(blocks::selections(&document.syntax(Feature::SelectionRanges)?, &params.positions))
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(&params.text_document, |document| {
            Some(highlight::tokens(&document.syntax(Feature::SemanticTokens)?, None).into())
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(&params.text_document, move |document| {
            Some(
                highlight::tokens(&document.syntax(Feature::SemanticTokens)?, Some(params.range))
                    .into(),
            )
        })
        .await
    }
}

impl Handlers {
    pub fn new(client: Client) -> Self {
        Self { client, session: OnceLock::new() }
    }

    fn session(&self) -> &Arc<Session> {
        self.session.get().expect("tower-lsp calls no other handler before `initialize`")
    }

    /// A document that is not open answers `null`.
    async fn ask<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        question: impl FnOnce(&mut OpenDocument) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (sender, answer) = oneshot::channel();
        let job = Job::Ask(Box::new(move |document| {
            let is_cancelled = sender.is_closed() || document.revision.is_closed();
            _ = sender.send(if is_cancelled { None } else { question(document) });
        }));
        if !self.session().send(&document.uri, job) {
            return Ok(None);
        }
        answer.await.map_err(|_| Error::internal_error())
    }

    /// The reply is awaited in a task of its own, which nothing cancels: tower-lsp would panic.
    fn fetch_settings(&self) {
        let (client, session) = (self.client.clone(), Arc::clone(self.session()));
        if session.context().abilities.gives_configuration {
            tokio::spawn(async move {
                let item =
                    ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.into()) };
                if let Some(section) =
                    client.configuration(vec![item]).await.unwrap_or_default().pop()
                {
                    session.configure_fetched(section);
                }
            });
        }
    }
}

fn paths(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| local_path(&folder.uri)).collect()
}
