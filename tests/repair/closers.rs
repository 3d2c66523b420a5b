//! A closer that is missing goes back where it stood. All these cases are model-written.

use super::mended;

/// `‹…›` is what the text lacks.
fn assert_restored(language: &str, marked: &str) {
    let (head, rest) = marked.split_once('‹').unwrap();
    let (closer, tail) = rest.split_once('›').unwrap();
    assert_eq!(mended(language, &[head, tail].concat()), [head, closer, tail].concat());
}

#[test]
fn each_line_with_a_closer_comes_back_among_heads_of_several_lines() {
    let class = "\
class Drawer {
    class Cursor {
        void visit(Sock[] socks,
                   int start) {
            for (int i = start;
                 i < socks.length; i++) {
                if (socks[i].isWorn()) {
                    mend(socks[i]);
                }
            }
        }
        int count()
                throws EmptyException {
            return size;
        }
    }
    int size() {
        return size;
    }
}
";
    let lines: Vec<&str> = class.split_inclusive('\n').collect();
    for at in (0..lines.len()).filter(|&at| lines[at].trim() == "}") {
        let (above, below) = (lines[..at].concat(), lines[at + 1..].concat());
        assert_restored("java", &format!("{above}‹{}›{below}", lines[at]));
    }
}

#[test]
fn a_closer_is_written_as_the_text_would_have_it() {
    for body in [
        "if (a) {\n      g();\n    ‹}› else {\n      h();\n    }",
        "try {\n      g();\n    ‹}› catch (Hole hole) {\n      h();\n    }",
        "g(new int[] { 1 }, new int[] {‹}›, 2);",
        "g(socks.get(1‹)›.size);",
    ] {
        assert_restored("java", &format!("class A {{\n  void f() {{\n    {body}\n  }}\n}}\n"));
    }
}
