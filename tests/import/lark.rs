use crate::Grammar;

fn lark(rules: &str) -> Grammar {
    Grammar::new(&[("t.lark", &format!("{rules}\n%ignore \" \"\n"))])
}

#[test]
fn rules_with_marks_aliases_and_common_terminals() {
    let rules = r#"
        ?value.2: list // a comment
            // another
            | SIGNED_NUMBER -> number
            | STRING
        !list: "[" [value ("," value)*] "]"
        start: value
        %import common.ESCAPED_STRING -> STRING
        %import common (SIGNED_NUMBER, C_COMMENT)
        %ignore C_COMMENT"#;
    lark(rules).tells(&[r#"[-1.5e3, "a\"b", []] /* x */"#], &["[1,]", r#""a"b""#]).warns(&[]);
}

#[test]
fn a_keyword_is_a_name_where_only_a_name_can_stand() {
    lark("start: \"let\" NAME \"=\" NAME\nNAME: /[a-z]+/")
        .tells(&["let let = let", "letx = y"], &["x = y"]);
}

#[test]
fn only_the_terminals_that_can_stand_here_compete() {
    let rules = "start: (KEY \"=\" VALUE \"\\n\")+\nKEY: /\\w+/\nVALUE: /[^\\n]+/";
    lark(rules).tells(&["a=b = c\nd=e\n"], &["a\n", "a=b\n=c\n"]);
}

#[test]
fn a_narrower_terminal_stands_for_a_wider_one_but_not_the_reverse() {
    let rules = "start: \"=\" NUMBER | \"=\" INT \"!\"\n%import common (NUMBER, INT)";
    lark(rules).tells(&["= 1", "= 1.5", "= 1 !"], &["= 1.5 !"]);
}

#[test]
fn counts_ranges_and_flags() {
    let rules = r#"start: "go"i ("a".."c") ~ 2..3 /x y # z
        /xi"#;
    lark(rules).tells(&["GO ab XY", "go abc xy"], &["go a xy", "go abca xy"]);
}

#[test]
fn python_regexes_are_translated() {
    let rules = r#"start: S N B
S: /'.*?(?<!\\)(\\\\)*?'/
N: /(?P<n>\d{,2}0)(?![a-z])/
B: /[][{&&-]{|<\/\>|[a-z]/"#;
    lark(rules)
        .tells(&[r"'a\'b\\' 120 &{", "'' 0 </>", "'' 0 a"], &["'' 0a", "'' 1230 a"])
        .warns(&[]);
}

#[test]
fn a_lost_condition_gives_a_warning() {
    let warning =
        "t.lark:1: Darn drops this regex's look-around or back-reference, so it matches more";
    lark(r#"start: /(['"])a\1/"#).tells(&["'a'", "\"a\""], &["'a"]).warns(&[warning]);
}

#[test]
fn templates_imports_and_their_changes() {
    let main = "%import .lib.parts (list, item)\nstart: list{item, \";\"}\n%extend item: \"!\"\nword: \"w\"";
    let parts = "list{x, sep}: x (sep x)*\nitem: word\nword: WORD\n%import common.WORD";
    Grammar::new(&[("t.lark", main), ("lib/parts.lark", parts)]).tells(&["ab;!;c"], &["ab;", "!!"]);
}

#[test]
fn the_terminals_of_python_can_be_imported() {
    let rules =
        "start: NAME \"=\" (STRING | DEC_NUMBER)\n%import python (NAME, STRING, DEC_NUMBER)";
    lark(rules).tells(&["é1 = rb'a\\''", "_ = 1_000"], &["1 = 1", "a = 1_"]);
}

#[test]
fn a_declared_terminal_silences_the_language() {
    lark("start: \"a\" _INDENT\n%declare _INDENT").warns(&[
        "t.lark:2: only code makes `_INDENT`",
        "Darn reports no errors in this language, as it cannot make `_INDENT`",
    ]);
}

#[test]
fn errors_name_their_place() {
    lark("start: vlaue\nvalue: \"a\"").is_refused(&["did you mean `value`?", "t.lark:1:1"]);
    lark("start: A\nA: /(a/").is_refused(&["bad regex: unclosed group", "t.lark:2:4"]);
    lark("start: A\nA: /[z-a]/").is_refused(&["bad regex", "t.lark:2:"]);
    lark("start: pair{\"a\"}\npair{x, y}: x y").is_refused(&["wrong number of arguments"]);
}
