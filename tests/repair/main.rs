//! What users see of repairs, through the library.

mod closers;
mod customs;
mod damage;
mod habits;
mod keeping;
mod mechanisms;
mod named_pairs;
mod outline;
mod sure;

use darn_ls::{Language, Report, Unchecked};

fn check(language: &str, text: &str) -> Report {
    Language::builtin(language).unwrap().check(text).unwrap()
}

fn mended(language: &str, text: &str) -> String {
    check(language, text).first_fixes().apply(text)
}

/// Model-written inputs, each with the kind of mistake that the public thread in its `source` reports.
fn reports() -> impl Iterator<Item = [String; 4]> {
    include_str!("reports.jsonl").lines().map(|line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        ["id", "language", "broken", "fixed"].map(|field| case[field].as_str().unwrap().to_owned())
    })
}

#[test]
fn the_first_fix_of_each_reported_mistake_is_the_authors() {
    let misses =
        reports().map(|[id, language, broken, fixed]| (id, mended(&language, &broken), fixed));
    let misses: Vec<_> = misses
        .filter(|(_, got, fixed)| got != fixed)
        .map(|(id, got, _)| format!("{id}:\n{got}"))
        .collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn line_ends_change_no_fix() {
    for [id, language, broken, _] in reports() {
        let expected = mended(&language, &broken);
        assert_eq!(
            mended(&language, &broken.replace('\n', "\r\n")),
            expected.replace('\n', "\r\n"),
            "{id}"
        );
        // TOML has no lone CR.
        if language != "toml" {
            assert_eq!(
                mended(&language, &broken.replace('\n', "\r")),
                expected.replace('\n', "\r"),
                "{id}"
            );
        }
    }
}

#[test]
fn a_missing_end_is_reported_at_its_own_block() {
    let [_, _, broken, _] = reports().find(|case| case[0] == "lua-missing-end-nested").unwrap();
    let report = check("lua", &broken);
    let [diagnostic] = &report.diagnostics[..] else { panic!("{report:?}") };
    assert_eq!(diagnostic.message, "missing `end` to close `if` on line 6");
    assert_eq!(broken[..diagnostic.range.start].lines().count(), 7);
    assert_eq!((report.distance, report.lower_bound), (1, 1));
}

#[test]
fn a_mistake_is_told_in_plain_words_once() {
    for (language, text, message, title) in [
        ("lua", "if a = 1 then end", "`=` assigns; did you mean `==`?", "Replace `=` with `==`"),
        ("lua", "t = { \"a\", \"b\" \"z\" }", "missing `,`", "Insert `,`"),
        ("python", "print x\n", "`print` is a function in Python 3", "Write `print(x)`"),
        (
            "python",
            "// a note\nx = 1\n",
            "a Python comment starts with `#`",
            "Replace `//` with `#`",
        ),
        ("json", "[ture]", "unexpected `ture`; did you mean `true`?", "Replace `ture` with `true`"),
        ("json", "{name: 1}", "the key `name` needs quotes", "Write `\"name\"`"),
        ("json", "[1,\u{a0}2]", "U+00A0 only looks like a space", "Replace it with a space"),
        (
            "json",
            "[1,\u{200b}2]",
            "the invisible character U+200B cannot stand here",
            "Remove U+200B",
        ),
    ] {
        let report = check(language, text);
        let told: Vec<_> = report
            .diagnostics
            .iter()
            .map(|found| (&*found.message, &*found.fixes[0].title))
            .collect();
        assert_eq!(told, [(message, title)], "{text:?}");
    }
}

#[test]
fn a_missing_clause_is_one_mistake() {
    let report = check("python", "try:\n    a = 1\nb = 2\nc = 3\nif c:\n    d = 4\n");
    let messages: Vec<_> =
        report.diagnostics.iter().map(|diagnostic| &diagnostic.message).collect();
    assert_eq!(messages, ["this `try` has no `except`"]);
}

#[test]
fn a_fix_that_invents_a_value_says_so() {
    for (language, text) in [("json", "{\"a\": }"), ("lua", "local a = 1 +"), ("python", "a = \n")]
    {
        let report = check(language, text);
        let placeholder =
            report.diagnostics[0].fixes.iter().find(|fix| fix.title.contains("placeholder"));
        assert!(placeholder.is_some_and(|fix| fix.changes_content), "{report:?}");
    }
    assert!(check("json", "{\"a\": }").first_fixes().changes_content);
}

#[test]
fn a_fix_adds_no_space_inside_a_string() {
    assert_eq!(mended("python", "print(f\"Hi {name\")\n"), "print(f\"Hi {name}\")\n");
}

#[test]
fn the_balance_of_pairs_proves_a_hidden_mistake() {
    let report = check("lua", "function f()\n  if a then\n    g()\nend\nx = {1 2}\n");
    assert_eq!((report.diagnostics.len(), report.distance, report.lower_bound), (2, 2, 2));
}

#[test]
fn trying_every_single_edit_proves_a_hidden_mistake() {
    // Only a `}` could stand for the stray `:`, and the object that it would close has more members.
    let report = check("json", "[{\"a\": 1 :, \"b\": 2},\n {\"c\": 3\n]\n");
    assert_eq!((report.distance, report.lower_bound), (2, 2));
}

#[test]
fn a_far_missing_closer_does_not_lower_the_bound() {
    let calls = "g(1)\n".repeat(20);
    let report = check(
        "lua",
        &format!("function f()\n  if a then\n    g()\nend\nx = {{1 2}}\n{calls}y = {{3 4}}\n"),
    );
    assert_eq!((report.distance, report.lower_bound), (3, 3));
}

#[test]
fn the_bound_sees_closers_that_are_missing_far_from_any_conflict() {
    for calls in [0, 40].map(|count| "g(1)\n".repeat(count)) {
        let text = format!("f(a(1)\n{calls}if b then\n{calls}  return 1\nlocal c = return d\n");
        let report = check("lua", &text);
        assert_eq!((report.distance, report.lower_bound), (3, 3), "{text}");
    }
}

#[test]
fn the_tables_repair_is_taken_though_it_moves_line_breaks_and_indentation() {
    let python = Language::builtin("python").unwrap();
    let text = "class A:\n    a = ,  # one\n        (1, 2),\n    ]\n\n    b = [\n        c D(\n            e=F(g=,2, h=f'{i} j',\n        ),\n    ]\n";
    let report = python.check(text).unwrap();
    assert!(report.distance <= python.distance(text, darn_ls::Engine::Valiant).unwrap().edits);
    let mended = report.minimal.apply(text);
    assert!(mended.contains("  # one\n") && python.check(&mended).unwrap().diagnostics.is_empty());
}

#[test]
fn damage_across_tokens_and_lines_is_undone() {
    let code = "local a = f(1)\n".repeat(400);
    let runaway = format!(
        "if x then\n@  g()\nend\n{code}do\nif y then\n  b = t[u[1]]\n{}end\nend\n",
        "  h(2)\n".repeat(100)
    );
    let documented = "def f():\n@    a = 1\n    return a\n\ndef g():\n    \"\"\"Gives the one that is left.\"\"\"\n    return 1\n";
    for (language, text, wrong, right) in [
        ("lua", runaway.as_str(), "--[[", ""),
        ("python", documented, "\"\"\"", ""),
        ("python", documented, "\"", ""),
        (
            "python",
            "def f():\n    @Gives the one that is left.\n\n    It is never none.\n    \"\"\"\n    return 1\n",
            "",
            "\"\"\"",
        ),
        ("python", "def f(a):\n    if a:@\nprint(f(1))\n", "", "\n        pass"),
        ("python", "try:\n    a = 1@\nb = 2\nc = 3\n", "", "\nexcept:\n    pass"),
        (
            "python",
            "def f():\n    try:\n        if a:\n            g()@\n",
            "",
            "\n    except:\n        pass",
        ),
        ("python", "try:\n    a = 1\n@b = 2\n@c = 3\nexcept E:\n    pass\n", "", "    "),
        ("python", "try:\n    a = 1\n@b = 2\n    c = 3\nexcept E:\n    pass\n", "", "    "),
        (
            "python",
            "if a:\n    try:\n        b()\n@c()\n    except E:\n        pass\n",
            "",
            "        ",
        ),
        ("lua", "local m = require(\"a/b@\nlocal n = 1\n", "", "\")"),
        ("lua", "m = require(\"a/b@\n", "", "\")"),
        ("lua", "if not player@ or a then end\n", " player", ""),
        ("lua", "MAX@SIZE = 3\n", "-", "_"),
        ("python", "f(a, @=1)\n", "\"size\"", "size"),
    ] {
        assert_eq!(
            mended(language, &text.replace('@', wrong)),
            text.replace('@', right),
            "{wrong:?} for {right:?}"
        );
    }
}

#[test]
fn a_closer_goes_where_the_author_had_it() {
    let methods = "  void g() {\n    h(1);\n  }\n\n  int i() {\n    return 1;\n  }\n}\n";
    for member in [
        "  void f() {\n    g();\n‹  }\n›\n  /**\n   * Next.\n   */\n",
        "  void f() {\n    g();\n    /* Done\n       here. */\n‹  }\n›\n",
        "  A() {\n‹  }\n›\n",
        "  void f(int a,\n      int b) {\n    g();\n‹  }\n›\n",
        "  void f() {\n    if (a < b‹)› // Why.\n    {\n      g();\n    }\n  }\n\n",
    ] {
        let text = format!("class A {{\n{member}{methods}");
        let ((head, _), (_, tail)) = (text.split_once('‹').unwrap(), text.split_once('›').unwrap());
        assert_eq!(mended("java", &[head, tail].concat()), text.replace(['‹', '›'], ""));
    }
}

#[test]
fn a_slip_that_is_nested_too_deep_for_a_table_is_still_mended() {
    let nested = |items: &str| format!("{}{items}{}", "[".repeat(400), "]".repeat(400));
    assert_eq!(mended("json", &nested("1 2")), nested("1, 2"));
}

#[test]
fn the_smallest_repair_is_never_above_the_tables() {
    let (json, mut rng) = (Language::builtin("json").unwrap(), fastrand::Rng::with_seed(1));
    let valid =
        r#"[ { "a" : [ 1 , 2 ] , "b" : { "c" : [ [ 3 ] , { } ] } } , { "d" : 4 } , [ 5 , 6 ] ]"#;
    for _ in 0..40 {
        let mut tokens: Vec<&str> = valid.split(' ').collect();
        for _ in 0..5 {
            let at = rng.usize(..tokens.len());
            tokens[at] = rng.choice(["", "[", "]", "{", "}", ",", ":"]).unwrap();
        }
        let text = tokens.join(" ");
        let report = json.check(&text).unwrap();
        let table = json.distance(&text, darn_ls::Engine::Valiant).unwrap();
        assert!(report.distance <= table.edits, "{text}");
        assert!(json.check(&report.minimal.apply(&text)).unwrap().diagnostics.is_empty(), "{text}");
    }
}

#[test]
fn openers_that_need_no_closer_do_not_crowd_out_a_repair() {
    let grammar = r#"all = (("[" "x" "[" | "(" "x" ")") ";")* ; %skip /\s/ ;"#;
    let language = Language::from_grammar("intervals", grammar, None).unwrap();
    let text = |slip: &str| format!("{}(x{slip};\n(x);\n", "[x[;\n".repeat(400));
    let report = language.check(&text("")).unwrap();
    assert!(!report.cut_short);
    assert_eq!(report.first_fixes().apply(&text("")), text(")"));
}

#[test]
fn past_the_budget_the_repair_is_still_valid() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..4_000)
        .map(|_| rng.choice(" \n(){}[],:=\"'ab1".chars().collect::<Vec<_>>()).unwrap())
        .collect();
    for (language, text) in
        [("json", &"[".repeat(99_999)), ("json", &noise), ("lua", &noise), ("python", &noise)]
    {
        let report = check(language, text);
        assert!(report.cut_short || language != "json");
        assert!(
            check(language, &report.first_fixes().apply(text)).diagnostics.is_empty(),
            "{language}"
        );
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    assert_eq!(
        Language::builtin("json").unwrap().check(&"[".repeat(100_001)),
        Err(Unchecked::TooDeep)
    );
}
