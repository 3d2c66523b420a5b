//! The command line, through the real binary.

mod check;
mod choosing;
mod dialects;
mod diffs;
mod encodings;
mod escaping;
mod fix;
mod habits;
mod train;
mod windows;
mod writing;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

const DARN: &str = env!("CARGO_BIN_EXE_darn");
/// Only one edit mends it.
const BROKEN: &str = "{\"a\" 1}\n";
const MENDED: &str = "{\"a\": 1}\n";
const SUM_GRAMMAR: &str =
    "sum = term (\"+\" term)* ;\nterm = NUMBER ;\nNUMBER = /[0-9]+/ ;\n%skip /\\s+/ ;\n";

/// A folder to run Darn in.
struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs Darn with arguments that hold no spaces.
    fn darn(&self, arguments: &str) -> Run {
        run(self.command(DARN).args(arguments.split(' ')), b"")
    }

    /// The path and language of each file that `darn check` takes.
    fn languages(&self, arguments: &str) -> Vec<String> {
        let reports = self.darn(&format!("check --format json {arguments}")).json();
        let field = |report: &Value, name: &str| report[name].as_str().unwrap().replace('\\', "/");
        reports
            .iter()
            .map(|report| format!("{} {}", field(report, "path"), field(report, "language")))
            .collect()
    }
}

fn run(command: &mut Command, stdin: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin).unwrap();
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    Run { status: output.status.code().unwrap_or(-1), stdout: output.stdout, stderr }
}

impl Run {
    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    fn json(&self) -> Vec<Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts the status, and that stderr is one line that holds `cause`.
    #[track_caller]
    fn says(&self, status: i32, cause: &str) {
        assert!(self.stderr.contains(cause), "{:?} lacks {cause:?}", self.stderr);
        assert_eq!((self.status, self.stderr.lines().count()), (status, 1), "{}", self.stderr);
    }

    #[track_caller]
    fn is_quiet(&self) {
        assert_eq!((self.status, self.text(), self.stderr.as_str()), (0, "", ""));
    }
}
