//! Damage that comes as a whole is one diagnostic, by its name. All these cases are model-written.

use super::{check, mended};

/// `⏎` is a line break, of each sort in turn.
#[track_caller]
fn assert_one_diagnostic(language: &str, broken: &str, message: &str, fixed: &str) {
    for line_break in ["\n", "\r\n"] {
        let [broken, fixed] = [broken, fixed].map(|text| text.replace('⏎', line_break));
        let report = check(language, &broken);
        let messages: Vec<_> = report.diagnostics.iter().map(|found| &found.message).collect();
        assert_eq!(messages, [message], "{broken:?}");
        assert_eq!(report.first_fixes().apply(&broken), fixed, "{broken:?}");
    }
}

/// A language, and a text before, as two ways to go on, and after.
const TEXTS: &[(&str, [&str; 4])] = &[
    ("css", ["a {⏎", "  top: 0;⏎", "  left: 0;⏎", "}⏎"]),
    ("dot", ["graph {⏎", "  a -- b⏎", "  b -- c⏎", "}⏎"]),
    ("graphql", ["type A {⏎", "  b: B⏎", "  c: C⏎", "}⏎"]),
    ("java", ["class A {⏎", "  int b;⏎", "  int c;⏎", "}⏎"]),
    ("json", ["{⏎", "  \"a\": 1,⏎", "  \"b\": 2,⏎", "  \"c\": 3⏎}⏎"]),
    ("json5", ["{⏎", "  a: 1,⏎", "  b: 2,⏎", "}⏎"]),
    ("jsonc", ["[⏎", "  true,⏎", "  false,⏎", "]⏎"]),
    ("jsonl", ["{}⏎", "{\"a\": 1}⏎", "{\"b\": 2}⏎", "{}⏎"]),
    ("lua", ["if a then⏎", "  b = 1⏎", "  c = 2⏎", "end⏎"]),
    ("protobuf", ["message A {⏎", "  B b = 1;⏎", "  C c = 2;⏎", "}⏎"]),
    ("python", ["if a:⏎", "    b = 1⏎", "    c = 2⏎", "d()⏎"]),
    ("sqlite", ["SELECT⏎", "  a,⏎", "  b,⏎", "  c FROM d;⏎"]),
    ("toml", ["[a]⏎", "b = 1⏎", "c = 2⏎", "d = 3⏎"]),
];

fn conflict(ours: &str, theirs: &str) -> String {
    format!("<<<<<<< HEAD⏎{ours}=======⏎{theirs}>>>>>>> topic⏎")
}

#[test]
fn a_merge_conflict_offers_both_sides_and_each() {
    // To DOT, the markers are the brackets of a valid HTML string.
    for &(language, [before, ours, theirs, after]) in TEXTS.iter().filter(|text| text.0 != "dot") {
        let text = |middle: &str| format!("{before}{middle}{after}").replace('⏎', "\n");
        let broken = text(&conflict(ours, theirs));
        let report = check(language, &broken);
        let [diagnostic] = &report.diagnostics[..] else { panic!("{language}: {report:?}") };
        assert_eq!(diagnostic.message, "unresolved merge conflict");
        let fixes: Vec<_> =
            diagnostic.fixes.iter().map(|fix| (&*fix.title, fix.apply(&broken))).collect();
        let expected = [
            ("Keep both", text(&[ours, theirs].concat())),
            ("Keep ours (`HEAD`)", text(ours)),
            ("Keep theirs (`topic`)", text(theirs)),
        ];
        assert_eq!(fixes, expected, "{language}");
        assert!(diagnostic.fixes.iter().all(|fix| !fix.sure), "{language}");
    }
}

#[test]
fn a_conflict_may_show_its_base_or_end_a_list() {
    let message = "unresolved merge conflict";
    let with_base = conflict("a = 1⏎||||||| base⏎a = 0⏎", "b = 2⏎");
    assert_one_diagnostic("python", &with_base, message, "a = 1⏎b = 2⏎");
    let last_items = format!("[⏎{}]⏎", conflict("  1⏎", "  2⏎"));
    assert_one_diagnostic("json", &last_items, message, "[⏎  1,⏎  2⏎]⏎");
}

#[test]
fn each_of_many_conflicts_is_one_diagnostic() {
    let text = (conflict("a = 1⏎", "a = 2⏎") + "b = 3⏎").repeat(40).replace('⏎', "\n");
    let report = check("toml", &text);
    assert_eq!((report.diagnostics.len(), report.cut_short), (40, false));
}

#[test]
fn a_fence_comes_off_in_every_language() {
    for (language, parts) in TEXTS {
        let text = parts.concat();
        let fenced = format!("```{language}⏎{text}```⏎");
        let message = "this file's content is wrapped in a Markdown fence";
        assert_one_diagnostic(language, &fenced, message, &text);

        let reply = format!("Here's the file you asked for:⏎⏎{fenced}⏎I hope it helps!⏎");
        let message = "this file's content is wrapped in other text and a Markdown fence";
        assert_one_diagnostic(language, &reply, message, &text);

        let reasoned = format!("<think>⏎They want a file.⏎</think>⏎⏎{text}");
        let message = "this file's content comes after a `<think>` block";
        assert_one_diagnostic(language, &reasoned, message, &text);
    }
}

#[test]
fn prose_comes_off_data() {
    let (lead, tail) = ("Here is the file:⏎⏎", "⏎Let me know if you need more.⏎");
    for (language, data) in [("toml", "[a]⏎b = 1⏎"), ("jsonl", "[1]⏎[2]⏎"), ("json", "[1]⏎")]
    {
        let message = "this file's content comes after other text";
        assert_one_diagnostic(language, &[lead, data].concat(), message, data);
        let message = "other text follows the data";
        assert_one_diagnostic(language, &[data, tail].concat(), message, data);
    }
}

#[test]
fn a_fence_around_a_part_comes_off() {
    let (broken, message) = ("a = 1⏎```py⏎b = 2⏎```⏎c = 3⏎", "a Markdown fence cannot stand here");
    assert_one_diagnostic("python", broken, message, "a = 1⏎b = 2⏎c = 3⏎");
}

#[test]
fn line_numbers_come_off_in_every_language() {
    let styles: [fn(usize) -> String; 4] = [
        |number| format!("{number:6}\t"),
        |number| format!("{number:<3}"),
        |number| format!("{number:2} | "),
        |number| format!("{number}: "),
    ];
    for (language, parts) in TEXTS {
        let text = parts.concat();
        let lines: Vec<&str> = text.split_inclusive('⏎').collect();
        let message = format!("{} lines start with a line number", lines.len());
        for style in styles {
            let numbered: String = (8..).zip(&lines).map(|(at, line)| style(at) + line).collect();
            assert_one_diagnostic(language, &numbered, &message, &text);
        }
    }
}

#[test]
fn prompts_come_off_and_output_is_kept() {
    for (language, broken, prompt, fixed) in [
        ("python", ">>> if a:⏎...     b()⏎", ">>>", "if a:⏎    b()⏎"),
        ("python", ">>> 1 + 1⏎2⏎>>> f⏎<function f>⏎", ">>>", "1 + 1⏎# 2⏎f⏎# <function f>⏎"),
        ("python", "In [1]: if a:⏎   ...:     b()⏎", "In [1]:", "if a:⏎    b()⏎"),
        ("lua", "> a = 1⏎> f(a)⏎", ">", "a = 1⏎f(a)⏎"),
        ("sqlite", "sqlite> SELECT a⏎   ...> FROM b;⏎", "sqlite>", "SELECT a⏎FROM b;⏎"),
    ] {
        let message = format!("2 lines start with a prompt such as `{prompt}`");
        assert_one_diagnostic(language, broken, &message, fixed);
    }
}

#[test]
fn no_break_spaces_become_plain_outside_strings() {
    for (language, text) in [
        ("python", "if a:⏎~ ~ b = '\u{a0}'⏎~ ~ c()⏎"),
        ("json", "[⏎~ \"\u{a0}\",⏎~ 1⏎]⏎"),
        ("lua", "do⏎~ a()⏎~ b()⏎end⏎"),
    ] {
        let message = "2 lines are indented with no-break spaces (U+00A0)";
        let [broken, fixed] = ["\u{a0}", " "].map(|space| text.replace('~', space));
        assert_one_diagnostic(language, &broken, message, &fixed);
    }
}

#[test]
fn the_fewer_of_tabs_and_spaces_give_way() {
    assert_one_diagnostic(
        "python",
        "if a:⏎    b()⏎\tc()⏎\td()⏎    e()⏎    f()⏎",
        "2 lines are indented with tabs, and the others with spaces",
        "if a:⏎    b()⏎    c()⏎    d()⏎    e()⏎    f()⏎",
    );
    assert_one_diagnostic(
        "python",
        "if a:⏎\tb()⏎    c()⏎\td()⏎",
        "this line is indented with spaces, and the others with tabs",
        "if a:⏎\tb()⏎\tc()⏎\td()⏎",
    );
}

#[test]
fn lone_carriage_returns_are_converted_where_they_end_no_line() {
    let text = "# A note\r[a]\rb = \"c\"\r";
    let message = "this file's lines end in CR alone, and must end in LF or CRLF";
    assert_one_diagnostic("toml", text, message, &text.replace('\r', "\n"));
}

#[test]
fn data_that_is_cut_off_is_kept_and_closed() {
    let (broken, fixed) = (r#"{"name": "Ada", "city": "New"#, r#"{"name": "Ada", "city": "New"}"#);
    assert_one_diagnostic("json", broken, "the text is cut off in this string", fixed);
    assert_one_diagnostic("json5", "{a: [1, 2,", "the text is cut off here", "{a: [1, 2]}");
}

#[test]
fn what_only_looks_like_such_damage_is_mended_as_a_slip() {
    for (language, broken, fixed) in [
        ("python", "a = {\n1: b,\n2: c\n3: d,\n}\n", "a = {\n1: b,\n2: c,\n3: d,\n}\n"),
        ("python", "'''\n>>> a\n```\n'''\nf(1\n", "'''\n>>> a\n```\n'''\nf(1)\n"),
        ("lua", "--[[\n=======\n]]\nf(1\n", "--[[\n=======\n]]\nf(1)\n"),
        ("json5", "{a: ['b', c: true}", "{a: ['b'], c: true}"),
        ("jsonl", "[\"a]\n[\"b\"]\n", "[\"a\"]\n[\"b\"]\n"),
        ("json", "{\n \"a\": \"b,\n \"c\": 1\n}\n", "{\n \"a\": \"b\",\n \"c\": 1\n}\n"),
    ] {
        assert_eq!(mended(language, broken), fixed);
    }
}

#[test]
fn a_fenced_file_does_not_become_one_string() {
    let text = "[tool]\nname = \"darn\"\n";
    assert_eq!(mended("toml", &format!("```toml\n{text}```\n")), text);
}

#[test]
fn a_fix_is_sure_only_if_no_data_can_be_lost_or_invented() {
    for (language, text, is_sure) in [
        ("json", "Here it is:\n```json\n[1]\n```\n", true),
        ("json", "{name: 'Ada', 'tags': ('a', 'b'), 'age': .5, 'wed': True}", true),
        ("json", "Use [1, 2] or [3, 4].", false),
        ("json", "name: Ada\ntags: [1, 2]\n", false),
        ("json", "[1, 2, ...]", false),
        ("json", "[\"a\", \"b", false),
        ("python", ">>> a = 1\n>>> b = 2\n", true),
        ("python", ">>> a\n1\n>>> b\n", false),
        ("python", "This sets it:\n```\na = 1\n```\n", false),
    ] {
        let report = check(language, text);
        let all_are_sure = report.diagnostics.iter().all(|found| found.fixes[0].sure);
        assert_eq!(all_are_sure, is_sure, "{text:?}");
    }
}

#[test]
fn the_quotes_of_printed_data_are_one_mistake() {
    let printed = format!("[{}]", ["{'a': \"it's\", 'b': ['c']}"; 10].join(", "));
    let fixed = format!("[{}]", [r#"{"a": "it's", "b": ["c"]}"#; 10].join(", "));
    let report = check("json", &printed);
    let [diagnostic] = &report.diagnostics[..] else { panic!("{report:?}") };
    assert_eq!(diagnostic.message, "30 strings need the quotes `\"`");
    assert_eq!(report.first_fixes().apply(&printed), fixed);
}
