//! `darn grammar check` and `darn grammar convert`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::draw;
use super::escape::visible;
use super::formats::{Checked, Format};
use super::status::{Failure, Status, count, tell};
use crate::builtin;
use crate::engines::{Class, Limits};
use crate::grammar::{Grammar, lint};
use crate::import::{self, ImportError, Imported};
use crate::kind::Kind;
use crate::lexer::{Lexer, Scanner};

#[derive(Subcommand)]
pub(super) enum GrammarCommand {
    /// Report the mistakes in a grammar, and name its class
    #[command(after_help = "Example:\n  darn grammar check tools/Recipe.g4")]
    Check(Source),
    /// Print an ANTLR, Lark or Yacc grammar as .darn
    #[command(after_help = "Example:\n  darn grammar convert tools/Recipe.g4 > recipe.darn")]
    Convert(Source),
}

#[derive(Args)]
pub(super) struct Source {
    /// A .darn, .g4, .lark or .y file
    grammar: PathBuf,
    /// Start at this rule
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

impl GrammarCommand {
    pub fn run(self) -> Result<Status, Failure> {
        let (Self::Check(source) | Self::Convert(source)) = &self;
        let (imported, grammar) = match source.load() {
            Ok(loaded) => loaded,
            Err(error) => {
                let drawing = syntax_errors(&error).unwrap_or_else(|| drawn(&error, false));
                let _ = anstream::stderr().write_all(drawing.as_bytes());
                return Ok(Status::Failed);
            }
        };
        imported.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
        match &self {
            Self::Check(source) => check(&source.grammar, &imported, &grammar),
            Self::Convert(_) => convert(&imported, &grammar),
        }
    }
}

impl Source {
    fn load(&self) -> Result<(Imported, Grammar), ImportError> {
        let imported = import::read_grammar(&self.grammar)?;
        let start = self.start.as_deref().map(|start| imported.rule_name(start));
        let grammar =
            Grammar::compile(&imported.darn, start).map_err(|error| imported.locate(error))?;
        Ok((imported, grammar))
    }
}

fn check(path: &Path, imported: &Imported, grammar: &Grammar) -> Result<Status, Failure> {
    let (mut output, mut status) = (anstream::stdout().lock(), Status::Clean);
    for lint in lint::check(&imported.darn, grammar, |offset| imported.origin(offset)) {
        // Another format's own tool takes these.
        let is_warning = lint.is_harmless || imported.is_converted();
        status = if is_warning { status } else { Status::Errors };
        output.write_all(drawn(&imported.locate(lint.finding), is_warning).as_bytes())?;
    }
    if let Some(kind) = grammar.external {
        let name = visible(&grammar.kind(kind).name);
        tell(&format!(
            "warning: Darn reports no errors in this language, as it cannot make `{name}`"
        ));
    }
    if !imported.is_converted()
        && let Some(blank) = untaken_blank(grammar)
    {
        tell(&format!(
            "warning: the grammar has no `%skip`, so every {blank} is an error; to allow them, add `%skip /\\s+/ ;`"
        ));
    }
    // The end of the text and stray text are not the grammar's own.
    let (rules, tokens) =
        (count(grammar.rules.len(), "rule"), count(grammar.kinds.len() - 2, "token"));
    let (path, start) =
        (visible(&path.to_string_lossy()), &grammar.rules[grammar.start.index()].name);
    let class = Class::of(grammar);
    let article = if class == Class::Ultralinear { "an" } else { "a" };
    writeln!(
        output,
        "{path}: {article} {class} grammar of {rules} and {tokens}, which starts at `{start}`"
    )?;
    if matches!(class, Class::Superlinear | Class::Ultralinear)
        && let Some(limits) = Limits::of(grammar)
    {
        writeln!(output, "{path}: {}", promise(limits))?;
    }
    Ok(status)
}

/// Jayaram and Saha's theorems 4 and 5, for this grammar.
fn promise(Limits { depth, count }: Limits) -> String {
    let uniform = count.checked_mul(10).map_or(format!("10·2^{depth}"), |edits| edits.to_string());
    format!(
        "ultralinear with k = {depth}, so `darn distance` is at most {uniform}·γ edits above the least \
         with `--engine grid`, and {}·γ with `nonuniform-grid`",
        10 * depth
    )
}

/// A grammar that skips nothing may well have tokens for its white space.
fn untaken_blank(grammar: &Grammar) -> Option<&'static str> {
    let (lexicon, mut scanner) = (&grammar.lexicon, Scanner::new(&grammar.lexicon));
    let mut is_stray = |text| Lexer::tokens(lexicon, &mut scanner, text)[0].kind == Kind::STRAY;
    let mut blanks = [(" ", "space"), ("\n", "line break")].into_iter();
    blanks.find(|(text, _)| !lexicon.skips && is_stray(text)).map(|(_, name)| name)
}

/// All the syntax errors of a `.darn` file with their fixes, where the compiler stops at the first.
fn syntax_errors(error: &ImportError) -> Option<String> {
    let own = builtin::named("darn").filter(|own| own.about().has_extension(&error.path))?;
    let (language, text) = (own.language().ok()?, error.text.as_deref()?);
    let (path, report) = (&error.path, &language.check(text).ok().filter(|it| !it.cut_short)?);
    let checked = Checked { path, text, language: language.name(), report, unchecked: None };
    Some(Format::Human.render(&checked)).filter(|drawing| !drawing.is_empty())
}

fn convert(imported: &Imported, grammar: &Grammar) -> Result<Status, Failure> {
    let mut text = imported.darn.clone();
    if imported.is_converted() {
        let rest = imported.darn.split_once('\n').map_or("", |(_, rest)| rest);
        text = format!("%start {} ;\n{rest}", grammar.rules[grammar.start.index()].name);
    }
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Clean)
}

fn drawn(error: &ImportError, is_warning: bool) -> String {
    match (&error.text, &error.range) {
        (Some(text), Some(range)) if *range != (0..0) => {
            draw::snippet(&error.path, text, range.clone(), is_warning, &error.message)
        }
        _ => {
            let level = if is_warning { "warning" } else { "error" };
            visible(&format!("{level}: {}: {error}", error.path.display())) + "\n"
        }
    }
}
