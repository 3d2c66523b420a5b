//! The notification `darn/status`: how many edits a document is from valid.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Status {
    pub uri: Url,
    pub version: i32,
    pub language: String,
    pub distance: usize,
    pub lower_bound: usize,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "darn/status";
}
