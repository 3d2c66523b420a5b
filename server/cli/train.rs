//! `darn train`

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::inputs::Files;
use super::status::{count, tell};
use super::which::Which;
use super::{Failure, Status};
use crate::language::Language;
use crate::model::MAX_MODEL_BYTES;
use crate::training::{Pair, Plan};

/// Larger files are mostly generated, and slow to slip in.
const MAX_FILE_BYTES: usize = 1 << 20;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  darn train --grammar recipe.darn --output recipe.model examples"
)]
pub(super) struct Train {
    #[command(flatten)]
    which: Which,
    /// Also learn from real mistakes: one JSON object a line, with `broken` and `fixed`
    #[arg(long, value_name = "CASES.jsonl")]
    pairs: Option<PathBuf>,
    /// Write the model here [default: the language's name, with .model]
    #[arg(long, short, value_name = "MODEL")]
    output: Option<PathBuf>,
    /// Make so many slips in the valid files
    #[arg(long, value_name = "N", default_value_t = 20_000, value_parser = clap::value_parser!(u32).range(..=500_000))]
    slips: u32,
    /// The same seed and files give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Valid files of one language, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

impl Train {
    pub fn run(self) -> Result<Status, Failure> {
        let (language, valid) = self.valid_files()?;
        let pairs = self
            .pairs
            .as_deref()
            .map(|path| read_pairs(path, &language, self.which.is_grammar()))
            .transpose()?
            .unwrap_or_default();
        let output =
            self.output.clone().unwrap_or_else(|| format!("{}.model", language.name()).into());
        let fail = |error: std::io::Error| Failure::at(&output, error);
        // Made first, so that a folder that cannot be written is not found out after minutes of work.
        let folder = output
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".darn").tempfile_in(folder).map_err(fail)?;

        let style =
            ProgressStyle::with_template("Training {wide_bar} {percent}%").map_err(Failure::new)?;
        let bar = ProgressBar::new(1000).with_style(style);
        let plan =
            Plan { valid: &valid, pairs: &pairs, slips: self.slips as usize, seed: self.seed };
        let trained = plan.train(&language, &|share| bar.set_position((share * 1000.0) as u64));
        bar.finish_and_clear();
        if trained.examples == 0 {
            return Err(Failure::new(
                "no slip made these files invalid, so there is nothing to learn",
            ));
        }
        if trained.model.len() > MAX_MODEL_BYTES {
            return Err(Failure::new(
                "the model would pass the limit of 16 MiB; ask for fewer `--slips`",
            ));
        }
        file.write_all(&trained.model).map_err(fail)?;
        file.persist(&output).map_err(|error| fail(error.error))?;
        let (examples, files) = (count(trained.examples, "mistake"), count(valid.len(), "file"));
        tell(&format!(
            "Learnt from {examples} in {files}, and wrote {} ({} kB).",
            output.display(),
            trained.model.len().div_ceil(1000)
        ));
        Ok(Status::Clean)
    }

    fn valid_files(&self) -> Result<(Language, Vec<String>), Failure> {
        let files = Files::of(&self.paths);
        self.which.verify(&files)?;
        let (mut language, mut valid, mut left_out): (Option<Language>, _, _) = (None, vec![], 0);
        for input in files.gather()? {
            let input = input?;
            let Some(opened) = self.which.open(&input)? else { continue };
            let (decoded, choice) = (opened.file, opened.examiner.choice);
            let language = language.get_or_insert_with(|| choice.language.clone());
            if language.name() != choice.language.name() {
                let (own, first) = (choice.language.name(), language.name());
                return Err(Failure::at(
                    &input.path,
                    format_args!("this is {own}, and others are {first}; choose with `--language`"),
                ));
            }
            if decoded.text.len() <= MAX_FILE_BYTES && language.accepts(&decoded.text) == Ok(true) {
                valid.push(decoded.text);
            } else {
                left_out += 1;
            }
        }
        if left_out > 0 {
            tell(&format!(
                "Left out {}: not valid, or larger than 1 MiB.",
                count(left_out, "file")
            ));
        }
        let language = language
            .filter(|_| !valid.is_empty())
            .ok_or_else(|| Failure::new("there is no valid file to learn from"))?;
        Ok((language, valid))
    }
}

/// Cases of other languages are left out. The name of a grammar's file says little of its language,
/// so `is_by_grammar` takes cases that all name the same one.
fn read_pairs(path: &Path, language: &Language, is_by_grammar: bool) -> Result<Vec<Pair>, Failure> {
    #[derive(serde::Deserialize)]
    struct Case {
        language: Option<String>,
        broken: String,
        fixed: String,
    }
    let (text, mut cases) =
        (crate::encoding::read(path).map_err(|error| Failure::at(path, error))?.text, vec![]);
    for (number, line) in (1..).zip(text.split(['\n'])).filter(|(_, line)| !line.trim().is_empty())
    {
        let case: Case = serde_json::from_str(line).map_err(|error| {
            Failure::at(path, format_args!("line {number} is not a case: {error}"))
        })?;
        cases.push(case);
    }

    let names = |cases: &[Case]| -> BTreeSet<String> {
        cases.iter().filter_map(|case| case.language.clone()).collect()
    };
    let takes_all = is_by_grammar && names(&cases).len() == 1;
    let (own, others): (Vec<_>, Vec<_>) = cases.into_iter().partition(|case| {
        takes_all || case.language.as_ref().is_none_or(|name| name == language.name())
    });
    if !others.is_empty() {
        let (others, names) = (count(others.len(), "pair"), Vec::from_iter(names(&others)));
        let (names, own) = (names.join(", "), language.name());
        tell(&format!("Left out {others}: the `language` is {names}, and not {own}."));
    }
    Ok(own.into_iter().map(|Case { broken, fixed, .. }| Pair { broken, fixed }).collect())
}
