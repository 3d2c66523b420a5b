//! Only Unix allows these file names.
#![cfg(unix)]

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::{BROKEN, Folder, MENDED};

const NAME: &str = "a\x1B[31m\u{9B}\u{202E}\n::warning::b.json";
const TEXT: &str = "[\"\u{9B}\u{202E}\", \x1B]0;title\x07 1]\n";

#[test]
fn text_from_a_file_or_its_name_stays_text() {
    let folder = Folder::with(&[(NAME, TEXT)]);
    let missing = format!("check missing-{NAME}");
    let commands = [
        "check .",
        "check --format json .",
        "check --format github .",
        "check --format sarif .",
        &missing,
        "fix --write .",
        "fix --write --force .",
    ];
    for arguments in commands {
        let run = folder.darn(arguments);
        let output = format!("{}{}", run.text(), run.stderr);
        assert!(output.contains("b.json"), "{arguments}");
        assert!(
            !output.contains(|c: char| c == '\u{202E}' || (c.is_control() && c != '\n')),
            "{output:?}"
        );
        assert!(!output.contains("\n::warning"), "{output:?}");
    }
}

#[test]
fn json_keeps_the_name_exact() {
    assert_eq!(Folder::with(&[(NAME, TEXT)]).languages("."), [format!("./{NAME} json")]);
}

#[test]
fn a_name_cannot_leave_a_diff_header() {
    let run = Folder::with(&[("a\n+++ \x1B.json", BROKEN)]).darn("fix --diff .");
    assert!(
        run.text()
            .starts_with("--- \"a/a\\012+++ \\033.json\"\n+++ \"b/a\\012+++ \\033.json\"\n@@")
    );
}

#[cfg_attr(target_os = "macos", ignore = "the file system takes only UTF-8 names")]
#[test]
fn a_name_need_not_be_utf8() {
    let folder = Folder::with(&[]);
    let path = folder.path("").join(OsStr::from_bytes(b"caf\xE9.json"));
    std::fs::write(&path, BROKEN).unwrap();
    folder.darn("fix --write .").says(0, "caf\u{FFFD}.json");
    assert_eq!(std::fs::read_to_string(path).unwrap(), MENDED);
}
