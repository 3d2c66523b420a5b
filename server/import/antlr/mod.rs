//! ANTLR 4: joins a grammar with its lexer and its imports, by ANTLR's rules.

mod end;
mod lazy;
mod parse;
mod sets;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{self, Definition, Draft, MAIN_MODE, ModeChange, Token};
use super::sources::{Fault, FileId, Sources, Span};
use super::term::Term;
use super::{ties, unroll};
use parse::{File, LexerRule};

pub(super) fn read(sources: &mut Sources, id: FileId) -> Result<Draft, Fault> {
    let mut grammar = load(sources, id)?;
    if let Some((vocabulary, span)) = grammar.vocabulary.take() {
        // A combined grammar `X` has a lexer named `XLexer`.
        let combined = vocabulary.strip_suffix("Lexer").unwrap_or(&vocabulary);
        let lexer = sources
            .read_beside(&span, &[candidates(&vocabulary), candidates(combined)].concat())?;
        let mut lexer = load(sources, lexer)?;
        lexer.rules.clear();
        grammar.ignores_case |= lexer.ignores_case;
        grammar.absorb(lexer);
    }
    let header = Span { file: id, bytes: 0..0 };
    if grammar.rules.is_empty() {
        return Err(
            header.fault("this grammar has no parser rule; name the parser grammar that uses it")
        );
    }
    draft::check_count(grammar.rules.len() + grammar.lexer_rules.len(), &header)?;
    check_names(&grammar)?;

    let mut draft = Draft { ignores_case: grammar.ignores_case, ..Draft::default() };
    draft.warnings.append(&mut grammar.warnings);
    draft.start = end::likely_start(&grammar.rules);
    draft.rules = end::without_end_token(with_token_names(&grammar));
    add_tokens(&mut draft, &grammar.lexer_rules)?;
    if grammar.lexer_has_code {
        mark_external(&mut draft, &grammar.declared);
    }
    // A predicate mostly asks what came before. So does `%contextual`.
    let guarded: FxHashSet<&str> = grammar
        .lexer_rules
        .iter()
        .filter(|rule| rule.has_predicate)
        .map(|rule| rule.definition.name.as_str())
        .collect();
    if !guarded.is_empty() {
        let kinds = draft
            .tokens
            .iter()
            .filter(|token| guarded.contains(token.name.as_str()))
            .filter_map(Token::kind);
        let kinds: BTreeSet<String> = kinds.map(Into::into).collect();
        draft.contextual = (!kinds.is_empty()).then(|| kinds.into_iter().collect());
        ties::let_yield(&mut draft, &guarded)?;
    }
    Ok(draft)
}

/// Finds the tokens that rules use and only code can make: those that are merely declared, and those of modes that
/// no command enters.
fn mark_external(draft: &mut Draft, declared: &[(String, Span)]) {
    let (mut entered, mut known) = (FxHashSet::from_iter([MAIN_MODE]), 0);
    let is_in = |token: &Token, modes: &FxHashSet<&str>| {
        token.modes.iter().any(|mode| modes.contains(&**mode))
    };
    while std::mem::replace(&mut known, entered.len()) < entered.len() {
        for token in &draft.tokens {
            if is_in(token, &entered) {
                entered.extend(token.changes.iter().filter_map(ModeChange::target));
            }
        }
    }
    let (live, closed): (Vec<&Token>, Vec<&Token>) =
        draft.tokens.iter().partition(|token| is_in(token, &entered));
    let terms = draft.rules.iter().flat_map(|rule| rule.body.walk());
    let mut needed: FxHashSet<&str> = terms
        .filter_map(|term| if let Term::Token(name) = term { Some(&**name) } else { None })
        .collect();
    for token in live {
        needed.remove(token.kind().unwrap_or(&token.name));
    }
    let closed = closed.into_iter().filter_map(|token| Some((token.kind()?, &token.span)));
    for (name, span) in declared.iter().map(|(name, span)| (&**name, span)).chain(closed) {
        if needed.remove(name) {
            draft.warnings.push(span.fault(format!("only code makes `{name}`")));
            draft.external.push(name.into());
        }
    }
}

/// A grammar with all that it imports. An import takes the root's `caseInsensitive`, and counts once.
fn load(sources: &mut Sources, id: FileId) -> Result<File, Fault> {
    let mut grammar = parse::file(&sources.text(id), id, None)?;
    let mut pending: Vec<_> = grammar.imports.drain(..).rev().collect();
    let mut seen = FxHashSet::default();
    while let Some((name, span)) = pending.pop() {
        let imported = sources.read_beside(&span, &candidates(&name))?;
        if imported == id {
            return Err(span.fault(format!("`{name}` imports itself")));
        }
        if seen.insert(imported) {
            let mut file =
                parse::file(&sources.text(imported), imported, Some(grammar.ignores_case))?;
            pending.extend(file.imports.drain(..).rev());
            grammar.absorb(file);
        }
    }
    Ok(grammar)
}

/// Maven keeps imported grammars in a folder of their own.
fn candidates(name: &str) -> Vec<String> {
    ["", "imports/", "../imports/"].iter().map(|folder| format!("{folder}{name}.g4")).collect()
}

impl File {
    /// Adds the rules of `other` that this file does not override.
    fn absorb(&mut self, other: File) {
        let lexer_names = self.lexer_rules.iter().map(|rule| &rule.definition);
        let own: FxHashSet<String> =
            self.rules.iter().chain(lexer_names).map(|rule| rule.name.clone()).collect();
        self.rules.extend(other.rules.into_iter().filter(|rule| !own.contains(&rule.name)));
        self.lexer_rules.extend(
            other.lexer_rules.into_iter().filter(|rule| !own.contains(&rule.definition.name)),
        );
        self.declared.extend(other.declared);
        self.uses.extend(other.uses.into_iter().filter(|used| !own.contains(&used.by)));
        self.warnings.extend(other.warnings);
        self.lexer_has_code |= other.lexer_has_code;
    }
}

fn check_names(grammar: &File) -> Result<(), Fault> {
    let mut defined = FxHashSet::default();
    for rule in grammar.rules.iter().chain(grammar.lexer_rules.iter().map(|rule| &rule.definition))
    {
        if !defined.insert(rule.name.as_str()) {
            return Err(rule.span.fault(format!("`{}` is defined twice", rule.name)));
        }
    }
    match grammar.uses.iter().find(|used| !defined.contains(used.name.as_str())) {
        Some(used) => {
            Err(used.span.fault(crate::grammar::undefined(&used.name, defined.into_iter())))
        }
        None => Ok(()),
    }
}

/// The parser rules, with each literal that is all of a lexer rule replaced by that rule's name.
fn with_token_names(grammar: &File) -> Vec<Definition> {
    let mut aliases: FxHashMap<&str, &str> = FxHashMap::default();
    for rule in &grammar.lexer_rules {
        if let Some(literal) = &rule.literal {
            aliases.entry(literal).or_insert(&rule.definition.name);
        }
    }
    let mut named = |term: &Term| match term {
        Term::Literal(text) => aliases.get(text.as_str()).map(|name| Term::Token((*name).into())),
        _ => None,
    };
    grammar
        .rules
        .iter()
        .map(|rule| Definition { body: rule.body.replacing(&mut named), ..rule.clone() })
        .collect()
}

fn add_tokens(draft: &mut Draft, rules: &[LexerRule]) -> Result<(), Fault> {
    draft.fragments =
        rules.iter().map(|rule| (rule.definition.name.clone(), rule.definition.clone())).collect();
    unroll::unroll(
        draft,
        &rules.iter().map(|rule| rule.definition.name.clone()).collect::<Vec<_>>(),
    )?;
    let mut splitter = lazy::Splitter::new(&draft.fragments);
    for rule in rules {
        let whole = &draft.fragments[&rule.definition.name].body;
        let is_uniform = |first: &Token| {
            rule.alternatives
                .iter()
                .all(|other| other.product == first.product && other.changes == first.changes)
        };
        let tokens = match rule.alternatives.first() {
            Some(first) if is_uniform(first) => {
                vec![Token { body: whole.clone(), ..first.clone() }]
            }
            _ => rule.alternatives.clone(),
        };
        for token in tokens {
            let bodies = splitter.split(&token.body).unwrap_or_else(|| vec![token.body.clone()]);
            draft::check_count(draft.tokens.len() + bodies.len(), &token.span)?;
            draft.tokens.extend(bodies.into_iter().map(|body| Token { body, ..token.clone() }));
        }
    }
    Ok(())
}
