//! Yacc with Lex: joins a `.y` file with the lexer beside it, which is written for Flex or for grmtools.

mod action;
mod flex;
mod lrlex;
mod parse;

use std::ffi::OsStr;

use regex_syntax::hir::HirKind;
use rustc_hash::FxHashSet;

use super::draft::{self, Draft, MAIN_MODE};
use super::sources::{Fault, FileId, Sources, Span};
use super::term::Term;

pub(super) const LEX_EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "flex", "lpp"];

pub(super) fn read(sources: &mut Sources, id: FileId) -> Result<Draft, Fault> {
    let grammar = parse::file(&sources.text(id), id)?;
    let header = Span { file: id, bytes: 0..0 };
    let lexer =
        lex_file_name(sources, id).map(|name| sources.read_beside(&header, &[name])).transpose()?;
    let lexer = lexer.map(|lexer| (sources.text(lexer), lexer));
    let is_grmtools = lexer.as_ref().is_some_and(|(text, _)| lrlex::is_its_format(text));

    let start = grammar.start.or(grammar.rules.first().map(|rule| rule.name.clone()));
    let start = start.ok_or_else(|| header.fault("the grammar has no rule"))?;
    let mut draft =
        Draft { start, rules: grammar.rules, warnings: grammar.warnings, ..Draft::default() };
    let rule_names: FxHashSet<String> = draft.rules.iter().map(|rule| rule.name.clone()).collect();
    let mut needed = vec![];
    for rule in &mut draft.rules {
        let mut undefined = None;
        rule.body = rule.body.replacing(&mut |term| {
            let token = match term {
                Term::Rule(name) if rule_names.contains(name) => return None,
                // Such alternatives only guide Yacc's own recovery.
                Term::Rule(name) if name == "error" => return Some(Term::NEVER),
                Term::Rule(name) => {
                    let is_known = grammar.declared.contains(name) || name == "YYEOF";
                    undefined = undefined.take().or((!is_known).then(|| name.clone()));
                    name.clone()
                }
                Term::Literal(text) if is_grmtools => text.clone(),
                Term::Literal(text) => {
                    grammar.aliases.get(text).cloned().unwrap_or_else(|| character_name(text))
                }
                _ => return None,
            };
            if grammar.end_tokens.contains(&token) || token == "YYEOF" {
                return Some(Term::EMPTY);
            }
            needed.push((token.clone(), rule.span.clone()));
            Some(Term::Token(token))
        });
        if let Some(name) = undefined {
            let known = rule_names.iter().chain(&grammar.declared).map(String::as_str);
            return Err(rule.span.fault(crate::grammar::undefined(&name, known)));
        }
    }
    let mut seen = FxHashSet::default();
    needed.retain(|(name, _)| seen.insert(name.clone()));
    match lexer {
        Some((text, lexer)) if is_grmtools => lrlex::read(&text, lexer, &mut draft)?,
        Some((text, lexer)) => {
            let names = needed.into_iter().map(|(name, _)| name).collect();
            flex::read(
                &text,
                lexer,
                &action::Vocabulary { needed: names, declared: grammar.declared },
                &mut draft,
            )?;
        }
        None => {
            draft.warnings.push(
                header.fault("no Lex file stands beside this one, so only code makes its tokens"),
            );
            draft.external = needed.into_iter().map(|(name, _)| name).collect();
        }
    }
    draft::check_count(draft.rules.len() + draft.tokens.len(), &header)?;
    Ok(draft)
}

/// The Lex file with the grammar's name, or else the only one in its folder.
fn lex_file_name(sources: &Sources, id: FileId) -> Option<String> {
    let stem = sources.path(id).file_stem()?.to_str()?;
    let folder = sources.folder(id).join(".");
    let namesake = LEX_EXTENSIONS
        .iter()
        .map(|extension| format!("{stem}.{extension}"))
        .find(|name| folder.join(name).exists());
    namesake.or_else(|| {
        let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
        let mut lexers = paths.filter(|path| {
            path.extension()
                .and_then(OsStr::to_str)
                .is_some_and(|found| LEX_EXTENSIONS.contains(&found))
        });
        let only = lexers.next().filter(|_| lexers.next().is_none())?;
        Some(only.file_name()?.to_str()?.into())
    })
}

/// The quotes keep `'A'` apart from the token `A`.
fn character_name(text: &str) -> String {
    format!("'{text}'")
}

/// The start conditions of a Lex file.
struct States {
    all: Vec<String>,
    /// Those in which a rule that names none applies.
    inclusive: Vec<String>,
}

impl States {
    fn new() -> Self {
        Self { all: vec![MAIN_MODE.into()], inclusive: vec![MAIN_MODE.into()] }
    }

    /// Takes note of a line such as `%x COMMENT`, and passes over any other.
    fn declare(&mut self, line: &str) {
        let mut words = line.split_whitespace();
        let directive = words.next().unwrap_or_default().to_lowercase();
        if ["%s", "%start", "%state", "%x"].contains(&directive.as_str()) {
            let names: Vec<String> =
                words.take_while(|word| !word.starts_with('/')).map(Into::into).collect();
            self.all.extend(names.clone());
            self.inclusive.extend(names.into_iter().filter(|_| directive != "%x"));
        }
    }

    /// The modes for what stands between `<` and `>`.
    fn listed(&self, list: &str) -> Vec<String> {
        if list.trim() == "*" { self.all.clone() } else { list.split(',').map(mode_name).collect() }
    }
}

fn mode_name(state: &str) -> String {
    if ["INITIAL", "0"].contains(&state.trim()) { MAIN_MODE } else { state.trim() }.into()
}

/// A regex that matches one text becomes a literal, which messages can quote.
fn pattern(regex: String) -> Term {
    match regex_syntax::parse(&regex).map(|hir| hir.into_kind()) {
        Ok(HirKind::Literal(literal)) => Term::Literal(String::from_utf8_lossy(&literal.0).into()),
        _ => Term::Regex(regex),
    }
}
