//! One open document: its text, its language, what the last check found, and how much of that is shown.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use tokio::sync::oneshot;
use tower_lsp::lsp_types::{
    self, MessageType, TextDocumentContentChangeEvent, TextDocumentItem, Url,
};

use super::context::Context;
use super::diagnostics::{self, Findings, Visibility};
use super::features::Syntax;
use super::outbox::{Answers, News};
use super::revision::Revision;
use super::settings::Feature;
use super::status::Status;
use super::text::{Change, Text};
use super::{problems, uri};
use crate::document::Document;
use crate::language::Language;
use crate::project::{Decision, Examiner, Finding, Query};
use crate::repair::{Cancelled, Effort, LastChange};
use crate::report::{Report, Unchecked};
use crate::table::TextTable;
use crate::text::MAX_TEXT_BYTES;

/// Enough of a line to see a `#!`, and not a whole minified file.
const LINE_BYTES: usize = 1024;
/// About a millisecond's work.
const QUICKLY_LEXED_BYTES: usize = 16 << 10;

pub(super) struct OpenDocument {
    pub revision: Revision,
    uri: Url,
    language_id: String,
    pub version: i32,
    text: Text,
    /// A document that was only opened has none.
    last_change: Option<LastChange>,
    context: Context,
    /// The `#!` line by which the language was chosen. With none, it is yet to be chosen.
    chosen_by: Option<String>,
    /// With none, Darn is silent.
    examiner: Option<Box<Examiner>>,
    /// Built from the text when first needed.
    tables: Option<Document>,
    is_warm: bool,
    /// With none, this revision is yet to be checked. An error says why it cannot be.
    verdict: Option<Result<Report, String>>,
    /// The verdict is from a search for the fewest edits.
    has_searched: bool,
    visibility: Visibility,
    is_published: bool,
    pulls: Vec<oneshot::Sender<Vec<lsp_types::Diagnostic>>>,
}

impl OpenDocument {
    pub fn new(item: TextDocumentItem, context: Context, revision: Revision) -> Self {
        Self {
            revision,
            text: Text::new(&item.text, context.abilities.encoding),
            uri: item.uri,
            language_id: item.language_id,
            version: item.version,
            context,
            last_change: None,
            chosen_by: None,
            examiner: None,
            tables: None,
            is_warm: false,
            verdict: None,
            has_searched: false,
            visibility: Visibility::default(),
            is_published: false,
            pulls: Vec::new(),
        }
    }

    pub fn change(&mut self, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        (self.version, self.verdict, self.is_published) = (version, None, false);
        self.visibility.hold(self.context.settings.delay);
        // The text takes every change before the engine sees one, so that a panic there loses none.
        let changes: Vec<_> =
            changes.iter().map(|change| self.text.change(change.range, &change.text)).collect();
        if self.text.len() > MAX_TEXT_BYTES || changes.contains(&Change::Everything) {
            self.forget_tables();
        }
        if self.chosen_by.as_ref() != Some(&self.shebang()) {
            self.chosen_by = None;
        }
        for change in changes {
            match change {
                Change::Everything => self.last_change = None,
                Change::Replaced(bytes, _, "") if bytes.is_empty() => {}
                Change::Replaced(bytes, old, new) => {
                    self.visibility.shift(&bytes, new.len());
                    self.last_change = Some(LastChange::new(bytes.start, &old, new));
                    if let Some(tables) = &mut self.tables {
                        tables.edit(bytes, new);
                    }
                }
            }
        }
    }

    pub fn reconfigure(&mut self, context: Context) {
        (self.context, self.chosen_by, self.verdict, self.is_published) =
            (context, None, None, false);
        self.visibility.hold(std::time::Duration::ZERO);
    }

    /// Answers once there is something to show, which may be for a later version.
    pub fn pull(&mut self, answer: oneshot::Sender<Vec<lsp_types::Diagnostic>>) {
        self.pulls.retain(|earlier| !earlier.is_closed());
        self.pulls.push(answer);
    }

    pub fn forget_tables(&mut self) {
        (self.tables, self.is_warm) = (None, false);
    }

    /// The span table of its smallest repair, if it holds one.
    pub fn kept_table(&mut self) -> Option<&mut TextTable> {
        self.tables.as_mut().map(|tables| &mut tables.table).filter(|table| table.is_held())
    }

    /// When diagnostics that are held back are due.
    pub fn held_until(&self) -> Option<Instant> {
        self.visibility.held_until().filter(|_| self.is_published)
    }

    /// Checks the text and tells the client, unless a newer change is on its way.
    pub fn catch_up(&mut self) {
        self.publish();
        // A client that cannot be told to pull again gets its answer when nothing is held back.
        let may_answer =
            self.held_until().is_none() || self.context.abilities.refreshes_diagnostics;
        if self.is_published && may_answer {
            for answer in std::mem::take(&mut self.pulls) {
                _ = answer.send(self.diagnostics());
            }
        }
        if let Some(tables) =
            self.tables.as_mut().filter(|_| !self.is_warm && !self.revision.is_closed())
        {
            self.is_warm = true;
            tables.warm();
        }
        // An editor may open thousands of files that nobody types in.
        let is_idle = self.last_change.is_none() && self.text.len() < QUICKLY_LEXED_BYTES;
        if let Some(tables) = self.tables.take_if(|_| is_idle) {
            tables.close();
        }
    }

    /// The mistakes of this revision, if it could be checked before the next came.
    pub fn findings(&mut self) -> Option<Findings<'_>> {
        self.publish();
        self.last_findings()
    }

    /// Whether [`Self::prove`] has anything to do.
    pub fn lacks_proof(&self) -> bool {
        let is_open = |report: &Report| {
            report.distance > report.lower_bound || self.context.abilities.takes_status
        };
        !self.has_searched
            && self.examiner.is_some()
            && self.revision.is_newest()
            && matches!(&self.verdict, Some(Ok(report)) if is_open(report))
    }

    /// Adds the repair with the fewest edits to the findings, and tells the client its size. No key
    /// waits for that.
    pub fn prove(&mut self, is_interrupted: Cancelled) {
        self.publish();
        if !self.lacks_proof() {
            return;
        }
        // A search that panics is not tried again.
        self.has_searched = true;
        if matches!(&self.verdict, Some(Ok(report)) if report.distance > report.lower_bound) {
            match self.check(Effort::Proof, is_interrupted) {
                Some(Ok(report)) => self.verdict = Some(Ok(report)),
                Some(Err(_)) => return,
                None => return self.has_searched = false,
            }
        }
        if let (Some(Ok(report)), Some(examiner)) = (&self.verdict, &self.examiner) {
            self.context.outbox.send(News::Status(Status {
                uri: self.uri.clone(),
                version: self.version,
                language: examiner.language().name().into(),
                distance: report.distance,
                lower_bound: report.lower_bound,
            }));
        }
    }

    pub fn offers(&mut self, feature: Feature) -> bool {
        self.choose_language();
        let is_builtin = self.examiner.as_ref().map(|examiner| examiner.choice.builtin.is_some());
        is_builtin.is_some_and(|is_builtin| self.context.settings.offers(feature, is_builtin))
    }

    /// The tokens and the grammar, if the user wants this feature here.
    pub fn syntax(&mut self, feature: Feature) -> Option<Syntax<'_>> {
        if !self.offers(feature) || self.text.len() > MAX_TEXT_BYTES {
            return None;
        }
        self.publish();
        let language = &self.examiner.as_ref()?.choice.language;
        Some(Syntax {
            text: &self.text,
            grammar: language.grammar(),
            tables: opened(&mut self.tables, language, &self.text).ok()?,
            report: self.verdict.as_ref().and_then(|verdict| verdict.as_ref().ok()),
        })
    }

    fn publish(&mut self) {
        if self.verdict.is_none() && self.revision.is_newest() {
            self.has_searched = false;
            self.verdict = catch_unwind(AssertUnwindSafe(|| self.check(Effort::Fixes, &|| false)))
                .unwrap_or_else(|_| {
                    self.forget_tables();
                    Some(Err("Darn failed on this text; its log has the cause".into()))
                });
        }
        let Some(verdict) = &self.verdict else { return };
        let is_due = self.held_until().is_some_and(|time| time <= Instant::now());
        if self.is_published && !is_due {
            return;
        }
        self.visibility.update(verdict.as_ref().map_or(&[], |report| &report.diagnostics));
        self.is_published = true;
        let outbox = &self.context.outbox;
        let (uri, revision) = (self.uri.clone(), self.revision.clone());
        outbox.send(News::Checked {
            uri,
            version: self.version,
            diagnostics: self.diagnostics(),
            revision,
        });
        if is_due {
            outbox.send(News::Outdated(Answers::Diagnostics));
            outbox.send(News::Outdated(Answers::InlayHints));
        }
    }

    /// Gives nothing if it was cancelled.
    fn check(
        &mut self,
        effort: Effort,
        is_interrupted: Cancelled,
    ) -> Option<Result<Report, String>> {
        self.choose_language();
        let Some(examiner) = &mut self.examiner else { return Some(Ok(Report::default())) };
        let choice = Arc::clone(&examiner.choice);
        if self.text.len() > MAX_TEXT_BYTES {
            return Some(Err(Unchecked::TooLarge.to_string()));
        }
        if self.text.is_blank() {
            return Some(Ok(Report::default()));
        }
        let tables = match opened(&mut self.tables, &choice.language, &self.text) {
            Ok(tables) => tables,
            Err(unchecked) => return Some(Err(unchecked.to_string())),
        };
        let cancelled = || !self.revision.is_newest() || is_interrupted();
        match examiner.check(tables, effort, self.last_change.as_ref(), &cancelled) {
            Ok(Finding::Checked(report)) => Some(Ok(report)),
            Ok(Finding::PassedOver(reason)) => {
                // It has no distance to tell of.
                self.has_searched = true;
                let message = format!("{} is not checked: {reason}", self.uri);
                self.context.outbox.send(News::Log(self.uri.clone(), message));
                Some(Ok(Report::default()))
            }
            Err(Unchecked::Cancelled) => None,
            Err(cause @ Unchecked::ExternalToken(_)) => {
                let message =
                    format!("no errors are reported in {}: {cause}", choice.language.name());
                self.context.outbox.send(News::Message(MessageType::WARNING, message));
                Some(Ok(Report::default()))
            }
            Err(cause) => Some(Err(cause.to_string())),
        }
    }

    fn choose_language(&mut self) {
        if self.chosen_by.is_some() || uri::is_notebook_cell(&self.uri) {
            return;
        }
        let Context { abilities, settings, folders, resolver, outbox } = &self.context;
        let (path, first_line) = (uri::naming_path(&self.uri), self.shebang());
        let language_id = Some(self.language_id.as_str()).filter(|id| !id.is_empty());
        let resolution = resolver.resolve(&Query {
            path: Some(&path),
            language_id,
            first_line: &first_line,
            folders,
        });
        let problems = problems::locate(&resolution.problems, abilities.encoding);
        outbox.send(News::Problems {
            user: Some((self.uri.clone(), self.revision.clone())),
            problems,
        });

        let examiner = match resolution.decision {
            Decision::Chosen(examiner) if !settings.excludes(&path, folders) => Some(examiner),
            _ => None,
        };
        let examiner = examiner.filter(|examiner| {
            !settings.disable.iter().any(|name| name == examiner.choice.language.name())
        });
        let choice = |of: &Option<Box<Examiner>>| of.as_ref().map(|it| Arc::as_ptr(&it.choice));
        if choice(&examiner) != choice(&self.examiner) {
            self.forget_tables();
        }
        (self.examiner, self.chosen_by) = (examiner, Some(first_line));
    }

    fn shebang(&self) -> String {
        if self.text.slice(0..2) == "#!" {
            self.text.slice(0..self.text.line_bytes(0).end.min(LINE_BYTES)).into()
        } else {
            String::new()
        }
    }

    fn last_findings(&self) -> Option<Findings<'_>> {
        Some(Findings {
            report: self.verdict.as_ref()?.as_ref().ok()?,
            visibility: &self.visibility,
            text: &self.text,
            uri: &self.uri,
            version: self.version,
            context: &self.context,
        })
    }

    fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        match &self.verdict {
            Some(Err(cause)) => vec![diagnostics::not_checked(cause)],
            _ => self
                .last_findings()
                .map(|findings| findings.shown_diagnostics())
                .unwrap_or_default(),
        }
    }
}

/// The document's tree, which is built when it is first needed.
fn opened<'a>(
    tables: &'a mut Option<Document>,
    language: &Language,
    text: &Text,
) -> Result<&'a mut Document, Unchecked> {
    match tables {
        Some(tables) => Ok(tables),
        None => {
            let text = text.whole();
            language.has_room_for(&text)?;
            Ok(tables.insert(Document::new(language, &text)))
        }
    }
}
