//! Reads a grammar file of any supported format as `.darn` text.
//!
//! Each format's reader fills a [`draft::Draft`], which `write` prints. So what `darn grammar convert` shows is
//! what Darn loads.

mod antlr;
mod cursor;
mod dialect;
mod draft;
mod lark;
mod names;
#[cfg(test)]
mod own_syntax;
mod sources;
mod term;
mod ties;
mod unroll;
mod write;
mod yacc;

use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::include::Assembly;
use crate::kind::GrammarError;
use sources::{Fault, FileId, Sources, Span};
use write::Written;

/// Reads the grammar at `path`, and the files that it needs. The extension tells the format.
pub(crate) fn read_grammar(path: &Path) -> Result<Imported, ImportError> {
    let mut files = Sources::default();
    let file = files.read(path).map_err(|message| ImportError {
        message,
        path: path.into(),
        text: None,
        range: None,
    })?;
    let mut assembly = None;
    let (written, warnings) = match convert(&mut files, file).map_err(|fault| files.error(fault))? {
        Some((written, warnings)) => (written, files.with_lines(warnings)),
        None => {
            let text = files.text(file);
            let whole = Assembly::new(&mut files, file, &text).map_err(|(file, error)| {
                files.error(Span { file, bytes: error.range }.fault(error.message))
            })?;
            (Written { text: assembly.insert(whole).text.clone(), ..Written::default() }, vec![])
        }
    };
    let Written { text: darn, origins, rule_names } = written;
    Ok(Imported { darn, warnings, sources: files.paths(), files, assembly, origins, rule_names })
}

pub(crate) struct Imported {
    /// If it was converted, its first line names the start rule.
    pub darn: String,
    /// Each starts with its file and line.
    pub warnings: Vec<String>,
    /// Every file that was read, the one asked for first.
    pub sources: Vec<PathBuf>,
    files: Sources,
    /// Of a `.darn` file, with the files that it includes.
    assembly: Option<Assembly<FileId>>,
    /// Where each converted statement starts, and what it was made from.
    origins: Vec<(usize, Span)>,
    rule_names: FxHashMap<String, String>,
}

impl Imported {
    pub fn is_converted(&self) -> bool {
        !self.origins.is_empty()
    }

    /// What `darn` calls a rule of the original grammar.
    pub fn rule_name<'a>(&'a self, original: &'a str) -> &'a str {
        self.rule_names.get(original).map_or(original, String::as_str)
    }

    /// Points an error in `darn` at the file that the user wrote.
    pub fn locate(&self, error: GrammarError) -> ImportError {
        self.files.error(self.span(error.range).fault(error.message))
    }

    /// The same for all places in `darn` that were made from one definition.
    pub fn origin(&self, offset: usize) -> impl Eq + Hash + use<> {
        let span = self.span(offset..offset);
        (span.file, span.bytes.start)
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        if let Some(assembly) = &self.assembly {
            let (file, bytes) = assembly.origin(&bytes);
            return Span { file, bytes };
        }
        let statements =
            &self.origins[..self.origins.partition_point(|(start, _)| *start <= bytes.start)];
        statements.last().map_or(Span { file: FileId(0), bytes }, |(_, span)| span.clone())
    }
}

/// Why a grammar cannot be read. It displays as its message alone.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct ImportError {
    pub message: String,
    pub path: PathBuf,
    /// The file's text, without its byte-order mark.
    pub text: Option<Arc<str>>,
    /// The bytes of that text which are at fault.
    pub range: Option<Range<usize>>,
}

/// The `.darn` text and the warnings, unless the file is `.darn` already.
fn convert(sources: &mut Sources, file: FileId) -> Result<Option<(Written, Vec<Fault>)>, Fault> {
    let extension =
        sources.path(file).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut draft = match extension.as_str() {
        "g4" => antlr::read(sources, file)?,
        "lark" => lark::read(sources, file)?,
        "y" | "yy" | "ypp" | "yacc" => yacc::read(sources, file)?,
        other if yacc::LEX_EXTENSIONS.contains(&other) => {
            return Err(Span { file, bytes: 0..0 }
                .fault("a Lex file has no rules; name the `.y` file beside it"));
        }
        _ => return Ok(None),
    };
    draft.settle_tokens()?;
    Ok(Some((write::darn(&draft)?, draft.warnings)))
}
