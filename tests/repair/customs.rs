//! What a grammar says of its marks, and what holds where it says nothing.

use darn_ls::Language;

const SETTINGS: &str = r#"
    file  = (NAME ("=" | "<-") value)* ;
    value = NAME | TEXT | "[" (value (("," | "|") value)*)? "]" ;
    NAME  = /[a-z]+/ ;
    TEXT  = /\$([^$^\x00-\x1f]|\^[$^I])*\$/ ;
    %skip /\s+/ ;
    %skip /!.*/ ;
"#;

fn mended(grammar: &str, text: &str) -> String {
    let language = Language::from_grammar("own", grammar, None).unwrap();
    language.check(text).unwrap().first_fixes().apply(text)
}

/// That is Lua's grammar as the first release had it, without its model.
#[test]
fn a_grammar_that_states_no_custom_has_the_usual_ones() {
    for (broken, fixed) in [
        ("t = {1 2}\n", "t = {1, 2}\n"),
        ("size 1\n", "size = 1\n"),
        ("warn(\"locked)\n", "warn(\"locked\")\n"),
        ("a = “b”\n", "a = \"b\"\n"),
        ("a = \"b\nc\"\n", "a = \"b\\nc\"\n"),
        ("/* a note */\nf()\n", "-- a note\nf()\n"),
        ("f(g(1)\n", "f(g(1))\n"),
    ] {
        assert_eq!(mended(include_str!("first-release.darn"), broken), fixed);
    }
}

#[test]
fn a_custom_changes_the_fix() {
    for (custom, broken, fixed) in [
        (r#"%separators "|" ;"#, "a = [b c]", "a = [b | c]"),
        (
            r#"%separators "|" ; %suffixes "|" "]" ; %prefixes "|" "[" ;"#,
            "a = [$b$$c$]",
            "a = [$b$|$c$]",
        ),
        (r#"%assigns "<-" ;"#, "a b", "a <- b"),
        (r#"%quotes "$" ;"#, "a = 'b c'", "a = $b c$"),
        (r#"%quotes "$" ; %escape "^" ; %control "\t" "^I" ;"#, "a = '1\t2'", "a = $1^I2$"),
        (r#"%foreign "%%" ;"#, "%% 1 2 3\na = b", "! 1 2 3\na = b"),
    ] {
        assert_eq!(mended(&format!("{SETTINGS}{custom}"), broken), fixed, "{custom}");
        assert_ne!(mended(SETTINGS, broken), fixed, "without {custom}");
    }
}

#[test]
fn a_comments_mark_is_found_in_the_skips() {
    assert_eq!(mended(SETTINGS, "// a note\na = b"), "! a note\na = b");
}

#[test]
fn a_bad_custom_is_named() {
    for (custom, message) in [
        (r#"%long "/*" ;"#, r#"write this directive as `%long "opener" "closer" ;`"#),
        (r#"%quotes "<<" ;"#, r#"write this directive as `%quotes "'" ;`"#),
        (r#"%joins "" ;"#, "a literal that is not empty must stand here"),
    ] {
        let error = Language::from_grammar("own", &format!("{SETTINGS}{custom}"), None).err();
        assert_eq!(error.unwrap().message, message);
    }
}
