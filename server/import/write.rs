//! Prints a draft as `.darn` text.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{self, Draft, MAIN_MODE, ModeChange, Product, Token};
use super::names::{Names, Role};
use super::sources::{Fault, Span};
use super::term::Term;

/// Longer statements get a line for each alternative.
const WIDTH: usize = 110;
const MAX_TEXT_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Written {
    pub text: String,
    /// Where each statement starts, and what it was made from.
    pub origins: Vec<(usize, Span)>,
    pub rule_names: FxHashMap<String, String>,
}

pub(super) fn darn(draft: &Draft) -> Result<Written, Fault> {
    let mut writer = Writer {
        draft,
        written: Written::default(),
        names: Names::default(),
        span: Span::default(),
        shared: FxHashSet::default(),
        fragments: vec![],
    };
    writer.name_definitions();
    writer.directives()?;
    writer.rules()?;
    writer.tokens()?;
    writer.fragments()?;
    Ok(writer.written)
}

struct Writer<'a> {
    draft: &'a Draft,
    written: Written,
    names: Names,
    /// What is being written.
    span: Span,
    /// The fragments for which the token of the same name can stand.
    shared: FxHashSet<&'a str>,
    /// The other fragments that have been used and are still to write.
    fragments: Vec<String>,
}

impl Writer<'_> {
    fn name_definitions(&mut self) {
        // Names that need no change go first, so that they keep their spelling.
        let mut rules: Vec<&String> = self.draft.rules.iter().map(|rule| &rule.name).collect();
        rules.sort_by_key(|name| {
            name.contains(|c: char| c.is_uppercase() || !super::cursor::is_wordy(c))
        });
        for rule in rules {
            self.written.rule_names.insert(rule.clone(), self.names.of(Role::Rule, rule));
        }
        let mut seen = FxHashSet::default();
        for token in self.draft.tokens.iter().filter(|token| seen.insert(&token.name)) {
            self.names.of(Role::Token, &token.name);
            if self
                .draft
                .fragments
                .get(&token.name)
                .is_some_and(|fragment| fragment.body == token.body)
            {
                self.shared.insert(&token.name);
            }
        }
    }

    fn directives(&mut self) -> Result<(), Fault> {
        let draft = self.draft;
        let mut lines =
            vec![format!("%start {}", self.names.of(Role::Rule, &draft.start)), "%ordered".into()];
        lines.extend(draft.ignores_case.then(|| "%ignorecase".into()));
        if let Some(tokens) = &draft.contextual {
            lines.push(tokens.iter().fold("%contextual".into(), |line, name| {
                line + " " + &self.names.of(Role::Token, name)
            }));
        }
        lines.extend(
            draft
                .external
                .iter()
                .map(|name| format!("%external {}", self.names.of(Role::Token, name))),
        );
        let mut soft: BTreeMap<&Term, Vec<String>> = BTreeMap::new();
        for (token, plain) in &draft.soft {
            soft.entry(plain).or_default().push(self.term(token)?);
        }
        for (plain, tokens) in soft {
            lines.push(format!("%soft {} as {}", tokens.join(" "), self.term(plain)?));
        }
        lines.iter().try_for_each(|line| self.statement(line))
    }

    fn rules(&mut self) -> Result<(), Fault> {
        self.written.text.push('\n');
        for rule in &self.draft.rules {
            self.span = rule.span.clone();
            let name = self.names.of(Role::Rule, &rule.name);
            // A rule that is only itself derives nothing.
            let itself = Term::Rule(rule.name.clone());
            self.definition(
                &name,
                if rule.body == Term::NEVER { &itself } else { &rule.body },
                "",
            )?;
        }
        Ok(())
    }

    fn tokens(&mut self) -> Result<(), Fault> {
        let tokens = &self.draft.tokens;
        let mut modes = vec![MAIN_MODE.to_owned()];
        let mut defined = FxHashSet::default();
        self.written.text.push('\n');
        for token in tokens {
            self.span = token.span.clone();
            if token.modes != modes {
                modes.clone_from(&token.modes);
                self.mode(&modes)?;
            }
            self.token(token, defined.insert(&token.name))?;
        }
        let entered = tokens.iter().flat_map(|token| &token.changes).filter_map(ModeChange::target);
        let filled: FxHashSet<&str> =
            tokens.iter().flat_map(|token| &token.modes).map(String::as_str).collect();
        let empty: BTreeSet<&str> = entered.filter(|mode| !filled.contains(mode)).collect();
        empty.into_iter().try_for_each(|mode| self.mode(&[mode.into()]))
    }

    fn mode(&mut self, modes: &[String]) -> Result<(), Fault> {
        let names: Vec<String> = modes.iter().map(|mode| self.names.of(Role::Mode, mode)).collect();
        self.statement(&format!("\n%mode {}", names.join(" ")))
    }

    fn token(&mut self, token: &Token, is_first_of_name: bool) -> Result<(), Fault> {
        let mut actions = vec![];
        match (&token.product, token.kind()) {
            (Product::Keep, _) if is_first_of_name => {}
            (_, Some(kind)) => actions.push(format!("type {}", self.names.of(Role::Token, kind))),
            (Product::More, _) => actions.push("more".into()),
            _ => actions.push("skip".into()),
        }
        actions.extend(token.changes.iter().map(|change| match change {
            ModeChange::Push(mode) => format!("push {}", self.names.of(Role::Mode, mode)),
            ModeChange::Switch(mode) => format!("switch {}", self.names.of(Role::Mode, mode)),
            ModeChange::Pop => "pop".into(),
        }));
        let mut tail = token.guard.as_ref().map_or(String::new(), |guard| {
            format!(" {} /{}/", if guard.is_wanted { "before" } else { "unless" }, guard.regex)
        });
        if !actions.is_empty() {
            tail += &format!(" -> {}", actions.join(", "));
        }
        let name = match is_first_of_name {
            true => self.names.of(Role::Token, &token.name),
            false => self.names.fresh(Role::Token, &token.name),
        };
        self.definition(&name, &token.body, &tail)
    }

    fn fragments(&mut self) -> Result<(), Fault> {
        let mut done = FxHashSet::default();
        while !self.fragments.is_empty() {
            self.written.text += if done.is_empty() { "\n" } else { "" };
            for name in std::mem::take(&mut self.fragments)
                .into_iter()
                .filter(|name| done.insert(name.clone()))
            {
                let fragment = &self.draft.fragments[&name];
                self.span = fragment.span.clone();
                let head = format!("%fragment {}", self.names.of(Role::Fragment, &name));
                self.definition(&head, &fragment.body, "")?;
            }
        }
        Ok(())
    }

    fn definition(&mut self, head: &str, body: &Term, tail: &str) -> Result<(), Fault> {
        let alternatives =
            if *body == Term::NEVER { std::slice::from_ref(body) } else { body.alternatives() };
        let alternatives: Vec<String> =
            alternatives.iter().map(|term| self.sequence(term)).collect::<Result<_, _>>()?;
        let line = format!("{head} = {}{tail}", alternatives.join(" | "));
        if line.len() <= WIDTH || alternatives.len() == 1 {
            return self.statement(line.trim_end());
        }
        self.statement(format!("{head} =\n    {}{tail}", alternatives.join("\n  | ")).trim_end())
    }

    fn sequence(&mut self, term: &Term) -> Result<String, Fault> {
        Ok(term
            .parts()
            .iter()
            .map(|part| self.term(part))
            .collect::<Result<Vec<_>, _>>()?
            .join(" "))
    }

    /// The term in a form that an operator can follow.
    fn term(&mut self, term: &Term) -> Result<String, Fault> {
        Ok(match term {
            Term::Rule(name) => self.names.of(Role::Rule, name),
            Term::Token(name) => self.names.of(Role::Token, name),
            Term::Fragment(name) if self.shared.contains(name.as_str()) => {
                self.names.of(Role::Token, name)
            }
            Term::Fragment(name) if self.draft.fragments.contains_key(name) => {
                self.fragments.push(name.clone());
                self.names.of(Role::Fragment, name)
            }
            Term::Fragment(name) => {
                return Err(self.span.fault(format!("`{name}` is not defined")));
            }
            Term::Literal(text) => serde_json::Value::from(text.as_str()).to_string(),
            Term::Sequence(_) => format!("({})", self.sequence(term)?),
            Term::Choice(alternatives) if !alternatives.is_empty() => {
                let alternatives = alternatives.iter().map(|term| self.sequence(term));
                format!("({})", alternatives.collect::<Result<Vec<_>, _>>()?.join(" | "))
            }
            Term::Repeat { inner, operator, is_lazy: false } => {
                format!("{}{operator}", self.term(inner)?)
            }
            // Only a regex can say "lazy", or "nothing".
            _ => format!("/{}/", self.draft.regex(term, &self.span)?),
        })
    }

    fn statement(&mut self, text: &str) -> Result<(), Fault> {
        self.written.origins.push((self.written.text.len(), self.span.clone()));
        self.written.text += text;
        self.written.text += " ;\n";
        if self.written.text.len() > MAX_TEXT_BYTES {
            Err(draft::too_large(&self.span))
        } else {
            Ok(())
        }
    }
}
