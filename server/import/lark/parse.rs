//! Reads one `.lark` file.

use crate::grammar::syntax::is_token_name;
use crate::import::cursor::{Cursor, control_character, is_wordy, line_length, take_number};
use crate::import::dialect::{self, Dialect};
use crate::import::draft::{self, Definition, Guard, MAX_EXPANSION};
use crate::import::sources::{Fault, FileId, Span};
use crate::import::term::{Term, escape, escape_char};

#[derive(Default)]
pub(super) struct File {
    pub entries: Vec<(Change, Entry)>,
    pub imports: Vec<Import>,
    /// The names of the terminals to pass over.
    pub ignored: Vec<(String, Span)>,
    pub warnings: Vec<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Define,
    Override,
    Extend,
}

/// A rule, a template or a terminal. Its body names rules as `Term::Rule` and terminals as `Term::Token`.
#[derive(Clone)]
pub(super) struct Entry {
    pub definition: Definition,
    pub is_terminal: bool,
    pub parameters: Vec<String>,
    pub priority: i64,
    pub guard: Option<Guard>,
    /// Named by `%declare`.
    pub is_external: bool,
}

pub(super) struct Import {
    /// The parts of the module's path. Each leading dot is an empty one.
    pub module: Vec<String>,
    /// Each name there, and its name here.
    pub names: Vec<(String, String)>,
    pub span: Span,
}

pub(super) fn file(text: &str, id: FileId) -> Result<File, Fault> {
    let cursor = Cursor::new(text, id, strip_blanks);
    let mut parser = Parser {
        cursor,
        file: File::default(),
        is_in_terminal: false,
        guards: vec![],
        repeated: 0,
    };
    loop {
        while parser.cursor.eat("\n") || parser.cursor.eat("\r") {}
        if parser.cursor.rest().is_empty() {
            return Ok(parser.file);
        }
        parser.statement()?;
        draft::check_count(parser.file.entries.len(), &parser.cursor.span_from(parser.cursor.at))?;
        if line_length(parser.cursor.rest()) > 0 {
            return Err(parser.cursor.fault("the line must end here"));
        }
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    is_in_terminal: bool,
    /// The regexes of this terminal that end by looking ahead.
    guards: Vec<(Term, Guard, Span)>,
    /// The terms that `~` has made.
    repeated: usize,
}

type Parsed<T> = Result<T, Fault>;

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<()> {
        let start = self.cursor.start();
        if !self.cursor.eat("%") {
            return self.definition(Change::Define);
        }
        match self.cursor.name()? {
            ("override", _) => self.definition(Change::Override),
            ("extend", _) => self.definition(Change::Extend),
            ("import", _) => self.import(start),
            ("declare", _) => {
                while let Ok((name, span)) = self.cursor.name() {
                    let entry = Entry { is_external: true, ..terminal(name, Term::NEVER, span) };
                    self.file.entries.push((Change::Define, entry));
                }
                Ok(())
            }
            ("ignore", _) => {
                let (body, guard) = self.body(true)?;
                let span = self.cursor.span_from(start);
                let name = if let Term::Token(name) = body {
                    name
                } else {
                    let name = format!("IGNORED {}", self.file.ignored.len() + 1);
                    self.file.entries.push((
                        Change::Define,
                        Entry { guard, ..terminal(&name, body, span.clone()) },
                    ));
                    name
                };
                self.file.ignored.push((name, span));
                Ok(())
            }
            (other, span) => Err(span.fault(format!("there is no directive `%{other}`"))),
        }
    }

    fn definition(&mut self, change: Change) -> Parsed<()> {
        self.cursor.take_while(|c| "!?".contains(c));
        let (name, span) = self.cursor.name()?;
        let mut parameters = vec![];
        if self.cursor.eat("{") {
            while !self.cursor.eat("}") {
                parameters.push(self.cursor.name()?.0.into());
                self.cursor.eat(",");
            }
        }
        let priority = if self.cursor.eat(".") { self.number()? } else { 0 };
        self.cursor.expect(":")?;
        let is_terminal = is_token_name(name);
        let (body, guard) = self.body(is_terminal)?;
        self.file.entries.push((
            change,
            Entry { is_terminal, parameters, priority, guard, ..terminal(name, body, span) },
        ));
        Ok(())
    }

    fn import(&mut self, start: usize) -> Parsed<()> {
        let mut module: Vec<String> = self
            .cursor
            .take_while(|c| is_wordy(c) || c == '.')
            .split('.')
            .map(Into::into)
            .collect();
        let mut names = vec![];
        if self.cursor.eat("(") {
            while !self.cursor.eat(")") {
                let (name, _) = self.cursor.name()?;
                names.push((name.into(), name.into()));
                self.cursor.eat(",");
            }
        } else {
            let name = module.pop().unwrap_or_default();
            let alias =
                if self.cursor.eat("->") { self.cursor.name()?.0.into() } else { name.clone() };
            names.push((name, alias));
        }
        match self.file.imports.iter_mut().find(|import| import.module == module) {
            Some(import) => import.names.extend(names),
            None => {
                self.file.imports.push(Import { module, names, span: self.cursor.span_from(start) })
            }
        }
        Ok(())
    }

    fn body(&mut self, is_terminal: bool) -> Parsed<(Term, Option<Guard>)> {
        self.is_in_terminal = is_terminal;
        let body = self.choice()?;
        let guard = self
            .guards
            .pop_if(|(regex, ..)| body.parts().last() == Some(regex))
            .map(|(_, guard, _)| guard);
        self.file.warnings.extend(self.guards.drain(..).map(|(.., span)| span.fault(WIDER)));
        Ok((body, guard))
    }

    fn choice(&mut self) -> Parsed<Term> {
        let mut alternatives = vec![];
        loop {
            let mut parts = vec![];
            while let Some(atom) = self.atom()? {
                parts.push(self.repeated(atom)?);
            }
            alternatives.push(Term::sequence(parts));
            if self.cursor.eat("->") {
                self.cursor.name()?;
            }
            let end = self.cursor.at;
            while self.cursor.eat("\n") || self.cursor.eat("\r") {}
            if !self.cursor.eat("|") {
                self.cursor.at = end;
                return Ok(Term::choice(alternatives));
            }
        }
    }

    fn repeated(&mut self, atom: Term) -> Parsed<Term> {
        let start = self.cursor.start();
        if let Some(operator) =
            ['?', '*', '+'].into_iter().find(|operator| self.cursor.eat(&operator.to_string()))
        {
            return Ok(atom.repeat(operator, false));
        }
        if !self.cursor.eat("~") {
            return Ok(atom);
        }
        let least = self.number()?.unsigned_abs() as usize;
        let most =
            if self.cursor.eat("..") { self.number()?.unsigned_abs() as usize } else { least };
        self.repeated =
            self.repeated.saturating_add(most.max(least).saturating_mul(atom.walk().count()));
        if self.repeated > MAX_EXPANSION {
            return Err(draft::too_large(&self.cursor.span_from(start)));
        }
        let optional = vec![atom.clone().repeat('?', false); most.saturating_sub(least)];
        Ok(Term::sequence([vec![atom; least], optional].concat()))
    }

    fn number(&mut self) -> Parsed<i64> {
        let digits = self.cursor.take_while(|c| c.is_ascii_digit() || "+-".contains(c));
        // A number that is too large counts as the largest.
        digits
            .parse::<f64>()
            .map(|number| number as i64)
            .map_err(|_| self.cursor.fault("a number must stand here"))
    }

    fn atom(&mut self) -> Parsed<Option<Term>> {
        let start = self.cursor.start();
        Ok(Some(match self.cursor.rest().chars().next() {
            Some('(') => self.group(")")?,
            Some('[') => self.group("]")?.repeat('?', false),
            Some('"') => self.literal(start)?,
            Some('/') => self.regex(start)?,
            Some(c) if is_wordy(c) => self.reference()?,
            _ => return Ok(None),
        }))
    }

    fn group(&mut self, closer: &str) -> Parsed<Term> {
        self.cursor.deepen()?;
        self.cursor.at += 1;
        let inside = self.choice()?;
        self.cursor.expect(closer)?;
        self.cursor.surface();
        Ok(inside)
    }

    fn reference(&mut self) -> Parsed<Term> {
        let (name, span) = self.cursor.name()?;
        if is_token_name(name) {
            return Ok(Term::Token(name.into()));
        }
        if self.is_in_terminal {
            return Err(span.fault("a terminal cannot use a rule"));
        }
        let mut call = vec![Term::Rule(name.into())];
        if !self.cursor.eat("{") {
            return Ok(call.remove(0));
        }
        self.cursor.deepen()?;
        while !self.cursor.eat("}") {
            call.push(
                self.atom()?.ok_or_else(|| self.cursor.fault("an argument must stand here"))?,
            );
            self.cursor.eat(",");
        }
        self.cursor.surface();
        Ok(Term::Call(call))
    }

    fn literal(&mut self, start: usize) -> Parsed<Term> {
        let text = unescape(self.cursor.quoted('"')?);
        if self.cursor.text[self.cursor.at..].starts_with('i') {
            self.cursor.at += 1;
            return Ok(self.pattern(format!("(?i:{})", escape(&text)), None, start));
        }
        if !self.cursor.eat("..") {
            return Ok(Term::Literal(text));
        }
        let high =
            if self.cursor.sees("\"") { unescape(self.cursor.quoted('"')?) } else { String::new() };
        match (text.parse(), high.parse()) {
            (Ok(low), Ok(high)) => Ok(self.pattern(
                format!("[{}-{}]", escape_char(low), escape_char(high)),
                None,
                start,
            )),
            _ => Err(self.cursor.span_from(start).fault("a range needs one character at each end")),
        }
    }

    fn regex(&mut self, start: usize) -> Parsed<Term> {
        let rest = &self.cursor.rest()[1..];
        let mut is_escaped = false;
        let length = rest.find(|c| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                c == '/'
            }
        });
        let length = length.ok_or_else(|| self.cursor.fault("no `/` closes this"))?;
        let after = &rest[length + 1..];
        let flags = &after[..after.find(|c| !"imslux".contains(c)).unwrap_or(after.len())];
        self.cursor.at += length + 2 + flags.len();
        let span = self.cursor.span_from(start);
        let python = Dialect::Python { is_verbose: flags.contains('x') };
        let translated =
            dialect::translate(&rest[..length], python, &flags.replace(['l', 'u', 'x'], ""));
        let translated = translated.map_err(|cause| span.fault(cause))?;
        self.file.warnings.extend(translated.is_wider.then(|| span.fault(WIDER)));
        Ok(self.pattern(translated.regex, translated.guard, start))
    }

    /// In a rule, a regex is a terminal of its own.
    fn pattern(&mut self, regex: String, guard: Option<Guard>, start: usize) -> Term {
        let (body, span) = (Term::Regex(regex), self.cursor.span_from(start));
        if self.is_in_terminal {
            self.guards.extend(guard.map(|guard| (body.clone(), guard, span)));
            return body;
        }
        let is_same = |entry: &&Entry| {
            entry.definition.body == body
                && entry.guard == guard
                && entry.definition.name.contains(' ')
        };
        if let Some(entry) = self.file.entries.iter().map(|(_, entry)| entry).find(is_same) {
            return Term::Token(entry.definition.name.clone());
        }
        let name = format!("TEXT {}", self.file.entries.len() + 1);
        self.file.entries.push((Change::Define, Entry { guard, ..terminal(&name, body, span) }));
        Term::Token(name)
    }
}

const WIDER: &str = "Darn drops this regex's look-around or back-reference, so it matches more";

fn terminal(name: &str, body: Term, span: Span) -> Entry {
    let definition = Definition { name: name.into(), body, span };
    Entry {
        definition,
        is_terminal: true,
        parameters: vec![],
        priority: 0,
        guard: None,
        is_external: false,
    }
}

/// An unknown escape keeps its backslash.
fn unescape(mut source: &str) -> String {
    let mut text = String::new();
    while let Some((plain, rest)) = source.split_once('\\') {
        text += plain;
        let letter = rest.chars().next().unwrap_or_default();
        source = rest.get(letter.len_utf8()..).unwrap_or_default();
        match letter {
            '\\' | '"' => text.push(letter),
            'n' | 'f' | 't' | 'r' => text.extend(control_character(letter)),
            'x' => text.extend(take_number(&mut source, 16, 2).and_then(char::from_u32)),
            'u' => text.extend(take_number(&mut source, 16, 4).and_then(char::from_u32)),
            'U' => text.extend(take_number(&mut source, 16, 8).and_then(char::from_u32)),
            _ => text.extend(['\\', letter]),
        }
    }
    text + source
}

/// Line breaks end statements, unless a backslash precedes them.
fn strip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t']);
        let joined = text.strip_prefix('\\').map(|rest| rest.trim_start_matches([' ', '\r']));
        match joined.and_then(|rest| rest.strip_prefix('\n')) {
            Some(rest) => text = rest,
            None if text.starts_with("//") || text.starts_with('#') => {
                return &text[line_length(text)..];
            }
            None => return text,
        }
    }
}
