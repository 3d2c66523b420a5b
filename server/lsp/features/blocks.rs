//! Folding and selection ranges, from the tokens that close each other.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use tower_lsp::lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};

use super::{Syntax, span};
use crate::kind::Kind;

/// How many unclosed openers a closer may pass over to reach its own.
const MAX_UNCLOSED: usize = 8;
/// Each step nests the answer deeper, and JSON readers limit that.
const MAX_SELECTION_STEPS: usize = 64;

pub(in crate::lsp) fn folds(syntax: &Syntax, limit: Option<u32>) -> Vec<FoldingRange> {
    let text = syntax.text;
    let fold = |start_line, end_line, kind| FoldingRange {
        start_line,
        end_line,
        kind,
        ..Default::default()
    };
    let of_blocks = blocks(syntax).into_iter().map(|block| {
        // A closer stays in sight.
        let end = text.line(block.outer.end).saturating_sub(u32::from(block.has_closer));
        fold(text.line(block.outer.start), end, None)
    });
    let of_pieces = syntax.visible(0..text.len()).into_iter().map(|part| {
        let kind = part.kind.is_none().then_some(FoldingRangeKind::Comment);
        fold(text.line(part.bytes.start), text.line(part.bytes.end - 1), kind)
    });
    let mut folds: Vec<_> =
        of_blocks.chain(of_pieces).filter(|fold| fold.start_line < fold.end_line).collect();
    folds.sort_by_key(|fold| (fold.start_line, Reverse(fold.end_line)));
    folds.dedup_by_key(|fold| fold.start_line);
    folds.truncate(limit.unwrap_or(u32::MAX) as usize);
    folds
}

pub(in crate::lsp) fn selections(syntax: &Syntax, positions: &[Position]) -> Vec<SelectionRange> {
    let text = syntax.text;
    let blocks = blocks(syntax);
    let selection = |&position: &Position| {
        let at = text.offset(position);
        let visible =
            syntax.visible(text.line_bytes(position.line)).into_iter().map(|part| part.bytes);
        let part = visible.rev().find(|part| part.start <= at && at <= part.end);
        let around = blocks.iter().flat_map(|block| [block.inner.clone(), block.outer.clone()]);
        let mut around: Vec<_> =
            around.filter(|range| range.start <= at && at <= range.end).collect();
        around.sort_by_key(Range::len);

        let mut steps = vec![part.unwrap_or(at..at)];
        for range in
            around.into_iter().take(MAX_SELECTION_STEPS).chain(std::iter::once(0..text.len()))
        {
            let last = &steps[steps.len() - 1];
            if range.start <= last.start && last.end <= range.end && range != *last {
                steps.push(range);
            }
        }
        let nest = |parent: Option<SelectionRange>, step| {
            Some(SelectionRange { range: text.range(step), parent: parent.map(Box::new) })
        };
        steps.iter().rev().fold(None, nest)
    };
    positions.iter().filter_map(selection).collect()
}

struct Block {
    outer: Range<usize>,
    /// From the first token after the opener through the last before the closer.
    inner: Range<usize>,
    /// Not so if the closer is missing, or is a change of indentation.
    has_closer: bool,
}

struct Opener {
    kind: Kind,
    start: usize,
    inner_start: usize,
}

fn blocks(syntax: &Syntax) -> Vec<Block> {
    // An opener that lacks its closer ends where the repair puts one, and takes no other's.
    let mistakes = syntax.report.iter().flat_map(|report| &report.diagnostics);
    let repaired: HashMap<usize, usize> = mistakes
        .filter_map(|it| Some((it.opener.as_ref()?.start, it.missing_closer.as_ref()?.0)))
        .collect();

    let indentation = syntax.grammar.lexicon.layout.as_ref().and_then(|layout| layout.blocks);
    let closes = |opener, closer| {
        syntax.grammar.closes(opener, closer) || indentation == Some((opener, closer))
    };
    let opens = |kind| {
        !syntax.grammar.kind(kind).closers.is_empty() || indentation.is_some_and(|it| it.0 == kind)
    };

    let tokens = syntax.tables.tokens(0..syntax.text.len());
    let (mut blocks, mut open, mut previous) = (Vec::new(), Vec::<Opener>::new(), 0..0);
    for (index, token) in tokens.iter().enumerate() {
        let (bytes, has_text) = (span(token), syntax.has_text(token));
        let mut nearest = open.iter().enumerate().rev().take(MAX_UNCLOSED);
        if let Some((depth, opener)) = nearest.find(|(_, opener)| closes(opener.kind, token.kind)) {
            let outer = opener.start..if has_text { bytes.end } else { previous.end };
            let inner = opener.inner_start.min(previous.end)..previous.end;
            blocks.push(Block { outer, inner, has_closer: has_text });
            open.truncate(depth);
        }
        if opens(token.kind) {
            let inner_start = tokens.get(index + 1).map_or(bytes.end, |next| next.start as usize);
            // An indented block starts with the line that heads it.
            let start = if has_text { bytes.start } else { previous.start };
            match repaired.get(&bytes.start).filter(|_| has_text) {
                Some(&end) => blocks.push(Block {
                    outer: start..end,
                    inner: inner_start.min(end)..end,
                    has_closer: false,
                }),
                None => open.push(Opener { kind: token.kind, start, inner_start }),
            }
        }
        if has_text {
            previous = bytes;
        }
    }
    blocks
}
