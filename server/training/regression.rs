//! Conditional logistic regression: the right candidates' share of e^-cost is made large, by AdaGrad.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::examples::Example;
use crate::costs::{Evidence, WEIGHT_SCALE, edit_cost, edit_cost_slope};
use crate::kind::Kind;
use crate::model::{EVERY_KIND, Feature};

const EPOCHS: usize = 4;
const PRUNING_EPOCH: usize = 2;
const RATE: f32 = 0.12;
/// The share of the weights that each step does without, so that no fix rests on a few rare features.
const DROPOUT: f32 = 0.3;
/// Added to each weight's squared gradients, so that a rare feature moves little.
const INERTIA: f32 = 1.0;
/// A weight that fewer examples bear on is not learnt, and one that is smaller is not stored.
const MIN_EXAMPLES: u32 = 3;
const MIN_WEIGHT: f32 = 0.06;

/// The weights as a model stores them.
pub(super) type Rows = BTreeMap<Feature, Vec<(Kind, i8)>>;

#[derive(Default)]
pub(super) struct Regression {
    numbers: FxHashMap<(Feature, Kind), u32>,
    weights: Vec<Weight>,
    examples: u32,
}

#[derive(Clone, Copy, Default)]
struct Weight {
    value: f32,
    squared_gradients: f32,
    examples: u32,
    last_example: u32,
}

/// An example whose features have numbers.
pub(super) struct Numbered {
    /// Each distinct edit, and then each choice's outcome: a prior and the weights that add to it.
    terms: Vec<(f32, Box<[u32]>)>,
    /// Each choice's edits, as indices into `terms`, and whether it is right.
    choices: Vec<(Box<[u16]>, bool)>,
}

impl Regression {
    /// An example that `is_repeat` makes its features no less rare.
    pub fn number(&mut self, example: &Example, is_repeat: bool) -> Numbered {
        self.examples += 1;
        let mut edits: Vec<&Arc<Evidence>> = vec![];
        let mut choices = vec![];
        for choice in &example.0 {
            let indices = choice.edits.iter().map(|edit| {
                edits.iter().position(|known| Arc::ptr_eq(known, edit)).unwrap_or_else(|| {
                    edits.push(edit);
                    edits.len() - 1
                }) as u16
            });
            choices.push((indices.collect(), choice.is_right));
        }
        let terms = edits
            .into_iter()
            .map(Arc::as_ref)
            .chain(example.0.iter().map(|choice| &choice.outcome));
        Numbered {
            terms: terms
                .map(|evidence| (evidence.prior, self.numbers_of(evidence, is_repeat)))
                .collect(),
            choices,
        }
    }

    /// Takes the mean of some fits, each from the priors.
    pub fn fit(&mut self, examples: Vec<&Numbered>, fits: usize, rng: &mut fastrand::Rng) {
        let mut sums = vec![0.0; self.weights.len()];
        for _ in 0..fits {
            self.fit_once(examples.clone(), rng);
            sums.iter_mut().zip(&self.weights).for_each(|(sum, weight)| *sum += weight.value);
        }
        for (weight, sum) in self.weights.iter_mut().zip(sums) {
            weight.value = sum / fits as f32;
        }
    }

    fn fit_once(&mut self, mut examples: Vec<&Numbered>, rng: &mut fastrand::Rng) {
        self.weights
            .iter_mut()
            .for_each(|weight| (weight.value, weight.squared_gradients) = (0.0, INERTIA));
        let mut gradients = vec![0.0; self.weights.len()];
        for epoch in 0..EPOCHS {
            // The last epochs teach the other weights to do without those that are too small to store.
            for weight in self.weights.iter_mut().filter(|_| epoch == PRUNING_EPOCH) {
                if weight.value.abs() < MIN_WEIGHT {
                    (weight.value, weight.squared_gradients) = (0.0, f32::INFINITY);
                }
            }
            rng.shuffle(&mut examples);
            examples.iter().for_each(|example| self.descend(example, &mut gradients, rng.u32(..)));
        }
    }

    pub fn rows(&self) -> Rows {
        let mut rows = Rows::new();
        for (&(feature, kind), &number) in &self.numbers {
            let stored = (self.weights[number as usize].value * WEIGHT_SCALE).round() as i8;
            if stored != 0 {
                rows.entry(feature).or_default().push((kind, stored));
            }
        }
        rows.values_mut().for_each(|row| row.sort_unstable());
        rows
    }

    fn numbers_of(&mut self, evidence: &Evidence, is_repeat: bool) -> Box<[u32]> {
        let keys = evidence.features.iter().flat_map(|&feature| {
            [EVERY_KIND].into_iter().chain(evidence.kind).map(move |kind| (feature, kind))
        });
        let number = |key| {
            let number = *self.numbers.entry(key).or_insert_with(|| {
                self.weights.push(Weight::default());
                self.weights.len() as u32 - 1
            });
            let weight = &mut self.weights[number as usize];
            weight.examples += u32::from(
                std::mem::replace(&mut weight.last_example, self.examples) != self.examples
                    && !is_repeat,
            );
            number
        };
        keys.map(number).collect()
    }

    /// `gradients` is scratch space, all zero before and after. `salt` chooses the weights to drop.
    fn descend(&mut self, example: &Numbered, gradients: &mut [f32], salt: u32) {
        let (threshold, scale) = ((DROPOUT * u32::MAX as f32) as u32, 1.0 / (1.0 - DROPOUT));
        let is_kept = |number: &&u32| {
            (**number ^ salt).wrapping_mul(0x9e37_79b9).rotate_left(15).wrapping_mul(0x85eb_ca6b)
                >= threshold
        };
        let score = |(prior, numbers): &(f32, Box<[u32]>)| {
            prior
                + scale
                    * numbers
                        .iter()
                        .filter(is_kept)
                        .map(|&number| self.weights[number as usize].value)
                        .sum::<f32>()
        };
        let scores: Vec<f32> = example.terms.iter().map(score).collect();
        let first_outcome = example.terms.len() - example.choices.len();
        let mut slopes = vec![0.0; scores.len()];
        // The table sees the edits' costs alone, and must still offer the right repair. So they learn alone too.
        for (share, has_learnt_outcomes) in [(1.0, true), (0.5, false)] {
            let cost = |(index, (edits, _)): (usize, &(Box<[u16]>, bool))| {
                let outcome = if has_learnt_outcomes {
                    scores[first_outcome + index]
                } else {
                    example.terms[first_outcome + index].0
                };
                outcome
                    + edits.iter().map(|&edit| edit_cost(scores[usize::from(edit)])).sum::<f32>()
            };
            let costs: Vec<f32> = example.choices.iter().enumerate().map(cost).collect();
            let all = shares(&costs, |_| true);
            let right = shares(&costs, |index| example.choices[index].1);
            for (index, (edits, _)) in example.choices.iter().enumerate() {
                let slope = share * (right[index] - all[index]);
                edits.iter().for_each(|&edit| {
                    slopes[usize::from(edit)] += slope * edit_cost_slope(scores[usize::from(edit)])
                });
                slopes[first_outcome + index] += if has_learnt_outcomes { slope } else { 0.0 };
            }
        }
        let moved = || example.terms.iter().zip(&slopes).filter(|(_, slope)| slope.abs() > 1e-3);
        moved().for_each(|((_, numbers), slope)| {
            numbers.iter().filter(is_kept).for_each(|&number| gradients[number as usize] += slope)
        });
        for &number in moved().flat_map(|((_, numbers), _)| numbers) {
            let (weight, gradient) = (
                &mut self.weights[number as usize],
                std::mem::take(&mut gradients[number as usize]),
            );
            if weight.examples >= MIN_EXAMPLES {
                weight.squared_gradients += gradient * gradient;
                weight.value -= RATE * gradient / weight.squared_gradients.sqrt();
            }
        }
    }
}

/// Each included cost's share of e^-cost.
fn shares(costs: &[f32], includes: impl Fn(usize) -> bool) -> Vec<f32> {
    let least = (0..costs.len())
        .filter(|&index| includes(index))
        .map(|index| costs[index])
        .fold(f32::MAX, f32::min);
    let odds: Vec<f32> = (0..costs.len())
        .map(|index| if includes(index) { (least - costs[index]).exp() } else { 0.0 })
        .collect();
    let total: f32 = odds.iter().sum();
    odds.into_iter().map(|odd| odd / total).collect()
}
