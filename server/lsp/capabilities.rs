//! What the server offers a client.

use tower_lsp::lsp_types::*;

use super::abilities::{ClientAbilities, encoding_name};
use super::problems::SOURCE;
use super::{actions, features};

impl ClientAbilities {
    /// Every feature is offered, as settings change later. One that is off answers `null`.
    pub fn server_capabilities(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let pull = DiagnosticOptions { identifier: Some(SOURCE.into()), ..Default::default() };
        let kinds = vec![CodeActionKind::QUICKFIX, actions::REPAIR_FILE];
        let tokens = SemanticTokensOptions {
            legend: features::highlight::legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: Some(encoding_name(self.encoding)),
            text_document_sync: Some(sync.into()),
            diagnostic_provider: self
                .pulls_diagnostics
                .then_some(DiagnosticServerCapabilities::Options(pull)),
            code_action_provider: Some(
                CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }.into(),
            ),
            completion_provider: Some(CompletionOptions::default()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}
