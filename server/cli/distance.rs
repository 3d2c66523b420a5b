//! `darn distance`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use super::escape::{json_line, visible, visible_lines};
use super::inputs::Input;
use super::opened::Opened;
use super::which::Which;
use super::{Failure, Status};
use crate::engines::{Engine, Label, Measurement, Node, Pairing, Triangle, Written, restricted};
use crate::grammar::Grammar;
use crate::language::Language;
use crate::table::Progress;

const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();

const EXAMPLES: &str = "\
Examples:
  darn distance broken.json
  darn distance --grammar examples/rna.darn --depth 1 --tree examples/strand.txt
  darn distance --engine bounded --bound 2 --format json init.lua";

#[derive(clap::Args)]
#[command(about = None, long_about = None, after_help = EXAMPLES)]
pub(super) struct Distance {
    #[command(flatten)]
    which: Which,
    /// The algorithm
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: EngineName,
    /// The most edits that `bounded` looks for
    #[arg(long, value_name = "M", required_if_eq("engine", "bounded"))]
    bound: Option<usize>,
    /// The spacing of a grid [default: the cube root of the length, or its square root for `nonuniform-grid`]
    #[arg(long, value_name = "G")]
    gamma: Option<NonZeroUsize>,
    /// Allow only texts in which the productions with two rules nest at most K deep
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// Show the parse tree, with the edits marked
    #[arg(long)]
    tree: bool,
    /// Draw the CYK table of a short input
    #[arg(long)]
    table: bool,
    /// How to print the answer
    #[arg(long, default_value = "human")]
    format: Format,
    /// A file, or `-` for standard input
    path: PathBuf,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum EngineName {
    /// The server's search, then a table if that proves nothing
    Auto,
    /// The plain cubic table
    Cyk,
    /// The table by vectorised matrix products
    Valiant,
    /// The same, faster, and exact up to --bound
    Bounded,
    /// A chart with error hypotheses, cheapest first
    Earley,
    /// A search for what a chart of the valid parts lacks
    TopDown,
    /// Quadratic, for superlinear grammars
    Linear,
    /// An approximation in quadratic time
    Grid,
    /// The same, finer on short spans
    NonuniformGrid,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
}

impl Distance {
    pub fn run(&self) -> Result<Status, Failure> {
        let engine = self.engine()?;
        let Opened { file, examiner } = self.which.load(&Input::named(&self.path))?;
        let (language, text, fail) =
            (&examiner.choice.language, &file.text[..], |error| Failure::at(&self.path, error));
        let triangle =
            self.table.then(|| Triangle::new(language, text)).transpose().map_err(fail)?;
        let shallow = self.depth.map(|depth| restricted(language.grammar(), depth));
        let shallow = shallow.transpose().map_err(fail)?;
        let language =
            &shallow.map_or(language.clone(), |grammar| Language::new(language.name(), grammar));
        let found =
            with_progress(engine, |progress| Measurement::new(language, text, engine, progress))
                .map_err(fail)?;
        let tree =
            self.tree.then(|| with_progress(engine, |_| found.tree())).transpose().map_err(fail)?;
        let answer = Answer {
            grammar: language.grammar(),
            text,
            asked: engine,
            depth: self.depth,
            found: &found,
            tree,
            triangle,
        };
        let output = match self.format {
            Format::Human => answer.human(),
            Format::Json => answer.json(),
        };
        anstream::stdout().write_all(output.as_bytes())?;
        Ok(Status::Clean)
    }

    fn engine(&self) -> Result<Engine, Failure> {
        if self.bound.is_some() && self.engine != EngineName::Bounded {
            return Err(Failure::new("`--bound` goes with `--engine bounded`"));
        }
        if self.gamma.is_some()
            && !matches!(self.engine, EngineName::Grid | EngineName::NonuniformGrid)
        {
            return Err(Failure::new(
                "`--gamma` goes with `--engine grid` or `--engine nonuniform-grid`",
            ));
        }
        Ok(match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Cyk => Engine::Cyk,
            EngineName::Valiant => Engine::Valiant,
            EngineName::Bounded => Engine::Bounded(self.bound.unwrap_or_default()),
            EngineName::Earley => Engine::Earley,
            EngineName::TopDown => Engine::TopDown,
            EngineName::Linear => Engine::Linear,
            EngineName::Grid => Engine::Grid(self.gamma),
            EngineName::NonuniformGrid => Engine::NonuniformGrid(self.gamma),
        })
    }
}

/// Shows long work on a terminal: a spinner, and a bar once the engine tells how far it is.
fn with_progress<R>(engine: Engine, work: impl FnOnce(Progress) -> R) -> R {
    const STEPS: u64 = 1 << 40;
    let style = |template| ProgressStyle::with_template(template).expect("the template is right");
    let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
        .with_message(engine.to_string());
    let (running, finished) = mpsc::channel::<()>();
    let bar = &bar;
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let goes_on = |millis| {
                finished.recv_timeout(Duration::from_millis(millis))
                    == Err(RecvTimeoutError::Timeout)
            };
            if goes_on(500) {
                bar.set_style(style("{spinner} {msg} {elapsed}"));
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(100) {
                    if bar.position() > 0 {
                        bar.set_style(style("{spinner} {msg} {elapsed} {wide_bar} {percent}%"));
                    }
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        work(&|share| bar.inc((share * STEPS as f64) as u64))
    })
}

struct Answer<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    asked: Engine,
    depth: Option<usize>,
    found: &'a Measurement<'a>,
    tree: Option<Vec<Node<'a>>>,
    triangle: Option<Triangle<'a>>,
}

impl Answer<'_> {
    fn human(&self) -> String {
        let Measurement { distance, lower_bound, engine, .. } = self.found;
        let verdict = match (engine, lower_bound) {
            _ if distance.exact => "exact".into(),
            (Engine::Bounded(bound), _) => {
                format!("not exact: the least is more than the bound of {bound}")
            }
            (_, 0) => "not proved the least".into(),
            _ => format!("not proved the least, which is at least {lower_bound}"),
        };
        let within = self.depth.map_or(String::new(), |depth| format!(" within depth {depth}"));
        let mut output = format!("distance {}{within} ({verdict}; by {engine})\n", distance.edits);
        if distance.edits > 0 {
            let corrected = visible_lines(&distance.corrected);
            let corrected = corrected.strip_suffix('\n').unwrap_or(&corrected);
            let _ = writeln!(output, "\nedits:\n{}\ncorrected:\n{corrected}", self.edited_lines());
        }
        if let Some(tree) = &self.tree {
            output += "\ntree:\n";
            for node in tree {
                let label = match node.label {
                    Label::Rule(name) => visible(name),
                    Label::Token(pairing) => self.marked(pairing),
                };
                output.extend([&"  ".repeat(node.depth), &label, "\n"]);
            }
        }
        if let Some(triangle) = &self.triangle {
            output.extend(["\ntable:\n", &drawn(triangle)]);
        }
        output
    }

    /// Each line that an edit touches, after its number.
    fn edited_lines(&self) -> String {
        let (mut marked, mut done) = (String::new(), 0);
        for pairing in self.found.pairings.iter().filter(|pairing| pairing.is_edited()) {
            marked +=
                &visible_lines(&self.text[done.min(pairing.range.start)..pairing.range.start]);
            marked += &self.marked(pairing);
            // The lines of a token that was removed still count.
            marked.extend(visible_lines(&self.text[pairing.range.clone()]).matches('\n'));
            done = pairing.range.end.max(done);
        }
        marked += &visible_lines(&self.text[done..]);
        // The text's own escape characters are replaced by now, so one that is left starts the colour of an edit.
        let lines = (1..).zip(marked.lines()).filter(|(_, line)| line.contains('\x1b'));
        lines.map(|(number, line)| format!("{number:>4} | {line}\n")).collect()
    }

    /// As `git diff --word-diff` marks it.
    fn marked(&self, pairing: &Pairing) -> String {
        let shown = |word: Written| match word.text {
            "" => visible(&self.grammar.kind(word.kind).name),
            text => visible(text),
        };
        if !pairing.is_edited() {
            return pairing.new.map(shown).unwrap_or_default();
        }
        let old = pairing.old.map(|word| format!("{REMOVED}[-{}-]{REMOVED:#}", shown(word)));
        let new = pairing.new.map(|word| format!("{ADDED}{{+{}+}}{ADDED:#}", shown(word)));
        old.into_iter().chain(new).collect()
    }

    fn json(&self) -> String {
        #[derive(Serialize)]
        struct Line<'a> {
            engine: String,
            distance: usize,
            exact: bool,
            corrected: &'a str,
            lower_bound: usize,
            #[serde(skip_serializing_if = "Option::is_none")]
            answered_by: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            exceeds_bound: Option<bool>,
            #[serde(skip_serializing_if = "Option::is_none")]
            gamma: Option<NonZeroUsize>,
            #[serde(skip_serializing_if = "Option::is_none")]
            depth: Option<usize>,
            #[serde(skip_serializing_if = "Option::is_none")]
            table: Option<&'a Vec<Vec<Vec<&'a str>>>>,
        }
        let &Measurement { ref distance, lower_bound, engine, .. } = self.found;
        let line = json_line(&Line {
            engine: self.asked.to_string(),
            distance: distance.edits,
            exact: distance.exact,
            corrected: &distance.corrected,
            lower_bound,
            answered_by: (self.asked == Engine::Auto).then(|| engine.to_string()),
            exceeds_bound: matches!(engine, Engine::Bounded(_)).then_some(!distance.exact),
            gamma: if let Engine::Grid(gamma) | Engine::NonuniformGrid(gamma) = engine {
                gamma
            } else {
                None
            },
            depth: self.depth,
            table: self.triangle.as_ref().map(|triangle| &triangle.rows),
        });
        match (&self.tree, line.strip_suffix("}\n")) {
            (Some(tree), Some(fields)) => format!("{fields},\"tree\":{}}}\n", self.json_tree(tree)),
            _ => line,
        }
    }

    /// Written node by node, since serde would recurse as deep as the tree is.
    fn json_tree(&self, tree: &[Node]) -> String {
        #[derive(Serialize)]
        struct Leaf<'a> {
            token: &'a str,
            text: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            edit: Option<&'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            was: Option<&'a str>,
        }
        let (mut json, mut open) = (String::new(), 0);
        for node in tree {
            json += &"]}".repeat(open - node.depth);
            json += if json.ends_with('}') { "," } else { "" };
            open = node.depth + usize::from(matches!(node.label, Label::Rule(_)));
            let (word, edit, was) = match node.label {
                Label::Rule(name) => {
                    json.extend(["{\"rule\":", json_line(&name).trim_end(), ",\"children\":["]);
                    continue;
                }
                Label::Token(pairing) => match (pairing.old, pairing.new) {
                    (Some(old), Some(new)) if old != new => {
                        (Some(new), Some("replace"), Some(old.text))
                    }
                    (None, new) => (new, Some("insert"), None),
                    (old, new) => (old, new.is_none().then_some("delete"), None),
                },
            };
            if let Some(Written { kind, text }) = word {
                json += json_line(&Leaf { token: &self.grammar.kind(kind).name, text, edit, was })
                    .trim_end();
            }
        }
        json + &"]}".repeat(open)
    }
}

/// The upper triangle: a cell holds the rules for the span from its row's token through its column's.
fn drawn(triangle: &Triangle) -> String {
    let tokens = || triangle.tokens.iter().map(|token| visible(token));
    let mut rows: Vec<Vec<String>> = vec![[String::new()].into_iter().chain(tokens()).collect()];
    for (start, (token, cells)) in tokens().zip(&triangle.rows).enumerate() {
        let cells = cells.iter().map(|rules| {
            if rules.is_empty() { "∅".into() } else { format!("{{{}}}", rules.join(",")) }
        });
        rows.push([token].into_iter().chain(vec![String::new(); start]).chain(cells).collect());
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2;
    let line = |row: &Vec<String>| -> String {
        row.iter()
            .enumerate()
            .map(|(column, cell)| cell.clone() + &" ".repeat(width(column) - cell.chars().count()))
            .collect()
    };
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}
