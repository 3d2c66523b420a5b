//! What speaks for a repair as a whole, seen in the text that it gives. The table's costs cannot hold these facts.

use std::ops::Range;

use crate::costs::{Evidence, Surroundings};
use crate::language::Language;
use crate::model::{Feature, feature, text_hash};
use crate::region::Region;
use crate::repair::piece::Piece;
use crate::report::TextEdit;
use crate::table::Edit;
use crate::text::{Parser, Tree, Word, patch};

/// What another mistake is likely to cost.
const CONFLICT_COST: f32 = 7.0;
const MARGIN: usize = 4;
const MAX_EDITS_READ: usize = 4;

pub(super) struct Outcome<'a> {
    pub tree: &'a Tree,
    pub edits: &'a [TextEdit],
    pub pieces: &'a [Piece],
    /// What its edits are, without their places. Empty for a reading.
    pub signature: Vec<u32>,
    pub conflicts_left: &'a [usize],
    /// It also mends the next conflict, which the table did not see.
    pub passes_horizon: bool,
}

impl Outcome<'_> {
    pub fn signature(language: &Language, region: &Region, edits: &[Edit]) -> Vec<u32> {
        let hash = |kind: crate::kind::Kind| language.vocabulary().hashes[kind.index()];
        let of_edit = |edit: &Edit| match *edit {
            Edit::Insert { kind, .. } => feature(0, &[hash(kind)]),
            Edit::Delete { token } => feature(1, &[hash(region.word(token).kind())]),
            Edit::Replace { token, kind } => {
                feature(2, &[hash(region.word(token).kind()), hash(kind)])
            }
        };
        edits.iter().map(of_edit).collect()
    }
}

pub(super) struct Judge<'a> {
    region: &'a Region<'a>,
    surroundings: &'a Surroundings,
    unpaired: usize,
    misfits: u32,
}

impl<'a> Judge<'a> {
    pub fn new(parser: &Parser, region: &'a Region<'a>, surroundings: &'a Surroundings) -> Self {
        Self {
            region,
            surroundings,
            unpaired: unpaired(parser, region.tree),
            misfits: parser.survey(region.tree).misfit_count,
        }
    }

    pub fn evidence(&self, parser: &Parser, outcome: &Outcome) -> Evidence {
        let unpaired =
            (unpaired(parser, outcome.tree) as isize - self.unpaired as isize).clamp(-3, 3);
        let misfits = (i64::from(parser.survey(outcome.tree).misfit_count)
            - i64::from(self.misfits))
        .clamp(-3, 3);
        let (left, is_closed) = (outcome.conflicts_left.len(), u32::from(self.region.is_closed()));
        let mut prior = CONFLICT_COST * left as f32
            + misfits as f32
            + if outcome.passes_horizon { -CONFLICT_COST } else { 0.0 };
        if left > 0 || !self.region.is_closed() {
            prior += 1.5 * unpaired as f32;
        }
        let changes_content = outcome.pieces.iter().any(|piece| piece.changes_content);
        let last_edit = outcome.tree.token_at(patch::forward(
            outcome.edits,
            outcome.edits[outcome.edits.len() - 1].range.end,
        ));
        let next_distance = outcome.conflicts_left.first().map_or(0, |&next| {
            1 + next.saturating_sub(last_edit).min(8).next_power_of_two() as u32
        });
        let mut features = Vec::with_capacity(64);
        features.extend([
            feature(600, &[left as u32]),
            feature(601, &[unpaired as u32, left.min(1) as u32, is_closed]),
            feature(602, &[misfits as u32]),
            feature(603, &[u32::from(outcome.passes_horizon)]),
            feature(
                604,
                &[outcome.signature.len().min(5) as u32, outcome.pieces.len().min(4) as u32],
            ),
            feature(605, &[next_distance]),
            feature(614, &[u32::from(changes_content), outcome.signature.len().min(3) as u32]),
        ]);
        if outcome.signature.len() > 1 {
            let failing = self.region.tree.word(self.region.failure);
            let before = self.region.tree.word(self.region.failure.saturating_sub(1));
            let signature = feature(606, &outcome.signature);
            features.extend([
                signature,
                feature(607, &[signature, kind_hash(parser, &failing)]),
                feature(608, &[signature, short_hash(&before)]),
            ]);
            features.extend(outcome.signature.windows(2).map(|pair| feature(609, pair)));
        }
        let is_reading = u32::from(outcome.signature.is_empty());
        for (edit, new) in patch::placed(outcome.edits).take(MAX_EDITS_READ) {
            let (old_words, old_changed) = around(self.region.tree, &edit.range);
            let (new_words, new_changed) = around(outcome.tree, &new);
            for (index, run) in (0..).zip(Surroundings::RUNS) {
                let class = |count: Option<u16>| {
                    count.map_or(5, |count| {
                        [1, 2, 4, 10].iter().filter(|&&least| count >= least).count() as u32
                    })
                };
                let made =
                    class(self.surroundings.rarest_run(&new_words, new_changed.clone(), run));
                // The broken text holds its own runs once.
                let broken = class(
                    self.surroundings
                        .rarest_run(&old_words, old_changed.clone(), run)
                        .map(|count| count.saturating_sub(1)),
                );
                prior +=
                    0.35 * (broken.min(2) as f32 - made.min(2) as f32) / outcome.edits.len() as f32;
                let form = [
                    u32::from(old_changed.is_empty()),
                    u32::from(new_changed.is_empty()),
                    is_reading,
                ];
                features.extend([
                    feature(610, &[index, made]),
                    feature(611, &[index, broken]),
                    feature(612, &[index, made, broken, form[0], form[1], form[2]]),
                ]);
            }
            features.extend(made_runs(parser, &new_words, new_changed));
        }
        Evidence { prior, features, kind: None }
    }
}

/// The kinds that an edit leaves side by side.
fn made_runs(parser: &Parser, words: &[Word], changed: Range<usize>) -> Vec<Feature> {
    let kinds: Vec<u32> = words.iter().map(|word| kind_hash(parser, word)).collect();
    let near = |length: usize| {
        &kinds[(changed.start + 1).saturating_sub(length).min(kinds.len())
            ..(changed.end + length - 1).min(kinds.len())]
    };
    [3, 4]
        .into_iter()
        .flat_map(|length| near(length).windows(length).take(6))
        .map(|run| feature(613, run))
        .collect()
}

/// The words near some bytes, and those of them that overlap the bytes.
fn around<'a>(tree: &'a Tree, bytes: &Range<usize>) -> (Vec<Word<'a>>, Range<usize>) {
    let first = tree.token_at(bytes.start);
    let words = tree.words(first.saturating_sub(MARGIN)..first + 3 * MARGIN);
    let start = first.min(MARGIN);
    let changed =
        words[start..].iter().take(2 * MARGIN).take_while(|word| word.start() < bytes.end).count();
    (words, start..start + changed)
}

fn unpaired(parser: &Parser, tree: &Tree) -> usize {
    let survey = parser.survey(tree);
    survey.openers.len() + survey.closers.len()
}

fn kind_hash(parser: &Parser, word: &Word) -> u32 {
    parser.language.vocabulary().hashes[word.kind().index()]
}

fn short_hash(word: &Word) -> u32 {
    if word.text.len() <= 12 { text_hash(word.text) } else { 0 }
}
