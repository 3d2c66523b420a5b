//! `darn fix`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::escape::visible_lines;
use super::inputs::{self, Input};
use super::status::tell;
use super::which::Which;
use super::{Failure, Status, atomic, batch, diff, doubt};
use crate::encoding::Decoded;
use crate::position::Position;
use crate::project::Choice;
use crate::report::{self, Report};

const EXAMPLES: &str = "\
Examples:
  darn fix broken.json > mended.json
  darn fix --diff src
  darn fix --write src
  darn fix --language lua - < draft.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fix {
    #[command(flatten)]
    which: Which,
    /// Make the fewest edits, not the likeliest
    #[arg(long)]
    minimal: bool,
    /// Print a unified diff, not the repaired text
    #[arg(long, conflicts_with = "write")]
    diff: bool,
    /// Change the files, unless a repair is doubtful
    #[arg(long, short)]
    write: bool,
    /// Write doubtful repairs too, such as one that invents or drops a name
    #[arg(long, requires = "write", conflicts_with = "diff")]
    force: bool,
    /// Pass over a named file that is binary or of no known language, as in a folder
    #[arg(long)]
    skip_unknown: bool,
    /// One file or `-`; with --diff or --write, any files and folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

/// What became of one file.
#[derive(Default)]
struct Done {
    stdout: Vec<u8>,
    stderr: Vec<String>,
    is_still_broken: bool,
}

impl Fix {
    pub fn run(self) -> Result<Status, Failure> {
        if self.prints_text() && (self.paths.len() > 1 || self.paths[0].is_dir()) {
            return Err(Failure::new(
                "`darn fix` prints one file; for more, add `--diff` or `--write`",
            ));
        }
        if self.write && self.paths.iter().any(|path| Input::named(path).is_stdin()) {
            return Err(Failure::new(
                "`--write` cannot change standard input; without it, the repair is printed",
            ));
        }
        self.which.verify(&self.paths)?;
        let show = |done: Done, status: &mut Status| {
            if done.is_still_broken {
                *status = Status::Errors.max(*status);
            }
            done.stderr.iter().for_each(|line| tell(line));
            let mut stdout = io::stdout().lock();
            stdout.write_all(&done.stdout).and_then(|()| stdout.flush())
        };
        Ok(batch::run(
            &inputs::gather(&self.paths, self.skip_unknown),
            |input| self.fix(input),
            show,
        )?
        .status)
    }

    fn prints_text(&self) -> bool {
        !self.diff && !self.write
    }

    fn fix(&self, input: &Input) -> Result<Option<Done>, Failure> {
        let path = &input.path;
        let opened = if self.prints_text() {
            Some(self.which.load(path)?)
        } else {
            self.which.open(input)?
        };
        let Some((file, choice)) = opened else { return Ok(None) };
        let report = (choice.check(&file.text))
            .map_err(|reason| Failure::at(path, format_args!("not checked: {reason}")))?;
        let is_valid = report.diagnostics.is_empty();
        if is_valid && !self.prints_text() {
            return Ok(Some(Done::default()));
        }
        let fix = if self.minimal { report.minimal.clone() } else { report.first_fixes() };
        let repaired = fix.apply(&file.text);
        let done = if !is_valid && choice.language.accepts(&repaired) != Ok(true) {
            Done::refusal(path, "found no repair")
        } else if self.write {
            self.write(path, &file, &choice, &report, &fix, &repaired)?
        } else {
            Done { stdout: self.output(path, &file, &repaired)?, ..Done::default() }
        };
        Ok(Some(done))
    }

    /// A terminal gets text that is safe to show. Anything else gets the file's own bytes.
    fn output(&self, path: &Path, file: &Decoded, repaired: &str) -> Result<Vec<u8>, Failure> {
        let is_terminal = io::stdout().is_terminal();
        let bytes = |text: &str| match is_terminal {
            true => Ok(visible_lines(text).into_bytes()),
            false => file.encode(text).map_err(|error| Failure::at(path, error)),
        };
        if self.diff {
            Ok(diff::unified(path, &bytes(&file.text)?, &bytes(repaired)?))
        } else {
            bytes(repaired)
        }
    }

    fn write(
        &self,
        path: &Path,
        file: &Decoded,
        choice: &Choice,
        report: &Report,
        fix: &report::Fix,
        repaired: &str,
    ) -> Result<Done, Failure> {
        if !self.force
            && let Some(doubt) = doubt::about(file, &choice.language, report, fix, repaired)
        {
            let advice = "see it with `--diff`, or write it with `--force`";
            return Ok(Done::refusal(path, &format!("left alone, because {doubt}; {advice}")));
        }
        let encode = |text| file.encode(text).map_err(|error| Failure::at(path, error));
        atomic::replace(path, &encode(&file.text)?, &encode(repaired)?)
            .map_err(|error| Failure::at(path, format_args!("not written: {error}")))?;

        let fixes = match self.minimal {
            true => vec![fix],
            false => report
                .diagnostics
                .iter()
                .filter_map(|diagnostic| diagnostic.fixes.first())
                .collect(),
        };
        let changes = fixes.iter().scan(Position::START, |place, fix| {
            *place = place.seek(&file.text, fix.edits.first().map_or(0, |edit| edit.range.start));
            Some(format!(
                "{}:{}:{}: repaired: {}",
                path.display(),
                place.line,
                place.column,
                fix.title
            ))
        });
        Ok(Done { stderr: changes.collect(), ..Done::default() })
    }
}

impl Done {
    fn refusal(path: &Path, reason: &str) -> Self {
        Self {
            stderr: vec![format!("{}: {reason}", path.display())],
            is_still_broken: true,
            ..Self::default()
        }
    }
}
