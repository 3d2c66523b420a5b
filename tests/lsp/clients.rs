//! The server follows each client's capabilities.

use serde_json::{Value, json};

use crate::client::{Client, range};

/// Types a mistake after an emoji in a CRLF file, and takes the fix.
fn replay(capabilities: &Value) {
    let mut client = Client::with(capabilities.clone(), Value::Null);
    let valid = "[\r\n  [\"é😀\", true, false]\r\n]\r\n";
    let comma = valid.rfind(',').unwrap();
    let broken = [&valid[..comma], &valid[comma + 1..]].concat();
    client.open("a.json", "json", valid);
    client.change(
        "a.json",
        1,
        json!([{"range": client.columns.range(valid, comma..comma + 1), "text": ""}]),
    );

    let [diagnostic] = &client.diagnostics("a.json", 1)[..] else { panic!("not one diagnostic") };
    assert_eq!(client.columns.slice(&broken, &diagnostic["range"]), "e", "{diagnostic}");
    let fix = client.actions("a.json", &diagnostic["range"], "quickfix").remove(0);
    assert_eq!(client.columns.apply(&broken, &fix), valid);
    let takes_versions = capabilities["workspace"]["workspaceEdit"]["documentChanges"] == true;
    assert_eq!(fix["edit"]["documentChanges"][0]["textDocument"]["version"] == 1, takes_versions);

    let pulls = capabilities["textDocument"]["diagnostic"].is_object();
    assert_eq!(client.capabilities["diagnosticProvider"].is_object(), pulls);
    // What the server says comes in order, so any push has come before this complaint.
    client.close("a.json");
    client.configure(json!({"darn": {"delay": "never"}}));
    client.await_call("window/showMessage");
    assert_eq!(client.published.contains_key(&client.uri("a.json")), !pulls);

    let diagnostic = client.check("b.lua", "lua", "if x then\n  f()\n").remove(0);
    let takes_related =
        capabilities["textDocument"]["publishDiagnostics"]["relatedInformation"] == true;
    assert_eq!(diagnostic["relatedInformation"].is_array(), takes_related);
}

#[test]
fn every_kind_of_client_gets_one_diagnostic_and_a_fix_at_the_right_bytes() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let general = json!({"positionEncodings": ["utf-7", encoding]});
        let pushed_to = json!({"publishDiagnostics": {"relatedInformation": true}});
        replay(&json!({"general": general, "textDocument": pushed_to}));
        let workspace = json!({"workspaceEdit": {"documentChanges": true}, "configuration": true});
        replay(
            &json!({"general": general, "textDocument": {"diagnostic": {}}, "workspace": workspace}),
        );
    }
}

#[test]
fn values_that_the_server_does_not_know_are_tolerated() {
    let mut client = Client::uninitialized();
    let document = json!({"hover": {"contentFormat": ["html"]}, "diagnostic": {}});
    let workspace = json!({"workspaceEdit": {"resourceOperations": ["copy"]}});
    client.initialize(json!({
        "capabilities": {"textDocument": document, "workspace": workspace},
        "trace": "compact",
        "workspaceFolders": [{"uri": "no address", "name": "a"}],
    }));
    assert!(client.capabilities["diagnosticProvider"].is_object());

    let place = client.check("a.json", "json", "[1 2]")[0]["range"].take();
    let odd = json!({"range": place, "message": "x", "codeDescription": {"href": "rules/x.md"}});
    let params = json!({"range": place, "context": {"diagnostics": [odd]}});
    assert_eq!(client.ask("codeAction", "a.json", params)[0]["kind"], "quickfix");
}

#[test]
fn a_client_without_literals_gets_commands_that_hold_for_one_version() {
    let capabilities =
        json!({"textDocument": {"codeAction": {}}, "workspace": {"applyEdit": true}});
    let mut client = Client::with(capabilities, Value::Null);
    client.check("a.json", "json", "[1 2]");
    let command = client.actions("a.json", &range((0, 0), (0, 5)), "quickfix").remove(0);
    assert_eq!(command["command"], client.capabilities["executeCommandProvider"]["commands"][0]);

    client.request("workspace/executeCommand", command.clone());
    let asked = client.await_call("workspace/applyEdit");
    assert_eq!(client.columns.apply("[1 2]", &asked), "[1, 2]");
    client.change("a.json", 1, json!([{"text": "[10 2]"}]));
    assert_eq!(client.refusal("workspace/executeCommand", command), -32801);
}

#[test]
fn a_feature_is_named_only_where_it_is_in_use() {
    let named = |client: &Client| {
        ["completionProvider", "foldingRangeProvider"].map(|it| !client.capabilities[it].is_null())
    };
    assert_eq!(named(&Client::new()), [false, false]);
    assert_eq!(named(&Client::with(json!({}), json!({"folding": "on"}))), [false, true]);
    let mut client = Client::uninitialized();
    client.write_recipe_project();
    client.initialize(json!({"capabilities": {}}));
    assert_eq!(named(&client), [true, true]);

    let capabilities = json!({"textDocument": {"completion": {"dynamicRegistration": true}}});
    let mut client = Client::with(capabilities, Value::Null);
    client.write_recipe_project();
    client.open("a.recipe", "plaintext", "");
    let registered = client.await_call("client/registerCapability")["registrations"].take();
    assert_eq!(registered[0]["method"], "textDocument/completion");
    assert!(registered[1].is_null());
}
