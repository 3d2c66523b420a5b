//! What a repair needs to know of a whole text, summed over the tree: its lines, pairs and indentation.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Parser;
use super::tree::{Body, Leaf, Tree};
use crate::grammar::{Grammar, MAX_FAMILIES};
use crate::index::TokenIndex;
use crate::lexer::Token;

pub(crate) struct Survey {
    /// The closers and the openers that have no partner here. Any closer ends any opener.
    pub closers: SmallVec<[Bracket; 4]>,
    pub openers: SmallVec<[Bracket; 4]>,
    /// For each family, how many more openers there are than closers.
    pub excess: [i32; MAX_FAMILIES],
    /// How many of the pairs are misfits.
    pub misfit_count: u32,
    /// Equal for equal sequences of token kinds, and of token texts.
    pub shape: u64,
    pub spelling: u64,
    /// How far the openers get ahead of the closers.
    pub(super) depth: u32,
    /// The misfits that no child holds both ends of.
    misfits: Vec<Misfit>,
    pub(super) line_breaks: u32,
    /// `u16::MAX` if no token starts a line.
    pub(super) least_indent: u16,
    pub(super) has_huge_word: bool,
    /// The hashes' base, to the power of the number of tokens.
    power: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bracket {
    token: u32,
    pub indent: u8,
    starts_line: bool,
}

/// A closer that starts its line, and is not indented as its opener's line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Misfit {
    pub opener: Bracket,
    pub closer: Bracket,
}

impl Parser {
    pub fn survey<'a>(&self, tree: &'a Tree) -> &'a Survey {
        tree.0.survey.get_or_init(|| match &tree.0.body {
            Body::Leaf(leaf) => Survey::of_tokens(self.language.grammar(), leaf, leaf.tokens.len()),
            Body::Branch(left, right) => {
                self.survey(left).then(self.survey(right), left.token_count() as u32)
            }
        })
    }

    /// The last `limit` misfits that close before the token `end`, in the order of their closers.
    pub fn misfits(&self, tree: &Tree, end: TokenIndex, limit: usize) -> Vec<Misfit> {
        let mut misfits = vec![];
        self.collect_misfits(tree, 0, end.0 as u32, limit, &mut misfits);
        misfits.sort_unstable_by_key(|misfit| misfit.closer.token);
        misfits.split_off(misfits.len().saturating_sub(limit))
    }

    /// The openers that are still open before the token `end`, the innermost last.
    pub fn open_brackets(&self, mut tree: &Tree, TokenIndex(end): TokenIndex) -> Vec<Bracket> {
        let (mut open, mut first): (Vec<Bracket>, usize) = (vec![], 0);
        let mut pass = |survey: &Survey, first: usize| {
            open.truncate(open.len().saturating_sub(survey.closers.len()));
            open.extend(survey.openers.iter().map(|opener| opener.moved(first as u32)));
        };
        loop {
            match &tree.0.body {
                Body::Branch(left, _) if end < first + left.token_count() => tree = left,
                Body::Branch(left, right) => {
                    pass(self.survey(left), first);
                    (tree, first) = (right, first + left.token_count());
                }
                Body::Leaf(leaf) => {
                    pass(&Survey::of_tokens(self.language.grammar(), leaf, end - first), first);
                    return open;
                }
            }
        }
    }

    /// The closer that ends an opener. Any closer ends any opener.
    pub fn closer_of(&self, tree: &Tree, opener: TokenIndex) -> Option<TokenIndex> {
        let grammar = self.language.grammar();
        let (mut open, mut pending) = (0, vec![(tree, TokenIndex::FIRST)]);
        while let Some((tree, first)) = pending.pop() {
            match &tree.0.body {
                _ if first + tree.token_count() <= opener + 1 => {}
                _ if first > opener => {
                    let survey = self.survey(tree);
                    if let Some(closer) = survey.closers.get(open) {
                        return Some(closer.moved(first.0 as u32).token());
                    }
                    open = open - survey.closers.len() + survey.openers.len();
                }
                Body::Branch(left, right) => {
                    pending.extend([(right, first + left.token_count()), (left, first)])
                }
                Body::Leaf(leaf) => {
                    for at in (opener + 1).up_to(first + leaf.tokens.len()) {
                        let info = grammar.kind(leaf.tokens[at - first].kind);
                        if info.is_closer && open == 0 {
                            return Some(at);
                        }
                        open = open + usize::from(info.is_opener()) - usize::from(info.is_closer);
                    }
                }
            }
        }
        None
    }

    /// The `spelling` of some tokens.
    pub fn spelling(&self, tree: &Tree, tokens: Range<TokenIndex>) -> u64 {
        let tokens = tokens.start.0..tokens.end.0;
        let (mut spelling, mut pending) = (0u64, vec![(tree, 0)]);
        while let Some((tree, first)) = pending.pop() {
            let own = tokens.start.saturating_sub(first)
                ..tokens.end.saturating_sub(first).min(tree.token_count());
            match &tree.0.body {
                _ if own.is_empty() => {}
                _ if own.len() == tree.token_count() => {
                    let survey = self.survey(tree);
                    spelling = appended(spelling, survey.power, survey.spelling);
                }
                Body::Leaf(leaf) => {
                    spelling = leaf.tokens[own]
                        .iter()
                        .fold(spelling, |hash, token| spelt(hash, leaf, token))
                }
                Body::Branch(left, right) => {
                    pending.extend([(right, first + left.token_count()), (left, first)])
                }
            }
        }
        spelling
    }

    /// Gives how many it has added that are sure to be among the last.
    fn collect_misfits(
        &self,
        tree: &Tree,
        first: u32,
        end: u32,
        limit: usize,
        misfits: &mut Vec<Misfit>,
    ) -> usize {
        let survey = self.survey(tree);
        if first >= end || survey.misfit_count == 0 || limit == 0 {
            return 0;
        }
        let before = misfits.len();
        let own = survey.misfits.iter().map(|misfit| Misfit {
            opener: misfit.opener.moved(first),
            closer: misfit.closer.moved(first),
        });
        misfits.extend(own.filter(|misfit| misfit.closer.token < end));
        let mut found = misfits.len() - before;
        if let Body::Branch(left, right) = &tree.0.body {
            found +=
                self.collect_misfits(right, first + left.token_count() as u32, end, limit, misfits);
            found += self.collect_misfits(left, first, end, limit.saturating_sub(found), misfits);
        }
        found
    }
}

const BASE: u64 = 0x1e37_79b9_7f4a_7c15;

impl Survey {
    pub fn unpaired(&self) -> usize {
        self.closers.len() + self.openers.len()
    }

    /// The brackets without a partner, and those open at the deepest place.
    pub fn loose_brackets(&self) -> usize {
        self.unpaired() + self.depth as usize
    }

    /// Of a leaf's first `count` tokens.
    fn of_tokens(grammar: &Grammar, leaf: &Leaf, count: usize) -> Self {
        let (closers, openers, misfits) = (SmallVec::new(), SmallVec::new(), vec![]);
        let line_breaks = line_breaks(leaf, leaf.text.len()) as u32;
        let mut survey = Survey {
            closers,
            openers,
            misfits,
            excess: [0; MAX_FAMILIES],
            misfit_count: 0,
            shape: 0,
            spelling: 0,
            depth: 0,
            line_breaks,
            least_indent: u16::MAX,
            has_huge_word: last_huge_word(leaf, count).is_some(),
            power: 1,
        };
        for (at, token) in (0..).zip(&leaf.tokens[..count]) {
            let (info, bracket) = (
                grammar.kind(token.kind),
                Bracket { token: at, indent: token.indent, starts_line: token.starts_line },
            );
            if info.is_closer {
                survey.close(bracket);
            } else if !info.closers.is_empty() {
                survey.openers.push(bracket);
                survey.depth = survey
                    .depth
                    .max(survey.openers.len().saturating_sub(survey.closers.len()) as u32);
            }
            if let Some((family, weight)) = info.family {
                survey.excess[usize::from(family)] += i32::from(weight);
            }
            if token.starts_line {
                survey.least_indent = survey.least_indent.min(token.indent.into());
            }
            survey.shape = appended(
                survey.shape,
                BASE,
                FxBuildHasher.hash_one(info.stands_for.unwrap_or(token.kind).0 + 1),
            );
            survey.spelling = spelt(survey.spelling, leaf, token);
            survey.power = appended(survey.power, BASE, 0);
        }
        survey
    }

    /// `tokens` is the number of its own.
    fn then(&self, next: &Survey, tokens: u32) -> Self {
        let mut survey = Survey {
            closers: self.closers.clone(),
            openers: self.openers.clone(),
            misfits: vec![],
            excess: std::array::from_fn(|family| self.excess[family] + next.excess[family]),
            misfit_count: self.misfit_count + next.misfit_count,
            shape: appended(self.shape, next.power, next.shape),
            spelling: appended(self.spelling, next.power, next.spelling),
            depth: self.depth.max(
                (next.depth + self.openers.len() as u32).saturating_sub(self.closers.len() as u32),
            ),
            line_breaks: self.line_breaks + next.line_breaks,
            least_indent: self.least_indent.min(next.least_indent),
            has_huge_word: self.has_huge_word || next.has_huge_word,
            power: appended(self.power, next.power, 0),
        };
        next.closers.iter().for_each(|closer| survey.close(closer.moved(tokens)));
        survey.openers.extend(next.openers.iter().map(|opener| opener.moved(tokens)));
        survey
    }

    fn close(&mut self, closer: Bracket) {
        match self.openers.pop() {
            Some(opener) if closer.starts_line && closer.indent != opener.indent => {
                self.misfits.push(Misfit { opener, closer });
                self.misfit_count += 1;
            }
            Some(_) => {}
            None => self.closers.push(closer),
        }
    }
}

impl Bracket {
    pub fn token(self) -> TokenIndex {
        TokenIndex(self.token as usize)
    }

    fn moved(self, tokens: u32) -> Self {
        Self { token: self.token + tokens, ..self }
    }
}

fn spelt(before: u64, leaf: &Leaf, token: &Token) -> u64 {
    appended(before, BASE, FxBuildHasher.hash_one((token.kind, &leaf.text[token.range()])))
}

/// `hash * power + next`, modulo a prime. Modulo a power of two, some regular texts collide whatever the base.
fn appended(hash: u64, power: u64, next: u64) -> u64 {
    const BITS: u32 = 61;
    const PRIME: u64 = (1 << BITS) - 1;
    let sum = u128::from(hash) * u128::from(power) + u128::from(next);
    let folded = (sum as u64 & PRIME) + (sum >> BITS) as u64;
    let folded = (folded & PRIME) + (folded >> BITS);
    if folded >= PRIME { folded - PRIME } else { folded }
}

/// Among a leaf's first `count` tokens.
pub(super) fn last_huge_word(leaf: &Leaf, count: usize) -> Option<usize> {
    const HUGE_BYTES: u32 = 3000;
    (0..count)
        .rev()
        .take_while(|&at| leaf.tokens[at].end >= HUGE_BYTES)
        .find(|&at| leaf.tokens[at].end - leaf.skipped_start(at) >= HUGE_BYTES)
}

/// Among a leaf's first bytes. A leaf may start within a `\r\n`.
pub(super) fn line_breaks(leaf: &Leaf, bytes: usize) -> usize {
    let text = &leaf.text.as_bytes()[..bytes];
    let before = |at: usize| at.checked_sub(1).map_or(leaf.state.last_byte(), |at| Some(text[at]));
    memchr::memchr2_iter(b'\n', b'\r', text)
        .filter(|&at| text[at] == b'\r' || before(at) != Some(b'\r'))
        .count()
}
