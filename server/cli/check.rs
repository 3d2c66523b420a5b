//! `darn check`.

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use super::formats::{Checked, Format, sarif};
use super::inputs::{self, Input};
use super::status::{count, tell};
use super::which::Which;
use super::{Failure, Status, batch};
use crate::report::{Report, Unchecked};

const EXAMPLES: &str = "\
Examples:
  darn check .
  darn check --format github src
  darn check --language json - < response.txt
  darn check --grammar Recipe.g4 --start file soup.recipe";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    #[command(flatten)]
    which: Which,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Pass over a named file that is binary or of no known language, as in a folder
    #[arg(long)]
    skip_unknown: bool,
    /// Files, folders, or `-` for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

/// One file's part of the output.
struct Part {
    output: String,
    errors: usize,
    warning: Option<String>,
}

impl Check {
    pub fn run(self) -> Result<Status, Failure> {
        self.which.verify(&self.paths)?;
        // Only the human format has colours to take out.
        let mut stdout = match self.format {
            Format::Human => anstream::stdout(),
            _ => anstream::AutoStream::always_ansi(std::io::stdout()),
        };
        let (mut errors, mut broken_files) = (0, 0);
        let (mut warnings, mut sarif_results) = (HashSet::new(), String::new());
        let show = |part: Part, status: &mut Status| {
            if let Some(warning) = part.warning.filter(|warning| warnings.insert(warning.clone())) {
                tell(&warning);
            }
            if part.errors > 0 {
                (errors, broken_files) = (errors + part.errors, broken_files + 1);
                *status = Status::Errors.max(*status);
            }
            if self.format == Format::Sarif {
                sarif_results += &part.output;
                return Ok(());
            }
            stdout.write_all(part.output.as_bytes())
        };
        let tally = batch::run(
            &inputs::gather(&self.paths, self.skip_unknown),
            |input| self.check(input),
            show,
        )?;

        if self.format == Format::Sarif {
            let written = stdout.write_all(sarif::log(&sarif_results, &tally.failures).as_bytes());
            return Ok(written
                .map_or_else(|error| Failure::from(error).tell(), |()| Status::Clean)
                .max(tally.status));
        }
        if self.format == Format::Human && !tally.is_pipe_closed {
            if errors > 0 {
                tell(&format!(
                    "Found {} in {}.",
                    count(errors, "error"),
                    count(broken_files, "file")
                ));
            } else if tally.files == 0 && tally.status == Status::Clean {
                tell("warning: found no files to check");
            }
        }
        Ok(tally.status)
    }

    fn check(&self, input: &Input) -> Result<Option<Part>, Failure> {
        let Some((file, choice)) = self.which.open(input)? else { return Ok(None) };
        let language = choice.language.name();
        let (report, unchecked) = match choice.check(&file.text) {
            Ok(report) => (report, None),
            Err(reason @ Unchecked::ExternalToken(_)) => {
                (Report::default(), Some(reason.to_string()))
            }
            Err(reason) => {
                return Err(Failure::at(&input.path, format_args!("not checked: {reason}")));
            }
        };
        let unchecked = unchecked.as_deref();
        let checked =
            Checked { path: &input.path, text: &file.text, language, report: &report, unchecked };
        let warning = unchecked
            .map(|reason| format!("warning: `{language}` files are not checked: {reason}"));
        Ok(Some(Part {
            output: self.format.render(&checked),
            errors: report.diagnostics.len(),
            warning,
        }))
    }
}
