//! What a check finds. All offsets are bytes of the checked text.

use std::ops::Range;

/// The mistakes in a text, and their fixes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One for each mistake, in file order. A valid text has none.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of edits in the smallest repair found.
    pub distance: usize,
    /// The number of edits proved necessary. Where it equals `distance`, `minimal` is minimal.
    pub lower_bound: usize,
    /// The smallest repair found, of the whole text.
    pub minimal: Fix,
    /// A budget ran out, so the repair may be much larger than it need be.
    pub cut_short: bool,
}

impl Report {
    /// The first fix of every diagnostic, as one repair of the whole text.
    pub fn first_fixes(&self) -> Fix {
        let firsts = || self.diagnostics.iter().filter_map(|diagnostic| diagnostic.fixes.first());
        let mut edits: Vec<TextEdit> = firsts().flat_map(|fix| fix.edits.clone()).collect();
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Fix {
            title: "Repair the whole file".into(),
            edits,
            changes_content: firsts().any(|fix| fix.changes_content),
            confidence: firsts().map(|fix| fix.confidence).product(),
            sure: firsts().all(|fix| fix.sure),
        }
    }

    /// `fs::read_to_string` keeps the mark. It is no mistake, but the caller's offsets count it.
    pub(crate) fn past_byte_order_mark(
        text: &str,
        check: impl FnOnce(&str) -> Result<Report, Unchecked>,
    ) -> Result<Report, Unchecked> {
        let Some(rest) = text.strip_prefix('\u{FEFF}') else { return check(text) };
        let (mut report, mark) = (check(rest)?, text.len() - rest.len());
        let shift = |range: &mut Range<usize>| *range = range.start + mark..range.end + mark;
        let shift_fix = |fix: &mut Fix| fix.edits.iter_mut().for_each(|it| shift(&mut it.range));
        shift_fix(&mut report.minimal);
        for diagnostic in &mut report.diagnostics {
            shift(&mut diagnostic.range);
            diagnostic.fixes.iter_mut().for_each(shift_fix);
            diagnostic.opener.iter_mut().chain(&mut diagnostic.noticed).for_each(shift);
            diagnostic.missing_closer.iter_mut().for_each(|(end, _)| *end += mark);
        }
        Ok(report)
    }
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Visible text where the first fix belongs. It is empty only in a text with nothing visible.
    pub range: Range<usize>,
    /// What is wrong, on one line.
    pub message: String,
    /// Up to ten, best first. Each makes the text valid, together with the other diagnostics' first fixes.
    pub fixes: Vec<Fix>,
    /// Why the first fix is not sure.
    pub(crate) doubt: Option<Doubt>,
    /// The token that the first fix closes.
    pub(crate) opener: Option<Range<usize>>,
    /// Where a parser would first have noticed, if that is another line.
    pub(crate) noticed: Option<Range<usize>>,
    /// The closers that the first fix inserts, with the end of the token that they follow.
    pub(crate) missing_closer: Option<(usize, String)>,
}

/// Why a fix is not sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Unlikely,
    /// It invents or drops a name, a literal or a comment.
    ChangesContent,
    /// It changes an operator or a keyword, or what is code and what is a string or a comment.
    ChangesCode,
    /// It takes an opener away, where a closer may be missing.
    Regroups,
    /// It may hide other mistakes.
    ReachesFar,
    /// Nothing in the text tells, as with the sides of a merge conflict.
    AuthorsChoice,
    CutShort,
}

/// A change that mends a mistake.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, such as "Insert `end`".
    pub title: String,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
    /// It invents or drops a name, a literal or a comment.
    pub changes_content: bool,
    /// How likely it is what the author meant, from 0 to 1.
    pub confidence: f32,
    /// It is very likely and does no harm, so `darn fix --write` would apply it.
    pub sure: bool,
}

// A confidence is never NaN.
impl Eq for Fix {}

impl Fix {
    /// Applies the fix to the text that was checked.
    ///
    /// # Panics
    /// May panic on any other text.
    pub fn apply(&self, text: &str) -> String {
        let (mut repaired, mut done) = (String::with_capacity(text.len()), 0);
        for edit in &self.edits {
            repaired.push_str(&text[done..edit.range.start]);
            repaired.push_str(&edit.text);
            done = edit.range.end;
        }
        repaired + &text[done..]
    }
}

/// Replaces a range of bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextEdit {
    /// Empty for an insertion.
    pub range: Range<usize>,
    /// Empty for a deletion.
    pub text: String,
}

/// Why a text got no report.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unchecked {
    /// A newer version of the text came first. Only the server does that.
    #[error("the check was cancelled")]
    Cancelled,
    /// It has more than 64 MiB.
    #[error("the text is larger than the limit of 64 MiB")]
    TooLarge,
    /// The system will not give the memory that its tokens need.
    #[error("there is not enough memory to check a text of this size")]
    OutOfMemory,
    /// It nests more than 100,000 deep.
    #[error("the text is nested deeper than the limit of 100,000")]
    TooDeep,
    /// Recognizing it would take too long.
    #[error("the grammar is too ambiguous to check this text")]
    TooAmbiguous,
    /// It is not valid, and no fix can be spelt.
    #[error(
        "the text is not valid, and the grammar has no text that a fix could write; give its tokens a `%sample`"
    )]
    NoRepair,
    /// The grammar has this `%external` token.
    #[error("the grammar needs the token {0}, which only a program can make")]
    ExternalToken(String),
    /// It seems to be a template, or in a dialect that Darn cannot check, for this reason. Only a
    /// [`FileChecker`](crate::FileChecker) says that.
    #[error("the text is not checked: {0}")]
    PassedOver(String),
}
