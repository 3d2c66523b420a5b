use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::kernel::Portable;
use super::oracle::{cost_to, price, random_grammar, sentences};
use super::refill::Refillable;
use super::resweep::Swept;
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
        let (form, kinds) = nearly_valid(&mut rng, tokens);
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

#[test]
fn a_table_swept_over_another_equals_a_fresh_one() {
    let (mut rng, mut reused) = (Rng::with_seed(9), 0);
    for tokens in [30, 40, 47, 56, 64, 90, 120, 180] {
        let grammars = std::iter::repeat_with(|| compiled(&random_grammar(&mut rng))).flatten();
        let grammar = grammars.take(1000).find(|grammar| NormalForm::new(grammar).products() > 1);
        let (grammar, mut tables) = (grammar.unwrap(), [None, None]);
        let (form, mut input) =
            (NormalForm::new(&grammar), random_input(&mut rng, &grammar, tokens));
        for turn in 0..24 {
            // A new end, or one thing alone that differs.
            let at = input.kinds.len() - 1 - rng.usize(..8);
            let (cost, length) = (at * form.kinds + rng.usize(..form.kinds), rng.usize(3..8));
            match turn % 6 {
                0 => input.kinds[at] = Kind::STRAY,
                1 => input.insert[cost] = 1,
                2 => input.replace[cost] = 1,
                3 => input.delete[at] = 1,
                4 => input.open_end ^= true,
                _ => {
                    let end = random_input(&mut rng, &grammar, length);
                    input.kinds.splice(at.., end.kinds);
                    input.insert.splice(at * form.kinds.., end.insert);
                    input.replace.splice(at * form.kinds.., end.replace);
                    input.delete.splice(at.., end.delete);
                }
            }
            input.delete.iter_mut().for_each(|cost| *cost = 60.min(*cost));
            let (fresh, [fastest, portable]) = (plainly_filled(&form, &input), tables);
            let weights = &fresh.weights;
            let swept = [
                with_best_kernel!(|kernel| Swept::after(fastest, kernel, &form, &input, weights)),
                Swept::after(portable, Portable::default(), &form, &input, weights),
            ];
            for item in all_items(&form, input.kinds.len()) {
                let found = swept.each_ref().map(|swept| swept.tiles.get(item));
                assert_eq!(
                    found,
                    [fresh.cells.get(item); 2],
                    "{item:?} in turn {turn} of {tokens}"
                );
            }
            reused += usize::from(swept.iter().all(|swept| swept.kept_gaps >= at));
            tables = swept.map(Some);
        }
    }
    assert!(reused > 120, "{reused}");
}

#[test]
fn a_sweep_passes_over_the_spans_that_are_kept() {
    let ((form, kinds), kernel) = (nearly_valid(&mut Rng::with_seed(10), 70), Portable::default());
    let mut tiles = Tiles::<Cost>::unswept(&form, 71, kernel::MAX_LANES);
    for (cost, kept_gaps) in [(1, 0), (2, 60)] {
        let weights = Weights::new(&form, &Input::with_cost(&form, kinds.clone(), cost));
        tiles.sweep(kernel, &form, &weights.with_empty_spans(kernel, &form, 0), kept_gaps);
    }
    let deleted = |start| tiles.get(Item { symbol: EMPTY, start, end: start + 10 });
    assert_eq!([0, 31, 55].map(deleted), [10, 10, 20]);
}

#[test]
fn a_refilled_table_equals_a_fresh_one() {
    let mut rng = Rng::with_seed(6);
    // Dense and sparse tiles, on one thread and on several, with void factors and without.
    for (tokens, bound) in [(0, 1), (63, 3), (127, 200), (200, 2), (318, 30), (447, 4), (500, 90)] {
        let (form, mut kinds) = nearly_valid(&mut rng, tokens);
        let mut tables = [(); 2].map(|_| Refillable::<u8>::new(&form, &kinds, bound));
        for _ in 0..if tokens < 300 { 10 } else { 4 } {
            let start = rng.usize(..=kinds.len());
            let most = [2, 2, 2, 100][rng.usize(..4)];
            let new: Vec<Kind> =
                kinds.iter().copied().skip(start / 2).take(rng.usize(..=most)).collect();
            kinds.splice(start..(start + rng.usize(..=most)).min(kinds.len()), new);
            let bound = bound + rng.usize(..2);
            tables = tables.map(|table| table.changed(&form, &kinds, bound));

            // A key may break the fill off at any point, and may change the text before it goes on.
            let (patience, asked) = (rng.usize(..60), AtomicUsize::new(0));
            let cancelled = || asked.fetch_add(1, Ordering::Relaxed) == patience;
            with_best_kernel!(|kernel| tables[0].fill(kernel, &form, &cancelled));
            if rng.u8(..3) == 0 {
                continue;
            }
            let found = tables[0].fewest_within(&form, kinds.clone(), bound, &|| false);
            assert_eq!(found, Ok(unit::fewest_within(&form, kinds.clone(), bound, &|_| {})));
            tables[1].fill(Portable::default(), &form, &|| false);
            assert_fresh(&form, &kinds, &tables);
        }
    }
}

#[test]
fn holes_change_no_cell_of_a_wide_table() {
    let (form, mut kinds) = nearly_valid(&mut Rng::with_seed(7), 450);
    kinds[100..400].fill(Kind::STRAY);
    let mut tables = [(); 2].map(|_| Refillable::<Cost>::new(&form, &kinds, 450));
    with_best_kernel!(|kernel| tables[0].fill(kernel, &form, &|| false));
    tables[1].fill(Portable::default(), &form, &|| false);
    assert_fresh(&form, &kinds, &tables);
}

#[test]
fn a_key_costs_only_the_tiles_that_cover_it() {
    // Five full blocks, and so 15 tiles.
    let (form, mut kinds) = nearly_valid(&mut Rng::with_seed(8), 319);
    kinds.iter_mut().step_by(7).for_each(|kind| *kind = Kind::STRAY);
    let mut table = Some(Refillable::<u8>::new(&form, &kinds, 4));
    let mut filled = |kinds: &[Kind], bound| {
        let changed = table.take().unwrap().changed(&form, kinds, bound);
        let table = table.insert(changed);
        let missing = table.tiles.missing();
        with_best_kernel!(|kernel| table.fill(kernel, &form, &|| false));
        missing
    };
    assert_eq!(filled(&kinds, 4), 15);
    assert_eq!(filled(&kinds, 3), 0);
    kinds[1] = Kind::STRAY;
    assert_eq!(filled(&kinds, 4), 5);
    // The second block splits. One tile lies before it, and six after it.
    kinds.insert(70, Kind::STRAY);
    assert_eq!(filled(&kinds, 4), 21 - 1 - 6);
    for _ in 0..20 {
        kinds.insert(70, Kind::STRAY);
        assert_eq!(filled(&kinds, 4), 2 * 5);
    }
    // A higher bound costs a table, and leaves room for the next.
    assert_eq!(filled(&kinds, 5), 21);
    assert_eq!(filled(&kinds, 10), 0);
}

/// A grammar with products, and short texts of it in a row. In others, nearly all long spans would be
/// forbidden.
fn nearly_valid(rng: &mut Rng, tokens: usize) -> (NormalForm, Vec<Kind>) {
    let grammars = std::iter::repeat_with(|| compiled(&random_grammar(rng))).flatten();
    let grammar = grammars.take(1000).find(|grammar| NormalForm::new(grammar).products() > 1);
    let grammar = grammar.unwrap();
    let pieces: Vec<_> = sentences(&grammar, LONGEST).into_iter().collect();
    let pieces = std::iter::repeat_with(|| rng.choice(&pieces).cloned().unwrap_or_default());
    let mut kinds: Vec<Kind> = pieces.take(tokens).flatten().collect();
    kinds.resize(tokens, Kind::STRAY);
    (NormalForm::new(&grammar), kinds)
}

fn assert_fresh<L: Lane>(form: &NormalForm, kinds: &[Kind], tables: &[Refillable<L>; 2]) {
    let input = Input::with_cost(form, kinds.to_vec(), unit::scale(tables[0].bound, false).0);
    let fresh = plainly_filled(form, &input);
    for item in all_items(form, kinds.len()) {
        let found = tables.each_ref().map(|table| table.get(item));
        let expected = L::from_cost(fresh.cells.get(item)).cost();
        assert_eq!(found, [expected; 2], "{item:?} of {} tokens", kinds.len());
    }
}

fn all_items(form: &NormalForm, tokens: usize) -> impl Iterator<Item = Item> {
    let symbols = 0..form.symbols() as Symbol;
    let spans = (0..=tokens as u32).flat_map(|end| (0..=end).map(move |start| (start, end)));
    spans.flat_map(move |(start, end)| {
        symbols.clone().map(move |symbol| Item { symbol, start, end })
    })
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
    for item in all_items(form, input.kinds.len()) {
        let expected = L::from_cost(expected.cells.get(item)).cost();
        let found = [fastest.cells.get(item), portable.cells.get(item)];
        let tokens = input.kinds.len();
        assert_eq!(found, [expected; 2], "{item:?} of {tokens} tokens, whole: {is_whole}");
    }
}
