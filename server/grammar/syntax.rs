//! Reads the text of a `.darn` file into statements.

use std::ops::Range;

use super::GrammarError;
use super::rewrite::syntax::Definition;
use crate::lexer::GapShape;

/// Groups nest no deeper, so that no pass over a grammar overflows the stack.
const MAX_NESTING: usize = 200;

pub(crate) fn parse(text: &str) -> Result<Vec<Statement>, GrammarError> {
    let mut parser =
        Parser { text, at: if text.starts_with('\u{feff}') { 3 } else { 0 }, nesting: 0 };
    let mut statements = vec![];
    while !parser.rest().is_empty() {
        statements.push(parser.statement()?);
        parser.expect(";")?;
    }
    Ok(statements)
}

pub(crate) fn is_token_name(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

pub(crate) enum Statement {
    Rule {
        name: Name,
        body: Term,
    },
    Token(TokenDefinition),
    Fragment {
        name: Name,
        body: Term,
    },
    Directive {
        name: Name,
        arguments: Vec<Term>,
    },
    Rewrite(Definition),
    /// `rule |= … ;`
    Addition {
        name: Name,
        body: Term,
    },
    /// `%override`, with a rule or a token.
    Override(Box<Statement>),
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub node: Node,
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Name(String),
    Literal(String),
    Regex(String),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Optional(Box<Term>),
    Star(Box<Term>),
    Plus(Box<Term>),
    /// `&BREAK`, or with `false`, `!BREAK`.
    Gap(GapShape, bool),
}

pub(crate) struct TokenDefinition {
    /// `%skip` defines a token without a name.
    pub name: Option<Name>,
    pub body: Term,
    pub ending: Option<Ending>,
    pub actions: Vec<Action>,
}

pub(crate) enum Ending {
    Until { closer: String, nested: bool },
    Before(Term),
    Unless(Term),
}

pub(crate) enum Action {
    Skip,
    Join,
    More,
    Type(Term),
    Push(Name),
    Pop,
    Switch(Name),
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub at: usize,
    pub nesting: usize,
}

pub(super) type Parsed<T> = Result<T, GrammarError>;

impl<'a> Parser<'a> {
    fn statement(&mut self) -> Parsed<Statement> {
        if !self.eat("%") {
            let name = self.name()?;
            if !is_token_name(&name.text) && self.eat("|=") {
                return Ok(Statement::Addition { name, body: self.choice(false)? });
            }
            return self.definition(name);
        }
        let name = self.name()?;
        match name.text.as_str() {
            "skip" => {
                let mut token = self.token(None)?;
                token.actions.insert(0, Action::Skip);
                Ok(Statement::Token(token))
            }
            "rewrite" => Ok(Statement::Rewrite(self.rewrite()?)),
            "override" => {
                let name = self.name()?;
                Ok(Statement::Override(Box::new(self.definition(name)?)))
            }
            "fragment" => {
                let name = self.name()?;
                self.expect("=")?;
                Ok(Statement::Fragment { name, body: self.choice(true)? })
            }
            _ => {
                let mut arguments = vec![];
                while let Some(argument) = self.leaf()? {
                    arguments.push(argument);
                }
                Ok(Statement::Directive { name, arguments })
            }
        }
    }

    fn definition(&mut self, name: Name) -> Parsed<Statement> {
        self.expect("=")?;
        Ok(if is_token_name(&name.text) {
            Statement::Token(self.token(Some(name))?)
        } else {
            Statement::Rule { name, body: self.choice(false)? }
        })
    }

    fn token(&mut self, name: Option<Name>) -> Parsed<TokenDefinition> {
        let body = self.choice(true)?;
        let ending = if self.eat_word("until") {
            match self.leaf()? {
                Some(Term { node: Node::Literal(closer), .. }) if !closer.is_empty() => {
                    Some(Ending::Until { closer, nested: self.eat_word("nested") })
                }
                _ => return Err(self.error("`until` needs a literal that closes the token")),
            }
        } else if self.eat_word("before") {
            Some(Ending::Before(self.choice(true)?))
        } else if self.eat_word("unless") {
            Some(Ending::Unless(self.choice(true)?))
        } else {
            None
        };
        let mut actions = vec![];
        while self.eat(if actions.is_empty() { "->" } else { "," }) {
            actions.push(self.action()?);
        }
        Ok(TokenDefinition { name, body, ending, actions })
    }

    fn action(&mut self) -> Parsed<Action> {
        let name = self.name()?;
        Ok(match name.text.as_str() {
            "skip" => Action::Skip,
            "join" => Action::Join,
            "more" => Action::More,
            "pop" => Action::Pop,
            "push" => Action::Push(self.name()?),
            "switch" => Action::Switch(self.name()?),
            "type" => Action::Type(self.leaf()?.ok_or_else(|| self.error("`type` needs a token"))?),
            other => {
                return Err(GrammarError::new(
                    &name.range,
                    format!("there is no action `{other}`"),
                ));
            }
        })
    }

    fn choice(&mut self, in_token: bool) -> Parsed<Term> {
        let mut alternatives = vec![self.sequence(in_token)?];
        while self.eat("|") {
            alternatives.push(self.sequence(in_token)?);
        }
        Ok(self.joined(alternatives, Node::Choice))
    }

    fn sequence(&mut self, in_token: bool) -> Parsed<Term> {
        let mut parts = vec![];
        while !(in_token && ["until", "before", "unless"].contains(&self.word())) {
            let Some(part) = self.repeated(in_token)? else { break };
            parts.push(part);
        }
        Ok(self.joined(parts, Node::Sequence))
    }

    fn joined(&self, mut terms: Vec<Term>, join: fn(Vec<Term>) -> Node) -> Term {
        match &terms[..] {
            [] => Term { node: Node::Sequence(terms), range: self.at..self.at },
            [_] => terms.remove(0),
            [first, .., last] => {
                Term { range: first.range.start..last.range.end, node: join(terms) }
            }
        }
    }

    fn repeated(&mut self, in_token: bool) -> Parsed<Option<Term>> {
        if !in_token && self.rest().starts_with(['&', '!']) {
            return self.condition().map(Some);
        }
        let outer_nesting = self.nesting;
        let mut term = if self.eat("(") {
            self.deepen()?;
            let group = self.choice(in_token)?;
            self.expect(")")?;
            group
        } else {
            let Some(leaf) = self.leaf()? else { return Ok(None) };
            leaf
        };
        loop {
            let wrap = match self.rest().chars().next() {
                Some('?') => Node::Optional,
                Some('*') => Node::Star,
                Some('+') => Node::Plus,
                _ => break,
            };
            self.at += 1;
            self.deepen()?;
            term = Term { range: term.range.start..self.at, node: wrap(Box::new(term)) };
        }
        self.nesting = outer_nesting;
        Ok(Some(term))
    }

    fn condition(&mut self) -> Parsed<Term> {
        let start = self.at;
        let is_wanted = self.rest().starts_with('&');
        self.at += 1;
        let shape = if self.eat_word("BREAK") {
            GapShape::Break
        } else if self.eat_word("TOUCH") {
            GapShape::Touch
        } else {
            return Err(self.error("`BREAK` or `TOUCH` must stand here"));
        };
        Ok(Term { node: Node::Gap(shape, is_wanted), range: start..self.at })
    }

    pub fn deepen(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.error(&format!("groups nest deeper than the limit of {MAX_NESTING}")));
        }
        Ok(())
    }

    pub fn leaf(&mut self) -> Parsed<Option<Term>> {
        let (rest, start) = (self.rest(), self.at);
        let (node, length) = if rest.starts_with('"') {
            let length =
                literal_length(rest).ok_or_else(|| self.error("this literal is not closed"))?;
            let invalid = |_| {
                GrammarError::new(&(start..start + length), "a literal takes only JSON's escapes")
            };
            (Node::Literal(serde_json::from_str(&rest[..length]).map_err(invalid)?), length)
        } else if rest.starts_with('/') {
            let length =
                regex_length(rest).ok_or_else(|| self.error("this regex is not closed"))?;
            (Node::Regex(rest[1..length - 1].into()), length)
        } else {
            match self.word() {
                "" => return Ok(None),
                word => (Node::Name(word.into()), word.len()),
            }
        };
        self.at += length;
        Ok(Some(Term { node, range: start..self.at }))
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let text = self.word();
        if text.is_empty() {
            return Err(self.error("a name must stand here"));
        }
        self.at += text.len();
        Ok(Name { text: text.into(), range: self.at - text.len()..self.at })
    }

    /// The name that stands next, or "".
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        if rest.starts_with(char::is_numeric) { "" } else { &rest[..length] }
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(word)
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.rest().starts_with(mark);
        self.at += if found { mark.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.error(&format!("`{mark}` must stand here"))) }
    }

    /// Passes over spaces and comments.
    pub fn rest(&mut self) -> &'a str {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find(['\r', '\n']).unwrap_or(rest.len())..].trim_start();
        }
        self.at = self.text.len() - rest.len();
        rest
    }

    pub fn error(&self, message: &str) -> GrammarError {
        let width = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        GrammarError::new(&(self.at..self.at + width), message)
    }
}

fn literal_length(text: &str) -> Option<usize> {
    unescaped_bytes(text).find(|&(_, byte)| byte == b'"').map(|(at, _)| at + 1)
}

/// A slash inside a character class does not end the regex.
fn regex_length(text: &str) -> Option<usize> {
    let (mut classes, mut class_start) = (0, 0);
    for (at, byte) in unescaped_bytes(text) {
        match byte {
            b'[' => (classes, class_start) = (classes + 1, at + 1),
            b']' if classes > 0 && !matches!(&text[class_start..at], "" | "^") => classes -= 1,
            b'/' if classes == 0 => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// The bytes of the first line that no backslash escapes, after the first.
fn unescaped_bytes(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut escaped = false;
    text.bytes().enumerate().skip(1).take_while(|(_, byte)| !b"\r\n".contains(byte)).filter(
        move |&(_, byte)| {
            let was_escaped = escaped;
            escaped = !escaped && byte == b'\\';
            !was_escaped
        },
    )
}
