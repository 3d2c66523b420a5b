use serde_json::json;

use super::{Folder, SUM_GRAMMAR};

#[test]
fn pairs_of_one_language_serve_a_grammar_and_others_are_counted() {
    let folder = Folder::with(&[("sum.darn", SUM_GRAMMAR), ("valid.txt", "1 + 2 + 3 + 4\n")]);
    let train = |languages: &[Option<&str>]| {
        let case = |name| json!({"language": name, "broken": "1 + 2 3\n", "fixed": "1 + 2 + 3\n"});
        let lines: Vec<_> = languages.iter().map(|name| case(name).to_string()).collect();
        folder.write("pairs.jsonl", lines.join("\n"));
        let run = folder.darn("train -g sum.darn --slips 30 --pairs pairs.jsonl valid.txt");
        assert_eq!(run.status, 0, "{run:?}");
        (folder.bytes("sum.model"), run.stderr)
    };
    let unnamed = train(&[None]);
    assert_ne!(unnamed.0, train(&[]).0);
    assert_eq!(unnamed, train(&[Some("arithmetic")]));

    let (model, said) = train(&[Some("sum"), Some("lua"), Some("java")]);
    assert_eq!(model, unnamed.0);
    assert!(
        said.starts_with("Left out 2 pairs: the `language` is java, lua, and not sum."),
        "{said}"
    );
}
