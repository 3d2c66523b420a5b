//! Reads a `.y` file of Yacc, Bison or grmtools.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::cursor::{
    Cursor, code_pieces, control_character, is_wordy, strip_c_blanks, take_number,
};
use crate::import::draft::Definition;
use crate::import::sources::{Fault, FileId};
use crate::import::term::Term;

/// Words by which an action steers the parser or the lexer.
const STEERING: [&str; 6] = ["YYERROR", "YYABORT", "YYACCEPT", "YYBACKUP", "yyclearin", "BEGIN"];

#[derive(Default)]
pub(super) struct File {
    pub start: Option<String>,
    /// Every name in a body is a `Term::Rule`, and all that is quoted a `Term::Literal`.
    pub rules: Vec<Definition>,
    pub declared: FxHashSet<String>,
    /// The token for each string, from `%token LE "<="`.
    pub aliases: FxHashMap<String, String>,
    /// The tokens with the number 0, which stand for the end of the text.
    pub end_tokens: Vec<String>,
    pub warnings: Vec<Fault>,
}

pub(super) fn file(text: &str, id: FileId) -> Result<File, Fault> {
    let mut parser =
        Parser { cursor: Cursor::new(text, id, strip_c_blanks), file: File::default() };
    while !parser.cursor.eat("%%") {
        parser.declaration()?;
    }
    let mut places = FxHashMap::default();
    while !parser.cursor.rest().is_empty() && !parser.cursor.eat("%%") {
        if parser.cursor.sees("%") || parser.cursor.sees(";") {
            parser.declaration()?;
            continue;
        }
        let (rule, rules) = (parser.rule()?, &mut parser.file.rules);
        // Yacc lets a rule be given in parts.
        let place = *places.entry(rule.name.clone()).or_insert(rules.len());
        match rules.get_mut(place) {
            Some(earlier) => {
                earlier.body =
                    Term::choice([std::mem::replace(&mut earlier.body, Term::NEVER), rule.body])
            }
            None => rules.push(rule),
        }
    }
    Ok(parser.file)
}

/// The text of a literal of C, from what stands between its quotes.
pub(super) fn unescape(mut source: &str) -> String {
    let mut text = String::new();
    while let Some((plain, mut rest)) = source.split_once('\\') {
        text += plain;
        let code = take_number(&mut rest, 8, 3).or_else(|| {
            let letter = rest.chars().next()?;
            rest = &rest[letter.len_utf8()..];
            if letter == 'x' {
                take_number(&mut rest, 16, 2)
            } else {
                Some(control_character(letter).unwrap_or(letter).into())
            }
        });
        text.extend(code.and_then(char::from_u32));
        source = rest;
    }
    text + source
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
}

impl<'a> Parser<'a> {
    fn declaration(&mut self) -> Result<(), Fault> {
        let start = self.cursor.start();
        if self.cursor.eat(";") {
            return Ok(());
        }
        if self.cursor.sees("%{") {
            self.cursor.at += self
                .cursor
                .rest()
                .find("%}")
                .ok_or_else(|| self.cursor.fault("no `%}` closes this"))?
                + 2;
            return Ok(());
        }
        if !self.cursor.eat("%") {
            return Err(self.cursor.fault("a declaration or `%%` must stand here"));
        }
        let directive = self.word();
        if directive == "nonassoc" {
            let message = "Darn ignores `%nonassoc`, and accepts a chain of these operators";
            self.file.warnings.push(self.cursor.span_from(start).fault(message));
        }
        let declares = ["token", "term", "left", "right", "nonassoc", "precedence", "avoid_insert"]
            .contains(&directive);
        let mut last = "";
        loop {
            match self.cursor.rest().chars().next() {
                None | Some('%' | ';') => return Ok(()),
                Some('{') => drop(self.cursor.code('{', '}')?),
                Some('<') if declares => drop(self.cursor.code('<', '>')?),
                Some(quote @ ('"' | '\'')) if declares || directive == "epp" => {
                    let text = unescape(self.cursor.quoted(quote)?);
                    if directive == "token" && quote == '"' && !last.is_empty() {
                        self.file.aliases.insert(text.clone(), std::mem::take(&mut last).into());
                    }
                    self.file.declared.insert(text);
                }
                Some('"') => drop(self.cursor.quoted('"')?),
                Some(c) if is_wordy(c) => match self.word() {
                    "0" if declares => self.file.end_tokens.push(last.into()),
                    name if directive == "start" => _ = self.file.start.get_or_insert(name.into()),
                    name if declares && name != "_" && !name.starts_with(char::is_numeric) => {
                        self.file.declared.insert(name.into());
                        last = name;
                    }
                    _ => {}
                },
                Some(c) => self.cursor.at += c.len_utf8(),
            }
        }
    }

    fn rule(&mut self) -> Result<Definition, Fault> {
        let start = self.cursor.start();
        let name = self
            .head()
            .ok_or_else(|| self.cursor.fault("a rule's name and `:` must stand here"))?;
        let mut span = self.cursor.span_from(start);
        span.bytes.end = start + name.len();
        let mut alternatives = vec![self.sequence()?];
        loop {
            while self.cursor.eat(";") {}
            if !self.cursor.eat("|") {
                return Ok(Definition {
                    name: name.into(),
                    body: Term::choice(alternatives),
                    span,
                });
            }
            alternatives.push(self.sequence()?);
        }
    }

    /// `name :`, or with a type `name -> Type :`. Otherwise the cursor stays.
    fn head(&mut self) -> Option<&'a str> {
        let start = self.cursor.start();
        let name = self.word();
        if self.cursor.sees("[") {
            self.cursor.quoted(']').ok();
        }
        if self.cursor.eat("->") {
            while !self.cursor.take_while(|c| c != ':').is_empty() && self.cursor.eat("::") {}
        }
        let is_head = !name.is_empty() && self.cursor.eat(":");
        self.cursor.at = if is_head { self.cursor.at } else { start };
        is_head.then_some(name)
    }

    fn sequence(&mut self) -> Result<Term, Fault> {
        let mut parts = vec![];
        loop {
            let start = self.cursor.start();
            match self.cursor.rest().chars().next() {
                Some(quote @ ('"' | '\'')) => {
                    parts.push(Term::Literal(unescape(self.cursor.quoted(quote)?)))
                }
                Some('[') => drop(self.cursor.quoted(']')?),
                Some('<') => drop(self.cursor.code('<', '>')?),
                Some('=') => self.cursor.at += 1,
                Some('{') => {
                    let code = self.cursor.code('{', '}')?;
                    if let Some((_, word)) =
                        code_pieces(code).find(|(_, piece)| STEERING.contains(piece))
                    {
                        let message =
                            format!("this action is not run, so its `{word}` has no effect");
                        self.file.warnings.push(self.cursor.span_from(start).fault(message));
                    }
                }
                Some('%') if self.cursor.eat("%?") => {
                    self.cursor.code('{', '}')?;
                    self.file.warnings.push(
                        self.cursor
                            .span_from(start)
                            .fault("this predicate is not run, and counts as true"),
                    );
                }
                Some('%') if self.cursor.eat("%empty") || self.cursor.eat("%merge") => {}
                Some('%')
                    if ["%prec", "%dprec", "%expect-rr", "%expect"]
                        .iter()
                        .any(|mark| self.cursor.eat(mark)) =>
                {
                    match self.cursor.rest().chars().next() {
                        Some(quote @ ('"' | '\'')) => self.cursor.quoted(quote)?,
                        _ => self.word(),
                    };
                }
                // The semicolon after a rule is optional.
                Some(c) if is_wordy(c) && self.head().is_none() => {
                    parts.push(Term::Rule(self.word().into()))
                }
                _ => {
                    self.cursor.at = start;
                    return Ok(Term::sequence(parts));
                }
            }
        }
    }

    /// Bison's names may hold dots and dashes.
    fn word(&mut self) -> &'a str {
        let word = self.cursor.take_while(|c| is_wordy(c) || ".-".contains(c));
        let is_before_arrow =
            word.ends_with('-') && self.cursor.text[self.cursor.at..].starts_with('>');
        self.cursor.at -= usize::from(is_before_arrow);
        &word[..word.len() - usize::from(is_before_arrow)]
    }
}
