//! `darn fix --interactive`.

use std::io::{self, Write};
use std::path::Path;

use super::inputs::Input;
use super::opened::Opened;
use super::status::{count, tell};
use super::which::Which;
use super::{Failure, Status, atomic, draw};
use crate::project::Finding;
use crate::report::{Diagnostic, Fix};

/// How many fixes are shown before the user asks for more.
const FIRST_FIXES: usize = 3;

enum Answer<'a> {
    Apply(&'a Fix),
    Skip,
    Quit,
}

/// What has been chosen for one file.
struct Choices {
    text: String,
    applied: usize,
    has_errors: bool,
    has_quit: bool,
}

pub(super) fn run(which: &Which, inputs: Vec<Result<Input, Failure>>) -> Status {
    let (mut status, mut last_failure) = (Status::Clean, None);
    for input in inputs {
        match input.and_then(|input| mend(which, &input)) {
            Ok(Some(Choices { has_quit: true, .. })) | Err(Failure::ClosedPipe) => {
                return status.max(Status::Errors);
            }
            Ok(Some(Choices { has_errors: true, .. })) => status = status.max(Status::Errors),
            // One bad grammar fails every file of its language.
            Err(failure) if last_failure.as_ref() != Some(&failure) => {
                status = last_failure.insert(failure).clone().tell();
            }
            _ => {}
        }
    }
    status
}

fn mend(which: &Which, input: &Input) -> Result<Option<Choices>, Failure> {
    let Some(mut opened) = which.open(input)? else { return Ok(None) };
    let (path, choices) = (&input.path, choose(input, &mut opened)?);
    if choices.applied > 0 {
        let encode = |text| opened.file.encode(text).map_err(|error| Failure::at(path, error));
        atomic::replace(path, &encode(&opened.file.text)?, &encode(&choices.text)?)
            .map_err(|error| Failure::at(path, format_args!("not written: {error}")))?;
        tell(&format!("{}: wrote {}", path.display(), count(choices.applied, "change")));
    }
    Ok(Some(choices))
}

/// Checks again after each fix, as one mistake's second choice may not go with another's.
fn choose(input: &Input, opened: &mut Opened) -> Result<Choices, Failure> {
    let text = opened.file.text.clone();
    let mut choices = Choices { text, applied: 0, has_errors: false, has_quit: false };
    let (mut finding, mut skipped) = (opened.check(), 0);
    loop {
        let report = match &finding {
            Ok(Finding::Checked(report)) => report,
            Ok(Finding::PassedOver(reason)) => {
                input.passed_over(reason).iter().for_each(|warning| tell(warning));
                return Ok(choices);
            }
            Err(reason) => {
                return Err(Failure::at(&input.path, format_args!("not checked: {reason}")));
            }
        };
        choices.has_errors = !report.diagnostics.is_empty();
        let Some(diagnostic) = report.diagnostics.get(skipped) else { return Ok(choices) };
        match ask(&input.path, &choices.text, diagnostic)? {
            Answer::Apply(fix) => {
                (choices.text, choices.applied) = (fix.apply(&choices.text), choices.applied + 1);
                finding = opened.examiner.check_text(&choices.text);
            }
            Answer::Skip => skipped += 1,
            Answer::Quit => return Ok(Choices { has_quit: true, ..choices }),
        }
    }
}

fn ask<'a>(path: &Path, text: &str, diagnostic: &'a Diagnostic) -> io::Result<Answer<'a>> {
    let (mut output, all) = (anstream::stdout(), &diagnostic.fixes[..]);
    let mut shown = &all[..all.len().min(FIRST_FIXES)];
    write!(output, "{}", draw::menu(path, text, diagnostic, shown))?;
    while !shown.is_empty() {
        let numbers = if shown.len() == 1 { "1".into() } else { format!("1-{}", shown.len()) };
        let more = if shown.len() < all.len() { "m for more, " } else { "" };
        write!(output, "Type {numbers} to apply, {more}s to skip or q to quit: ")?;
        output.flush()?;

        let mut line = String::new();
        let is_end = io::stdin().read_line(&mut line).unwrap_or(0) == 0;
        writeln!(output)?;
        match line.trim().to_lowercase().as_str() {
            _ if is_end => return Ok(Answer::Quit),
            "q" => return Ok(Answer::Quit),
            "s" => break,
            "m" if shown.len() < all.len() => {
                shown = all;
                write!(output, "{}", draw::menu(path, text, diagnostic, shown))?;
            }
            other => {
                let index = other.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                if let Some(fix) = index.and_then(|index| shown.get(index)) {
                    return Ok(Answer::Apply(fix));
                }
            }
        }
    }
    Ok(Answer::Skip)
}
