//! `%pair OPEN CLOSE same` in a grammar of the user's.

use darn_ls::Language;

const ENVIRONMENTS: &str = r#"
    text  = (WORD | BEGIN text END)* ;
    BEGIN = "\\begin{" /[a-z]+/ "}" ;
    END   = "\\end{" /[a-z]+/ "}" ;
    WORD  = /[a-z]+/ ;
    %skip /\s+/ ;
    %pair BEGIN END same ;
"#;

fn language() -> Language {
    Language::from_grammar("own", ENVIRONMENTS, None).unwrap()
}

#[test]
fn a_closer_gets_its_openers_name() {
    for (broken, fixed) in [
        (r"\begin{quote} a \end{qoute}", r"\begin{quote} a \end{quote}"),
        (r"\begin{a} \begin{b} c", r"\begin{a} \begin{b} c\end{b}\end{a}"),
        (
            "\\begin{a}\n  \\begin{b}\n    c\n  d\n\\end{a}\n",
            "\\begin{a}\n  \\begin{b}\n    c\n  \\end{b}\n  d\n\\end{a}\n",
        ),
    ] {
        let mended = language().check(broken).unwrap().first_fixes().apply(broken);
        assert_eq!(mended.replace(' ', ""), fixed.replace(' ', ""));
    }
}

#[test]
fn names_are_compared_across_a_long_text() {
    let text =
        |last| format!(r"\begin{{a}} {} \end{{{last}}}", r"\begin{b} c \end{b} ".repeat(500));
    assert!(language().check(&text("a")).unwrap().diagnostics.is_empty());
    assert_eq!(language().check(&text("b")).unwrap().diagnostics.len(), 1);
}
