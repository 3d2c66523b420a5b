//! The parse tree of a repair, in the user's own rules.
//!
//! The engines work on different normal forms, so the repaired tokens are parsed once more, which needs no errors.

use super::binary::BinaryGrammar;
use super::earley::{Chart, Step};
use super::{DistanceError, Pairing};
use crate::grammar::Grammar;
use crate::kind::Kind;

pub(crate) struct Node<'a> {
    pub depth: usize,
    pub label: Label<'a>,
}

pub(crate) enum Label<'a> {
    /// A rule that derives the empty text has no children.
    Rule(&'a str),
    Token(&'a Pairing<'a>),
}

pub(super) fn build<'a>(
    grammar: &'a Grammar,
    pairings: &'a [Pairing],
) -> Result<Vec<Node<'a>>, DistanceError> {
    let kinds: Vec<Kind> = pairings.iter().filter_map(|pairing| Some(pairing.new?.kind)).collect();
    let binary = BinaryGrammar::new(grammar);
    let chart = Chart::parse(&binary, &kinds).ok_or_else(|| {
        DistanceError(format!("a tree of {} tokens needs more memory than the limit", kinds.len()))
    })?;
    let (mut nodes, mut pairings) = (Vec::new(), pairings.iter());
    // For each depth of the binary parse, that among the user's rules.
    let mut depths = vec![0];
    chart.walk(|step, binary_depth| {
        depths.truncate(binary_depth + 1);
        let depth = depths[binary_depth];
        if let Step::Enter { symbol, is_empty, .. } = step {
            // A grammar that is restricted in depth has helpers among its rules.
            let rule = grammar.rules.get(symbol).filter(|rule| !rule.name.is_empty());
            nodes.extend(rule.map(|rule| Node { depth, label: Label::Rule(&rule.name) }));
            depths.push(depth + usize::from(rule.is_some()));
            return rule.is_none() || !is_empty;
        }
        for pairing in pairings.by_ref() {
            nodes.push(Node { depth, label: Label::Token(pairing) });
            if pairing.new.is_some() {
                break;
            }
        }
        false
    });
    nodes.extend(pairings.map(|pairing| Node { depth: 1, label: Label::Token(pairing) }));
    Ok(nodes)
}
