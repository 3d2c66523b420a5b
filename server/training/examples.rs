//! Runs the repair on a text whose right fix is known, and notes which candidates give it.

use std::sync::Arc;

use fastrand::Rng;
use similar::{Algorithm, DiffTag};

use super::{Pair, cut_off, slips};
use crate::costs::Evidence;
use crate::index::TokenIndex;
use crate::region::Region;
use crate::region::SlotEdit;
use crate::repair::{Candidate, Goal, Round, RoundCache};
use crate::text::{Parser, Tree, first_failure, patch};

const MAX_CHOICES: usize = 24;
const CUT_OFF_PERCENT: u8 = 10;
const MAX_EDITS: usize = 6;
/// A pair's fix is taken a few lines at a time, as the repair goes about it.
const MAX_STAGES: usize = 4;

/// The candidates for one mistake, some of them right.
pub(super) struct Example(pub Vec<Choice>);

pub(super) struct Choice {
    pub edits: Vec<Arc<Evidence>>,
    pub outcome: Evidence,
    pub is_right: bool,
}

/// A broken text, and the texts that a right fix of its first mistake may give.
pub(super) struct Slipped {
    pub broken: Tree,
    pub targets: Vec<Tree>,
}

pub(super) fn of_slips(
    parser: &mut Parser,
    files: &[String],
    count: usize,
    mut rng: Rng,
) -> Vec<Example> {
    let valid = any_of(parser, files, &mut rng);
    let cut_off = (0..count).filter(|_| rng.u8(..100) < CUT_OFF_PERCENT).count();
    let mut examples: Vec<Example> =
        (0..cut_off).filter_map(|_| of_cut_off(parser, &valid, &mut rng)).collect();
    for Slipped { broken, targets } in slipped(parser, &valid, count - cut_off, &mut rng) {
        examples.extend(example(parser, &broken, &targets));
    }
    examples
}

/// Of two files the longer, since it holds more places to slip.
pub(super) fn any_of(parser: &mut Parser, files: &[String], rng: &mut Rng) -> Tree {
    let two = [0, 1].map(|_| &files[rng.usize(..files.len())]);
    parser.lex(two.into_iter().max_by_key(|text| text.len().min(20_000)).map_or("", String::as_str))
}

pub(super) fn slipped(
    parser: &mut Parser,
    valid: &Tree,
    count: usize,
    rng: &mut Rng,
) -> Vec<Slipped> {
    let slipper = slips::Slipper::new(parser.language.clone(), &valid.words(valid.all_tokens()));
    let mut all = vec![];
    for _ in 0..count {
        let mut slip = || {
            let mut tries = std::iter::repeat_with(|| slipper.slip(rng)).take(8).flatten();
            tries.find_map(|edits| {
                let tree = patch::apply(parser, valid, &edits);
                matches!(first_failure(parser, &tree), Ok(Some(_))).then_some((edits, tree))
            })
        };
        let (Some((first, with_first)), second) = (slip(), slip()) else { continue };
        // Some examples have a second mistake, so that the model learns what to leave for later.
        let both = second.filter(|_| rng.u8(..5) == 0).and_then(|(second, with_second)| {
            Some((patch::tidied([first, second].concat())?, with_second))
        });
        all.push(match both {
            Some((edits, with_second)) => Slipped {
                broken: patch::apply(parser, valid, &edits),
                targets: vec![valid.clone(), with_first, with_second],
            },
            None => Slipped { broken: with_first, targets: vec![valid.clone()] },
        });
    }
    all
}

/// Whatever finishes a statement that was cut off is right, since nothing tells what was to come.
fn of_cut_off(parser: &mut Parser, valid: &Tree, rng: &mut Rng) -> Option<Example> {
    let cut = cut_off::cut(parser, valid, rng)?;
    let broken = patch::apply(parser, valid, std::slice::from_ref(&cut));
    let failure = first_failure(parser, &broken).ok()??;
    let region = Region::around(parser, &broken, failure, None);
    let found = Round::run(parser, &region, &mut RoundCache::default(), Goal::Likeliest, &[]);
    let finishes = |found: &Candidate| cut_off::is_finished_by(&broken, &cut, found);
    // Were every placeholder right, each would be too unlikely to beat a deletion.
    let is_plain =
        |found: &Candidate| finishes(found) && (found.is_reading() || !found.changes_content());
    match found.candidates.iter().any(is_plain) {
        true => choices(found.candidates, is_plain),
        false => choices(found.candidates, finishes),
    }
}

pub(super) fn of_pair(parser: &mut Parser, pair: &Pair) -> Option<Example> {
    let [old, new] =
        [&pair.broken, &pair.fixed].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let mut cuts = vec![];
    for change in similar::capture_diff_slices(Algorithm::Myers, &old, &new)
        .iter()
        .filter(|change| change.tag() != DiffTag::Equal)
    {
        let (old, new) = (change.old_range(), change.new_range());
        cuts.extend(
            (1..old.len())
                .filter(|_| old.len() == new.len())
                .map(|lines| (old.start + lines, new.start + lines)),
        );
        cuts.push((old.end, new.end));
    }
    cuts.truncate(MAX_STAGES);
    let texts = cuts
        .into_iter()
        .map(|(old_line, new_line)| new[..new_line].concat() + &old[old_line..].concat());
    let stages: Vec<Tree> = [pair.broken.clone()]
        .into_iter()
        .chain(texts)
        .chain([pair.fixed.clone()])
        .map(|text| parser.lex(&text))
        .collect();
    example(parser, &stages[0], &stages[1..])
}

/// A candidate is right if it gives the tokens of one of the `targets`, or failing that, their kinds.
fn example(parser: &mut Parser, broken: &Tree, targets: &[Tree]) -> Option<Example> {
    let failure = first_failure(parser, broken).ok()??;
    let region = Region::around(parser, broken, failure, None);
    let hints: Vec<Vec<SlotEdit>> =
        targets.iter().filter_map(|target| edits_toward(&region, target)).collect();
    let found =
        Round::run(parser, &region, &mut RoundCache::default(), Goal::Likeliest, &hints).candidates;
    let is_spelt = |found: &Candidate| {
        targets.iter().any(|target| {
            parser.survey(target).spelling == parser.survey(&found.tree).spelling
                || is_first_step(parser, found, target)
        })
    };
    let is_shaped =
        |found: &Candidate| targets.iter().any(|target| is_alike(parser, &found.tree, target));
    if found.iter().any(is_spelt) { choices(found, is_spelt) } else { choices(found, is_shaped) }
}

/// Whether two texts have the same kinds. Where blocks go by column, any words make a value, and so
/// do those that a wrong fix leaves. There, only white space and the sort of quotes may differ.
pub(super) fn is_alike(parser: &Parser, a: &Tree, b: &Tree) -> bool {
    let marks = |tree: &Tree| {
        let text = tree.text(0..tree.len()).replace('\'', "\"");
        text.split_whitespace().collect::<String>()
    };
    parser.survey(a).shape == parser.survey(b).shape
        && (!parser.language.grammar().lexicon.has_columns() || marks(a) == marks(b))
}

/// Whether a candidate that leaves a later mistake gives the target's tokens up to that one. In
/// `t.for + t.in`, to mend only the first is no wrong fix.
pub(super) fn is_first_step(parser: &Parser, candidate: &Candidate, target: &Tree) -> bool {
    /// The later mistake may begin so many tokens before it is noticed.
    const UNNOTICED_TOKENS: usize = 3;
    let Some(next) = candidate.next_failure else { return false };
    let token = |offset| candidate.tree.token_at(patch::forward(&candidate.edits, offset));
    let after_fix = candidate.tree.text_from(token(patch::span(&candidate.edits).end));
    let tokens = TokenIndex::FIRST..(after_fix + 1).max(token(next).back(UNNOTICED_TOKENS));
    // A fix that is not borne out before the next failure shows nothing.
    tokens.end <= token(next)
        && parser.spelling(&candidate.tree, tokens.clone()) == parser.spelling(target, tokens)
}

fn choices(found: Vec<Candidate>, is_right: impl Fn(&Candidate) -> bool) -> Option<Example> {
    let choices = found
        .into_iter()
        .enumerate()
        .filter(|(rank, found)| *rank < MAX_CHOICES || is_right(found));
    let choices: Vec<Choice> = choices
        .map(|(_, found)| Choice {
            is_right: is_right(&found),
            edits: found.evidence,
            outcome: found.outcome,
        })
        .collect();
    (choices.len() > 1 && choices.iter().any(|choice| choice.is_right)).then_some(Example(choices))
}

/// The edits of the region's slots that give the target's kinds, which the model so far may not think of.
fn edits_toward(region: &Region, target: &Tree) -> Option<Vec<SlotEdit>> {
    let [old, new] = [region.tree, target].map(|tree| tree.kinds(tree.all_tokens()));
    if old.len().abs_diff(new.len()) > MAX_EDITS {
        return None;
    }
    let slot = |token: usize| {
        let token = TokenIndex(token);
        region.slots().find(|&slot| region[slot].token == token && token < region.end)
    };
    let mut edits = vec![];
    for change in similar::capture_diff_slices(Algorithm::Myers, &old, &new)
        .iter()
        .filter(|change| change.tag() != DiffTag::Equal)
    {
        let (tokens, mut kinds) = (change.old_range(), new[change.new_range()].iter().copied());
        for token in tokens.clone() {
            let slot = slot(token).filter(|slot| slot.0 + 1 < region.slot_count())?;
            edits.push(
                kinds
                    .next()
                    .map_or(SlotEdit::Delete { slot }, |kind| SlotEdit::Replace { slot, kind }),
            );
        }
        for kind in kinds {
            edits.push(SlotEdit::insert_before(slot(tokens.end)?, kind));
        }
    }
    (edits.len() <= MAX_EDITS).then_some(edits)
}
