//! A small client, with a project folder of its own.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::mirror::Columns;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub const RECIPE_PROJECT: &str =
    "[[language]]\nname = \"recipe\"\ngrammar = \"recipe.darn\"\nfiles = [\"*.recipe\"]\n";
pub const RECIPE_GRAMMAR: &str = r#"book = ("recipe" STRING "{" step* "}")* ;
step = "add" NUMBER STRING ";" | "stir" ";" | "repeat" NUMBER "{" step* "}" ;
NUMBER = /[0-9]+/ ;
STRING = /"[^"\n]*"/ ;
%skip /\s+|#.*/ ;
"#;

pub struct Client {
    pub process: Child,
    pub folder: TempDir,
    /// The server's.
    pub capabilities: Value,
    pub columns: Columns,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    /// The latest `publishDiagnostics`, by URI.
    pub published: HashMap<String, Value>,
    /// The server's other requests and notifications.
    pub calls: Vec<Value>,
    /// The responses that nobody has taken yet, by id.
    pub responses: HashMap<String, Value>,
    inbox: mpsc::Receiver<Value>,
    last_id: u64,
}

impl Client {
    pub fn uninitialized() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let log = std::fs::File::create(folder.path().join("log")).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_darn"));
        command.args(["lsp", "--stdio"]).env_remove("DARN_LOG");
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut output)).all(|it| sender.send(it).is_ok())
        });
        Self {
            process,
            folder,
            capabilities: Value::Null,
            columns: Columns::Utf16,
            configuration: Value::Null,
            published: HashMap::new(),
            calls: Vec::new(),
            responses: HashMap::new(),
            inbox,
            last_id: 0,
        }
    }

    pub fn new() -> Self {
        Self::with(json!({}), Value::Null)
    }

    pub fn with(capabilities: Value, settings: Value) -> Self {
        let mut client = Self::uninitialized();
        client.initialize(json!({"capabilities": capabilities, "initializationOptions": settings}));
        client
    }

    /// The client takes code actions as literals, unless the params say what it takes.
    pub fn initialize(&mut self, mut params: Value) {
        let actions = &mut params["capabilities"]["textDocument"]["codeAction"];
        if actions.is_null() {
            *actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
        }
        params["rootUri"] = self.uri("").into();
        self.capabilities = self.request("initialize", params)["capabilities"].take();
        self.columns = match self.capabilities["positionEncoding"].as_str() {
            Some("utf-8") => Columns::Utf8,
            Some("utf-32") => Columns::Utf32,
            _ => Columns::Utf16,
        };
        self.notify("initialized", json!({}));
    }

    /// The URI of a file in the project. A URI stays as it is.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.into()
        } else {
            Url::from_file_path(self.folder.path().join(name)).unwrap().into()
        }
    }

    /// Replaces a file in one step, so that the server never polls half of it.
    pub fn write(&self, name: &str, text: &str) {
        let draft = self.folder.path().join("draft");
        std::fs::write(&draft, text).unwrap();
        std::fs::rename(draft, self.folder.path().join(name)).unwrap();
    }

    pub fn write_recipe_project(&self) {
        self.write("recipe.darn", RECIPE_GRAMMAR);
        self.write("darn.toml", RECIPE_PROJECT);
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    /// Opens version 0.
    pub fn open(&mut self, name: &str, language: &str, text: &str) {
        self.published.remove(&self.uri(name));
        let document =
            json!({"uri": self.uri(name), "languageId": language, "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn check(&mut self, name: &str, language: &str, text: &str) -> Vec<Value> {
        self.open(name, language, text);
        self.diagnostics(name, 0)
    }

    pub fn change(&mut self, name: &str, version: i64, changes: Value) {
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    }

    /// Pulls them if the server offers that, as editors do.
    pub fn diagnostics(&mut self, name: &str, version: i64) -> Vec<Value> {
        if self.capabilities["diagnosticProvider"].is_object() {
            return list(&self.ask("diagnostic", name, json!({}))["items"]);
        }
        let uri = self.uri(name);
        self.wait(|client| client.published.get(&uri).is_some_and(|it| it["version"] == version));
        list(&self.published[&uri]["diagnostics"])
    }

    /// Waits until so many are pushed for a file.
    pub fn await_pushed(&mut self, name: &str, count: usize) -> Vec<Value> {
        let uri = self.uri(name);
        self.wait(|client| {
            client.published.get(&uri).is_some_and(|it| list(&it["diagnostics"]).len() == count)
        });
        list(&self.published[&uri]["diagnostics"])
    }

    pub fn await_call(&mut self, method: &str) -> Value {
        let find = |client: &Self| client.calls.iter().position(|call| call["method"] == method);
        self.wait(|client| find(client).is_some());
        self.calls.remove(find(self).unwrap())["params"].take()
    }

    pub fn actions(&mut self, name: &str, range: &Value, kind: &str) -> Vec<Value> {
        list(&self.ask(
            "codeAction",
            name,
            json!({"range": range, "context": {"diagnostics": [], "only": [kind]}}),
        ))
    }

    /// Sends a `textDocument/` request.
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}\n{}", self.log());
        response["result"].take()
    }

    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.response(id)["error"]["code"].take()
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id.into()
    }

    pub fn response(&mut self, id: Value) -> Value {
        self.wait(|client| client.responses.contains_key(&id.to_string()));
        self.responses.remove(&id.to_string()).unwrap()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn send_frame(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Reads messages until a condition holds.
    pub fn wait(&mut self, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let message =
                self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let mut message = message
                .unwrap_or_else(|cause| panic!("{cause}\n{:?}\n{}", self.published, self.log()));
            match message["method"].as_str() {
                None => {
                    assert!(self.responses.insert(message["id"].to_string(), message).is_none())
                }
                Some("textDocument/publishDiagnostics") => {
                    let params = message["params"].take();
                    self.published.insert(params["uri"].as_str().unwrap().into(), params);
                }
                Some(method) => {
                    if let Some(id) = message.get("id") {
                        let result = (method == "workspace/configuration")
                            .then(|| json!([self.configuration]));
                        self.send(json!({"id": id, "result": result}));
                    }
                    self.calls.push(message);
                }
            }
        }
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(status) = self.process.try_wait().unwrap() {
                return status.code();
            }
            assert!(Instant::now() < deadline, "the server does not end");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_frame(message.to_string().as_bytes());
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

fn read_frame(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    let length: u64 = header.strip_prefix("Content-Length: ").unwrap().trim_end().parse().unwrap();
    let mut body = String::new();
    output.take(length + 2).read_to_string(&mut body).ok()?;
    serde_json::from_str(body.strip_prefix("\r\n")?).ok()
}
