//! Learns a model's weights from slips made in valid files, and from pairs of broken and mended
//! text.
//!
//! Each example is what the repair really weighs up for a mistake, so training needs no other
//! negatives. It runs in rounds, and each round's candidates come from the model so far. Last comes
//! the [`calibration`] of the confidence.

mod calibration;
mod cut_off;
mod examples;
mod regression;
mod slips;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use rayon::prelude::*;

use crate::language::Language;
use crate::model::Model;
use crate::text::Parser;
use examples::Example;
use regression::{Numbered, Regression, Rows};

/// The share of the slips that each round makes.
const ROUNDS: [f32; 3] = [0.3, 0.4, 0.3];
/// Slips in one file at a time, which share its tree.
const SLIPS_A_BATCH: usize = 6;
/// Examples are large until their features are numbered.
const BATCHES_AT_ONCE: usize = 256;
/// Two fits to the same examples differ by points, so the model is the mean of so many.
const LAST_FITS: usize = 5;
/// The pairs are judged in so many parts, each by a model that has learnt from the others.
const FOLDS: usize = 3;
/// Slips show how sure to be only as far as people's own mistakes are lacking.
const CALIBRATION_SLIPS: usize = 2400;
const LEAST_CALIBRATION_SLIPS: usize = 600;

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

/// An example, with the fold of its pair. A slip has none.
type Lesson = (Numbered, Option<usize>);

struct Trainer<'a> {
    plan: &'a Plan<'a>,
    language: &'a Language,
    rng: Rng,
    regression: Regression,
    lessons: Vec<Lesson>,
    /// Hears how many more mistakes are done.
    advance: &'a (dyn Fn(usize) + Sync),
}

impl Plan<'_> {
    /// The same plan gives the same bytes. `progress` hears the share that is done.
    pub fn train(&self, language: &Language, progress: &(dyn Fn(f32) + Sync)) -> Trained {
        let total = self.slips + self.calibration_slips() + (ROUNDS.len() + 1) * self.pairs.len();
        let done = AtomicUsize::new(0);
        let advance = |steps: usize| {
            let done = done.fetch_add(steps, Ordering::Relaxed) + steps;
            progress(done as f32 / total.max(1) as f32)
        };
        let mut trainer = Trainer {
            plan: self,
            language,
            rng: Rng::with_seed(self.seed),
            regression: Regression::default(),
            lessons: vec![],
            advance: &advance,
        };

        let (mut rows, mut examples) = (Rows::new(), 0);
        for (round, share) in ROUNDS.into_iter().enumerate() {
            let language = trainer.language_with(&rows);
            examples += trainer.add_slips(&language, (self.slips as f32 * share) as usize);
            // People's own mistakes are few, and what the model is for, so each round has them.
            let pairs = trainer.add_pairs(&language, round > 0);
            examples += if round == 0 { pairs } else { 0 };
            rows = trainer.fit(None, if round + 1 == ROUNDS.len() { LAST_FITS } else { 1 });
        }
        let confidence = trainer.calibrate(&rows);
        rows.extend(confidence);
        Trained { model: Model::write(&rows, language.grammar()), examples }
    }

    fn calibration_slips(&self) -> usize {
        let wanted = CALIBRATION_SLIPS.saturating_sub(2 * self.pairs.len());
        wanted.max(LEAST_CALIBRATION_SLIPS).min(self.slips)
    }

    /// Neighbours share a fold, as they mostly come from one project.
    fn fold_of(&self, pair: usize) -> usize {
        pair * FOLDS / self.pairs.len()
    }
}

impl Trainer<'_> {
    /// Gives the number of examples, as does [`Self::add_pairs`].
    fn add_slips(&mut self, language: &Language, slips: usize) -> usize {
        let known = self.lessons.len();
        for seeds in self.seeds(slips).chunks(BATCHES_AT_ONCE) {
            for example in self.of_batches(language, seeds, examples::of_slips) {
                self.lessons.push((self.regression.number(&example, false), None));
            }
        }
        self.lessons.len() - known
    }

    fn add_pairs(&mut self, language: &Language, is_repeat: bool) -> usize {
        let examples = self.of_pairs(language, None, examples::of_pair);
        for (fold, example) in &examples {
            self.lessons.push((self.regression.number(example, is_repeat), Some(*fold)));
        }
        examples.len()
    }

    fn fit(&mut self, without_fold: Option<usize>, fits: usize) -> Rows {
        let kept = self.lessons.iter().filter(|(_, fold)| fold.is_none() || *fold != without_fold);
        self.regression.fit(kept.map(|lesson| &lesson.0).collect(), fits, &mut self.rng);
        self.regression.rows()
    }

    /// The confidence's weights, from mistakes that the model which judges them has not seen.
    fn calibrate(&mut self, rows: &Rows) -> Rows {
        let seeds = self.seeds(self.plan.calibration_slips());
        let slips = self.of_batches(&self.language_with(rows), &seeds, calibration::of_slips);
        let mut pairs = vec![];
        for fold in (0..FOLDS).filter(|_| !self.plan.pairs.is_empty()) {
            let rows = self.fit(Some(fold), 1);
            let judged =
                self.of_pairs(&self.language_with(&rows), Some(fold), calibration::of_pair);
            pairs.extend(judged.into_iter().map(|(_, example)| example));
        }
        calibration::weights(&slips, &pairs, &mut self.rng)
    }

    fn seeds(&mut self, slips: usize) -> Vec<u64> {
        let batches = if self.plan.valid.is_empty() { 0 } else { slips / SLIPS_A_BATCH + 1 };
        (0..batches).map(|_| self.rng.u64(..)).collect()
    }

    fn of_batches(
        &self,
        language: &Language,
        seeds: &[u64],
        work: fn(&mut Parser, &[String], usize, Rng) -> Vec<Example>,
    ) -> Vec<Example> {
        let (valid, advance) = (self.plan.valid, self.advance);
        let of_batch = |&seed: &u64| {
            advance(SLIPS_A_BATCH);
            with_parser(language, |parser| work(parser, valid, SLIPS_A_BATCH, Rng::with_seed(seed)))
        };
        seeds.par_iter().flat_map_iter(of_batch).collect()
    }

    /// Each with its fold.
    fn of_pairs(
        &self,
        language: &Language,
        only_fold: Option<usize>,
        work: fn(&mut Parser, &Pair) -> Option<Example>,
    ) -> Vec<(usize, Example)> {
        let (plan, advance) = (self.plan, self.advance);
        let of_pair = |(index, pair): (usize, &Pair)| {
            let fold =
                Some(plan.fold_of(index)).filter(|&own| only_fold.is_none_or(|it| it == own))?;
            advance(1);
            Some((fold, with_parser(language, |parser| work(parser, pair))?))
        };
        plan.pairs.par_iter().enumerate().filter_map(of_pair).collect()
    }

    fn language_with(&self, rows: &Rows) -> Language {
        let grammar = self.language.grammar();
        let model = Model::read(Model::write(rows, grammar).into(), grammar);
        self.language.clone().with_weights(model.unwrap_or_default())
    }
}

fn with_parser<T>(language: &Language, work: impl FnOnce(&mut Parser) -> T) -> T {
    let mut parser = Parser::new(language);
    let result = work(&mut parser);
    parser.retire();
    result
}
