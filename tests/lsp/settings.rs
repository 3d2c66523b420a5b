//! Settings, which apply without a restart.

use serde_json::{Value, json};

use crate::client::{Client, list, range};

#[test]
fn settings_may_stand_alone_or_in_a_section_or_be_asked_for() {
    let mut client =
        Client::with(json!({"workspace": {"configuration": true}}), json!({"severity": "warning"}));
    let uri = client.uri("a.json");
    let shows = |severity: i32| {
        let uri = &uri;
        move |client: &Client| client.published[uri]["diagnostics"][0]["severity"] == severity
    };
    assert_eq!(client.check("a.json", "json", "[1 2]")[0]["severity"], 2);
    client.configure(json!({"darn": {"severity": "hint"}, "other": {}}));
    client.wait(shows(4));
    client.configuration = json!({"severity": "information"});
    client.configure(Value::Null);
    client.wait(shows(3));
}

#[test]
fn a_bad_setting_is_named_and_the_others_apply() {
    for (name, value) in [("delay", json!("soon")), ("dealy", json!(1)), ("exclude", json!(["[a"]))]
    {
        let mut client = Client::with(json!({}), json!({name: value, "severity": "warning"}));
        assert!(
            client.await_call("window/showMessage")["message"].as_str().unwrap().contains(name)
        );
        assert_eq!(client.check("a.json", "json", "[1 2]")[0]["severity"], 2);
    }
}

#[test]
fn a_language_or_a_path_can_be_switched_off() {
    let mut client = Client::new();
    let files = [("a.json", "json"), ("a.lua", "lua"), ("vendor/deep/a.lua", "lua")];
    for (name, language) in files {
        client.open(name, language, "x = )");
    }
    for (settings, counts) in [
        (json!({"disable": ["json"]}), [0, 1, 1]),
        (json!({"exclude": ["/vendor/"]}), [1, 1, 0]),
        (json!({"darn": []}), [1, 1, 1]),
    ] {
        client.configure(settings);
        for ((name, _), count) in files.into_iter().zip(counts) {
            client.await_pushed(name, count);
        }
    }
}

#[test]
fn the_delay_holds_back_new_diagnostics_only() {
    let mut client = Client::with(json!({}), json!({"delay": 60_000}));
    assert_eq!(client.check("a.json", "json", "[\n[1 2],\n[3, 4]\n]").len(), 1);

    client.change(
        "a.json",
        1,
        json!([{"range": range((2, 2), (2, 3)), "text": ""}, {"range": range((0, 0), (0, 0)), "text": "\n"}]),
    );
    let lines: Vec<_> = client
        .diagnostics("a.json", 1)
        .iter()
        .map(|it| it["range"]["start"]["line"].clone())
        .collect();
    assert_eq!(lines, [2]);
    // A fix is there for whoever asks.
    assert!(!client.actions("a.json", &range((3, 0), (3, 5)), "quickfix").is_empty());

    client.change("a.json", 2, json!([{"range": range((2, 2), (2, 2)), "text": ","}]));
    assert_eq!(client.diagnostics("a.json", 2), [] as [Value; 0]);
}

#[test]
fn held_diagnostics_come_when_the_keys_stop() {
    let start = |capabilities| {
        let mut client = Client::with(capabilities, json!({"delay": 1000}));
        client.check("a.json", "json", "[]");
        client.change("a.json", 1, json!([{"text": "[1 2]"}]));
        client
    };
    let pulls = json!({"diagnostic": {}});
    let mut pushed_to = start(json!({}));
    let mut waits = start(json!({"textDocument": pulls}));
    let mut refreshes = start(
        json!({"textDocument": pulls, "workspace": {"diagnostics": {"refreshSupport": true}}}),
    );

    if list(&refreshes.ask("diagnostic", "a.json", json!({}))["items"]).is_empty() {
        refreshes.await_call("workspace/diagnostic/refresh");
    }
    assert_eq!(refreshes.diagnostics("a.json", 1).len(), 1);
    assert_eq!(waits.diagnostics("a.json", 1).len(), 1);
    pushed_to.await_pushed("a.json", 1);
}

#[test]
fn another_servers_settings_leave_darns_alone() {
    let mut client =
        Client::with(json!({"workspace": {"configuration": true}}), json!({"severity": "hint"}));
    client.configuration = json!({});
    client.await_call("workspace/configuration");
    for settings in [
        json!({"python": {"analysis": {}}, "trace": "off"}),
        json!({"exclude": ["build"], "lineLength": 80}),
        json!({"completion": {"enable": true}}),
        json!({"path": "/bin/other"}),
    ] {
        client.configure(settings.clone());
        client.await_call("workspace/configuration");
        client.ask("foldingRange", "a.json", json!({}));
        assert_eq!(client.check("a.json", "json", "[1 2]")[0]["severity"], 4, "{settings}");
    }
}

#[test]
fn without_squiggles_the_fixes_are_on_the_line_and_at_another_servers_error() {
    let mut client = Client::with(json!({}), json!({"severity": "none"}));
    let text = "[\n  [true, 1 2],\n  3,\n  4,\n  5\n]";
    assert_eq!(client.check("a.json", "json", text), [] as [Value; 0]);
    let mut fixes = |line: u32, severity: Option<i32>| {
        let place = range((line, 0), (line, 1));
        let other = severity.map(|it| json!({"range": place, "message": "x", "severity": it}));
        let context = json!({"diagnostics": Vec::from_iter(other), "triggerKind": 2});
        list(&client.ask("codeAction", "a.json", json!({"range": place, "context": context})))
    };
    assert_eq!(fixes(1, None)[0]["title"], "Insert `,`");
    assert_eq!(fixes(2, Some(1))[0]["diagnostics"][0]["message"], "x");
    assert_eq!([fixes(2, None), fixes(2, Some(2)), fixes(4, Some(1))].concat(), [] as [Value; 0]);
}
