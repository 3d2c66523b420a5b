//! Runs the repair on a text whose right fix is known, and notes which candidates give it.

use std::sync::Arc;

use similar::{Algorithm, DiffTag};

use super::{Pair, slips};
use crate::costs::Evidence;
use crate::index::TokenIndex;
use crate::region::Region;
use crate::region::SlotEdit;
use crate::repair::{Candidate, Goal, Round, TableCache};
use crate::text::{Parser, Tree, first_failure, patch};

const MAX_CHOICES: usize = 24;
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

pub(super) fn of_slips(
    parser: &mut Parser,
    files: &[String],
    count: usize,
    mut rng: fastrand::Rng,
) -> Vec<Example> {
    // Of two files the longer, since it holds more places to slip.
    let text = [0, 1]
        .map(|_| &files[rng.usize(..files.len())])
        .into_iter()
        .max_by_key(|text| text.len().min(20_000));
    let valid = parser.lex(text.map_or("", String::as_str));
    let words = valid.words(valid.all_tokens());
    let slipper = slips::Slipper::new(parser.language.clone(), &words);
    let mut examples = vec![];
    for _ in 0..count {
        let mut slip = || {
            let mut tries = std::iter::repeat_with(|| slipper.slip(&mut rng)).take(8).flatten();
            tries.find_map(|edits| {
                let tree = patch::apply(parser, &valid, &edits);
                matches!(first_failure(parser, &tree), Ok(Some(_))).then_some((edits, tree))
            })
        };
        let (Some((first, with_first)), second) = (slip(), slip()) else { continue };
        // Some examples have a second mistake, so that the model learns what to leave for later.
        let both = second.filter(|_| rng.u8(..5) == 0).and_then(|(second, with_second)| {
            Some((patch::tidied([first, second].concat())?, with_second))
        });
        examples.extend(match both {
            Some((edits, with_second)) => {
                let broken = patch::apply(parser, &valid, &edits);
                example(parser, &broken, &[valid.clone(), with_first, with_second])
            }
            None => example(parser, &with_first, std::slice::from_ref(&valid)),
        });
    }
    examples
}

pub(super) fn of_pair(parser: &mut Parser, pair: &Pair) -> Vec<Example> {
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
    example(parser, &stages[0], &stages[1..]).into_iter().collect()
}

/// A candidate is right if it gives the tokens of one of the `targets`, or failing that, their kinds.
fn example(parser: &mut Parser, broken: &Tree, targets: &[Tree]) -> Option<Example> {
    let failure = first_failure(parser, broken).ok()??;
    let region = Region::around(parser, broken, failure, None);
    let hints: Vec<Vec<SlotEdit>> =
        targets.iter().filter_map(|target| edits_toward(&region, target)).collect();
    let found =
        Round::run(parser, &region, &mut TableCache::default(), Goal::Likeliest, &hints).candidates;
    let is_spelt = |found: &Candidate| {
        targets
            .iter()
            .any(|target| parser.survey(target).spelling == parser.survey(&found.tree).spelling)
    };
    let is_shaped = |found: &Candidate| {
        targets.iter().any(|target| parser.survey(target).shape == parser.survey(&found.tree).shape)
    };
    let is_right: &dyn Fn(&Candidate) -> bool =
        if found.iter().any(is_spelt) { &is_spelt } else { &is_shaped };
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
