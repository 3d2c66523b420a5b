//! Turns the body of a token into one regex.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use rustc_hash::FxHashMap;

use super::GrammarError;
use super::syntax::{Node, Term};

/// Fragments that use each other twice over would otherwise grow without bound.
const MAX_PARTS: usize = 2_000_000;
const MAX_DEPTH: usize = 400;

pub(super) struct Patterns<'a> {
    /// The bodies of the tokens and fragments, by name.
    pub bodies: FxHashMap<&'a str, &'a Term>,
    pub ignore_case: bool,
    expanding: Vec<&'a str>,
    regexes: FxHashMap<&'a str, Hir>,
    parts: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(ignore_case: bool) -> Self {
        Self {
            bodies: FxHashMap::default(),
            ignore_case,
            expanding: vec![],
            regexes: FxHashMap::default(),
            parts: 0,
        }
    }

    pub fn regex(&mut self, term: &'a Term) -> Result<Hir, GrammarError> {
        self.expand(term, 0)
    }

    pub fn literal(&self, text: &str) -> Hir {
        if !self.ignore_case {
            return Hir::literal(text.as_bytes());
        }
        let either_case = |letter: char| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
            class.case_fold_simple();
            Hir::class(Class::Unicode(class))
        };
        Hir::concat(text.chars().map(either_case).collect())
    }

    fn expand(&mut self, term: &'a Term, depth: usize) -> Result<Hir, GrammarError> {
        let error = |message: String| GrammarError::new(&term.range, message);
        self.parts += 1;
        if self.parts > MAX_PARTS || depth > MAX_DEPTH {
            return Err(error(format!(
                "the tokens pass the limit of {MAX_PARTS} parts, {MAX_DEPTH} deep"
            )));
        }
        let mut all = |terms: &'a [Term]| {
            terms.iter().map(|term| self.expand(term, depth + 1)).collect::<Result<_, _>>()
        };
        let repeat = |min, max, sub| {
            Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(sub) })
        };
        Ok(match &term.node {
            Node::Sequence(parts) => Hir::concat(all(parts)?),
            Node::Choice(alternatives) => Hir::alternation(all(alternatives)?),
            Node::Optional(inner) => repeat(0, Some(1), self.expand(inner, depth + 1)?),
            Node::Star(inner) => repeat(0, None, self.expand(inner, depth + 1)?),
            Node::Plus(inner) => repeat(1, None, self.expand(inner, depth + 1)?),
            Node::Literal(text) => self.literal(text),
            Node::Gap(..) => return Err(error("only a rule can have a condition".into())),
            Node::Regex(source) => {
                self.parts += source.len() / 4;
                if !self.regexes.contains_key(source.as_str()) {
                    let parsed =
                        regex_syntax::parse(source).map_err(|cause| error(describe(&cause)))?;
                    self.regexes.insert(source, with_ascii_word_boundaries(parsed));
                }
                self.regexes[source.as_str()].clone()
            }
            Node::Name(name) => {
                let Some(&body) = self.bodies.get(name.as_str()) else {
                    return Err(error(super::compile::undefined(
                        name,
                        self.bodies.keys().copied(),
                    )));
                };
                if self.expanding.contains(&name.as_str()) {
                    return Err(error(format!("the token `{name}` is made of itself")));
                }
                self.expanding.push(name);
                let expanded = self.expand(body, depth + 1)?;
                self.expanding.pop();
                expanded
            }
        })
    }
}

pub(super) fn describe(error: &regex_syntax::Error) -> String {
    match error {
        regex_syntax::Error::Parse(error) => format!("bad regex: {}", error.kind()),
        regex_syntax::Error::Translate(error) => format!("bad regex: {}", error.kind()),
        _ => "bad regex".into(),
    }
}

/// A DFA looks one byte ahead, which cannot tell whether a character beyond ASCII is a letter.
fn with_ascii_word_boundaries(hir: Hir) -> Hir {
    if !hir.properties().look_set().contains_word_unicode() {
        return hir;
    }
    let all = |parts: Vec<Hir>| parts.into_iter().map(with_ascii_word_boundaries).collect();
    match hir.into_kind() {
        HirKind::Look(Look::WordUnicodeNegate) => Hir::look(Look::WordAsciiNegate),
        HirKind::Look(Look::WordStartUnicode) => Hir::look(Look::WordStartAscii),
        HirKind::Look(Look::WordEndUnicode) => Hir::look(Look::WordEndAscii),
        HirKind::Look(Look::WordStartHalfUnicode) => Hir::look(Look::WordStartHalfAscii),
        HirKind::Look(Look::WordEndHalfUnicode) => Hir::look(Look::WordEndHalfAscii),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        HirKind::Repetition(outer) => {
            Hir::repetition(outer.with(with_ascii_word_boundaries((*outer.sub).clone())))
        }
        HirKind::Capture(mut group) => {
            group.sub = Box::new(with_ascii_word_boundaries(*group.sub));
            Hir::capture(group)
        }
        _ => Hir::look(Look::WordAscii),
    }
}
