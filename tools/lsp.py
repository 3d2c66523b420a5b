"""A small, strict LSP client over stdio, for measuring and testing a server from outside."""

import json
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from typing import Any

Json = dict[str, Any]


class Client:
    def __init__(self, command: list[str], root: str | None = None, pull: bool = False, **capabilities: Any) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root)
        self.pull = pull
        self._inbox: queue.Queue[Json | None] = queue.Queue()
        self._published: dict[str, Json] = {}
        self._last_id = 0
        threading.Thread(target=self._read, daemon=True).start()
        kinds = {"codeActionKind": {"valueSet": ["quickfix", "source", "source.fixAll"]}}
        document = {
            "publishDiagnostics": {"versionSupport": True, "relatedInformation": True},
            "codeAction": {"codeActionLiteralSupport": kinds, "isPreferredSupport": True},
            **({"diagnostic": {}} if pull else {}),
        }
        hello = {"processId": None, "rootUri": root and f"file://{root}"}
        answer = self.request("initialize", {**hello, "capabilities": {"textDocument": document, **capabilities}})
        self.capabilities: Json = answer["capabilities"]
        self.notify("initialized", {})

    def open(self, uri: str, language: str, text: str) -> None:
        document = {"uri": uri, "languageId": language, "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def change(self, uri: str, version: int, start: tuple[int, int], end: tuple[int, int], text: str) -> None:
        """Positions are (line, UTF-16 column), from 0."""
        span = {k: {"line": p[0], "character": p[1]} for k, p in (("start", start), ("end", end))}
        self.notify(
            "textDocument/didChange",
            {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"range": span, "text": text}]},
        )

    def diagnostics(self, uri: str, version: int) -> list[Json]:
        if self.pull:
            return self.request("textDocument/diagnostic", {"textDocument": {"uri": uri}})["items"]
        self.wait(lambda _: self._published.get(uri, {}).get("version") == version)
        return self._published[uri]["diagnostics"]

    def fixes(self, uri: str, diagnostic: Json) -> list[Json]:
        context = {"diagnostics": [diagnostic], "only": ["quickfix"]}
        params = {"textDocument": {"uri": uri}, "range": diagnostic["range"], "context": context}
        actions = self.request("textDocument/codeAction", params) or []
        return [action for action in actions if action.get("kind", "").startswith("quickfix")]

    def close(self) -> int:
        """Ends the server as an editor does, and returns its exit status."""
        self.request("shutdown")
        self.notify("exit")
        assert self.process.stdin
        self.process.stdin.close()
        try:
            return self.process.wait(5)
        finally:
            self.process.kill()

    def notify(self, method: str, params: Json | None = None) -> None:
        self._send({"method": method, **({} if params is None else {"params": params})})

    def request(self, method: str, params: Json | None = None) -> Any:
        self._last_id += 1
        self._send({"id": self._last_id, "method": method, **({} if params is None else {"params": params})})
        answer = self.wait(lambda m: m.get("id") == self._last_id and "method" not in m)
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def wait(self, done: Callable[[Json], bool], seconds: float = 30) -> Json:
        """Handles messages until `done` holds; raises queue.Empty if it does not in time."""
        deadline = time.monotonic() + seconds
        message: Json = {}
        while not done(message):
            received = self._inbox.get(timeout=max(0, deadline - time.monotonic()))
            if received is None:
                raise RuntimeError("the server closed its output")
            message = received
            if message.get("method") == "textDocument/publishDiagnostics":
                self._published[message["params"]["uri"]] = message["params"]
            elif "method" in message and "id" in message:
                self._send({"id": message["id"], "result": None})
        return message

    def send_bytes(self, body: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _send(self, message: Json) -> None:
        self.send_bytes(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def _read(self) -> None:
        output, length = self.process.stdout, 0
        assert output
        while line := output.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif line == b"\r\n":
                self._inbox.put(json.loads(output.read(length)))
        self._inbox.put(None)
