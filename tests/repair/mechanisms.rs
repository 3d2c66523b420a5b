//! Conditions on gaps, guards on the previous token, and shared grammar text.

use darn_ls::Language;

const SCRIPT: &str = r#"
    file      = statement* ;
    statement = ("throw" !BREAK value | "let" NAME "=" value) (";" | &BREAK)
              | "if" "(" value ")" statement ;
    value     = term (("/" | ">" | ">" &TOUCH ">") term)* ;
    term      = (NAME | REGEX | "(" value ")") ("." NAME)* ;
    NAME      = /[a-z]+/ ;
    PROPERTY  = NAME -> type NAME ;
    REGEX     = /\/[^\/\n]+\// ;
    %guard PROPERTY after "." ;
    %guard REGEX unless after NAME ")" ;
    %skip /\s+|#.*/ ;
"#;

fn language(grammar: &str) -> Language {
    Language::from_grammar("own", grammar, None).unwrap()
}

fn assert_verdicts(grammar: &str, valid: &[&str], invalid: &[&str]) {
    let language = language(grammar);
    for text in valid.iter().chain(invalid) {
        let is_valid = language.check(text).unwrap().diagnostics.is_empty();
        assert_eq!(is_valid, valid.contains(text), "{text:?}");
    }
}

fn mended(grammar: &str, text: &str) -> String {
    language(grammar).check(text).unwrap().first_fixes().apply(text)
}

/// The message, and the text at fault.
fn fault(grammar: &str) -> (String, &str) {
    let error = Language::from_grammar("own", grammar, None).err().unwrap();
    (error.message, &grammar[error.range])
}

#[test]
fn a_line_break_counts_only_where_a_rule_asks() {
    let valid = [
        "let a = b\nlet c = d",
        "let a = b # note\r\nlet c = d\r\n",
        "if\n(\na\n)\nlet\nb\n=\n(\nc\n)\n/\nd\n;\n",
    ];
    assert_verdicts(SCRIPT, &valid, &["let a = b let c = d", "throw\na", "let a =\nlet b = c"]);
}

#[test]
fn after_some_tokens_every_line_break_counts() {
    let strict = format!("{SCRIPT} %breaks after NAME \")\" ;");
    assert_verdicts(&strict, &["let a = b /\nc\n"], &["let a = b\n/ c\n", "if (a)\nthrow b"]);
    assert_eq!(mended(&strict, "if (a)\nthrow b\n"), "if (a) throw b\n");
}

#[test]
fn tokens_can_be_made_to_touch() {
    assert_verdicts(SCRIPT, &["let a = b >> c", "let a = b>c"], &["let a = b > > c"]);
    let glued = r#"file = ("-" &TOUCH NAME | NAME !TOUCH "+")* ; NAME = /[a-z]+/ ; %skip / +/ ;"#;
    assert_eq!(mended(glued, "-a - b -c"), "-a -b -c");
    assert_eq!(mended(glued, "a + b+ c +"), "a + b + c +");
}

#[test]
fn an_edit_that_makes_a_line_break_count_is_one_edit() {
    let report = language(SCRIPT).check("let a = (b /\nlet c = d\n").unwrap();
    assert_eq!(report.distance, 1);
    assert_eq!(mended(SCRIPT, "let a = (b\nlet c = d\n"), "let a = (b)\nlet c = d\n");
}

#[test]
fn a_guard_reads_a_text_by_the_token_before() {
    assert_verdicts(SCRIPT, &["let a = b / c / /d/", "let a = b.\nlet.if"], &["let a = let"]);
}

#[test]
fn an_included_grammar_can_be_added_to_and_overridden() {
    let own = r#"%include "json" ; value |= "none" ; %override NUMBER = /[0-9]/ ;"#;
    assert_verdicts(own, &["[none, 1, {}]"], &["[12]", "[none,]"]);
}

#[test]
fn a_fault_is_shown_in_the_authors_own_text() {
    let (message, place) = fault(r#"%include "json" ; valu |= "none" ;"#);
    assert_eq!((&*message, place), ("`valu` is not defined above; did you mean `value`?", "valu"));
    let (message, place) = fault(r#"value = "x" ; %include "json" ;"#);
    assert_eq!((&*message, place), ("`value` is defined twice", r#"%include "json""#));
    assert!(fault(r#"%include "jsn" ;"#).0.starts_with("`jsn` is not a built-in language"));
    assert_eq!(fault(r#"a = "x" b ; b = !BREAK "y" ;"#).1, "b");
    assert_eq!(fault(r#"a = "x" ; %guard "x" after "x" ;"#).1, "\"x\"");
}
