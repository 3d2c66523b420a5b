//! The parse tree of a repair, in the user's own rules.
//!
//! The engines work on different normal forms, so the repaired tokens are parsed once more, which needs no errors.

use super::binary::BinaryGrammar;
use super::earley::{Chart, Step};
use super::{DistanceError, Piece};
use crate::grammar::Grammar;
use crate::kind::Kind;

pub(crate) struct Node<'a> {
    pub depth: usize,
    pub label: Label<'a>,
}

pub(crate) enum Label<'a> {
    /// A rule that derives the empty text has no children.
    Rule(&'a str),
    Token(&'a Piece<'a>),
}

pub(super) fn build<'a>(
    grammar: &'a Grammar,
    pieces: &'a [Piece],
) -> Result<Vec<Node<'a>>, DistanceError> {
    let kinds: Vec<Kind> = pieces.iter().filter_map(|piece| Some(piece.new?.kind)).collect();
    let binary = BinaryGrammar::new(grammar);
    let chart = Chart::parse(&binary, &kinds).ok_or_else(|| {
        DistanceError(format!("a tree of {} tokens needs more memory than the limit", kinds.len()))
    })?;
    let (mut nodes, mut pieces) = (Vec::new(), pieces.iter());
    // For each depth of the binary parse, that among the user's rules.
    let mut depths = vec![0];
    chart.walk(|step, binary_depth| {
        depths.truncate(binary_depth + 1);
        let depth = depths[binary_depth];
        if let Step::Enter { symbol, is_empty, .. } = step {
            let rule = grammar.rules.get(symbol);
            nodes.extend(rule.map(|rule| Node { depth, label: Label::Rule(&rule.name) }));
            depths.push(depth + usize::from(rule.is_some()));
            return rule.is_none() || !is_empty;
        }
        for piece in pieces.by_ref() {
            nodes.push(Node { depth, label: Label::Token(piece) });
            if piece.new.is_some() {
                break;
            }
        }
        false
    });
    nodes.extend(pieces.map(|piece| Node { depth: 1, label: Label::Token(piece) }));
    Ok(nodes)
}
