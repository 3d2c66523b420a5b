use crate::encodings::{BROKEN_LUA, MENDED_LUA, SAVES};
use crate::{BROKEN, Folder, MENDED, run};

#[test]
fn a_diff_has_only_the_broken_files() {
    let folder = Folder::with(&[("d/a b.json", "[\n1\n2]"), ("d/valid.json", MENDED)]);
    let run = folder.darn("fix --diff .");
    let expected = "--- a/d/a b.json\t\n+++ b/d/a b.json\t\n@@ -1,3 +1,3 @@\n [\n-1\n+1,\n 2]\n\\ No newline at end of file\n";
    assert_eq!((run.status, run.text()), (0, expected));
}

#[test]
fn a_diff_of_a_file_above_says_where_it_applies() {
    let folder = Folder::with(&[("a.json", BROKEN), ("d/b.json", BROKEN)]);
    let mut command = folder.command(crate::DARN);
    command.current_dir(folder.path("d")).args(["fix", "--diff", "../a.json", "b.json"]);
    let run = run(&mut command, b"");
    run.says(0, "apply this with `patch -d .. -p1`");
    let names = run.text().lines().filter(|line| line.starts_with("---"));
    assert!(names.eq(["--- a/a.json", "--- a/d/b.json"]));
}

#[test]
#[ignore = "needs git and patch"]
fn git_and_patch_apply_a_diff() {
    let mut names = vec!["a b.json", "d/é.json"];
    if cfg!(unix) {
        names.extend(["line\n+++ b.json", "\x1B[1m.json", "\"\\\t.json"]);
    }
    for (tool, arguments) in [("git", &["apply"][..]), ("patch", &["-p1", "--binary", "--batch"])] {
        let folder = Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, BROKEN))));
        for (name, save) in SAVES {
            folder.write(&format!("{name}.lua"), save(BROKEN_LUA));
        }
        let applied =
            run(folder.command(tool).args(arguments), &folder.darn("fix --diff .").stdout);
        assert_eq!(applied.status, 0, "{tool}: {}{}", applied.text(), applied.stderr);
        for name in &names {
            assert_eq!(folder.text(name), MENDED, "{tool} {name}");
        }
        for (name, save) in SAVES {
            assert_eq!(folder.bytes(&format!("{name}.lua")), save(MENDED_LUA), "{tool} {name}");
        }
    }
}
