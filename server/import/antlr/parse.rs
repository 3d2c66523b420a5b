//! Reads one `.g4` file.

use super::end::END;
use super::sets::{self, Set};
use crate::import::cursor::{Cursor, is_wordy, strip_c_blanks};
use crate::import::draft::{Definition, MAIN_MODE, ModeChange, Product, Token};
use crate::import::sources::{Fault, FileId, Span};
use crate::import::term::{Term, escape};

#[derive(Default)]
pub(super) struct File {
    pub rules: Vec<Definition>,
    pub lexer_rules: Vec<LexerRule>,
    pub imports: Vec<(String, Span)>,
    pub vocabulary: Option<(String, Span)>,
    /// The names in `tokens { }`.
    pub declared: Vec<(String, Span)>,
    pub uses: Vec<Use>,
    pub ignores_case: bool,
    pub lexer_has_code: bool,
    pub warnings: Vec<Fault>,
}

pub(super) struct LexerRule {
    pub definition: Definition,
    /// Each with its own commands. A fragment has none.
    pub alternatives: Vec<Token>,
    /// The literal by which parser rules may name it.
    pub literal: Option<String>,
    pub has_predicate: bool,
}

/// A name that must be defined, unless the rule that uses it is overridden.
pub(super) struct Use {
    pub name: String,
    pub by: String,
    pub span: Span,
}

/// `ignores_case` is given for an imported file, whose own options do not count.
pub(super) fn file(text: &str, id: FileId, ignores_case: Option<bool>) -> Result<File, Fault> {
    let mut parser = Parser {
        cursor: Cursor::new(text, id, strip_c_blanks),
        file: File { ignores_case: ignores_case.unwrap_or(false), ..File::default() },
        rule: RuleState::default(),
    };
    parser.file(ignores_case.is_some())?;
    Ok(parser.file)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    rule: RuleState<'a>,
}

#[derive(Default)]
struct RuleState<'a> {
    name: &'a str,
    is_lexical: bool,
    ignores_case: bool,
    has_predicate: bool,
    last_literal: Option<(String, Term)>,
}

type Parsed<T> = Result<T, Fault>;

impl<'a> Parser<'a> {
    fn file(&mut self, is_imported: bool) -> Parsed<()> {
        let is_lexer = self.cursor.eat_word("lexer");
        let is_parser = self.cursor.eat_word("parser");
        self.cursor.expect("grammar")?;
        self.cursor.name()?;
        self.cursor.expect(";")?;
        let mut mode = MAIN_MODE.to_owned();
        while !self.cursor.rest().is_empty() {
            if self.eat_block_head("options") {
                for (name, value, span) in self.options()?.into_iter().filter(|_| !is_imported) {
                    match name {
                        "caseInsensitive" => self.file.ignores_case = value == "true",
                        "tokenVocab" if !is_lexer => {
                            self.file.vocabulary = Some((value.into(), span))
                        }
                        "superClass" => {
                            self.file.lexer_has_code |= !is_parser;
                            self.file
                                .warnings
                                .push(span.fault(format!("the base class `{value}` is not run")));
                        }
                        _ => {}
                    }
                }
            } else if self.eat_block_head("tokens") {
                let names = self.names("}")?;
                self.file.declared.extend(names);
            } else if self.eat_block_head("channels") {
                self.names("}")?;
            } else if self.cursor.eat_word("import") {
                let names = self.names(";")?;
                self.file.imports.extend(names);
            } else if self.cursor.eat_word("mode") {
                mode = mode_name(self.cursor.name()?.0);
                self.cursor.expect(";")?;
            } else if self.cursor.sees("@") {
                let start = self.cursor.at;
                let name = self.named_action()?;
                if name.ends_with("members") && (is_lexer || name.starts_with("lexer")) {
                    self.file.lexer_has_code = true;
                    self.warn(start, "this code is not run");
                }
            } else {
                self.rule(&mode)?;
            }
        }
        Ok(())
    }

    /// `options` and the like are keywords only before a brace.
    fn eat_block_head(&mut self, word: &str) -> bool {
        let start = self.cursor.at;
        let found = self.cursor.eat_word(word) && self.cursor.eat("{");
        self.cursor.at = if found { self.cursor.at } else { start };
        found
    }

    fn options(&mut self) -> Parsed<Vec<(&'a str, &'a str, Span)>> {
        let mut options = vec![];
        while !self.cursor.eat("}") {
            let (name, _) = self.cursor.name()?;
            self.cursor.expect("=")?;
            let start = self.cursor.start();
            let value = match self.cursor.rest().chars().next() {
                Some('\'') => self.cursor.quoted('\'')?,
                Some('{') => self.cursor.code('{', '}')?,
                _ => self.cursor.take_while(|c| is_wordy(c) || c == '.'),
            };
            options.push((name, value, self.cursor.span_from(start)));
            self.cursor.expect(";")?;
        }
        Ok(options)
    }

    fn names(&mut self, closer: &str) -> Parsed<Vec<(String, Span)>> {
        let mut names = vec![];
        while !self.cursor.eat(closer) {
            let first = self.cursor.name()?;
            let (name, span) = if self.cursor.eat("=") { self.cursor.name()? } else { first };
            names.push((name.into(), span));
            self.cursor.eat(",");
        }
        Ok(names)
    }

    fn named_action(&mut self) -> Parsed<&'a str> {
        self.cursor.expect("@")?;
        let name = self.cursor.take_while(|c| is_wordy(c) || ": ".contains(c));
        self.cursor.code('{', '}')?;
        Ok(name.trim())
    }

    fn rule(&mut self, mode: &str) -> Parsed<()> {
        while ["public", "private", "protected"].iter().any(|word| self.cursor.eat_word(word)) {}
        let is_fragment = self.cursor.eat_word("fragment");
        let (name, span) = self.cursor.name()?;
        let is_lexical = name.starts_with(char::is_uppercase);
        self.rule = RuleState {
            name,
            is_lexical,
            ignores_case: self.file.ignores_case,
            ..RuleState::default()
        };
        self.prequel()?;
        self.cursor.expect(":")?;
        let mut alternatives = vec![];
        while alternatives.is_empty() || self.cursor.eat("|") {
            let mut token = Token::new(Definition {
                name: name.into(),
                body: self.sequence()?,
                span: span.clone(),
            });
            token.modes = vec![mode.into()];
            if self.cursor.eat("#") {
                self.cursor.name()?;
            } else if self.cursor.eat("->") {
                self.commands(&mut token)?;
            }
            alternatives.push(token);
        }
        self.cursor.expect(";")?;
        while self.cursor.eat_word("catch") || self.cursor.eat_word("finally") {
            self.arguments()?;
            self.cursor.code('{', '}')?;
        }
        let body = Term::choice(alternatives.iter().map(|token| token.body.clone()));
        let literal =
            self.rule.last_literal.take().filter(|(_, term)| *term == body && !is_fragment);
        let definition = Definition { name: name.into(), body, span };
        if is_lexical {
            alternatives.retain(|_| !is_fragment);
            let (literal, has_predicate) = (literal.map(|(text, _)| text), self.rule.has_predicate);
            self.file.lexer_rules.push(LexerRule {
                definition,
                alternatives,
                literal,
                has_predicate,
            });
        } else {
            self.file.rules.push(definition);
        }
        Ok(())
    }

    /// What may stand between a rule's name and its colon.
    fn prequel(&mut self) -> Parsed<()> {
        loop {
            self.arguments()?;
            if self.eat_block_head("options") {
                let options = self.options()?;
                if let Some((_, value, _)) =
                    options.iter().find(|option| option.0 == "caseInsensitive")
                {
                    self.rule.ignores_case = *value == "true";
                }
            } else if self.cursor.sees("@") {
                self.named_action()?;
            } else if self.cursor.eat_word("throws") || self.cursor.eat(",") {
                self.cursor.take_while(|c| is_wordy(c) || c == '.');
            } else if !self.cursor.eat_word("returns") && !self.cursor.eat_word("locals") {
                return Ok(());
            }
        }
    }

    fn arguments(&mut self) -> Parsed<()> {
        if self.cursor.sees("[") { self.cursor.code('[', ']').map(drop) } else { Ok(()) }
    }

    fn commands(&mut self, token: &mut Token) -> Parsed<()> {
        let mut is_hidden = false;
        loop {
            let (command, span) = self.cursor.name()?;
            let mut argument = "";
            if self.cursor.eat("(") {
                argument = self.cursor.name()?.0;
                self.cursor.expect(")")?;
            }
            match command.to_lowercase().as_str() {
                "skip" => token.product = Product::Skip,
                "more" => token.product = Product::More,
                "type" => token.product = Product::Type(argument.into()),
                "channel" => is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&argument),
                "mode" => token.changes.push(ModeChange::Switch(mode_name(argument))),
                "pushmode" => token.changes.push(ModeChange::Push(mode_name(argument))),
                "popmode" => token.changes.push(ModeChange::Pop),
                _ => return Err(span.fault(format!("there is no lexer command `{command}`"))),
            }
            if !self.cursor.eat(",") {
                break;
            }
        }
        if is_hidden && token.product != Product::More {
            token.product = Product::Skip;
        }
        Ok(())
    }

    fn sequence(&mut self) -> Parsed<Term> {
        let mut parts = vec![];
        loop {
            self.element_options()?;
            let Some(mut term) = self.atom()? else { return Ok(Term::sequence(parts)) };
            self.element_options()?;
            if let Some(operator) = self.cursor.rest().chars().next().filter(|c| "?*+".contains(*c))
            {
                self.cursor.at += 1;
                // In a parser rule, greed only picks among parses.
                term = term.repeat(operator, self.cursor.eat("?") && self.rule.is_lexical);
            }
            parts.push(term);
        }
    }

    fn element_options(&mut self) -> Parsed<()> {
        if self.cursor.eat("<") {
            while !self.cursor.eat(">") {
                match self.cursor.rest().chars().next() {
                    Some(quote @ ('\'' | '"')) => drop(self.cursor.quoted(quote)?),
                    Some('{') => drop(self.cursor.code('{', '}')?),
                    Some('=' | ',' | '.') => self.cursor.at += 1,
                    _ => _ = self.cursor.name()?,
                }
            }
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed<Option<Term>> {
        let start = self.cursor.start();
        let is_label =
            self.cursor.name().is_ok() && (self.cursor.eat("=") || self.cursor.eat("+="));
        self.cursor.at = if is_label { self.cursor.at } else { start };
        Ok(Some(match self.cursor.rest().chars().next() {
            Some('(') => self.group()?,
            Some('{') => self.action()?,
            Some('.') => {
                self.cursor.at += 1;
                if self.rule.is_lexical { sets::any_character() } else { Term::AnyBut(vec![]) }
            }
            Some('~') => {
                self.cursor.at += 1;
                if self.rule.is_lexical { self.set(true)? } else { self.any_token_but()? }
            }
            Some('[') if self.rule.is_lexical => self.set(false)?,
            Some('\'') => self.literal()?,
            Some(c) if is_wordy(c) => self.reference()?,
            _ => return Ok(None),
        }))
    }

    fn group(&mut self) -> Parsed<Term> {
        self.cursor.deepen()?;
        self.cursor.expect("(")?;
        if self.eat_block_head("options") {
            self.options()?;
        }
        while self.cursor.sees("@") {
            self.named_action()?;
        }
        self.cursor.eat(":");
        let mut alternatives = vec![self.sequence()?];
        while self.cursor.eat("|") {
            alternatives.push(self.sequence()?);
        }
        self.cursor.expect(")")?;
        self.cursor.surface();
        Ok(Term::choice(alternatives))
    }

    fn action(&mut self) -> Parsed<Term> {
        let start = self.cursor.at;
        let code = self.cursor.code('{', '}')?;
        if self.cursor.eat("?") {
            self.rule.has_predicate = true;
            self.warn(start, "this predicate is not run, and counts as true");
        } else if !strip_c_blanks(code).is_empty() {
            self.file.lexer_has_code |= self.rule.is_lexical;
            self.warn(start, "this action is not run");
        }
        Ok(Term::EMPTY)
    }

    fn reference(&mut self) -> Parsed<Term> {
        let (name, span) = self.cursor.name()?;
        let term = match (self.rule.is_lexical, name.starts_with(char::is_uppercase)) {
            (true, _) if name == END => return Ok(Term::Regex(r"\z".into())),
            (true, true) => Term::Fragment(name.into()),
            (true, false) => return Err(span.fault("a lexer rule cannot use a parser rule")),
            // ANTLR lets parser rules use a token that nothing defines.
            (false, true) => return Ok(Term::Token(name.into())),
            (false, false) => {
                self.arguments()?;
                Term::Rule(name.into())
            }
        };
        self.file.uses.push(Use { name: name.into(), by: self.rule.name.into(), span });
        Ok(term)
    }

    fn literal(&mut self) -> Parsed<Term> {
        let start = self.cursor.at;
        let source = self.cursor.quoted('\'')?;
        if self.rule.is_lexical && self.cursor.sees("..") {
            self.cursor.at = start;
            return self.set(false);
        }
        let Some(text) = sets::text(source) else { return Ok(Term::NEVER) };
        let term = match (self.rule.ignores_case, self.file.ignores_case) {
            (true, false) if self.rule.is_lexical => Term::Regex(format!("(?i:{})", escape(&text))),
            (false, true) if self.rule.is_lexical => Term::Regex(escape(&text)),
            _ => Term::Literal(text.clone()),
        };
        self.rule.last_literal = Some((text, term.clone()));
        Ok(term)
    }

    fn any_token_but(&mut self) -> Parsed<Term> {
        self.cursor.deepen()?;
        let others = self.atom()?.ok_or_else(|| self.cursor.fault("a token must stand here"))?;
        self.cursor.surface();
        Ok(Term::AnyBut(others.alternatives().to_vec()))
    }

    fn set(&mut self, is_negated: bool) -> Parsed<Term> {
        let (start, mut set) = (self.cursor.start(), Set::new(self.rule.ignores_case));
        let is_group = self.cursor.eat("(");
        loop {
            if self.cursor.sees("[") {
                set.add_bracketed(self.cursor.quoted(']')?);
            } else {
                let low = self.character()?;
                set.add_range(low, if self.cursor.eat("..") { self.character()? } else { low });
            }
            if !is_group || self.cursor.eat(")") {
                break;
            }
            self.cursor.expect("|")?;
        }
        for name in &set.unknown {
            self.warn(
                start,
                &format!(
                    "Darn does not know the property `{name}`, and takes any character beyond ASCII"
                ),
            );
        }
        Ok(set.into_term(is_negated))
    }

    fn character(&mut self) -> Parsed<u32> {
        let start = self.cursor.start();
        let codes =
            if self.cursor.sees("'") { sets::codes(self.cursor.quoted('\'')?) } else { vec![] };
        self.cursor.at = if codes.len() == 1 { self.cursor.at } else { start };
        if let [code] = codes[..] {
            Ok(code)
        } else {
            Err(self.cursor.fault("one character must stand here"))
        }
    }

    fn warn(&mut self, start: usize, message: &str) {
        self.file.warnings.push(self.cursor.span_from(start).fault(message));
    }
}

fn mode_name(name: &str) -> String {
    if ["DEFAULT_MODE", "0"].contains(&name) { MAIN_MODE } else { name }.into()
}
