//! `darn grammar check` on `.darn` files.

use crate::Grammar;

fn darn(text: &str) -> Grammar {
    Grammar::new(&[("g.darn", text)])
}

/// The status, and the first line of each finding.
fn findings(text: &str) -> (i32, Vec<String>) {
    let run = darn(text).check();
    let titles =
        run.stdout.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
    (run.status, titles.map(String::from).collect())
}

#[test]
fn an_error_is_drawn_under_its_source() {
    let drawing = "1 | list = itme* ;\n  |        ^^^^";
    darn("list = itme* ;\nitem = \"a\" ;").is_refused(&[
        "did you mean `item`?",
        "g.darn:1:8",
        drawing,
    ]);
    darn("s = A ;\nA = /(/ ;").is_refused(&["bad regex: unclosed group", "g.darn:2:5"]);
}

#[test]
fn every_syntax_error_is_shown_with_its_fix() {
    darn("// A list.\nlist = item* ;\nitem : \"a\" ;\n").is_refused(&[
        "a comment starts with `#`",
        "a definition has `=` after its name",
        "help: Replace `:` with `=`",
    ]);
}

#[test]
fn a_grammar_that_takes_no_white_space_is_warned_of() {
    let is_warned = |text| darn(text).check().stderr.contains("has no `%skip`");
    assert!(is_warned("s = \"a\"+ ;"));
    assert!(!is_warned("s = \"a\"+ ; %skip / / ;") && !is_warned("s = (\"a\" | B)+ ; B = /\\s/ ;"));
}

#[test]
fn rules_that_cannot_take_part_are_reported() {
    let unreachable = "warning: `lost` is unreachable from the start, `s`";
    assert_eq!(findings("s = \"a\" ; lost = \"b\" ;"), (0, vec![unreachable.into()]));
    let endless = "error: `loop` derives nothing: no alternative ever ends";
    assert_eq!(findings("s = \"a\" | loop ; loop = \"(\" loop ;"), (1, vec![endless.into()]));
}

#[test]
fn tokens_that_cannot_take_part_are_reported() {
    let empty = "error: `A` matches the empty string, which is never a token";
    assert_eq!(findings("s = A ; A = /a*/ ;"), (1, vec![empty.into()]));
    let beaten = "error: `HEX` can never win: `WORD` matches its text too";
    assert_eq!(
        findings("s = WORD | HEX ; WORD = /\\w+/ ; HEX = /[a-f]+/ ;"),
        (1, vec![beaten.into()])
    );
}

#[test]
fn a_token_that_wins_somewhere_is_not_reported() {
    for tokens in [
        "A = /[a-z]+/ ; B = /[a-zé]+/ ;",
        "A = /[a-z]+/ ; B = \"b\" ;",
        "A = /[a-z]+/ before /!/ ; B = /[a-z]+/ ;",
        "A = /[a-z]+/ -> push inner ; %mode inner ; B = /[a-z]+/ ;",
    ] {
        assert_eq!(findings(&format!("s = A B ; {tokens}")), (0, vec![]), "{tokens}");
    }
}

#[test]
fn the_class_is_named() {
    for (rules, class) in [
        ("s = \"a\" s | \"b\" ;", "regular"),
        ("s = \"(\" s \")\" | ;", "linear"),
        ("s = p p \"+\" p ; p = \"(\" p \")\" | \"x\" ;", "superlinear"),
        ("s = \"(\" s s \")\" | \"x\" ;", "general"),
    ] {
        let summary = darn(rules).check().stdout;
        assert!(summary.starts_with(&format!("g.darn: a {class} grammar of ")), "{summary}");
    }
}

#[test]
fn an_ultralinear_grammar_gets_its_k_and_the_error_of_the_grids() {
    let rules = r#"s = pair pair ; pair = "(" p p ")" ; p = "0" p "1" | ; %skip /\s/ ;"#;
    let expected = "\
g.darn: an ultralinear grammar of 3 rules and 4 tokens, which starts at `s`
g.darn: ultralinear with k = 2, so `darn distance` is at most 30·γ edits above the least with \
`--engine grid`, and 20·γ with `nonuniform-grid`
";
    assert_eq!(darn(rules).check().stdout, expected);
    assert!(!darn(r#"s = p* ; p = "(" p ")" | "x" ;"#).check().stdout.contains("ultralinear"));
}

#[test]
fn a_byte_order_mark_and_crlf_are_read() {
    darn("\u{feff}s = \"a\" ; # note\r\n%skip / / ;\r\n").tells(&[" a"], &["a a"]);
}
