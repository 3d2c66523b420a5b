use std::fs::{self, File};

use serde_json::json;

use crate::{BROKEN, DARN, Folder, MENDED, run};

#[test]
fn a_valid_file_gets_no_word() {
    Folder::with(&[("a.json", MENDED)]).darn("check a.json").is_quiet();
}

#[test]
fn an_error_is_drawn_with_its_fix() {
    let run = Folder::with(&[("a.json", "[\n  1,,\n  2\n]\n")]).darn("check a.json");
    run.says(1, "Found 1 error in 1 file.");
    let drawing = "\
error: unexpected `,`
 --> a.json:2:5
  |
2 |   1,,
  |     ^
  |
help: Remove `,`
  |
2 -   1,,
2 +   1,
  |

";
    assert_eq!(run.text(), drawing);
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::with(&[("a.json", BROKEN)]);
    let mut command = folder.command(DARN);
    command.args(["check", "a.json"]).env("CLICOLOR_FORCE", "1");
    assert!(run(&mut command, b"").stdout.contains(&0x1B));
    assert!(!run(command.env("NO_COLOR", "1"), b"").stdout.contains(&0x1B));
}

#[test]
fn json_counts_columns_in_characters_and_offsets_in_bytes() {
    let folder = Folder::with(&[("a.json", "\u{FEFF}[\r\n\"😀\"]]"), ("b.json", MENDED)]);
    let reports = folder.darn("check --format json ./a.json b.json").json();
    assert_eq!([&reports[0]["path"], &reports[0]["distance"]], [&json!("./a.json"), &json!(1)]);
    let diagnostic = &reports[0]["diagnostics"][0];
    let [line, column, start] =
        ["line", "column", "start"].map(|field| diagnostic[field].as_u64().unwrap());
    assert!([(2, 4, 9), (2, 5, 10)].contains(&(line, column, start)), "{diagnostic}");
    let valid = json!({"path": "b.json", "language": "json", "distance": 0, "lower_bound": 0, "diagnostics": []});
    assert_eq!(reports[1], valid);
}

#[test]
fn github_gets_one_annotation_for_each_error() {
    let run = Folder::with(&[("a,b%.json", "[\n1 @]")]).darn("check --format github .");
    assert!(
        run.text()
            .starts_with("::error file=a%2Cb%25.json,line=2,endLine=2,col=3,endColumn=3,title="),
        "{}",
        run.text()
    );
    assert_eq!((run.status, run.text().lines().count()), (1, 1));
}

#[test]
fn sarif_has_results_fixes_and_failures() {
    let run = Folder::with(&[("é b.json", BROKEN)]).darn("check --format sarif . missing.json");
    run.says(2, "missing.json");
    let log = &run.json()[0]["runs"][0];
    assert_eq!(log["invocations"][0]["executionSuccessful"], false);
    let change = &log["results"][0]["fixes"][0]["artifactChanges"][0];
    assert_eq!(change["artifactLocation"]["uri"], "%C3%A9%20b.json");
    let region = json!({"startLine": 1, "startColumn": 5, "endLine": 1, "endColumn": 5});
    assert_eq!(
        change["replacements"],
        json!([{"deletedRegion": region, "insertedContent": {"text": ":"}}])
    );
}

#[test]
fn people_see_100_errors_a_file_and_programs_all() {
    let item = "{\"a\": 1, \"b\": 2, \"c\" 3, \"d\": 4, \"e\": 5},\n";
    let folder = Folder::with(&[("a.json", &format!("[\n{}0]", item.repeat(120)))]);
    let human = folder.darn("check a.json");
    let titles: Vec<&str> = human.text().lines().filter(|line| line.starts_with("error")).collect();
    assert_eq!(titles.len(), 100);
    assert!(titles[99].ends_with("(and 20 more in this file, not shown)"));
    assert_eq!(
        folder.darn("check --format json a.json").json()[0]["diagnostics"]
            .as_array()
            .unwrap()
            .len(),
        120
    );
    assert_eq!(folder.darn("fix a.json").text().matches("\"c\": 3").count(), 120);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let half = "\"é\",".repeat(5000);
    let run = Folder::with(&[("a.json", &format!("[{half}@{half}0]"))]).darn("check a.json");
    assert!(run.text().contains("a.json:1:20002") && run.stdout.len() < 2000, "{}", run.text());
}

#[test]
fn files_come_in_order_and_a_bad_one_stops_no_other() {
    let folder = Folder::with(&[("z.json", &format!("[{}0", "1,".repeat(50_000)))]);
    let names: Vec<String> = (10..40).map(|number| format!("d/{number}.json")).collect();
    names.iter().for_each(|name| folder.write(name, MENDED));
    let expected = ["z.json".into()]
        .iter()
        .chain(&names)
        .map(|name| format!("{name} json"))
        .collect::<Vec<_>>();
    assert_eq!(folder.languages("z.json missing.json d"), expected);
    folder.darn("check --format json z.json missing.json d").says(2, "missing.json: ");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = Folder::with(&[]);
    File::create(folder.path("a.json")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.darn("check a.json").says(2, "a.json: the file is larger than the limit of 64 MiB");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    Folder::with(&[("a.json", &"[".repeat(100_001))])
        .darn("check a.json")
        .says(2, "the limit of 100,000");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("a.json", BROKEN)]);
    let commands = [
        ("check a.json", 1),
        ("check --format sarif a.json", 1),
        ("fix a.json", 0),
        ("languages", 0),
        ("completions zsh", 0),
        ("man", 0),
    ];
    for (arguments, status) in commands {
        let (_, closed) = std::io::pipe().unwrap();
        let run = run(folder.command(DARN).args(arguments.split(' ')).stdout(closed), b"");
        assert_eq!((run.status, run.stderr.as_str()), (status, ""), "{arguments}");
    }
}

#[test]
fn the_command_documents_itself() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.darn("--version").text(), concat!("darn ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(folder.darn("fix --help").text().contains("darn fix --write src"));
    assert!(folder.darn("completions bash").text().contains("--minimal"));
    assert!(folder.darn("man").text().contains(".SH \"DARN FIX\""));
}

#[test]
fn every_built_in_language_repairs_its_example() {
    let folder = Folder::with(&[]);
    let listing = folder.darn("languages");
    assert!(listing.text().contains("*.lua"));
    for name in listing.text().lines().map(|line| line.split(' ').next().unwrap()) {
        let files =
            fs::read_dir(format!("{}/grammars/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let example = files
            .map(|file| file.unwrap().path())
            .find(|path| path.file_stem().unwrap() == "broken");
        folder.write("example", fs::read(example.expect(name)).unwrap());
        let statuses = ["check", "fix --write --force", "check"]
            .map(|command| folder.darn(&format!("{command} --language {name} example")).status);
        assert_eq!(statuses, [1, 0, 0], "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_text_that_needs_more_memory_than_there_is_stops_no_other() {
    let dense = format!("[{}", "1,".repeat(10 << 20));
    let folder = Folder::with(&[("a.json", &dense), ("b.json", BROKEN)]);
    let script = "ulimit -d 400000; exec \"$0\" check --format concise a.json b.json";
    let run = crate::run(folder.command("sh").args(["-c", script, crate::DARN]), b"");
    run.says(2, "a.json: not checked: there is not enough memory");
    assert!(String::from_utf8_lossy(&run.stdout).contains("b.json:1:"), "{run:?}");
}
