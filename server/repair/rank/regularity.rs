//! What a candidate does to the outline, where blocks go by column. Keys are known by their
//! spelling too, so a model can learn what files of a common sort hold.

use crate::costs::Evidence;
use crate::model::{Feature, feature};
use crate::repair::outline::{Change, Oddity, Place, Role};

/// Later lines mostly only follow from the first.
const PLACES_READ: usize = 4;
const NEW_KEY: u32 = 1 << Oddity::NewKey as u32;
/// For each line that it leaves out of place. One wrong move makes a mistake of every block below.
const MISFIT: f32 = 2.0;
/// An item that becomes part of the value above is lost without a word.
const LOST_ITEM: f32 = 2.0;

/// Models know the features by these numbers.
#[derive(Clone, Copy)]
enum Fact {
    Growth = 660,
    Grows = 661,
    Oddities = 662,
    Form = 663,
    KeyUnder = 664,
    KeyAfter = 665,
    KeyWithValue = 666,
    KeyAsItem = 667,
    FormUnder = 668,
    Step = 669,
    KeyAndQuotes = 670,
    AfterProse = 671,
}

pub(super) fn weigh(change: &Change, evidence: &mut Evidence) {
    evidence.prior += change.cost();
    let mut features: Vec<Feature> = vec![];
    let mut note = |fact: Fact, parts: &[u32]| features.push(feature(fact as u32, parts));
    for (oddity, &growth) in (0..).zip(&change.growth).filter(|(_, growth)| **growth != 0) {
        note(Fact::Growth, &[oddity, growth as u32]);
        note(Fact::Grows, &[oddity, growth.signum() as u32]);
    }

    for (is_made, own, other) in [(1, &change.made, &change.lost), (0, &change.lost, &change.made)]
    {
        // A line that only goes along with its parent says nothing more.
        let is_new = |(place, _): &&(Place, u32)| {
            other.iter().all(|(old, _)| Place { column: place.column, ..*old } != *place)
        };
        for &(place, oddities) in own.iter().take(64).filter(is_new).take(PLACES_READ) {
            let Place { key, parent, .. } = place;
            let (role, is_item) = (2 * place.role as u32 + is_made, place.is_item.into());
            let (value, below, wording) =
                (place.value as u32, place.below as u32, place.wording as u32);
            let has_key = (key != 0).into();
            note(Fact::Oddities, &[role, oddities]);
            note(Fact::Form, &[role, is_item, has_key, wording]);
            note(Fact::Form, &[role, is_item, has_key, value, below]);
            note(
                Fact::AfterProse,
                &[role, place.follows_prose.into(), is_item, has_key, wording, oddities & NEW_KEY],
            );
            note(Fact::FormUnder, &[role, parent, is_item, has_key]);
            if place.elder.is_none() {
                note(Fact::Step, &[role, is_item, place.step.min(9) as u32]);
            }
            if key != 0 {
                note(Fact::KeyUnder, &[role, key, parent, place.is_in_item.into()]);
                note(Fact::KeyAfter, &[role, key, is_item, place.elder.unwrap_or(0)]);
                note(Fact::KeyWithValue, &[role, key, below]);
                note(Fact::KeyAndQuotes, &[role, key, value]);
                note(Fact::KeyAsItem, &[role, key, is_item, (place.column == 0).into()]);
            }
        }
    }
    features.sort_unstable();
    features.dedup();
    evidence.features.extend(features);
}

/// How much harm the change does if it is wrong. Training does not see this.
pub(super) fn harm(change: &Change) -> f32 {
    let wraps_item = |places: &[(Place, u32)]| {
        places.iter().any(|(it, _)| it.role == Role::Wrapped && it.is_item)
    };
    let lost = if wraps_item(&change.made) && !wraps_item(&change.lost) { LOST_ITEM } else { 0.0 };
    lost + MISFIT * (change.of(Oddity::Misfit) + 1) as f32
}
