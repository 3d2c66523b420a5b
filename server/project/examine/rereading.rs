//! A text, read again as a dialect that can be checked.

use super::Finding;
use super::masking::Masked;
use crate::dialect::Dialect;
use crate::document::{Document, common_ends};
use crate::language::Language;
use crate::repair::{Cancelled, Effort, LastChange};
use crate::report::{Doubt, Unchecked};

pub(super) struct Rereading {
    pub language: Language,
    dialect: &'static Dialect,
    masked: Masked,
    /// Of the masked text. It is built when first needed.
    document: Option<Document>,
}

impl Rereading {
    /// Takes over what was learnt of an `earlier` version, so that a key costs no new parse.
    pub fn new(
        dialect: &'static Dialect,
        own_language: &Language,
        own: &Document,
        earlier: Option<Rereading>,
    ) -> Self {
        let masked = Masked::new(own.text(), &dialect.masks);
        let earlier = earlier.filter(|earlier| std::ptr::eq(earlier.dialect, dialect));
        let document = earlier.and_then(|earlier| earlier.into_document_of(&masked.text));
        let language = dialect.language.as_deref().and_then(Language::builtin);
        Self { language: language.unwrap_or(own_language.clone()), dialect, masked, document }
    }

    pub fn text(&self) -> &str {
        &self.masked.text
    }

    pub fn document(&mut self) -> &mut Document {
        self.document.get_or_insert_with(|| Document::new(&self.language, &self.masked.text))
    }

    pub fn check(
        &mut self,
        effort: Effort,
        last_change: Option<&LastChange>,
        cancelled: Cancelled,
    ) -> Result<Finding, Unchecked> {
        let mut report = self.document().check(effort, last_change, cancelled)?;
        if self.masked.is_changed_by(&report.first_fixes()) {
            let title = &self.dialect.title;
            let reason = format!("it looks like {title}, and fails at syntax that only that has");
            return Ok(Finding::PassedOver(reason));
        }
        if self.masked.is_changed_by(&report.minimal) {
            report.minimal = report.first_fixes();
        }
        report.minimal.sure &= !self.masked.shares_line_with(&report.minimal);
        for diagnostic in &mut report.diagnostics {
            diagnostic.fixes.retain(|fix| !self.masked.is_changed_by(fix));
            if let Some(first) = diagnostic.fixes.first_mut()
                && first.sure
                && self.masked.shares_line_with(first)
            {
                (first.sure, diagnostic.doubt) = (false, Some(Doubt::Unlikely));
            }
        }
        Ok(Finding::Checked(report))
    }

    /// Hands the caches back to the language.
    pub fn close(&mut self) {
        self.document.take().into_iter().for_each(Document::close);
    }

    fn into_document_of(self, text: &str) -> Option<Document> {
        let (mut document, old) = (self.document?, self.masked.text);
        if old != text {
            let (prefix, suffix) = common_ends(&old, text);
            document.edit(prefix..old.len() - suffix, &text[prefix..text.len() - suffix]);
        }
        Some(document)
    }
}
