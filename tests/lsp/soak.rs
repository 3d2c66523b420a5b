//! Random edits over many documents, with requests and cancellations between them.

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::Client;

const LUA: &str =
    "local function f(x)\n  if x > 1 then\n    return { \"é😀\", x } -- a\n  end\nend\n";
const JSON: &str = "{\"a\": [1, 2, {\"é😀\": null}],\r\n \"b\": true}";
const KEYS: [&str; 16] =
    ["", " ", "\n", "\r\n", "\r", "x", "1", ",", "\"", "{", "}", "(", ")", "end", "😀", "\u{2028}"];
const METHODS: [&str; 7] = [
    "diagnostic",
    "codeAction",
    "inlayHint",
    "completion",
    "foldingRange",
    "selectionRange",
    "semanticTokens/full",
];
/// Edits that are sent before any answer is awaited.
const BURST: usize = 50;

#[test]
fn a_short_soak() {
    soak(6, 600, "utf-16");
    soak(6, 600, "utf-8");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "takes minutes"]
fn memory_is_flat_through_a_long_soak() {
    let resident = soak(50, 100_000, "utf-16");
    println!("resident kB after each tenth: {resident:?}");
    assert!(resident[9] as f64 <= 1.2 * resident[2] as f64);
}

#[cfg(target_os = "linux")]
#[test]
fn closing_a_document_frees_its_memory() {
    let mut client = Client::new();
    let text = format!("[{}0]", "{\"key\": [1, 2, 3]},\n".repeat(20_000));
    let resident = (0..20).map(|index| {
        client.check(&format!("{index}.json"), "json", &text);
        let resident = resident_kb(&client);
        client.close(&format!("{index}.json"));
        resident
    });
    let resident: Vec<_> = resident.collect();
    // A few may still be on their way out, and the allocator keeps some room.
    assert!(resident[19] < 2 * resident[4], "{resident:?}");
}

struct Open {
    name: String,
    language: &'static str,
    sends_whole_text: bool,
    undo: Vec<(Range<usize>, String)>,
    text: String,
    version: i64,
}

/// Gives the server's resident memory after each tenth.
fn soak(documents: usize, edits: usize, encoding: &str) -> Vec<u64> {
    let capabilities =
        json!({"general": {"positionEncodings": [encoding]}, "textDocument": {"diagnostic": {}}});
    let settings = json!({"completion": true, "folding": true, "selectionRanges": true, "semanticTokens": true});
    let mut client = Client::with(capabilities, settings);
    let mut open: Vec<_> = (0..documents)
        .map(|index| {
            let (language, text) = match index % 2 {
                0 => ("lua", LUA.repeat(8)),
                _ => ("json", format!("[{}]", [JSON; 8].join(",\n"))),
            };
            let name = format!("{index}.{language}");
            client.open(&name, language, &text);
            Open {
                name,
                language,
                sends_whole_text: index % 5 == 4,
                undo: Vec::new(),
                text,
                version: 0,
            }
        })
        .collect();

    let (mut random, mut unanswered, mut resident) = (Rng::with_seed(7), Vec::new(), Vec::new());
    for step in 1..=edits {
        let document = &mut open[random.usize(..documents)];
        edit(&mut client, document, &mut random);
        let range = client.columns.range(&document.text, stretch(&document.text, &mut random));
        let params = json!({
            "textDocument": {"uri": client.uri(&document.name)},
            "range": range, "position": range["start"], "positions": [range["start"]],
            "context": {"diagnostics": [], "triggerKind": 1},
        });
        unanswered.push(
            client
                .send_request(&format!("textDocument/{}", random.choice(METHODS).unwrap()), params),
        );
        if random.u8(..4) == 0 {
            client.notify("$/cancelRequest", json!({"id": random.choice(&unanswered)}));
        }
        if step % BURST == 0 {
            for id in unanswered.drain(..) {
                let response = client.response(id);
                assert!(
                    response["error"].is_null() || response["error"]["code"] == -32800,
                    "{response}\n{}",
                    client.log()
                );
            }
        }
        if step % (edits / 10) == 0 {
            resident.push(resident_kb(&client));
        }
    }

    // The server shows its text only through its answers, so they must equal those for a fresh copy.
    for Open { name, language, text, .. } in &open {
        client.open(&format!("fresh-{name}"), language, text);
        let whole = client.columns.range(text, 0..text.len());
        let params =
            json!({"range": whole, "positions": [whole["end"]], "context": {"diagnostics": []}});
        for method in ["diagnostic", "codeAction", "selectionRange", "semanticTokens/full"] {
            let edited = client.ask(method, name, params.clone()).to_string();
            let fresh = client.ask(method, &format!("fresh-{name}"), params.clone()).to_string();
            assert_eq!(edited, fresh.replace("fresh-", ""), "{method} of {text:?}");
        }
    }
    assert_eq!(client.log(), "");
    resident
}

/// Types or undoes a key or two. Undoing keeps the text from turning to noise, yet unlike a whole new
/// text would not hide an earlier slip of the server's.
fn edit(client: &mut Client, document: &mut Open, random: &mut Rng) {
    let Open { text, undo, sends_whole_text, .. } = document;
    let mut change = |_| {
        let before = text.clone();
        let (bytes, key) = if random.usize(..12) < undo.len() {
            undo.pop().unwrap()
        } else {
            let (bytes, key) = (stretch(text, random), random.choice(KEYS).unwrap());
            let (after, typed) = (
                [&text[..bytes.start], key, &text[bytes.end..]].concat(),
                bytes.start..bytes.start + key.len(),
            );
            // No position could name the middle of a new CRLF, to undo it.
            if !is_position(&after, typed.start) || !is_position(&after, typed.end) {
                return None;
            }
            undo.push((typed, text[bytes.clone()].into()));
            (bytes, key.into())
        };
        text.replace_range(bytes.clone(), &key);
        Some(match sends_whole_text {
            true => json!({"text": text}),
            false => json!({"range": client.columns.range(&before, bytes), "text": key}),
        })
    };
    let changes: Value = (0..1 + document.version % 2).filter_map(&mut change).collect();
    document.version += 1;
    client.change(&document.name, document.version, changes);
}

fn stretch(text: &str, random: &mut Rng) -> Range<usize> {
    let position_from = |from: usize| {
        (from.min(text.len())..=text.len()).find(|&at| is_position(text, at)).unwrap()
    };
    let start = position_from(random.usize(..=text.len()));
    start..position_from(start + random.usize(..3))
}

fn is_position(text: &str, at: usize) -> bool {
    text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
}

/// It is 0 on a system without `/proc`.
fn resident_kb(client: &Client) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process.id()))
        .unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.map_or(0, |line| line.trim_end_matches("kB").trim().parse().unwrap())
}
