//! What the client can do.

use serde_json::Value;
use tower_lsp::lsp_types::PositionEncodingKind;

use super::settings::Feature;
use super::text::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClientAbilities {
    pub encoding: Encoding,
    pub pulls_diagnostics: bool,
    pub related_information: bool,
    /// Without these, a code action is a command that the server carries out.
    pub action_literals: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub gives_configuration: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_inlay_hints: bool,
    pub refreshes_semantic_tokens: bool,
    pub takes_status: bool,
    pub max_folds: Option<u32>,
    /// Which of [`Feature::ON_DEMAND`] it can be told of after `initialize`.
    pub registers: [bool; Feature::ON_DEMAND.len()],
}

impl ClientAbilities {
    pub fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let offered = capabilities["general"]["positionEncodings"].as_array();
        let encoding = offered.into_iter().flatten().find_map(|offer| {
            [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]
                .into_iter()
                .find(|&known| offer == encoding_name(known).as_str())
        });
        let refreshes = |answers: &str| workspace[answers]["refreshSupport"] == true;
        let max_folds = document["foldingRange"]["rangeLimit"].as_u64();
        Self {
            encoding: encoding.unwrap_or_default(),
            pulls_diagnostics: document["diagnostic"].is_object(),
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            gives_configuration: workspace["configuration"] == true,
            // Clients that are built on lsp-types leave out the `s`.
            refreshes_diagnostics: refreshes("diagnostics") || refreshes("diagnostic"),
            refreshes_inlay_hints: refreshes("inlayHint"),
            refreshes_semantic_tokens: refreshes("semanticTokens"),
            takes_status: !matches!(
                capabilities["experimental"]["darnStatus"],
                Value::Null | Value::Bool(false)
            ),
            max_folds: max_folds.and_then(|limit| limit.try_into().ok()),
            registers: Feature::ON_DEMAND
                .map(|feature| document[feature.protocol_name()]["dynamicRegistration"] == true),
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
