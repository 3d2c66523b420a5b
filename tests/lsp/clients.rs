//! The server follows each client's capabilities.

use serde_json::{Value, json};

use crate::client::{Client, list};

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
    assert!(
        ["true", "false"].contains(&client.columns.slice(&broken, &diagnostic["range"])),
        "{diagnostic}"
    );
    let fix = client.actions("a.json", &diagnostic["range"], "quickfix").remove(0);
    assert_eq!(client.columns.apply(&broken, &fix), valid);
    let takes_versions = capabilities["workspace"]["workspaceEdit"]["documentChanges"] == true;
    assert_eq!(fix["edit"]["documentChanges"][0]["textDocument"]["version"] == 1, takes_versions);

    let pulls = capabilities["textDocument"]["diagnostic"].is_object();
    assert_eq!(client.capabilities["diagnosticProvider"].is_object(), pulls);
    // Closing always pushes, and pushes come in order, so any for the first file has come by then.
    client.open("other.lua", "lua", "");
    client.close("other.lua");
    client.await_pushed("other.lua", 0);
    let pushed =
        client.published.get(&client.uri("a.json")).map_or(0, |it| list(&it["diagnostics"]).len());
    assert_eq!(pushed, usize::from(!pulls));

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
#[ignore = "needs DARN_CLIENTS, a folder with the `initialize` params of real editors"]
fn so_does_every_recorded_client() {
    let files: Vec<_> =
        std::fs::read_dir(std::env::var("DARN_CLIENTS").unwrap()).unwrap().collect();
    assert!(!files.is_empty());
    for file in files {
        let path = file.unwrap().path();
        println!("{}", path.display());
        replay(
            &serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap()["capabilities"],
        );
    }
}
