//! What only Windows does: it locks open files, has drives, and leaves wildcards to the program.
#![cfg(windows)]

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;

use crate::{BROKEN, DARN, Folder, MENDED, run};

const SHARE_READ: u32 = 1;
const SHARE_WRITE: u32 = 2;

#[test]
fn a_file_that_another_program_holds_stays_whole_and_the_error_says_why() {
    for sharing in [SHARE_READ, SHARE_READ | SHARE_WRITE] {
        let folder = Folder::with(&[("a.json", BROKEN)]);
        let held = File::options().read(true).share_mode(sharing).open(folder.path("a.json"));
        folder.darn("fix --write a.json").says(2, "a.json: not written: another program");
        assert_eq!(folder.text("a.json"), BROKEN);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);

        drop(held.unwrap());
        folder.darn("fix --write a.json").says(0, "repaired");
        assert_eq!(folder.text("a.json"), MENDED);
    }
}

#[test]
fn a_wildcard_names_the_files_of_its_folder() {
    let files = [("a.json", BROKEN), ("B.JSON", BROKEN), ("c.lua", ""), ("d/[id].json", MENDED)];
    let folder = Folder::with(&files);
    folder.write(".hidden.json", BROKEN);
    assert_eq!(folder.languages("*.json"), ["B.JSON json", "a.json json"]);
    assert_eq!(folder.languages("d\\[id]* *.lua"), ["d/[id].json json", "c.lua lua"]);
    assert_eq!(folder.languages("--exclude *.json ."), ["./c.lua lua"]);
    folder.darn("check *.toml").says(2, "*.toml: ");
    folder.darn("fix *.json").says(2, "prints one file");
}

#[test]
fn a_path_may_have_a_drive_and_either_slash() {
    let folder = Folder::with(&[("d/a.json", BROKEN)]);
    let path = folder.path("d\\a.json").display().to_string();
    let darn = |arguments: [&str; 3]| run(folder.command(DARN).args(arguments), b"");
    for path in [path.clone(), path.replace('\\', "/"), format!(r"\\?\{path}")] {
        assert!(darn(["fix", "--diff", &path]).text().starts_with("--- a/d/a.json\n"), "{path}");
        let log = darn(["check", "--format=sarif", &path]).json().remove(0);
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        let uri = place["artifactLocation"]["uri"].as_str().unwrap();
        assert!(uri.starts_with("file:///") && uri[9..].starts_with(":/"), "{uri}");
    }
}
