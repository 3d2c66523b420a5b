//! Gives each token a kind, and builds the lexicon from their definitions.

use std::ops::Range;

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::compile::undefined;
use super::guards::{self, Guard};
use super::patterns::Patterns;
use super::syntax::{Action, Ending, Node, Statement, Term, TokenDefinition};
use super::{GrammarError, Kind, KindInfo, samples};
use crate::lexer::{self, Layout, Lexicon, ModeChange, ModeId, Pattern, Product};

const MAX_KINDS: usize = 10_000;
const MAIN: ModeId = ModeId(0);

#[derive(Default)]
pub(super) struct Tokens<'a> {
    pub kinds: Vec<KindInfo>,
    named: FxHashMap<&'a str, Kind>,
    literals: FxHashMap<String, Kind>,
    /// The literals that no statement defines.
    implied: Vec<(String, Kind)>,
    definitions: Vec<(&'a TokenDefinition, Vec<ModeId>)>,
    bodies: FxHashMap<&'a str, &'a Term>,
    /// Each mode's name, and the modes that it extends.
    modes: Vec<(&'a str, Vec<ModeId>)>,
    pub guards: Vec<Guard>,
    pub ignore_case: bool,
    is_ordered: bool,
}

impl<'a> Tokens<'a> {
    pub fn declare(statements: &'a [Statement]) -> Result<Self, GrammarError> {
        let has = |word: &str| {
            statements
                .iter()
                .any(|statement| matches!(statement, Statement::Directive { name, .. } if name.text == word))
        };
        let mut tokens = Tokens {
            ignore_case: has("ignorecase"),
            is_ordered: has("ordered"),
            ..Tokens::default()
        };
        tokens.modes.push(("main", vec![]));
        for display in ["the end of the file", "stray text"] {
            tokens.kinds.push(KindInfo {
                name: display.into(),
                display: display.into(),
                ..KindInfo::default()
            });
        }
        let (mut modes, mut bodiless) = (vec![MAIN], vec![]);
        for statement in statements {
            let named_body = match statement {
                Statement::Token(token) => {
                    tokens.declare_token(token, &modes)?;
                    bodiless.extend(token.actions.iter().filter_map(|action| match action {
                        Action::Type(term) => Some(term),
                        _ => None,
                    }));
                    token.name.as_ref().map(|name| (name, &token.body))
                }
                Statement::Fragment { name, body } => Some((name, body)),
                Statement::Directive { name, arguments } => {
                    match name.text.as_str() {
                        "mode" => modes = tokens.declare_modes(arguments)?,
                        "newline" | "external" => bodiless.extend(arguments),
                        "indent" => bodiless.extend(arguments.iter().take(2)),
                        _ => {}
                    }
                    None
                }
                _ => None,
            };
            if let Some((name, body)) = named_body
                && tokens.bodies.insert(&name.text, body).is_some()
            {
                return Err(GrammarError::new(
                    &name.range,
                    format!("`{}` is defined twice", name.text),
                ));
            }
        }
        for term in bodiless {
            match &term.node {
                Node::Name(name) if !tokens.named.contains_key(name.as_str()) => {
                    tokens.add_named(name, &term.range)?
                }
                _ => tokens.kind(term)?,
            };
        }
        Ok(tokens)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.named.keys().copied()
    }

    /// The kind that a name or a literal stands for. A new literal defines one.
    pub fn kind(&mut self, term: &Term) -> Result<Kind, GrammarError> {
        let error = |message: String| GrammarError::new(&term.range, message);
        match &term.node {
            Node::Name(name) => self.named.get(name.as_str()).copied().ok_or_else(|| {
                if self.bodies.contains_key(name.as_str()) {
                    error(format!("`{name}` is a fragment, which only tokens and rewrites can use"))
                } else {
                    error(undefined(name, self.names()))
                }
            }),
            Node::Literal(text) if !text.is_empty() => {
                if let Some(&kind) = self.literals.get(&self.literal_key(text)) {
                    return Ok(kind);
                }
                let name = serde_json::Value::from(text.as_str()).to_string();
                let kind = self.add(KindInfo { name, ..KindInfo::default() }, &term.range)?;
                self.spell(kind, text);
                self.literals.insert(self.literal_key(text), kind);
                self.implied.push((text.clone(), kind));
                Ok(kind)
            }
            Node::Regex(_) => {
                Err(error("a regex needs a token of its own, such as `WORD = /\\w+/ ;`".into()))
            }
            _ => Err(error("a token must stand here".into())),
        }
    }

    /// Nothing if the term names no fragment.
    pub fn fragment(&self, term: &Term) -> Result<Option<Hir>, GrammarError> {
        let body = match &term.node {
            Node::Name(name) if !self.named.contains_key(name.as_str()) => {
                self.bodies.get(name.as_str())
            }
            _ => None,
        };
        let mut regexes = Patterns::new(self.ignore_case);
        regexes.bodies = self.bodies.clone();
        body.map(|body| regexes.regex(body)).transpose()
    }

    pub fn info(&mut self, term: &Term) -> Result<&mut KindInfo, GrammarError> {
        let kind = self.kind(term)?;
        Ok(&mut self.kinds[kind.index()])
    }

    /// Adds to the guard of the token that `term` names.
    pub fn guard(
        &mut self,
        term: &Term,
        previous: &[Kind],
        is_wanted: bool,
    ) -> Result<(), GrammarError> {
        self.kind(term)?;
        let is_named = |token: &TokenDefinition| matches!((&token.name, &term.node), (Some(own), Node::Name(name)) if own.text == *name);
        let error = |message: &str| GrammarError::new(&term.range, message);
        let pattern = (self.definitions.iter().position(|(token, _)| is_named(token)))
            .ok_or_else(|| error("a guard needs the name of a token that has a definition"))?;
        let (previous, range) = (previous.to_vec(), term.range.clone());
        match self.guards.iter_mut().find(|guard| guard.pattern == pattern) {
            Some(guard) if guard.is_wanted == is_wanted => guard.previous.extend(previous),
            Some(_) => return Err(error("a token cannot have both `after` and `unless after`")),
            None => self.guards.push(Guard { pattern, previous, is_wanted, range }),
        }
        Ok(())
    }

    /// A kind without text, for a condition on a gap.
    pub fn add_gap(
        &mut self,
        name: &str,
        display: &str,
        range: &Range<usize>,
    ) -> Result<Kind, GrammarError> {
        let (name, display) = (name.into(), display.into());
        self.add(KindInfo { name, display, is_layout: true, ..KindInfo::default() }, range)
    }

    pub fn finish(
        mut self,
        layout: Option<Layout>,
    ) -> Result<(Vec<KindInfo>, Lexicon), GrammarError> {
        let mut regexes = Patterns::new(self.ignore_case);
        regexes.bodies = self.bodies.clone();
        // Each with whether it wins ties as a literal, and its modes.
        let mut patterns: Vec<(Pattern, bool, Vec<ModeId>)> = vec![];
        for (token, modes) in std::mem::take(&mut self.definitions) {
            patterns.push((
                self.pattern(token, &mut regexes)?,
                !self.is_ordered && matches!(token.body.node, Node::Literal(_)),
                modes,
            ));
        }
        for (text, kind) in &self.implied {
            let product = Product::Token(*kind);
            let pattern = Pattern {
                regex: regexes.literal(text),
                ending: None,
                product,
                changes: vec![],
                source: 0..0,
            };
            patterns.push((pattern, true, vec![MAIN]));
        }
        let members = |mode: usize| {
            let lineage = self.lineage(ModeId(mode as u16));
            let rank = |(index, (_, is_literal, modes)): (usize, &(Pattern, bool, Vec<ModeId>))| {
                let is_awaited =
                    self.guards.iter().any(|one| one.pattern == index && one.is_wanted);
                let distance = lineage.iter().position(|mode| modes.contains(mode))?;
                Some((distance, (!is_awaited, !is_literal), index))
            };
            let mut ranked: Vec<_> = patterns.iter().enumerate().filter_map(rank).collect();
            ranked.sort();
            ranked.into_iter().map(|(_, _, index)| index).collect()
        };
        let mut modes: Vec<Vec<usize>> = (0..self.modes.len()).map(members).collect();
        let guarded_modes = guards::add_variants(&self.guards, &mut modes, self.kinds.len())?;
        let mut lexicon =
            Lexicon::new(patterns.into_iter().map(|entry| entry.0).collect(), &modes, layout)?;
        lexicon.guarded_modes = guarded_modes;
        self.invent_samples(&lexicon, &modes);
        self.spell_marks(&lexicon);
        Ok((self.kinds, lexicon))
    }

    fn declare_token(
        &mut self,
        token: &'a TokenDefinition,
        modes: &[ModeId],
    ) -> Result<(), GrammarError> {
        self.definitions.push((token, modes.to_vec()));
        let Some(name) = &token.name else { return Ok(()) };
        let kind = self.add_named(&name.text, &name.range)?;
        let keeps_kind = token
            .actions
            .iter()
            .all(|action| matches!(action, Action::Push(_) | Action::Pop | Action::Switch(_)));
        if let Node::Literal(text) = &token.body.node
            && keeps_kind
            && !matches!(token.ending, Some(Ending::Until { .. }))
        {
            self.spell(kind, text);
            self.literals.entry(self.literal_key(text)).or_insert(kind);
        }
        Ok(())
    }

    fn declare_modes(&mut self, arguments: &'a [Term]) -> Result<Vec<ModeId>, GrammarError> {
        let (mut declared, mut is_base): (Vec<ModeId>, bool) = (vec![], false);
        for argument in arguments {
            let Node::Name(name) = &argument.node else {
                return Err(GrammarError::new(&argument.range, "a mode's name must stand here"));
            };
            if name == "extends" {
                is_base = true;
            } else if is_base {
                let base = self.mode(name, &argument.range)?;
                declared.iter().for_each(|mode| self.modes[mode.index()].1.push(base));
            } else if let Ok(mode) = self.mode(name, &argument.range) {
                declared.push(mode);
            } else if self.modes.len() < MAX_KINDS {
                declared.push(ModeId(self.modes.len() as u16));
                self.modes.push((name, vec![]));
            }
        }
        Ok(declared)
    }

    pub fn mode(&self, name: &str, range: &Range<usize>) -> Result<ModeId, GrammarError> {
        let names = || self.modes.iter().map(|mode| mode.0);
        let found = names().position(|known| known == name).map(|index| ModeId(index as u16));
        found.ok_or_else(|| {
            GrammarError::new(range, format!("the mode {}", undefined(name, names())))
        })
    }

    /// The mode, then those that it extends, the nearest first.
    fn lineage(&self, mode: ModeId) -> Vec<ModeId> {
        let (mut lineage, mut done) = (vec![mode], 0);
        while let Some(mode) = lineage.get(done) {
            let bases = self.modes[mode.index()].1.iter().filter(|base| !lineage.contains(base));
            lineage.extend(bases.copied().collect::<Vec<_>>());
            done += 1;
        }
        lineage
    }

    fn pattern(
        &mut self,
        token: &'a TokenDefinition,
        regexes: &mut Patterns<'a>,
    ) -> Result<Pattern, GrammarError> {
        let mut product = token
            .name
            .as_ref()
            .map_or(Product::Skip, |name| Product::Token(self.named[name.text.as_str()]));
        let mut changes = vec![];
        for action in &token.actions {
            match action {
                Action::Skip => product = Product::Skip,
                Action::Join => product = Product::Join,
                Action::More => product = Product::More,
                Action::Type(term) => product = Product::Token(self.kind(term)?),
                Action::Push(mode) => {
                    changes.push(ModeChange::Push(self.mode(&mode.text, &mode.range)?))
                }
                Action::Switch(mode) => {
                    changes.push(ModeChange::Switch(self.mode(&mode.text, &mode.range)?))
                }
                Action::Pop => changes.push(ModeChange::Pop),
            }
        }
        let ending = match (&token.ending, &token.body.node) {
            (None, _) => None,
            (Some(Ending::Before(guard)), _) => {
                Some(lexer::Ending::Guard { regex: regexes.regex(guard)?, wanted: true })
            }
            (Some(Ending::Unless(guard)), _) => {
                Some(lexer::Ending::Guard { regex: regexes.regex(guard)?, wanted: false })
            }
            (Some(Ending::Until { closer, nested: false }), _) => {
                Some(lexer::Ending::Until { closer: closer.clone() })
            }
            (Some(Ending::Until { closer, .. }), Node::Literal(opener)) if !opener.is_empty() => {
                Some(lexer::Ending::Nested { opener: opener.clone(), closer: closer.clone() })
            }
            _ => {
                return Err(GrammarError::new(
                    &token.body.range,
                    "the opener of a nested token must be a literal",
                ));
            }
        };
        Ok(Pattern {
            regex: regexes.regex(&token.body)?,
            ending,
            product,
            changes,
            source: token.body.range.clone(),
        })
    }

    fn invent_samples(&mut self, lexicon: &Lexicon, modes: &[Vec<usize>]) {
        let mut scanner = lexer::Scanner::new(lexicon);
        for (mode, members) in modes.iter().enumerate() {
            for pattern in members.iter().map(|&index| &lexicon.patterns[index]) {
                let Product::Token(kind) = pattern.product else { continue };
                let info = &mut self.kinds[kind.index()];
                if info.sample.is_some() {
                    continue;
                }
                let after = match &pattern.ending {
                    Some(lexer::Ending::Guard { regex, wanted: true }) => {
                        samples::candidates(regex).next()
                    }
                    _ => None,
                };
                let mut mode_matches = |text: &String| {
                    let followed = text.clone() + after.as_deref().unwrap_or_default();
                    let found = scanner.first_match(lexicon, ModeId(mode as u16), &followed, None);
                    found.end == text.len()
                        && found
                            .pattern
                            .is_some_and(|found| lexicon.patterns[found].product == pattern.product)
                };
                let closed = |text: String| {
                    lexicon.closer_of(pattern, &text).map_or(text.clone(), |closer| text + &closer)
                };
                info.sample =
                    samples::candidates(&pattern.regex).map(closed).find(&mut mode_matches);
                if let Some(text) = info
                    .sample
                    .clone()
                    .filter(|_| pattern.ending.is_none() && is_one_word(&pattern.regex))
                {
                    self.spell_as_shown(kind, &text);
                }
            }
        }
    }

    fn add_named(&mut self, name: &'a str, range: &Range<usize>) -> Result<Kind, GrammarError> {
        let kind = self.add(
            KindInfo { name: name.into(), display: default_display(name), ..KindInfo::default() },
            range,
        )?;
        self.named.insert(name, kind);
        Ok(kind)
    }

    fn add(&mut self, info: KindInfo, range: &Range<usize>) -> Result<Kind, GrammarError> {
        if self.kinds.len() >= MAX_KINDS {
            return Err(GrammarError::new(
                range,
                format!("the grammar has more tokens than the limit of {MAX_KINDS}"),
            ));
        }
        self.kinds.push(info);
        Ok(Kind(self.kinds.len() as u16 - 1))
    }

    /// `/:/ unless /\S/` is a mark, and no content, though it has a guard or a `%sample`.
    fn spell_marks(&mut self, lexicon: &Lexicon) {
        for pattern in &lexicon.patterns {
            let Product::Token(kind) = pattern.product else { continue };
            let info = &self.kinds[kind.index()];
            let is_plain = matches!(pattern.ending, None | Some(lexer::Ending::Guard { .. }));
            if info.is_literal || !is_plain || !is_one_word(&pattern.regex) {
                continue;
            }
            let alike = lexicon.patterns.iter().filter(|other| other.product == pattern.product);
            if let Some(text) = info.sample.clone().filter(|_| alike.count() == 1) {
                self.spell_as_shown(kind, &text);
            }
        }
    }

    /// Keeps its `%display`.
    fn spell_as_shown(&mut self, kind: Kind, text: &str) {
        let display = std::mem::take(&mut self.kinds[kind.index()].display);
        self.spell(kind, text);
        let info = &mut self.kinds[kind.index()];
        if display != default_display(&info.name) {
            info.display = display;
        }
    }

    fn spell(&mut self, kind: Kind, text: &str) {
        let info = &mut self.kinds[kind.index()];
        let shown: String = text
            .chars()
            .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
            .collect();
        (info.is_literal, info.display, info.sample) =
            (true, format!("`{shown}`"), Some(text.into()));
    }

    fn literal_key(&self, text: &str) -> String {
        if self.ignore_case { text.to_lowercase() } else { text.into() }
    }
}

/// `FLOAT_LITERAL` is "a float literal".
pub(crate) fn default_display(name: &str) -> String {
    let mut words = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            words.push(' ');
        }
        words.extend(if letter == '_' { ' ' } else { letter }.to_lowercase());
    }
    let words = words.trim();
    format!("{} {words}", if words.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

/// Whether a regex matches one text, in any case: a keyword or a mark, though not written as a literal.
fn is_one_word(regex: &Hir) -> bool {
    use regex_syntax::hir::{Class, HirKind};
    match regex.kind() {
        HirKind::Literal(_) | HirKind::Look(_) => true,
        HirKind::Capture(group) => is_one_word(&group.sub),
        HirKind::Concat(parts) => parts.iter().all(is_one_word),
        HirKind::Class(Class::Unicode(class)) => {
            class.ranges().first().is_some_and(|first| {
                let mut cases = regex_syntax::hir::ClassUnicode::new([
                    regex_syntax::hir::ClassUnicodeRange::new(first.start(), first.start()),
                ]);
                cases.case_fold_simple();
                let mut others = class.clone();
                others.difference(&cases);
                others.ranges().is_empty()
            })
        }
        _ => false,
    }
}
