//! Reads what follows `%rewrite`.

use std::ops::Range;

use crate::grammar::syntax::{Name, Node, Parsed, Parser, Term};
use crate::kind::GrammarError;

pub(crate) struct Definition {
    pub(super) pattern: Shape,
    /// The pattern's text.
    pub(super) source: String,
    pub(super) range: Range<usize>,
    pub(super) template: Vec<Written>,
    pub(super) message: String,
    pub(super) is_guess: bool,
    pub(super) is_rare: bool,
}

/// A [`Pattern`](super::Pattern) whose names are still to be looked up.
pub(super) enum Shape {
    Leaf(Term),
    Same(Term),
    Keyword,
    Anything,
    LineStart,
    LineEnd,
    Expects(Name),
    Ahead(Box<Shape>),
    NotAhead(Box<Shape>),
    Labelled(Box<Shape>, Name),
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    Optional(Box<Shape>),
    Plus(Box<Shape>),
}

/// Makes a look ahead of a part.
type Guard = fn(Box<Shape>) -> Shape;

/// A part of a template: a literal, a label, or a function's name with its arguments.
pub(super) struct Written {
    pub head: Term,
    pub arguments: Option<Vec<Term>>,
}

impl Parser<'_> {
    pub(in crate::grammar) fn rewrite(&mut self) -> Parsed<Definition> {
        self.rest();
        let start = self.at;
        let pattern = self.shapes()?;
        let source = self.text[start..self.at].trim_end().to_owned();
        self.expect("->")?;

        let mut template = vec![];
        while let Some(head) = self.leaf()? {
            template.push(Written { head, arguments: self.arguments()? });
        }
        let mut flags = vec![];
        let message = loop {
            match template.pop().map(|last| (last.head.node, last.arguments)) {
                Some((Node::Literal(message), None)) if !message.is_empty() => break message,
                Some((Node::Name(flag), None)) if flag == "guess" || flag == "rare" => {
                    flags.push(flag)
                }
                _ => return Err(self.error("a rewrite ends with its message, in quotes")),
            }
        };
        if template.is_empty() {
            return Err(self.error("a rewrite needs a template, if only `\"\"`, and a message"));
        }

        let has = |flag: &str| flags.iter().any(|other| other == flag);
        let (is_guess, is_rare, range) = (has("guess"), has("rare"), start..start + source.len());
        Ok(Definition { pattern, source, range, template, message, is_guess, is_rare })
    }

    fn arguments(&mut self) -> Parsed<Option<Vec<Term>>> {
        let mut arguments = vec![];
        while self.eat(if arguments.is_empty() { "(" } else { "," }) {
            arguments.push(self.leaf()?.ok_or_else(|| self.error("an argument must stand here"))?);
        }
        if arguments.is_empty() { Ok(None) } else { self.expect(")").map(|()| Some(arguments)) }
    }

    fn shapes(&mut self) -> Parsed<Shape> {
        let mut choices = vec![];
        while choices.is_empty() || self.eat("|") {
            let mut parts = vec![];
            while let Some(part) = self.shape()? {
                parts.push(part);
            }
            choices.push(if parts.len() == 1 { parts.remove(0) } else { Shape::Sequence(parts) });
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Shape::Choice(choices) })
    }

    fn shape(&mut self) -> Parsed<Option<Shape>> {
        let guards: [(&str, Guard); 2] = [("&", Shape::Ahead), ("!", Shape::NotAhead)];
        let guard = guards.into_iter().find(|(mark, _)| self.eat(mark));
        let Some(mut shape) = self.simple_shape()? else {
            return guard.map_or(Ok(None), |_| Err(self.error("a pattern must stand here")));
        };

        if self.eat("?") {
            shape = Shape::Optional(Box::new(shape));
        } else if self.eat("+") {
            shape = Shape::Plus(Box::new(shape));
        } else if self.eat("*") {
            shape = Shape::Optional(Box::new(Shape::Plus(Box::new(shape))));
        }
        if self.eat(":") {
            shape = Shape::Labelled(Box::new(shape), self.name()?);
        }
        Ok(Some(match guard {
            Some((_, guard)) => guard(Box::new(shape)),
            None => shape,
        }))
    }

    fn simple_shape(&mut self) -> Parsed<Option<Shape>> {
        Ok(Some(if self.eat("(") {
            self.deepen()?;
            let group = self.shapes()?;
            self.nesting -= 1;
            self.expect(")")?;
            group
        } else if self.eat("...") {
            Shape::Anything
        } else if self.eat("^") {
            Shape::LineStart
        } else if self.eat("$") {
            Shape::LineEnd
        } else if self.eat("=") {
            Shape::Same(self.leaf()?.ok_or_else(|| self.error("a label must stand here"))?)
        } else if self.eat("@") {
            Shape::Expects(self.name()?)
        } else if self.eat("%") {
            let name = self.name()?;
            if name.text != "keyword" {
                return Err(GrammarError::new(&name.range, "a pattern knows only `%keyword`"));
            }
            Shape::Keyword
        } else {
            return Ok(self.leaf()?.map(Shape::Leaf));
        }))
    }
}
