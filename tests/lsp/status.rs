//! The notification `darn/status`.

use serde_json::{Value, json};

use crate::client::Client;

#[test]
fn a_client_that_asks_hears_how_far_each_version_is_from_valid() {
    let mut client = Client::with(json!({"experimental": {"darnStatus": true}}), Value::Null);
    let uri = client.uri("a.json");
    let status = |version, edits| json!({"uri": uri, "version": version, "language": "json", "distance": edits, "lowerBound": edits});
    client.open("a.json", "json", "[1 2,\n{\"a\" 3}]");
    assert_eq!(client.await_call("darn/status"), status(0, 2));
    client.change("a.json", 1, json!([{"text": "[1]"}]));
    assert_eq!(client.await_call("darn/status"), status(1, 0));
}
