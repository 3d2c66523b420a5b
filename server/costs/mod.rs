//! What each edit costs at each place: about -ln of how likely it is to be what the author meant.
//!
//! An edit's score is a prior, which needs no training, plus the model's weights for the features of its place.

mod features;
mod model;
mod prior;
mod surroundings;

pub(crate) use features::{Place, feature, text_hash};
pub(crate) use model::{EVERY_KIND, Feature, MAX_MODEL_BYTES, Model, ModelError};
pub(crate) use surroundings::{Surroundings, indentation};

use crate::grammar::Kind;
use crate::language::Language;
use crate::repair::Region;
use crate::table::{Cost, Edit, FORBIDDEN, Input};

/// A stored weight of this size is a factor of e.
pub(crate) const WEIGHT_SCALE: f32 = 24.0;
/// The same for the table's costs.
pub(crate) const COST_SCALE: f32 = 8.0;
/// What the table charges for an edit that it leaves to a later mistake.
const LATER_EDIT: f32 = 7.0;
/// In the search for the fewest edits, each costs this much more, so that likelihood only breaks ties.
const ONE_EDIT: Cost = 1024;

/// A prior, and the features whose weights add to it.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub prior: f32,
    pub features: Vec<Feature>,
    /// The column that counts beside [`EVERY_KIND`].
    pub kind: Option<Kind>,
}

impl Evidence {
    pub fn score(&self, model: &Model) -> f32 {
        let weights = self.features.iter().flat_map(|&feature| model.row(feature));
        let counted = weights.filter(|(kind, _)| *kind == EVERY_KIND || Some(*kind) == self.kind);
        self.prior + counted.map(|&(_, weight)| f32::from(weight)).sum::<f32>() / WEIGHT_SCALE
    }
}

/// An edit's cost from its score. It is positive, as the table needs, and so is its slope, as training does.
///
/// This is a softplus without `exp`, whose last digit differs between machines.
pub(crate) fn edit_cost(score: f32) -> f32 {
    0.25 + (score + (score * score + 2.0).sqrt()) / 2.0
}

pub(crate) fn edit_cost_slope(score: f32) -> f32 {
    (1.0 + score / (score * score + 2.0).sqrt()) / 2.0
}

pub(crate) fn evidence(language: &Language, region: &Region, edit: Edit) -> Option<Evidence> {
    let (Edit::Insert { gap: slot, .. } | Edit::Delete { token: slot } | Edit::Replace { token: slot, .. }) =
        edit;
    let place = Place::new(language, region, slot);
    Some(match edit {
        Edit::Insert { kind, .. } => {
            Evidence { prior: place.insert_prior(kind)?, features: place.insert_features(), kind: Some(kind) }
        }
        Edit::Delete { .. } => {
            Evidence { prior: place.delete_prior()?, features: place.delete_features(), kind: None }
        }
        Edit::Replace { kind, .. } => Evidence {
            prior: place.replace_prior(kind)?,
            features: place.replace_features(),
            kind: Some(kind),
        },
    })
}

/// A region's tokens with the cost of every edit.
pub(crate) fn table_input(language: &Language, region: &Region) -> Input {
    let (grammar, model) = (language.grammar(), language.model());
    let tokens = region.slots.len() - 1;
    let rows = |count: usize| Vec::with_capacity(count * grammar.kinds.len());
    let kinds = (0..tokens).map(|slot| region.word(slot).kind()).collect();
    let mut input = Input {
        kinds,
        insert: rows(tokens + 1),
        replace: rows(tokens),
        delete: vec![],
        open_end: region.word(tokens).kind() != Kind::END,
    };
    let quantised = |cost: f32| (cost.min(60.0) * COST_SCALE + 0.5) as Cost;
    let mut sums = vec![0i32; grammar.kinds.len()];
    let mut add_row =
        |row: &mut Vec<Cost>, features: Vec<Feature>, prior: &dyn Fn(Kind) -> Option<f32>| {
            sums.fill(0);
            features
                .iter()
                .flat_map(|&feature| model.row(feature))
                .for_each(|&(kind, weight)| sums[kind.index()] += i32::from(weight));
            let learnt = |kind: Kind| (sums[kind.index()] + sums[EVERY_KIND.index()]) as f32 / WEIGHT_SCALE;
            row.extend(grammar.all_kinds().map(|kind| {
                prior(kind).map_or(FORBIDDEN, |prior| quantised(edit_cost(prior + learnt(kind))))
            }));
        };
    for slot in 0..=tokens {
        if region.slots[slot].token >= region.end {
            let is_open = |kind: Kind| slot == tokens || grammar.kind(kind).is_closer;
            input.insert.extend(
                grammar.all_kinds().map(|kind| if is_open(kind) { quantised(LATER_EDIT) } else { FORBIDDEN }),
            );
            if slot < tokens {
                input.replace.extend(grammar.all_kinds().map(|_| FORBIDDEN));
                input.delete.push(quantised(LATER_EDIT));
            }
            continue;
        }
        let place = Place::new(language, region, slot);
        add_row(&mut input.insert, place.insert_features(), &|kind| place.insert_prior(kind));
        if slot < tokens {
            add_row(&mut input.replace, place.replace_features(), &|kind| place.replace_prior(kind));
            let deletion = place.delete_prior().map(|prior| Evidence {
                prior,
                features: place.delete_features(),
                kind: None,
            });
            input
                .delete
                .push(deletion.map_or(FORBIDDEN, |evidence| quantised(edit_cost(evidence.score(model)))));
        }
    }
    input
}

/// Makes the number of edits count before their likelihood.
pub(crate) fn count_edits_first(input: &mut Input) {
    for cost in input
        .insert
        .iter_mut()
        .chain(&mut input.replace)
        .chain(&mut input.delete)
        .filter(|cost| **cost != FORBIDDEN)
    {
        *cost = ONE_EDIT + *cost / 4;
    }
}
