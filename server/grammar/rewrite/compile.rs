//! Looks up the names in a rewrite. Its literals define no tokens.

use std::ops::Range;

use regex_syntax::hir::Hir;

use super::syntax::{Definition, Shape, Written};
use super::{Label, Part, Pattern, Regex, Rewrite};
use crate::grammar::syntax::{Node, Term, is_token_name};
use crate::grammar::{RuleId, patterns, undefined};
use crate::kind::{GrammarError, Kind};

type Compiled<T> = Result<T, GrammarError>;

/// What the rest of the grammar defines.
pub(in crate::grammar) trait Names {
    fn rule_named(&self, name: &str, range: &Range<usize>) -> Compiled<RuleId>;
    fn token_named(&mut self, name: &Term) -> Compiled<Kind>;
    fn fragment_named(&self, name: &Term) -> Compiled<Option<Hir>>;
    /// The rule that `%operand` names.
    fn operand(&self) -> Option<RuleId>;
    fn ignores_case(&self) -> bool;
}

impl Definition {
    pub(in crate::grammar) fn compile(&self, names: &mut dyn Names) -> Compiled<Rewrite> {
        let mut compiler = Compiler { names, labels: vec![] };
        let mut pattern = compiler.pattern(&self.pattern)?;
        if may_be_empty(&pattern) {
            return Err(GrammarError::new(&self.range, "this pattern can match no text at all"));
        }
        start_whole(&mut pattern);
        end_whole(&mut pattern);

        let template = self.template.iter().map(|written| compiler.part(written));
        Ok(Rewrite {
            pattern,
            template: template.collect::<Compiled<_>>()?,
            message: self.message.clone(),
            name: self.source.split_whitespace().collect(),
            is_guess: self.is_guess,
            is_rare: self.is_rare,
            ignores_case: compiler.names.ignores_case(),
            labels: compiler.labels,
        })
    }
}

struct Compiler<'a> {
    names: &'a mut dyn Names,
    labels: Vec<String>,
}

impl Compiler<'_> {
    fn pattern(&mut self, shape: &Shape) -> Compiled<Pattern> {
        let mut all = |shapes: &[Shape]| -> Compiled<Vec<Pattern>> {
            shapes.iter().map(|shape| self.pattern(shape)).collect()
        };
        Ok(match shape {
            Shape::Sequence(parts) => Pattern::Sequence(all(parts)?),
            Shape::Choice(choices) => Pattern::Choice(all(choices)?),
            Shape::Leaf(term) => self.leaf(term)?,
            Shape::Same(label) => Pattern::Same(self.label(label)?),
            Shape::Keyword => Pattern::Keyword,
            Shape::Anything => Pattern::Anything,
            Shape::LineStart => Pattern::LineStart,
            Shape::LineEnd => Pattern::LineEnd,
            Shape::Expects(rule) => {
                Pattern::Expects(self.names.rule_named(&rule.text, &rule.range)?)
            }
            Shape::Ahead(inner) => Pattern::Ahead(Box::new(self.pattern(inner)?)),
            Shape::NotAhead(inner) => Pattern::NotAhead(Box::new(self.pattern(inner)?)),
            Shape::Optional(inner) => Pattern::Optional(Box::new(self.pattern(inner)?)),
            Shape::Plus(inner) => Pattern::Plus(Box::new(self.pattern(inner)?)),
            Shape::Labelled(inner, name) => {
                Pattern::Labelled(Box::new(self.pattern(inner)?), self.define(&name.text))
            }
        })
    }

    fn leaf(&mut self, term: &Term) -> Compiled<Pattern> {
        Ok(match &term.node {
            Node::Name(name) if is_token_name(name) => match self.names.fragment_named(term)? {
                Some(hir) => Pattern::Regex(Box::new(Regex::new(hir)), vec![]),
                None => Pattern::Token(self.names.token_named(term)?),
            },
            Node::Name(name) => Pattern::Rule(self.names.rule_named(name, &term.range)?),
            Node::Literal(text) if text.is_empty() => Pattern::Sequence(vec![]),
            Node::Literal(text) => Pattern::Literal(text.clone()),
            _ => {
                let regex = regex(term)?;
                let groups = regex.names().into_iter().map(|(at, name)| (at, self.define(&name)));
                Pattern::Regex(regex, groups.collect())
            }
        })
    }

    /// Several choices may give the same label.
    fn define(&mut self, name: &str) -> Label {
        Label(self.labels.iter().position(|known| known == name).unwrap_or_else(|| {
            self.labels.push(name.into());
            self.labels.len() - 1
        }))
    }

    fn part(&self, Written { head, arguments }: &Written) -> Compiled<Part> {
        let error = |message: &str| Err(GrammarError::new(&head.range, message));
        let (Node::Name(function), Some(arguments)) = (&head.node, arguments) else {
            return match (&head.node, arguments) {
                (Node::Literal(text), None) => Ok(Part::Text(text.clone())),
                (Node::Name(_), None) => Ok(Part::Label(self.label(head)?)),
                _ => error("a template is made of literals, labels, `group` and `replace`"),
            };
        };
        match (function.as_str(), &arguments[..]) {
            ("group", [label]) => Ok(Part::Group(self.label(label)?, self.names.operand())),
            ("group", [label, Term { node: Node::Name(rule), range }]) => {
                Ok(Part::Group(self.label(label)?, Some(self.names.rule_named(rule, range)?)))
            }
            ("group", _) => error("write this as `group(label)` or `group(label, rule)`"),
            ("replace", [label, old, Term { node: Node::Literal(new), .. }]) => {
                Ok(Part::Replace(self.label(label)?, regex(old)?, new.clone()))
            }
            ("replace", _) => error("write this as `replace(label, \"old\", \"new\")`"),
            _ => error("a template knows only the functions `group` and `replace`"),
        }
    }

    fn label(&self, term: &Term) -> Compiled<Label> {
        let Node::Name(name) = &term.node else {
            return Err(GrammarError::new(&term.range, "a label must stand here"));
        };
        self.labels.iter().position(|known| known == name).map(Label).ok_or_else(|| {
            let known = self.labels.iter().map(String::as_str);
            GrammarError::new(&term.range, format!("the label {}", undefined(name, known)))
        })
    }
}

pub(in crate::grammar) fn regex(term: &Term) -> Compiled<Box<Regex>> {
    let error = |message: String| GrammarError::new(&term.range, message);
    let hir = match &term.node {
        Node::Literal(text) => Hir::literal(text.as_bytes()),
        Node::Regex(source) => {
            regex_syntax::parse(source).map_err(|cause| error(patterns::describe(&cause)))?
        }
        _ => return Err(error("a literal or a regex must stand here".into())),
    };
    Ok(Box::new(Regex::new(hir)))
}

fn may_be_empty(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Literal(_) | Pattern::Regex(..) | Pattern::Token(_) | Pattern::Keyword => false,
        Pattern::Rule(_) | Pattern::WholeRule(_) => false,
        Pattern::Labelled(inner, _) | Pattern::Plus(inner) => may_be_empty(inner),
        Pattern::Sequence(parts) => parts.iter().all(may_be_empty),
        Pattern::Choice(choices) => choices.iter().any(may_be_empty),
        _ => true,
    }
}

/// A rule that starts the pattern must start in the text too: `n` is no `variable` in `t.n += 1`.
fn start_whole(pattern: &mut Pattern) {
    match pattern {
        &mut Pattern::Rule(rule) => {
            *pattern = Pattern::Sequence(vec![Pattern::Expects(rule), Pattern::Rule(rule)])
        }
        Pattern::Labelled(inner, _) => start_whole(inner),
        Pattern::Sequence(parts) => parts.iter_mut().take(1).for_each(start_whole),
        Pattern::Choice(choices) => choices.iter_mut().for_each(start_whole),
        _ => {}
    }
}

/// A rule that ends the pattern must end in the text too: `a` is no `expression` in `n -= a +`.
fn end_whole(pattern: &mut Pattern) {
    match pattern {
        &mut Pattern::Rule(rule) => *pattern = Pattern::WholeRule(rule),
        Pattern::Labelled(inner, _) => end_whole(inner),
        Pattern::Sequence(parts) => parts.iter_mut().rev().take(1).for_each(end_whole),
        Pattern::Choice(choices) => choices.iter_mut().for_each(end_whole),
        _ => {}
    }
}
