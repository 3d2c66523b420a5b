//! The repairs of one mistake: proposed by the table and by readings, tried on the text, and ranked.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::readings::readings;
use super::spelling::Speller;
use super::style::Style;
use super::trial::Trial;
use crate::costs::{self, COST_SCALE, Evidence, PlaceCosts, Surroundings};
use crate::memo::Memo;
use crate::region::Region;
use crate::repair::piece::Piece;
use crate::report::TextEdit;
use crate::table::{Edit, Input, Repair, Table};
use crate::text::{Parser, Tree};

/// How much dearer than the best a repair may be, and still be looked at.
const SLACK: f32 = 10.0;
const TABLE_REPAIRS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Likeliest,
    /// The fewest edits, if the whole text then needs fewer than so many.
    FewerThan(usize),
}

impl Goal {
    pub(super) fn counts_edits(self) -> bool {
        self != Self::Likeliest
    }

    pub(super) fn allows(self, edits: usize) -> bool {
        !matches!(self, Self::FewerThan(limit) if edits >= limit)
    }
}

pub(crate) struct Candidate {
    /// Its edits of the region's slots. A reading has none.
    pub tokens: Vec<Edit>,
    pub pieces: Vec<Piece>,
    pub edits: Vec<TextEdit>,
    /// The text with the edits.
    pub tree: Tree,
    /// Where that next fails, as a byte of the text without them.
    pub next_failure: Option<usize>,
    /// The end of the text whose tokens it may change.
    pub reach: usize,
    /// The conflicts that it leaves before the region's horizon.
    pub conflicts_left: usize,
    pub cost: f32,
    /// For each edit, and for the outcome as a whole.
    pub evidence: Vec<Arc<Evidence>>,
    pub outcome: Evidence,
}

impl Candidate {
    pub fn count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.count).sum()
    }
}

/// The tables of the last checks, so that typing at one mistake leaves the others' alone.
#[derive(Default)]
pub(crate) struct TableCache {
    places: PlaceCosts,
    /// By the input, and whether the goal counts edits.
    tables: Memo<(Input, bool), Arc<[Repair]>>,
}

impl TableCache {
    pub fn age(&mut self) {
        self.places.age();
        self.tables.age();
    }

    fn repairs(&mut self, parser: &mut Parser, input: Input, goal: Goal) -> Arc<[Repair]> {
        let bytes = 2 * size_of_val(&input.insert[..]) + 128 * TABLE_REPAIRS;
        self.tables.get_or((input, goal.counts_edits()), bytes, |(input, _)| {
            parser.steps += input.kinds.len().pow(2);
            let table = Table::fill(parser.language.normal_form(), input);
            match goal {
                Goal::Likeliest => {
                    table.alternatives(TABLE_REPAIRS, (SLACK * COST_SCALE) as u16).into()
                }
                Goal::FewerThan(_) => table.alternatives(4, u16::MAX).into(),
            }
        })
    }
}

/// Those that get past the region's failure, best first and distinct. `extra` are further edits of its slots to try.
/// Also gives the bytes that were lexed anew.
pub(crate) fn candidates(
    parser: &mut Parser,
    region: &Region,
    tables: &mut TableCache,
    goal: Goal,
    extra: &[Vec<Edit>],
) -> (Vec<Candidate>, usize) {
    let language = parser.language.clone();
    let surroundings = Surroundings::new(region.tree, region.failure);
    let mut proposals = extra.to_vec();
    if !region.slots.is_empty() {
        let mut input = costs::table_input(&language, region, &mut tables.places);
        let likeliest = tables.repairs(parser, input.clone(), Goal::Likeliest);
        proposals.extend(table_proposals(region, &likeliest));
        // No repair is smaller than one edit.
        if goal.counts_edits() && likeliest.iter().all(|repair| repair.edits.len() > 1) {
            costs::count_edits_first(&mut input);
            proposals.extend(table_proposals(region, &tables.repairs(parser, input, goal)));
        }
        proposals.extend(closing_proposals(parser, region));
    }

    // So that a repair is tried before those that only add to it.
    proposals.sort_by_key(Vec::len);
    let speller =
        Speller { region, style: Style { language: &language, surroundings: &surroundings } };
    let mut trial = Trial::new(parser, region, &surroundings);
    let mut evidence: FxHashMap<Edit, Option<Arc<Evidence>>> = FxHashMap::default();
    for edits in proposals {
        let is_too_long = |found: &Candidate| {
            goal.counts_edits() && found.count() + found.conflicts_left <= edits.len()
        };
        if trial.is_wasteful(&edits) || trial.found.iter().any(is_too_long) {
            continue;
        }
        let of_edit = |&edit: &Edit| {
            evidence
                .entry(edit)
                .or_insert_with(|| costs::evidence(&language, region, edit).map(Arc::new))
                .clone()
        };
        if let Some(evidence) = edits.iter().map(of_edit).collect() {
            let pieces = speller.pieces(trial.parser, &edits);
            trial.attempt(edits, pieces, evidence, 0);
        }
    }
    if !goal.counts_edits()
        || trial.found.iter().all(|found| found.count() + found.conflicts_left > 1)
    {
        for reading in readings(trial.parser, region, &surroundings) {
            trial.attempt(
                vec![],
                vec![reading.piece],
                vec![Arc::new(reading.evidence)],
                reading.reach,
            );
        }
    }

    let Trial { mut found, parser, relexed, .. } = trial;
    let size = |candidate: &Candidate| {
        if goal.counts_edits() { candidate.count() + candidate.conflicts_left } else { 0 }
    };
    found.sort_by(|a, b| size(a).cmp(&size(b)).then(a.cost.total_cmp(&b.cost)));
    let mut fewest: FxHashMap<u64, usize> = FxHashMap::default();
    for candidate in &found {
        let count = fewest.entry(parser.survey(&candidate.tree).spelling).or_insert(usize::MAX);
        *count = candidate.count().min(*count);
    }
    found.retain(|candidate| fewest[&parser.survey(&candidate.tree).spelling] == candidate.count());
    // A soft keyword that only stands for a name is no other fix than that name.
    let is_soft = |edit: &Edit| matches!(*edit, Edit::Insert { kind, .. } | Edit::Replace { kind, .. } if language.grammar().kind(kind).stands_for.is_some());
    let mut shapes = FxHashSet::default();
    found.retain(|candidate| match candidate.tokens.iter().any(is_soft) {
        true => !shapes.contains(&parser.survey(&candidate.tree).shape),
        false => {
            shapes.insert(parser.survey(&candidate.tree).shape);
            true
        }
    });
    let mut spellings = FxHashSet::default();
    found.retain(|candidate| spellings.insert(parser.survey(&candidate.tree).spelling));
    (found, relexed)
}

/// The table's repairs without the edits that belong to later mistakes. The best few also come cut at the failure's line.
fn table_proposals(region: &Region, repairs: &[Repair]) -> Vec<Vec<Edit>> {
    const CUT_REPAIRS: usize = 3;
    const REPAIRS_A_FORM: usize = 7;
    const REPAIRS_TRIED: usize = 12;
    let before = |repair: &Repair, end: usize| {
        repair
            .edits
            .iter()
            .copied()
            .take_while(|edit| region.slots[edit.place()].token < end)
            .collect()
    };
    let next_line = (0..region.slots.len()).find(|&slot| {
        region.slots[slot].token > region.failure && region.word(slot).token.starts_line
    });
    let cut = next_line.map_or(region.end, |slot| region.slots[slot].token + 1).min(region.end);
    // Any of twenty operators may fit one place, and would crowd out the repairs of other forms.
    let mut forms: FxHashMap<Vec<_>, usize> = FxHashMap::default();
    let is_varied = |edits: &Vec<Edit>| {
        let count = forms
            .entry(edits.iter().map(|edit| (std::mem::discriminant(edit), edit.place())).collect())
            .or_default();
        *count += 1;
        *count <= REPAIRS_A_FORM
    };
    let mut seen = FxHashSet::default();
    let whole = repairs
        .iter()
        .map(|repair| before(repair, region.end))
        .filter(|edits: &Vec<Edit>| seen.insert(edits.clone()));
    let whole = whole.filter(is_varied).take(REPAIRS_TRIED);
    whole
        .chain(
            repairs
                .iter()
                .take(CUT_REPAIRS)
                .flat_map(|repair| [before(repair, cut), before(repair, region.failure + 1)]),
        )
        .collect()
}

/// Closing brackets brings back the line breaks that they hid, which the table cannot see. So each line's end is tried.
fn closing_proposals(parser: &Parser, region: &Region) -> Vec<Vec<Edit>> {
    let grammar = parser.language.grammar();
    let Some(layout) = &grammar.lexicon.layout else { return vec![] };
    let ends_line = |&slot: &usize| {
        let word = region.word(slot);
        region.slots[slot].token < region.end
            && (word.kind() == layout.newline
                || (word.token.starts_line
                    && region.neighbour(slot, -1).is_some_and(|word| !word.text.is_empty())))
    };
    let closers = |gap: usize| -> Vec<Edit> {
        let open =
            std::iter::successors(region.slots[gap].opener, |&opener| region.slots[opener].opener)
                .map(|opener| region.word(opener).kind());
        open.take_while(|kind| layout.openers.contains(kind))
            .map(|opener| Edit::Insert { gap, kind: grammar.kind(opener).closers[0] })
            .collect()
    };
    (0..region.slots.len())
        .filter(ends_line)
        .map(closers)
        .filter(|edits| !edits.is_empty())
        .collect()
}
