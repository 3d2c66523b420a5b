#!/usr/bin/env python3
"""Finds people's Lua mistakes in local git histories, and prints them as cases for score.py.

A case is a file that Lua 5.4 rejected and that came to parse when a commit changed a few tokens.
Needs `git` and `lua5.4`. The files are compiled, never run.
"""

import argparse
import difflib
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MAX_EDITS = 3
MAX_BYTES = 100_000
MAX_GROWTH_BYTES = 60
MAX_FILES_IN_COMMIT = 10

TOKEN = re.compile(
    r"--\[(?P<comment>=*)\[.*?\](?P=comment)\]|--[^\n]*|\[(?P<string>=*)\[.*?\](?P=string)\]"
    r"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\.?\d[\w.]*|\w+|\.\.\.?|[=~!<>]=|::|//|<<|>>|&&|\|\||\S""",
    re.DOTALL,
)

# Lua 5.1 takes the text, or the fault is not one of syntax, or the file is a template.
OUT_OF_SCOPE = re.compile(
    r"escape|hexadecimal digit|near 'goto'|break outside|label|jumps into|const variable"
    r"|outside a vararg|too many|overflow|near '[@$]'"
)

# Answers each length and text with a line: the compiler's error, or nothing.
COMPILE_EACH = """
for length in io.lines() do
  local text = io.read(tonumber(length)):gsub("^#[^\\n]*", "")
  local _, message = load(text, "=", "t")
  io.write((message or ""):gsub("%c", " "), "\\n"):flush()
end
"""


class Change(NamedTuple):
    commit: str
    path: str
    before: str
    after: str


class Worker:
    """A process that answers many requests, since starting one for each would take most of the time."""

    def __init__(self, *command: str) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.requests, self.answers = self.process.stdin, self.process.stdout

    def ask(self, request: bytes) -> str:
        self.requests.write(request)
        self.requests.flush()
        answer = self.answers.readline()
        if not answer:
            sys.exit(f"{self.process.args!r} ended early")
        return answer.decode(errors="replace").strip()

    def close(self) -> None:
        self.process.communicate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path, help="git directories or work trees")
    lua = Worker("lua5.4", "-e", COMPILE_EACH)
    seen: set[tuple[str, ...]] = set()
    for repository in parser.parse_args().repositories:
        for change, broken, fixed in small_changes(repository):
            error = compile_error(lua, broken)
            if not error or OUT_OF_SCOPE.search(error) or compile_error(lua, fixed):
                continue
            # Branches and copies of a file repeat a fix.
            lines = tuple(sorted(set(broken.splitlines()) ^ set(fixed.splitlines())))
            fingerprint = (error, *lines)
            if fingerprint not in seen and is_slip(broken, fixed):
                seen.add(fingerprint)
                name = f"{change.commit[:12]}:{change.path}"
                print(json.dumps({"id": name, "language": "lua", "broken": broken, "fixed": fixed}))
    lua.close()


def small_changes(repository: Path) -> Iterator[tuple[Change, str, str]]:
    git = Worker("git", "-C", str(repository), "cat-file", "--batch-command")
    for change in changes(repository):
        sizes = [blob_size(git, "info", blob) for blob in (change.before, change.after)]
        if min(sizes) <= 0 or max(sizes) > MAX_BYTES or max(sizes) - min(sizes) > MAX_GROWTH_BYTES:
            continue
        try:
            yield change, blob_text(git, change.before), blob_text(git, change.after)
        except UnicodeDecodeError:
            continue
    git.close()


def changes(repository: Path) -> Iterator[Change]:
    options = ["--no-merges", "--no-renames", "--raw", "--no-abbrev", "--diff-filter=M", "--format=%x00%H"]
    log = subprocess.run(["git", "-C", repository, "log", *options], stdout=subprocess.PIPE, check=False)
    if log.returncode != 0:
        sys.exit(f"cannot read the history of {repository}")
    for entry in log.stdout.decode(errors="replace").split("\0")[1:]:
        commit, *lines = entry.split("\n")
        files = [line.split(maxsplit=5) for line in lines if line.endswith(".lua")]
        if len(files) <= MAX_FILES_IN_COMMIT:
            yield from (Change(commit, path, before, after) for _, _, before, after, _, path in files)


def blob_size(git: Worker, command: str, blob: str) -> int:
    """-1 if the repository lacks the blob."""
    size = git.ask(f"{command} {blob}\n".encode()).split()[-1]
    return int(size) if size.isdigit() else -1


def blob_text(git: Worker, blob: str) -> str:
    return git.answers.read(blob_size(git, "contents", blob) + 1)[:-1].decode("utf-8-sig")


def compile_error(lua: Worker, text: str) -> str:
    data = text.encode() + b"\n"
    return lua.ask(b"%d\n%s" % (len(data), data))


def is_slip(broken: str, fixed: str) -> bool:
    """Characters count too, because one quote can change all the tokens of its line."""
    return is_near(tokens(broken), tokens(fixed)) or is_near(list(broken), list(fixed))


def tokens(text: str) -> list[str]:
    return [found[0] for found in TOKEN.finditer(text) if not found[0].startswith("--")]


def is_near(old: list[str], new: list[str]) -> bool:
    for _ in ("end", "start"):
        while old and new and old[-1] == new[-1]:
            del old[-1], new[-1]
        old, new = old[::-1], new[::-1]
    # Comparing takes quadratic time, and edits that lie far apart are seldom one mistake.
    if abs(len(old) - len(new)) > MAX_EDITS or len(old) > 1000:
        return False
    steps = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return sum(max(b - a, d - c) for tag, a, b, c, d in steps if tag != "equal") <= MAX_EDITS


if __name__ == "__main__":
    main()
