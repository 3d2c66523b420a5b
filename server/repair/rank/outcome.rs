//! What speaks for a candidate as a whole, seen in the text that it gives. The table's costs cannot
//! hold these facts.

use std::ops::Range;

use super::pairs;
use crate::costs::{Evidence, Surroundings};
use crate::index::ByteOffset;
use crate::kind::Kind;
use crate::model::{Feature, feature, text_hash};
use crate::region::{Region, SlotEdit};
use crate::repair::candidate::Candidate;
use crate::text::{Parser, Tree, Word, patch};
use crate::vocabulary::Class;

/// What another mistake is likely to cost.
pub(super) const CONFLICT_COST: f32 = 7.0;
/// A rewrite's pattern that fits is better evidence than any that an edit of a token has.
const HABIT_GAIN: f32 = 3.0;
/// In place of `CONFLICT_COST`. A habit seldom comes alone: `if !a && !b:` is not `if a & b:`.
const CONFLICT_COST_AFTER_HABIT: f32 = 1.0;
/// For each closer that it leaves out of line with its opener. This puts a missing `end` where the
/// indentation calls for it.
const MISFIT_COST: f32 = 1.0;
/// For each bracket without a partner, while the text is still broken.
const UNPAIRED_COST: f32 = 1.5;
/// For tokens that stand side by side elsewhere: `a, b` is likelier than `a.b` where others have it.
const FAMILIARITY_GAIN: f32 = 0.35;

const MARGIN: usize = 4;
const MAX_EDITS_READ: usize = 4;
const MAX_NAME_BYTES: usize = 12;

/// Models know the features by these numbers.
#[derive(Clone, Copy)]
enum Fact {
    Insertion = 0,
    Deletion = 1,
    Replacement = 2,
    ConflictsLeft = 600,
    Unpaired = 601,
    Misfits = 602,
    PassesHorizon = 603,
    Size = 604,
    NextConflict = 605,
    Edits = 606,
    EditsAtFailure = 607,
    EditsAfterWord = 608,
    TwoEdits = 609,
    RunMade = 610,
    RunBroken = 611,
    RunsAndForm = 612,
    KindsMade = 613,
    ChangesContent = 614,
    NameLost = 615,
    NameMade = 616,
    NamesBeside = 617,
    Habit = 640,
    ConflictsAfterHabit = 641,
}

impl Fact {
    fn of(self, parts: &[u32]) -> Feature {
        feature(self as u32, parts)
    }
}

pub(super) struct Judge<'a> {
    parser: &'a Parser,
    region: &'a Region<'a>,
    surroundings: &'a Surroundings,
}

/// The words near an edit, and those of them that it touches.
struct Touched<'a> {
    words: Vec<Word<'a>>,
    changed: Range<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(parser: &'a Parser, region: &'a Region<'a>, surroundings: &'a Surroundings) -> Self {
        Self { parser, region, surroundings }
    }

    pub fn evidence(&self, candidate: &Candidate) -> Evidence {
        let mut evidence = Evidence { prior: 0.0, features: Vec::with_capacity(64), kind: None };
        self.weigh_what_is_left(candidate, &mut evidence);
        self.note_edits(candidate, &mut evidence.features);
        let mut moves_brackets = false;
        for (edit, place) in patch::placed(&candidate.edits).take(MAX_EDITS_READ) {
            let old = Touched::around(self.region.tree, &edit.range);
            let new = Touched::around(&candidate.tree, &place);
            self.weigh_runs(candidate, &old, &new, &mut evidence);
            self.note_names(candidate, &old, &new, &mut evidence.features);
            evidence.features.extend(self.kinds_made(&new));
            moves_brackets |=
                old.changed().iter().chain(new.changed()).any(|word| self.is_bracket(word));
        }
        if moves_brackets {
            let language = &self.parser.language;
            evidence.features.extend(pairs::features(language, self.region.tree, candidate));
        }
        evidence
    }

    /// The conflicts, unpaired brackets and misfits.
    fn weigh_what_is_left(&self, candidate: &Candidate, evidence: &mut Evidence) {
        let [old, new] = [self.region.tree, &candidate.tree].map(|tree| self.parser.survey(tree));
        let unpaired = (new.unpaired() as isize - old.unpaired() as isize).clamp(-3, 3);
        let misfits = (i64::from(new.misfit_count) - i64::from(old.misfit_count)).clamp(-3, 3);
        let (mut left, is_closed) = (candidate.conflicts_left.len(), self.region.is_closed());

        if let Some(habit) = candidate.pieces.iter().find_map(|piece| piece.habit) {
            evidence.prior += CONFLICT_COST_AFTER_HABIT * left as f32 - HABIT_GAIN;
            evidence.features.push(Fact::Habit.of(&[habit]));
            evidence.features.push(Fact::ConflictsAfterHabit.of(&[habit, left.min(1) as u32]));
            left = 0;
        }
        evidence.prior += CONFLICT_COST * left as f32 + MISFIT_COST * misfits as f32;
        if candidate.passes_horizon {
            evidence.prior -= CONFLICT_COST;
        }
        // To close `/* a` on its line makes code of the note below, and leaves the old mistake too.
        let failing = self.region.tree.word(self.region.failure).start();
        if candidate.next_failure.is_some_and(|next| next < failing) {
            evidence.prior += CONFLICT_COST;
        }
        if left > 0 || !is_closed {
            evidence.prior += UNPAIRED_COST * unpaired as f32;
        }

        let edits_end = patch::forward(&candidate.edits, patch::span(&candidate.edits).end);
        let last_edit = candidate.tree.token_at(edits_end);
        let next_conflict = candidate.conflicts_left.first().map_or(0, |&next| {
            1 + (next.max(last_edit) - last_edit).min(8).next_power_of_two() as u32
        });
        evidence.features.extend([
            Fact::ConflictsLeft.of(&[left as u32]),
            Fact::Unpaired.of(&[unpaired as u32, left.min(1) as u32, is_closed.into()]),
            Fact::Misfits.of(&[misfits as u32]),
            Fact::PassesHorizon.of(&[candidate.passes_horizon.into()]),
            Fact::NextConflict.of(&[next_conflict]),
        ]);
    }

    /// Which edits go together, such as a `(` and a `)` for Python 2's `print x`.
    fn note_edits(&self, candidate: &Candidate, features: &mut Vec<Feature>) {
        let (region, count) = (self.region, candidate.slot_edits.len() as u32);
        features.extend([
            Fact::Size.of(&[count.min(5), candidate.pieces.len().min(4) as u32]),
            Fact::ChangesContent.of(&[candidate.changes_content().into(), count.min(3)]),
        ]);
        if count < 2 {
            return;
        }

        let old = |slot| self.hash(region.word(slot).kind());
        let without_place = |edit: &SlotEdit| match *edit {
            SlotEdit::Insert { kind, .. } => Fact::Insertion.of(&[self.hash(kind)]),
            SlotEdit::Delete { slot } => Fact::Deletion.of(&[old(slot)]),
            SlotEdit::Replace { slot, kind } => Fact::Replacement.of(&[old(slot), self.hash(kind)]),
        };
        let each: Vec<Feature> = candidate.slot_edits.iter().map(without_place).collect();
        let all = Fact::Edits.of(&each);
        let before = region.tree.word(region.failure.back(1)).text;
        let before = if before.len() <= MAX_NAME_BYTES { text_hash(before) } else { 0 };
        features.extend([
            all,
            Fact::EditsAtFailure.of(&[all, self.hash(region.tree.kind(region.failure))]),
            Fact::EditsAfterWord.of(&[all, before]),
        ]);
        features.extend(each.windows(2).map(|pair| Fact::TwoEdits.of(pair)));
    }

    /// Whether the runs of tokens that an edit makes are commoner nearby than those that it breaks.
    fn weigh_runs(
        &self,
        candidate: &Candidate,
        old: &Touched,
        new: &Touched,
        evidence: &mut Evidence,
    ) {
        let class = |count: Option<u16>| {
            count.map_or(5, |count| {
                [1, 2, 4, 10].iter().filter(|&&least| count >= least).count() as u32
            })
        };
        let [inserts, deletes] = [old, new].map(|site| u32::from(site.changed.is_empty()));
        for (index, run) in (0..).zip(Surroundings::RUNS) {
            let rarest = |site: &Touched| {
                self.surroundings.rarest_run(&site.words, site.changed.clone(), run)
            };
            let made = class(rarest(new));
            // The broken text holds its own runs once.
            let broken = class(rarest(old).map(|count| count.saturating_sub(1)));
            let loss = broken.min(2) as f32 - made.min(2) as f32;
            evidence.prior += FAMILIARITY_GAIN * loss / candidate.edits.len() as f32;
            evidence.features.extend([
                Fact::RunMade.of(&[index, made]),
                Fact::RunBroken.of(&[index, broken]),
                Fact::RunsAndForm.of(&[
                    index,
                    made,
                    broken,
                    inserts,
                    deletes,
                    candidate.is_reading().into(),
                ]),
            ]);
        }
    }

    /// Whether the text has the names elsewhere that an edit drops, makes or stands between. If it
    /// has no `new` and no `text`, then `new text` is hardly `new.text`.
    fn note_names(
        &self,
        candidate: &Candidate,
        old: &Touched,
        new: &Touched,
        features: &mut Vec<Feature>,
    ) {
        let vocabulary = self.parser.language.vocabulary();
        let other_uses = |word: &Word, own: u16| {
            let uses = || u32::from(self.surroundings.uses(word.text).saturating_sub(own).min(2));
            vocabulary.is_name(word.kind(), word.text).then(uses)
        };
        let lacks = |site: &Touched, word: &Word| {
            site.changed().iter().all(|other| other.text != word.text)
        };
        let is_reading = candidate.is_reading().into();
        for word in old.changed().iter().filter(|word| lacks(new, word)) {
            let (length, is_stuck) =
                (word.text.len().min(3) as u32, word.skipped.is_empty().into());
            let lost = |uses| Fact::NameLost.of(&[uses, length, is_stuck, is_reading]);
            features.extend(other_uses(word, 1).map(lost));
        }
        for word in new.changed().iter().filter(|word| is_reading == 1 && lacks(old, word)) {
            features.extend(other_uses(word, 0).map(|uses| Fact::NameMade.of(&[uses])));
        }
        if let ([], [written]) = (old.changed(), new.changed()) {
            let [before, after] =
                [old.changed.start.wrapping_sub(1), old.changed.start].map(|at| {
                    old.words
                        .get(at)
                        .and_then(|word| other_uses(word, 1))
                        .map_or(2, |uses| uses.min(1))
                });
            features.push(Fact::NamesBeside.of(&[self.hash(written.kind()), before, after]));
        }
    }

    fn is_bracket(&self, word: &Word) -> bool {
        let language = &self.parser.language;
        language.grammar().kind(word.kind()).is_paired()
            && language.vocabulary().class(word.kind()) == Class::Mark
    }

    /// The kinds that an edit leaves side by side, in threes and fours.
    fn kinds_made(&self, Touched { words, changed }: &Touched) -> Vec<Feature> {
        let kinds: Vec<u32> = words.iter().map(|word| self.hash(word.kind())).collect();
        let runs = |length: usize| {
            let start = (changed.start + 1).saturating_sub(length).min(kinds.len());
            kinds[start..(changed.end + length - 1).min(kinds.len())].windows(length).take(6)
        };
        [3, 4].into_iter().flat_map(runs).map(|run| Fact::KindsMade.of(run)).collect()
    }

    fn hash(&self, kind: Kind) -> u32 {
        self.parser.language.vocabulary().hashes[kind.index()]
    }
}

impl<'a> Touched<'a> {
    fn changed(&self) -> &[Word<'a>] {
        &self.words[self.changed.clone()]
    }

    fn around(tree: &'a Tree, bytes: &Range<ByteOffset>) -> Self {
        let first = tree.token_at(bytes.start);
        let words = tree.words(first.back(MARGIN)..first + 3 * MARGIN);
        let start = first - first.back(MARGIN);
        let touched =
            words[start..].iter().take(2 * MARGIN).take_while(|word| word.start() < bytes.end);
        Self { changed: start..start + touched.count(), words }
    }
}
