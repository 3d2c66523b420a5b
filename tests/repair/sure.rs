//! Which fixes are sure, and how Darn speaks of the others.

use darn_ls::Language;

use crate::check;

#[test]
fn a_plain_slip_has_a_sure_fix() {
    for (language, text) in [
        ("json", "{\"a\": 1 \"b\": 2}"),
        ("json", "[\n  \"a\"\n  \"b\"\n  \"c\"\n]\n"),
        ("lua", "function f()\n  if a then\n    g()\nend\n"),
        ("lua", "if a = 1 then end"),
        ("python", "if a\n    b()\n"),
        ("java", "class A {\n  int a = 1\n  int b;\n}\n"),
        ("css", "a {\n  color red;\n  top: 0;\n}\n"),
    ] {
        let report = check(language, text);
        assert!(report.first_fixes().sure, "{report:#?}");
    }
}

#[test]
fn a_grammar_without_a_model_has_sure_fixes_too() {
    let grammar = r#"list = "[" (item ("," item)*)? "]" ; item = list | NAME ;
        NAME = /[a-z]+/ ; %skip /\s+/ ;"#;
    let language = Language::from_grammar("lists", grammar, None).unwrap();
    for text in ["[ab, cd ef, gh]", "[ab,, cd]", "[\n  [ab, cd],\n  [ef]\n"] {
        let report = language.check(text).unwrap();
        assert!(report.first_fixes().sure, "{report:#?}");
    }
}

#[test]
fn a_fix_that_may_change_the_meaning_is_not_sure() {
    for (language, text) in [
        ("lua", "if a and ((b) or (c) then end"),
        ("lua", "local total 5"),
        ("lua", "print(\"a\" b)"),
        ("python", "self.\n"),
        ("python", "x = a + * b\n"),
        ("json", "{\"a\": }"),
        ("javascript", "function f() {\n  if (a))\n}\n"),
        ("go", "package a\n\nfunc f() {\n\tfor i := range 3\n\t\tg(i)\n}\n"),
    ] {
        let report = check(language, text);
        assert!(!report.first_fixes().sure && !report.minimal.sure, "{report:#?}");
    }
}

#[test]
fn a_message_that_is_not_sure_says_what_was_found() {
    for (language, text, message) in [
        ("lua", "local total 5", "unexpected `5`; is `=` missing before it?"),
        ("python", "x = a + * b\n", "unexpected `*`"),
    ] {
        assert_eq!(check(language, text).diagnostics[0].message, message);
    }
}

#[test]
fn mistakes_on_adjacent_lines_stay_apart_and_mark_one_character() {
    let text = "[\n  \"first\"\n  \"second\"\n  \"third\"\n]\n";
    let report = check("json", text);
    let told = report.diagnostics.iter().map(|it| (&*it.message, &text[it.range.clone()]));
    assert_eq!(told.collect::<Vec<_>>(), [("missing `,`", "\""); 2]);
}

#[test]
fn a_line_moves_for_sure_only_to_where_its_like_stands() {
    let is_sure = |text| check("yaml", text).first_fixes().sure;
    assert!(is_sure("a:\n  - name: b\n    size: 1\n   - name: c\n     size: 2\n"));
    assert!(!is_sure("a:\n  - name: b\n   -name: c\n  - name: d\n"));
    // These may as well have lost the key above them.
    assert!(!is_sure("- shell: make\n    removes: a\n"));
    assert!(!is_sure("- name: a\n  kind: b\n  - tag\nc: d\n"));
    assert!(!is_sure("on: [push]\n  branches: [main]\n"));
}

#[test]
fn no_guess_at_a_key_or_a_quote_is_sure_in_yaml() {
    for text in
        ["a: 1\nhi\nb: 2\n", "a: '!'.b/**'\n", "a: \"b: \"c\"\n", "a: {{ b }} c\n", "- @b\n"]
    {
        let report = check("yaml", text);
        assert!(!report.diagnostics.is_empty() && !report.first_fixes().sure, "{report:#?}");
    }
}
