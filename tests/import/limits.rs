//! A grammar may come with a repository that the user merely opened.

use crate::Grammar;

/// Forty definitions, of which each uses the next twice.
fn doubling(line: impl Fn(usize, usize) -> String) -> String {
    (0..40).map(|level| line(level, level + 1) + "\n").collect()
}

#[test]
fn a_huge_file_is_refused() {
    Grammar::new(&[("g.darn", &" ".repeat(5 << 20))]).is_refused(&["limit of 4 MiB"]);
}

#[test]
fn a_grammar_that_imports_itself_is_refused() {
    let files =
        [("A.g4", "grammar A; import B; s: 'a';"), ("B.g4", "grammar B; import A; t: 'b';")];
    Grammar::new(&files).is_refused(&["`A` imports itself", "B.g4:1:19"]);
    Grammar::new(&[("a.lark", "%import .a.x\nstart: x")]).is_refused(&["`a.lark` imports itself"]);
}

#[test]
fn deep_nesting_is_refused() {
    let groups = "(".repeat(100_000);
    for file in [
        ("T.g4", format!("grammar T; s: {groups}")),
        ("T.g4", format!("grammar T; s: {}", "~".repeat(100_000))),
        ("t.lark", format!("start: {groups}")),
        ("t.lark", format!("start: /{groups}/")),
        ("t.darn", format!("s = {groups}")),
    ] {
        Grammar::new(&[(file.0, &file.1)]).is_refused(&["limit"]);
    }
}

#[test]
fn a_long_chain_of_fragments_is_refused() {
    let chain: String =
        (0..5_000).map(|link| format!("fragment F{link}: F{};", link + 1)).collect();
    Grammar::new(&[("T.g4", &format!("grammar T; s: A; A: F0; {chain} F5000: 'a';"))])
        .is_refused(&["limit"]);
}

#[test]
fn what_would_explode_is_refused() {
    let fragments = doubling(|this, next| format!("fragment F{this}: F{next} F{next};"));
    let terminals = doubling(|this, next| format!("F{this}: F{next} F{next}"));
    for file in [
        ("T.g4", format!("grammar T; s: A; A: F0; {fragments} fragment F40: 'a';")),
        ("T.g4", format!("grammar T; s: A; A: F0*? 'b'; {fragments} fragment F40: 'a';")),
        ("t.lark", format!("start: F0\n{terminals}F40: \"a\"")),
        ("t.lark", "start: ((\"a\" ~ 1000) ~ 1000) ~ 1000".into()),
        ("t.lark", "start: t{\"a\"}\nt{x}: x | t{t{x}}".into()),
        ("t.lark", "start: /((a{1000}){1000}){1000}/".into()),
    ] {
        Grammar::new(&[(file.0, &file.1)]).is_refused(&["limit"]);
    }
    let definitions = doubling(|this, next| format!("F{next} {{F{this}}}{{F{this}}}"));
    let lexer = format!("F0 a\n{definitions}%%\n{{F40}} return A;");
    Grammar::new(&[("t.y", "%token A\n%%\ns: A;"), ("t.l", &lexer)]).is_refused(&["limit"]);
}
