//! How likely each candidate is to be what the author meant.
//!
//! The costs give each a share. That is too high where the right repair is not among them, so the
//! first one's odds are corrected by weights that training learns on mistakes it has not yet seen.

use crate::costs::Evidence;
use crate::model::{Feature, feature};
use crate::region::{Region, SlotEdit};
use crate::repair::candidate::Candidate;
use crate::text::Parser;

/// How often the right repair is a candidate, where the first one is of a plain sort.
const PRESENT: f32 = 0.97;
/// The same, where the first one is wrong.
const PRESENT_OTHERWISE: f32 = 0.6;
/// A repair that costs more than a usual slip is ever more likely a stranger's guess.
const USUAL_COST: f32 = 7.0;
const DOUBT_A_COST: f32 = 0.2;
/// Without learnt weights the shares are too high for people's mistakes, by about this much.
const UNCALIBRATED: f32 = 0.92;
/// No repair is certain, however many slips a model has got right.
const MOST: f32 = 0.99;

/// Models know the features by these numbers.
#[derive(Clone, Copy)]
enum Fact {
    Always = 800,
    Share = 801,
    Cost = 802,
    Size = 803,
    Left = 804,
    Edit = 805,
    EditAndShare = 806,
    EditAndCost = 807,
    Rival = 808,
    Distance = 809,
    EditAtFailure = 810,
    SortOfEdit = 811,
}

/// Sets each one's confidence. They must be ranked.
pub(super) fn assess(parser: &Parser, region: &Region, candidates: &mut [Candidate]) {
    if candidates.is_empty() {
        return;
    }
    if candidates[0].pieces.iter().any(|piece| piece.is_evident) {
        return by_shares(candidates);
    }
    let (doubt, model) = (doubt(parser, region, candidates), parser.language.model());
    let is_calibrated = doubt.features.iter().any(|&it| model.rows().sum(&[it], None) != 0);
    let scale = if is_calibrated { 1.0 } else { UNCALIBRATED };
    let first = (scale / (1.0 + doubt.score(model).exp())).min(MOST);
    let (best, others) = candidates.split_at_mut(1);
    best[0].confidence = first;
    let mut rivals: Vec<_> =
        others.iter_mut().filter(|other| !best[0].agrees_with(other)).collect();
    let shares = shares(rivals.iter().map(|rival| rival.cost));
    for (rival, share) in rivals.iter_mut().zip(shares) {
        rival.confidence = ((1.0 - first) * PRESENT_OTHERWISE * share).min(first);
    }
}

/// For candidates that the last change or evident damage explains, which need no model.
pub(in crate::repair) fn by_shares(candidates: &mut [Candidate]) {
    for (share, candidate) in shares(costs(candidates)).into_iter().zip(candidates) {
        candidate.confidence = PRESENT * share;
    }
}

/// Its score is ln of the odds against the first of the candidates.
pub(crate) fn doubt(parser: &Parser, region: &Region, candidates: &[Candidate]) -> Evidence {
    let (first, share) = (&candidates[0], first_share(candidates));
    let cost = first.cost / first.pieces.len() as f32;
    let odds_against = |chance: f32| ((1.0 - chance) / chance).max(f32::EPSILON).ln();
    let prior = odds_against((PRESENT * share).max(f32::EPSILON))
        + DOUBT_A_COST * (cost - USUAL_COST).max(0.0);

    let share_class = class(share, &[0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 0.998]);
    let cost_class = class(cost, &[-4.0, -2.0, 0.0, 2.0, 4.0, 6.0, 8.0, 11.0, 15.0]);
    let line = |offset| parser.line_of(region.tree, offset);
    let failing = region.tree.word(region.failure);
    let lines = line(failing.start()).abs_diff(line(first.pieces[0].span().start));
    let failing = parser.language.vocabulary().hashes[failing.kind().index()];
    let content = u32::from(first.changes_content());

    let of = |fact: Fact, parts: &[u32]| feature(fact as u32, parts);
    let mut features = vec![
        of(Fact::Always, &[]),
        of(Fact::Share, &[share_class]),
        of(Fact::Cost, &[cost_class]),
        of(Fact::Size, &[first.count().min(4) as u32, content]),
        of(Fact::Left, &[first.conflicts_left.len().min(2) as u32]),
        of(Fact::Distance, &[class(lines as f32, &[1.0, 2.0, 5.0, 20.0])]),
    ];
    let edit = sort_of(parser, region, first);
    features.extend([
        of(Fact::Edit, &[edit]),
        of(Fact::EditAndShare, &[edit, share_class / 3]),
        of(Fact::EditAndCost, &[edit, cost_class / 3]),
        of(Fact::EditAtFailure, &[edit, failing]),
        of(Fact::SortOfEdit, &[first.slot_edits.first().map_or(0, operation), content]),
    ]);
    let rival = candidates.iter().find(|other| !first.agrees_with(other)).filter(|_| share < MOST);
    features.extend(rival.map(|rival| of(Fact::Rival, &[edit, sort_of(parser, region, rival)])));
    Evidence { prior, features, kind: None }
}

/// For `[1 2 3]`, a candidate that inserts one comma and leaves the other for later is no rival of
/// one that inserts both.
fn first_share(candidates: &[Candidate]) -> f32 {
    let first = &candidates[0];
    let agreeing = candidates.iter().map(|other| first.agrees_with(other));
    agreeing
        .zip(shares(costs(candidates)))
        .filter_map(|(agrees, share)| agrees.then_some(share))
        .sum()
}

/// What it does, without the place: the kinds that it inserts and deletes, or its sort of reading.
fn sort_of(parser: &Parser, region: &Region, candidate: &Candidate) -> Feature {
    let hashes = &parser.language.vocabulary().hashes;
    let of_edit = |edit: &SlotEdit| {
        let removed = edit.removed().map(|slot| region.word(slot).kind());
        [removed, edit.written()].map(|kind| kind.map_or(0, |kind| hashes[kind.index()]))
    };
    let readings = candidate.evidence.iter().filter(|_| candidate.is_reading());
    let parts = readings.filter_map(|evidence| evidence.features.first().copied());
    let parts: Vec<u32> = parts.chain(candidate.slot_edits.iter().flat_map(of_edit)).collect();
    feature(Fact::Edit as u32, &parts)
}

fn operation(edit: &SlotEdit) -> u32 {
    match edit {
        SlotEdit::Insert { .. } => 1,
        SlotEdit::Delete { .. } => 2,
        SlotEdit::Replace { .. } => 3,
    }
}

fn class(value: f32, bounds: &[f32]) -> u32 {
    bounds.iter().filter(|&&bound| value >= bound).count() as u32
}

fn costs(candidates: &[Candidate]) -> impl Iterator<Item = f32> + Clone {
    candidates.iter().map(|found| found.cost)
}

/// Each one's share of e^-cost.
fn shares(costs: impl Iterator<Item = f32> + Clone) -> Vec<f32> {
    let least = costs.clone().fold(f32::MAX, f32::min);
    let odds = costs.map(|cost| (least - cost).exp());
    let total: f32 = odds.clone().sum();
    odds.map(|odds| odds / total).collect()
}
