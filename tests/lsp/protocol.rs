//! The life cycle, and all that a client can get wrong.

use serde_json::{Value, json};

use crate::client::{Client, range};

fn assert_serves(client: &mut Client) {
    assert_eq!(client.check("alive.json", "json", "[1 2]").len(), 1);
}

#[test]
fn a_bad_frame_gets_an_error_and_the_next_is_served() {
    let mut client = Client::new();
    let frames: [(&[u8], i32, &str); 8] = [
        (b"Content-Length: many\r\n\r\n{}", -32700, "Content-Length"),
        (b"Content-Type: text\r\n\r\n{}", -32700, "Content-Length"),
        (b"Content-Length: 99999999999\r\n\r\n{}", -32700, "256 MiB"),
        (b"Content-Length: 3\r\n\r\n{\"too\": \"long\"}", -32700, "not JSON"),
        (b"Content-Length: 0\r\n\r\n", -32700, "not JSON"),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", -32700, "not JSON"),
        (b"content-length:2\r\nContent-Type: text\r\n\r\n[]", -32600, "method"),
        (b"Content-Length: 10\r\n\r\n{\"id\":1.5}", -32600, "id"),
    ];
    for (frame, code, cause) in frames {
        client.send_bytes(frame);
        let error = client.response(Value::Null)["error"].take();
        assert!(
            error["code"] == code && error["message"].as_str().unwrap().contains(cause),
            "{error}"
        );
        assert_serves(&mut client);
    }
}

#[test]
fn a_lone_surrogate_or_a_bad_byte_keeps_the_columns_after_it() {
    for (encoding, damage) in [("utf-16", &br"\ud83d"[..]), ("utf-16", b"\xe9"), ("utf-8", b"\xe9")]
    {
        let mut client =
            Client::with(json!({"general": {"positionEncodings": [encoding]}}), Value::Null);
        let open =
            br#"{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument":
            {"uri": "untitled:1", "languageId": "json", "version": 0, "text": "[\""#;
        client.send_frame(&[open, damage, br#"\" 2]"}}}"#].concat());
        assert_eq!(client.diagnostics("untitled:1", 0).len(), 1);
        client.change("untitled:1", 1, json!([{"range": range((0, 4), (0, 5)), "text": ","}]));
        assert_eq!(client.diagnostics("untitled:1", 1), [] as [Value; 0]);
    }
}

#[test]
fn requests_out_of_their_time_are_refused() {
    let mut client = Client::uninitialized();
    let document = json!({"textDocument": {"uri": "untitled:1"}});
    assert_eq!(client.refusal("textDocument/foldingRange", document.clone()), -32002);
    client.initialize(json!({"capabilities": {}}));
    assert_eq!(client.refusal("initialize", json!({"capabilities": {}})), -32600);
    assert_eq!(client.refusal("darn/unknown", json!({})), -32601);
    assert_eq!(client.refusal("$/unknown", json!({})), -32601);
    assert_eq!(client.refusal("textDocument/codeAction", json!({})), -32602);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.refusal("textDocument/foldingRange", document), -32600);
}

#[test]
fn exit_or_the_end_of_input_ends_the_process() {
    for (shuts_down, says_exit) in [(true, true), (false, true), (true, false), (false, false)] {
        let mut client = Client::new();
        assert_serves(&mut client);
        if shuts_down {
            client.request("shutdown", Value::Null);
        }
        match says_exit {
            true => client.notify("exit", Value::Null),
            false => drop(client.process.stdin.take()),
        }
        assert_eq!(client.exit_status(), Some(if shuts_down { 0 } else { 1 }));
    }
}

#[cfg(unix)]
#[test]
fn the_process_ends_when_its_client_dies() {
    let mut editor = Client::new();
    let mut client = Client::uninitialized();
    client.initialize(json!({"capabilities": {}, "processId": editor.process.id()}));
    assert_serves(&mut client);
    editor.notify("exit", Value::Null);
    editor.exit_status();
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn a_bad_notification_is_logged() {
    let mut client = Client::new();
    client.notify("textDocument/didOpen", json!({"textDocument": {"uri": "untitled:1"}}));
    client.change("unopened.json", 1, json!([{"text": "["}]));
    assert_eq!(client.ask("foldingRange", "unopened.json", json!({})), Value::Null);
    let log = client.log();
    assert!(
        log.contains("didOpen") && log.contains("languageId") && log.contains("unopened.json"),
        "{log}"
    );
}

#[test]
fn a_second_open_replaces_the_first_and_closing_clears() {
    let mut client = Client::new();
    assert_eq!(client.check("a.json", "json", "[1 2]").len(), 1);
    assert_eq!(client.check("a.json", "json", "[[1 2],\n [3 4]]").len(), 2);
    client.close("a.json");
    client.await_pushed("a.json", 0);
}

#[test]
fn ranges_past_the_end_or_inside_a_pair_are_clamped() {
    let mut client = Client::new();
    client.open("a.json", "json", "[\"😀\"\r\n2");
    let changes = [
        ((0, 99), (0, 99), ","),
        ((7, 0), (9, 9), "]"),
        ((0, 3), (0, 3), "\",\""),
        ((1, 1), (1, 0), "3"),
    ];
    client.change(
        "a.json",
        1,
        changes.map(|(start, end, text)| json!({"range": range(start, end), "text": text})).into(),
    );
    assert_eq!(client.diagnostics("a.json", 1), [] as [Value; 0]);
    assert_eq!(client.actions("a.json", &range((50, 50), (60, 60)), "quickfix"), [] as [Value; 0]);
}

#[test]
fn a_burst_of_changes_lands_in_order() {
    let mut client = Client::new();
    client.open("a.json", "json", "");
    let text = format!("[{}0]", "{\"a\":[1]},".repeat(100));
    for (column, key) in (0..).zip(text.chars()) {
        client.change(
            "a.json",
            i64::from(column) + 1,
            json!([{"range": range((0, column), (0, column)), "text": key}]),
        );
    }
    assert_eq!(client.diagnostics("a.json", text.len() as i64), [] as [Value; 0]);
}

#[test]
fn a_waiting_request_can_be_cancelled() {
    let mut client =
        Client::with(json!({"textDocument": {"diagnostic": {}}}), json!({"delay": 60_000}));
    client.check("a.json", "json", "[]");
    client.change("a.json", 1, json!([{"text": "["}]));
    let id = client.send_request(
        "textDocument/diagnostic",
        json!({"textDocument": {"uri": client.uri("a.json")}}),
    );
    client.notify("$/cancelRequest", json!({"id": id}));
    client.notify("$/cancelRequest", json!({"id": "unknown"}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    assert_serves(&mut client);
}

#[test]
fn spellings_of_one_uri_name_one_document() {
    let mut client = Client::new();
    let opened = "file:///c%3A/caf%c3%a9%20x.json";
    assert_eq!(client.check(opened, "json", "[1 2]").len(), 1);
    client.change("file:///C:/caf%C3%A9%20x.json", 1, json!([{"text": "[]"}]));
    assert_eq!(client.diagnostics(opened, 1), [] as [Value; 0]);
}
