use super::{DAMAGE, Damage, Reading, readings_afresh};
use crate::language::Language;
use crate::model::feature;
use crate::region::Region;
use crate::repair::piece::Trust;
use crate::report::Fix;
use crate::text::{Parser, first_failure, patch};

/// The readings of one kind at the first failure, each with the text that it gives.
fn offered(language: &Language, damage: Damage, text: &str) -> Vec<(String, Reading)> {
    let mut parser = Parser::new(language);
    let tree = parser.lex(text);
    let failure = first_failure(&mut parser, &tree).unwrap().expect(text);
    let region = Region::around(&mut parser, &tree, failure, None);
    let mut found = readings_afresh(&mut parser, &region);
    found.retain(|reading| reading.evidence.features[0] == feature(DAMAGE, &[damage as u32]));
    let with_text = |reading: Reading| {
        let edits = patch::tidied(reading.piece.edits.clone())?;
        Some((Fix { edits, ..Fix::default() }.apply(text), reading))
    };
    found.into_iter().filter_map(with_text).collect()
}

/// A kind of reading, a language, a broken text, and what the reading makes of it.
const READINGS: &[(Damage, &str, &str, &str)] = &[
    (Damage::UnclosedString, "lua", "warn(\"locked)", "warn(\"locked\")"),
    (Damage::UnclosedString, "lua", "f(\"a, b)", "f(\"a\", b)"),
    (Damage::UnopenedString, "lua", "warn(locked\")", "warn(\"locked\")"),
    (Damage::CommaForQuote, "json", "[\"last,\n]", "[\"last\"\n]"),
    (Damage::StrayQuote, "lua", "a = true'", "a = true"),
    (Damage::WrongQuotes, "json", r"['it\'s']", "[\"it's\"]"),
    (Damage::WrongQuotes, "json", "[“a”]", "[\"a\"]"),
    (Damage::WrongQuotes, "lua", "a = \"b'", "a = \"b\""),
    (Damage::InnerQuote, "json", r#"["a 10" pan"]"#, r#"["a 10\" pan"]"#),
    (Damage::InnerQuote, "sqlite", r"SELECT 'it\'s a';", "SELECT 'it''s a';"),
    (Damage::Backslash, "json", r#"["C:\new\dir"]"#, r#"["C:\\new\\dir"]"#),
    (Damage::Backslash, "json", r#"["a\n\d"]"#, r#"["a\n\\d"]"#),
    (Damage::ControlCharacter, "json", "[\"a\tb\"]", r#"["a\tb"]"#),
    (Damage::ControlCharacter, "json", "[\"a\r\nb\"]", r#"["a\nb"]"#),
    (Damage::BareWords, "json", "{\"city\": New York}", "{\"city\": \"New York\"}"),
    (Damage::BareWords, "python", "open(/tmp/log)\n", "open(\"/tmp/log\")\n"),
    (Damage::UnclosedLongToken, "css", "/* note\na {}\n", "/* note*/\na {}\n"),
    (Damage::UnclosedLongToken, "css", "/* one\ntwo\n\na {}\n", "/* one\ntwo*/\n\na {}\n"),
    (Damage::UnclosedLongToken, "python", "f(\"\"\"note)\n", "f(\"\"\"note\"\"\")\n"),
    (Damage::UnopenedLongToken, "jsonc", "just a note */\n1", "/*just a note */\n1"),
    (Damage::Misspelt, "python", "whlie a:\n    b\n", "while a:\n    b\n"),
    (Damage::RunTogether, "python", "defgreet():\n    b\n", "def greet():\n    b\n"),
    (Damage::Split, "lua", "if a = = b then end", "if a == b then end"),
    (Damage::Split, "python", "first name = 1\n", "first_name = 1\n"),
    (Damage::KnownName, "lua", "aSize = 1\nf(a size)", "aSize = 1\nf(aSize)"),
    (Damage::SplitNumber, "python", "a = 2 j\n", "a = 2j\n"),
    (Damage::LostOpener, "python", "row = listrow[:2])\n", "row = list(row[:2])\n"),
    (Damage::WrongPair, "json", "[\"a\": 1]", "{\"a\": 1}"),
    (Damage::NoSeparators, "lua", "f(a 1 true)", "f(a, 1, true)"),
    (Damage::Hyphenated, "lua", "first-name = 1", "first_name = 1"),
    (Damage::QuotedName, "lua", "a = {\"size\" = 1}", "a = {size = 1}"),
    (Damage::Swapped, "lua", "f(a[1)]", "f(a[1])"),
    (Damage::Hinted, "lua", "a = b&&c", "a = b and c"),
    (Damage::Hinted, "python", "var a = 1\n", "a = 1\n"),
    (Damage::Lookalike, "lua", "a = b – c – d", "a = b - c - d"),
    (Damage::ForeignComment, "python", "<!-- note -->\na\n", "# note\na\n"),
    (Damage::ForeignComment, "json", "[\n  // note\n  1\n]", "[\n  1\n]"),
    (Damage::Prose, "python", "Here is what I tried\na\n", "# Here is what I tried\na\n"),
    (Damage::StrayLine, "python", "Here is what I tried\na\n", "a\n"),
    (Damage::Indentation, "python", "a\n    b\n    c\n", "a\nb\nc\n"),
    (Damage::Indentation, "python", "if a:\nb\n\nc\n", "if a:\n    b\n\nc\n"),
    (Damage::BrokenLine, "python", "total = a +\n    b\n", "total = a + b\n"),
    (Damage::StrayPrefix, "python", "if a:\n+    b\n", "if a:\n    b\n"),
    (Damage::EmptyBlock, "python", "if a:\nb\n", "if a:\n    pass\nb\n"),
    (Damage::MissingClause, "python", "try:\n  a\nb\n", "try:\n  a\nexcept:\n  pass\nb\n"),
];

#[test]
fn each_reading_mends_its_kind_of_damage() {
    for &(damage, name, broken, fixed) in READINGS {
        let offered = offered(&Language::builtin(name).unwrap(), damage, broken);
        let texts: Vec<&str> = offered.iter().map(|(text, _)| text.as_str()).collect();
        assert!(texts.contains(&fixed), "{broken:?} gives {texts:?}");
    }
}

#[test]
fn a_reading_says_how_far_it_can_be_trusted() {
    for (damage, name, broken, trust) in [
        (Damage::Hinted, "lua", "a = b && c", Trust::Vouched),
        (Damage::Hinted, "lua", "f(a) // b", Trust::Guess),
        (Damage::Misspelt, "python", "whlie a:\n    b\n", Trust::Vouched),
        (Damage::Misspelt, "python", "fo a in b:\n    c\n", Trust::Plain),
        (Damage::Lookalike, "lua", "a = b – c", Trust::Vouched),
        (Damage::WrongQuotes, "json", "[“a”]", Trust::Vouched),
        (Damage::BareWords, "json", "[Oslo]", Trust::Vouched),
        (Damage::BareWords, "python", "open(/tmp/log)\n", Trust::Guess),
        (Damage::Prose, "python", "Here is what I tried\n", Trust::Guess),
        (Damage::UnopenedLongToken, "jsonc", "just a note */\n1", Trust::Guess),
    ] {
        let offered = offered(&Language::builtin(name).unwrap(), damage, broken);
        assert_eq!(offered[0].1.piece.trust, trust, "{broken:?}");
    }
}
