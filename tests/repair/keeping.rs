//! A fix keeps what the author wrote, and hides no mistakes. All these cases are model-written.

use super::{check, mended};

/// In each text, `@` stands for the wrong or the right text.
#[test]
fn a_fix_keeps_the_names_literals_and_operators() {
    let far = format!("local MAX_HOLES = 4\n{}if a > MAX@HOLES then end\n", "f(1)\n".repeat(200));
    let cases = [
        (
            "lua",
            "local MAX_HOLES = 4\nif sock.holes > MAX@HOLES then\n  toss(sock)\nend\n",
            " ",
            "_",
        ),
        ("lua", &far, " ", "_"),
        ("java", "class A {\n  int holeCount;\n  int b = f(hole@);\n}\n", " count", "Count"),
        ("java", "class A {\n  long big = 1@L;\n}\n", " ", ""),
        ("lua", "if ready and ((left > 0) or (spare > 0)@ then\n  start()\nend\n", "", ")"),
        ("lua", "local x = f(a)@\nlocal y = 2\n", "s", ""),
        ("java", "class A {\n  void f() {\n    g();@\n    h();\n  }\n}\n", "s", ""),
        ("lua", "if a then\n  f()\nend@\ng()\n", " s", ""),
        ("java", "class A {\n  String version = @0.3.5@;\n}\n", "", "\""),
        ("java", "class A {\n  String a = \"not with \"@ name() + \" \" + b;\n}\n", "", " +"),
        ("python", "a, b, c = 1, 2, 3\nall_three = [a@ b@ c]\n", "", ","),
        ("json", "[\"a\"@ \"b\"@ \"c\"@ \"d\"@ \"e\"]\n", "", ","),
        ("json", "[@a b c@]\n", "", "\""),
        ("python", "def mend(sock,@ yarn):\n    pass\n", " ,", ""),
        ("python", "point = dict@\n", "[x=1, y=2]", "(x=1, y=2)"),
        ("python", "age = input(@enter your age@)\n", "", "\""),
    ];
    assert_mended(&cases);
}

#[test]
fn one_edit_hides_no_other_mistakes() {
    let rules = ".heel {\n  color@ red;\n}\n\n".repeat(4);
    let noted = format!("/**\n * Socks take the size of the foot.\n */\n\n{rules}");
    let cases = [
        ("css", rules.as_str(), "", ":"),
        ("css", &noted, "", ":"),
        (
            "css",
            "body {\n  color@ red;\n  margin@ 0;\n  padding@ 0;\n  border@ none;\n}\n",
            "",
            ":",
        ),
        ("lua", "--[[ A sock\nand more ]]\nx = {1@ 2}\ny = {3@ 4}\nz = t[u[1]]\n", "", ","),
    ];
    assert_mended(&cases);
}

#[test]
fn a_keyword_that_starts_a_statement_stays() {
    for text in ["def summarize(paths)", "for path in paths", "class Sock", "while a > b", "if a"] {
        let report = check("python", text);
        let fixed = report.first_fixes().apply(text);
        assert!(fixed.starts_with(&format!("{text}:")), "{fixed}");
        let mut titles = report.diagnostics[0].fixes.iter().map(|fix| &fix.title);
        assert!(titles.all(|title| title != "Insert a space"), "{report:?}");
    }
}

fn assert_mended(cases: &[(&str, &str, &str, &str)]) {
    let miss = |&(language, text, wrong, right): &(&str, &str, &str, &str)| {
        let got = mended(language, &text.replace('@', wrong));
        (got != text.replace('@', right)).then_some(got)
    };
    assert_eq!(cases.iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn an_unfinished_line_costs_the_next_statement_nothing() {
    for (line, next) in [("a = b or", "return c"), ("trace.", "local c = 1"), ("hooks =", "c = 1")]
    {
        let fixed = mended("lua", &format!("{line}\n{next}\n"));
        assert!(fixed.ends_with(&format!("\n{next}\n")), "{fixed}");
    }
}
