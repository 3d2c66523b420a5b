//! Lark: resolves imports and templates, and stands in for its contextual lexer.

mod parse;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{self, Definition, Draft, Product, Token};
use super::sources::{Fault, FileId, Sources, Span};
use super::term::Term;
use super::ties;
use crate::grammar::undefined;
use parse::{Change, Entry, Import};

const LIBRARY: [(&str, &str); 3] = [
    ("common", include_str!("common.lark")),
    ("unicode", include_str!("unicode.lark")),
    ("python", include_str!("python.lark")),
];
/// Modules that import each other twice over would otherwise be read without end.
const MAX_IMPORTS: usize = 256;

pub(super) fn read(sources: &mut Sources, id: FileId) -> Result<Draft, Fault> {
    let text = sources.text(id);
    let mut loader = Loader { sources, importers: vec![id], imports: 0, warnings: vec![] };
    let Module { entries, ignored } = loader.module(&text, id)?;
    let mut draft =
        Draft { contextual: Some(vec![]), warnings: loader.warnings, ..Draft::default() };
    draft.rules = rules(&entries)?;
    let start = draft.rules.iter().find(|rule| rule.name == "start");
    let start =
        start.or(draft.rules.iter().find(|rule| rule.span.file == id)).or(draft.rules.first());
    draft.start =
        start.ok_or(Span { file: id, bytes: 0..0 }.fault("the grammar has no rule"))?.name.clone();
    add_tokens(&mut draft, &entries, &ignored);
    ties::share_all(&mut draft)?;
    Ok(draft)
}

struct Module {
    entries: Vec<Entry>,
    ignored: FxHashSet<String>,
}

struct Loader<'a> {
    sources: &'a mut Sources,
    importers: Vec<FileId>,
    imports: usize,
    warnings: Vec<Fault>,
}

impl Loader<'_> {
    fn module(&mut self, text: &str, id: FileId) -> Result<Module, Fault> {
        let mut file = parse::file(text, id)?;
        self.warnings.append(&mut file.warnings);
        let mut entries = vec![];
        for import in &file.imports {
            entries.extend(self.import(import)?);
            draft::check_count(entries.len(), &import.span)?;
        }
        let mut places: FxHashMap<String, usize> =
            entries.iter().map(|entry| entry.definition.name.clone()).zip(0..).collect();
        for (change, entry) in file.entries {
            let Definition { name, body, span } = &entry.definition;
            match (change, places.get(name).copied()) {
                (Change::Define, None) => {
                    places.insert(name.clone(), entries.len());
                    entries.push(entry);
                }
                (Change::Define, Some(_)) => {
                    return Err(span.fault(format!("`{name}` is defined twice")));
                }
                (_, None) => {
                    return Err(span.fault(undefined(name, places.keys().map(String::as_str))));
                }
                (Change::Override, Some(place)) => entries[place] = entry,
                (Change::Extend, Some(place)) => {
                    let earlier = &mut entries[place].definition.body;
                    *earlier =
                        Term::choice([body.clone(), std::mem::replace(earlier, Term::NEVER)]);
                }
            }
        }
        let uses = entries
            .iter()
            .flat_map(|entry| used_names(entry).map(|name| (name, &entry.definition.span)));
        let ignored = file.ignored.iter().map(|(name, span)| (name, span));
        if let Some((name, span)) =
            uses.chain(ignored).find(|(name, _)| !places.contains_key(*name))
        {
            return Err(span.fault(undefined(name, places.keys().map(String::as_str))));
        }
        Ok(Module { entries, ignored: file.ignored.into_iter().map(|(name, _)| name).collect() })
    }

    /// The names asked for, and under longer names all that they need.
    fn import(&mut self, import: &Import) -> Result<Vec<Entry>, Fault> {
        let entries = self.open(import)?;
        let by_name: FxHashMap<&String, &Entry> =
            entries.iter().map(|entry| (&entry.definition.name, entry)).collect();
        let module = import.module.last().cloned().unwrap_or_default();
        let renamed =
            |name: &String| match import.names.iter().find(|(original, _)| original == name) {
                Some((_, alias)) => alias.clone(),
                None if name.starts_with('_') => format!("_{module}__{name}"),
                None => format!("{module}__{name}"),
            };
        let (mut pending, mut needed): (Vec<&String>, _) =
            (import.names.iter().map(|names| &names.0).collect(), FxHashSet::default());
        while let Some(name) = pending.pop() {
            let missing =
                || import.span.fault(undefined(name, by_name.keys().map(|name| name.as_str())));
            if needed.insert(name) {
                pending.extend(used_names(by_name.get(name).ok_or_else(missing)?));
            }
        }
        let adopt = |entry: &Entry| {
            let body = entry.definition.body.replacing(&mut |term| match term {
                Term::Rule(name) if !entry.parameters.contains(name) => {
                    Some(Term::Rule(renamed(name)))
                }
                Term::Token(name) => Some(Term::Token(renamed(name))),
                _ => None,
            });
            let definition = Definition {
                name: renamed(&entry.definition.name),
                body,
                span: entry.definition.span.clone(),
            };
            Entry { definition, ..entry.clone() }
        };
        Ok(entries
            .iter()
            .filter(|entry| needed.contains(&entry.definition.name))
            .map(adopt)
            .collect())
    }

    fn open(&mut self, Import { module, span, .. }: &Import) -> Result<Vec<Entry>, Fault> {
        self.imports += 1;
        if self.imports > MAX_IMPORTS {
            return Err(
                span.fault(format!("the grammar has more imports than the limit of {MAX_IMPORTS}"))
            );
        }
        let path =
            module.iter().filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join("/")
                + ".lark";
        // Darn has only the terminals of Lark's Python grammar, so a whole copy goes first.
        let has_copy = *module == ["python"] && self.sources.folder(span.file).join(&path).exists();
        if let Some((_, text)) = LIBRARY.iter().find(|(name, _)| *module == [*name] && !has_copy) {
            let mut entries = self.module(text, span.file)?.entries;
            entries.iter_mut().for_each(|entry| entry.definition.span = span.clone());
            return Ok(entries);
        }
        let id = self.sources.read_beside(span, std::slice::from_ref(&path))?;
        if self.importers.contains(&id) {
            return Err(span.fault(format!("`{path}` imports itself")));
        }
        self.importers.push(id);
        let entries = self.module(&self.sources.text(id), id)?.entries;
        self.importers.pop();
        Ok(entries)
    }
}

fn used_names(entry: &Entry) -> impl Iterator<Item = &String> {
    entry.definition.body.walk().filter_map(|term| match term {
        Term::Rule(name) | Term::Token(name) if !entry.parameters.contains(name) => Some(name),
        _ => None,
    })
}

/// The plain rules, and a rule for each use of a template.
fn rules(entries: &[Entry]) -> Result<Vec<Definition>, Fault> {
    let (plain, templates): (Vec<&Entry>, _) = entries
        .iter()
        .filter(|entry| !entry.is_terminal)
        .partition(|entry| entry.parameters.is_empty());
    let mut rules: Vec<Definition> =
        plain.into_iter().map(|entry| entry.definition.clone()).collect();
    let mut instances =
        Instances { templates, names: FxHashMap::default(), added: vec![], terms: 0, fault: None };
    let mut done = 0;
    while let Some(rule) = rules.get_mut(done) {
        rule.body = instances.expand(&rule.body, &rule.span);
        if instances.terms > draft::MAX_EXPANSION {
            return Err(draft::too_large(&rule.span));
        }
        instances.fault.take().map_or(draft::check_count(done, &rule.span), Err)?;
        rules.append(&mut instances.added);
        done += 1;
    }
    Ok(rules)
}

struct Instances<'a> {
    templates: Vec<&'a Entry>,
    names: FxHashMap<Vec<Term>, String>,
    added: Vec<Definition>,
    terms: usize,
    fault: Option<Fault>,
}

impl Instances<'_> {
    fn expand(&mut self, body: &Term, span: &Span) -> Term {
        body.replacing(&mut |term| {
            let Term::Call(call) = term else { return None };
            let call = call.iter().map(|part| self.expand(part, span)).collect();
            Some(self.instance(call).unwrap_or_else(|| {
                self.fault = Some(
                    span.fault("this rule uses a template with the wrong number of arguments"),
                );
                Term::NEVER
            }))
        })
    }

    fn instance(&mut self, call: Vec<Term>) -> Option<Term> {
        if let Some(name) = self.names.get(&call) {
            return Some(Term::Rule(name.clone()));
        }
        let [Term::Rule(name), arguments @ ..] = &call[..] else { return None };
        let template = self.templates.iter().find(|entry| {
            entry.definition.name == *name && entry.parameters.len() == arguments.len()
        })?;
        let body = template.definition.body.replacing(&mut |term| {
            let Term::Rule(name) = term else { return None };
            let argument =
                &arguments[template.parameters.iter().position(|parameter| parameter == name)?];
            self.terms += argument.walk().count();
            (self.terms <= draft::MAX_EXPANSION).then(|| argument.clone())
        });
        self.terms += body.walk().count();
        let name = format!("{name} {}", self.names.len() + 1);
        self.added.push(Definition {
            name: name.clone(),
            body,
            span: template.definition.span.clone(),
        });
        self.names.insert(call, name.clone());
        Some(Term::Rule(name))
    }
}

/// As in Lark, a terminal that no rule uses is only a part of others.
fn add_tokens(draft: &mut Draft, entries: &[Entry], ignored: &FxHashSet<String>) {
    let mut terminals: Vec<&Entry> = entries.iter().filter(|entry| entry.is_terminal).collect();
    terminals.sort_by_key(|entry| Reverse(entry.priority));
    let aliases: FxHashMap<&Term, &String> = terminals
        .iter()
        .rev()
        .map(|entry| (&entry.definition.body, &entry.definition.name))
        .collect();
    let mut used = FxHashSet::default();
    for rule in &mut draft.rules {
        rule.body = rule.body.replacing(&mut |term| {
            let name = match term {
                Term::Token(name) => name,
                Term::Literal(_) => aliases.get(term)?,
                _ => return None,
            };
            used.insert(name.clone());
            // Rules never see an ignored terminal, so they must do without it.
            Some(if ignored.contains(name) { Term::EMPTY } else { Term::Token(name.clone()) })
        });
    }
    for entry in terminals {
        let Definition { name, body, span } = &entry.definition;
        let body = body.replacing(&mut |term| {
            if let Term::Token(name) = term { Some(Term::Fragment(name.clone())) } else { None }
        });
        let definition = Definition { name: name.clone(), body, span: span.clone() };
        if entry.is_external && used.contains(name) {
            draft.warnings.push(span.fault(format!("only code makes `{name}`")));
            draft.external.push(name.clone());
        } else if used.contains(name) || ignored.contains(name) {
            let product = if ignored.contains(name) { Product::Skip } else { Product::Keep };
            draft.tokens.push(Token {
                product,
                guard: entry.guard.clone(),
                ..Token::new(definition.clone())
            });
        }
        draft.fragments.insert(name.clone(), definition);
    }
}
