//! What an edit does to the lines' places, and whether the new ones are odder than the old.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Outline;
use super::line::{Value, Wording};
use super::place::{Below, NO_KEY, Place, Role, UNSEEN};
use crate::model::feature;

/// What may be odd about a line's place. Models know them by these numbers.
#[derive(Clone, Copy)]
pub(in crate::repair) enum Oddity {
    Misfit = 0,
    /// A key that other lines have, under a key, after one or at a column where they do not.
    Nesting = 1,
    Order = 2,
    Column = 3,
    /// The same, with another sort of value.
    Value = 4,
    /// A block is indented as no other is.
    Step = 5,
    NewKey = 6,
    /// It is several words, or holds marks.
    StrangeKey = 7,
    RepeatedKey = 8,
    /// A key that other lines have becomes part of a text.
    SwallowedKey = 9,
    /// So does any other key, or an item.
    Swallowed = 10,
    /// A plain value goes on in another line, which is not part of a sentence.
    WrappedWord = 11,
    WrappedSentence = 12,
    /// A key has no value, or a text no lines.
    EmptyKey = 13,
    EmptyText = 14,
    /// An item starts with a key and the one above does not, or the reverse.
    MixedList = 15,
    Glued = 16,
    /// A value stands on the line below its key.
    LoneValue = 17,
    /// A line of a text is indented more than the first.
    InsetText = 18,
    /// A block stands many steps right of its key.
    WideStep = 19,
    /// A strange key has no value either, so it is rather any text with a `:` after it.
    StrangeEmptyKey = 20,
}

const ODDITIES: usize = 21;
/// For each oddity, in their order. A model corrects these.
const COSTS: [f32; ODDITIES] = [
    1.0, 0.9, 0.4, 0.4, 0.6, 1.3, 0.5, 1.2, 3.0, 3.0, 1.0, 2.0, 0.3, 1.3, 2.5, 1.5, 2.5, 0.7, 0.2,
    3.0, 4.0,
];
/// Lines that are odd in one way mostly are so for one reason.
const MOST_COUNTED: i32 = 3;
const WIDEST_STEP: usize = 8;
/// So many keys that stood in their places make a block, and no mistake of one text.
const BLOCK_KEYS: usize = 5;

#[derive(Clone, Default)]
pub(in crate::repair) struct Change {
    /// The places that come and that go, each with the bits of its oddities.
    pub made: Vec<(Place, u32)>,
    pub lost: Vec<(Place, u32)>,
    /// How many more lines have each oddity, up to a few.
    pub growth: [i32; ODDITIES],
    /// How many keys that others like them bear out become part of a text.
    swallowed_keys: usize,
}

impl Change {
    pub fn cost(&self) -> f32 {
        self.growth.iter().zip(COSTS).map(|(&growth, cost)| growth as f32 * cost).sum()
    }

    pub fn of(&self, oddity: Oddity) -> i32 {
        self.growth[oddity as usize]
    }

    /// Whether any of the new places has the oddity, whatever the old ones had.
    pub fn makes(&self, oddity: Oddity) -> bool {
        self.made.iter().any(|(_, bits)| bits >> oddity as u32 & 1 == 1)
    }

    /// Whether it makes text of a block, as a `|` that moves left does of all below it. That parses,
    /// and hides any mistake in it.
    pub fn swallows_block(&self) -> bool {
        self.swallowed_keys >= BLOCK_KEYS
    }

    /// Whether a key or an item ceases to be one, or a key hides another.
    pub fn loses_lines(&self) -> bool {
        [Oddity::RepeatedKey, Oddity::SwallowedKey, Oddity::Swallowed, Oddity::WrappedWord]
            .into_iter()
            .any(|oddity| self.of(oddity) > 0)
    }
}

/// How often the outline has each fact.
#[derive(Default)]
pub(super) struct Habits(FxHashMap<u32, u32>);

/// The hashes of what a place shows of its author's habits.
struct Facts {
    key: u32,
    nesting: u32,
    order: u32,
    column: u32,
    value: u32,
    step: u32,
}

impl Facts {
    fn of(place: &Place) -> Self {
        let Place { key, is_item, .. } = *place;
        // An item's first key follows no other.
        let elder = if is_item { UNSEEN } else { place.elder.unwrap_or(NO_KEY) };
        let is_quoted = place.value == Value::Quoted;
        let value = if is_quoted { Value::Plain } else { place.value };
        Self {
            key: feature(0, &[key]),
            nesting: feature(1, &[key, place.parent, place.is_in_item.into()]),
            order: feature(2, &[key, elder]),
            column: feature(3, &[key, place.column as u32, is_item.into()]),
            value: feature(4, &[key, value as u32, place.below as u32]),
            step: feature(5, &[place.step as u32, (is_item && place.role == Role::Child).into()]),
        }
    }
}

impl Habits {
    pub fn of<'a>(places: impl IntoIterator<Item = &'a Place>) -> Self {
        let mut counts = FxHashMap::default();
        let mut count = |fact| *counts.entry(fact).or_default() += 1;
        for place in places {
            let facts = Facts::of(place);
            if place.role == Role::Child {
                let all = [facts.key, facts.nesting, facts.order, facts.column, facts.value];
                all.into_iter().for_each(&mut count);
            }
            if place.starts_block() {
                count(facts.step);
            }
        }
        Self(counts)
    }

    fn count(&self, fact: u32) -> u32 {
        self.0.get(&fact).copied().unwrap_or(0)
    }
}

impl Place {
    fn starts_block(&self) -> bool {
        matches!(self.role, Role::Child | Role::Text)
            && self.elder.is_none()
            && self.parent > UNSEEN
    }
}

impl Outline {
    /// `new` are the places of the affected lines, once some are replaced.
    pub(super) fn change(&self, replaced: Range<usize>, new: Vec<Place>) -> Change {
        let old = &self.places[self.affected(&replaced)];
        // Lines may come or go, so a line is matched from the start, or else from the end.
        let mut is_kept = vec![false; old.len()];
        let mut made = vec![];
        for (at, place) in new.iter().enumerate().filter(|(_, it)| it.role != Role::Aside) {
            let twins = [Some(at), (at + old.len()).checked_sub(new.len())].into_iter().flatten();
            match twins.into_iter().find(|&it| old.get(it) == Some(place) && !is_kept[it]) {
                Some(twin) => is_kept[twin] = true,
                None => made.push(place),
            }
        }
        let lost =
            old.iter().zip(is_kept).filter(|(it, is_kept)| !is_kept && it.role != Role::Aside);
        let lost: Vec<&Place> = lost.map(|(place, _)| place).collect();

        // The lines in question are no evidence for themselves.
        let own = Habits::of(lost.iter().copied());
        let is_known = |fact| self.habits.count(fact) > own.count(fact);
        let judged = |places: Vec<&Place>| -> Vec<(Place, u32)> {
            places.into_iter().map(|place| (*place, self.oddities(place, &is_known))).collect()
        };
        let (made, lost) = (judged(made), judged(lost));
        let growth = std::array::from_fn(|oddity| {
            let count = |places: &[(Place, u32)]| {
                places.iter().filter(|(_, bits)| bits >> oddity & 1 == 1).count() as i32
            };
            (count(&made) - count(&lost)).clamp(-MOST_COUNTED, MOST_COUNTED)
        });
        let keys_in = |places: &[(Place, u32)], role: Role| {
            let keyed =
                places.iter().filter(|(place, _)| place.key != NO_KEY && place.role == role);
            keyed.filter(|(place, _)| self.habits.count(Facts::of(place).key) > 1).count()
        };
        let gained = keys_in(&made, Role::Text).saturating_sub(keys_in(&lost, Role::Text));
        Change { swallowed_keys: gained.min(keys_in(&lost, Role::Child)), made, lost, growth }
    }

    fn oddities(&self, place: &Place, is_known: &impl Fn(u32) -> bool) -> u32 {
        let (facts, has_key) = (Facts::of(place), place.key != NO_KEY);
        let is_old_key = has_key && is_known(facts.key);
        let is_child = place.role == Role::Child;
        let is_in_text = matches!(place.role, Role::Text | Role::Wrapped);
        let is_new = |fact| is_child && is_old_key && !is_known(fact);
        let is_empty = |value| is_child && place.value == value && place.below == Below::Nothing;
        let is_name = matches!(place.wording, Wording::Name | Wording::Quoted);
        let is_sentence = place.wording == Wording::Sentence || place.follows_prose;
        let is_usual_step = place.step == self.step && !place.is_item;
        let is_mixed = place.elder.is_some_and(|elder| (elder != NO_KEY) != has_key);
        let is_strange = has_key && !is_old_key && !is_name;
        let is_new_step = place.starts_block() && !is_usual_step && !is_known(facts.step);

        let all = [
            (Oddity::Misfit, place.role == Role::Misfit),
            (Oddity::Nesting, is_new(facts.nesting) && place.parent != UNSEEN),
            (Oddity::Order, is_new(facts.order)),
            (Oddity::Column, is_new(facts.column)),
            (Oddity::Value, is_new(facts.value)),
            (Oddity::Step, is_new_step),
            (Oddity::WideStep, is_new_step && place.step > WIDEST_STEP),
            (Oddity::NewKey, is_child && has_key && !is_old_key),
            (Oddity::StrangeKey, is_child && is_strange),
            (Oddity::StrangeEmptyKey, is_strange && is_empty(Value::None)),
            (Oddity::RepeatedKey, is_child && place.is_repeated),
            (Oddity::SwallowedKey, is_in_text && is_old_key),
            (Oddity::Swallowed, is_in_text && !is_old_key && (place.is_item || has_key && is_name)),
            (Oddity::WrappedWord, place.role == Role::Wrapped && !is_sentence),
            (Oddity::WrappedSentence, place.role == Role::Wrapped && is_sentence),
            (Oddity::EmptyKey, is_empty(Value::None) && !(is_old_key && is_known(facts.value))),
            (Oddity::EmptyText, is_empty(Value::Text)),
            (Oddity::MixedList, is_child && place.is_item && is_mixed),
            (Oddity::Glued, place.is_glued && place.role != Role::Text),
            (Oddity::LoneValue, is_child && !has_key && !place.is_item),
            (
                Oddity::InsetText,
                place.role == Role::Text && place.elder.is_some() && place.step > 0,
            ),
        ];
        all.into_iter().map(|(oddity, holds)| u32::from(holds) << oddity as u32).sum()
    }
}
