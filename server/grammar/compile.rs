//! Resolves the names in a grammar's statements, and applies its directives.

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::gaps::{self, Conditions};
use super::include::Whole;
use super::rewrite::{Names, Rewrite, regex};
use super::syntax::{self, Name, Node, Statement, Term};
use super::tokens::Tokens;
use super::{
    Customs, Expr, Grammar, GrammarError, Hint, Kind, Nesting, Regex, Rule, RuleId, amend, follows,
    pairs,
};
use crate::lexer::{Columns, Continuation, GapShape, Layout};

impl Grammar {
    pub fn compile(text: &str, start: Option<&str>) -> Result<Grammar, GrammarError> {
        let whole = Whole::of(text)?;
        Self::compile_whole(whole.text(), start).map_err(|error| whole.locate(error))
    }

    fn compile_whole(text: &str, start: Option<&str>) -> Result<Grammar, GrammarError> {
        let statements = amend::statements(text)?;
        let mut compiler = Compiler {
            tokens: Tokens::declare(&statements)?,
            customs: Customs::of(&statements)?,
            ..Compiler::default()
        };
        let mut definitions = vec![];
        for statement in &statements {
            if let Statement::Rule { name, body } = statement {
                if compiler.rule_ids.insert(&name.text, RuleId(definitions.len() as u32)).is_some()
                {
                    return Err(GrammarError::new(
                        &name.range,
                        format!("`{}` is defined twice", name.text),
                    ));
                }
                definitions.push((name, body));
            }
        }
        if definitions.is_empty() {
            return Err(GrammarError::new(&(0..0), "the grammar has no rule"));
        }
        for statement in &statements {
            if let Statement::Directive { name, arguments } = statement {
                compiler.directive(name, arguments)?;
            }
        }
        let rule = |&(name, body): &(&Name, &Term)| {
            let display = compiler.rule_displays.remove(&compiler.rule_ids[name.text.as_str()]);
            Ok(Rule { name: name.text.clone(), body: compiler.expr(body)?, display })
        };
        let mut rules: Vec<Rule> =
            definitions.iter().map(rule).collect::<Result<_, GrammarError>>()?;
        for statement in &statements {
            if let Statement::Rewrite(definition) = statement {
                let rewrite = definition.compile(&mut compiler)?;
                compiler.rewrites.push(rewrite);
            }
        }

        let start = match start {
            Some(name) => compiler.rule(name, &(0..0))?,
            None => compiler.start.unwrap_or(RuleId(0)),
        };
        if !productive_rules(&rules)[start.index()] {
            let name = definitions[start.index()].0;
            return Err(GrammarError::new(
                &name.range,
                format!("the language is empty: `{}` derives no text", name.text),
            ));
        }
        let names: Vec<_> = definitions.iter().map(|(name, _)| name.range.clone()).collect();
        let strict = compiler.with_soft(&compiler.strict_breaks);
        let breaks = compiler.conditions.iter_mut().find(|one| one.shape == GapShape::Break);
        breaks.into_iter().for_each(|breaks| breaks.strict.clone_from(&strict));
        let kinds = &compiler.tokens.kinds;
        let gaps = gaps::compile(&compiler.conditions, kinds, &mut rules, &names, start)?;
        let mut grammar = compiler.finish(rules, start)?;
        grammar.lexicon.gaps = gaps;
        Ok(grammar)
    }
}

/// Which rules derive some text.
pub(crate) fn productive_rules(rules: &[Rule]) -> Vec<bool> {
    let mut productive = vec![false; rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Grammars are mostly written from the top down.
        for (index, rule) in rules.iter().enumerate().rev() {
            if !productive[index] && rule.body.is_productive(&productive) {
                (productive[index], changed) = (true, true);
            }
        }
    }
    productive
}

pub(crate) fn undefined<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let distance =
        |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    match known.map(|other| (distance(other), other)).min() {
        Some((distance, nearest)) if distance <= name.len().div_ceil(3) => {
            format!("`{name}` is not defined; did you mean `{nearest}`?")
        }
        _ => format!("`{name}` is not defined"),
    }
}

#[derive(Default)]
struct Compiler<'a> {
    tokens: Tokens<'a>,
    rule_ids: FxHashMap<&'a str, RuleId>,
    rule_displays: FxHashMap<RuleId, String>,
    start: Option<RuleId>,
    /// For a kind, the others that may stand for it.
    soft: FxHashMap<Kind, Vec<Kind>>,
    pairs: Vec<(Kind, Kind)>,
    named: Vec<Kind>,
    customs: Customs,
    hints: Vec<Hint>,
    rewrites: Vec<Rewrite>,
    operand: Option<RuleId>,
    prompts: Vec<Regex>,
    is_data: bool,
    nesting: Option<Nesting>,
    external: Vec<Kind>,
    newline: Option<Kind>,
    blocks: Option<(Kind, Kind)>,
    block_heads: Vec<Kind>,
    brackets: Vec<Kind>,
    columns: Option<Columns>,
    contextual: Option<Vec<Kind>>,
    conditions: Vec<Conditions>,
    strict_breaks: Vec<Kind>,
}

impl Compiler<'_> {
    fn directive(&mut self, name: &Name, arguments: &[Term]) -> Result<(), GrammarError> {
        let is_word =
            |term: &Term, word: &str| matches!(&term.node, Node::Name(name) if name == word);
        let text = |term: &Term| match &term.node {
            Node::Literal(text) => Ok(text.clone()),
            _ => Err(GrammarError::new(&term.range, "a literal must stand here")),
        };
        match (name.text.as_str(), arguments) {
            ("mode", [_, ..]) | ("ignorecase" | "ordered", []) => {}
            ("contextual", _) => self.contextual = Some(self.kinds(arguments)?),
            ("start", [Term { node: Node::Name(rule), range }]) => {
                self.start = Some(self.rule(rule, range)?)
            }
            ("operand", [Term { node: Node::Name(rule), range }]) => {
                self.operand = Some(self.rule(rule, range)?)
            }
            ("soft", [others @ .., word, plain]) if is_word(word, "as") => {
                let others = self.kinds(others)?;
                self.soft.entry(self.tokens.kind(plain)?).or_default().extend(others);
            }
            ("prompt", [_, ..]) => {
                for prompt in arguments {
                    self.prompts.push(*regex(prompt)?);
                }
            }
            ("data", _) if arguments.is_empty() || Nesting::from_arguments(arguments).is_some() => {
                (self.is_data, self.nesting) = (true, Nesting::from_arguments(arguments))
            }
            ("breaks", [word, previous @ ..]) if is_word(word, "after") => {
                self.conditions(GapShape::Break, &name.range)?;
                let previous = self.kinds(previous)?;
                self.strict_breaks.extend(previous);
            }
            ("guard", [_, rest @ ..]) if rest.iter().any(|word| is_word(word, "after")) => {
                let mut halves = arguments.splitn(2, |word| is_word(word, "after"));
                let (guarded, previous) = (halves.next().unwrap_or_default(), halves.next());
                let previous = self.kinds(previous.unwrap_or_default())?;
                let is_wanted = !guarded.last().is_some_and(|word| is_word(word, "unless"));
                for token in &guarded[..guarded.len() - usize::from(!is_wanted)] {
                    self.tokens.guard(token, &previous, is_wanted)?;
                }
            }
            ("invalid", [_, ..]) => drop(self.kinds(arguments)?),
            ("external", [_, ..]) => {
                let external = self.kinds(arguments)?;
                self.external.extend(external);
            }
            ("newline", [newline]) => {
                self.newline = Some(self.layout_kind(newline, "a line break")?)
            }
            ("indent", [indent, dedent, heads @ ..])
                if heads.first().is_none_or(|word| is_word(word, "after")) =>
            {
                self.blocks = Some((
                    self.layout_kind(indent, "an indented block")?,
                    self.layout_kind(dedent, "the block's end")?,
                ));
                self.block_heads = self.kinds(heads.get(1..).unwrap_or_default())?;
            }
            ("columns" | "continues", _) if self.newline.is_none() || self.blocks.is_none() => {
                let message = format!("`%{}` must follow `%newline` and `%indent`", name.text);
                return Err(GrammarError::new(&name.range, message));
            }
            ("columns", _) => {
                self.columns.get_or_insert_default().openers = self.kinds(arguments)?
            }
            ("continues", [token, Term { node: Node::Name(mode), range }, words @ ..])
                if words.iter().all(|word| is_word(word, "aligned")) =>
            {
                let (kind, mode) = (self.tokens.kind(token)?, self.tokens.mode(mode, range)?);
                let continuation = Continuation { kind, mode, is_aligned: !words.is_empty() };
                self.columns.get_or_insert_default().continuations.push(continuation);
            }
            ("brackets", [_, ..]) => self.brackets = self.kinds(arguments)?,
            ("pair", [tokens @ .., word]) if is_word(word, "same") => {
                self.directive(name, tokens)?;
                let named = self.kinds(tokens)?;
                self.named.extend(named);
            }
            ("pair", [openers @ .., closer]) if !openers.is_empty() => {
                let (openers, closer) = (self.kinds(openers)?, self.tokens.kind(closer)?);
                self.pairs.extend(openers.into_iter().map(|opener| (opener, closer)));
            }
            ("display", [named @ .., display]) if !named.is_empty() => {
                for term in named {
                    self.display(term, text(display)?)?;
                }
            }
            ("sample", [token, sample]) => self.tokens.info(token)?.sample = Some(text(sample)?),
            ("rare", [_, ..]) => {
                for token in arguments {
                    self.tokens.info(token)?.is_rare = true;
                }
            }
            ("hint", [wrong, right, message @ ..])
                if message.len() < 2 && !text(wrong)?.is_empty() =>
            {
                let message = message.first().map(text).transpose()?;
                self.hints.push(Hint { wrong: text(wrong)?, right: text(right)?, message });
            }
            (custom, _) if Customs::usage(custom).is_some() => {}
            (unknown, _) => {
                let message =
                    match USAGE.iter().find(|usage| usage.split(' ').next() == Some(unknown)) {
                        Some(usage) => format!("write this directive as `%{usage} ;`"),
                        None => format!("there is no directive `%{unknown}`"),
                    };
                return Err(GrammarError::new(&name.range, message));
            }
        }
        Ok(())
    }

    fn display(&mut self, term: &Term, display: String) -> Result<(), GrammarError> {
        match &term.node {
            Node::Name(name) if !syntax::is_token_name(name) => {
                self.rule_displays.insert(self.rule(name, &term.range)?, display);
            }
            _ => self.tokens.info(term)?.display = display,
        }
        Ok(())
    }

    fn kinds(&mut self, terms: &[Term]) -> Result<Vec<Kind>, GrammarError> {
        terms.iter().map(|term| self.tokens.kind(term)).collect()
    }

    /// The kinds, and the soft keywords that stand for them.
    fn with_soft(&self, kinds: &[Kind]) -> Vec<Kind> {
        let soft = kinds.iter().filter_map(|kind| self.soft.get(kind)).flatten();
        kinds.iter().chain(soft).copied().collect()
    }

    /// Those on this shape of gap. The first use makes their kinds.
    fn conditions(
        &mut self,
        shape: GapShape,
        range: &std::ops::Range<usize>,
    ) -> Result<&Conditions, GrammarError> {
        if let Some(known) = self.conditions.iter().position(|one| one.shape == shape) {
            return Ok(&self.conditions[known]);
        }
        let (name, display) = match shape {
            GapShape::Break => ("BREAK", "a line break"),
            GapShape::Touch => ("TOUCH", "no space"),
        };
        let wanted = self.tokens.add_gap(&format!("&{name}"), display, range)?;
        let unwanted = self.tokens.add_gap(&format!("!{name}"), display, range)?;
        self.conditions.push(Conditions { shape, wanted, unwanted, strict: vec![] });
        Ok(&self.conditions[self.conditions.len() - 1])
    }

    fn layout_kind(&mut self, term: &Term, display: &str) -> Result<Kind, GrammarError> {
        let info = self.tokens.info(term)?;
        (info.is_layout, info.display) = (true, display.into());
        self.tokens.kind(term)
    }

    fn rule(&self, name: &str, range: &std::ops::Range<usize>) -> Result<RuleId, GrammarError> {
        let known = || self.rule_ids.keys().copied().chain(self.tokens.names());
        self.rule_ids
            .get(name)
            .copied()
            .ok_or_else(|| GrammarError::new(range, undefined(name, known())))
    }

    fn expr(&mut self, term: &Term) -> Result<Expr, GrammarError> {
        Ok(match &term.node {
            Node::Sequence(parts) => {
                Expr::Sequence(parts.iter().map(|part| self.expr(part)).collect::<Result<_, _>>()?)
            }
            Node::Choice(parts) => {
                Expr::Choice(parts.iter().map(|part| self.expr(part)).collect::<Result<_, _>>()?)
            }
            Node::Optional(inner) => Expr::Optional(Box::new(self.expr(inner)?)),
            Node::Star(inner) => Expr::Star(Box::new(self.expr(inner)?)),
            Node::Plus(inner) => Expr::Plus(Box::new(self.expr(inner)?)),
            Node::Name(name) if !syntax::is_token_name(name) => {
                Expr::Rule(self.rule(name, &term.range)?)
            }
            &Node::Gap(shape, is_wanted) => {
                let conditions = self.conditions(shape, &term.range)?;
                Expr::Token(if is_wanted { conditions.wanted } else { conditions.unwanted })
            }
            Node::Literal(text) if text.is_empty() => Expr::Sequence(vec![]),
            _ => {
                let kind = self.tokens.kind(term)?;
                match self.soft.get(&kind) {
                    Some(others) => Expr::Choice(
                        [kind].iter().chain(others).copied().map(Expr::Token).collect(),
                    ),
                    None => Expr::Token(kind),
                }
            }
        })
    }

    fn finish(mut self, rules: Vec<Rule>, start: RuleId) -> Result<Grammar, GrammarError> {
        for index in 0..self.tokens.guards.len() {
            self.tokens.guards[index].previous =
                self.with_soft(&self.tokens.guards[index].previous);
        }
        let kinds = &mut self.tokens.kinds;
        for (opener, closer) in self.pairs.iter().copied().chain(pairs::derive(kinds, &rules)) {
            let is_free =
                !kinds[opener.index()].is_closer && kinds[closer.index()].closers.is_empty();
            if is_free && opener != closer && !kinds[opener.index()].closers.contains(&closer) {
                kinds[opener.index()].closers.push(closer);
                kinds[closer.index()].is_closer = true;
            }
        }
        pairs::assign_families(kinds, &rules, start);
        for (&plain, others) in &self.soft {
            for other in others {
                let stands_for = &mut kinds[other.index()].stands_for;
                *stands_for = Some(stands_for.map_or(plain, |earlier| earlier.min(plain)));
            }
        }
        let layout = self.newline.map(|newline| Layout {
            newline,
            blocks: self.blocks,
            block_heads: self.block_heads,
            closers: self
                .brackets
                .iter()
                .flat_map(|opener| kinds[opener.index()].closers.clone())
                .collect(),
            fits_in_brackets: pairs::inside(&self.brackets, kinds, &rules),
            openers: self.brackets,
            columns: self.columns,
        });
        let external =
            reachable_kinds(&rules, start).into_iter().find(|kind| self.external.contains(kind));
        let (mut kinds, mut lexicon) = self.tokens.finish(layout)?;
        super::naming::assign(&mut kinds, &lexicon, &self.named);
        lexicon.context =
            self.contextual.map(|listed| follows::context(&kinds, &rules, start, &listed));
        Ok(Grammar {
            kinds,
            rules,
            start,
            lexicon,
            customs: self.customs,
            hints: self.hints,
            rewrites: self.rewrites,
            prompts: self.prompts,
            is_data: self.is_data,
            nesting: self.nesting,
            external,
            has_named_pairs: !self.named.is_empty(),
        })
    }
}

impl Names for Compiler<'_> {
    fn rule_named(
        &self,
        name: &str,
        range: &std::ops::Range<usize>,
    ) -> Result<RuleId, GrammarError> {
        self.rule(name, range)
    }

    fn token_named(&mut self, name: &Term) -> Result<Kind, GrammarError> {
        self.tokens.kind(name)
    }

    fn fragment_named(&self, name: &Term) -> Result<Option<Hir>, GrammarError> {
        self.tokens.fragment(name)
    }

    fn operand(&self) -> Option<RuleId> {
        self.operand
    }

    fn ignores_case(&self) -> bool {
        self.tokens.ignore_case
    }
}

const USAGE: &[&str] = &[
    "start rule",
    "operand rule",
    "prompt \">>>\"",
    r#"data table "{" ":" "}" list "[" "," "]" missing "null""#,
    "mode name",
    "ignorecase",
    "ordered",
    "soft \"word\" as NAME",
    "include \"other.darn\"",
    "breaks after NAME",
    "guard NAME unless after \")\"",
    "invalid NAME",
    "external NAME",
    "newline NEWLINE",
    "indent INDENT DEDENT after \":\"",
    "brackets \"(\"",
    "continues TOKEN mode",
    "pair \"opener\" \"closer\"",
    "display NAME \"a name\"",
    "sample NAME \"x\"",
    "rare \"word\"",
    "hint \"wrong\" \"right\" \"message\"",
];

fn reachable_kinds(rules: &[Rule], start: RuleId) -> Vec<Kind> {
    let (mut kinds, mut seen, mut pending) = (vec![], vec![false; rules.len()], vec![start]);
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut seen[rule.index()], true) {
            rules[rule.index()].body.for_each_symbol(&mut |symbol| match symbol {
                Expr::Token(kind) => kinds.push(*kind),
                Expr::Rule(rule) => pending.push(*rule),
                _ => {}
            });
        }
    }
    kinds
}
