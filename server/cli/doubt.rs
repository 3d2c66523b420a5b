//! The repairs that `darn fix --write` does not write unasked.

use std::sync::LazyLock;

use regex_automata::meta::Regex;

use crate::encoding::Decoded;
use crate::language::Language;
use crate::position::Position;
use crate::report::{Doubt, Fix, Report};

/// A second fix that is less likely is not worth naming.
const RIVAL_CONFIDENCE: f32 = 0.05;

/// Why `fix`, which makes the text `repaired`, is doubtful.
pub(super) fn about(
    file: &Decoded,
    language: &Language,
    report: &Report,
    fix: &Fix,
    repaired: &str,
) -> Option<String> {
    if let Some(offset) = placeholder_at_fault(&file.text, language, report, fix) {
        let line = Position::START.seek(&file.text, offset).line;
        return Some(format!("line {line} looks like a template"));
    }
    if !fix.sure {
        return Some(why_not_sure(&file.text, report));
    }
    let reason = "the repair changes bytes whose encoding cannot be told";
    file.rests_on_guess(repaired).then(|| reason.into())
}

/// Tells of the first fix that is not sure, and counts the others.
fn why_not_sure(text: &str, report: &Report) -> String {
    let mut doubtful = report.diagnostics.iter().filter_map(|it| Some((it, it.doubt?)));
    let Some((diagnostic, doubt)) = doubtful.next() else {
        return "the repair of fewest edits is not the likeliest".into();
    };
    let line = Position::START.seek(text, diagnostic.range.start).line;
    let fix = format!("the fix for line {line} ({})", diagnostic.fixes[0].title);
    let reason = match (doubt, diagnostic.fixes.get(1)) {
        (Doubt::CutShort, _) => "the search for a repair was cut short by its budget".into(),
        (Doubt::Unlikely, Some(rival)) if rival.confidence >= RIVAL_CONFIDENCE => {
            format!("{fix} has a rival ({})", rival.title)
        }
        (Doubt::Unlikely, _) => format!("{fix} may not be what was meant"),
        (Doubt::ChangesContent, _) => {
            format!("{fix} invents or drops a name, a literal or a comment")
        }
        (Doubt::ChangesCode, _) => format!("{fix} changes more than punctuation"),
        (Doubt::Regroups, _) => format!("{fix} drops an opener whose closer may be missing"),
        (Doubt::ReachesFar, _) => format!("{fix} may hide other mistakes"),
        (Doubt::AuthorsChoice, _) => format!("{fix} is for the author to choose"),
    };
    match doubtful.count() {
        0 => reason,
        1 => format!("{reason}, and one more is not sure"),
        more => format!("{reason}, and {more} more are not sure"),
    }
}

/// What template engines and build tools fill in. Each form ends at its first closer, on its own line.
static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"\{\{[-#/^>!~&{]? *[A-Za-z_.$][^{}\r\n]*\}\}",
        r"\{%|\{#[^{\r\n]*#\}",
        r"<%|<\?(php|=)",
        r"\$\{[^{}\r\n]+\}|\$\([A-Za-z_][A-Za-z0-9_.]*\)|%\([A-Za-z0-9_]+\)[sd]",
        r"@[A-Z][A-Z0-9_]*@",
    ];
    Regex::new(&forms.join("|")).expect("the regex is right")
});

/// Finds a placeholder on a line that is at fault. One inside a string or a comment does not count, and
/// neither does one on a sound line: `{{a}}` is good code in some languages.
fn placeholder_at_fault(
    text: &str,
    language: &Language,
    report: &Report,
    fix: &Fix,
) -> Option<usize> {
    let mut placeholders = PLACEHOLDER.find_iter(text).map(|found| found.start()).peekable();
    placeholders.peek()?;
    let line_ends: Vec<usize> = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).collect();
    let line = |offset: usize| line_ends.partition_point(|&end| end < offset);
    let mut is_at_fault = vec![false; line_ends.len() + 1];
    let diagnosed = report.diagnostics.iter().map(|diagnostic| &diagnostic.range);
    for range in diagnosed.chain(fix.edits.iter().map(|edit| &edit.range)) {
        is_at_fault[line(range.start)..=line(range.end)].fill(true);
    }
    let tokens = language.tokens(text);
    let starts_token =
        |offset: usize| tokens.binary_search_by_key(&offset, |token| token.start as usize).is_ok();
    placeholders.find(|&offset| is_at_fault[line(offset)] && starts_token(offset))
}
