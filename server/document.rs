//! An open text, which keeps its tokens and what the recognizer has learnt of them across edits.

use std::ops::Range;

use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::Token;
use crate::recognizer::Verdict;
use crate::repair::{self, Cancelled, Effort, LastChange};
use crate::report::{Fix, Report, Unchecked};
use crate::table::TextTable;
use crate::text::{Cause, MAX_TEXT_BYTES, Parser, Tree, conflicts, first_failure};

/// How far past the first failure [`Document::failures`] looks.
const LATER_TOKENS: usize = 2000;

impl Language {
    /// Finds the mistakes in a text, and their fixes.
    ///
    /// ```
    /// let (lua, text) = (darn_ls::Language::builtin("lua").unwrap(), "print(1\n");
    /// let report = lua.check(text)?;
    /// let fix = &report.diagnostics[0].fixes[0];
    /// assert_eq!((&*fix.title, &*fix.apply(text)), ("Insert `)`", "print(1)\n"));
    /// assert!(lua.check("print(1)")?.diagnostics.is_empty());
    /// # Ok::<(), darn_ls::Unchecked>(())
    /// ```
    pub fn check(&self, text: &str) -> Result<Report, Unchecked> {
        Report::past_byte_order_mark(text, |text| self.report(text, Effort::Proof))
    }

    /// The same as [`Report::first_fixes`] of [`Self::check`], but sooner, as it does not seek the
    /// fewest edits. For a valid text the fix has no edits.
    ///
    /// ```
    /// let (json, text) = (darn_ls::Language::builtin("json").unwrap(), "{a: [1, 2");
    /// assert_eq!(json.repair(text)?.apply(text), r#"{"a": [1, 2]}"#);
    /// # Ok::<(), darn_ls::Unchecked>(())
    /// ```
    pub fn repair(&self, text: &str) -> Result<Fix, Unchecked> {
        let report = Report::past_byte_order_mark(text, |text| self.report(text, Effort::Fixes))?;
        Ok(report.first_fixes())
    }

    pub(crate) fn report(&self, text: &str, effort: Effort) -> Result<Report, Unchecked> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        if self.is_plainly_valid(text) {
            return Ok(Report::default());
        }
        self.has_room_for(text)?;
        let mut document = Document::new(self, text);
        let report = document.check(effort, None, &|| false);
        document.close();
        report
    }

    pub(crate) fn accepts(&self, text: &str) -> Result<bool, Unchecked> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        if self.is_plainly_valid(text) {
            return Ok(true);
        }
        self.has_room_for(text)?;
        let mut parser = Parser::new(self);
        let tree = parser.lex(text);
        let failure = first_failure(&mut parser, &tree);
        parser.retire();
        Ok(failure?.is_none())
    }
}

pub(crate) struct Document {
    parser: Parser,
    tree: Tree,
    cache: repair::RoundCache,
    /// For the smallest repair. The region's is in the cache.
    pub table: TextTable,
}

impl Document {
    pub fn new(language: &Language, text: &str) -> Self {
        let mut parser = Parser::new(language);
        let (cache, table) = Default::default();
        Self { tree: parser.lex(text), parser, cache, table }
    }

    pub fn edit(&mut self, bytes: Range<usize>, text: &str) {
        self.tree = self.parser.edit(&self.tree, bytes, text);
    }

    /// Does the work that the first mistake would otherwise wait for.
    pub fn warm(&mut self) {
        self.parser.survey(&self.tree);
        self.parser.language.prepare_repairs();
    }

    pub fn check(
        &mut self,
        effort: Effort,
        last_change: Option<&LastChange>,
        cancelled: Cancelled,
    ) -> Result<Report, Unchecked> {
        if self.tree.len() > MAX_TEXT_BYTES {
            return Err(Unchecked::TooLarge);
        }
        if self.parser.is_bloated() {
            *self = Self::new(&self.parser.language, &self.tree.text(0..self.tree.len()));
        }
        let report = repair::check(
            &mut self.parser,
            &self.tree,
            &mut self.cache,
            &mut self.table,
            effort,
            last_change,
            cancelled,
        );
        self.cache.age();
        self.parser.age();
        report
    }

    /// The offsets of the first failure, and of the next few that do not follow from it.
    pub fn failures(&mut self, limit: usize) -> Vec<usize> {
        let Ok(Some(first)) = first_failure(&mut self.parser, &self.tree) else { return vec![] };
        let tokens = conflicts(&mut self.parser, &self.tree, first, first + LATER_TOKENS, limit);
        tokens.into_iter().map(|token| self.tree.word(token).start()).collect()
    }

    pub fn text(&self) -> String {
        self.tree.text(0..self.tree.len())
    }

    pub fn bytes(&self, range: Range<usize>) -> Vec<u8> {
        self.tree.bytes(range)
    }

    /// The tokens that overlap or touch a range.
    pub fn tokens(&self, bytes: Range<usize>) -> Vec<Token> {
        let (tree, length) = (&self.tree, self.tree.len());
        let start = tree.token_at(bytes.start.saturating_sub(1).min(length));
        let end =
            if bytes.end < length { tree.token_at(bytes.end + 1) + 1 } else { tree.end() + 1 };
        let tokens = tree.words(start..end).into_iter().map(|word| word.token);
        tokens
            .filter(|token| token.end as usize >= bytes.start && token.start as usize <= bytes.end)
            .collect()
    }

    /// The kinds that can stand at a place, after whatever is valid since the last error.
    pub fn expected(&mut self, offset: usize) -> Vec<Kind> {
        let mut end = self.tree.token_at(offset.min(self.tree.len()));
        while end < self.tree.end()
            && self.tree.word(end).text.is_empty()
            && !self.tree.word(end).skipped.is_empty()
        {
            end = end + 1;
        }
        let (mut stack, mut from) = (self.parser.tools.recognizer.start(), TokenIndex::FIRST);
        loop {
            let stop = self.parser.walk(&self.tree, &mut stack, from..end);
            if stop.cause == Cause::RangeEnded {
                break;
            }
            (stack, from) = (self.parser.tools.recognizer.anywhere(), stop.at + 1);
        }
        let kinds = self.parser.language.grammar().all_kinds();
        kinds
            .filter(|&kind| {
                self.parser.tools.recognizer.step(&stack, kind).verdict == Verdict::Fits
            })
            .collect()
    }

    /// The work done so far, in tokens read, nodes passed and cells filled.
    #[cfg(test)]
    pub fn steps(&self) -> usize {
        self.parser.steps
    }

    /// Frees the text, and keeps the caches for the language's next one.
    pub fn close(self) {
        self.parser.retire();
    }
}

/// The bytes of whole characters that two texts share at the start, and then at the end.
pub(crate) fn common_ends(old: &str, new: &str) -> (usize, usize) {
    let mut prefix = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    while !new.is_char_boundary(prefix) {
        prefix -= 1;
    }
    let backward = old[prefix..].bytes().rev().zip(new[prefix..].bytes().rev());
    let mut suffix = backward.take_while(|(a, b)| a == b).count();
    while !new.is_char_boundary(new.len() - suffix) {
        suffix -= 1;
    }
    (prefix, suffix)
}
