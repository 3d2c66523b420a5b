//! LSP tells a server to tolerate values that it does not know. lsp-types refuses the whole message.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Diagnostic, Url, WorkspaceFolder};

/// Leaves out of a request's params what Darn can do without and lsp-types might not take.
pub(super) fn mend(method: &str, params: &mut Value) {
    match method {
        "initialize" if params.is_object() => *params = essentials_of_initialize(params),
        "textDocument/codeAction" => {
            if let Some(Value::Array(diagnostics)) = params.pointer_mut("/context/diagnostics") {
                diagnostics.retain_mut(mend_diagnostic);
            }
        }
        _ => {}
    }
}

/// The capabilities travel as `experimental`, the one field that lsp-types leaves unread.
fn essentials_of_initialize(params: &Value) -> Value {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    json!({
        "capabilities": {"experimental": params["capabilities"]},
        "initializationOptions": params["initializationOptions"],
        "rootUri": readable::<Url>(&params["rootUri"]),
        "workspaceFolders": Vec::from_iter(folders.filter_map(readable::<WorkspaceFolder>)),
    })
}

/// It may be another server's, with anything in it. Tells whether enough of it can be read.
fn mend_diagnostic(diagnostic: &mut Value) -> bool {
    if Diagnostic::deserialize(&*diagnostic).is_err() {
        *diagnostic = json!({
            "range": diagnostic["range"],
            "message": diagnostic["message"].as_str().unwrap_or_default(),
            "severity": readable::<i32>(&diagnostic["severity"]),
            "source": diagnostic["source"].as_str(),
        });
    }
    Diagnostic::deserialize(&*diagnostic).is_ok()
}

fn readable<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).ok()
}
