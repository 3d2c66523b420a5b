//! What the command prints.

use std::process::Command;

use serde_json::{Value, json};

const HOPCROFT: &str = r#"s = a b | b c ; a = b a | "a" ; b = c c | "b" ; c = a b | "a" ;"#;
const SUMS: &str =
    r#"sum = term ("+" term)* ; term = NUMBER | "(" sum ")" ; NUMBER = /[0-9]+/ ; %skip /\s+/ ;"#;

/// Standard output, or standard error after exit 2. A grammar without a `=` is a language's name.
fn distance(grammar: &str, text: &str, options: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.darn"), grammar).unwrap();
    std::fs::write(folder.path().join("input"), text).unwrap();
    let which =
        if grammar.contains('=') { ["--grammar", "g.darn"] } else { ["--language", grammar] };
    let mut command = Command::new(env!("CARGO_BIN_EXE_darn"));
    command.current_dir(&folder).env("NO_COLOR", "1").args(["distance", "input"]).args(which);
    let output = command.args(options.split_whitespace()).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(2) if output.stdout.is_empty() => Err(String::from_utf8(output.stderr).unwrap()),
        _ => panic!("{output:?}"),
    }
}

fn answer(grammar: &str, text: &str, options: &str) -> Value {
    serde_json::from_str(&distance(grammar, text, &format!("--format json {options}")).unwrap())
        .unwrap()
}

#[test]
fn baaba_has_the_table_of_the_membership_paper() {
    let expected = "\
distance 0 (exact; by cyk)

table:
   b    a      a      b      a
b  {b}  {s,a}  ∅      ∅      {s,a,c}
a       {a,c}  {b}    {b}    {s,a,c}
a              {a,c}  {s,c}  {b}
b                     {b}    {s,a}
a                            {a,c}
";
    assert_eq!(distance(HOPCROFT, "baaba", "--engine cyk --table").unwrap(), expected);
}

#[test]
fn edits_are_marked_in_the_text_and_in_the_tree() {
    let expected = "\
distance 1 (exact; by valiant)

edits:
   2 | (2 [-?-]{+++} 3)

corrected:
1 +
(2 + 3)

tree:
sum
  term
    1
  +
  term
    (
    sum
      term
        2
      [-?-]{+++}
      term
        3
    )
";
    assert_eq!(distance(SUMS, "1 +\n(2 ? 3)\n", "--engine valiant --tree").unwrap(), expected);
}

#[test]
fn a_json_tree_holds_each_kind_of_edit() {
    let grammar = r#"s = "a" inner "e" "f" "g" "h" none ; inner = "b" "c" "d" ; none = ;"#;
    let leaf = |text: &str| json!({"token": format!("\"{text}\""), "text": text});
    let tree = json!({"rule": "s", "children": [
        leaf("a"),
        {"rule": "inner", "children": [leaf("b"), {"token": "\"c\"", "text": "c", "edit": "insert"}, leaf("d")]},
        leaf("e"),
        {"token": "\"f\"", "text": "f", "edit": "replace", "was": "a"},
        leaf("g"),
        leaf("h"),
        {"rule": "none", "children": []},
        {"token": "\"b\"", "text": "b", "edit": "delete"},
    ]});
    for engine in
        ["auto", "cyk", "valiant", "earley", "top-down", "linear", "grid", "nonuniform-grid"]
    {
        let answer = answer(grammar, "abdeaghb", &format!("--tree --engine {engine}"));
        assert_eq!(
            (&answer["engine"], &answer["distance"], &answer["tree"]),
            (&json!(engine), &json!(3), &tree)
        );
    }
}

#[test]
fn tokens_are_kept_apart_only_where_they_would_run_together() {
    let words = r#"s = "let" NAME "=" NAME ; NAME = /[a-z]+/ ; %sample NAME "x" ; %skip / +/ ;"#;
    assert_eq!(answer(words, "let=y", "")["corrected"], "let x=y");
    assert_eq!(answer(words, "let?a=?y", "")["corrected"], "let a=y");
    let glued = r#"s = NAME NAME ; NAME = /[a-z]+/ ;"#;
    assert!(distance(glued, "a", "").unwrap_err().contains("run together"));
}

#[test]
fn an_edit_may_change_gaps_that_no_rule_asks_about() {
    let cases = [
        ("import a } from 'b';\n", "import a  from 'b';\n"),
        ("import a from 'b' }\nimport c from 'd';\n", "import a from 'b' ;\nimport c from 'd';\n"),
    ];
    for (text, corrected) in cases {
        let found = answer("javascript", text, "--engine valiant");
        assert_eq!((&found["distance"], &found["corrected"]), (&json!(1), &json!(corrected)));
    }
    let shown = distance("javascript", cases[0].0, "--engine valiant").unwrap();
    assert!(shown.contains("import a [-}-] from"), "{shown}");
}

#[test]
fn a_repair_that_cannot_be_written_names_its_line_and_its_token() {
    let guarded = r#"s = "a" "a" B ; B = /b/ ; %guard B after "c" ; s |= "c" "c" "c" "c" "c" ; %skip /\s+/ ;"#;
    let error = distance(guarded, "a\na\nb", "").unwrap_err();
    assert!(error.contains("on line 3, the lexer would give stray text for B"), "{error}");
}

#[test]
fn layout_tokens_are_written_as_line_breaks_and_indentation() {
    for text in
        ["if a:\nb\nc = (\n", "def f():\n    a\n      b\n  c\n", "while a # why\n  b\n", "  a b\n"]
    {
        let found = answer("python", text, "--engine valiant");
        assert_ne!(found["distance"], 0);
        assert_eq!(
            answer("python", found["corrected"].as_str().unwrap(), "")["distance"],
            0,
            "{found}"
        );
    }
}

#[test]
fn a_repair_that_moves_layout_tokens_keeps_comments_and_spacing() {
    for (text, corrected) in [
        ("if a:  # one\r\n\tb\r\n\t\tc  # two\r\n", "if a:  # one\r\n\tb\r\n\tc  # two\r\n"),
        ("a  = \\\n  f'{b} c'\nif a  # one\n: c\n", "a  = \\\n  f'{b} c'\nif a : c # one\n"),
    ] {
        assert_eq!(answer("python", text, "--engine valiant")["corrected"], corrected);
    }
}

#[test]
fn a_strand_of_rna_needs_more_edits_to_fold_at_less_depth() {
    let (rna, strand) =
        (include_str!("../../examples/rna.darn"), include_str!("../../examples/strand.txt"));
    for engine in ["auto", "cyk", "valiant", "earley"] {
        let distances = ["", "--depth 2", "--depth 1", "--depth 0"].map(|depth| {
            answer(rna, strand, &format!("--engine {engine} {depth}"))["distance"].take()
        });
        assert_eq!(distances, [1, 1, 1, 3], "{engine}");
    }
    let fold = |children: Value| json!({"rule": "fold", "children": children});
    let base = |text: &str| json!({"token": format!("\"{text}\""), "text": text});
    let pair = |a, b| fold(json!([base(a), fold(json!([])), base(b)]));
    let tree = &answer(rna, "AUGC", "--depth 1 --tree")["tree"];
    assert_eq!(*tree, fold(json!([pair("A", "U"), pair("G", "C")])));
}

#[test]
fn bounded_says_when_the_bound_is_passed() {
    let within = answer(SUMS, "1 ? 2 ? 3 ? 4", "--engine bounded --bound 3");
    assert_eq!(
        [&within["distance"], &within["exact"], &within["exceeds_bound"]],
        [&json!(3), &json!(true), &json!(false)]
    );
    let past = answer(SUMS, "1 ? 2 ? 3 ? 4", "--engine bounded --bound 2");
    assert_eq!(
        [&past["distance"], &past["exact"], &past["exceeds_bound"]],
        [&json!(6), &json!(false), &json!(true)]
    );
}

#[test]
fn auto_takes_the_quadratic_engine_where_it_can() {
    assert_eq!(answer(r#"s = "a" s "b" | ;"#, &"ba".repeat(300), "")["answered_by"], "linear");
}

#[test]
fn refusals_name_their_cause() {
    let long = "1+".repeat(100_000);
    let doubling: String = (0..20).map(|rule| format!("r{rule} = r{0} r{0} ;", rule + 1)).collect();
    for (grammar, text, options, cause) in [
        (SUMS, "1", "--engine linear", "the rule `sum` is not linear"),
        (SUMS, "1", "--engine bounded", "--bound"),
        (SUMS, "1", "--bound 1", "goes with `--engine bounded`"),
        (SUMS, "1", "--gamma 2", "goes with `--engine grid`"),
        (SUMS, "1", "--engine grid --gamma 0", "--gamma"),
        (SUMS, "1", "--depth 1000000", "a depth of at most"),
        (r#"s = a a ; a = b b ; b = "b" ;"#, "b", "--depth 1", "the shallowest has 2"),
        (SUMS, &long, "--table", "at most 40 tokens"),
        (r#"s = "a" s ;"#, "a", "", "`s`"),
        (&(doubling + r#"r20 = "a" ;"#), "a", "", "shortest text"),
    ] {
        let error = distance(grammar, text, options).unwrap_err();
        assert!(error.contains(cause), "{options}: {error}");
    }
    for engine in
        ["cyk", "valiant", "bounded --bound 1", "earley", "top-down", "grid", "nonuniform-grid"]
    {
        let error = distance(SUMS, &long, &format!("--engine {engine}")).unwrap_err();
        assert!(
            error.contains("GiB for 200000 tokens") && error.contains("`auto` would serve"),
            "{error}"
        );
    }
}
