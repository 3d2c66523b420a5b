//! Quick fixes, and the repair of a whole file.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use serde_json::json;
use tower_lsp::lsp_types::{
    self, CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand,
    CodeActionTriggerKind, Command, DiagnosticSeverity, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, WorkspaceEdit,
};

use super::diagnostics::{Findings, touch};
use super::problems::SOURCE;
use super::text::Text;
use crate::report::{Diagnostic, Fix, TextEdit};

/// Not `source.fixAll`: editors run that unasked on save, and a repair is a guess.
pub(super) const REPAIR_FILE: CodeActionKind = CodeActionKind::new("source.repair.darn");
/// Its arguments are a document, the version that the edit is for, and the edit.
pub(super) const APPLY_EDIT: &str = "darn.applyEdit";
/// A selection may hold any number of mistakes, but a menu cannot.
const MAX_MISTAKES: usize = 10;
const MAX_FIXES: usize = 5;
/// A fix that is so many times less likely than the first is not one that a person would pick.
const MAX_ODDS: f32 = 40.0;

pub(super) fn at(
    findings: &Findings,
    range: lsp_types::Range,
    context: &CodeActionContext,
) -> Vec<CodeActionOrCommand> {
    let mut actions = Vec::new();
    if wants(context, &CodeActionKind::QUICKFIX) {
        for mistake in mistakes_at(findings, range, context).into_iter().take(MAX_MISTAKES) {
            let diagnostics = match findings.draws_squiggles() {
                true => vec![findings.convert(mistake)],
                false => errors_of_others(findings, mistake, context).cloned().collect(),
            };
            actions.extend(worth_picking(&mistake.fixes).iter().map(|fix| CodeAction {
                diagnostics: Some(diagnostics.clone()),
                ..action(findings, CodeActionKind::QUICKFIX, fix)
            }));
        }
        if let Some(first) = actions.first_mut() {
            first.is_preferred = Some(true);
        }
    }
    if wants_whole_repairs(context) {
        actions
            .extend(whole_repairs(findings).iter().map(|fix| action(findings, REPAIR_FILE, fix)));
    }
    actions.into_iter().filter_map(|action| in_clients_form(findings, action)).collect()
}

fn worth_picking(fixes: &[Fix]) -> &[Fix] {
    let is_likely = |fix: &&Fix| fix.confidence * MAX_ODDS >= fixes[0].confidence;
    &fixes[..fixes.iter().take(MAX_FIXES).take_while(is_likely).count()]
}

/// Edits that touch become one, as clients disagree on the order of those.
pub(super) fn text_edits(text: &Text, fix: &Fix) -> Vec<lsp_types::TextEdit> {
    let join = |run: &[TextEdit]| {
        let range = text.range(&(run[0].range.start..run[run.len() - 1].range.end));
        lsp_types::TextEdit::new(range, run.iter().map(|edit| edit.text.as_str()).collect())
    };
    fix.edits.chunk_by(|a, b| a.range.end == b.range.start).map(join).collect()
}

/// An editor asks at every move of the cursor, but shows no source actions then.
pub(super) fn wants_whole_repairs(context: &CodeActionContext) -> bool {
    wants(context, &REPAIR_FILE) && (context.only.is_some() || !is_automatic(context))
}

fn is_automatic(context: &CodeActionContext) -> bool {
    context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC)
}

fn wants(context: &CodeActionContext, kind: &CodeActionKind) -> bool {
    let covers = |wanted: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(wanted.as_str());
        rest.is_some_and(|rest| {
            rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty()
        })
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(covers))
}

/// The mistakes that the user may mean, the likeliest first.
fn mistakes_at<'a>(
    findings: &'a Findings,
    range: lsp_types::Range,
    context: &CodeActionContext,
) -> Vec<&'a Diagnostic> {
    let bytes = findings.text.bytes(range);
    let all: Vec<&Diagnostic> = match is_automatic(context) {
        true => findings.shown().collect(),
        false => findings.report.diagnostics.iter().collect(),
    };
    let those = |test: &dyn Fn(&Diagnostic) -> bool| {
        all.iter().copied().filter(|it| test(it)).collect::<Vec<_>>()
    };
    // Neovim 0.7 echoes columns in bytes, so only the line and the message can be trusted.
    let is_echoed = |mistake: &Diagnostic| {
        context.diagnostics.iter().any(|echo| {
            echo.message.starts_with(&mistake.message)
                && echo.range.start.line == findings.text.line(mistake.range.start)
        })
    };

    let mut found = those(&|mistake| mistake.range == bytes);
    found.sort_by_key(|mistake| !is_echoed(mistake));
    if found.is_empty() {
        found = those(&|mistake| {
            mistake
                .opener
                .iter()
                .chain(&mistake.noticed)
                .chain([&mistake.range])
                .any(|place| touch(place, &bytes))
        });
        found.sort_by_key(|mistake| !touch(&mistake.range, &bytes));
    }
    // Neovim names all the diagnostics of the cursor's line.
    if found.is_empty() {
        found = those(&is_echoed);
        found.sort_by_key(|mistake| mistake.range.start.abs_diff(bytes.start));
    }
    // With no squiggle to aim at, the line must do.
    if found.is_empty() && !findings.draws_squiggles() {
        let lines = range.start.line..=range.end.line;
        found = those(&|mistake| is_on_lines(findings, mistake, &lines));
        found.sort_by_key(|mistake| mistake.range.start.abs_diff(bytes.start));
    }
    if found.is_empty() {
        found = those(&|mistake| errors_of_others(findings, mistake, context).next().is_some());
        found.sort_by_key(|mistake| mistake.range.start.abs_diff(bytes.start));
    }
    found
}

/// The errors of other servers that are likely about this mistake. One parser marks the token where
/// it fails, and another the end of the line before.
fn errors_of_others<'a>(
    findings: &Findings,
    mistake: &Diagnostic,
    context: &'a CodeActionContext,
) -> impl Iterator<Item = &'a lsp_types::Diagnostic> {
    context.diagnostics.iter().filter(move |other| {
        let lsp_types::Range { start, end } = other.range;
        let lines = start.line.saturating_sub(1)..=end.line.saturating_add(1);
        other.source.as_deref() != Some(SOURCE)
            && other.severity.is_none_or(|severity| severity == DiagnosticSeverity::ERROR)
            && is_on_lines(findings, mistake, &lines)
    })
}

fn is_on_lines(findings: &Findings, mistake: &Diagnostic, lines: &RangeInclusive<u32>) -> bool {
    let mut places = mistake.opener.iter().chain(&mistake.noticed).chain([&mistake.range]);
    places.any(|place| lines.contains(&findings.text.line(place.start)))
}

/// A client that takes neither a literal nor an edit from the server has no way to apply a fix.
fn in_clients_form(findings: &Findings, action: CodeAction) -> Option<CodeActionOrCommand> {
    let abilities = findings.context.abilities;
    if abilities.action_literals {
        return Some(action.into());
    }
    let arguments = vec![json!(findings.uri), json!(findings.version), json!(action.edit)];
    let command = Command::new(action.title, APPLY_EDIT.into(), Some(arguments));
    abilities.applies_edits.then(|| command.into())
}

fn whole_repairs(findings: &Findings) -> Vec<Fix> {
    let report = findings.report;
    let mut repairs = vec![report.first_fixes()];
    if text_edits(findings.text, &report.minimal) != text_edits(findings.text, &repairs[0]) {
        let size = if report.distance == report.lower_bound {
            "the fewest edits"
        } else {
            "the fewest edits found"
        };
        repairs.push(Fix {
            title: format!("Repair the whole file with {size}"),
            ..report.minimal.clone()
        });
    }
    repairs.retain(|repair| !repair.edits.is_empty());
    repairs
}

fn action(findings: &Findings, kind: CodeActionKind, fix: &Fix) -> CodeAction {
    let (uri, edits) = (findings.uri.clone(), text_edits(findings.text, fix));
    let edit = if findings.context.abilities.versioned_edits {
        let text_document = OptionalVersionedTextDocumentIdentifier::new(uri, findings.version);
        let change =
            TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(vec![change])),
            ..Default::default()
        }
    } else {
        WorkspaceEdit::new(HashMap::from([(uri, edits)]))
    };
    CodeAction {
        title: fix.title.clone(),
        kind: Some(kind),
        edit: Some(edit),
        ..Default::default()
    }
}
