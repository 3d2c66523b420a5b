//! Writes a repair of tokens as a text that lexes to just those tokens.

use std::ops::Range;

use crate::grammar::Grammar;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::Token;
use crate::table::Edit;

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

pub(super) fn pairings<'a>(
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
pub(super) fn write(language: &Language, text: &str, pairings: &[Pairing]) -> Option<String> {
    let kinds = |text: &str| -> Vec<Kind> {
        language.tokens(text).iter().map(|token| token.kind).collect()
    };
    let wanted: Vec<Kind> =
        pairings.iter().filter_map(|pairing| Some(pairing.new?.kind)).chain([Kind::END]).collect();
    let space =
        [" ", "\n", "\t"].into_iter().find(|space| kinds(space) == [Kind::END]).unwrap_or_default();
    let run_together = |left: &str, right: &str| {
        let tokens = language.tokens(&[left, right].concat());
        !space.is_empty() && !tokens.iter().any(|token| token.end as usize == left.len())
    };
    let attempts: [&dyn Fn() -> String; 4] = [
        &|| in_place(text, pairings, space, run_together),
        &|| in_place(text, pairings, space, |_, _| true),
        &|| afresh(language.grammar(), pairings, space),
        &|| afresh(language.grammar(), pairings, ""),
    ];
    attempts.into_iter().map(|attempt| attempt()).find(|corrected| kinds(corrected) == wanted)
}

/// `needs_space` is asked about each two tokens that an edit brings together.
fn in_place(
    text: &str,
    pairings: &[Pairing],
    space: &str,
    needs_space: impl Fn(&str, &str) -> bool,
) -> String {
    let (mut written, mut done) = (String::with_capacity(text.len()), 0);
    // The token that ends what is written, and whether an edit has touched that end.
    let (mut last, mut is_touched) = (None, false);
    for pairing in pairings {
        if done < pairing.range.start {
            written += &text[done..pairing.range.start];
            last = None;
        }
        done = pairing.range.end.max(done);
        is_touched |= pairing.is_edited();
        if let Some(word) = pairing.new.filter(|word| !word.text.is_empty()) {
            if is_touched && last.is_some_and(|last| needs_space(last, word.text)) {
                written += space;
            }
            written += word.text;
            (last, is_touched) = (Some(word.text), pairing.is_edited());
        }
    }
    written + &text[done..]
}

/// The tokens alone, with the line breaks and the indentation that their layout tokens ask for.
fn afresh(grammar: &Grammar, pairings: &[Pairing], space: &str) -> String {
    let layout = grammar.lexicon.layout.as_ref();
    let (mut written, mut depth, mut starts_line) = (String::new(), 0_usize, true);
    for word in pairings.iter().filter_map(|pairing| pairing.new) {
        match layout.map(|layout| (layout.newline, layout.blocks)) {
            Some((newline, _)) if word.kind == newline => {
                (written, starts_line) = (written + "\n", true)
            }
            Some((_, Some((indent, _)))) if word.kind == indent => depth += 1,
            Some((_, Some((_, dedent)))) if word.kind == dedent => depth = depth.saturating_sub(1),
            _ if std::mem::take(&mut starts_line) => {
                written.extend([&INDENT.repeat(depth), word.text])
            }
            _ => written.extend([space, word.text]),
        }
    }
    written
}
