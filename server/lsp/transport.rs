//! Carries messages between the client and tower-lsp's service.
//!
//! tower-lsp's own `Server` ends at the first bad frame, hangs after a panic, lets handlers overtake
//! each other and ignores `exit`. This loop takes its place.

use std::io::{self, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService, lsp_types};
use tower_service::Service;

use super::frames::{BadFrame, Frames};
use super::{client_process, tolerance};

/// How long the last requests may take once the client has finished.
const GRACE: Duration = Duration::from_millis(500);

/// Serves until `exit`, or until the client has gone. Tells whether it asked for a shutdown first.
pub(super) async fn run<S: LanguageServer>(
    service: LspService<S>,
    socket: ClientSocket,
    input: impl Read + Send + 'static,
    output: impl Write,
) -> bool {
    let mut connection = Connection {
        service,
        socket,
        output,
        unanswered: JoinSet::new(),
        client_watch: JoinSet::new(),
        was_shut_down: false,
    };
    if let Err(error) = connection.serve(read_on_a_thread(input)).await {
        tracing::warn!("cannot write to the client: {error}");
    }
    connection.was_shut_down
}

type Inbox = mpsc::UnboundedReceiver<Result<Value, BadFrame>>;

/// Reading never waits for writing, or a client that does the same would deadlock with us.
fn read_on_a_thread(input: impl Read + Send + 'static) -> Inbox {
    let (sender, inbox) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        Frames(BufReader::with_capacity(1 << 16, input))
            .try_for_each(|frame| sender.send(frame).ok())
    });
    inbox
}

struct Connection<S, W> {
    service: LspService<S>,
    socket: ClientSocket,
    output: W,
    unanswered: JoinSet<Option<Response>>,
    client_watch: JoinSet<()>,
    was_shut_down: bool,
}

impl<S: LanguageServer, W: Write> Connection<S, W> {
    async fn serve(&mut self, mut inbox: Inbox) -> io::Result<()> {
        loop {
            tokio::select! {
                frame = inbox.recv() => match frame.map(Message::from_frame) {
                    Some(Ok(Message::Call { method, .. })) if method == "exit" => break,
                    Some(Ok(Message::Call { method, id, params })) => self.call(method, id, params)?,
                    Some(Ok(Message::Reply(reply))) => _ = self.socket.send(reply).await,
                    Some(Err(refusal)) => self.write(&refusal)?,
                    None => break,
                },
                Some(call) = self.socket.next() => self.write(&call)?,
                Some(answer) = self.unanswered.join_next() => self.answer(answer.ok().flatten())?,
                Some(_) = self.client_watch.join_next() => return Ok(()),
            }
        }
        let deadline = tokio::time::Instant::now() + GRACE;
        while let Ok(Some(answer)) =
            tokio::time::timeout_at(deadline, self.unanswered.join_next()).await
        {
            self.answer(answer.ok().flatten())?;
        }
        Ok(())
    }

    fn call(&mut self, method: String, id: Option<Id>, mut params: Value) -> io::Result<()> {
        let is_shutdown = method == "shutdown";
        if method == "initialize" {
            if let Some(process) = params["processId"].as_i64() {
                self.client_watch.spawn(client_process::ended(process));
            }
        } else if let Err(error) = check_notification(&method, &params) {
            tracing::warn!("ignored {method}, as its params are not valid: {error}");
        }
        tolerance::mend(&method, &mut params);

        let mut request = Request::build(method);
        if let Some(id) = &id {
            request = request.id(id.clone());
        }
        if !is_shutdown && !params.is_null() {
            request = request.params(params);
        }
        let handler = catch_unwind(AssertUnwindSafe(|| self.service.call(request.finish())));
        let mut answer = Box::pin(async move {
            let outcome = match handler {
                Ok(handler) => AssertUnwindSafe(handler).catch_unwind().await,
                Err(panic) => Err(panic),
            };
            match outcome {
                Ok(Ok(Some(response))) => Some(response),
                // tower-lsp leaves an unknown `$/` request unanswered.
                Ok(Ok(None)) => Some(Response::from_error(id?, Error::method_not_found())),
                Ok(Err(_)) | Err(_) => Some(Response::from_error(id?, Error::internal_error())),
            }
        });

        // Each handler runs up to its first wait before the next message is read, which keeps the order.
        match answer.as_mut().now_or_never() {
            Some(answer) => {
                self.was_shut_down |= is_shutdown && answer.as_ref().is_some_and(Response::is_ok);
                self.answer(answer)
            }
            None => {
                self.unanswered.spawn(answer);
                Ok(())
            }
        }
    }

    fn answer(&mut self, answer: Option<Response>) -> io::Result<()> {
        answer.map_or(Ok(()), |answer| self.write(&answer))
    }

    fn write(&mut self, message: &impl Serialize) -> io::Result<()> {
        let body = serde_json::to_string(message)?;
        self.output
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        self.output.flush()
    }
}

enum Message {
    Call { method: String, id: Option<Id>, params: Value },
    Reply(Response),
}

impl Message {
    fn from_frame(frame: Result<Value, BadFrame>) -> Result<Message, Response> {
        let refuse = |id: Option<Id>, error: Error, cause: String| {
            tracing::warn!("{cause}");
            Response::from_error(id.unwrap_or(Id::Null), Error { message: cause.into(), ..error })
        };
        let mut fields = match frame {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => Map::new(),
            Err(bad) => return Err(refuse(None, Error::parse_error(), bad.to_string())),
        };
        let Ok(id) = fields.remove("id").map(serde_json::from_value::<Id>).transpose() else {
            return Err(refuse(
                None,
                Error::invalid_request(),
                "an id must be an integer or a string".into(),
            ));
        };
        match (fields.remove("method"), id) {
            (Some(Value::String(method)), id) => Ok(Message::Call {
                method,
                id,
                params: fields.remove("params").unwrap_or_default(),
            }),
            (None, Some(id)) => Ok(Message::Reply(match fields.remove("error") {
                None | Some(Value::Null) => {
                    Response::from_ok(id, fields.remove("result").unwrap_or_default())
                }
                Some(error) => Response::from_error(
                    id,
                    serde_json::from_value(error).unwrap_or(Error::internal_error()),
                ),
            })),
            (_, id) => {
                Err(refuse(id, Error::invalid_request(), "a message names no method".into()))
            }
        }
    }
}

/// tower-lsp drops a notification with bad params without a word.
fn check_notification(method: &str, params: &Value) -> serde_json::Result<()> {
    use lsp_types::*;
    match method {
        "textDocument/didOpen" => DidOpenTextDocumentParams::deserialize(params).map(drop),
        "textDocument/didChange" => DidChangeTextDocumentParams::deserialize(params).map(drop),
        "textDocument/didSave" => DidSaveTextDocumentParams::deserialize(params).map(drop),
        "textDocument/didClose" => DidCloseTextDocumentParams::deserialize(params).map(drop),
        "workspace/didChangeConfiguration" => {
            DidChangeConfigurationParams::deserialize(params).map(drop)
        }
        "workspace/didChangeWatchedFiles" => {
            DidChangeWatchedFilesParams::deserialize(params).map(drop)
        }
        "workspace/didChangeWorkspaceFolders" => {
            DidChangeWorkspaceFoldersParams::deserialize(params).map(drop)
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::*;

    use super::*;

    /// Panics in one handler, and waits for ever in another.
    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn execute_command(&self, _: ExecuteCommandParams) -> Result<Option<Value>> {
            panic!("a bug")
        }

        async fn symbol(&self, _: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
            std::future::pending().await
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    #[tokio::test]
    async fn a_panic_or_a_cancellation_costs_one_request() {
        let input = [
            json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}),
            json!({"id": 1, "method": "workspace/executeCommand", "params": {"command": ""}}),
            json!({"id": 2, "method": "workspace/symbol", "params": {"query": ""}}),
            json!({"method": "$/cancelRequest", "params": {"id": 2}}),
            json!({"id": 3, "method": "shutdown"}),
        ];
        let input =
            input.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.to_string().len()));
        let (service, socket) = LspService::new(|_| Faulty);
        let mut output = Vec::new();
        assert!(run(service, socket, io::Cursor::new(input.concat()), &mut output).await);

        let mut answers: Vec<Value> = Frames(&output[..]).map(|frame| frame.unwrap()).collect();
        answers.sort_by_key(|answer| answer["id"].as_i64());
        let codes: Vec<_> = answers.iter().map(|answer| answer["error"]["code"].as_i64()).collect();
        assert_eq!(codes, [None, Some(-32603), Some(-32800), None]);
    }
}
