//! The corners of the built-in grammars. Each line of a `.txt` file is a text, with `⏎` for a line break,
//! after `+ ` if the language takes it or `- ` if not.

use darn_ls::Language;

fn check(name: &str, cases: &str) {
    let language = Language::builtin(name).unwrap();
    let is_misjudged = |case: &&str| {
        let (verdict, text) = case.split_once(' ').unwrap();
        let report = language.check(&text.replace('⏎', "\n")).unwrap();
        verdict != if report.diagnostics.is_empty() { "+" } else { "-" }
    };
    let misjudged: Vec<&str> = cases.lines().filter(is_misjudged).collect();
    assert!(misjudged.is_empty(), "{}", misjudged.join("\n"));
}

macro_rules! languages {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name), include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

languages!(
    c, css, dot, go, graphql, java, javascript, lua, luau, protobuf, python, rust, sqlite, tsx,
    typescript, xml, yaml
);
