use crate::{BROKEN, DARN, Folder, MENDED, run};

#[test]
fn the_repair_is_printed_and_the_file_stays() {
    let folder = Folder::with(&[("a.json", BROKEN), ("b.json", MENDED)]);
    for arguments in ["fix a.json", "fix --minimal a.json", "fix b.json"] {
        let run = folder.darn(arguments);
        assert_eq!((run.status, run.text()), (0, MENDED));
    }
    assert_eq!(folder.text("a.json"), BROKEN);
    assert_eq!(
        run(folder.command(DARN).args(["fix", "-l", "json", "-"]), BROKEN.as_bytes()).text(),
        MENDED
    );
}

#[test]
fn what_cannot_be_done_is_refused() {
    let folder = Folder::with(&[("a.json", BROKEN)]);
    folder.darn("fix a.json a.json").says(2, "add `--diff` or `--write`");
    folder.darn("fix .").says(2, "add `--diff` or `--write`");
    folder.darn("fix --write -").says(2, "standard input");
    for arguments in
        ["fix --force a.json", "fix --diff --force a.json", "fix --diff --write a.json"]
    {
        assert_eq!(folder.darn(arguments).status, 2);
    }
    assert_eq!(folder.text("a.json"), BROKEN);
}

#[test]
fn a_doubtful_repair_needs_force() {
    let doubtful: [(&str, &[u8], &str); 7] = [
        ("a.json", b"{\"a\": 1, : 2}", "invents or drops"),
        ("a.json", b"{\"a\": }", "invents or drops"),
        ("a.json", b"{\n\"a\": {{ value }}\n}", "line 2 looks like a template"),
        ("a.json", b"{\"a\": ${VALUE}}", "line 1 looks like a template"),
        ("a.lua", b"{% if debug %}\nprint(1)\n{% endif %}\n", "looks like a template"),
        ("a.json", b"[1,\xA0 2]", "encoding cannot be told"),
        ("a.json", b"{\"\x95\x5Cn\" 1}", "encoding cannot be told"),
    ];
    for (name, bytes, reason) in doubtful {
        let folder = Folder::with(&[]);
        folder.write(name, bytes);
        // Unless its language is named, a template is passed over.
        let fix = format!("fix --write --language {} .", &name[2..]);
        folder.darn(&fix).says(1, reason);
        assert_eq!(folder.bytes(name), bytes);
        assert_eq!(folder.darn(&format!("{fix} --force")).status, 0);
        folder.darn("check .").is_quiet();
    }
}

#[test]
fn a_placeholder_in_a_string_or_in_sound_code_is_no_template() {
    let folder =
        Folder::with(&[("a.json", "{\"${HOME}\" \"{{ a }}\"}"), ("a.lua", "t = {{a}}\nprint(t\n")]);
    assert_eq!(folder.darn("fix --write .").status, 0);
    assert_eq!(folder.text("a.json"), "{\"${HOME}\": \"{{ a }}\"}");
    assert_eq!(folder.text("a.lua"), "t = {{a}}\nprint(t)\n");
}
