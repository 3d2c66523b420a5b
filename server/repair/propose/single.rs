//! Single edits at the failure, for where the text nests too deep for a table: `1 2` in 400 arrays.

use crate::costs;
use crate::index::{SlotIndex, TokenIndex};
use crate::kind::Kind;
use crate::recognizer::Verdict;
use crate::region::{Region, SlotEdit};
use crate::text::Parser;

const MAX_TRIED: usize = 10;

/// The cheapest of those that write a token which fits.
pub(super) fn near_failure(parser: &mut Parser, region: &Region) -> Vec<Vec<SlotEdit>> {
    let language = parser.language.clone();
    let is_near =
        |&slot: &SlotIndex| (region.failure.back(1)..=region.failure).contains(&region[slot].token);
    let mut edits = vec![];
    for slot in region.slots().filter(is_near) {
        let mut stack = parser.tools.recognizer.start();
        parser.walk(region.tree, &mut stack, TokenIndex::FIRST..region[slot].token);
        let is_token = region.word(slot).kind() != Kind::END;
        edits.extend(is_token.then_some(SlotEdit::Delete { slot }));
        for kind in language.grammar().all_kinds().filter(|&kind| kind != Kind::END) {
            if parser.tools.recognizer.step(&stack, kind).verdict == Verdict::Fits {
                edits.push(SlotEdit::insert_before(slot, kind));
                edits.extend(is_token.then_some(SlotEdit::Replace { slot, kind }));
            }
        }
    }

    let scored =
        |edit| Some((costs::evidence(&language, region, edit)?.score(language.model()), edit));
    let mut edits: Vec<(f32, SlotEdit)> = edits.into_iter().filter_map(scored).collect();
    edits.sort_by(|a, b| a.0.total_cmp(&b.0));
    edits.into_iter().take(MAX_TRIED).map(|(_, edit)| vec![edit]).collect()
}
