//! Diagnostics, their fixes, and where Darn stays silent.

use serde_json::{Value, json};

use crate::client::{Client, list, range};

const UNCLOSED: &str =
    "local function f(x)\n  if x then\n    print(x)\n  return x\nend\nprint(1)\n";
const CLOSED: &str =
    "local function f(x)\n  if x then\n    print(x)\n  end\n  return x\nend\nprint(1)\n";

#[test]
fn the_fixes_are_offered_at_the_diagnostic_and_its_related_places() {
    let capabilities =
        json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    let mut client = Client::with(capabilities, Value::Null);
    let [diagnostic] = &client.check("a.lua", "lua", UNCLOSED)[..] else {
        panic!("not one diagnostic")
    };
    let related = list(&diagnostic["relatedInformation"]);
    assert_eq!(client.columns.slice(UNCLOSED, &related[0]["location"]["range"]), "if");

    for place in related.iter().map(|it| &it["location"]["range"]).chain([&diagnostic["range"]]) {
        let fixes = client.actions("a.lua", place, "quickfix");
        assert_eq!(client.columns.apply(UNCLOSED, &fixes[0]), CLOSED);
        assert_eq!(fixes[0]["diagnostics"], json!([diagnostic]));
        assert_eq!(fixes.iter().rposition(|fix| fix["isPreferred"] == true), Some(0));
        assert!(fixes.iter().all(|fix| fix["kind"] == "quickfix"));
    }
    assert_eq!(client.actions("a.lua", &range((0, 0), (0, 0)), "quickfix"), [] as [Value; 0]);
}

#[test]
fn an_echoed_diagnostic_is_found_whatever_its_columns() {
    let mut client = Client::new();
    let text = "[\"😀😀😀\", 1 2]";
    let mut echo = client.check("a.json", "json", text).remove(0);
    echo["range"] = range((0, 40), (0, 41));
    let params = json!({"range": range((0, 0), (0, 0)), "context": {"diagnostics": [echo]}});
    let actions = client.ask("codeAction", "a.json", params);
    assert_eq!(actions[0]["kind"], "quickfix");
    assert_eq!(client.columns.apply(text, &actions[0]), "[\"😀😀😀\", 1, 2]");
}

#[test]
fn a_hundred_are_shown_and_the_whole_repair_mends_them_all() {
    let mut client = Client::new();
    let rows = |row: &str| format!("[\n{}  []\n]\n", row.repeat(120));
    let (broken, mended) = (rows("  [true, 1 2, null],\n"), rows("  [true, 1, 2, null],\n"));
    let diagnostics = client.check("a.json", "json", &broken);
    assert_eq!(diagnostics.len(), 100);
    let says_more =
        |diagnostic: &Value| diagnostic["message"].as_str().unwrap().contains("20 more");
    assert_eq!(diagnostics.iter().position(says_more), Some(99));

    let start = range((0, 0), (0, 0));
    assert_eq!(client.actions("a.json", &start, "source.fixAll"), [] as [Value; 0]);
    let repair = client.actions("a.json", &start, "source").remove(0);
    assert_eq!(
        (&repair["title"], &repair["kind"]),
        (&json!("Repair the whole file"), &json!("source.repair.darn"))
    );
    assert_eq!(client.columns.apply(&broken, &repair), mended);
}

#[test]
fn the_repair_of_fewest_edits_is_offered_where_it_differs() {
    let (mut client, text) = (Client::new(), "def f: pass\n");
    client.check("a.py", "python", text);
    let repairs = client.actions("a.py", &range((0, 0), (0, 0)), "source");
    let titles: Vec<_> = repairs.iter().map(|repair| repair["title"].as_str().unwrap()).collect();
    assert_eq!(titles, ["Repair the whole file", "Repair the whole file with the fewest edits"]);
    assert_eq!(client.columns.apply(text, &repairs[0]), "def f(): pass\n");
    assert_ne!(client.columns.apply(text, &repairs[1]), "def f(): pass\n");
}

#[test]
fn a_byte_order_mark_is_no_mistake_and_keeps_its_column() {
    let mut client = Client::new();
    let diagnostics = client.check("a.json", "json", "\u{feff}[1 2]");
    let fixes = client.actions("a.json", &diagnostics[0]["range"], "quickfix");
    assert_eq!(client.columns.apply("\u{feff}[1 2]", &fixes[0]), "\u{feff}[1, 2]");
}

#[test]
fn untitled_and_remote_documents_are_checked() {
    let mut client = Client::new();
    for (uri, id) in
        [("untitled:Untitled-1", "lua"), ("vscode-vfs://host/a.lua", "plaintext"), ("a.lua", "")]
    {
        assert_eq!(client.check(uri, id, "print(1").len(), 1, "{uri}");
    }
}

#[test]
fn what_only_looks_like_a_known_language_gets_silence() {
    let mut client = Client::new();
    let cell = "vscode-notebook-cell:/a.ipynb#W0";
    for (uri, id, text) in [
        ("a.lua", "luau", "local x: number = 1"),
        ("a.json", "jinja", "{% if x %}"),
        ("a.txt", "plaintext", "print(1"),
        (cell, "lua", "print(1"),
        ("empty.json", "json", ""),
        ("blank.json", "json", "\n"),
    ] {
        assert_eq!(client.check(uri, id, text), [] as [Value; 0], "{uri}");
    }
}

#[test]
fn typing_a_shebang_chooses_the_language() {
    let mut client = Client::new();
    assert_eq!(client.check("script", "plaintext", "\nprint(1"), [] as [Value; 0]);
    client.change(
        "script",
        1,
        json!([{"range": range((0, 0), (0, 0)), "text": "#!/usr/bin/env lua"}]),
    );
    assert_eq!(client.diagnostics("script", 1).len(), 1);
}

#[test]
fn comments_in_strict_json_get_one_diagnostic() {
    let diagnostics = Client::new().check("package.json", "json", "// One.\n[1, /* Two. */ 2]\n");
    assert!(
        matches!(&diagnostics[..], [one] if one["message"].as_str().unwrap().contains("plain JSON")),
        "{diagnostics:?}"
    );
}

#[test]
fn a_dialect_or_a_template_is_quiet_under_a_built_in_id() {
    let mut client = Client::new();
    client.write("fxmanifest.lua", "");
    for (name, id, text) in [
        ("a.rpy", "python", "label start:\n    show wool\n"),
        ("a.ipy", "python", "%time knit()\n"),
        ("a.pde", "java", "size(1, 1);\ncolor c = #ffffff;\n"),
        ("a.lua", "lua", "n += 1"),
        ("a.toml", "toml", "{% if a %}\n"),
    ] {
        assert_eq!(client.check(name, id, text).len(), 0, "{name}");
    }
    let logged = client.await_call("window/logMessage").to_string();
    assert!(logged.contains("is not checked: it looks like"), "{logged}");
}

#[test]
fn a_document_enters_and_leaves_a_dialect_as_it_is_typed() {
    let mut client = Client::new();
    assert_eq!(client.check("a.json", "json", "[1,]").len(), 1);
    let versions = [("[1,] // é", 0), ("[1 2,] // é", 1), ("[1, 2,] // è", 0), ("[1, 2,]", 1)];
    for ((text, mistakes), version) in versions.into_iter().zip(1..) {
        client.change("a.json", version, json!([{"text": text}]));
        assert_eq!(client.diagnostics("a.json", version).len(), mistakes, "{text}");
    }
}

#[test]
fn a_text_past_a_limit_is_not_checked_until_it_shrinks() {
    let mut client = Client::new();
    for (text, limit) in [("[".repeat(100_100), "100,000"), ("1".repeat((64 << 20) + 1), "64 MiB")]
    {
        let [notice] = &client.check("a.json", "json", &text)[..] else {
            panic!("not one diagnostic")
        };
        assert!(
            notice["severity"] == 3 && notice["message"].as_str().unwrap().contains(limit),
            "{notice}"
        );
        client.change("a.json", 1, json!([{"text": "[1 2]"}]));
        assert_eq!(client.diagnostics("a.json", 1)[0]["severity"], 1);
    }
}

#[test]
fn where_a_parser_fails_is_shown_only_from_afar() {
    let capabilities =
        json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    let mut client = Client::with(capabilities, Value::Null);
    for (more_lines, is_shown) in [(0, false), (1, true)] {
        let text = format!("{UNCLOSED}{}", "print(2)\n".repeat(more_lines));
        let related = client.check("a.lua", "lua", &text)[0]["relatedInformation"].to_string();
        assert_eq!(related.contains("first fails"), is_shown, "{related}");
        let last = 5 + more_lines as u32;
        let fixes = client.actions("a.lua", &range((last, 8), (last, 8)), "quickfix");
        assert!(client.columns.apply(&text, &fixes[0]).starts_with(CLOSED));
    }
}
