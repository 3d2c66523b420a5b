//! What the server says just after a key.

use serde_json::{Value, json};

use crate::client::Client;

/// The one diagnostic's message and marked text, and the text after each of its fixes.
struct Said {
    message: String,
    marked: String,
    fixed: Vec<String>,
}

/// `«…»` in the text is what the last change typed, and `‹…›` what it deleted.
fn said(client: &mut Client, name: &str, marked: &str, sends_whole_text: bool) -> Said {
    let (head, rest) = marked.split_once(['«', '‹']).unwrap();
    let (changed, tail) = rest.split_once(['»', '›']).unwrap();
    let (old, new) = if marked.contains('«') { ("", changed) } else { (changed, "") };
    let [before, after] = [old, new].map(|middle| [head, middle, tail].concat());
    client.open(name, "plaintext", &before);
    let range = client.columns.range(&before, head.len()..head.len() + old.len());
    let change = if sends_whole_text {
        json!({"text": after})
    } else {
        json!({"range": range, "text": new})
    };
    client.change(name, 1, json!([change]));

    let diagnostics = client.diagnostics(name, 1);
    let [diagnostic] = &diagnostics[..] else { panic!("{marked:?} gets {diagnostics:?}") };
    let fixes: Vec<Value> = client.actions(name, &diagnostic["range"], "quickfix");
    client.close(name);
    Said {
        message: diagnostic["message"].as_str().unwrap().into(),
        marked: client.columns.slice(&after, &diagnostic["range"]).into(),
        fixed: fixes.iter().map(|fix| client.columns.apply(&after, fix)).collect(),
    }
}

#[test]
fn text_that_is_right_so_far_is_finished_at_the_cursor() {
    let cases = [
        ("py", "def f(paths«)»\n", "this `def` needs `:` and a body", "def f(paths):\n    pass\n"),
        (
            "py",
            "for path in path«s»\n",
            "this `for` needs `:` and a body",
            "for path in paths:\n    pass\n",
        ),
        (
            "py",
            "def f(self, «ch»\n\n    if ch:\n        g()\n",
            "missing `)` and `:`",
            "def f(self, ch):\n\n    if ch:\n        g()\n",
        ),
        ("py", "x = 1e«-»\n", "`1e-` is not finished", "x = 1e-0\n"),
        (
            "py",
            "x = (\n    f«(»\n)\ny = 1\n",
            "missing `)` to close `(` on line 2",
            "x = (\n    f()\n)\ny = 1\n",
        ),
        (
            "py",
            "x = {\n    1: {2«:»\n    3: 4,\n}\n",
            "expected an expression",
            "x = {\n    1: {2: TODO},\n    3: 4,\n}\n",
        ),
        (
            "java",
            "class A {\n  void f() {\n    while (a«b»)\n  }\n}\n",
            "this `while` needs a body",
            "class A {\n  void f() {\n    while (ab) {}\n  }\n}\n",
        ),
        (
            "java",
            "class A {\n  void f() {\n    for «()»\n  }\n}\n",
            "this `for` is not finished",
            "class A {\n  void f() {\n    for (;;) {}\n  }\n}\n",
        ),
        (
            "lua",
            "do\n  do\n    do\n      a[b«.»]\nfunction f() end\n",
            "expected a name",
            "do\n  do\n    do\n      a[b.TODO]()\n    end\n  end\nend\nfunction f() end\n",
        ),
        (
            "lua",
            "do\n  if a the«n»\n",
            "missing `end` twice, the last to close `do` on line 1",
            "do\n  if a then\n  end\nend\n",
        ),
        ("py", "self«.»\nx = 1\n", "expected a name", "self.TODO\nx = 1\n"),
        ("py", "counts «=»\n", "expected an expression", "counts = TODO\n"),
        ("tsx", "f(<b>c«d»);\ng();\n", "missing `</b>`", "f(<b>cd</b>);\ng();\n"),
        (
            "jsx",
            "a = <b«>»\nif (c) {\n}\n",
            "missing `</b>` to close `<b>` on line 1",
            "a = <b></b>\nif (c) {\n}\n",
        ),
        (
            "tsx",
            "a = <b>c«<»\nd = 1;\n",
            "`<` is not finished; did you mean `</b>`?",
            "a = <b>c</b>\nd = 1;\n",
        ),
        (
            "tsx",
            "a = <b>c<«/»\nd = 1;\n",
            "`</` is not finished; did you mean `</b>`?",
            "a = <b>c</b>\nd = 1;\n",
        ),
        ("js", "a«.»\nexport default b;\n", "expected a name", "a.TODO\nexport default b;\n"),
        (
            "go",
            "package a\nvar b = C{\n\tD: E{\n\t\tF: g«.»\n\t}\n}\n",
            "expected a name",
            "package a\nvar b = C{\n\tD: E{\n\t\tF: g.TODO,\n\t},\n}\n",
        ),
        ("ts", "f(`a«b»);\ng(`c d`);\n", "this string is not closed", "f(`ab`);\ng(`c d`);\n"),
        ("css", "a {\n  color«:»\n}\n", "expected a value", "a {\n  color: TODO\n}\n"),
        (
            "xml",
            "<a>\n  <item>b</i«t»\n</a>\n",
            "`</it` is not finished; did you mean `</item>`?",
            "<a>\n  <item>b</item>\n</a>\n",
        ),
        (
            "yaml",
            "a: [b, «\"»\nc: \"d\"\n",
            "this string is not closed",
            "a: [b, \"\"]\nc: \"d\"\n",
        ),
        ("json", "{\"a\"«:»}", "expected a value", "{\"a\": \"\"}"),
        (
            "java",
            "class A {\n  void f() {\n    if «()»\n  }\n}\n",
            "expected an expression",
            "class A {\n  void f() {\n    if (TODO) {}\n  }\n}\n",
        ),
        (
            "java",
            "class A {\n  void f() {\n    g();\n    if (a«b»)\n  }\n}\n",
            "this `if` needs a statement",
            "class A {\n  void f() {\n    g();\n    if (ab) {}\n  }\n}\n",
        ),
        (
            "java",
            "class A {\n  private A«()»\n}\n",
            "expected a body",
            "class A {\n  private A() {}\n}\n",
        ),
        ("py", "i«f»\n", "this `if` needs an expression, `:` and a body", "if TODO:\n    pass\n"),
        ("lua", "if a«.»\n", "expected a name", "if a.TODO then\nend\n"),
        (
            "lua",
            "local function f«()»\nprint(1)\nprint(2)\n",
            "missing `end` to close `function` on line 1",
            "local function f()\nend\nprint(1)\nprint(2)\n",
        ),
        (
            "lua",
            "do\n  if a the«n»\n  g()\nend\n",
            "missing `end` to close `if` on line 2",
            "do\n  if a then\n  end\n  g()\nend\n",
        ),
    ];
    let mut client = Client::new();
    for (index, (extension, text, message, fixed)) in cases.into_iter().enumerate() {
        for is_whole in [false, true] {
            let said = said(&mut client, &format!("{index}{is_whole}.{extension}"), text, is_whole);
            assert_eq!((&*said.message, &*said.fixed[0]), (message, fixed), "{text:?}");
            assert!(said.fixed.len() <= 3, "{:?}", said.fixed);
        }
    }
}

#[test]
fn a_grammar_without_a_model_is_finished_in_the_names_of_its_rules() {
    let mut client = Client::uninitialized();
    let grammar = r#"all = ("set" NAME "=" plain_value ";")* ; plain_value = NAME | "(" NAME ")" ;
        NAME = /[a-z]+/ ; %skip /\s+/ ;"#;
    client.write("set.darn", grammar);
    client
        .write("darn.toml", "[[language]]\nname = 'set'\ngrammar = 'set.darn'\nfiles = ['*.set']");
    client.initialize(json!({"capabilities": {}}));
    let said = said(&mut client, "a.set", "set a «=»\nset b = c;\n", false);
    assert_eq!(said.message, "expected a plain value");
    assert!(said.fixed[0].starts_with("set a = ") && said.fixed[0].ends_with(";\nset b = c;\n"));
}

#[test]
fn a_real_mistake_gets_its_repair_at_once() {
    let said = said(&mut Client::new(), "a.lua", "if x = «3» then end\n", false);
    assert_eq!(said.fixed[0], "if x == 3 then end\n");
}

#[test]
fn a_deleted_closer_comes_back_byte_for_byte() {
    let mut client = Client::new();
    let cases = [
        ("lua", "do\n  if a then\n    f()\n‹   end\n›    g()\nend\n"),
        ("py", "x = f(g(1 ‹)› + 2, 3)\n"),
    ];
    for (index, (extension, text)) in cases.into_iter().enumerate() {
        for is_whole in [false, true] {
            let said = said(&mut client, &format!("{index}{is_whole}.{extension}"), text, is_whole);
            assert_eq!(said.fixed[0], text.replace(['‹', '›'], ""));
        }
    }
}

#[test]
fn a_deleted_word_is_offered_before_a_placeholder() {
    let said = said(&mut Client::new(), "a.py", "x = a + ‹total›\n", false);
    assert_eq!(said.fixed, ["x = a + total\n", "x = a + TODO\n"]);
}

#[test]
fn after_an_opener_is_deleted_its_own_closer_is_marked_with_both_ways_out() {
    let said = said(&mut Client::new(), "a.lua", "x = f(‹(›a + b) * c)\n", false);
    assert_eq!((&*said.message, &*said.marked), ("unmatched `)`", ")"));
    assert_eq!(said.fixed, ["x = f(a + b * c)\n", "x = f((a + b) * c)\n"]);
}
