//! Reads a file and settles its language.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::Failure;
use super::inputs::{Files, Input};
use super::opened::Opened;
use crate::builtin::{self, Builtin};
use crate::encoding::{self, ReadError};
use crate::project::{Decision, Examiner, Query, Recipe, Resolution, Resolver, first_line};
use crate::text::MAX_TEXT_BYTES;

/// The options that name a language.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Which {
    /// Use this language, built in or from darn.toml
    #[arg(long, short, value_name = "NAME", conflicts_with = "grammar")]
    language: Option<String>,
    /// Use this grammar: .darn, ANTLR (.g4), Lark (.lark) or Yacc (.y)
    #[arg(long, short, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// Start at this rule of the grammar
    #[arg(long, value_name = "RULE", requires = "grammar", conflicts_with = "language")]
    start: Option<String>,
    #[arg(skip)]
    resolver: Box<Resolver>,
}

impl Which {
    pub fn is_grammar(&self) -> bool {
        self.grammar.is_some()
    }

    /// Reads one file, or `-`, that the command cannot do without.
    pub fn load(&self, input: &Input) -> Result<Opened, Failure> {
        let input = Input { path: input.path.clone(), is_named: true, ..*input };
        let off = || {
            Failure::at(
                &input.path,
                "darn.toml switches this file off; `--language` overrides that",
            )
        };
        self.open(&input)?.ok_or_else(off)
    }

    /// `None` for a file that is passed over.
    pub fn open(&self, input: &Input) -> Result<Option<Opened>, Failure> {
        let path = &input.path;
        let fail = |error: ReadError| Failure::at(path, error);
        let read = || match input.is_stdin {
            true => encoding::read_stream(io::stdin(), MAX_TEXT_BYTES),
            false => encoding::read_bytes(path, MAX_TEXT_BYTES),
        };
        // A pipe can be read only once, and a file of no known language is not worth reading whole.
        let is_stream = input.is_stdin || (input.is_named && !path.is_file());
        let whole = is_stream.then(read).transpose().map_err(fail)?;
        let head =
            || whole.as_deref().map(first_line).or_else(|| File::open(path).map(first_line).ok());
        let Some(examiner) = self.choose(input, head)? else { return Ok(None) };
        let decoded = whole.map_or_else(read, Ok).and_then(|bytes| {
            let declared = examiner
                .choice
                .builtin
                .and_then(|builtin| builtin.declared_encoding(&bytes))
                .map(<[u8]>::to_vec);
            encoding::decode(bytes, declared.as_deref())
        });
        match decoded {
            Ok(file) => Ok(Some(Opened { file, examiner })),
            Err(ReadError::Binary) if !input.is_named => Ok(None),
            Err(error) => Err(fail(error)),
        }
    }

    /// Fails if the options name no language, even where there turns out to be no file to use it on.
    pub fn verify(&self, files: &Files) -> Result<(), Failure> {
        let inside = |path: &PathBuf| if path.is_dir() { path.join("-") } else { path.clone() };
        let roots = files.roots();
        let mut tries = roots.iter().map(|root| self.asked_for(&inside(&root.path)).map(drop));
        let first = tries.next().unwrap_or(Ok(()));
        if first.is_err() && tries.any(|result| result.is_ok()) { Ok(()) } else { first }
    }

    fn choose(
        &self,
        input: &Input,
        first_line: impl Fn() -> Option<String>,
    ) -> Result<Option<Box<Examiner>>, Failure> {
        let path = &input.path;
        let is_asked = self.language.is_some() || self.grammar.is_some();
        if is_asked && input.is_named {
            return self.asked_for(path);
        }
        let own = self.resolver.resolve_file(path, first_line);
        match own.decision {
            Decision::Unknown if input.is_named => Err(unknown_language(path)),
            _ if !is_asked => settle(own),
            _ if self.takes_from_folder(path, &own.decision) => self.asked_for(path),
            _ => Ok(None),
        }
    }

    /// A folder holds files of other languages too.
    fn takes_from_folder(&self, path: &Path, own: &Decision) -> bool {
        match (own, &self.language) {
            (Decision::SwitchedOff, _) => false,
            (_, None) => true,
            (Decision::Chosen(own), Some(name)) => own.choice.language.name() == name,
            (_, Some(name)) => builtin::named(name)
                .map(Builtin::about)
                .is_some_and(|about| about.has_extension(path)),
        }
    }

    /// The language that the options name, if they name one.
    fn asked_for(&self, path: &Path) -> Result<Option<Box<Examiner>>, Failure> {
        if let Some(grammar) = &self.grammar {
            let recipe = Recipe::of_grammar(grammar, self.start.as_deref());
            return settle(self.resolver.load(&recipe));
        }
        let Some(name) = &self.language else { return Ok(None) };
        // The file's own darn.toml comes first, then that of the current folder.
        for path in [path, Path::new("-")] {
            let query = Query { path: Some(path), ..Query::default() };
            if let Some(examiner) = settle(self.resolver.resolve_name(name, &query))? {
                return Ok(Some(examiner));
            }
        }
        let distances = builtin::all()
            .iter()
            .map(|known| (strsim::osa_distance(known.name, &name.to_lowercase()), known.name));
        let advice = match distances.min() {
            Some((0..=1, known)) => format!("did you mean `{known}`?"),
            _ => "`darn languages` lists them".into(),
        };
        Err(Failure::new(format_args!("unknown language `{name}`; {advice}")))
    }
}

fn unknown_language(path: &Path) -> Failure {
    let advice = match builtin::all().iter().find(|builtin| builtin.about().has_extension(path)) {
        Some(builtin) => {
            format!("if it is {}, add `--language {}`", builtin.about().title, builtin.name)
        }
        None if path.as_os_str() == "-" => {
            "name one with `--language` or `--stdin-filename`".into()
        }
        None => "name one with `--language` or `--grammar`".into(),
    };
    Failure::at(path, format_args!("its language is not known; {advice}"))
}

fn settle(resolution: Resolution) -> Result<Option<Box<Examiner>>, Failure> {
    resolution.settle().map_err(Failure::new)
}
