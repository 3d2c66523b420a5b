//! Learns a model's weights from slips made in valid files, and from pairs of broken and mended text.
//!
//! Each example is what the repair really weighs up for a mistake, so training needs no other negatives. It runs in
//! rounds, and each round's candidates come from the model so far.

mod examples;
mod regression;
mod slips;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::language::Language;
use crate::model::Model;
use crate::text::Parser;
use examples::Example;
use regression::Regression;

/// The share of the slips that each round makes.
const ROUNDS: [f32; 3] = [0.3, 0.4, 0.3];
/// Slips in one file at a time, which share its tree.
const SLIPS_A_BATCH: usize = 6;

pub(crate) struct Pair {
    pub broken: String,
    pub fixed: String,
}

pub(crate) struct Plan<'a> {
    pub valid: &'a [String],
    pub pairs: &'a [Pair],
    pub slips: usize,
    pub seed: u64,
}

pub(crate) struct Trained {
    pub model: Vec<u8>,
    pub examples: usize,
}

impl Plan<'_> {
    /// The same plan gives the same bytes. `progress` hears the share that is done.
    pub fn train(&self, language: &Language, progress: &(dyn Fn(f32) + Sync)) -> Trained {
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let (mut regression, mut model, done) =
            (Regression::default(), Model::default(), AtomicUsize::new(0));
        let total = self.slips + ROUNDS.len() * self.pairs.len();
        let advance = |steps: usize| {
            progress(
                (done.fetch_add(steps, Ordering::Relaxed) + steps) as f32 / total.max(1) as f32,
            )
        };
        let (mut numbered, mut trained) = (vec![], Trained { model: vec![], examples: 0 });
        let mut counted_pairs = 0;
        for share in ROUNDS {
            let language = language.clone().with_weights(model);
            let with_parser = |work: &dyn Fn(&mut Parser) -> Vec<Example>| {
                let mut parser = Parser::new(&language);
                let examples = work(&mut parser);
                parser.retire();
                examples
            };
            let batches = if self.valid.is_empty() {
                0
            } else {
                (self.slips as f32 * share) as usize / SLIPS_A_BATCH + 1
            };
            let seeds: Vec<u64> = (0..batches).map(|_| rng.u64(..)).collect();
            let of_batch = |&seed: &u64| {
                advance(SLIPS_A_BATCH);
                with_parser(&|parser| {
                    examples::of_slips(
                        parser,
                        self.valid,
                        SLIPS_A_BATCH,
                        fastrand::Rng::with_seed(seed),
                    )
                })
            };
            let of_pair = |pair: &Pair| {
                advance(1);
                with_parser(&|parser| examples::of_pair(parser, pair))
            };
            // Examples are large until their features are numbered.
            for seeds in seeds.chunks(256) {
                numbered.extend(
                    seeds
                        .par_iter()
                        .flat_map_iter(of_batch)
                        .collect::<Vec<_>>()
                        .iter()
                        .map(|example| regression.number(example, false)),
                );
            }
            // People's own mistakes are few, and what the model is for, so they count again in each round.
            let of_pairs: Vec<_> = self.pairs.par_iter().flat_map_iter(of_pair).collect();
            numbered.extend(
                of_pairs.iter().map(|example| regression.number(example, counted_pairs > 0)),
            );
            regression.fit(numbered.iter().collect(), &mut rng);
            let examples = numbered.len() - counted_pairs;
            counted_pairs += of_pairs.len();
            trained =
                Trained { model: Model::write(&regression.rows(), language.grammar()), examples };
            model =
                Model::read(trained.model.clone().into(), language.grammar()).unwrap_or_default();
        }
        trained
    }
}
