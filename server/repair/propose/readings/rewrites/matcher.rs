//! Matches patterns at a failure. Each part of a pattern gives all the ways in which it can match,
//! the preferred one first.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::stretch::Stretch;
use crate::grammar::{Grammar, Label, Match, Pattern, Regex, Rewrite, RuleId};
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::lexer::Token;
use crate::recognizer::Stack;
use crate::text::Parser;

/// For one rewrite at one failure, in parts of the pattern tried and tokens read.
const MAX_STEPS: usize = 10_000;
const MAX_MATCHES: usize = 3;

/// One way to match the start of a pattern.
#[derive(Clone, Default)]
struct Way {
    /// The end of the text taken, which a regex or a literal may leave within `token`.
    end: usize,
    /// The first token that is not wholly taken.
    token: usize,
    /// The furthest that `token` has been, in a look ahead.
    seen: usize,
    labels: Vec<(Label, Range<usize>)>,
    spelt_out: Vec<Range<usize>>,
}

/// The tokens before which a rule's text can end, and the first that cannot be part of it.
struct Ends {
    ends: Vec<usize>,
    stop: usize,
}

pub(super) struct Matcher<'a> {
    parser: &'a mut Parser,
    grammar: &'a Grammar,
    pub stretch: &'a Stretch<'a>,
    /// The recognizer's stack before each token, as far as it was needed.
    stacks: Vec<Stack>,
    ends: FxHashMap<(RuleId, usize), Rc<Ends>>,
    expected: FxHashMap<(RuleId, usize), bool>,
    ignores_case: bool,
    steps: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(parser: &'a mut Parser, grammar: &'a Grammar, stretch: &'a Stretch<'a>) -> Self {
        let (ends, expected) = Default::default();
        let stacks = vec![];
        Self { parser, grammar, stretch, stacks, ends, expected, ignores_case: false, steps: 0 }
    }

    /// Those of every rewrite, by its index.
    pub fn all_matches(&mut self) -> Arc<[(usize, Match)]> {
        let (stretch, grammar) = (self.stretch, self.grammar);
        if self.stacks.is_empty() {
            let stack = self.next_stack();
            self.stacks.push(stack);
        }
        let bytes = 256 + stretch.text.len() + size_of_val(&stretch.tokens[..]);
        let key =
            (self.stacks[0].clone(), stretch.text.clone(), stretch.tokens.clone(), stretch.failure);
        let mut known = std::mem::take(&mut self.parser.matches);
        let all = known.get_or(key, bytes, |_| {
            let rewrites = grammar.rewrites.iter().enumerate();
            let each =
                |(index, rewrite)| self.matches(rewrite).into_iter().map(move |it| (index, it));
            rewrites.flat_map(each).collect()
        });
        self.parser.matches = known;
        all
    }

    /// Those that hold the failing token or end just before it. Of those with one end, the longest.
    fn matches(&mut self, rewrite: &Rewrite) -> Vec<Match> {
        (self.ignores_case, self.steps) = (rewrite.ignores_case, 0);
        let (stretch, mut matches) = (self.stretch, Vec::<Match>::new());
        if !self.has_literals(&rewrite.pattern) {
            return matches;
        }

        // A line's first word is at fault, though the failure is the indentation before it.
        let last = (stretch.failure..stretch.tokens.len()).find(|&at| {
            !stretch.tokens[at].is_empty() || stretch.tokens[at].start != self.failure_start()
        });
        for token in 0..=last.unwrap_or(stretch.failure) {
            let start = stretch.tokens[token].range().start;
            if stretch.tokens[token].is_empty()
                || matches.len() == MAX_MATCHES
                || !self.may_start(&rewrite.pattern, stretch.tokens[token])
            {
                continue;
            }
            let ways = self.ways(&rewrite.pattern, Way { end: start, token, ..Way::default() });
            if let Some(way) = ways.into_iter().next().filter(|_| self.steps < MAX_STEPS)
                && way.token.max(way.seen) >= stretch.failure
                && matches.iter().all(|longer| longer.range.end != way.end)
            {
                let within = |at: usize| at.clamp(start, way.end);
                let labels = way.labels.iter();
                let labels = labels.map(|(label, at)| (*label, within(at.start)..within(at.end)));
                let labels = labels.collect();
                matches.push(Match { range: start..way.end, labels, spelt_out: way.spelt_out });
            }
        }
        matches
    }

    /// Whether the text is one token, or all of it a text of the rule.
    pub fn is_operand(&mut self, text: &Range<usize>, rule: Option<RuleId>) -> bool {
        let (first, end) = (self.stretch.token_at(text.start), self.stretch.token_at(text.end));
        let first = (first..end).find(|&at| !self.stretch.tokens[at].is_empty()).unwrap_or(end);
        end <= first + 1 || rule.is_some_and(|rule| self.ends(rule, first).ends.contains(&end))
    }

    fn failure_start(&self) -> u32 {
        self.stretch.tokens[self.stretch.failure].start
    }

    /// Most rewrites need a literal that is nowhere near, and so cost no more than this search.
    fn has_literals(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Literal(text) => self.ignores_case || self.stretch.text.contains(text),
            Pattern::Sequence(parts) => parts.iter().all(|part| self.has_literals(part)),
            Pattern::Choice(choices) => choices.iter().any(|choice| self.has_literals(choice)),
            Pattern::Labelled(inner, _) | Pattern::Plus(inner) | Pattern::Ahead(inner) => {
                self.has_literals(inner)
            }
            _ => true,
        }
    }

    /// A quick test of the first byte, which spares most tokens the matching.
    fn may_start(&self, pattern: &Pattern, token: Token) -> bool {
        let first = self.stretch.text.as_bytes()[token.range().start];
        match pattern {
            Pattern::Literal(text) => {
                text.bytes().next().is_none_or(|it| it.eq_ignore_ascii_case(&first))
            }
            Pattern::Regex(regex, _) => regex.may_start_with(first),
            Pattern::Sequence(parts) => {
                let takes_nothing = |part: &&Pattern| {
                    matches!(part, Pattern::Expects(_) | Pattern::LineStart | Pattern::NotAhead(_))
                };
                let first = parts.iter().find(|part| !takes_nothing(part));
                first.is_none_or(|part| self.may_start(part, token))
            }
            Pattern::Choice(choices) => choices.iter().any(|choice| self.may_start(choice, token)),
            Pattern::Labelled(inner, _) | Pattern::Plus(inner) | Pattern::Ahead(inner) => {
                self.may_start(inner, token)
            }
            _ => true,
        }
    }

    fn ways(&mut self, pattern: &Pattern, way: Way) -> Vec<Way> {
        self.steps += 1;
        let Some(&token) = self.stretch.tokens.get(way.token).filter(|_| self.steps < MAX_STEPS)
        else {
            return vec![];
        };
        // A pattern asks about a gap with `^` and `$`, and never takes its token.
        if self.grammar.lexicon.gap_of_kind(token.kind).is_some() {
            return self.ways(pattern, Way { token: way.token + 1, ..way });
        }
        let is_between = way.end <= token.range().start;
        let only_if = |holds: bool, way: Way| if holds { vec![way] } else { vec![] };
        match pattern {
            Pattern::Literal(text) => self.literal(text, way).into_iter().collect(),
            Pattern::Same(label) => {
                let text = &self.stretch.text[label.text_among(&way.labels)];
                self.literal(text, way).into_iter().collect()
            }
            Pattern::Regex(regex, groups) => self.regex(regex, groups, way).into_iter().collect(),
            Pattern::Sequence(parts) => self.sequence(parts, way),
            Pattern::Choice(choices) => {
                choices.iter().flat_map(|choice| self.ways(choice, way.clone())).collect()
            }
            Pattern::Optional(inner) => [self.ways(inner, way.clone()), vec![way]].concat(),
            Pattern::Plus(inner) => self.repeated(inner, way),
            Pattern::Labelled(inner, label) => self.labelled(inner, *label, way),
            Pattern::Ahead(inner) => {
                let seen = self.ways(inner, way.clone()).first().map(|end| end.token.max(end.seen));
                seen.map(|seen| Way { seen, ..way }).into_iter().collect()
            }
            Pattern::NotAhead(inner) => only_if(self.ways(inner, way.clone()).is_empty(), way),

            _ if !is_between => vec![],
            Pattern::Token(kind) => {
                let stands_for = self.grammar.kind(token.kind).stands_for;
                let fits = token.kind == *kind || stands_for == Some(*kind);
                only_if(fits, self.up_to(way.token + 1, way))
            }
            Pattern::Keyword => only_if(self.is_keyword(token), self.up_to(way.token + 1, way)),
            Pattern::Rule(rule) | Pattern::WholeRule(rule) => {
                let found = self.ends(*rule, way.token);
                let may_end =
                    |&&end: &&usize| matches!(pattern, Pattern::Rule(_)) || end == found.stop;
                let ends = found.ends.iter().rev().filter(may_end);
                ends.map(|&end| self.up_to(end, way.clone())).collect()
            }
            Pattern::Anything => self.anything(way),
            Pattern::LineStart => only_if(token.starts_line, way),
            Pattern::LineEnd => only_if(self.stretch.ends_line(way.token), way),
            Pattern::Expects(rule) => only_if(self.expects(*rule, way.token), way),
        }
    }

    fn sequence(&mut self, parts: &[Pattern], way: Way) -> Vec<Way> {
        // It is dear to ask what the recognizer expects, and the rest seldom matches.
        if let [Pattern::Expects(rule), rest @ ..] = parts {
            let token = way.token;
            let ways = self.sequence(rest, way);
            return if !ways.is_empty() && self.expects(*rule, token) { ways } else { vec![] };
        }
        parts.iter().fold(vec![way], |ways, part| {
            ways.into_iter().flat_map(|way| self.ways(part, way)).collect()
        })
    }

    fn repeated(&mut self, inner: &Pattern, way: Way) -> Vec<Way> {
        let (mut rounds, mut ways) = (vec![], vec![way]);
        while !ways.is_empty() {
            let mut further = vec![];
            for way in ways {
                let place = (way.end, way.token);
                let ways = self.ways(inner, way).into_iter();
                further.extend(ways.filter(|way| (way.end, way.token) != place));
            }
            rounds.push(further.clone());
            ways = further;
        }
        rounds.into_iter().rev().flatten().collect()
    }

    fn labelled(&mut self, inner: &Pattern, label: Label, way: Way) -> Vec<Way> {
        let (before, start) = (way.end, self.next_start(&way));
        let mut ways = self.ways(inner, way);
        for way in &mut ways {
            // `...` keeps the spaces and comments at its ends.
            let text = match inner {
                Pattern::Anything => before..self.next_start(way),
                _ => start.min(way.end)..way.end,
            };
            way.labels.push((label, text));
        }
        ways
    }

    fn literal(&self, literal: &str, way: Way) -> Option<Way> {
        let start = self.text_start(&way)?;
        let text = self.stretch.text.get(start..start + literal.len())?;
        if text != literal && !(self.ignores_case && text.eq_ignore_ascii_case(literal)) {
            return None;
        }

        // `+=` may be two tokens, but `=` is no half of `==`.
        let (end, token) = (start + text.len(), self.stretch.token_at(start + text.len()));
        let next = self.stretch.tokens.get(token)?;
        (end <= next.range().start || next.kind == Kind::STRAY).then_some(Way { end, token, ..way })
    }

    fn regex(&mut self, regex: &Regex, groups: &[(usize, Label)], mut way: Way) -> Option<Way> {
        let (text, start) = (&self.stretch.text, self.text_start(&way)?);
        let (end, captures) = regex.match_at(text, start)?;
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        if text[..end].ends_with(is_wordy) && text[end..].starts_with(is_wordy) {
            return None;
        }

        // The stretch may have cut off a match that runs to its end.
        let token = self.stretch.token_at(end);
        self.stretch.tokens.get(token)?;
        let label = |&(group, label)| Some((label, captures.get_group(group)?.range()));
        way.labels.extend(groups.iter().filter_map(label));
        way.spelt_out.push(start..end);
        Some(Way { end, token, ..way })
    }

    fn anything(&mut self, mut way: Way) -> Vec<Way> {
        let (mut ways, mut depth) = (vec![way.clone()], 0);
        for token in &self.stretch.tokens[way.token..] {
            // Words such as `if` and `end` do not pair up in a text that has braces for them.
            let (info, is_mark) = (self.grammar.kind(token.kind), !self.is_keyword(*token));
            depth += i32::from(is_mark && info.is_opener()) - i32::from(is_mark && info.is_closer);
            if depth < 0 || token.kind == Kind::END {
                break;
            }
            way = self.up_to(way.token + 1, way);
            ways.extend((depth == 0).then(|| way.clone()));
        }
        ways
    }

    fn is_keyword(&self, token: Token) -> bool {
        let info = self.grammar.kind(token.kind);
        let text = &self.stretch.text[token.range()];
        info.is_literal && info.stands_for.is_none() && text.starts_with(char::is_alphabetic)
    }

    /// Takes the tokens before `token`.
    fn up_to(&self, token: usize, way: Way) -> Way {
        let last = self.stretch.tokens[way.token..token].iter().rfind(|token| !token.is_empty());
        Way { end: last.map_or(way.end, |last| last.range().end), token, ..way }
    }

    fn next_start(&self, way: &Way) -> usize {
        self.stretch.tokens.get(way.token).map_or(way.end, |next| way.end.max(next.range().start))
    }

    /// None before a token of layout, which only its name, a rule or `...` can take.
    fn text_start(&self, way: &Way) -> Option<usize> {
        (!self.stretch.tokens[way.token].is_empty()).then(|| self.next_start(way))
    }

    fn ends(&mut self, rule: RuleId, first: usize) -> Rc<Ends> {
        if let Some(known) = self.ends.get(&(rule, first)) {
            return Rc::clone(known);
        }
        let (recognizer, tokens) = (&mut self.parser.tools.recognizer, &self.stretch.tokens);
        let mut found = Ends { ends: vec![], stop: first };
        if let Some(mut stack) = recognizer.start_rule(rule) {
            found.ends.extend(recognizer.ends_rule(&stack).then_some(first));
            while found.stop < tokens.len() && recognizer.feed(&mut stack, tokens[found.stop].kind)
            {
                found.stop += 1;
                if found.stop < tokens.len() && recognizer.ends_rule(&stack) {
                    found.ends.push(found.stop);
                }
            }
        }
        self.steps += found.stop - first;
        Rc::clone(self.ends.entry((rule, first)).or_insert(Rc::new(found)))
    }

    fn expects(&mut self, rule: RuleId, token: usize) -> bool {
        if let Some(&known) = self.expected.get(&(rule, token)) {
            return known;
        }
        while self.stacks.len() <= token {
            let stack = self.next_stack();
            self.stacks.push(stack);
        }
        let expects = self.parser.tools.recognizer.expects_rule(&self.stacks[token], rule);
        *self.expected.entry((rule, token)).or_insert(expects)
    }

    /// After a failure, it is not known what came before.
    fn next_stack(&mut self) -> Stack {
        let Stretch { tree, first, tokens, .. } = self.stretch;
        let mut stack = self.stacks.last().cloned().unwrap_or(self.parser.tools.recognizer.start());
        let fits = match self.stacks.len().checked_sub(1) {
            Some(last) => self.parser.tools.recognizer.feed(&mut stack, tokens[last].kind),
            None => self.parser.walk(tree, &mut stack, TokenIndex::FIRST..*first).at == *first,
        };
        if fits { stack } else { self.parser.tools.recognizer.anywhere() }
    }
}
