//! The papers' examples and theorems.

use std::num::NonZeroUsize;

use darn_ls::{Engine, Language};
use fastrand::Rng;

const GENERAL: [Engine; 6] = [
    Engine::Auto,
    Engine::Cyk,
    Engine::Valiant,
    Engine::Bounded(20),
    Engine::Earley,
    Engine::TopDown,
];

fn language(grammar: &str) -> Language {
    Language::from_grammar("test", grammar, None).unwrap()
}

fn bits(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.char('0'..='1')).collect()
}

#[test]
fn gopinaths_json_is_mended_with_two_closers() {
    let json = language(include_str!("../../grammars/json/grammar.darn"));
    for engine in GENERAL {
        let found = json.distance(r#"[{"abc":[]"#, engine).unwrap();
        assert_eq!((found.edits, found.exact), (2, true), "{engine}");
        // Other repairs are as short, and the searches may meet one of those first.
        if !matches!(engine, Engine::Auto | Engine::TopDown) {
            assert_eq!(found.corrected, r#"[{"abc":[]}]"#, "{engine}");
        }
    }
}

#[test]
fn the_distance_to_mirrored_bits_is_levenshteins() {
    let mirrored = language(r#"s = "0" s "0" | "1" s "1" | z ; z = "z" z | "z" ;"#);
    let mut rng = Rng::with_seed(22);
    for (longest, engines) in [(5, &GENERAL[..]), (60, &[Engine::Valiant, Engine::Auto][..])] {
        for _ in 0..25 {
            let [a, b] = [rng.usize(1..=longest), rng.usize(..=longest)]
                .map(|length| bits(&mut rng, length));
            let text = format!(
                "{a}{}{}",
                "z".repeat(a.len() + b.len()),
                b.chars().rev().collect::<String>()
            );
            for &engine in engines.iter().chain(&[Engine::Linear]) {
                let found = mirrored.distance(&text, engine).unwrap();
                assert_eq!(
                    (found.edits, found.exact),
                    (strsim::levenshtein(&a, &b), true),
                    "{engine} on {text}"
                );
            }
        }
    }
}

#[test]
fn approximations_keep_within_their_theorems() {
    // Each derivation has three non-linear productions, nested two deep.
    let (all, nested) = (3, 2);
    let grammar =
        language(r#"s = pair pair ; pair = "(" p p ")" ; p = "0" p "0" | "1" p "1" | "z" ;"#);
    let (mut rng, mut approximate) = (Rng::with_seed(4), 0);
    for gamma in [1, 2, 3, 4, 5, 5, 6, 6] {
        let mut piece = || {
            let length = rng.usize(92..120);
            let half = bits(&mut rng, length);
            format!("{half}z{}", half.chars().rev().collect::<String>())
        };
        let mut text = format!("({}{})({}{})", piece(), piece(), piece(), piece());
        (0..6).for_each(|_| _ = text.remove(rng.usize(..text.len())));
        assert!(10 * all * gamma < text.len() / 4);
        let least = grammar.distance(&text, Engine::Valiant).unwrap().edits;
        let spacing = NonZeroUsize::new(gamma);
        for (engine, k) in [(Engine::Grid(spacing), all), (Engine::NonuniformGrid(spacing), nested)]
        {
            let found = grammar.distance(&text, engine).unwrap();
            let most = if gamma == 1 { least } else { least + 10 * k * gamma };
            assert!(
                (least..=most).contains(&found.edits),
                "{engine}, {gamma}: {} for {least}",
                found.edits
            );
            assert_eq!(found.exact, gamma == 1);
            assert_eq!(strsim::levenshtein(&text, &found.corrected), found.edits);
            assert!(grammar.check(&found.corrected).unwrap().diagnostics.is_empty());
            approximate += usize::from(found.edits > least);
        }
    }
    assert!(approximate > 0);
}
