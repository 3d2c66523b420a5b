//! What must hold of every report, for the property tests and the fuzz target.

use std::collections::HashSet;
use std::ops::Range;

use crate::document::Document;
use crate::language::Language;
use crate::repair::{Effort, LastChange};
use crate::report::{Fix, Report, Unchecked};

/// Replaces a range of the document and of its text, and panics if anything is then amiss.
pub(crate) fn assert_sound_after(
    language: &Language,
    document: &mut Document,
    text: &mut String,
    range: Range<usize>,
    new: &str,
) {
    let change = LastChange::new(range.start, &text[range.clone()], new);
    let mut just_opened = Document::new(language, text);
    just_opened.edit(range.clone(), new);
    document.edit(range.clone(), new);
    text.replace_range(range, new);

    let report = assert_sound(language, document, text, Some(&change));
    let expected = just_opened.check(Effort::Proof, Some(&change), &|| false);
    assert_eq!(report, expected, "long open and just opened differ on {text:?}");
    let report = assert_sound(language, document, text, None);
    assert_eq!(
        report,
        language.report(text, Effort::Proof),
        "edited and opened afresh differ on {text:?}"
    );
}

/// Checks the document, which must hold `text`, and panics if anything is amiss.
pub(crate) fn assert_sound(
    language: &Language,
    document: &mut Document,
    text: &str,
    change: Option<&LastChange>,
) -> Result<Report, Unchecked> {
    let quick = document.check(Effort::Fixes, change, &|| false).map(|report| report.diagnostics);
    let report = document.check(Effort::Proof, change, &|| false);
    if let Ok(report) = &report {
        assert_eq!(
            quick.as_ref(),
            Ok(&report.diagnostics),
            "the proof changes the fixes of {text:?}"
        );
        assert_repairs(language, text, report);
    }
    report
}

pub(crate) fn assert_repairs(language: &Language, text: &str, report: &Report) {
    let assert_valid = |fix: &Fix| {
        assert_eq!(language.accepts(&fix.apply(text)), Ok(true), "{fix:?} does not mend {text:?}");
    };
    assert_eq!(Ok(report.diagnostics.is_empty()), language.accepts(text), "{text:?}");
    assert!(report.lower_bound <= report.distance, "the bound passes the distance of {text:?}");
    assert_eq!(report.lower_bound == 0, report.diagnostics.is_empty(), "{text:?}");
    assert_valid(&report.first_fixes());
    assert_valid(&report.minimal);
    for (index, diagnostic) in report.diagnostics.iter().enumerate() {
        assert!(
            !text[diagnostic.range.clone()].is_empty() || text.is_empty(),
            "an empty range in {text:?}"
        );
        assert!(!diagnostic.message.contains(char::is_control), "{:?}", diagnostic.message);
        assert!((1..=10).contains(&diagnostic.fixes.len()), "{text:?}");
        let fixes = &diagnostic.fixes;
        assert!(fixes.is_sorted_by(|a, b| a.confidence >= b.confidence), "{fixes:?}");
        assert!(fixes.iter().all(|fix| (0.0..=1.0).contains(&fix.confidence)), "{fixes:?}");
        assert!(fixes[1..].iter().all(|fix| !fix.sure), "{fixes:?}");
        let titles: HashSet<&String> = fixes.iter().map(|fix| &fix.title).collect();
        assert_eq!(titles.len(), fixes.len(), "two titles are alike: {fixes:?}");
        for rank in 1..diagnostic.fixes.len() {
            let mut other = report.clone();
            other.diagnostics[index].fixes.swap(0, rank);
            assert_valid(&other.first_fixes());
        }
    }
}
