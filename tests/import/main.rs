//! Grammars of every format, through the real binary.

mod antlr;
mod check;
mod lark;
mod limits;
mod tutorial;
mod yacc;

use std::fs;
use std::process::Command;

/// A folder with a grammar's files. The first is the one that Darn is given.
struct Grammar {
    folder: tempfile::TempDir,
    arguments: Vec<String>,
}

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Grammar {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self { folder, arguments: vec![files[0].0.into()] }
    }

    fn starting_at(mut self, rule: &str) -> Self {
        self.arguments.splice(1.., ["--start".into(), rule.into()]);
        self
    }

    fn darn(&self, before: &[&str], after: &[String]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_darn"));
        command.current_dir(self.folder.path()).env("NO_COLOR", "1");
        let output = command.args(before).args(&self.arguments).args(after).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn check(&self) -> Run {
        self.darn(&["grammar", "check"], &[])
    }

    /// The report of `darn check` on each text.
    #[track_caller]
    fn reports(&self, texts: &[&str]) -> Vec<serde_json::Value> {
        let names: Vec<String> = (0..texts.len()).map(|index| format!("{index:05}.txt")).collect();
        for (name, text) in names.iter().zip(texts) {
            fs::write(self.folder.path().join(name), text).unwrap();
        }
        let run = self.darn(&["check", "--format", "json", "--grammar"], &names);
        assert_eq!(run.stdout.lines().count(), texts.len(), "{}", run.stderr);
        run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts the verdicts, both of the grammar and of what `darn grammar convert` makes of it.
    #[track_caller]
    fn tells(&self, valid: &[&str], invalid: &[&str]) -> &Self {
        let converted = self.darn(&["grammar", "convert"], &[]);
        assert_eq!(converted.status, 0, "{}", converted.stderr);
        let texts = [valid, invalid].concat();
        for grammar in [self, &Grammar::new(&[("converted.darn", &converted.stdout)])] {
            for (index, report) in grammar.reports(&texts).iter().enumerate() {
                let is_valid = report["diagnostics"].as_array().unwrap().is_empty();
                assert_eq!(
                    is_valid,
                    index < valid.len(),
                    "{:?} by\n{}",
                    texts[index],
                    converted.stdout
                );
            }
        }
        self
    }

    #[track_caller]
    fn warns(&self, warnings: &[&str]) -> &Self {
        let run = self.check();
        let expected: Vec<String> =
            warnings.iter().map(|warning| format!("warning: {warning}")).collect();
        assert_eq!((run.status, run.stderr.lines().map(String::from).collect()), (0, expected));
        self
    }

    /// Asserts that the grammar does not load, and that the error holds each of `parts`.
    #[track_caller]
    fn is_refused(&self, parts: &[&str]) {
        let run = self.check();
        assert_eq!(run.status, 2, "{}{}", run.stdout, run.stderr);
        assert!(
            parts.iter().all(|part| run.stderr.contains(part)),
            "{} lacks one of {parts:?}",
            run.stderr
        );
    }
}
