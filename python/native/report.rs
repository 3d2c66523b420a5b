//! A report as nested dictionaries, with the fields of the classes in `darn/_report.py`.

use darn_ls::Position;
use pyo3::IntoPyObject;

#[derive(IntoPyObject)]
pub struct Report {
    language: String,
    distance: usize,
    lower_bound: usize,
    diagnostics: Vec<Diagnostic>,
    unchecked: Option<String>,
    repaired: String,
}

#[derive(IntoPyObject)]
struct Diagnostic {
    line: usize,
    column: usize,
    start: usize,
    end: usize,
    message: String,
    fixes: Vec<Fix>,
}

#[derive(IntoPyObject)]
struct Fix {
    title: String,
    confidence: f64,
    sure: bool,
    edits: Vec<Edit>,
}

#[derive(IntoPyObject)]
struct Edit {
    start: usize,
    end: usize,
    text: String,
}

impl Report {
    pub fn new(language: &str, text: &str, report: darn_ls::Report) -> Self {
        let repaired = report.first_fixes().apply(text);
        let diagnostics = report.diagnostics.into_iter().scan(Position::START, |place, found| {
            *place = place.seek(text, found.range.start);
            Some(Diagnostic {
                line: place.line,
                column: place.column,
                start: found.range.start,
                end: found.range.end,
                message: found.message,
                fixes: found.fixes.into_iter().map(Fix::from).collect(),
            })
        });
        Self {
            language: language.into(),
            distance: report.distance,
            lower_bound: report.lower_bound,
            diagnostics: diagnostics.collect(),
            unchecked: None,
            repaired,
        }
    }

    pub fn passed_over(language: &str, text: &str, reason: String) -> Self {
        Self { unchecked: Some(reason), ..Self::new(language, text, darn_ls::Report::default()) }
    }
}

impl From<darn_ls::Fix> for Fix {
    fn from(fix: darn_ls::Fix) -> Self {
        let edits = fix.edits.into_iter().map(|edit| Edit {
            start: edit.range.start,
            end: edit.range.end,
            text: edit.text,
        });
        // Widening would turn the JSON report's 0.97 into 0.9700000286.
        let confidence = fix.confidence.to_string().parse().expect("a float parses");
        Self { title: fix.title, confidence, sure: fix.sure, edits: edits.collect() }
    }
}
