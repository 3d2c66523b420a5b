//! Checks a file as what it really is: its own language, a dialect of that, or neither.
//!
//! A valid text is never doubted. One that fails is read again as the first dialect that can be
//! checked and that the evidence speaks for. If it still fails, and the evidence speaks for a
//! dialect that cannot be checked, it is passed over.

mod evidence;
mod masking;
mod rereading;

use std::sync::Arc;

use super::choice::Choice;
use super::site::Site;
use crate::dialect::{COMMON, Dialect};
use crate::document::Document;
use crate::language::Language;
use crate::repair::{Cancelled, Effort, LastChange};
use crate::report::{Fix, Report, Unchecked};
use crate::text::MAX_TEXT_BYTES;
use evidence::Evidence;
use rereading::Rereading;

pub(crate) enum Finding {
    Checked(Report),
    /// With the reason, such as "it looks like a template, going by line 2".
    PassedOver(String),
}

/// Serves one file, through all its versions.
pub(crate) struct Examiner {
    pub choice: Arc<Choice>,
    /// With none, the user has named the language, and no dialect is looked for.
    site: Option<Site>,
    /// The last text, if it was read as a dialect.
    rereading: Option<Rereading>,
}

impl Examiner {
    pub(super) fn new(choice: Arc<Choice>, site: Option<Site>) -> Self {
        Self { choice, site, rereading: None }
    }

    /// The language that the last text was checked in.
    pub fn language(&self) -> &Language {
        self.rereading.as_ref().map_or(&self.choice.language, |rereading| &rereading.language)
    }

    /// Whether a fix makes the last text valid.
    pub fn is_mended_by(&self, fix: &Fix, text: &str) -> bool {
        let text = self.rereading.as_ref().map_or(text, Rereading::text);
        self.language().accepts(&fix.apply(text)) == Ok(true)
    }

    pub fn check_text(&mut self, text: &str) -> Result<Finding, Unchecked> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        if self.choice.language.is_plainly_valid(text) {
            self.rereading = None;
            return Ok(Finding::Checked(Report::default()));
        }
        self.choice.language.has_room_for(text)?;
        let mut document = Document::new(&self.choice.language, text);
        let finding = self.check(&mut document, Effort::Proof, None, &|| false);
        document.close();
        self.rereading.iter_mut().for_each(Rereading::close);
        finding
    }

    /// `document` is in the chosen language.
    pub fn check(
        &mut self,
        document: &mut Document,
        effort: Effort,
        last_change: Option<&LastChange>,
        cancelled: Cancelled,
    ) -> Result<Finding, Unchecked> {
        let earlier = self.rereading.take();
        let evidence = self.choice.builtin.and_then(|_| Evidence::gather(document));
        let Some(mut evidence) = evidence else {
            return document.check(effort, last_change, cancelled).map(Finding::Checked);
        };

        if let Some((dialect, _)) = self.find_dialect(&evidence, Dialect::can_be_checked) {
            let rereading = Rereading::new(dialect, &self.choice.language, document, earlier);
            match Evidence::gather(self.rereading.insert(rereading).document()) {
                // Plain Lua with a `goto` is no Luau, whatever lies around it.
                Some(remaining) if remaining.is_worse_than(&evidence) => self.rereading = None,
                Some(remaining) => evidence = remaining,
                None => return Ok(Finding::Checked(Report::default())),
            }
        }
        if let Some((dialect, clue)) = self.find_dialect(&evidence, |it| !it.can_be_checked()) {
            let (title, clue) = (&dialect.title, clue.describe(document));
            return Ok(Finding::PassedOver(format!("it looks like {title}, going by {clue}")));
        }

        if let Some(rereading) = &mut self.rereading {
            return rereading.check(effort, last_change, cancelled);
        }
        let report = document.check(effort, last_change, cancelled)?;
        Ok(Finding::Checked(match self.choice.may_be_relative(evidence.at_first_failure()) {
            true => self.choice.name_relative(&document.text(), report),
            false => report,
        }))
    }

    fn find_dialect(
        &self,
        evidence: &Evidence,
        is_wanted: impl Fn(&Dialect) -> bool,
    ) -> Option<(&'static Dialect, evidence::Clue<'_>)> {
        let (site, own) = (self.site.as_ref()?, &self.choice.builtin?.about().dialects);
        let mut dialects = own.iter().chain(&COMMON.dialects).filter(|it| is_wanted(it));
        dialects.find_map(|dialect| Some((dialect, evidence.speaks_for(dialect, site)?)))
    }
}
