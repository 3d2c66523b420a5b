use serde_json::{Value, json};

use crate::Folder;

pub const BROKEN_LUA: &str = "-- café €\nfor i = 1, 3 do\n\tif i > 1 then\n\t\tprint(\"é\")\n\tprint(i)\nend\nprint(\"à\" 1)";
pub const MENDED_LUA: &str = "-- café €\nfor i = 1, 3 do\n\tif i > 1 then\n\t\tprint(\"é\")\n\tend\n\tprint(i)\nend\nprint(\"à\", 1)";

type Save = fn(&str) -> Vec<u8>;

/// The ways in which people save a text.
pub const SAVES: [(&str, Save); 9] = [
    ("plain", |text| text.into()),
    ("marked", |text| format!("\u{FEFF}{text}").into()),
    ("crlf", |text| text.replace('\n', "\r\n").into()),
    ("cr", |text| text.replace('\n', "\r").into()),
    ("mixed", |text| text.replacen('\n', "\r\n", 1).into()),
    ("powershell", |text| {
        utf16(&format!("\u{FEFF}{text}").replace('\n', "\r\n"), u16::to_le_bytes)
    }),
    ("big-endian", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
    ("unmarked-utf16", |text| utf16(text, u16::to_le_bytes)),
    ("windows-1252", |text| encoding_rs::WINDOWS_1252.encode(text).0.into()),
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_diagnostics() {
    let folder = Folder::with(&[]);
    let diagnostics = |save: Save| {
        folder.write("a.lua", save(BROKEN_LUA));
        let report = folder.darn("check --format json a.lua").json().remove(0);
        let essence = |found: &Value| {
            json!([found["line"], found["column"], found["message"], found["fixes"][0]["title"]])
        };
        (
            Vec::from_iter(report["diagnostics"].as_array().unwrap().iter().map(essence)),
            folder.darn("check a.lua").stdout,
        )
    };
    let clean = diagnostics(SAVES[0].1);
    assert_eq!(clean.0.len(), 2);
    for (name, save) in SAVES {
        assert_eq!(diagnostics(save), clean, "{name}");
    }
}

#[test]
fn a_repair_keeps_the_encoding_the_mark_and_the_line_ends() {
    for (name, save) in SAVES {
        let folder = Folder::with(&[]);
        folder.write("a.lua", save(BROKEN_LUA));
        assert_eq!(folder.darn("fix a.lua").stdout, save(MENDED_LUA), "{name}");
        assert_eq!(folder.darn("fix --write --force a.lua").status, 0, "{name}");
        assert_eq!(folder.bytes("a.lua"), save(MENDED_LUA), "{name}");
    }
}

#[test]
fn bytes_of_no_known_encoding_are_left_alone() {
    let folder = Folder::with(&[]);
    folder.write("a.json", b"{\"\xC3\xA9\x81\xFF\" \"\x93\xFA\x96\x7B\"}");
    assert_eq!(folder.darn("fix --write a.json").status, 0);
    assert_eq!(folder.bytes("a.json"), b"{\"\xC3\xA9\x81\xFF\": \"\x93\xFA\x96\x7B\"}");
}

#[test]
fn a_file_that_cannot_be_decoded_is_refused_with_the_cause() {
    let files: [(&[u8], &str); 3] = [
        (b"\xFF\xFE[\0\0\xD8", "UTF-16LE"),
        (b"\xEF\xBB\xBF[\"\xE9\"", "UTF-8"),
        (b"\xFF\xFE\0\0[\0\0\0", "UTF-32"),
    ];
    for (bytes, cause) in files {
        let folder = Folder::with(&[]);
        folder.write("a.json", bytes);
        folder.darn("fix --write --force .").says(2, cause);
        assert_eq!(folder.bytes("a.json"), bytes);
    }
}

#[test]
fn a_coding_line_names_the_encoding() {
    let folder = Folder::with(&[]);
    // In Shift JIS, the second byte of this character is a backslash.
    folder.write(
        "a.py",
        b"#!/usr/bin/python\n# \x95\x5C -*- coding: shift_jis -*-\nprint(\"\x95\x5C\"\n",
    );
    assert_eq!(folder.darn("fix --write a.py").status, 0);
    assert_eq!(
        folder.bytes("a.py"),
        b"#!/usr/bin/python\n# \x95\x5C -*- coding: shift_jis -*-\nprint(\"\x95\x5C\")\n"
    );
}

#[test]
fn an_undeclared_encoding_that_breaks_the_syntax_is_named() {
    let folder = Folder::with(&[]);
    let bytes = b"[\"\x95\x5C\",\n\"\x83\x5C\x83\x67\"]";
    folder.write("a.json", bytes);
    let message = "the file is not UTF-8, and seems to be Shift_JIS or the like; save it as UTF-8";
    assert_eq!(folder.darn("check --format concise").text(), format!("a.json:1:3: {message}\n"));
    folder.darn("fix --write --force").says(1, message);
    assert_eq!(folder.bytes("a.json"), bytes);
}

#[test]
fn no_fix_splits_a_crlf() {
    let grammar = "file = (\"note\" TEXT \";\")* ;\nTEXT = /:.*/ ;\n%skip /\\s+/ ;\n";
    let folder = Folder::with(&[("notes.darn", grammar)]);
    for (which, text) in [
        ("--language protobuf", "message A {\r\n  int32 a = 1;\"\r\n}\r\n"),
        ("--grammar notes.darn", "note: a\r\n: b\r\n;\r\nnote: c\r\nnote: d\r\n;\r\n"),
    ] {
        folder.write("a", text);
        let report = folder.darn(&format!("check --format json {which} a")).json().remove(0);
        let list = |value: &Value, name: &str| value[name].as_array().unwrap().clone();
        let fixes = list(&report, "diagnostics").into_iter().flat_map(|it| list(&it, "fixes"));
        let edits = Vec::from_iter(fixes.flat_map(|fix| list(&fix, "edits")));
        assert!(!edits.is_empty());
        for end in edits.iter().flat_map(|edit| [&edit["start"], &edit["end"]]) {
            assert!(!text[..end.as_u64().unwrap() as usize].ends_with('\r'), "{report}");
        }
    }
}
