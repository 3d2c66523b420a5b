//! Completion, folding, selection, semantic tokens and the inlay hint, in broken text too.

use serde_json::{Value, json};

use crate::client::{Client, list, range};

/// The first `repeat` lacks its `}`.
const SOUP: &str = "\
# A soup,
# for two.
recipe \"Sopa 😀\" {
  repeat 2 {
    add 1 \"leek\";
    stir;
  repeat 3 {
    stir;
  }
}
";

fn with_recipe(text: &str) -> Client {
    let mut client = Client::uninitialized();
    client.write_recipe_project();
    client.initialize(json!({"capabilities": {}}));
    client.check("a.recipe", "plaintext", text);
    client
}

fn folds(client: &mut Client, name: &str) -> Value {
    list(&client.ask("foldingRange", name, json!({})))
        .iter()
        .map(|it| json!([it["startLine"], it["endLine"]]))
        .collect()
}

#[test]
fn completion_gives_the_keywords_that_can_stand_here() {
    let mut client = with_recipe("");
    let steps: &[&str] = &["add", "repeat", "stir"];
    for (text, expected) in [
        ("|", &["recipe"][..]),
        ("recipe \"a\" { |", steps),
        ("recipe \"a\" { add 1 \"b\" stir;\n  st|\n}", steps),
        ("recipe \"a\" { add |", &[]),
        ("recipe \"a\" {} rec|", &["recipe"]),
        ("recipe \"a |b\" {}", &[]),
        ("recipe \"a\" { # or st|\n}", &[]),
        ("recipe \"a\" { # or |\n}", &[]),
        ("recipe \"a\" { # or\n|\n}", steps),
    ] {
        let (cursor, text) = (text.find('|').unwrap(), text.replace('|', ""));
        client.open("a.recipe", "plaintext", &text);
        let items = list(&client.ask(
            "completion",
            "a.recipe",
            json!({"position": client.columns.position(&text, cursor)}),
        ));
        assert_eq!(
            items.iter().map(|item| item["label"].as_str().unwrap()).collect::<Vec<_>>(),
            expected,
            "{text}"
        );
        let word = text[..cursor].trim_end_matches(char::is_alphabetic).len();
        assert!(
            items
                .iter()
                .all(|item| item["textEdit"]["range"] == client.columns.range(&text, word..cursor))
        );
    }
}

#[test]
fn a_block_without_its_closer_folds_to_where_that_belongs() {
    assert_eq!(folds(&mut with_recipe(SOUP), "a.recipe"), json!([[0, 1], [2, 8], [3, 5], [6, 7]]));
}

#[test]
fn an_indented_block_folds_under_its_heading() {
    let mut client = Client::with(json!({}), json!({"folding": true}));
    client.open("a.py", "python", "def f():\n    if x:\n        a\n        b\n\n    c\n\n\nd\n");
    assert_eq!(folds(&mut client, "a.py"), json!([[0, 5], [1, 3]]));
}

#[test]
fn a_selection_grows_block_by_block() {
    let text = "recipe \"a\" { repeat 2 { stir; } stir }";
    let mut client = with_recipe(text);
    let answer = client.ask(
        "selectionRange",
        "a.recipe",
        json!({"positions": [{"line": 0, "character": 26}]}),
    );
    let steps = std::iter::successors(answer.get(0), |step| step.get("parent"));
    let steps: Vec<_> = steps.map(|step| client.columns.slice(text, &step["range"])).collect();
    assert_eq!(
        steps,
        [
            "stir",
            "stir;",
            "{ stir; }",
            "repeat 2 { stir; } stir",
            "{ repeat 2 { stir; } stir }",
            text
        ]
    );
}

#[test]
fn keywords_strings_numbers_and_comments_are_coloured() {
    let mut client = with_recipe(SOUP);
    let mut colours = |method, params| {
        let data: Vec<u32> =
            serde_json::from_value(client.ask(method, "a.recipe", params)["data"].take()).unwrap();
        let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let mut at = (0, 0);
        let decode = |token: &[u32]| {
            at = (at.0 + token[0], token[1] + if token[0] == 0 { at.1 } else { 0 });
            let text = client.columns.slice(SOUP, &range(at, (at.0, at.1 + token[2])));
            format!("{} {text}", legend[token[3] as usize].as_str().unwrap())
        };
        data.chunks(5).map(decode).collect::<Vec<_>>()
    };
    let all = colours("semanticTokens/full", json!({}));
    let start = [
        "comment # A soup,",
        "comment # for two.",
        "keyword recipe",
        "string \"Sopa 😀\"",
        "keyword repeat",
        "number 2",
    ];
    assert_eq!((&all[..6], all.len()), (&start.map(String::from)[..], 13));
    assert_eq!(
        colours("semanticTokens/range", json!({"range": range((2, 9), (3, 11))})),
        start[3..]
    );
}

#[test]
fn a_missing_closer_shows_as_a_hint() {
    let mut client = with_recipe(SOUP);
    let hints = client.ask("inlayHint", "a.recipe", json!({"range": range((0, 0), (10, 0))}));
    let hints: Vec<_> =
        list(&hints).iter().map(|hint| json!([hint["position"], hint["label"]])).collect();
    assert_eq!(hints, [json!([{"line": 5, "character": 9}, "‹missing }›"])]);
    assert_eq!(
        client.ask("inlayHint", "a.recipe", json!({"range": range((0, 0), (3, 0))})),
        json!([])
    );
}

#[test]
fn built_in_languages_get_only_the_hint_unless_set() {
    let mut client = Client::new();
    client.open("a.lua", "lua", "if x then\n  f()\n");
    let start = json!({"line": 0, "character": 0});
    let params = json!({"range": range((0, 0), (2, 0)), "position": start, "positions": [start]});
    for (setting, method) in [
        ("inlayHints", "inlayHint"),
        ("completion", "completion"),
        ("folding", "foldingRange"),
        ("selectionRanges", "selectionRange"),
        ("semanticTokens", "semanticTokens/full"),
    ] {
        for (value, is_on) in [("auto", setting == "inlayHints"), ("on", true), ("off", false)] {
            client.configure(json!({setting: value}));
            assert_eq!(
                !client.ask(method, "a.lua", params.clone()).is_null(),
                is_on,
                "{setting} = {value}"
            );
        }
    }
}
