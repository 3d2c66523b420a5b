use std::ops::Range;

use fastrand::Rng;

use super::piece::Trust;
use super::propose::readings_afresh;
use super::{Candidate, Goal, Round, RoundCache};
use crate::document::Document;
use crate::invariants::{assert_repairs, assert_sound_after};
use crate::kind::Kind;
use crate::language::Language;
use crate::region::Region;
use crate::table::{Input, oracle};
use crate::text::{Parser, first_failure, patch};

/// Each built-in language, with its broken example mended.
fn examples() -> Vec<(Language, String)> {
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    let mut files: Vec<_> = folders
        .flat_map(|folder| folder.unwrap().path().read_dir())
        .flatten()
        .map(|file| file.unwrap().path())
        .collect();
    files.retain(|file| file.file_stem().unwrap() == "broken");
    files.sort();
    let example = |file: &std::path::PathBuf| {
        let language =
            Language::builtin(file.parent().unwrap().file_name().unwrap().to_str().unwrap())
                .unwrap();
        let broken = std::fs::read_to_string(file).unwrap();
        let mended = language.check(&broken).unwrap().first_fixes().apply(&broken);
        (language, mended)
    };
    files.iter().map(example).collect()
}

fn random_range(rng: &mut Rng, text: &str, longest: usize) -> Range<usize> {
    let boundary =
        |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
    let start = boundary(rng.usize(..=text.len()));
    start..boundary(start + rng.usize(..=longest))
}

fn random_edit(rng: &mut Rng, text: &str) -> (Range<usize>, String) {
    const TYPED: [&str; 24] = [
        "(", ")", "[", "]", "{", "}", "\"", "'", ",", ";", ":", "=", "\n", "\r\n", "  ", "\\",
        "--[[", "\"\"\"", "/*", " end ", "é", "“", "\u{a0}", "#",
    ];
    match rng.u8(..8) {
        0..3 => (random_range(rng, text, 0), rng.choice(TYPED).unwrap().into()),
        3 | 4 => (random_range(rng, text, 3), String::new()),
        5 => (random_range(rng, text, 120), String::new()),
        _ => (random_range(rng, text, 4), text[random_range(rng, text, 60)].into()),
    }
}

#[test]
fn an_edited_document_answers_as_one_opened_before_the_last_change_and_every_fix_is_valid() {
    let rounds = std::env::var("DARN_TEST_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    for (language, example) in examples() {
        for seed in 0..rounds {
            let mut rng = Rng::with_seed(seed);
            let copies = if language.accepts(&example.repeat(3)) == Ok(true) { 3 } else { 1 };
            let mut text = example.repeat(copies);
            let mut document = Document::new(&language, &text);
            for _ in 0..5 {
                let (range, new) = random_edit(&mut rng, &text);
                assert_sound_after(&language, &mut document, &mut text, range, &new);
            }
        }
    }
}

/// Without the hints and rewrites that vouch for more, and near spellings aside, a sure fix leaves
/// every token but punctuation as it was. This reads the whole texts, as `harm` does not.
#[test]
fn no_sure_fix_does_harm() {
    const PUNCTUATION: [&str; 15] =
        ["(", ")", "[", "]", "{", "}", "[[", "]]", ",", ";", ":", "then", "do", "end", "until"];
    let (mut sure, mut unsure) = (0, 0);
    for (language, example) in examples() {
        let substance = |text: &str| {
            let words =
                language.tokens(text).into_iter().map(|token| text[token.range()].to_owned());
            let ends_element = |word: &str| word == "/>" || word.starts_with("</");
            let is_kept = |word: &String| {
                !PUNCTUATION.contains(&&*word.to_lowercase()) && !ends_element(word)
            };
            words.filter(|word| !word.is_empty()).filter(is_kept).collect::<Vec<_>>()
        };
        let (mut rng, mut parser) = (Rng::with_seed(1), Parser::new(&language));
        for _ in 0..60 {
            let (mut text, (range, new)) = (example.clone(), random_edit(&mut rng, &example));
            text.replace_range(range, &new);
            let fix = language.check(&text).unwrap().first_fixes();
            let (tree, mut cache) = (parser.lex(&text), RoundCache::default());
            let mut search = super::Search::new(&mut parser, &mut cache, false, &|| false);
            let ledger = search.likeliest(&tree, None).unwrap();
            if !fix.sure {
                unsure += 1;
            } else if ledger.first_pieces().all(|piece| piece.trust != Trust::Vouched) {
                sure += usize::from(!fix.edits.is_empty());
                assert_eq!(substance(&text), substance(&fix.apply(&text)), "{fix:?} on {text:?}");
            }
        }
    }
    assert!(sure > 50 && unsure > 50, "{sure} fixes were sure, and {unsure} not");
}

#[test]
fn edited_tokens_are_those_of_the_whole_text() {
    for (language, example) in examples() {
        let (mut rng, mut text) = (Rng::with_seed(1), example.repeat(12));
        let mut document = Document::new(&language, &text);
        for _ in 0..200 {
            let (range, new) = random_edit(&mut rng, &text);
            document.edit(range.clone(), &new);
            text.replace_range(range, &new);
            assert_eq!(document.tokens(0..text.len()), language.tokens(&text), "{text:?}");
        }
    }
}

#[test]
fn a_line_break_that_two_tokens_share_counts_once() {
    let language =
        Language::from_grammar("halves", r#"all = (A B)* ; A = /x\r/ ; B = /\ny/ ;"#, None)
            .unwrap();
    let mut parser = Parser::new(&language);
    for start in ["", "\ny"] {
        let text = format!("{start}{}", "x\r\ny".repeat(300));
        let tree = parser.lex(&text);
        assert_eq!(parser.line_of(&tree, text.len()), 1 + text.matches('\n').count());
    }
}

#[test]
fn an_unclosed_token_in_one_text_does_not_change_a_match_in_another() {
    let lua = Language::builtin("lua").unwrap();
    let mut parser = Parser::new(&lua);
    parser.lex("x = [[ open");
    let found = parser.tools.scanner.first_match(
        &lua.grammar().lexicon,
        Default::default(),
        "[[a]] b",
        None,
    );
    assert_eq!((found.pattern.is_some(), found.end), (true, 5));
}

#[test]
fn a_key_takes_no_more_steps_in_a_file_thirty_times_as_long() {
    let cases = [
        (
            "lua",
            "",
            "local function f(a)\n  local b = {a, 1}\n  return b\nend\n",
            "",
            "if a then\n  g(\"x\", {a[1]})\nend\n",
        ),
        ("json", "[\n", "  {\n    \"a\": [1, 2]\n  },\n", "  0\n]\n", "{\"k\": [3, {\"m\": 4}]},"),
        (
            "python",
            "",
            "def f(a):\n    b = [a, 1]\n    return b\n",
            "",
            "if a:\n    g(\"x\", [a[1]])\n",
        ),
    ];
    for (name, head, item, tail, typed) in cases {
        let language = Language::builtin(name).unwrap();
        let steps = |items: usize| {
            let mut document =
                Document::new(&language, &[head, &item.repeat(items), tail].concat());
            let type_at = |document: &mut Document, at: usize| {
                for (offset, key) in typed.char_indices() {
                    document.edit(at + offset..at + offset, &key.to_string());
                    let change = super::LastChange::new(at + offset, "", &key.to_string());
                    for change in [Some(&change), None] {
                        document.check(super::Effort::Fixes, change, &|| false).unwrap();
                    }
                }
            };
            // The first mistakes also pay for what is remembered of the rest of the file.
            type_at(&mut document, head.len() + items / 2 * item.len());
            let before = document.steps();
            type_at(&mut document, head.len() + items / 4 * item.len());
            document.steps() - before
        };
        let (short, long) = (steps(200), steps(6000));
        assert!(long < short * 3 / 2, "{name}: {short} steps grew to {long}");
    }
}

#[test]
fn any_grammar_is_recognized_and_repaired_within_its_bounds() {
    let mut rng = Rng::with_seed(2);
    let grammars =
        std::iter::repeat_with(|| oracle::random_grammar(&mut rng)).take(300).collect::<Vec<_>>();
    for source in grammars {
        let Ok(language) = Language::from_grammar("random", &source, None) else { continue };
        let sentences = oracle::sentences(language.grammar(), 7);
        for _ in 0..6 {
            let text: String = (0..rng.usize(..=4)).map(|_| rng.char('a'..='c')).collect();
            let kinds: Vec<Kind> = language
                .tokens(&text)
                .iter()
                .map(|token| token.kind)
                .filter(|&kind| kind != Kind::END)
                .collect();
            let report = language.check(&text).unwrap();
            assert_eq!(
                report.diagnostics.is_empty(),
                sentences.contains(&kinds),
                "{text:?} in {source}"
            );
            assert_repairs(&language, &text, &report);
            let input = Input::with_cost(language.normal_form(), kinds, 1);
            let least = sentences.iter().map(|sentence| oracle::cost_to(&input, sentence)).min();
            assert!(
                least.is_none_or(|least| report.lower_bound <= least.into()),
                "{text:?} in {source}"
            );
        }
    }
}

/// Every text that one edit of a token, or one reading, makes.
fn neighbours(language: &Language, text: &str) -> Vec<String> {
    let samples = language.grammar().kinds.iter().filter_map(|kind| kind.sample.as_deref());
    let mut texts = vec![];
    for token in language.tokens(text) {
        for sample in samples.clone().chain([""]) {
            texts.extend([token.start, token.end].map(|end| {
                format!("{} {sample} {}", &text[..token.start as usize], &text[end as usize..])
            }));
        }
    }
    let mut parser = Parser::new(language);
    let tree = parser.lex(text);
    if let Some(failure) = first_failure(&mut parser, &tree).unwrap() {
        let region = Region::around(&mut parser, &tree, failure, None);
        for reading in readings_afresh(&mut parser, &region) {
            let edits = patch::tidied(reading.piece.edits).filter(|_| reading.piece.count == 1);
            texts.extend(
                edits.map(|edits| crate::report::Fix { edits, ..Default::default() }.apply(text)),
            );
        }
    }
    parser.retire();
    texts
}

#[test]
fn with_readings_no_repair_is_smaller_than_the_lower_bound() {
    let cases = [
        ("json", "{\"a\": [1, \"b c\"],\n \"d\": {\"e\": true}}", 3),
        ("lua", "if a then f(\"b c\", {1})\nelseif d then e = 'g' end", 2),
        ("python", "if a:\n    f(\"b c\",\n      [1])\nd = 'e'\n", 2),
    ];
    let (mut rng, mut proved) = (Rng::with_seed(3), 0);
    for (name, valid, deepest) in cases {
        let language = Language::builtin(name).unwrap();
        for _ in 0..60 {
            let mut text = valid.to_owned();
            for _ in 0..rng.usize(1..=3) {
                text.replace_range(
                    random_range(&mut rng, &text, 2),
                    rng.choice(["", "", "\"", "(", "]", " x "]).unwrap(),
                );
            }
            let bound = language.check(&text).unwrap().lower_bound;
            let mut texts = vec![text.clone()];
            for edits in 1..bound.min(deepest) {
                texts = texts.iter().flat_map(|text| neighbours(&language, text)).collect();
                let mended = texts.iter().find(|text| language.accepts(text) == Ok(true));
                assert_eq!(mended, None, "{edits} edits mend {text:?}, whose bound is {bound}");
                proved += 1;
            }
        }
    }
    assert!(proved > 20, "too few bounds were above one");
}

/// Runs the round for a text's first failure.
fn first_round<T>(
    language: &Language,
    text: &str,
    read: impl Fn(&Parser, &Region, &[Candidate]) -> T,
) -> T {
    let mut parser = Parser::new(language);
    let tree = parser.lex(text);
    let failure = first_failure(&mut parser, &tree).unwrap().unwrap();
    let region = Region::around(&mut parser, &tree, failure, None);
    let round = Round::run(&mut parser, &region, &mut RoundCache::default(), Goal::Likeliest, &[]);
    read(&parser, &region, &round.candidates)
}

/// A model's weights correct the priors through the features, so they go stale when either changes.
#[test]
fn the_models_were_trained_for_todays_features_and_priors() {
    const TRAINED_FOR: u32 = 2_666_496_304;
    let grammar = include_str!("../../tests/repair/first-release.darn");
    let language = Language::from_grammar("lua", grammar, None).unwrap();
    let mut all = String::new();
    for text in [
        "local t = {\n  a = 1\n  b = f(2, \"x\"),\n}\n",
        "function f(a)\n  if a then\n    g(a)\n  return a\nend\n",
        "if a = 1 then print(\"one) end\n",
        "for i = 1, 10 od x = x + i end\n",
        "x = (1 +\nlocal y = 2\n",
    ] {
        all += &first_round(&language, text, |parser, region, found| {
            let doubt = super::doubt(parser, region, found);
            let edits = found[0].evidence.iter().map(|evidence| &**evidence);
            let evidence = edits.chain([&found[0].outcome, &doubt]);
            evidence.map(|it| format!("{:.2} {:?}", it.prior, it.features)).collect::<String>()
        });
    }
    let now = crate::model::text_hash(&all);
    assert_eq!(now, TRAINED_FOR, "train again as docs/accuracy.md says, then set `TRAINED_FOR`");
}

#[test]
fn the_architecture_page_shows_the_real_region_and_candidates() {
    let page = include_str!("../../docs/architecture.md");
    let (_, rest) = page.split_once("```lua\n").unwrap();
    let (text, _) = rest.split_once("```").unwrap();
    let shown = first_round(&Language::builtin("lua").unwrap(), text, |parser, region, found| {
        let slot = |slot| match region.word(slot).text {
            text if slot.0 > 0 && region[slot - 1].token + 1 < region[slot].token => {
                format!("… {text}")
            }
            text => text.to_owned(),
        };
        let row = |found: &Candidate| {
            let titles: Vec<&str> =
                found.pieces.iter().map(|piece| &*piece.wording.title).collect();
            let line = parser.line_of(region.tree, found.pieces[0].range.start);
            format!(
                "| {} | {line} | {:.1} | {:.2} |",
                titles.join(", "),
                found.cost,
                found.confidence
            )
        };
        let slots: Vec<String> = region.slots().map(slot).collect();
        let slots: Vec<String> =
            slots.chunks(24).map(|line| line.join(" ").trim().into()).collect();
        [slots, found.iter().take(4).map(row).collect()].concat()
    });
    assert!(shown.iter().all(|line| page.contains(line)), "it should show:\n{}", shown.join("\n"));
}
