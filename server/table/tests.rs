use fastrand::Rng;

use super::kernel::Portable;
use super::oracle::{cost_to, price, random_grammar, sentences};
use super::*;
use crate::grammar::Grammar;

const LONGEST: usize = 5;

fn compiled(text: &str) -> Option<Grammar> {
    Grammar::compile(text, None).ok()
}

fn random_input(rng: &mut Rng, grammar: &Grammar, tokens: usize) -> Input {
    let (kinds, dearest) = (grammar.kinds.len(), [1, 3, 50][rng.usize(..3)]);
    let mut costs = |len| {
        (0..len).map(|_| if rng.u8(..8) == 0 { FORBIDDEN } else { rng.u16(1..=dearest) }).collect()
    };
    Input {
        insert: costs((tokens + 1) * kinds),
        replace: costs(tokens * kinds),
        delete: costs(tokens),
        kinds: (0..tokens).map(|_| Kind(rng.u16(1..kinds as u16))).collect(),
        open_end: rng.u8(..4) == 0,
    }
}

#[test]
fn repairs_equal_brute_force() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let text = random_grammar(&mut rng);
        let Some(grammar) = compiled(&text) else { continue };
        let (form, sentences) = (NormalForm::new(&grammar), sentences(&grammar, LONGEST));
        for tokens in [0, 1, 2, 3, 3, 4, 4, 5] {
            let input = random_input(&mut rng, &grammar, tokens);
            let table = Table::fill(&form, &input);
            let repairs = table.alternatives(usize::MAX, FORBIDDEN);
            assert_eq!(repairs.first(), table.best().as_ref());
            assert!(repairs.is_sorted_by_key(|repair| repair.cost));
            let least = sentences
                .iter()
                .map(|sentence| cost_to(&input, sentence))
                .fold(FORBIDDEN, Cost::min);
            assert!(
                repairs.first().map_or(FORBIDDEN.into(), |best| best.cost) <= least.into(),
                "{text}\n{input:?}"
            );
            for (at, repair) in repairs.iter().enumerate() {
                assert!(!repairs[..at].contains(repair));
                assert_eq!(
                    repair.cost,
                    repair.edits.iter().map(|&edit| u32::from(price(&input, edit))).sum::<u32>()
                );
                let repaired = Edit::apply(&repair.edits, &input.kinds);
                if input.open_end {
                    let mut unedited = Input::with_cost(&form, repaired, FORBIDDEN);
                    unedited.open_end = true;
                    assert!(
                        Table::fill(&form, &unedited).best().is_some(),
                        "{text}\n{input:?}\n{repair:?}"
                    );
                } else if repaired.len() <= LONGEST {
                    assert!(sentences.contains(&repaired), "{text}\n{input:?}\n{repair:?}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 5_000, "{compared}");
}

#[test]
fn each_deletion_and_replacement_gets_its_best_repair_within_the_slack() {
    let (mut rng, mut compared) = (Rng::with_seed(2), 0);
    for _ in 0..300 {
        let Some(grammar) = compiled(&random_grammar(&mut rng)) else { continue };
        let (form, input) = (NormalForm::new(&grammar), random_input(&mut rng, &grammar, 7));
        let slack = rng.u16(..60);
        let repairs = Table::fill(&form, &input).alternatives(usize::MAX, slack);
        let Some(ceiling) = repairs.first().map(|best| best.cost + u32::from(slack)) else {
            continue;
        };
        for token in 0..input.kinds.len() {
            let others = grammar.all_kinds().filter(|&kind| kind != input.kinds[token]);
            for edit in
                others.map(|kind| Edit::Replace { token, kind }).chain([Edit::Delete { token }])
            {
                let mut forced = input.clone();
                forced.kinds[token] = Kind::STRAY;
                forced.delete[token] = FORBIDDEN;
                forced.replace[token * form.kinds..][..form.kinds].fill(FORBIDDEN);
                match edit {
                    Edit::Replace { kind, .. } => {
                        forced.replace[token * form.kinds + kind.index()] = price(&input, edit)
                    }
                    _ => forced.delete[token] = price(&input, edit),
                }
                let best = Table::fill(&form, &forced)
                    .best()
                    .map(|best| best.cost)
                    .filter(|&cost| cost <= ceiling);
                assert_eq!(
                    repairs
                        .iter()
                        .find(|repair| repair.edits.contains(&edit))
                        .map(|repair| repair.cost),
                    best
                );
                compared += usize::from(best.is_some());
            }
        }
    }
    assert!(compared > 1_000, "{compared}");
}

#[test]
fn kernels_lanes_and_tiles_agree_at_every_tail_length() {
    let mut rng = Rng::with_seed(3);
    for tokens in (0..=135).chain([191, 192, 230, 270, 330, 400, 520, 651]) {
        let grammars = std::iter::repeat_with(|| compiled(&random_grammar(&mut rng))).flatten();
        let products = if tokens % 50 == 0 { 0..1 } else { 2..usize::MAX };
        let grammar = grammars
            .take(1000)
            .find(|grammar| products.contains(&NormalForm::new(grammar).products()))
            .unwrap();
        let (form, mut input) =
            (NormalForm::new(&grammar), random_input(&mut rng, &grammar, tokens));
        input.delete.iter_mut().for_each(|cost| *cost = 60.min(*cost));
        let expected = plainly_filled(&form, &input);
        for is_whole in [false, true] {
            assert_agree::<u16>(&expected, is_whole, Products::MinPlus);
            assert_agree::<u8>(&expected, is_whole, Products::MinPlus);
        }
    }
}

#[test]
fn shortcuts_and_boolean_products_agree_where_edits_cost_the_same() {
    let mut rng = Rng::with_seed(4);
    let lengths = std::iter::repeat_n(70, 60).chain([130, 191, 192, 200, 256, 290, 330, 400, 651]);
    for (tokens, cost) in lengths.zip([1, 31, 63, 84, 127, 254, FORBIDDEN].into_iter().cycle()) {
        let grammars = std::iter::repeat_with(|| compiled(&random_grammar(&mut rng))).flatten();
        let grammar = grammars.take(1000).find(|grammar| NormalForm::new(grammar).products() > 1);
        let grammar = grammar.unwrap();
        // Nearly valid, or nearly all long spans would be forbidden.
        let pieces: Vec<_> = sentences(&grammar, LONGEST).into_iter().collect();
        let pieces = std::iter::repeat_with(|| rng.choice(&pieces).cloned().unwrap_or_default());
        let mut kinds: Vec<Kind> = pieces.take(tokens).flatten().collect();
        kinds.resize(tokens, Kind::STRAY);
        let form = NormalForm::new(&grammar);
        let input = Input::with_cost(&form, kinds, cost);
        let expected = plainly_filled(&form, &input);
        assert_agree::<u16>(&expected, false, Products::MinPlus);
        assert_agree::<u8>(&expected, false, Products::Boolean { cost, tiles: 1 });
    }
}

#[test]
fn products_of_differences_agree_at_costs_that_fit_no_byte() {
    let mut rng = Rng::with_seed(5);
    for tokens in [130, 191, 192, 230, 420, 600] {
        let grammars = std::iter::repeat_with(|| compiled(&random_grammar(&mut rng))).flatten();
        let grammar = grammars.take(1000).find(|grammar| NormalForm::new(grammar).products() > 1);
        let grammar = grammar.unwrap();
        // In a run of stray tokens, costs rise as steeply as they can.
        let (form, mut kinds) =
            (NormalForm::new(&grammar), random_input(&mut rng, &grammar, tokens).kinds);
        kinds[tokens / 4..tokens * 3 / 4].fill(Kind::STRAY);
        let input = Input::with_cost(&form, kinds, 1);
        assert_agree::<u16>(&plainly_filled(&form, &input), false, Products::Differences);
    }
}

fn plainly_filled<'a>(form: &'a NormalForm, input: &'a Input) -> Table<'a> {
    Table::fill_with(Portable::default(), form, input, true, Products::MinPlus, &|_| {})
}

fn assert_agree<L: Lane>(expected: &Table, is_whole: bool, products: Products) {
    let Table { form, input, .. } = *expected;
    let fastest = with_best_kernel!(|kernel| Table::<Tiles<L>>::fill_with(
        kernel,
        form,
        input,
        is_whole,
        products,
        &|_| {}
    ));
    let portable =
        Table::<Tiles<L>>::fill_with(Portable::default(), form, input, is_whole, products, &|_| {});
    if !L::IS_NARROW {
        assert_eq!(fastest.best(), expected.best());
    }
    for symbol in 0..form.symbols() as Symbol {
        for (start, end) in
            (0..=input.kinds.len() as u32).flat_map(|end| (0..=end).map(move |start| (start, end)))
        {
            let item = Item { symbol, start, end };
            let expected = L::from_cost(expected.cells.get(item)).cost();
            let found = [fastest.cells.get(item), portable.cells.get(item)];
            assert_eq!(
                found,
                [expected; 2],
                "{item:?} of {} tokens, whole: {is_whole}",
                input.kinds.len()
            );
        }
    }
}
