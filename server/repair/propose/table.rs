//! The span table's best repairs of a region.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gaps;
use crate::costs::{self, COST_SCALE, PlaceCosts};
use crate::grammar::Grammar;
use crate::index::TokenIndex;
use crate::memo::Memo;
use crate::region::{Region, SlotEdit};
use crate::repair::goal::Goal;
use crate::table::{Input, RegionTable, Repair, Table};
use crate::text::Parser;

/// How much dearer than the best a repair may be, and still be looked at.
const SLACK: f32 = 10.0;
const TABLE_REPAIRS: usize = 24;
const SMALLEST_REPAIRS: usize = 4;
const REPAIRS_TRIED: usize = 12;
/// Any of twenty operators fits `a b`, and would crowd out the repairs of other forms.
const REPAIRS_A_FORM: usize = 7;
/// So many of the best also come cut short.
const CUT_REPAIRS: usize = 3;

pub(super) fn repairs(
    parser: &mut Parser,
    region: &Region,
    tables: &mut TableCache,
    goal: Goal,
) -> Vec<Vec<SlotEdit>> {
    let mut input = costs::table_input(&parser.language, region, &mut tables.places);
    let likeliest = tables.repairs(parser, input.clone(), Goal::Likeliest);
    let mut found = worth_trying(parser.language.grammar(), region, &likeliest);
    let is_bold = |best: &Vec<SlotEdit>| {
        best.len() > 1 || costs::invents_early(&parser.language, region, best)
    };
    if found.first().is_some_and(is_bold) {
        found.extend(local_repairs(parser, region, tables, &input));
    }
    // No repair is smaller than one edit.
    if goal.counts_edits() && likeliest.iter().all(|repair| repair.edits.len() > 1) {
        costs::count_edits_first(&mut input);
        let smallest = tables.repairs(parser, input, goal);
        found.extend(worth_trying(parser.language.grammar(), region, &smallest));
    }
    found
}

/// The best single edits for the text up to just after the failure. Where four lines of CSS lack their
/// colons, one `@x` that hides them all would crowd out the first colon.
fn local_repairs(
    parser: &mut Parser,
    region: &Region,
    tables: &mut TableCache,
    input: &Input,
) -> Vec<Vec<SlotEdit>> {
    let Some(end) = region.slots().find(|&slot| region[slot].token > region.failure + 1) else {
        return vec![];
    };
    let start = costs::start_of(&parser.language, input, end.0);
    let repairs = tables.repairs(parser, start, Goal::Likeliest);
    let edits = |repair: &Repair| {
        let edits = repair.edits.iter().map(|&edit| edit.into()).collect();
        gaps::written(parser.language.grammar(), region, edits)
    };
    repairs.iter().take(CUT_REPAIRS).filter_map(edits).filter(|edits| edits.len() == 1).collect()
}

/// The tables of the last checks.
#[derive(Default)]
pub(in crate::repair) struct TableCache {
    places: PlaceCosts,
    /// By the input, and whether the goal counts edits.
    tables: Memo<(Input, bool), Arc<[Repair]>>,
    pub last: RegionTable,
}

impl TableCache {
    pub fn age(&mut self) {
        self.places.age();
        self.tables.age();
    }

    fn repairs(&mut self, parser: &mut Parser, input: Input, goal: Goal) -> Arc<[Repair]> {
        let bytes = 2 * size_of_val(&input.insert[..]) + 128 * TABLE_REPAIRS;
        self.tables.get_or((input, goal.counts_edits()), bytes, |(input, _)| {
            parser.steps += input.kinds.len().pow(2);
            let form = parser.language.normal_form();
            let repairs = match goal {
                Goal::Likeliest => {
                    self.last.alternatives(form, input, TABLE_REPAIRS, (SLACK * COST_SCALE) as u16)
                }
                // Its costs all differ, and the next key has more use for the other's cells.
                Goal::FewerThan(_) => {
                    Table::fill(form, input).alternatives(SMALLEST_REPAIRS, u16::MAX)
                }
            };
            repairs.into()
        })
    }
}

/// A varied few, without the edits that belong to later mistakes.
fn worth_trying(grammar: &Grammar, region: &Region, repairs: &[Repair]) -> Vec<Vec<SlotEdit>> {
    let before = |repair: &Repair, end: TokenIndex| {
        let edits = repair.edits.iter().map(|&edit| SlotEdit::from(edit));
        let edits = edits.take_while(|edit| region[edit.slot()].token < end).collect();
        gaps::written(grammar, region, edits)
    };

    let mut seen = FxHashSet::default();
    let mut forms: FxHashMap<Vec<_>, usize> = FxHashMap::default();
    let is_varied = |edits: &Vec<SlotEdit>| {
        let form = edits.iter().map(|edit| (std::mem::discriminant(edit), edit.slot())).collect();
        let count = forms.entry(form).or_default();
        *count += 1;
        *count <= REPAIRS_A_FORM
    };
    let whole = repairs.iter().filter_map(|repair| before(repair, region.end));
    let whole = whole.filter(|edits| seen.insert(edits.clone())).filter(is_varied);

    // In `f(a b` and a broken line below, the first edit alone may be all that this mistake needs.
    let starts_later_line =
        |&slot: &_| region[slot].token > region.failure && region.word(slot).token.starts_line;
    let next_line = region.slots().find(starts_later_line).map(|slot| region[slot].token + 1);
    let ends = [next_line.unwrap_or(region.end).min(region.end), region.failure + 1];
    let cut =
        repairs.iter().take(CUT_REPAIRS).flat_map(|repair| ends.map(|end| before(repair, end)));

    whole.take(REPAIRS_TRIED).chain(cut.flatten()).collect()
}
