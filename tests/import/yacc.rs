use crate::Grammar;

const SUMS: &str = r#"%{
#include <stdio.h> /* %% */
%}
%union { int number; }
%token <number> NUMBER
%token LE "<=" END 0
%left '+' "<="
%start Lines
%%
Sum: Sum[left] '+' Sum { $$ = $left + '}'; } | Sum "<=" Sum %prec '+' | '(' Sum ')' | NUMBER
Lines: %empty | Lines Sum '\n' | Lines error '\n' ;
%%
int main() {}
"#;

fn flex(grammar: &str, lexer: &str) -> Grammar {
    Grammar::new(&[("parser.y", grammar), ("scanner.l", lexer)])
}

#[test]
fn bison_with_flex() {
    let lexer = r#"%option noyywrap nodefault
%x COMMENT
NUMBER {DIGIT}+("."{DIGIT}+)?
DIGIT  [[:digit:]]
%%
    int unused;
{NUMBER}  { yylval.number = atoi(yytext);
            return NUMBER; }
"<="      |
"=<"      return (LE);
"/*"      BEGIN(COMMENT);
<COMMENT>{
  "*/"    BEGIN INITIAL;
  .|\n    ;
}
^#.*\n    /* a note */
[ \t]+
\n        return '\n';
.         return yytext[0];
%%
"#;
    let valid = ["", "1.5 + (2 /* ) \n */ =< 3)\n#note\n4\n"];
    flex(SUMS, lexer).tells(&valid, &["1 +\n", "1", "\n", "1 #note\n"]).warns(&[]);
    flex(SUMS, &lexer.replace('\n', "\r\n")).starting_at("Sum").tells(&["1 <= 2"], &["1\n"]);
}

#[test]
fn flex_passes_over_what_no_rule_takes() {
    flex("%token A\n%%\ns: A A;", "%option caseless\n%%\na/[^!] return A;")
        .tells(&["A ? a."], &["a a!"]);
}

#[test]
fn an_action_that_chooses_stands_for_each_choice() {
    let grammar = "%token NAME TYPE IF\n%nonassoc IF\n%%\ns: TYPE NAME | IF '!' { YYERROR; };";
    let lexer = "%%\n[a-z]+ return look_up(yytext);\n! return '!';";
    flex(grammar, lexer).tells(&["int x", "if!"], &["x"]).warns(&[
        "parser.y:2: Darn ignores `%nonassoc`, and accepts a chain of these operators",
        "parser.y:4: this action is not run, so its `YYERROR` has no effect",
        "scanner.l:2: this action is not run; its text counts as any token that it may return",
    ]);
}

#[test]
fn code_that_reads_text_silences_the_language() {
    let lexer =
        "%%\na return A;\n\"/*\" comment();\n%%\nvoid comment() { while (input() != '/'); }";
    flex("%token A\n%%\ns: A;", lexer).warns(&[
        "scanner.l:3: only code can tell where `comment` leaves the lexer",
        "Darn reports no errors in this language, as it cannot make `A`",
    ]);
}

#[test]
fn grmtools_with_types_and_states() {
    let grammar = r#"%grmtools{yacckind: Grmtools}
%avoid_insert "INT"
%%
List -> Result<Vec<&'input str>, std::fmt::Error>: List ',' Item { f::<'a>('}') } | Item { $1 };
Item -> (): "INT" {} | 'KEY' {};
"#;
    let lexer = "%grmtools{case_insensitive}\n%x NOTE\n%%\n[0-9]+ \"INT\"\n, ','\n\\<k\\> 'KEY'\n\\  ;\n\
        <INITIAL,NOTE>\\( <+NOTE>;\n<NOTE>\\) <-NOTE>;\n<NOTE>. ;\n";
    let files = [("list.y", grammar), ("list.l", lexer)];
    Grammar::new(&files).tells(&["1, <K> (a (b)\n), 2"], &["1 2", "1 (a))"]).warns(&[]);
}

#[test]
fn errors_name_their_place() {
    flex("%token A\n%%\nlist: lsit A | ;", "%%\na return A;")
        .is_refused(&["did you mean `list`?", "parser.y:3:1"]);
    flex("%token A\n%%\ns: A;", "%%\n{GONE} return A;")
        .is_refused(&["`GONE` is not defined", "scanner.l:2:1"]);
    Grammar::new(&[("scanner.l", "%%")]).is_refused(&["name the `.y` file"]);
}
