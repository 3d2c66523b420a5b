//! Step 3: puts the candidates in order. A cost is about -ln of how likely the author meant it.

pub(super) mod confidence;
mod keeping;
mod outcome;
mod pairs;
mod regularity;

use keeping::Keeper;
use outcome::Judge;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::Candidate;
use super::goal::Goal;
use super::propose::writes_soft_keyword;
use crate::costs::{Surroundings, edit_cost};
use crate::kind::Kind;
use crate::model::Model;
use crate::region::Region;
use crate::text::Parser;

/// Leaves them best first and distinct, each with its confidence.
pub(super) fn rank(
    parser: &Parser,
    region: &Region,
    surroundings: &Surroundings,
    goal: Goal,
    candidates: &mut Vec<Candidate>,
) {
    leave_loose_data(parser, region, candidates);
    let judge = Judge::new(parser, region, surroundings);
    let keeper = Keeper::new(&parser.language, region, surroundings, candidates);
    for candidate in candidates.iter_mut() {
        candidate.outcome = judge.evidence(candidate);
        if let Some(change) = &candidate.change {
            regularity::weigh(change, &mut candidate.outcome);
        }
        candidate.cost = cost(candidate, parser.language.model()) + keeper.cost(candidate);
    }
    let size = |found: &Candidate| if goal.counts_edits() { found.least_total() } else { 0 };
    candidates.sort_by(|a, b| size(a).cmp(&size(b)).then(a.cost.total_cmp(&b.cost)));

    drop_detours(parser, candidates);
    drop_soft_keywords(parser, candidates);
    let mut spellings = FxHashSet::default();
    candidates.retain(|found| spellings.insert(parser.survey(&found.tree).spelling));
    confidence::assess(parser, region, candidates);
}

fn cost(candidate: &Candidate, model: &Model) -> f32 {
    let edits = candidate.evidence.iter().map(|evidence| edit_cost(evidence.score(model)));
    edits.sum::<f32>() + candidate.outcome.score(model)
}

/// In `{"a": [1,], 'b': 'c'}`, a fix of the comma must not win by swallowing the stray quotes after
/// it. In data, those have readings of their own.
fn leave_loose_data(parser: &Parser, region: &Region, candidates: &mut Vec<Candidate>) {
    const TOKENS_AHEAD: usize = 64;
    if parser.language.grammar().nesting.is_none()
        || region.tree.kind(region.failure) == Kind::STRAY
    {
        return;
    }
    let mut strays = region.tree.words(region.failure..region.failure + TOKENS_AHEAD);
    strays.retain(|word| word.kind() == Kind::STRAY);
    // In `{"a": 2020-01-01"}`, the stray quote is the failure's cause.
    let vocabulary = parser.language.vocabulary();
    let has_lost_quote = strays.iter().any(|word| vocabulary.starts_with_quote(word.text));
    let Some(stray) = strays.first().filter(|_| !has_lost_quote) else { return };
    let leaves_it = |found: &Candidate| {
        !found.is_reading() && found.next_failure.is_some_and(|next| next <= stray.start())
    };
    if candidates.iter().any(leaves_it) {
        candidates.retain(leaves_it);
    }
}

/// Deleting `;` and inserting `,` gives what replacing it does, in two edits for one.
fn drop_detours(parser: &Parser, candidates: &mut Vec<Candidate>) {
    let spelling = |found: &Candidate| parser.survey(&found.tree).spelling;
    let mut fewest: FxHashMap<u64, usize> = FxHashMap::default();
    for found in candidates.iter() {
        let count = fewest.entry(spelling(found)).or_insert(usize::MAX);
        *count = found.count().min(*count);
    }
    candidates.retain(|found| fewest[&spelling(found)] == found.count());
}

/// For `x =`, Python's `match` only stands for a name, and is no other fix than that name.
fn drop_soft_keywords(parser: &Parser, candidates: &mut Vec<Candidate>) {
    let mut shapes = FxHashSet::default();
    candidates.retain(|found| {
        let shape = parser.survey(&found.tree).shape;
        if writes_soft_keyword(&parser.language, &found.slot_edits) {
            return !shapes.contains(&shape);
        }
        shapes.insert(shape);
        true
    });
}
