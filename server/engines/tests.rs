use fastrand::Rng;

use super::binary::BinaryGrammar;
use super::covering::Covering;
use super::*;
use crate::kind::Kind;

use crate::repair::fewest_edits;
use crate::table::oracle::{cost_to, random_grammar, sentences};
use crate::table::{Input, NormalForm};

const LONGEST: usize = 7;
const GAMMA_ONE: Option<NonZeroUsize> = Some(NonZeroUsize::MIN);

fn language(grammar: &str) -> Language {
    Language::from_grammar("test", grammar, None).unwrap()
}

fn random_languages(seed: u64, count: usize) -> Vec<(String, Language)> {
    let mut rng = Rng::with_seed(seed);
    let texts = std::iter::repeat_with(|| random_grammar(&mut rng));
    texts
        .filter_map(|text| Some((text.clone(), Language::from_grammar("test", &text, None).ok()?)))
        .take(count)
        .collect()
}

/// No grammar has a `d`.
fn random_text(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| char::from(b"aaabbbcccd"[rng.usize(..10)])).collect()
}

fn kinds(language: &Language, text: &str) -> Vec<Kind> {
    lex(language, text).unwrap().iter().map(|token| token.kind).collect()
}

fn exact_engines(language: &Language) -> Vec<Engine> {
    use Engine::*;
    let mut engines = vec![Auto, Cyk, Valiant, Bounded(100), Bounded(300), Earley, TopDown];
    engines.extend([Grid(GAMMA_ONE), NonuniformGrid(GAMMA_ONE)]);
    engines.extend(
        matches!(Class::of(language.grammar()), Class::Linear | Class::Superlinear)
            .then_some(Linear),
    );
    engines
}

/// Checks that the corrected text is valid, and just as far from the input as the engine says.
fn measure(language: &Language, text: &str, engine: Engine) -> Distance {
    let found = language.distance(text, engine).unwrap();
    let input = Input::with_cost(&NormalForm::new(language.grammar()), kinds(language, text), 1);
    assert_eq!(language.accepts(&found.corrected), Ok(true), "{engine} on {text:?}: {found:?}");
    assert_eq!(
        usize::from(cost_to(&input, &kinds(language, &found.corrected))),
        found.edits,
        "{engine} on {text:?}"
    );
    found
}

#[test]
fn exact_engines_equal_brute_force_and_the_lower_bound_never_exceeds_it() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for (grammar, language) in random_languages(2, 120) {
        let (form, sentences) =
            (NormalForm::new(language.grammar()), sentences(language.grammar(), LONGEST));
        for length in [0, 1, 2, 3, 4, 4, 5] {
            let text = random_text(&mut rng, length);
            let input = Input::with_cost(&form, kinds(&language, &text), 1);
            let least =
                sentences.iter().map(|sentence| usize::from(cost_to(&input, sentence))).min();
            // A sentence that is too long to be listed takes at least this many insertions.
            let Some(least) = least.filter(|&least| least <= LONGEST + 1 - length) else {
                continue;
            };
            compared += 1;
            for engine in exact_engines(&language) {
                let found = measure(&language, &text, engine);
                assert_eq!(
                    (found.edits, found.exact),
                    (least, true),
                    "{engine} on {text:?} in\n{grammar}"
                );
            }
            let searched = fewest_edits(&language, &text).unwrap();
            assert!(
                searched.lower_bound <= least && least <= searched.edits.len(),
                "{text:?} in\n{grammar}"
            );
        }
    }
    assert!(compared > 600, "{compared}");
}

#[test]
fn engines_agree_on_longer_texts() {
    let mut rng = Rng::with_seed(3);
    for (grammar, language) in random_languages(4, 60) {
        let text = random_text(&mut rng, 18);
        let least = measure(&language, &text, Engine::Cyk).edits;
        for engine in exact_engines(&language) {
            assert_eq!(
                measure(&language, &text, engine).edits,
                least,
                "{engine} on {text:?} in\n{grammar}"
            );
        }
        assert!(
            fewest_edits(&language, &text).unwrap().lower_bound <= least,
            "{text:?} in\n{grammar}"
        );
        let shortest = measure(&language, "", Engine::Cyk).edits;
        for bound in [0, 1, 2, 5, 9] {
            let found = measure(&language, &text, Engine::Bounded(bound));
            assert_eq!(found.exact, least <= bound);
            assert!(if found.exact {
                found.edits == least
            } else {
                (least..=shortest.max(18)).contains(&found.edits)
            });
        }
        for engine in
            [Engine::Grid(NonZeroUsize::new(4)), Engine::NonuniformGrid(NonZeroUsize::new(50))]
        {
            let found = measure(&language, &text, engine);
            assert!(if found.exact { found.edits == least } else { found.edits >= least });
        }
        let text = random_text(&mut rng, 200);
        assert_eq!(
            measure(&language, &text, Engine::Valiant).edits,
            measure(&language, &text, Engine::Grid(GAMMA_ONE)).edits
        );
    }
}

#[test]
fn linear_is_exact_on_each_grammar_that_it_takes() {
    let (mut rng, mut superlinear) = (Rng::with_seed(5), 0);
    for (grammar, _) in random_languages(6, 500) {
        let grammar = grammar.replacen("\"c\"", "p", grammar.matches("\"c\"").count() - 1);
        let language = language(&format!(r#"{grammar} p = "a" p "b" | p "c" | "c" ;"#));
        let length = [12, 12, 12, 270][rng.usize(..4)];
        let (text, class) = (random_text(&mut rng, length), Class::of(language.grammar()));
        match language.distance(&text, Engine::Linear) {
            Ok(found) => {
                assert_eq!(
                    found.edits,
                    measure(&language, &text, Engine::Valiant).edits,
                    "{grammar}"
                )
            }
            Err(_) => assert!(
                matches!(class, Class::General { .. } | Class::Ultralinear | Class::Regular),
                "{grammar}"
            ),
        }
        superlinear += usize::from(class == Class::Superlinear);
    }
    assert!(superlinear > 50, "{superlinear}");
}

#[test]
fn the_counts_for_a_n_b_n_are_those_of_the_paper() {
    let language = language(r#"s = a a1 | a b ; a1 = s b ; a = "a" ; b = "b" ;"#);
    let binary = BinaryGrammar::new(language.grammar());
    let (covering, [s, a1, a, b]) = (Covering::new(&binary), [0, 1, 2, 3]);
    assert_eq!([a, b, s, a1].map(|symbol| covering.null_count(symbol)), [1, 1, 2, 3]);
    let h = covering.extra + 1;
    for (head, count, body) in
        [(s, 1, a1), (s, 1, a), (s, 1, b), (a1, 1, s), (a1, 2, b), (a, 1, h), (s, 2, h), (a1, 3, h)]
    {
        assert_eq!(covering.unit_counts_to(body)[head], count);
    }
}

#[test]
fn grammars_get_their_class() {
    let class = |grammar| Class::of(language(grammar).grammar());
    assert_eq!(class(r#"s = s "a" | word word ; word = "b"+ "c" ;"#), Class::Regular);
    assert_eq!(class(r#"s = open s ")" | "x"* ; open = "(" | "[" ;"#), Class::Linear);
    assert_eq!(class(r#"s = p p "x" p ; p = "(" p ")" | ;"#), Class::Superlinear);
    assert_eq!(class(r#"s = p t | p ; t = "," s ; p = "(" p ")" | ;"#), Class::Superlinear);
    assert_eq!(class(r#"s = "[" s "]" | p p ; p = "(" p ")" | ;"#), Class::Ultralinear);
    assert_eq!(
        class(r#"top = "x" s ; s = s s | "(" s ")" | ;"#),
        Class::General { rule: "s".into() }
    );
}

#[test]
fn depth_admits_just_the_texts_that_nest_no_deeper() {
    /// By the definition, for `s = s s | "a" s "b" | "c"`.
    fn least_depth(text: &[u8]) -> Option<usize> {
        let split = |at| Some(1 + least_depth(&text[..at])?.max(least_depth(&text[at..])?));
        let linear = match text {
            b"c" => Some(0),
            [b'a', inner @ .., b'b'] => least_depth(inner),
            _ => None,
        };
        (1..text.len()).filter_map(split).chain(linear).min()
    }
    let nests = language(r#"s = s s | "a" s "b" | "c" ;"#);
    let spelt = |kinds: &Vec<Kind>| -> String {
        kinds.iter().filter_map(|&kind| nests.grammar().kind(kind).sample.clone()).collect()
    };
    let all = sentences(nests.grammar(), LONGEST);
    for depth in 0..4 {
        let shallow = restricted(nests.grammar(), depth).unwrap();
        let admitted = sentences(&shallow, LONGEST);
        assert!(admitted.iter().all(|sentence| all.contains(sentence)));
        for sentence in &all {
            let is_shallow = least_depth(spelt(sentence).as_bytes()).unwrap() <= depth;
            assert_eq!(admitted.contains(sentence), is_shallow, "{depth}: {}", spelt(sentence));
        }
        let limits = Limits { depth: depth as u64, count: (1 << depth) - 1 };
        assert_eq!(Limits::of(&shallow), Some(limits));
    }
    assert_eq!(Limits::of(nests.grammar()), None);
}

#[test]
fn engines_agree_within_a_depth_and_the_grids_keep_their_promise() {
    let (mut rng, mut compared) = (Rng::with_seed(8), 0);
    for (grammar, whole) in random_languages(9, 40) {
        let (depth, text) = (rng.usize(..3), random_text(&mut rng, 8));
        let Ok(shallow) = restricted(whole.grammar(), depth) else { continue };
        let (limits, shallow) = (Limits::of(&shallow).unwrap(), Language::new("test", shallow));
        let least = measure(&shallow, &text, Engine::Valiant);
        assert_eq!(whole.accepts(&least.corrected), Ok(true), "{grammar}");
        for engine in exact_engines(&shallow) {
            assert_eq!(measure(&shallow, &text, engine).edits, least.edits, "{engine}: {grammar}");
        }
        if Limits::of(whole.grammar()).is_some_and(|own| own.depth <= depth as u64) {
            assert_eq!(measure(&whole, &text, Engine::Valiant).edits, least.edits, "{grammar}");
        }

        let (text, gamma) = (random_text(&mut rng, 150), NonZeroUsize::new(2));
        let edits = |engine| measure(&shallow, &text, engine).edits as u64;
        assert!(limits.depth <= depth as u64);
        assert!(edits(Engine::Grid(gamma)) <= edits(Engine::Valiant) + 20 * limits.count);
        assert!(edits(Engine::NonuniformGrid(gamma)) <= edits(Engine::Valiant) + 20 * limits.depth);
        compared += 1;
    }
    assert!(compared > 25, "{compared}");
}

#[test]
fn alignment_equals_the_full_table() {
    let (mut rng, language) = (Rng::with_seed(7), language(r#"s = "a" "b" "c" ;"#));
    let form = NormalForm::new(language.grammar());
    for _ in 0..2000 {
        let [old, new] = [rng.usize(..9), rng.usize(..9)]
            .map(|length| kinds(&language, &random_text(&mut rng, length)));
        let edits = align::shortest(&old, &new).unwrap();
        assert_eq!(Edit::apply(&edits, &old), new);
        assert_eq!(edits.len(), usize::from(cost_to(&Input::with_cost(&form, old, 1), &new)));
    }
}
