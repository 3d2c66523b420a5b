//! `darn.toml` and its grammars, changing under a running server.

use serde_json::{Value, json};

use crate::client::{Client, RECIPE_GRAMMAR, RECIPE_PROJECT};

const BAKED: &str = "recipe \"Bread\" { bake; }";

fn with_baking() -> String {
    RECIPE_GRAMMAR.replace("\"stir\"", "\"bake\"")
}

#[test]
fn a_grammar_takes_effect_when_it_changes_on_disk() {
    let mut client = Client::new();
    assert_eq!(client.check("a.recipe", "plaintext", BAKED), [] as [Value; 0]);
    client.write_recipe_project();
    client.await_pushed("a.recipe", 1);
    client.write("recipe.darn", &with_baking());
    client.await_pushed("a.recipe", 0);
    client.write("recipe.darn", RECIPE_GRAMMAR);
    client.await_pushed("a.recipe", 1);
    client.write("darn.toml", &format!("disable = [\"recipe\"]\n{RECIPE_PROJECT}"));
    client.await_pushed("a.recipe", 0);
}

#[test]
fn a_client_that_watches_files_and_pulls_is_told_to_pull_again() {
    let workspace = json!({"diagnostics": {"refreshSupport": true}});
    let mut client = Client::with(
        json!({"textDocument": {"diagnostic": {}}, "workspace": workspace}),
        Value::Null,
    );
    client.write_recipe_project();
    let changed = |client: &mut Client, name| {
        client.notify(
            "workspace/didChangeWatchedFiles",
            json!({"changes": [{"uri": client.uri(name), "type": 2}]}),
        );
    };
    changed(&mut client, "darn.toml");
    client.open("a.recipe", "plaintext", BAKED);
    while client.diagnostics("a.recipe", 0).is_empty() {
        client.await_call("workspace/diagnostic/refresh");
    }

    // Only the notification can tell of this change, which keeps the file's size and time.
    let (grammar, draft) =
        (client.folder.path().join("recipe.darn"), client.folder.path().join("draft"));
    std::fs::write(&draft, with_baking()).unwrap();
    let time = grammar.metadata().unwrap().modified().unwrap();
    std::fs::File::options().write(true).open(&draft).unwrap().set_modified(time).unwrap();
    std::fs::rename(draft, grammar).unwrap();
    changed(&mut client, "recipe.darn");
    while !client.diagnostics("a.recipe", 0).is_empty() {
        client.await_call("workspace/diagnostic/refresh");
    }
}

#[test]
fn a_broken_file_is_reported_in_itself_and_the_last_good_one_stays() {
    let mut client = Client::uninitialized();
    client.write_recipe_project();
    client.initialize(json!({"capabilities": {}}));
    assert_eq!(client.check("a.recipe", "plaintext", BAKED).len(), 1);

    let grammar = with_baking().replace("step* \"}\")", "stpe* \"}\")");
    let project = RECIPE_PROJECT.replace("grammar =", "grammer =");
    for (version, name, broken, good, fault) in [
        (1, "recipe.darn", &grammar, RECIPE_GRAMMAR, "stpe"),
        (2, "darn.toml", &project, RECIPE_PROJECT, "grammer"),
    ] {
        client.write(name, broken);
        let problem = client.await_pushed(name, 1).remove(0);
        assert_eq!(client.columns.slice(broken, &problem["range"]), fault);
        client.change("a.recipe", version, json!([{"text": BAKED}]));
        assert_eq!(client.diagnostics("a.recipe", version).len(), 1);
        client.write(name, good);
        client.await_pushed(name, 0);
    }
}

#[test]
fn an_open_grammar_shows_its_syntax_error_once_and_its_other_problems_too() {
    let mut client = Client::uninitialized();
    client.write_recipe_project();
    client.write("recipe.darn", "a = b");
    client.initialize(json!({"capabilities": {}}));
    client.await_pushed("recipe.darn", 1);

    let [diagnostic] = &client.check("recipe.darn", "darn", "a = b")[..] else {
        panic!("not one diagnostic")
    };
    let fix = client.actions("recipe.darn", &diagnostic["range"], "quickfix").remove(0);
    let mended = client.columns.apply("a = b", &fix);
    client.change("recipe.darn", 1, json!([{"text": mended}]));
    client.write("recipe.darn", &mended);
    let uri = client.uri("recipe.darn");
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    client.wait(|client| {
        let published = &client.published[&uri];
        published["version"] == 1
            && published["diagnostics"][0]["message"].as_str().is_some_and(|it| it.contains("`b`"))
    });
}

#[test]
fn a_new_workspace_folder_serves_untitled_documents() {
    let mut client = Client::new();
    assert_eq!(client.check("untitled:1", "recipe", BAKED), [] as [Value; 0]);
    let other = Client::uninitialized();
    other.write_recipe_project();
    let folders = json!([{"uri": other.uri(""), "name": "other"}]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": folders, "removed": []}}),
    );
    client.await_pushed("untitled:1", 1);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": [], "removed": folders}}),
    );
    client.await_pushed("untitled:1", 0);
}

#[test]
fn a_grammar_that_needs_code_says_so_once() {
    let mut client = Client::uninitialized();
    client.write("recipe.darn", "%external BLOCK ;\nbook = \"recipe\" BLOCK ;\n");
    client.write("darn.toml", RECIPE_PROJECT);
    client.initialize(json!({"capabilities": {}}));
    for name in ["a.recipe", "b.recipe"] {
        assert_eq!(client.check(name, "plaintext", BAKED), [] as [Value; 0]);
    }
    assert!(
        matches!(&client.calls[..], [one] if one.to_string().contains("BLOCK")),
        "{:?}",
        client.calls
    );
}

/// VS Code writes `C:` as `c%3A`.
#[cfg(windows)]
#[test]
fn a_project_is_found_whichever_way_its_drive_is_written() {
    let mut client = Client::uninitialized();
    client.write_recipe_project();
    client.initialize(json!({"capabilities": {}}));
    let usual = client.uri("a.recipe");
    let uri = format!("file:///{}%3A{}", usual[8..9].to_lowercase(), &usual[10..]);
    assert_eq!(client.check(&uri, "plaintext", BAKED).len(), 1);
    client.write("recipe.darn", &with_baking());
    client.await_pushed(&uri, 0);
}
