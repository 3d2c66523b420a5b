use std::fs;

use crate::{BROKEN, Folder, MENDED};

#[test]
fn it_says_what_it_changed_and_a_second_run_changes_nothing() {
    let folder = Folder::with(&[("a.json", BROKEN)]);
    folder.darn("fix --write a.json").says(0, "a.json:1:5: repaired: Insert `:`");
    assert_eq!(folder.text("a.json"), MENDED);

    let long_ago =
        std::time::SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
    fs::File::options()
        .write(true)
        .open(folder.path("a.json"))
        .unwrap()
        .set_modified(long_ago)
        .unwrap();
    folder.darn("fix --write a.json").is_quiet();
    assert_eq!(folder.path("a.json").metadata().unwrap().modified().unwrap(), long_ago);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_read_only_file_stays_whole_and_stops_no_other() {
    let folder = Folder::with(&[("a.json", BROKEN), ("b.json", BROKEN)]);
    let mut permissions = folder.path("a.json").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.json"), permissions).unwrap();
    let run = folder.darn("fix --write a.json b.json");
    assert!(run.stderr.starts_with("error: a.json: not written: the file is read-only\n"));
    assert_eq!(
        (run.status, folder.text("a.json"), folder.text("b.json")),
        (2, BROKEN.into(), MENDED.into())
    );
}

#[cfg(unix)]
#[test]
fn a_link_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("real/a.json", BROKEN)]);
    fs::set_permissions(folder.path("real/a.json"), PermissionsExt::from_mode(0o751)).unwrap();
    symlink("real/a.json", folder.path("link.json")).unwrap();
    assert_eq!(folder.darn("fix --write link.json link.json").status, 0);
    assert!(folder.path("link.json").is_symlink());
    assert_eq!(folder.text("real/a.json"), MENDED);
    assert_eq!(folder.path("real/a.json").metadata().unwrap().permissions().mode() & 0o777, 0o751);
}

/// A limit on the size of files fails a write half way, as a full disk does. Its signal kills, unless ignored.
#[cfg(unix)]
#[test]
fn a_failed_or_killed_write_leaves_the_old_content() {
    let old = format!("{BROKEN}{}", " ".repeat(10_000));
    let folder = Folder::with(&[("a.json", &old)]);
    let limited = |setup: &str| {
        let script = format!("{setup} ulimit -c 0; ulimit -f 2; exec \"$0\" fix --write a.json");
        crate::run(folder.command("sh").args(["-c", &script, crate::DARN]), b"")
    };
    limited("trap '' XFSZ;").says(2, "a.json: not written: ");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    assert_eq!(folder.text("a.json"), old);
    assert_eq!(limited("").status, -1);
    assert_eq!(folder.text("a.json"), old);
}

#[cfg(unix)]
#[test]
fn a_closed_log_stops_no_write() {
    let folder = Folder::with(&[("a.json", BROKEN), ("b.json", BROKEN)]);
    let (_, closed) = std::io::pipe().unwrap();
    assert_eq!(
        crate::run(folder.command(crate::DARN).args(["fix", "--write", "."]).stderr(closed), b"")
            .status,
        0
    );
    assert_eq!([folder.text("a.json"), folder.text("b.json")], [MENDED; 2]);
}
