//! What the client can do.

use tower_lsp::lsp_types::{ClientCapabilities, PositionEncodingKind};

use super::text::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClientAbilities {
    pub encoding: Encoding,
    pub pulls_diagnostics: bool,
    pub related_information: bool,
    pub versioned_edits: bool,
    pub gives_configuration: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_inlay_hints: bool,
    pub refreshes_semantic_tokens: bool,
    pub max_folds: Option<u32>,
}

impl ClientAbilities {
    pub fn new(capabilities: ClientCapabilities) -> Self {
        let document = capabilities.text_document.unwrap_or_default();
        let workspace = capabilities.workspace.unwrap_or_default();
        let offered =
            capabilities.general.and_then(|general| general.position_encodings).unwrap_or_default();
        let encoding = offered.iter().find_map(|offer| {
            [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]
                .into_iter()
                .find(|&known| encoding_name(known) == *offer)
        });
        let has = |flag: Option<bool>| flag == Some(true);
        Self {
            encoding: encoding.unwrap_or_default(),
            pulls_diagnostics: document.diagnostic.is_some(),
            related_information: has(document
                .publish_diagnostics
                .and_then(|it| it.related_information)),
            versioned_edits: has(workspace.workspace_edit.and_then(|it| it.document_changes)),
            gives_configuration: has(workspace.configuration),
            refreshes_diagnostics: has(workspace.diagnostic.and_then(|it| it.refresh_support)),
            refreshes_inlay_hints: has(workspace.inlay_hint.and_then(|it| it.refresh_support)),
            refreshes_semantic_tokens: has(workspace
                .semantic_tokens
                .and_then(|it| it.refresh_support)),
            max_folds: document.folding_range.and_then(|it| it.range_limit),
        }
    }
}

pub(super) fn encoding_name(encoding: Encoding) -> PositionEncodingKind {
    match encoding {
        Encoding::Utf8 => PositionEncodingKind::UTF8,
        Encoding::Utf16 => PositionEncodingKind::UTF16,
        Encoding::Utf32 => PositionEncodingKind::UTF32,
    }
}
