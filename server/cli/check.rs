//! `darn check`.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};

use anstream::AutoStream;
use clap::ColorChoice;

use super::batch::{self, Tally};
use super::formats::{Checked, Format, sarif};
use super::inputs::{Files, Input};
use super::status::{count, tell};
use super::which::Which;
use super::{Failure, Status};
use crate::project::Finding;
use crate::report::{Report, Unchecked};

const EXAMPLES: &str = "\
Examples:
  darn check
  darn check --format concise --exclude vendor src
  darn check --stdin-filename reply.json < response.txt
  darn check --grammar Recipe.g4 --start file soup.recipe";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    #[command(flatten)]
    which: Which,
    #[command(flatten)]
    files: Files,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// When to use colours
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
    /// Print the errors, and no summary or warning
    #[arg(long, short)]
    quiet: bool,
    /// Other tools have these, so they get advice.
    #[arg(long, hide = true, aliases = ["write", "write-changes"], short = 'w')]
    fix: bool,
    #[arg(long, hide = true)]
    diff: bool,
}

/// One file's part of the output.
struct Part {
    output: String,
    errors: usize,
    is_unchecked: bool,
    warning: Option<String>,
}

#[derive(Default)]
struct Counts {
    errors: usize,
    broken_files: usize,
    unchecked_files: usize,
}

impl Check {
    pub fn run(self) -> Result<Status, Failure> {
        if self.fix || self.diff {
            let option = if self.diff { "--diff" } else { "--write" };
            let advice = format!("`darn check` only reports; type `darn fix {option}` instead");
            return Err(Failure::new(advice));
        }
        self.which.verify(&self.files)?;
        let (mut stdout, mut counts) = (self.stdout(), Counts::default());
        let (mut warnings, mut sarif_results) = (HashSet::new(), String::new());
        let show = |part: Part, status: &mut Status| {
            let warning = part.warning.filter(|it| !self.quiet && warnings.insert(it.clone()));
            warning.iter().for_each(|warning| tell(warning));
            counts.unchecked_files += usize::from(part.is_unchecked);
            if part.errors > 0 {
                counts.errors += part.errors;
                counts.broken_files += 1;
                *status = Status::Errors.max(*status);
            }
            if self.format == Format::Sarif {
                sarif_results += &part.output;
                return Ok(());
            }
            stdout.write_all(part.output.as_bytes())
        };
        let tally = batch::run(&self.files.gather()?, |input| self.check(input), show)?;

        if self.format == Format::Sarif {
            let written = stdout.write_all(sarif::log(&sarif_results, &tally.failures).as_bytes());
            return Ok(written
                .map_or_else(|error| Failure::from(error).tell(), |()| Status::Clean)
                .max(tally.status));
        }
        let is_for_people = matches!(self.format, Format::Human | Format::Concise);
        if is_for_people && !self.quiet && !tally.is_pipe_closed {
            self.summary(&counts, &tally).iter().for_each(|line| tell(line));
        }
        Ok(tally.status)
    }

    fn stdout(&self) -> AutoStream<io::Stdout> {
        match (self.format, self.color) {
            (Format::Human, ColorChoice::Auto) => anstream::stdout(),
            (Format::Human, ColorChoice::Never) => AutoStream::never(io::stdout()),
            // Only the human format has colours to take out.
            _ => AutoStream::always_ansi(io::stdout()),
        }
    }

    fn check(&self, input: &Input) -> Result<Option<Part>, Failure> {
        let Some(mut opened) = self.which.open(input)? else { return Ok(None) };
        let finding = opened.check();
        let language = opened.examiner.language().name();
        let (report, unchecked, warning) = match finding {
            Ok(Finding::Checked(report)) => (report, None, None),
            Ok(Finding::PassedOver(reason)) => {
                let warning = input.passed_over(&reason).filter(|_| self.format != Format::Json);
                (Report::default(), Some(reason), warning)
            }
            Err(reason @ Unchecked::ExternalToken(_)) => {
                let warning = format!("warning: `{language}` files are not checked: {reason}");
                (Report::default(), Some(reason.to_string()), Some(warning))
            }
            Err(reason) => {
                return Err(Failure::at(&input.path, format_args!("not checked: {reason}")));
            }
        };
        let (text, unchecked) = (&opened.file.text, unchecked.as_deref());
        let checked = Checked { path: &input.path, text, language, report: &report, unchecked };
        Ok(Some(Part {
            output: self.format.render(&checked),
            errors: report.diagnostics.len(),
            is_unchecked: unchecked.is_some(),
            warning,
        }))
    }

    /// A person is always told how much was checked. A script hears only of trouble.
    fn summary(&self, counts: &Counts, tally: &Tally) -> Option<String> {
        let (errors, files) = (count(counts.errors, "error"), count(counts.broken_files, "file"));
        let found = (counts.errors > 0).then(|| format!("Found {errors} in {files}."));
        if tally.files == 0 {
            return (tally.status == Status::Clean)
                .then(|| "warning: found no files to check".into());
        }
        if !io::stderr().is_terminal() {
            return found.filter(|_| self.format == Format::Human);
        }
        let checked = count(tally.files - counts.unchecked_files, "file");
        let passed_over = match (tally.passed_over + counts.unchecked_files, counts.unchecked_files)
        {
            (0, _) => String::new(),
            (all, 0) => format!(", and passed over {all}"),
            (all, 1) => format!(", and passed over {all} (1 as a template or a dialect)"),
            (all, some) => format!(", and passed over {all} ({some} as templates or dialects)"),
        };
        let found = found.unwrap_or("Found no errors.".into());
        Some(format!("{found} Checked {checked}{passed_over}."))
    }
}
