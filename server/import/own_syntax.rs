//! The built-in language `darn` must give the verdicts of the compiler's own parser.

use crate::grammar::syntax;
use crate::language::Language;

const GRAMMAR: &str = include_str!("../../grammars/darn/grammar.darn");
const STATEMENTS: [&str; 9] = [
    r#"rule |= a & BREAK | ! TOUCH BREAK ;"#,
    r#"% override rule = override ;"#,
    r#"rule = ( A | "x" until ) * b ? | ;"#,
    r#"_Token = /a[/]/ + skip until "x" nested -> push m , type before ;"#,
    r#"É = "\u00e9" before /b/ | ( B ) -> pop , skip ;"#,
    r#"% skip /[^]/[:alpha:]]\// unless "\ud83d\ude00" -> join ;"#,
    r#"% fragment F = "" nested ;"#,
    r#"% soft "a" as NAME ;"#,
    "# note \n % ignorecase ;",
];
const ODD_PIECES: [&str; 12] =
    ["\"", "/", "[", "]", "^", "\\", "1", "_", "\t", "\r", "-", "\"\\ud83d\""];

#[test]
fn the_two_agree_on_damaged_statements() {
    let language = Language::from_grammar("darn", GRAMMAR, None).unwrap();
    let pieces: Vec<&str> =
        STATEMENTS.iter().flat_map(|statement| statement.split(' ')).chain(ODD_PIECES).collect();
    let (mut random, mut valid) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..20_000 {
        let mut text = String::from(STATEMENTS[random.usize(..STATEMENTS.len())]);
        for _ in 0..random.usize(..3) {
            let places: Vec<usize> =
                text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            let start = random.usize(..places.len());
            let end = (start + random.usize(..3)).min(places.len() - 1);
            text.replace_range(places[start]..places[end], pieces[random.usize(..pieces.len())]);
        }
        let is_valid = syntax::parse(&text).is_ok();
        assert_eq!(language.accepts(&text).unwrap(), is_valid, "{text:?}");
        valid += usize::from(is_valid);
    }
    assert!((5_000..15_000).contains(&valid), "{valid} were valid");
}
