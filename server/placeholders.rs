//! Which tokens are written to finish a text, where the grammar leaves a choice.
//!
//! The weights make `x =` get a plain placeholder rather than `{}`, `nil` or a soft keyword, a call
//! get `()` rather than a string, and a block get `pass` on a line of its own.

use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::recognizer::{TokenWeights, Weight};
use crate::vocabulary::{Class, Vocabulary};

const LAYOUT: Weight = 1;
const FILLER: Weight = 10;
/// A separator, an opener or a closer.
const PUNCTUATION: Weight = 24;
const USUAL_CONTENT: Weight = 34;
const KEYWORD_OR_MARK: Weight = 44;
const OTHER_CONTENT: Weight = 54;
/// Such as `true`, which would pass for what the author meant.
const CONSTANT: Weight = 64;
const RARE: Weight = 200;
/// Makes `{}` lighter than an empty statement.
const LONE_SEPARATOR: Weight = 30;
/// More than the layout of a block weighs.
const STAYING_ON_THE_LINE: Weight = 5;
/// Of equals, the one that the rules name more often is lighter, by up to this much.
const COMMONNESS: u32 = 3;

/// The sort of content that the rules name most often, which is mostly a name.
pub(crate) fn usual_content(grammar: &Grammar, vocabulary: &Vocabulary) -> Option<Kind> {
    let is_placeholder = |&kind: &Kind| {
        vocabulary.class(kind) == Class::Content && grammar.kind(kind).sample.is_some()
    };
    grammar.all_kinds().filter(is_placeholder).min_by_key(|kind| !vocabulary.mentions[kind.index()])
}

pub(crate) fn token_weights(grammar: &Grammar, vocabulary: &Vocabulary) -> TokenWeights {
    let mentions = |kind: Kind| vocabulary.mentions[kind.index()];
    let usual_content = usual_content(grammar, vocabulary);
    let weight = |kind: Kind| {
        let info = grammar.kind(kind);
        let base = match vocabulary.class(kind) {
            Class::Layout if grammar.lexicon.gap_of_kind(kind).is_some() => PUNCTUATION,
            Class::Layout => return Some(LAYOUT),
            _ if info.sample.is_none() => return None,
            Class::Stray => return None,
            _ if info.is_rare || info.stands_for.is_some() => RARE,
            _ if info.sample == vocabulary.filler => FILLER,
            _ if Some(kind) == usual_content => USUAL_CONTENT,
            Class::Content => OTHER_CONTENT,
            _ if vocabulary.is_value[kind.index()] => CONSTANT,
            Class::Separator => PUNCTUATION,
            Class::Mark if info.is_paired() => PUNCTUATION,
            Class::Mark | Class::Keyword => KEYWORD_OR_MARK,
        };
        Some(base - Weight::from(mentions(kind).max(1).ilog2().min(COMMONNESS)))
    };
    let alone = |kind| if vocabulary.class(kind) == Class::Separator { LONE_SEPARATOR } else { 0 };
    let layout = grammar.lexicon.layout.as_ref();
    TokenWeights {
        usual: grammar.all_kinds().map(weight).collect(),
        alone: grammar.all_kinds().map(alone).collect(),
        preferred: layout.map(|layout| (layout.newline, STAYING_ON_THE_LINE)),
    }
}
