"""Asks each language's own parser whether it takes a text. docs/languages.md says how to install them."""

import functools
import os
import re
import subprocess
import tempfile
from pathlib import Path

JUDGES = Path(__file__).parent / "judges"


def lua(text: str) -> bool:
    return subprocess.run(["luac5.4", "-p", "-"], input=text.encode(), capture_output=True, check=False).returncode == 0


def dot(text: str) -> bool:
    run = subprocess.run(["nop", "-p"], input=text.encode(), capture_output=True, check=False)
    return run.returncode == 0 and b"Error" not in run.stderr


def c(text: str) -> bool:
    """gcc cannot stop after parsing, so an undeclared name or a header that it cannot find counts too."""
    command = ["gcc", "-fsyntax-only", "-w", "-x", "c", "-"]
    return subprocess.run(command, input=text.encode(), capture_output=True, check=False).returncode == 0


def rust(text: str) -> bool:
    """In any edition. The attribute makes rustfmt stop after parsing."""
    source = ("#![rustfmt::skip]\n" + re.sub(r"\A#! */.*", "", text)).encode()
    runs = (
        subprocess.run(["rustfmt", "--edition", edition], input=source, capture_output=True, check=False)
        for edition in ("2024", "2018", "2015")
    )
    return any(run.returncode == 0 and not re.search(rb"(?m)^error", run.stderr) for run in runs)


def go(text: str) -> bool:
    """On its standard input, gofmt would also take a part of a file."""
    with tempfile.NamedTemporaryFile(suffix=".go") as file:
        Path(file.name).write_bytes(text.encode())
        return subprocess.run(["gofmt", "-l", file.name], capture_output=True, check=False).returncode == 0


def java(text: str) -> bool:
    return _ask(("java", "-XX:TieredStopAtLevel=1", str(JUDGES / "Judge.java")), text)


def by_node(language: str, text: str) -> bool:
    return _ask(("node", str(JUDGES / "judge.cjs"), language), text)


def protobuf(text: str) -> bool:
    """protoc cannot stop after parsing, but it looks for an import only once the whole file has parsed."""
    from grpc_tools import protoc

    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as messages:
        # No plain import may follow an `import option`.
        kind = "option" if re.search(r"\bimport\s+option\b", text) else ""
        Path(folder, "case.proto").write_bytes(f'{text}\nimport {kind} "was-parsed.proto";\n'.encode())
        stderr = os.dup(2)
        os.dup2(messages.fileno(), 2)
        try:
            protoc.main(["protoc", f"-I{folder}", f"-o{folder}/out", "case.proto"])
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
        messages.seek(0)
        return b"was-parsed.proto: File not found" in messages.read()


def sqlite(text: str) -> bool:
    import sqlite_judge

    return sqlite_judge.accepts(text)


def _ask(command: tuple[str, ...], text: str) -> bool:
    """A judge reads a line of hexadecimal UTF-8, and answers with a line `true` or `false`."""
    judge = _running(command)
    assert judge.stdin and judge.stdout
    print(text.encode().hex(), file=judge.stdin, flush=True)
    answer = judge.stdout.readline().strip()
    if answer not in ("true", "false"):
        raise SystemExit(f"`{' '.join(command)}` gave no verdict; docs/languages.md says how to install it")
    return answer == "true"


@functools.cache
def _running(command: tuple[str, ...]) -> subprocess.Popen[str]:
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
