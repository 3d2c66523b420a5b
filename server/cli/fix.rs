//! `darn fix`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::escape::visible_lines;
use super::inputs::{Files, Input};
use super::opened::Opened;
use super::status::tell;
use super::which::Which;
use super::{Failure, Status, atomic, batch, diff, doubt, interactive};
use crate::encoding::Decoded;
use crate::language::Language;
use crate::position::Position;
use crate::project::Finding;
use crate::report::{self, Report};

const EXAMPLES: &str = "\
Examples:
  darn fix broken.json > mended.json
  darn fix --diff src
  darn fix --write src
  darn fix --interactive
  darn fix --language lua - < draft.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fix {
    #[command(flatten)]
    which: Which,
    #[command(flatten)]
    files: Files,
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
    /// Show each mistake's fixes, and write those that you choose
    #[arg(long, short, conflicts_with_all = ["minimal", "diff", "write"])]
    interactive: bool,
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
        let roots = self.files.roots();
        let is_folder = |root: &Input| !root.is_stdin && root.path.is_dir();
        if self.prints_text() && (roots.len() > 1 || is_folder(&roots[0])) {
            return Err(Failure::new(
                "`darn fix` prints one file; for more, add `--diff` or `--write`",
            ));
        }
        if (self.write || self.interactive) && roots.iter().any(|root| root.is_stdin) {
            let option = if self.write { "--write" } else { "--interactive" };
            return Err(Failure::new(format_args!(
                "`{option}` cannot change standard input; without it, the repair is printed"
            )));
        }
        self.which.verify(&self.files)?;
        let inputs = self.files.gather()?;
        if self.prints_text() && inputs.is_empty() {
            return Err(Failure::at(&roots[0].path, "`--exclude` leaves this file out"));
        }
        if self.interactive {
            return Ok(interactive::run(&self.which, inputs));
        }

        let base =
            diff::Base::of(roots.iter().filter(|root| !root.is_stdin).map(|root| &*root.path));
        let mut advice = base.advice().filter(|_| self.diff);
        let show = |done: Done, status: &mut Status| {
            if done.is_still_broken {
                *status = Status::Errors.max(*status);
            }
            done.stderr.iter().for_each(|line| tell(line));
            advice.take_if(|_| !done.stdout.is_empty()).iter().for_each(|line| tell(line));
            let mut stdout = io::stdout().lock();
            stdout.write_all(&done.stdout).and_then(|()| stdout.flush())
        };
        Ok(batch::run(&inputs, |input| self.fix(input, &base), show)?.status)
    }

    fn prints_text(&self) -> bool {
        !self.diff && !self.write && !self.interactive
    }

    fn fix(&self, input: &Input, base: &diff::Base) -> Result<Option<Done>, Failure> {
        let path = &input.path;
        let opened = match self.prints_text() {
            true => Some(self.which.load(input)?),
            false => self.which.open(input)?,
        };
        let Some(mut opened) = opened else { return Ok(None) };
        let finding = (opened.check())
            .map_err(|reason| Failure::at(path, format_args!("not checked: {reason}")))?;
        let Opened { file, examiner } = opened;
        let unchanged = |warning: Option<String>| {
            let text = self.prints_text().then(|| self.output(path, base, &file, &file.text));
            let (stdout, stderr) = (text.transpose()?.unwrap_or_default(), Vec::from_iter(warning));
            Ok(Some(Done { stdout, stderr, is_still_broken: false }))
        };
        let report = match finding {
            Finding::PassedOver(reason) => return unchanged(input.passed_over(&reason)),
            Finding::Checked(report) if report.diagnostics.is_empty() => return unchanged(None),
            Finding::Checked(report) => report,
        };

        let fix = if self.minimal { report.minimal.clone() } else { report.first_fixes() };
        let repaired = fix.apply(&file.text);
        let done = if !examiner.is_mended_by(&fix, &file.text) {
            let hopeless = report.diagnostics.iter().find(|it| it.fixes.is_empty());
            Done::refusal(path, hopeless.map_or("found no repair", |it| &it.message))
        } else if self.write {
            self.write(path, &file, examiner.language(), &report, &fix, &repaired)?
        } else {
            Done { stdout: self.output(path, base, &file, &repaired)?, ..Done::default() }
        };
        Ok(Some(done))
    }

    /// A terminal gets text that is safe to show. Anything else gets the file's own bytes.
    fn output(
        &self,
        path: &Path,
        base: &diff::Base,
        file: &Decoded,
        repaired: &str,
    ) -> Result<Vec<u8>, Failure> {
        let is_terminal = io::stdout().is_terminal();
        let bytes = |text: &str| match is_terminal {
            true => Ok(visible_lines(text).into_bytes()),
            false => file.encode(text).map_err(|error| Failure::at(path, error)),
        };
        if self.diff {
            Ok(diff::unified(&base.name(path), &bytes(&file.text)?, &bytes(repaired)?))
        } else {
            bytes(repaired)
        }
    }

    fn write(
        &self,
        path: &Path,
        file: &Decoded,
        language: &Language,
        report: &Report,
        fix: &report::Fix,
        repaired: &str,
    ) -> Result<Done, Failure> {
        if !self.force
            && let Some(doubt) = doubt::about(file, language, report, fix, repaired)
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
