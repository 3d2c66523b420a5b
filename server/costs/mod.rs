//! What each edit costs at each place: about -ln of how likely it is to be what the author meant.
//!
//! An edit's score is a prior, which needs no training, plus the model's weights for the features
//! of its place.

mod features;
mod place;
mod prior;
mod surroundings;
mod table_input;

pub(crate) use place::{Place, indent_change};
pub(crate) use surroundings::{KnownSurroundings, Surroundings, indentation};
pub(crate) use table_input::{PlaceCosts, count_edits_first, start_of, table_input};

use crate::kind::Kind;
use crate::language::Language;
use crate::model::{Feature, Model};
use crate::region::{Region, SlotEdit};

/// A stored weight of this size is a factor of e.
pub(crate) const WEIGHT_SCALE: f32 = 24.0;
/// The same for the table's costs.
pub(crate) const COST_SCALE: f32 = 8.0;

/// A prior, and the features whose weights add to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub prior: f32,
    pub features: Vec<Feature>,
    /// The column that counts beside the one that serves every kind.
    pub kind: Option<Kind>,
}

impl Evidence {
    pub fn score(&self, model: &Model) -> f32 {
        self.prior + model.rows().sum(&self.features, self.kind) as f32 / WEIGHT_SCALE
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

pub(crate) fn evidence(language: &Language, region: &Region, edit: SlotEdit) -> Option<Evidence> {
    let place = Place::new(language, region, edit.slot());
    let setting = prior::Setting::new(&place);
    let prior = setting.prior(language);
    Some(match edit {
        SlotEdit::Insert { kind, .. } => Evidence {
            prior: prior.insert(kind)?,
            features: place.insert_features(),
            kind: Some(kind),
        },
        SlotEdit::Delete { .. } => {
            Evidence { prior: prior.delete()?, features: place.delete_features(), kind: None }
        }
        SlotEdit::Replace { kind, .. } => Evidence {
            prior: prior.replace(kind)?,
            features: place.replace_features(),
            kind: Some(kind),
        },
    })
}

/// Whether the edits invent a value well before the failure, where the text was still right.
pub(crate) fn invents_early(language: &Language, region: &Region, edits: &[SlotEdit]) -> bool {
    edits.iter().any(|edit| {
        edit.written().is_some_and(|kind| language.vocabulary().is_value[kind.index()])
            && region[edit.slot()].token + 1 < region.failure
    })
}
