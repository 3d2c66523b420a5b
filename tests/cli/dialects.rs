//! Files that are not quite in the language that their names say. All cases are model-written.

use serde_json::Value;

use crate::{Folder, run};

/// A file's name and text, a marker file beside it, and the lines of its mistakes.
type Case<'a> = (&'a str, &'a str, &'a str, &'a [u64]);

fn report(folder: &Folder, arguments: &str) -> Value {
    folder.darn(&format!("check --format json {arguments}")).json().remove(0)
}

fn faulty_lines(report: &Value) -> Vec<u64> {
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let mut lines = Vec::from_iter(diagnostics.map(|it| it["line"].as_u64().unwrap()));
    lines.dedup();
    lines
}

fn are_checked(cases: &[Case]) {
    for &(name, text, marker, lines) in cases {
        for line_end in ["\n", "\r\n"] {
            let folder = Folder::with(&[(name, &text.replace('\n', line_end)), (marker, "")]);
            let report = report(&folder, name);
            assert_eq!(
                (&faulty_lines(&report)[..], report.get("unchecked")),
                (lines, None),
                "{text}"
            );
        }
    }
}

#[test]
fn a_healthy_project_gets_no_word_and_no_change() {
    for line in include_str!("healthy.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (path, text) = (case["path"].as_str().unwrap(), case["text"].as_str().unwrap());
        let folder = Folder::with(&[(path, text)]);
        for (name, text) in case["beside"].as_object().into_iter().flatten() {
            folder.write(name, text.as_str().unwrap());
        }
        for command in ["check", "fix --write --force"] {
            let run = folder.darn(command);
            assert_eq!((run.status, run.text(), &*run.stderr), (0, "", ""), "{}", case["id"]);
        }
        assert_eq!(folder.text(path), text);
    }
}

#[test]
fn real_mistakes_still_show() {
    are_checked(&[
        ("a.json", "{\n\"a\": \"http://b\",\n}", "none", &[2]),
        ("package.json", "{\n// a\n\"b\": 1}", "none", &[2]),
        ("a.yml", "a: ${{ b }}\nc: !Ref d\ne: \"{{ .F }}\"\n g: h\n", "none", &[4]),
        ("a.yml", "a: \"{{ b }}\"\nc: {{ d }}/e\n", "none", &[2]),
        ("a.lua", "local n = 0\nn += 1\n", "none", &[2]),
        ("a.lua", "t = {{a = 1 b = 2}}\nu = {{f(a b)}}\n", "none", &[1, 2]),
        ("a.json", "{\n\"a\": \"{{ name }}\"\n\"b\": \"${c}\"}", "cookiecutter.json", &[2]),
        ("a.json", "{\n\"a\": '{{ name }}'}", "none", &[2]),
        ("a.json", "{\n\"a\": {{ name }}\",\n\"b\": 1}", "none", &[2]),
        ("a.json", "[\n{\"a\": 1}\n{\"a\": 2}\n]", "none", &[2]),
        ("a.lua", "f(a b)\ngoto done\nx = a << 1\n::done::\n", "aftman.toml", &[1]),
        ("a.py", "x = \"{% if a %}\"\nif x\n    pass\n", "none", &[2]),
        ("a.py", "!pip install wool\n", "none", &[1]),
        ("a.java", "class A { Object a = new B() {{ put(a) }}; }", "none", &[1]),
        ("a.css", "a { color: $red; }\n", "none", &[1]),
    ]);
}

#[test]
fn a_mistake_in_a_dialect_shows_alone() {
    are_checked(&[
        ("a.json", "// Costs ${price}.\n[1,\n2 3,\n]", "none", &[3]),
        ("a.json", "{\"a\": 1}\n{\"a\": 2}\n{\"a\" 3}\n", "none", &[3]),
        ("a.lua", "local n: number = 0\nn += 1\nprint(n 1)\n", ".luaurc", &[3]),
        ("a.lua", "// It's so.\nif !a && b != \"//\" then end\nf(a b)\n", "glualint.json", &[3]),
        ("a.lua", "n += 1\nf(a b)\n", "pdxinfo", &[2]),
        ("a.py", "# %%\n!ls \\\n -l\nf(a b)\n# %%\n%%bash\necho 'é\n# %%\nx = !ls\n", "none", &[4]),
        ("a.css", "$a: 1px;\na {\n  top: $a;\n  left 0;\n}\n", "postcss.config.js", &[4]),
    ]);
}

#[test]
fn a_repair_keeps_the_dialect_s_own_syntax() {
    let folder = Folder::with(&[("cl_a.lua", "if !a then // é\n\tprint(1\nend\n")]);
    assert_eq!(folder.darn("fix --write").status, 0);
    assert_eq!(folder.text("cl_a.lua"), "if !a then // é\n\tprint(1)\nend\n");
}

#[test]
fn a_file_is_passed_over_with_the_reason() {
    let template = "{\n\"a\": {{ value }}\n}";
    let folder = Folder::with(&[
        ("a.json", template),
        ("b.json", "[1 2,\n\"{{ \"/\" | url }}\"]"),
        ("mod/fxmanifest.lua", ""),
        ("mod/client/c.lua", "a = b?.c"),
        ("lib/README.md", "# Socks\nA library for Pico-8."),
        ("lib/d.lua", "n += 1"),
    ]);
    for (name, reason) in [
        ("a.json", "it looks like a template, going by line 2"),
        ("b.json", "it looks like a template, going by line 2"),
        ("mod/client/c.lua", "it looks like FiveM's Lua, going by `fxmanifest.lua`"),
        ("lib/d.lua", "it looks like the Lua of PICO-8 or Picotron, going by `README.md`"),
    ] {
        assert_eq!(report(&folder, name)["unchecked"], reason);
        folder.darn(&format!("check {name}")).says(0, reason);
        folder.darn(&format!("fix --write --force {name}")).says(0, reason);
    }
    folder.darn("check --quiet a.json").is_quiet();
    assert_eq!(folder.darn("fix a.json").text(), template);
    let mut command = folder.command(crate::DARN);
    run(command.args(["check", "--stdin-filename", "mod/new.lua"]), b"a?.b()").says(0, "FiveM");
}

#[test]
fn c_is_checked_only_where_its_macros_are_known() {
    let program = |head: &str| format!("{head}\nint main(void) {{\n    return 0\n}}\n");
    for head in [
        "",
        "#include<stdio.h>",
        "# include <sys/types.h> // for pid_t",
        "#define N 100",
        "#define max(a, b) ((a) > (b) ? (a) : (b))",
        "#define GREETING \"hello; you\"",
        "#define ll long long",
    ] {
        are_checked(&[("a.c", &program(head), "none", &[3])]);
    }
    for (name, text, reason) in [
        ("a.c", program("#include <stdio.h>\n#include \"a.h\""), "macros, going by line 2"),
        ("a.c", program("#include <sys/queue.h>"), "another file's macros"),
        ("a.c", program("#define rep(i, n) for (i = 0; i < n; i++)"), "change its syntax"),
        ("a.c", program("#define ll long long\nll int a;"), "change its syntax"),
        ("a.c", program("#ifdef _MSC_VER\n#endif"), "one build to another"),
        ("a.C", program("#include <vector>"), "C++"),
        ("a.c", "local int f(void) { }".into(), "a part of another C file"),
        ("a.h", "#include <stdio.h>\nstruct A { A(); int f() const; };".into(), "may be C++"),
    ] {
        let folder = Folder::with(&[(name, &text)]);
        folder.darn(&format!("check {name}")).says(0, reason);
        assert_eq!(folder.darn(&format!("check --language c {name}")).status, 1, "{text}");
    }
}

#[test]
fn a_rust_file_may_be_no_module() {
    for (text, reason) in [
        ("// Generated.\n&[(\"a\", 1)]", "an expression for `include!`"),
        ("#![feature(yeet_expr)]\nfn f() { do yeet; }", "experimental syntax"),
        ("trait r#{{ name }} {}", "a template"),
        ("#pragma version(1)\nvoid root() { }", "RenderScript"),
    ] {
        Folder::with(&[("a.rs", text)]).darn("check a.rs").says(0, reason);
    }
    are_checked(&[
        ("a.rs", "[derive(Debug)]\nstruct A;\n", "none", &[1]),
        ("a.rs", "//! The IR (typed), or \"tree\".\nstruct A\nstruct B;\n", "none", &[2]),
    ]);
}

#[test]
fn a_marker_counts_only_in_its_own_repository() {
    let folder = Folder::with(&[("game.p8", ""), ("lib/a.lua", "n += 1")]);
    folder.darn("check").is_quiet();
    folder.write("lib/.git", "");
    assert_eq!(folder.darn("check").status, 1);
}

#[test]
fn a_language_that_is_named_has_no_dialects() {
    let folder = Folder::with(&[("a.json", "// a\n1"), ("b.json", "[${b}]")]);
    for name in ["a.json", "b.json"] {
        assert_eq!(folder.darn(&format!("check --language json {name}")).status, 1);
    }
    folder.write("darn.toml", "[[language]]\nname = 'json'\nfiles = ['*.json']\n");
    assert!(folder.darn("check").stderr.contains("in 2 files"));
}
