//! Writes a repair of tokens as a text that lexes to just those tokens.

mod lines;

use std::ops::Range;

use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::Token;
use crate::report::{Fix, TextEdit};
use crate::table::Edit;
use crate::text::patch::{self, insert, replace};

const INDENT: &str = "    ";

/// A token of the input, of the repair, or of both.
#[derive(Clone)]
pub(crate) struct Pairing<'a> {
    /// In the input. An inserted token stands right after the one before it.
    pub range: Range<usize>,
    pub old: Option<Written<'a>>,
    pub new: Option<Written<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Written<'a> {
    pub kind: Kind,
    /// Empty for a layout token, or one without a sample.
    pub text: &'a str,
}

impl Pairing<'_> {
    pub fn is_edited(&self) -> bool {
        self.old != self.new
    }
}

pub(crate) fn pairings<'a>(
    grammar: &'a Grammar,
    text: &'a str,
    tokens: &[Token],
    edits: &[Edit],
) -> Vec<Pairing<'a>> {
    let sample = |kind| {
        let info = grammar.kind(kind);
        Some(Written {
            kind,
            text: info.sample.as_deref().filter(|_| !info.is_layout).unwrap_or_default(),
        })
    };
    let kept = |token: &Token| {
        let word = Some(Written { kind: token.kind, text: &text[token.range()] });
        Pairing { range: token.range(), old: word, new: word }
    };
    let (mut pairings, mut next) = (Vec::new(), 0);
    for &edit in edits {
        let (Edit::Insert { gap: at, .. }
        | Edit::Delete { token: at }
        | Edit::Replace { token: at, .. }) = edit;
        pairings.extend(tokens[next..at].iter().map(kept));
        next = at + usize::from(!matches!(edit, Edit::Insert { .. }));
        pairings.push(match edit {
            Edit::Insert { kind, .. } => {
                let first = tokens.first().map_or(0, |token| token.start as usize);
                let place = pairings.last().map_or(first, |pairing: &Pairing| pairing.range.end);
                Pairing { range: place..place, old: None, new: sample(kind) }
            }
            Edit::Delete { .. } => Pairing { new: None, ..kept(&tokens[at]) },
            Edit::Replace { kind, .. } => Pairing { new: sample(kind), ..kept(&tokens[at]) },
        });
    }
    pairings.extend(tokens[next..].iter().map(kept));
    pairings
}

/// Keeps as much of the text's spacing and comments as still lexes right.
pub(crate) fn write(language: &Language, text: &str, pairings: &[Pairing]) -> Option<String> {
    if let Some(edits) = in_place(language, text, pairings) {
        return Some(Fix { edits, ..Fix::default() }.apply(text));
    }
    let attempts = [space(language), ""].map(|space| afresh(language.grammar(), pairings, space));
    attempts.into_iter().find(|corrected| is_spelt(language, corrected, pairings))
}

/// The edits that keep every comment, and all the spacing that they can, if that lexes right.
pub(crate) fn in_place(
    language: &Language,
    text: &str,
    pairings: &[Pairing],
) -> Option<Vec<TextEdit>> {
    let attempts = attempts_in_place(language, text, pairings);
    // An edit may end a gap's token, or make one, as of a line break in JavaScript. No harm is done
    // where no rule asks about that gap.
    let differs_in_gaps = |corrected: &str| {
        first_misread(language, corrected, pairings).is_none()
            && derives(language, language.tokens(corrected).iter().map(|token| token.kind))
    };
    let exact = attempts.iter().find(|fix| is_spelt(language, &fix.apply(text), pairings));
    let found = exact.or_else(|| attempts.iter().find(|fix| differs_in_gaps(&fix.apply(text))));
    found.map(|fix| fix.edits.clone())
}

/// Why [`write`] gave no text.
pub(crate) fn obstacle(language: &Language, text: &str, pairings: &[Pairing]) -> String {
    let attempts = attempts_in_place(language, text, pairings);
    let misread = attempts.iter().map(|fix| first_misread(language, &fix.apply(text), pairings));
    let Some((at, found)) = misread.flatten().max() else {
        return "a gap that the rules ask about cannot be made".into();
    };
    let start = pairings.get(at).map_or(text.len(), |pairing| pairing.range.start);
    let line = 1 + text[..start].matches('\n').count();
    let new = pairings.get(at).and_then(|pairing| pairing.new);
    let [wanted, found] =
        [new.map_or(Kind::END, |new| new.kind), found].map(|kind| language.grammar().kind(kind));
    if new.is_some_and(|new| new.text.is_empty()) && !wanted.is_layout {
        return format!("on line {line}, {} needs a `%sample`", wanted.name);
    }
    format!(
        "on line {line}, the lexer would give {} for {}, as tokens run together, or depend on those \
         before them",
        found.name, wanted.name
    )
}

/// To write a gap's token for another costs as much as deleting that, and mostly does no more.
pub(crate) fn prefer_deletions(language: &Language, kinds: &[Kind], edits: &mut [Edit]) {
    for at in 0..edits.len() {
        if let Edit::Replace { token, kind } = edits[at]
            && language.grammar().lexicon.gap_of_kind(kind).is_some()
        {
            let replacement = std::mem::replace(&mut edits[at], Edit::Delete { token });
            if !derives(language, Edit::apply(edits, kinds).into_iter().chain([Kind::END])) {
                edits[at] = replacement;
            }
        }
    }
}

/// The least intrusive first.
fn attempts_in_place(language: &Language, text: &str, pairings: &[Pairing]) -> Vec<Fix> {
    let space = space(language);
    let run_together = |left: &str, right: &str| {
        let tokens = language.tokens(&[left, right].concat());
        !space.is_empty() && !tokens.iter().any(|token| token.end as usize == left.len())
    };
    let tests: [NeedsSpace; 2] = [&run_together, &|_, _| true];
    let attempts = tests.into_iter().filter_map(|test| edits(pairings, space, test));
    let lexicon = &language.grammar().lexicon;
    let with_lines =
        tests.into_iter().map(|test| lines::edits(lexicon, text, pairings, space, test));
    attempts.chain(with_lines).map(|edits| Fix { edits, ..Fix::default() }).collect()
}

/// The first pairing whose token a text does not have, and what it has there. Gaps do not count.
fn first_misread(language: &Language, text: &str, pairings: &[Pairing]) -> Option<(usize, Kind)> {
    let counts = |kind: Kind| language.grammar().lexicon.gap_of_kind(kind).is_none();
    let wanted = (0..).zip(pairings).filter_map(|(at, pairing)| Some((at, pairing.new?.kind)));
    let wanted = wanted.chain([(pairings.len(), Kind::END)]).filter(|&(_, kind)| counts(kind));
    let found = language.tokens(text).into_iter().map(|token| token.kind).filter(|&it| counts(it));
    wanted.zip(found).find_map(|((at, wanted), found)| (wanted != found).then_some((at, found)))
}

/// `kinds` end in [`Kind::END`].
fn derives(language: &Language, mut kinds: impl Iterator<Item = Kind>) -> bool {
    let mut tools = language.take_tools();
    let mut stack = tools.recognizer.start();
    let fits = kinds.all(|kind| tools.recognizer.feed(&mut stack, kind));
    language.return_tools(tools);
    fits
}

fn space(language: &Language) -> &'static str {
    [" ", "\n", "\t"]
        .into_iter()
        .find(|space| language.tokens(space).len() == 1)
        .unwrap_or_default()
}

fn is_spelt(language: &Language, text: &str, pairings: &[Pairing]) -> bool {
    let wanted = pairings.iter().filter_map(|pairing| Some(pairing.new?.kind)).chain([Kind::END]);
    language.tokens(text).iter().map(|token| token.kind).eq(wanted)
}

/// Is asked about each two tokens that an edit brings together.
type NeedsSpace<'a> = &'a dyn Fn(&str, &str) -> bool;

fn edits(pairings: &[Pairing], space: &str, needs_space: NeedsSpace) -> Option<Vec<TextEdit>> {
    let (mut edits, mut done) = (vec![], 0);
    // The token that ends what is written, and whether an edit has touched that end.
    let (mut last, mut is_touched) = (None, false);
    for pairing in pairings {
        if done < pairing.range.start {
            last = None;
        }
        let range = pairing.range.start.max(done)..pairing.range.end.max(done);
        done = range.end;
        is_touched |= pairing.is_edited();
        let text = pairing.new.map_or("", |word| word.text);
        let is_tight =
            !text.is_empty() && is_touched && last.is_some_and(|last| needs_space(last, text));
        let space = if is_tight { space } else { "" };
        edits.push(match pairing.is_edited() {
            true => replace(range, [space, text].concat()),
            false => insert(range.start, space),
        });
        if !text.is_empty() {
            (last, is_touched) = (Some(text), pairing.is_edited());
        }
    }
    edits.retain(|edit| !edit.range.is_empty() || !edit.text.is_empty());
    patch::tidied(edits)
}

/// The tokens alone, with the line breaks and the indentation that their layout tokens ask for.
fn afresh(grammar: &Grammar, pairings: &[Pairing], space: &str) -> String {
    let layout = grammar.lexicon.layout.as_ref();
    let (mut written, mut depth, mut starts_line) = (String::new(), 0_usize, true);
    let mut touches = false;
    for word in pairings.iter().filter_map(|pairing| pairing.new) {
        match layout.and_then(|layout| layout.blocks) {
            _ if Some(word.kind) == grammar.lexicon.line_break() => {
                (written, starts_line) = (written + "\n", true)
            }
            _ if grammar.lexicon.gap_of_kind(word.kind).is_some() => touches = true,
            Some((indent, _)) if word.kind == indent => depth += 1,
            Some((_, dedent)) if word.kind == dedent => depth = depth.saturating_sub(1),
            _ if std::mem::take(&mut touches) => written += word.text,
            _ if std::mem::take(&mut starts_line) => {
                written.extend([&INDENT.repeat(depth), word.text])
            }
            _ => written.extend([space, word.text]),
        }
    }
    written
}
