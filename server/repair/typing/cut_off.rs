//! Unfinished text is also saved, opened and checked. With no cursor to go by, each line's end near
//! the failure is taken for one, and what finishes it there competes with the other proposals.

use std::sync::Arc;

use super::is_conflict_below;
use crate::costs::{Evidence, Surroundings};
use crate::index::{ByteOffset, TokenIndex};
use crate::kind::Kind;
use crate::model::feature;
use crate::region::{Region, SlotEdit};
use crate::repair::candidate::Candidate;
use crate::repair::piece::Piece;
use crate::repair::propose::Proposal;
use crate::repair::propose::finish::{Cursor, Finish, finishes, with_last_token_finished};
use crate::repair::trial::Trial;
use crate::text::Parser;
use crate::vocabulary::Class;

/// Lua's `x =‸` takes the next line's first name for its value, and fails only after that.
const MAX_TOKENS_BACK: usize = 14;
const MAX_CURSORS: usize = 2;
const MAX_FINISHES: usize = 5;

/// Stopping short is one slip, however much is left out.
const CUT_OFF_COST: f32 = 4.5;
const COST_A_WEIGHT: f32 = 0.012;
const COST_A_TOKEN_BACK: f32 = 0.15;
/// A line is hardly cut off if a deeper one goes on with it.
const CONTINUED_COST: f32 = 3.0;

/// Models know the features by these numbers.
#[derive(Clone, Copy)]
enum Fact {
    CutOff = 700,
    LastKind = 701,
    LineStart = 702,
    NextLine = 703,
    Size = 704,
    FirstAdded = 705,
    TokensBack = 706,
    LineAndAdded = 707,
}

pub(in crate::repair) fn try_cut_off_lines(
    parser: &mut Parser,
    region: &Region,
    surroundings: &Surroundings,
    trial: &mut Trial,
) {
    for anchor in anchors(parser, region) {
        if fails_by_itself_below(parser, region, anchor) {
            continue;
        }
        let cursor = Cursor::after(region.tree, anchor);
        let mut all = match anchor == region.failure {
            true => with_last_token_finished(parser, region.tree, surroundings, cursor, false),
            false => finishes(parser, region.tree, surroundings, cursor),
        };
        // The table knows better where one mark or keyword is missing.
        all.retain(|finish| finish.kinds.len() > 1 || finish.piece.changes_content);
        all.sort_by_key(|finish| finish.kinds.len());
        // `if x‸` needs `:` where a body follows, and then `: pass` is no other fix.
        let mut enough: Vec<Vec<Kind>> =
            trial.candidates.iter().filter_map(|found| added_at(region, cursor, found)).collect();
        let mut tries = 0;
        for finish in all {
            let is_padded =
                |kinds: &Vec<Kind>| kinds.len() < finish.kinds.len() && finish.adds_all_of(kinds);
            if tries == MAX_FINISHES || enough.iter().any(is_padded) {
                continue;
            }
            tries += 1;
            let (grammar, filler) =
                (parser.language.grammar(), &parser.language.vocabulary().filler);
            let writes_filler = filler.is_some()
                && finish.kinds.iter().any(|&kind| grammar.kind(kind).sample == *filler);
            let evidence = vec![Arc::new(evidence(parser, region, anchor, &finish))];
            let (reach, known) = (finish.piece.span().end, trial.candidates.len());
            let next_statement =
                next_statement(parser, region, anchor).filter(|_| finish.piece.changes_content);
            let pieces = vec![Piece { next_statement, ..finish.piece }];
            trial.attempt(parser, Proposal { slot_edits: vec![], pieces, evidence, reach });
            if trial.candidates.get(known).is_some_and(|found| found.conflicts_left.is_empty()) {
                // `if x‸` gets `: pass`. Any other statement would be as much of a placeholder.
                if finish.kinds.len() > 1 && writes_filler {
                    trial.candidates.retain(|found| {
                        added_at(region, cursor, found)
                            .is_none_or(|kinds| kinds.len() < finish.kinds.len())
                    });
                }
                enough.push(finish.kinds);
            }
        }
    }
}

/// The start of the line after the anchor's, if the two are level. A line that ends in a closer or a
/// separator may well be whole.
fn next_statement(parser: &Parser, region: &Region, anchor: TokenIndex) -> Option<ByteOffset> {
    let next = region.tree.word(parser.next_line(region.tree, anchor + 1)?);
    let (last, language) = (region.tree.word(anchor), &parser.language);
    let may_be_whole = language.grammar().kind(last.kind()).is_closer
        || language.vocabulary().class(last.kind()) == Class::Separator;
    (next.token.indent == last.token.indent && !may_be_whole).then(|| next.start())
}

/// Whether the lines below hold the whole conflict, and would be lexed the same after any finish.
fn fails_by_itself_below(parser: &mut Parser, region: &Region, anchor: TokenIndex) -> bool {
    let (tree, language) = (region.tree, &parser.language);
    let heeds_brackets = language.grammar().lexicon.layout.is_some()
        || language.vocabulary().is_modal.contains(&true);
    if heeds_brackets && !parser.open_brackets(tree, anchor + 1).is_empty() {
        return false;
    }
    is_conflict_below(parser, tree, anchor, region.failure)
}

/// What a candidate of the table inserts, if that is all at the cursor, and leaves nothing to mend.
fn added_at(region: &Region, cursor: Cursor, found: &Candidate) -> Option<Vec<Kind>> {
    let next = region.tree.text_from(cursor.anchor + 1);
    let added = |edit: &SlotEdit| match *edit {
        SlotEdit::Insert { kind, .. } => {
            (cursor.anchor + 1..=next).contains(&region[edit.slot()].token).then_some(kind)
        }
        _ => None,
    };
    found.conflicts_left.is_empty().then(|| found.slot_edits.iter().map(added).collect())?
}

/// The tokens before the failure that only closers follow on their line, the nearest first.
fn anchors(parser: &Parser, region: &Region) -> Vec<TokenIndex> {
    let (tree, grammar) = (region.tree, parser.language.grammar());
    let ends_line = |token: TokenIndex| tree.word(tree.text_from(token + 1)).follows_line_end();
    let precedes_closers = |token: TokenIndex| {
        let closers =
            (token + 1).up_to(tree.end()).take_while(|&at| grammar.kind(tree.kind(at)).is_closer);
        closers.take(MAX_TOKENS_BACK).any(ends_line)
    };
    let tokens = region.failure.back(MAX_TOKENS_BACK).up_to(region.failure).rev();
    let with_text = tokens.filter(|&token| !tree.word(token).text.is_empty());
    let anchors = with_text.filter(|&token| {
        ends_line(token) || (token + 1 == region.failure && precedes_closers(token))
    });
    // `f("a‸` lacks its quote and its `)`.
    let failing = tree.word(region.failure);
    let is_open_string = failing.kind() == Kind::STRAY
        && parser.language.vocabulary().starts_with_quote(failing.text)
        && ends_line(region.failure);
    is_open_string.then_some(region.failure).into_iter().chain(anchors).take(MAX_CURSORS).collect()
}

fn evidence(parser: &Parser, region: &Region, anchor: TokenIndex, finish: &Finish) -> Evidence {
    let (tree, hashes) = (region.tree, &parser.language.vocabulary().hashes);
    let hash = |token: TokenIndex| hashes[tree.kind(token).index()];
    let line = parser.previous_line(tree, anchor + 1).map_or(0, hash);
    let next_line = parser.next_line(tree, anchor + 1).filter(|&line| line < tree.end());
    let indent = |token: TokenIndex| tree.word(token).token.indent;
    let depth = next_line.map_or(3, |next| (1 + indent(next).cmp(&indent(anchor)) as i32) as u32);
    let (back, added) =
        ((region.failure - anchor).saturating_sub(1), hashes[finish.kinds[0].index()]);
    let (size, invents) =
        (finish.kinds.len().min(6) as u32, u32::from(finish.piece.changes_content));

    let is_continued = next_line.is_some_and(|next| indent(next) > indent(anchor));
    let prior = CUT_OFF_COST
        + COST_A_WEIGHT * finish.weight as f32
        + COST_A_TOKEN_BACK * back as f32
        + if is_continued { CONTINUED_COST } else { 0.0 };
    let of = |fact: Fact, parts: &[u32]| feature(fact as u32, parts);
    let features = vec![
        of(Fact::CutOff, &[]),
        of(Fact::LastKind, &[hash(anchor)]),
        of(Fact::LineStart, &[line, depth]),
        of(Fact::NextLine, &[depth, invents]),
        of(Fact::Size, &[size, invents]),
        of(Fact::FirstAdded, &[hash(anchor), added]),
        of(Fact::TokensBack, &[back.min(4) as u32]),
        of(Fact::LineAndAdded, &[line, hash(anchor), added]),
    ];
    Evidence { prior, features, kind: None }
}
