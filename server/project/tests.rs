//! What only an editor meets: language ids, workspace folders, and files that change.

use std::fs;

use super::*;

const PROJECT: &str = "[[language]]\nname = 'word'\ngrammar = 'word.darn'\nfiles = ['*.word']\n";

fn chosen(resolution: Resolution) -> Option<Arc<Choice>> {
    if let Decision::Chosen(examiner) = resolution.decision { Some(examiner.choice) } else { None }
}

#[test]
fn an_id_stands_between_the_name_and_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (".luacheckrc", "jinja", Some("lua")),
        ("a.json", "lua", Some("lua")),
        ("a.lua", "luau", None),
        ("a.lua", "plaintext", Some("lua")),
        ("a.json", "", Some("json")),
        ("script", "text", Some("lua")),
        ("script", "sh", None),
    ];
    for (name, id, expected) in cases {
        let path = folder.path().join(name);
        let query = Query {
            path: Some(&path),
            language_id: Some(id),
            first_line: "#!/bin/lua",
            folders: &[],
        };
        let choice = chosen(Resolver::default().resolve(&query));
        assert_eq!(choice.as_ref().map(|choice| choice.language.name()), expected, "{name} {id}");
    }
}

#[test]
fn a_workspace_folder_serves_an_untitled_document() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("darn.toml"), PROJECT).unwrap();
    fs::write(folder.path().join("word.darn"), "word = \"a\" ;").unwrap();
    let query =
        Query { language_id: Some("word"), folders: &[folder.path().into()], ..Query::default() };
    let choice = chosen(Resolver::default().resolve(&query)).unwrap();
    assert_eq!((choice.language.name(), choice.builtin.is_some()), ("word", false));
}

#[test]
fn changed_files_take_effect_and_broken_ones_do_not() {
    let (folder, resolver) = (tempfile::tempdir().unwrap(), Resolver::default());
    let path = folder.path().join("deep/a.word");
    let resolve = || resolver.resolve(&Query { path: Some(&path), ..Query::default() });
    let save = |name: &str, text: &str| {
        assert!(!resolver.refresh());
        fs::write(folder.path().join(name), text).unwrap();
        assert!(resolver.refresh());
        let resolution = resolve();
        let faults =
            resolution.problems.iter().map(|problem| problem.path.file_name().unwrap().to_owned());
        (Vec::from_iter(faults), chosen(resolution))
    };
    assert!(matches!(resolve().decision, Decision::Unknown));
    let (faults, choice) = save("darn.toml", PROJECT);
    assert!(faults == ["darn.toml"] && choice.is_none());

    let first = save("word.darn", "word = \"a\" ;").1.unwrap();
    assert_eq!(first.language.accepts("a"), Ok(true));
    for (name, text) in [("word.darn", "word = undefined ;"), ("darn.toml", "[[")] {
        let (faults, choice) = save(name, text);
        assert!(faults[0] == name && Arc::ptr_eq(&choice.unwrap(), &first));
    }
    save("darn.toml", PROJECT);
    let (faults, choice) = save("word.darn", "word = \"bb\" ;");
    assert!(faults.is_empty());
    assert_eq!(choice.unwrap().language.accepts("bb"), Ok(true));

    assert!(!resolver.file_changed(&path));
    assert!(resolver.file_changed(&folder.path().join("word.darn")));
}
