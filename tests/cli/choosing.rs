use crate::{BROKEN, DARN, Folder, MENDED, SUM_GRAMMAR, run};

const SUM_PROJECT: &str =
    "[[language]]\nname = 'sum'\ngrammar = 'tools/sum.darn'\nfiles = ['*.sum', 'sums/*.json']\n";

#[test]
fn a_folder_is_walked_as_ripgrep_does() {
    let folder = Folder::with(&[
        ("DATA.JSON", MENDED),
        ("bin/tool", "#!/usr/bin/env -S lua5.4 -W\n"),
        ("bin/other", "#!/bin/sh\n"),
        ("notes.txt", ""),
        ("image.json", "\0\x01\x02"),
        (".hidden/a.json", BROKEN),
        (".ignore", "built\n"),
        ("built/a.json", BROKEN),
    ]);
    assert_eq!(folder.languages("."), ["./DATA.JSON json", "./bin/tool lua"]);
    folder.darn("check .").is_quiet();
    assert_eq!(folder.languages("--language lua ."), ["./bin/tool lua"]);
}

#[test]
fn a_named_file_that_cannot_be_checked_is_an_error() {
    let folder =
        Folder::with(&[("notes.txt", ""), ("image.json", "\0\x01\x02"), ("empty/notes.txt", "")]);
    folder.darn("check notes.txt").says(2, "notes.txt: its language is not known");
    folder.darn("check image.json").says(2, "image.json: the file is binary");
    folder
        .darn("check --language jsno empty")
        .says(2, "unknown language `jsno`; did you mean `json`?");
    folder.darn("check --skip-unknown notes.txt image.json").says(0, "found no files to check");
}

#[test]
fn standard_input_goes_by_its_first_line() {
    let folder = Folder::with(&[]);
    let report =
        run(folder.command(DARN).args(["check", "--format=json", "-"]), b"#!/usr/bin/luajit\n")
            .json();
    assert_eq!([&report[0]["path"], &report[0]["language"]], ["-", "lua"]);
}

#[test]
fn the_nearest_darn_toml_comes_first() {
    let folder = Folder::with(&[
        ("darn.toml", SUM_PROJECT),
        ("tools/sum.darn", SUM_GRAMMAR),
        ("src/deep/a.sum", "1 + 2"),
        ("sums/b.json", "1 + 2"),
        ("src/sums/c.json", MENDED),
        ("inner/darn.toml", "[[language]]\nname = 'lua'\nfiles = ['*.conf']\n"),
        ("inner/d.conf", ""),
        ("inner/e.sum", ""),
    ]);
    let expected =
        ["src/deep/a.sum sum", "src/sums/c.json json", "sums/b.json sum", "inner/d.conf lua"];
    assert_eq!(folder.languages("src sums inner/d.conf inner/e.sum"), expected);
    assert_eq!(folder.languages("inner/../sums/b.json"), ["inner/../sums/b.json sum"]);
    assert_eq!(folder.languages("--language sum inner/e.sum"), ["inner/e.sum sum"]);
    assert!(folder.darn("languages").text().ends_with("*.sum sums/*.json\n"));
}

#[test]
fn darn_toml_switches_languages_and_paths_off() {
    let folder = Folder::with(&[
        ("darn.toml", "disable = ['lua']\nexclude = ['vendor/', '*.min.json', '!keep.min.json']\n"),
        ("src/a.lua", "if"),
        ("src/vendor/b.json", BROKEN),
        ("src/c.min.json", BROKEN),
        ("src/keep.min.json", MENDED),
    ]);
    assert_eq!(folder.languages("src"), ["src/keep.min.json json"]);
    folder.darn("fix --write src/a.lua src/vendor/b.json").is_quiet();
    folder.darn("fix src/c.min.json").says(2, "darn.toml switches this file off");
    assert_eq!(folder.darn("fix --language json src/c.min.json").text(), MENDED);
}

#[test]
fn a_grammar_can_start_at_any_rule() {
    let folder = Folder::with(&[("sum.darn", SUM_GRAMMAR), ("a", "1 + 2")]);
    folder.darn("check --grammar sum.darn a").is_quiet();
    assert_eq!(folder.darn("check --grammar sum.darn --start term a").status, 1);
    folder.darn("check --grammar sum.darn --start nothing a").says(2, "nothing");
}

#[test]
fn a_fault_in_the_project_is_told_once_with_its_place() {
    let faults = [
        (
            "darn.toml",
            "[[language]]\nname = 'sum'\nfile = []\n",
            "darn.toml:3:1: unknown key `file`; did you mean `files`?",
        ),
        (
            "darn.toml",
            "[language]\nname = 'lua'\n",
            "darn.toml:1:2: start each language with `[[language]]`",
        ),
        ("darn.toml", "exclude = 'a'\n", "darn.toml:1:1: `exclude` takes a list of strings"),
        (
            "darn.toml",
            "[[language]]\nfiles = []\n",
            "darn.toml:1:1: this `[[language]]` needs a `name`",
        ),
        ("darn.toml", "[[language]]\nname = 'lua'\nexclude = []", "`exclude` must stand above"),
        (
            "darn.toml",
            "disable = ['cobol']\n",
            "darn.toml:1:12: `cobol` is not a built-in language",
        ),
        ("darn.toml", "\nexclude = ['a[']\n", "darn.toml:2:11: error parsing glob 'a['"),
        (
            "darn.toml",
            &SUM_PROJECT.replace("tools/", ""),
            "darn.toml: language `sum`: cannot read the grammar",
        ),
        ("darn.toml", &format!("{SUM_PROJECT}model = 'a.sum'\n"), "a.sum: "),
        (
            "darn.toml",
            &"#".repeat((1 << 20) + 1),
            "darn.toml: the file is larger than the limit of 1 MiB",
        ),
        ("tools/sum.darn", "sum =\n  nothing ;\n", "sum.darn:2:3: "),
    ];
    for (name, text, cause) in faults {
        let folder = Folder::with(&[
            ("darn.toml", SUM_PROJECT),
            ("tools/sum.darn", SUM_GRAMMAR),
            (name, text),
        ]);
        ["a.sum", "b.sum"].iter().for_each(|name| folder.write(name, "1"));
        folder.darn("check a.sum b.sum").says(2, cause);
    }
}

#[test]
fn a_language_that_needs_a_program_is_not_checked() {
    let folder = Folder::with(&[
        ("g.darn", "a = \"x\" INDENT ;\n%external INDENT ;\n"),
        ("a", "y"),
        ("b", "y"),
    ]);
    folder.darn("check --grammar g.darn a b").says(0, "`g` files are not checked");
}

#[test]
fn json_whose_only_fault_is_comments_gets_one_diagnostic() {
    let commented = "// a\n{\n  /* b\n  */\n  \"url\": \"http://x\", // c\n  \"n\": /* d */ 1\n}\n";
    let folder = Folder::with(&[("package.json", commented), ("tsconfig.json", commented)]);
    let are_about_comments = || {
        let report = folder.darn("check --format json package.json").json().remove(0);
        let diagnostics = report["diagnostics"].as_array().unwrap().iter();
        Vec::from_iter(diagnostics.map(|it| it["message"].as_str().unwrap().contains("plain JSON")))
    };
    assert_eq!(are_about_comments(), [true]);
    let plain = "{\n  \"url\": \"http://x\",\n  \"n\": 1\n}\n";
    assert_eq!(folder.darn("fix package.json").text(), plain);
    folder.darn("fix --write package.json").says(1, "drops a name, a literal or a comment");
    folder.darn("check tsconfig.json").is_quiet();
    for other_fault in ["[\"//\",]", "[1/**/2]", "[1,] // a"] {
        folder.write("package.json", other_fault);
        assert!(are_about_comments().contains(&false), "{other_fault}");
    }
}
