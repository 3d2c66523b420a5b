//! Which tokens to add at the cursor, and among the closers that follow it.

use rustc_hash::FxHashSet;

use super::openers;
use crate::grammar::Grammar;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::lexer::GapShape;
use crate::recognizer::{Part, Stack, Verdict, Weight};
use crate::text::{Bracket, Cause, Parser, Tree, Word, first_failure};
use crate::vocabulary::Class;

const MAX_CLOSERS: usize = 24;
const MAX_WAYS: usize = 6;
const MAX_ENDINGS: usize = 14;
const MAX_HEAVY_ENDINGS: usize = 3;
/// A way to go on may weigh about two tokens more than the lightest.
const SLACK: Weight = 70;
/// So many of the following tokens must fit, before a plan is worth writing out.
const LOOKAHEAD: usize = 2;
/// For each time that the text nearby goes on in the same way, up to a few.
const HABIT_GAIN: Weight = 12;
/// `if (a);` is valid, and a well-known bug.
const EMPTY_STATEMENT: Weight = 140;
const MAX_HABITS: usize = 3;
const HABIT_TOKENS: usize = 200;

#[derive(Clone)]
pub(super) struct Plan {
    /// In order, and none of them empty.
    pub insertions: Vec<Insertion>,
    pub weight: Weight,
    /// After all that it has added and passed.
    stack: Stack,
    /// The brackets open there, the innermost last. One that it added has no place in the text.
    open: Vec<Option<Bracket>>,
}

#[derive(Clone)]
pub(super) struct Insertion {
    pub after: TokenIndex,
    pub parts: Vec<Part>,
    /// For each of its closers, the opener, if that is in the text.
    pub closed: Vec<Option<TokenIndex>>,
}

impl Plan {
    pub fn text_kinds<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Kind> + 'a {
        let kinds = self.insertions.iter().flat_map(Insertion::kinds);
        kinds.filter(|&kind| !grammar.kind(kind).is_layout)
    }
}

impl Insertion {
    pub fn kinds(&self) -> impl Iterator<Item = Kind> + '_ {
        self.parts.iter().flat_map(|part| part.kinds.iter().copied())
    }
}

/// The lightest first.
pub(super) fn plans(parser: &mut Parser, tree: &Tree, anchor: TokenIndex) -> Vec<Plan> {
    let mut stack = parser.tools.recognizer.start();
    if parser.walk(tree, &mut stack, TokenIndex::FIRST..anchor + 1).cause != Cause::RangeEnded {
        return vec![];
    }
    let open = parser.open_brackets(tree, anchor + 1);
    let innermost = open[open.len().saturating_sub(2 * MAX_CLOSERS)..].iter();
    let open: Vec<Bracket> = innermost.map(|&opener| parser.aligned(tree, opener)).collect();
    let closers = closers_after(parser.language.grammar(), tree, anchor, &open);
    let open = open.into_iter().map(Some).collect();

    let failure = first_failure(parser, tree).ok().flatten().unwrap_or(tree.end());
    let mut planner = Planner { parser, tree, failure };
    let mut begun = vec![Plan { insertions: vec![], weight: 0, stack, open }];
    let mut last = anchor;
    for closer in closers {
        let past = |plan| planner.past_closer(plan, last, closer, last == anchor);
        let passed: Vec<Plan> = begun.iter().flat_map(past).collect();
        if passed.is_empty() {
            break;
        }
        (begun, last) = (passed, closer);
    }

    let nearby = tree.words(anchor.back(HABIT_TOKENS)..anchor + HABIT_TOKENS);
    let lightest_endings = |begun: &Plan| {
        let mut plans = planner.ended(begun, last);
        plans.retain(|plan| !plan.insertions.is_empty());
        for plan in &mut plans {
            plan.weight += strangeness(tree, &nearby, &plan.insertions[0]);
        }
        plans.sort_by_key(|plan| plan.weight);
        // Three blocks that lack their `end` make the right plan heavier than many that stop short.
        let fewest_open = plans.iter().map(|plan| plan.open.len()).min();
        let mut heavier = plans.split_off(plans.len().min(MAX_ENDINGS));
        heavier.retain(|plan| Some(plan.open.len()) == fewest_open);
        plans.into_iter().chain(heavier.into_iter().take(MAX_HEAVY_ENDINGS))
    };
    let mut plans: Vec<Plan> = begun.iter().flat_map(lightest_endings).collect();
    plans.sort_by_key(|plan| plan.weight);
    plans
}

/// The closers after the anchor that belong to what is being typed. One that is out of line with
/// the innermost opener ends an older block, and the new block's own closer must go before it.
fn closers_after(
    grammar: &Grammar,
    tree: &Tree,
    anchor: TokenIndex,
    open: &[Bracket],
) -> Vec<TokenIndex> {
    let mut open = open.iter().rev();
    let words = tree.words(anchor + 1..anchor + 1 + MAX_CLOSERS);
    let words = (1..).map(|ahead| anchor + ahead).zip(&words);
    let words =
        words.filter(|&(at, word)| strict_break(grammar, tree.kind(at - 1)) != Some(word.kind()));
    let own = words.take_while(|(_, word)| {
        let closes = |opener: &Bracket| grammar.closes(tree.kind(opener.token()), word.kind());
        match word.token.starts_line {
            true => open
                .next()
                .is_some_and(|opener| closes(opener) && opener.indent == word.token.indent),
            // In `f(function()‸)`, an `end` must go before it.
            false => open.by_ref().take(MAX_CLOSERS).any(closes),
        }
    });
    own.map(|(at, _)| at).collect()
}

/// The token that a line break after this kind makes, whatever follows.
fn strict_break(grammar: &Grammar, previous: Kind) -> Option<Kind> {
    let gap = grammar.lexicon.gap(GapShape::Break)?;
    gap.strict.contains(previous).then_some(gap.kind)
}

struct Planner<'a> {
    parser: &'a mut Parser,
    tree: &'a Tree,
    failure: TokenIndex,
}

impl Planner<'_> {
    /// The plan with the least that lets a closer follow `last`, and with that closer.
    fn past_closer(
        &mut self,
        plan: &Plan,
        last: TokenIndex,
        closer: TokenIndex,
        is_at_cursor: bool,
    ) -> Vec<Plan> {
        let mut plans = Vec::from_iter(self.closed(plan.clone(), last, closer));
        // Java's `x = a[‸]` could go on with `.class`, but rather lacks an index.
        let [before, after] = [last, closer].map(|token| self.tree.kind(token));
        let is_empty_pair = is_at_cursor && self.parser.language.grammar().closes(before, after);
        if plans.is_empty() || is_empty_pair {
            let mut cuts = self.cuts(plan, last);
            // A block that the plan opens must not take the closer of the one around it.
            cuts.retain(|cut| cut.open.last() != Some(&None));
            let closed = cuts.into_iter().filter_map(|cut| self.closed(cut, last, closer));
            plans.extend(closed.min_by_key(|cut| cut.weight));
        }
        plans
    }

    /// The plan with the closer, if that fits. In Go, an item above its list's `}` needs a comma.
    fn closed(&mut self, mut plan: Plan, last: TokenIndex, closer: TokenIndex) -> Option<Plan> {
        let language = self.parser.language.clone();
        let (grammar, closer) = (language.grammar(), self.tree.word(closer));
        let added = plan.insertions.last().filter(|insertion| insertion.after == last);
        let previous = added.and_then(|it| it.kinds().last()).unwrap_or(self.tree.kind(last));
        if let Some(gap) = strict_break(grammar, previous).filter(|_| closer.token.starts_line) {
            if self.fits(&plan.stack, &[gap, closer.kind()]) {
                self.parser.tools.recognizer.feed(&mut plan.stack, gap);
            } else {
                let usual = grammar.customs.separators.first();
                let mut kinds = grammar.all_kinds();
                let separator =
                    kinds.find(|&kind| grammar.kind(kind).sample.as_deref() == usual)?;
                self.fits(&plan.stack, &[separator])
                    .then(|| self.add(&mut plan, last, separator))?;
            }
        }
        self.fits(&plan.stack, &[closer.kind()]).then(|| {
            self.parser.tools.recognizer.feed(&mut plan.stack, closer.kind());
            plan.open.pop();
            plan
        })
    }

    /// The plan with each ending after which the rest of the text may go on.
    fn ended(&mut self, plan: &Plan, last: TokenIndex) -> Vec<Plan> {
        let language = self.parser.language.clone();
        let mut plans = self.cuts(plan, last);
        plans.insert(0, plan.clone());

        // A new item above the others of a list also needs its comma.
        let is_separator = |&kind: &Kind| language.vocabulary().class(kind) == Class::Separator;
        let separators: Vec<Kind> = language.grammar().all_kinds().filter(is_separator).collect();
        let kinds = |plan: &Plan| plan.text_kinds(language.grammar()).collect::<Vec<_>>();
        let mut known: FxHashSet<_> = plans.iter().map(kinds).collect();
        for index in 0..plans.len() {
            for &separator in &separators {
                if self.fits(&plans[index].stack, &[separator]) {
                    let mut longer = plans[index].clone();
                    self.add(&mut longer, last, separator);
                    if known.insert(kinds(&longer)) {
                        plans.push(longer);
                    }
                }
            }
        }

        let rest = self.tree.kinds(last + 1..last + 1 + LOOKAHEAD);
        let ends_line = self.tree.word(self.tree.text_from(last + 1)).follows_line_end();
        // Closing a bracket changes the layout after it, so only the line's end is known.
        let layout = language.grammar().lexicon.layout.as_ref().filter(|_| ends_line);
        // What is inserted may also give the line break a token, or take it away.
        let line_break = language.grammar().lexicon.gap(GapShape::Break).filter(|_| ends_line);
        let other_rest = line_break.map(|gap| match rest.strip_prefix(&[gap.kind]) {
            Some(after) => after.to_vec(),
            None => [&[gap.kind], &rest[..]].concat(),
        });
        // After JavaScript's `a.‸`, the next line's `return` is a name until the `.` has its own.
        let next = self.tree.word(self.tree.text_from(last + 1));
        let mut literals = language.grammar().kinds.iter().filter(|info| info.is_literal);
        let hides_keyword = ends_line
            && language.vocabulary().class(next.kind()) == Class::Content
            && literals.any(|info| info.sample.as_deref() == Some(next.text));
        plans.retain(|plan| {
            hides_keyword
                || self.fits(&plan.stack, &rest)
                || self.leaves_mode(plan)
                // In brackets that stay open, what seemed a new statement goes on with them.
                || (layout.is_some() && !plan.open.is_empty() && self.fits(&plan.stack, &[next.kind()]))
                || other_rest.as_ref().is_some_and(|rest| self.fits(&plan.stack, rest))
                || layout.is_some_and(|layout| self.fits(&plan.stack, &[layout.newline]))
        });
        plans
    }

    /// Whether the rest of the text gets other tokens. After JSX's `<b>‸`, all is text until a `</b>`.
    fn leaves_mode(&self, plan: &Plan) -> bool {
        let mut closed = plan.insertions.iter().flat_map(|insertion| &insertion.closed).flatten();
        closed.any(|&opener| {
            self.parser.language.vocabulary().enters_mode[self.tree.kind(opener).index()]
        })
    }

    /// The plan with each of the recognizer's completions, cut after each of their tokens.
    fn cuts(&mut self, plan: &Plan, after: TokenIndex) -> Vec<Plan> {
        let language = self.parser.language.clone();
        let (grammar, recognizer) = (language.grammar(), &mut self.parser.tools.recognizer);
        let mut cuts = vec![];
        for way in recognizer.completions(grammar, language.endings(), &plan.stack, SLACK, MAX_WAYS)
        {
            let mut plan = plan.clone();
            'way: for part in way {
                let last_text = part.kinds.iter().rposition(|&kind| !grammar.kind(kind).is_layout);
                for (index, &kind) in part.kinds.iter().enumerate() {
                    if !self.may_add(&plan, after, kind) {
                        break 'way;
                    }
                    self.add(&mut plan, after, kind);
                    let is_separator = language.vocabulary().class(kind) == Class::Separator;
                    if is_separator && part.rule.is_some() && part.kinds.len() == 1 {
                        plan.weight += EMPTY_STATEMENT;
                    }
                    if Some(index) == last_text
                        && let Some(insertion) = plan.insertions.last_mut()
                    {
                        // All of its text is there, so a message can name the rule.
                        insertion.parts.truncate(insertion.parts.len() - (index + 1));
                        insertion
                            .parts
                            .push(Part { rule: part.rule, kinds: part.kinds[..=index].to_vec() });
                    }
                    if !grammar.kind(kind).is_layout {
                        cuts.push(plan.clone());
                    }
                }
            }
        }
        cuts
    }

    fn may_add(&self, plan: &Plan, after: TokenIndex, kind: Kind) -> bool {
        let grammar = self.parser.language.grammar();
        let previous = plan.insertions.last().and_then(|insertion| insertion.kinds().last());
        let needs_key = grammar.lexicon.layout.as_ref().is_some_and(|it| it.needs_key(kind));
        match plan.open.last() {
            _ if needs_key && previous.is_some_and(|it| grammar.kind(it).is_layout) => false,
            Some(&Some(opener)) if grammar.kind(kind).is_closer => {
                openers::may_close(self.parser, self.tree, opener, after, self.failure)
            }
            _ => true,
        }
    }

    fn add(&mut self, plan: &mut Plan, after: TokenIndex, kind: Kind) {
        let language = &self.parser.language;
        if language.vocabulary().class(kind) == Class::Separator
            && self.parser.tools.recognizer.takes_alone(&plan.stack, kind)
        {
            plan.weight += EMPTY_STATEMENT;
        }
        self.parser.tools.recognizer.feed(&mut plan.stack, kind);
        plan.weight += language.endings().token_weight(kind);

        let begun = plan.insertions.pop_if(|last| last.after == after);
        let mut insertion = begun.unwrap_or(Insertion { after, parts: vec![], closed: vec![] });
        insertion.parts.push(Part::token(kind));
        if language.grammar().kind(kind).is_closer {
            insertion.closed.push(plan.open.pop().flatten().map(Bracket::token));
        } else if language.grammar().kind(kind).is_opener() {
            plan.open.push(None);
        }
        plan.insertions.push(insertion);
    }

    fn fits(&mut self, stack: &Stack, kinds: &[Kind]) -> bool {
        let recognizer = &mut self.parser.tools.recognizer;
        let Some((&first, rest)) = kinds.split_first() else { return true };
        recognizer.step(stack, first).verdict == Verdict::Fits
            && (rest.is_empty() || {
                let mut stack = stack.clone();
                kinds.iter().all(|&kind| recognizer.feed(&mut stack, kind))
            })
    }
}

/// Lines that are indented alike go on alike: among methods, `{` follows `)` and `;` does not.
fn strangeness(tree: &Tree, nearby: &[Word], insertion: &Insertion) -> Weight {
    let (last, first) = (tree.word(insertion.after), insertion.kinds().next());
    let alike = nearby.windows(2).filter(|pair| {
        (pair[0].kind(), pair[0].token.indent) == (last.kind(), last.token.indent)
            && Some(pair[1].kind()) == first
    });
    HABIT_GAIN * (MAX_HABITS - alike.take(MAX_HABITS).count()) as Weight
}
