//! Learns how far to trust a first fix. Each example has two choices: it is right, or it is not.

use fastrand::Rng;

use super::Pair;
use super::examples::{self, Choice, Example};
use super::regression::{Regression, Rows};
use crate::costs::Evidence;
use crate::region::Region;
use crate::repair::{self, Goal, Round, RoundCache};
use crate::text::{Parser, Tree, first_failure};

/// One of people's mistakes counts as so many slips.
const PAIR_WEIGHT: usize = 2;
const FITS: usize = 5;

pub(super) fn weights(slips: &[Example], pairs: &[Example], rng: &mut Rng) -> Rows {
    let mut regression = Regression::default();
    let [slips, pairs]: [Vec<_>; 2] = [slips, pairs]
        .map(|examples| examples.iter().map(|example| regression.number(example, false)).collect());
    let pairs = std::iter::repeat_n(&pairs, PAIR_WEIGHT).flatten();
    regression.fit(slips.iter().chain(pairs).collect(), FITS, rng);
    regression.rows()
}

pub(super) fn of_slips(
    parser: &mut Parser,
    files: &[String],
    count: usize,
    mut rng: Rng,
) -> Vec<Example> {
    let valid = examples::any_of(parser, files, &mut rng);
    let slipped = examples::slipped(parser, &valid, count, &mut rng);
    slipped.iter().filter_map(|slipped| verdict(parser, &slipped.broken, &valid)).collect()
}

pub(super) fn of_pair(parser: &mut Parser, pair: &Pair) -> Option<Example> {
    let [broken, fixed] = [&pair.broken, &pair.fixed].map(|text| parser.lex(text));
    verdict(parser, &broken, &fixed)
}

fn verdict(parser: &mut Parser, broken: &Tree, fixed: &Tree) -> Option<Example> {
    let failure = first_failure(parser, broken).ok()??;
    let region = Region::around(parser, broken, failure, None);
    let found = Round::run(parser, &region, &mut RoundCache::default(), Goal::Likeliest, &[]);
    let first = found.candidates.first()?;
    let is_right = match first.next_failure {
        None => examples::is_alike(parser, &first.tree, fixed),
        Some(_) => examples::is_first_step(parser, first, fixed),
    };
    let choice = |outcome, is_right| Choice { edits: vec![], outcome, is_right };
    let doubt = repair::doubt(parser, &region, &found.candidates);
    Some(Example(vec![choice(doubt, is_right), choice(Evidence::default(), !is_right)]))
}
