//! A region's tokens with the cost of every edit, as the table takes them.

use std::sync::Arc;

use super::prior::Setting;
use super::{COST_SCALE, Evidence, Place, WEIGHT_SCALE, edit_cost};
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::memo::Memo;
use crate::model::Feature;
use crate::region::Region;
use crate::table::{Cost, FORBIDDEN, Input};

/// What the table charges for an edit that it leaves to a later mistake.
const LATER_EDIT: f32 = 7.0;
/// In the search for the fewest edits, each costs this much more, so that likelihood only breaks ties.
const ONE_EDIT: Cost = 1024;

/// A token for a gap comes by itself where the gap has its shape. Any true edit costs more.
const IMPLIED: Cost = 1;
/// Such a token mostly goes with an edit beside it, but the table cannot tie the two together.
const GAP_LOST: f32 = 3.0;

/// The costs at a place, by its features for inserting, replacing and deleting. A key changes few places.
pub(crate) type PlaceCosts = Memo<(Setting, [Vec<Feature>; 3]), Arc<Costs>>;

pub(crate) struct Costs {
    insert: Vec<Cost>,
    replace: Vec<Cost>,
    delete: Cost,
}

pub(crate) fn table_input(language: &Language, region: &Region, known: &mut PlaceCosts) -> Input {
    let grammar = language.grammar();
    let tokens = region.slot_count() - 1;
    let last = SlotIndex(tokens);
    let rows = |count: usize| Vec::with_capacity(count * grammar.kinds.len());
    let mut input = Input {
        kinds: SlotIndex::FIRST.up_to(last).map(|slot| region.word(slot).kind()).collect(),
        insert: rows(tokens + 1),
        replace: rows(tokens),
        delete: vec![],
        open_end: region.word(last).kind() != Kind::END,
    };
    let fixed = Arc::new(Costs::forbidden(language));
    for slot in region.slots() {
        let costs = if region[slot].is_fixed {
            fixed.clone()
        } else if region[slot].token >= region.end {
            Arc::new(Costs::of_later_mistakes(language, slot == last))
        } else {
            let place = Place::new(language, region, slot).anonymous();
            let features =
                [place.insert_features(), place.replace_features(), place.delete_features()];
            let bytes = 800 + 2 * size_of::<Cost>() * grammar.kinds.len();
            known.get_or((Setting::new(&place), features), bytes, |(setting, features)| {
                Arc::new(Costs::new(language, setting, features))
            })
        };
        input.insert.extend(&costs.insert);
        if slot < last {
            input.replace.extend(&costs.replace);
            input.delete.push(costs.delete);
        }
    }
    input
}

impl Costs {
    fn new(
        language: &Language,
        setting: &Setting,
        [insert, replace, delete]: &[Vec<Feature>; 3],
    ) -> Self {
        let prior = setting.prior(language);
        let deletion =
            prior.delete().map(|prior| Evidence { prior, features: delete.clone(), kind: None });
        let mut costs = Self {
            insert: row(language, insert, |kind| prior.insert(kind)),
            replace: row(language, replace, |kind| prior.replace(kind)),
            delete: deletion.map_or(FORBIDDEN, |evidence| {
                quantised(edit_cost(evidence.score(language.model())))
            }),
        };
        costs.price_gaps(language, setting);
        costs
    }

    /// The tokens for gaps follow from the edits of the others.
    fn price_gaps(&mut self, language: &Language, setting: &Setting) {
        let grammar = language.grammar();
        for gap in &grammar.lexicon.gaps {
            if setting.kind() == gap.kind {
                self.delete = quantised(GAP_LOST);
                // In Go, the `,` that ends a line takes the place of the line break's token.
                let ends_gap =
                    |&kind: &Kind| !gap.previous.contains(kind) && !gap.strict.contains(kind);
                for kind in grammar.all_kinds().filter(ends_gap) {
                    self.replace[kind.index()] = self.insert[kind.index()];
                }
                self.replace[gap.kind.index()] = FORBIDDEN;
            } else if setting.has_bare_gap(gap.shape) {
                self.insert[gap.kind.index()] = IMPLIED;
            }
        }
    }

    fn forbidden(language: &Language) -> Self {
        let row = vec![FORBIDDEN; language.grammar().kinds.len()];
        Self { insert: row.clone(), replace: row, delete: FORBIDDEN }
    }

    fn of_later_mistakes(language: &Language, is_last: bool) -> Self {
        let (kinds, later) = (language.grammar().kinds.iter(), quantised(LATER_EDIT));
        let insert =
            kinds.map(|kind| if is_last || kind.is_closer { later } else { FORBIDDEN }).collect();
        Self { insert, delete: later, ..Self::forbidden(language) }
    }
}

/// A cost for each kind.
fn row(
    language: &Language,
    features: &[Feature],
    prior: impl Fn(Kind) -> Option<f32>,
) -> Vec<Cost> {
    let mut sums = vec![0; language.grammar().kinds.len()];
    language.model().rows().add_sums(features, &mut sums);
    let learnt = |kind: Kind| f32::from(sums[kind.index()]) / WEIGHT_SCALE;
    let cost = |kind: Kind| {
        prior(kind).map_or(FORBIDDEN, |prior| quantised(edit_cost(prior + learnt(kind))))
    };
    language.grammar().all_kinds().map(cost).collect()
}

fn quantised(cost: f32) -> Cost {
    (cost.min(60.0) * COST_SCALE + 0.5) as Cost
}

/// Makes the number of edits count before their likelihood.
pub(crate) fn count_edits_first(input: &mut Input) {
    for cost in input
        .insert
        .iter_mut()
        .chain(&mut input.replace)
        .chain(&mut input.delete)
        .filter(|cost| ![FORBIDDEN, IMPLIED].contains(cost))
    {
        *cost = ONE_EDIT + *cost / 4;
    }
}

/// The first few of its tokens, which need only become the start of a text.
pub(crate) fn start_of(language: &Language, input: &Input, tokens: usize) -> Input {
    let kinds = language.grammar().kinds.len();
    let mut insert = input.insert[..tokens * kinds].to_vec();
    insert.extend(Costs::of_later_mistakes(language, true).insert);
    Input {
        kinds: input.kinds[..tokens].into(),
        insert,
        replace: input.replace[..tokens * kinds].into(),
        delete: input.delete[..tokens].into(),
        open_end: true,
    }
}
