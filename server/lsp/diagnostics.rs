//! Which of a report's mistakes the user sees, and as what.

use std::ops::Range;
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::{
    self, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Url,
};

use super::context::Context;
use super::problems::SOURCE;
use super::text::Text;
use crate::report::{Diagnostic, Report};

const MAX_SHOWN: usize = 100;
/// Where a parser fails within so many lines, the reader sees it anyway.
const NEARBY_LINES: u32 = 3;

/// A report, with all that it takes to put it in the client's terms.
pub(super) struct Findings<'a> {
    pub report: &'a Report,
    pub visibility: &'a Visibility,
    pub text: &'a Text,
    pub uri: &'a Url,
    pub version: i32,
    pub context: &'a Context,
}

impl Findings<'_> {
    pub fn shown(&self) -> impl Iterator<Item = &Diagnostic> {
        self.visibility.shown.iter().map(|shown| &self.report.diagnostics[shown.index])
    }

    pub fn draws_squiggles(&self) -> bool {
        self.context.settings.severity.in_protocol().is_some()
    }

    pub fn shown_diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        self.shown()
            .filter(|_| self.draws_squiggles())
            .map(|diagnostic| self.convert(diagnostic))
            .collect()
    }

    pub fn convert(&self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let all = &self.report.diagnostics;
        let mut message = diagnostic.message.clone();
        if all.len() > MAX_SHOWN && std::ptr::eq(diagnostic, &all[MAX_SHOWN - 1]) {
            message += &format!(" (and {} more after this, not shown)", all.len() - MAX_SHOWN);
        }
        let line = |place: &Range<usize>| self.text.line(place.start);
        let noticed = (diagnostic.noticed.clone())
            .filter(|noticed| line(noticed).abs_diff(line(&diagnostic.range)) > NEARBY_LINES);
        let places = [(&diagnostic.opener, "opened here"), (&noticed, "a parser first fails here")];
        let related: Vec<_> = places
            .into_iter()
            .filter(|_| self.context.abilities.related_information)
            .filter_map(|(place, message)| {
                let location = Location::new(self.uri.clone(), self.text.range(place.as_ref()?));
                Some(DiagnosticRelatedInformation { location, message: message.into() })
            })
            .collect();
        lsp_types::Diagnostic {
            severity: self.context.settings.severity.in_protocol(),
            source: Some(SOURCE.into()),
            related_information: (!related.is_empty()).then_some(related),
            ..lsp_types::Diagnostic::new_simple(self.text.range(&diagnostic.range), message)
        }
    }
}

/// Not an error, as the text may be valid.
pub(super) fn not_checked(cause: &str) -> lsp_types::Diagnostic {
    let start = lsp_types::Range::new(Position::new(0, 0), Position::new(0, 1));
    lsp_types::Diagnostic {
        severity: Some(DiagnosticSeverity::INFORMATION),
        source: Some(SOURCE.into()),
        ..lsp_types::Diagnostic::new_simple(start, format!("not checked: {cause}"))
    }
}

/// Holds new diagnostics back while keys keep coming. One that stands where another already showed is
/// not new; its message is no guide, as it may name a line that has moved.
#[derive(Default)]
pub(super) struct Visibility {
    shown: Vec<Shown>,
    quiet_at: Option<Instant>,
    is_holding: bool,
}

struct Shown {
    /// In the last report.
    index: usize,
    /// Kept true through later edits.
    place: Range<usize>,
}

impl Visibility {
    pub fn hold(&mut self, delay: Duration) {
        self.quiet_at = Some(Instant::now() + delay);
    }

    pub fn held_until(&self) -> Option<Instant> {
        self.quiet_at.filter(|_| self.is_holding)
    }

    pub fn shift(&mut self, replaced: &Range<usize>, new_length: usize) {
        let moved = |offset: usize| match offset.checked_sub(replaced.end) {
            Some(after) => replaced.start + new_length + after,
            None => offset.min(replaced.start),
        };
        for Shown { place, .. } in &mut self.shown {
            *place = moved(place.start)..moved(place.end);
        }
    }

    pub fn update(&mut self, diagnostics: &[Diagnostic]) {
        let is_quiet = self.quiet_at.is_none_or(|time| time <= Instant::now());
        let diagnostics = &diagnostics[..diagnostics.len().min(MAX_SHOWN)];
        let places = diagnostics.iter().map(|diagnostic| diagnostic.range.clone()).enumerate();
        self.shown = places
            .filter(|(_, place)| {
                is_quiet || self.shown.iter().any(|shown| touch(&shown.place, place))
            })
            .map(|(index, place)| Shown { index, place })
            .collect();
        self.is_holding = self.shown.len() < diagnostics.len();
    }
}

/// They overlap, or one ends where the other starts.
pub(super) fn touch(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start <= b.end && b.start <= a.end
}
