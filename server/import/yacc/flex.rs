//! Reads the Lex files of Flex, whose rules are a pattern and some C.

use regex_automata::meta::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::{self, Action, Vocabulary};
use super::{States, character_name, pattern};
use crate::import::cursor::{Cursor, code_pieces, is_wordy, line_length};
use crate::import::dialect::{self, Dialect};
use crate::import::draft::{self, Definition, Draft, Product, Token};
use crate::import::sources::{Fault, FileId, Span};
use crate::import::term::Term;

/// The longest chain of definitions of which each uses a later one.
const MAX_FORWARD_USES: usize = 16;

pub(super) fn read(
    text: &str,
    file: FileId,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let cursor = Cursor::new(text, file, |text| text);
    let mut reader = Reader {
        cursor,
        states: States::new(),
        definitions: vec![],
        options: vec![],
        other_code: String::new(),
    };
    reader.definitions()?;
    let rules = reader.rules()?;
    reader.other_code += reader.cursor.rest();
    let moving = action::moving_functions(&reader.other_code);
    let has_option = |names: &[&str]| names.iter().any(|name| reader.options.contains(name));
    let flags = if has_option(&["case-insensitive", "caseless"]) { "i" } else { "" };
    let definitions = translate_definitions(&reader.definitions, &Span { file, bytes: 0..0 })?;

    // The tokens whose action may return one that it does not name.
    let mut open = vec![];
    for (index, Rule { source, modes, code, span }) in rules.into_iter().enumerate() {
        let translated = dialect::translate(source, Dialect::Flex(&definitions), flags)
            .map_err(|cause| span.fault(cause))?;
        let action = action::read(code, vocabulary, &moving);
        let definition = Definition {
            name: format!("PATTERN {}", index + 1),
            body: pattern(translated.regex),
            span,
        };
        let token = Token {
            modes,
            guard: translated.guard,
            changes: action.changes.clone(),
            ..Token::new(definition)
        };
        open.extend(action.returns_unknown.then(|| token.name.clone()));
        add_rule(token, &action, vocabulary, draft)?;
    }
    let made = draft.tokens.iter().filter_map(Token::kind).map(|name| Term::Token(name.into()));
    let made: FxHashSet<Term> =
        made.chain(draft.soft.iter().map(|(_, plain)| plain.clone())).collect();
    let header = Span { file, bytes: 0..0 };
    for name in
        vocabulary.needed.iter().filter(|name| !made.contains(&Term::Token((*name).clone())))
    {
        draft
            .soft
            .extend(open.iter().map(|open| (Term::Token(open.clone()), Term::Token(name.clone()))));
        draft::check_count(draft.soft.len(), &header)?;
        if open.is_empty()
            && action::mentions(&reader.other_code, name)
            && !draft.external.contains(name)
        {
            draft.warnings.push(header.fault(format!("only code makes `{name}`")));
            draft.external.push(name.clone());
        }
    }
    if !has_option(&["nodefault"]) {
        // Flex prints a character that no rule takes, and goes on.
        let token = Token::new(Definition {
            name: "ECHOED TEXT".into(),
            body: Term::Regex("(?s:.)".into()),
            span: header,
        });
        draft.tokens.push(Token { modes: reader.states.all, product: Product::Skip, ..token });
    }
    Ok(())
}

fn add_rule(
    token: Token,
    action: &Action,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<(), Fault> {
    if let Some(word) = &action.mover {
        draft
            .warnings
            .push(token.span.fault(format!("only code can tell where `{word}` leaves the lexer")));
        if draft.external.len() < vocabulary.needed.len() {
            draft.external.clone_from(&vocabulary.needed);
        }
    } else if action.is_conditional || action.returns_unknown {
        draft.warnings.push(
            token
                .span
                .fault("this action is not run; its text counts as any token that it may return"),
        );
    }
    if action.returns_text && add_characters(&token, vocabulary, draft)? {
        return Ok(());
    }
    draft.tokens.push(match &action.tokens[..] {
        [only] if !action.returns_unknown => Token { name: only.clone(), ..token },
        [] if !action.returns_unknown && !action.returns_text => Token {
            product: if action.keeps_text { Product::More } else { Product::Skip },
            ..token
        },
        several => {
            draft.soft.extend(
                several
                    .iter()
                    .map(|name| (Term::Token(token.name.clone()), Term::Token(name.clone()))),
            );
            token
        }
    });
    draft::check_count(draft.tokens.len(), &draft.tokens[draft.tokens.len() - 1].span)
}

/// Adds the characters that rules need and `token` matches. Tells whether it matches no other.
fn add_characters(
    token: &Token,
    vocabulary: &Vocabulary,
    draft: &mut Draft,
) -> Result<bool, Fault> {
    let Ok(regex) = Regex::new(&format!("^(?:{})$", draft.regex(&token.body, &token.span)?)) else {
        return Ok(false);
    };
    let texts = ('\0'..='\u{ff}').map(String::from).filter(|text| regex.is_match(text));
    let (needed, others): (Vec<_>, Vec<_>) =
        texts.partition(|text| vocabulary.needed.contains(&character_name(text)));
    for text in &needed {
        // With one character to choose from, the pattern may be a run of it, such as `\n+`.
        let body = if needed.len() + others.len() == 1 {
            token.body.clone()
        } else {
            Term::Literal(text.clone())
        };
        draft.tokens.push(Token { name: character_name(text), body, ..token.clone() });
    }
    Ok(others.is_empty() && !needed.is_empty())
}

/// A definition may use a later one. A bad one is left out, and reported where it is used.
fn translate_definitions(
    definitions: &[(&str, &str)],
    span: &Span,
) -> Result<FxHashMap<String, String>, Fault> {
    let (mut translated, mut pending) = (FxHashMap::default(), definitions.to_vec());
    let mut bytes = 0;
    for _ in 0..MAX_FORWARD_USES {
        pending.retain(|(name, source)| {
            let done = (bytes <= draft::MAX_EXPANSION)
                .then(|| dialect::translate(source, Dialect::Flex(&translated), "").ok());
            let Some(done) = done.flatten() else { return true };
            bytes += done.regex.len();
            translated.insert((*name).to_owned(), done.regex);
            false
        });
    }
    if bytes > draft::MAX_EXPANSION { Err(draft::too_large(span)) } else { Ok(translated) }
}

struct Rule<'a> {
    source: &'a str,
    modes: Vec<String>,
    code: &'a str,
    span: Span,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    states: States,
    definitions: Vec<(&'a str, &'a str)>,
    options: Vec<&'a str>,
    /// All code but the actions of patterns.
    other_code: String,
}

impl<'a> Reader<'a> {
    fn definitions(&mut self) -> Result<(), Fault> {
        while !self.cursor.eat("%%") {
            if self.cursor.rest().is_empty() {
                return Err(self.cursor.fault("`%%` must stand before the rules"));
            }
            if self.pass_code()? {
                continue;
            }
            let line = self.line();
            self.states.declare(line);
            if let Some(options) = line.strip_prefix("%option") {
                self.options.extend(options.split_whitespace());
            } else if let Some((name, rest)) =
                line.split_once([' ', '\t']).filter(|_| line.starts_with(is_wordy))
            {
                let rest = rest.trim_start();
                self.definitions.push((name, &rest[..pattern_length(rest)]));
            }
        }
        self.line();
        Ok(())
    }

    fn rules(&mut self) -> Result<Vec<Rule<'a>>, Fault> {
        let (mut rules, mut scopes): (Vec<Rule>, Vec<Vec<String>>) = (vec![], vec![]);
        // The rules from here on have `|` for an action, and wait for the next one's.
        let mut waiting = 0;
        while !self.cursor.rest().is_empty() && !self.cursor.eat("%%") {
            let is_indented = !self.cursor.take_while(|c| c == ' ' || c == '\t').is_empty();
            if self.pass_code()? {
                continue;
            }
            let is_blank = line_length(self.cursor.rest()) == 0
                || is_indented && (scopes.is_empty() || self.cursor.sees("//"));
            if is_blank || self.cursor.sees("}") && scopes.pop().is_some() {
                self.line();
                continue;
            }
            let start = self.cursor.at;
            let mut modes = scopes.last().cloned().unwrap_or_default();
            if self.cursor.sees("<") && !self.cursor.sees("<<EOF>>") {
                modes.extend(self.states.listed(self.cursor.quoted('>')?));
            }
            let rest = self.cursor.rest();
            let source = &rest[..pattern_length(rest)];
            self.cursor.at += source.len();
            let span = self.cursor.span_from(start);
            if source == "{"
                || source.is_empty() && self.cursor.rest().trim_start().starts_with('{')
            {
                modes.sort();
                modes.dedup();
                scopes.push(modes);
                self.line();
                continue;
            }
            let code = self.action();
            if source == "<<EOF>>" {
                self.other_code += code;
            } else {
                let modes = if modes.is_empty() { self.states.inclusive.clone() } else { modes };
                rules.push(Rule { source, modes, code, span });
            }
            if !code.trim().starts_with('|') {
                rules[waiting..].iter_mut().for_each(|rule| rule.code = code);
                waiting = rules.len();
            }
        }
        Ok(rules)
    }

    /// Passes over a comment or a block of code, if one starts here.
    fn pass_code(&mut self) -> Result<bool, Fault> {
        let rest = self.cursor.rest();
        let blocks = [("%{", "%}"), ("/*", "*/"), ("%top", "\n}")];
        let Some((_, closer)) = blocks.iter().find(|(opener, _)| rest.starts_with(opener)) else {
            return Ok(false);
        };
        let length = rest
            .find(closer)
            .ok_or_else(|| self.cursor.fault(format!("no `{}` closes this", closer.trim())))?;
        self.other_code += &rest[..length + closer.len()].replace("%{", "").replace("%}", "");
        self.cursor.at += length + closer.len();
        self.line();
        Ok(true)
    }

    /// To the first line end outside braces.
    fn action(&mut self) -> &'a str {
        let (rest, mut depth) = (self.cursor.rest(), 0);
        let end = code_pieces(rest).find(|&(_, piece)| {
            depth += i32::from(piece == "{") - i32::from(piece == "}");
            depth <= 0 && piece == "\n"
        });
        let length = end.map_or(rest.len(), |(at, _)| at + 1);
        self.cursor.at += length;
        &rest[..length]
    }

    fn line(&mut self) -> &'a str {
        let line = self.cursor.rest().split_inclusive('\n').next().unwrap_or_default();
        self.cursor.at += line.len();
        line.trim_end_matches(['\r', '\n'])
    }
}

/// A pattern ends at the first space outside quotes and classes.
fn pattern_length(text: &str) -> usize {
    let (line, mut at, mut closer) = (&text.as_bytes()[..line_length(text)], 0, None);
    while let Some(&byte) = line.get(at) {
        match (byte, closer) {
            (b'\\', _) => at += 1,
            (b' ' | b'\t', None) => return at,
            (b'"', None) => closer = Some(b'"'),
            (b'[', None) => {
                closer = Some(b']');
                at += [&b"^]"[..], b"]"]
                    .iter()
                    .find(|first| line[at + 1..].starts_with(first))
                    .map_or(0, |first| first.len());
            }
            (b'[', Some(b']')) if line.get(at + 1) == Some(&b':') => {
                at += line[at..].iter().position(|&byte| byte == b']').unwrap_or(0);
            }
            _ if closer == Some(byte) => closer = None,
            _ => {}
        }
        at += 1;
    }
    line.len()
}
