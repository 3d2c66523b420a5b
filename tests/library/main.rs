//! The library, as a program outside the crate uses it. docs/library.md has more examples.

use std::fs;

use darn_ls::{FileChecker, Language, Unchecked};
use tempfile::TempDir;

const SUMS: &str = "start: NUMBER (\"+\" NUMBER)*\nlone: NUMBER\nNUMBER: /[0-9]+/\n%ignore \" \"\n";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn a_path_chooses_the_language_as_on_the_command_line() {
    let config = "exclude = ['old.json']\n\
        [[language]]\nname = 'sums'\ngrammar = 'sums.lark'\nfiles = ['*.sum']\n";
    let folder =
        folder_with(&[("darn.toml", config), ("sums.lark", SUMS), ("tool", "#!/usr/bin/lua\n")]);
    for (file, expected) in [
        ("a.py", Some("python")),
        ("tsconfig.json", Some("jsonc")),
        ("tool", Some("lua")),
        ("a.sum", Some("sums")),
        ("old.json", None),
        ("notes.txt", None),
    ] {
        let checker = FileChecker::for_path(folder.path().join(file)).unwrap();
        assert_eq!(checker.as_ref().map(|it| it.language().name()), expected, "{file}");
    }
}

#[test]
fn only_a_file_can_be_a_template() {
    let (folder, template) = (folder_with(&[]), "{% if a %}[1]{% endif %}");
    let mut checker = FileChecker::for_path(folder.path().join("a.json")).unwrap().unwrap();
    let Err(Unchecked::PassedOver(reason)) = checker.check(template) else { panic!("checked") };
    assert!(reason.contains("template"), "{reason}");
    assert!(!checker.language().check(template).unwrap().diagnostics.is_empty());
}

#[test]
fn an_imported_grammar_starts_at_any_rule() {
    let folder = folder_with(&[("sums.lark", SUMS)]);
    let load = |start| Language::from_file(folder.path().join("sums.lark"), start).unwrap();
    assert_eq!(load(None).name(), "sums");
    assert_eq!(load(None).repair("1 + 2 3").unwrap().apply("1 + 2 3"), "1 + 2 + 3");
    assert!(!load(Some("lone")).check("1 + 2").unwrap().diagnostics.is_empty());
}

#[test]
fn an_error_names_the_file_and_the_place() {
    let folder = folder_with(&[("a.darn", "a = \"x\" ;\nb = c ;\n"), ("darn.toml", "exclude = 1")]);
    let path = |name| folder.path().join(name);
    let json = Language::builtin("json").unwrap();
    for (error, file, words) in [
        (Language::from_file(path("a.darn"), None).unwrap_err(), "a.darn", "a.darn:2:5: "),
        (Language::from_file(path("none.g4"), None).unwrap_err(), "none.g4", "none.g4: "),
        (json.with_model_file(path("a.darn")).unwrap_err(), "a.darn", "model"),
        (FileChecker::for_path(path("a.json")).unwrap_err(), "darn.toml", "darn.toml:1:"),
    ] {
        assert_eq!(error.path, path(file));
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_byte_order_mark_is_kept_and_is_no_mistake() {
    let json = Language::builtin("json").unwrap();
    assert_eq!(json.check("\u{FEFF}[]").unwrap().diagnostics, []);
    let (text, mended) = ("\u{FEFF}[1 2]", "\u{FEFF}[1, 2]");
    let report = json.check(text).unwrap();
    assert_eq!(&text[report.diagnostics[0].range.clone()], "1");
    for fix in [report.first_fixes(), report.minimal, json.repair(text).unwrap()] {
        assert_eq!(fix.apply(text), mended);
    }
}

#[test]
fn a_repair_is_the_first_fixes_of_a_check() {
    let json = Language::builtin("json").unwrap();
    for text in ["[]", "", "{a: [1, 2", "[1 2, {'b' 3}}"] {
        assert_eq!(json.repair(text).unwrap(), json.check(text).unwrap().first_fixes(), "{text}");
    }
}
