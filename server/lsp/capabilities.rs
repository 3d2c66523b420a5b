//! What the server offers a client.

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::abilities::{ClientAbilities, encoding_name};
use super::problems::SOURCE;
use super::settings::Feature;
use super::{actions, features};

impl ClientAbilities {
    /// An editor may drop its own completion or folding for a server that so much as names them, so
    /// of [`Feature::ON_DEMAND`] only those `in_use` are named.
    pub fn server_capabilities(&self, in_use: &[Feature]) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let pull = DiagnosticOptions { identifier: Some(SOURCE.into()), ..Default::default() };
        let kinds = vec![CodeActionKind::QUICKFIX, actions::REPAIR_FILE];
        let uses = |feature| in_use.contains(&feature);
        let commands = ExecuteCommandOptions {
            commands: vec![actions::APPLY_EDIT.into()],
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
            code_action_provider: Some(match self.action_literals {
                true => CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }
                    .into(),
                false => true.into(),
            }),
            execute_command_provider: (!self.action_literals).then_some(commands),
            completion_provider: uses(Feature::Completion).then(CompletionOptions::default),
            folding_range_provider: uses(Feature::Folding).then(|| true.into()),
            selection_range_provider: uses(Feature::SelectionRanges).then(|| true.into()),
            semantic_tokens_provider: uses(Feature::SemanticTokens).then(|| token_options().into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}

/// Names a feature after `initialize`, for the same documents as the others.
pub(super) fn registration(feature: Feature) -> Registration {
    let mut options = match feature {
        Feature::SemanticTokens => json!(token_options()),
        _ => json!({}),
    };
    options["documentSelector"] = json!(null);
    let method = format!("textDocument/{}", feature.protocol_name());
    Registration { id: method.clone(), method, register_options: Some(options) }
}

fn token_options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: features::highlight::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}
