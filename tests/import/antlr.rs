use crate::Grammar;

fn combined(rules: &str) -> Grammar {
    Grammar::new(&[("T.g4", &format!("grammar T;\n{rules}\nWS: ' ' -> skip;"))])
}

fn split(parser: &str, lexer: &str) -> Grammar {
    let parser = format!("parser grammar P; options {{ tokenVocab = L; }}\n{parser}");
    Grammar::new(&[("P.g4", &parser), ("L.g4", &format!("lexer grammar L;\n{lexer}"))])
}

#[test]
fn labels_arguments_and_options_change_nothing() {
    let rules = "s: xs+=e[1] (',' xs+=e[2])*? EOF # List;
        e[int p] returns [int[] v] locals [int q]: <assoc=right> l=e[0] op=('^' | '+') e[0] | INT;
        INT: DIGIT+; fragment DIGIT: '0'..'9';";
    combined(rules).tells(&["1", "1 ^ 22, 3 + 4"], &["1 ^", "1 2"]).warns(&[]);
}

#[test]
fn the_first_rule_wins_a_tie_even_over_a_literal() {
    combined("s: ID | IF ID; ID: [a-z]+; IF: 'if';").tells(&["if"], &["if x"]);
    combined("s: ID | 'if' ID; ID: [a-z]+;").tells(&["if x"], &["if"]);
}

#[test]
fn modes_channels_more_and_type() {
    let lexer = r#"channels { NOTES } tokens { TEXT }
        OPEN: '"' -> more, pushMode(STRING); WORD: [a-z]+ -> type(TEXT); PLUS: '+';
        NOTE: '#' [a-z]* -> channel(NOTES); SPACE: ' ' -> channel(HIDDEN);
        mode STRING; CLOSE: '"' -> type(TEXT), popMode; ANY: . -> more;"#;
    split("s: TEXT ('+' TEXT)* EOF;", lexer)
        .tells(&[r#"a + "b + # c" #note"#], &[r#"a "b""#, r#""a"#]);
}

#[test]
fn an_empty_token_leaves_a_mode_where_nothing_else_matches() {
    let lexer = r"ID: [a-z] -> mode(AFTER); PLUS: '+'; BREAK: '\n' -> skip;
        mode AFTER; END: '\n' -> mode(DEFAULT_MODE); OTHER: -> skip, mode(DEFAULT_MODE);";
    split("s: (ID ('+' ID)* END)* EOF;", lexer).tells(&["a+\nb\n"], &["a\n+b\n"]);
}

#[test]
fn a_lazy_loop_stops_early_but_alternatives_compete_by_length() {
    let grammar = combined(r"s: T 'x' T; T: '<' ('-'? | '<' .*? '>');");
    grammar.tells(&["<<a> x <<b>", "< x <"], &["<<a> b> x <"]);
}

#[test]
fn sets_take_escapes_properties_and_negation() {
    let grammar = combined(
        r"s: A B C; A: [\]\-a-c\u{1F600}]+; B: [\p{Lu}]; C: ~('\u0000'..'z' | [\uD800-\uDFFF]);",
    );
    grammar.tells(&["]-b😀 Ä ~"], &["d Ä ~", "a Ä z"]);
}

#[test]
fn case_is_ignored_where_asked() {
    let rules = "options { caseInsensitive = true; } s: 'go' ID N; N options { caseInsensitive = false; }: '#n'; ID: [a-c]+;";
    combined(rules).tells(&["GO aBc #n"], &["go a #N"]);
}

#[test]
fn recursive_tokens_nest() {
    let grammar = combined("s: N; C: '(*' (C | .)*? '*)' -> skip; N: [0-9] N?;");
    grammar.tells(&["(* a (* b (* c *) *) *) 12345678901234567890"], &["(* a *) *) 1"]);
    grammar.warns(&["T.g4:2: `C` is recursive; Darn follows it 12 levels deep"]);
}

#[test]
fn eof_matches_only_at_the_end() {
    let grammar = combined("s: line* EOF; line: 'a' end | '{' line '}'; end: ';' | EOF;");
    grammar.tells(&["", "a; a", "{ a; } a;"], &["a a", "{ a }"]);
    assert!(!grammar.check().stdout.contains("unreachable"));
}

#[test]
fn the_start_is_the_rule_with_eof_unless_one_is_named() {
    let rules = "item: 'a'; file: item item EOF;";
    combined(rules).tells(&["a a"], &["a"]);
    combined(rules).starting_at("item").tells(&["a"], &["a a"]);
}

#[test]
fn wildcards_in_parser_rules_take_tokens() {
    combined("s: '<' ~('>' | N)* '>' .; N: [0-9]; ID: [a-z];")
        .tells(&["< a < > 1"], &["< 1 > a", "< >"]);
}

#[test]
fn an_importer_overrides_what_it_imports() {
    let base = "grammar Base; list: item+; item: ID; ID: [a-z]+; WS: ' ' -> skip;";
    let grammar = Grammar::new(&[
        ("T.g4", "grammar T; import Base; s: list EOF; item: '<' ID '>';"),
        ("Base.g4", base),
    ]);
    grammar.tells(&["<a> <b>"], &["a"]);
}

#[test]
fn code_gives_a_warning_and_counts_as_true() {
    let grammar = combined("s: {ok(\"}\")}? 'a'\n{ if (x) { c = '}'; } } 'b';");
    grammar.tells(&["a b"], &["a"]);
    grammar.warns(&[
        "T.g4:2: this predicate is not run, and counts as true",
        "T.g4:3: this action is not run",
    ]);
}

#[test]
fn a_token_with_a_predicate_gives_way() {
    let rules = "s: e ('/' e)* | LET ID; e: ID | REGEX; REGEX: '/' ~'/'+ {may()}? '/'; LET: 'let' {strict()}?; ID: [a-z]+;";
    combined(rules).tells(&["a / b / c", "/ b /", "let a", "a / let"], &["a b"]);
}

#[test]
fn a_token_from_code_silences_the_language() {
    let grammar =
        split("s: ID INDENT ID;", "options { superClass = Base; }\ntokens { INDENT }\nID: [a-z];");
    grammar.warns(&[
        "L.g4:2: the base class `Base` is not run",
        "L.g4:3: only code makes `INDENT`",
        "Darn reports no errors in this language, as it cannot make `INDENT`",
    ]);
}

#[test]
fn a_mode_that_only_code_enters_silences_the_language() {
    split("s: OPEN TEXT;", "OPEN: '<' { begin(); };\nmode INSIDE; TEXT: .;").warns(&[
        "L.g4:2: this action is not run",
        "L.g4:3: only code makes `TEXT`",
        "Darn reports no errors in this language, as it cannot make `TEXT`",
    ]);
}

#[test]
fn without_code_a_token_that_nothing_makes_cannot_match() {
    let grammar = combined("s: 'a' | GHOST 'b';");
    grammar
        .tells(&["a"], &["b"])
        .warns(&["T.g4:2: the lexer never gives `GHOST`, so what needs it cannot match"]);
}

#[test]
fn errors_point_into_the_file_that_has_them() {
    split("s: A;", "A: LETER;\nfragment LETTER: [a-z];")
        .is_refused(&["did you mean `LETTER`?", "L.g4:2:4"]);
    combined("s: 'a' (;").is_refused(&["`)` must stand here", "T.g4:2:9"]);
    Grammar::new(&[("T.g4", "grammar T; import Gone; s: 'a';")]).is_refused(&["no `Gone.g4`"]);
    Grammar::new(&[("L.g4", "lexer grammar L; A: 'a';")]).is_refused(&["name the parser grammar"]);
}

#[test]
fn a_byte_order_mark_and_crlf_are_read() {
    Grammar::new(&[("T.g4", "\u{feff}grammar T; // note\r\ns: 'a';\r\n")]).tells(&["a"], &["aa"]);
}
