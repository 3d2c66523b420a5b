//! What people bring from other languages and older versions. All these cases are model-written.
//!
//! Each line of `habits/<language>.txt` is a text, ` ⟹ `, and the text after its first fixes. `⏎` is
//! a line break.

use darn_ls::Language;

fn mended(language: &Language, text: &str) -> String {
    language.check(text).unwrap().first_fixes().apply(text)
}

fn check_lines(name: &str, cases: &str) {
    let (language, mut misses) = (Language::builtin(name).unwrap(), vec![]);
    for case in cases.lines() {
        let line_breaks = if name == "toml" { &["\n", "\r\n"][..] } else { &["\n", "\r\n", "\r"] };
        let miss = line_breaks.iter().find_map(|line_break| {
            let (broken, fixed) = case.split_once(" ⟹ ").unwrap();
            let [broken, fixed] =
                [broken, fixed].map(|text| format!("{text}⏎").replace('⏎', line_break));
            let got = mended(&language, &broken);
            (got != fixed).then(|| format!("{case}\n    but got {got:?}"))
        });
        misses.extend(miss);
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// Each has `broken`, `fixed`, and in `also` the other texts that are right.
#[test]
fn whole_files() {
    for line in include_str!("habits/whole-files.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let language = Language::builtin(case["language"].as_str().unwrap()).unwrap();
        let got = serde_json::Value::from(mended(&language, case["broken"].as_str().unwrap()));
        let also = case["also"].as_array().unwrap();
        assert!(case["fixed"] == got || also.contains(&got), "{}: {got}", case["id"]);
    }
}

macro_rules! languages {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check_lines(stringify!($name), include_str!(concat!("habits/", stringify!($name), ".txt")));
        }
    )*};
}

languages!(
    c, css, darn, dot, go, graphql, java, javascript, json, lua, protobuf, python, rust, sqlite,
    toml, tsx, typescript, xml, yaml
);
