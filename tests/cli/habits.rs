//! What people expect from ruff and typos.

use crate::{BROKEN, DARN, Folder, MENDED, run};

#[test]
fn the_current_folder_is_the_default_and_concise_is_one_line_an_error() {
    let run = Folder::with(&[("d/a.json", "[\n1,,\n2]")]).darn("check --format concise");
    let line = format!("d{}a.json:2:3: unexpected `,`\n", std::path::MAIN_SEPARATOR);
    assert_eq!((run.status, run.text(), &*run.stderr), (1, &*line, ""));
}

#[test]
fn standard_input_can_have_a_name() {
    let folder = Folder::with(&[("a.json", MENDED)]);
    let darn =
        |arguments: &str| run(folder.command(DARN).args(arguments.split(' ')), BROKEN.as_bytes());
    assert!(darn("check --format concise --stdin-filename a.json").text().starts_with("a.json:1:"));
    assert_eq!(darn("fix --stdin-filename b.json -").text(), MENDED);
    folder.darn("check --stdin-filename b.json a.json").says(2, "not among the paths");
    folder.darn("fix --write --stdin-filename a.json").says(2, "cannot change standard input");
}

#[test]
fn paths_can_be_excluded() {
    let folder = Folder::with(&[("src/vendor/a.json", BROKEN), ("src/b.json", MENDED)]);
    let absolute = folder.path("src");
    for arguments in
        ["vendor", "src/vendor/", "a.* --exclude c", "/vendor src", "vendor src/vendor src"]
    {
        folder.darn(&format!("check --exclude {arguments}")).is_quiet();
    }
    run(folder.command(DARN).args(["check", "--exclude", "vendor"]).arg(absolute), b"").is_quiet();
    folder.darn("fix --write --exclude vendor").is_quiet();
    folder.darn("fix --exclude vendor src/vendor/a.json").says(2, "leaves this file out");
    folder.darn("check --exclude a[").says(2, "`--exclude`: error parsing glob");
}

#[test]
fn colour_and_the_summary_can_be_chosen() {
    let folder = Folder::with(&[("a.json", BROKEN)]);
    assert!(folder.darn("check --color always").stdout.contains(&0x1B));
    let mut command = folder.command(DARN);
    let plain = run(command.args(["check", "--color=never", "-q"]).env("CLICOLOR_FORCE", "1"), b"");
    assert!(plain.text().starts_with("error: ") && plain.stderr.is_empty());
}

#[test]
fn a_near_miss_is_told_what_to_type() {
    let folder = Folder::with(&[("q.sql", "")]);
    folder.darn("check --fix").says(2, "type `darn fix --write` instead");
    folder.darn("check q.sql").says(2, "if it is SQLite, add `--language sqlite`");
}

#[test]
fn the_user_can_choose_each_fix() {
    let broken = "[\n[1 2],\n{\"a\" 1},\n[3 4]\n]\n";
    for (answers, status, expected) in [
        ("1\n1\n1\n", 0, "[\n[1, 2],\n{\"a\": 1},\n[3, 4]\n]\n"),
        ("s\n0\n\nyes\n1\nq\n", 1, "[\n[1 2],\n{\"a\": 1},\n[3 4]\n]\n"),
        ("", 1, broken),
    ] {
        let folder = Folder::with(&[("a.json", broken)]);
        let run = run(folder.command(DARN).args(["fix", "--interactive"]), answers.as_bytes());
        assert!(run.text().contains("[1] Insert `,`"), "{}", run.text());
        assert_eq!((run.status, &*folder.text("a.json")), (status, expected));
    }
}
