//! Step 1: suggests repairs for a failure. Nothing here need be right, as the trial follows.
//!
//! There are two sorts. Edits of whole tokens come from a function listed in [`slot_edits`], and
//! [`spelling`] writes them as text. A repair inside or across tokens is one of the [`readings`].
//! Beside those, [`finish`] adds what an unfinished text still needs.

mod closing;
pub(super) mod finish;
mod gaps;
mod readings;
mod single;
mod spelling;
mod stand_ins;
mod table;

use std::sync::Arc;

pub(super) use readings::{Reading, evident_readings, readings, readings_afresh};
pub(super) use spelling::Speller;
pub(super) use stand_ins::{is_constant, plainer, writes_soft_keyword};
pub(super) use table::TableCache;

use super::goal::Goal;
use super::names;
use super::piece::Piece;
use crate::costs::Evidence;
use crate::index::ByteOffset;
use crate::kind::Kind;
use crate::region::{Region, SlotEdit};
use crate::text::Parser;

pub(super) struct Proposal {
    /// A reading has none.
    pub slot_edits: Vec<SlotEdit>,
    pub pieces: Vec<Piece>,
    /// For each of its edits.
    pub evidence: Vec<Arc<Evidence>>,
    /// The end of the text whose tokens a reading may change.
    pub reach: ByteOffset,
}

impl From<Reading> for Proposal {
    fn from(Reading { piece, evidence, reach }: Reading) -> Self {
        Self { slot_edits: vec![], pieces: vec![piece], evidence: vec![Arc::new(evidence)], reach }
    }
}

/// The shortest first, so that a repair is tried before those that only add to it.
pub(super) fn slot_edits(
    parser: &mut Parser,
    region: &Region,
    tables: &mut TableCache,
    goal: Goal,
    extra: &[Vec<SlotEdit>],
) -> Vec<Vec<SlotEdit>> {
    let mut all = extra.to_vec();
    if region.is_too_deep {
        all.extend(single::near_failure(parser, region));
    } else if region.slot_count() > 0 {
        all.extend(table::repairs(parser, region, tables, goal));
        all.extend(closing::at_line_ends(parser, region));
        all.extend(closing::before_failure(parser, region));
        all.extend(closing::by_indentation(parser, region));
    }
    let grammar = parser.language.grammar();
    if grammar.has_named_pairs && region.tree.kind(region.failure) == Kind::END {
        all.retain(|edits| !names::only_ends_elements(grammar, edits));
    }
    all.sort_by_key(Vec::len);
    all
}
