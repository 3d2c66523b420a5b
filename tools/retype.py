#!/usr/bin/env python3
"""Judges what a language server says while real code is being written, in any language.

A statement or block of up to twelve lines is taken out of a valid file and typed back in, with a pause after each
token. Brackets and backticks close by themselves, as in VS Code, unless `--no-close` is given. What stands typed at a pause is
right so far, so the only sensible fix is to finish it. Of the pauses at which the text is broken, the figures are the
share where
  finishes  the first fixes make it valid, and only add text between the cursor and the old code below
  near      every diagnostic starts on a line that is being written
  single    there is one diagnostic
and `menu` is the mean number of fixes that the first diagnostic offers. `broken` is the share of all pauses.
A text counts as valid if the server says nothing when it is opened afresh.

`--closers` deletes one closing bracket or word instead, with its line if it stands alone:
  restores  the first fixes give back the file, byte for byte
  near      every diagnostic starts within three lines of the place

`--cold` opens each state afresh, so that the server knows nothing of the edits that led to it.
"""

import argparse
import random
import re
import shlex
from collections import Counter
from collections.abc import Iterator
from os.path import commonprefix
from pathlib import Path
from typing import NamedTuple

from keystrokes import mend
from lsp import Client, Json

TOKEN = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`\n]*`|\d[\w.]*|[\w$]+|[-+*/%&|^=!<>~:.]+|\S""")
COMMENT = re.compile(r"#|//|--|/\*|\*/|\"\"\"|'''|\[\[|\\$", re.MULTILINE)
GOES_ON = re.compile(r"\s*([)\]}{]|</|(end|else|elif|elseif|except|finally|until|fi|done|esac)\b)")
CLOSER = re.compile(r"[)\]}]|end|fi|done|esac")
PAIRS = {"(": ")", "[": "]", "{": "}", "`": "`"}


class State(NamedTuple):
    """A text in four parts. The cursor stands between `typed` and `closers`."""

    above: str
    typed: str
    closers: str
    below: str


class Editor:
    def __init__(self, client: Client, language: str, cold: bool) -> None:
        self.client, self.language, self.cold = client, language, cold
        self.uri, self.text, self.version, self.opened = "", "", 0, 0

    def open(self, name: str, text: str) -> list[Json]:
        if self.uri:
            self.client.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})
        self.opened += 1
        self.uri, self.text, self.version = f"file:///retype/{self.opened}/{name}", text, 0
        self.client.open(self.uri, self.language, text)
        return self.client.diagnostics(self.uri, 0)

    def become(self, text: str, cursor: int) -> None:
        """By one change, at the cursor."""
        old, self.text = self.text, text
        if old != text:
            same = len(commonprefix([old[cursor:][::-1], text[cursor:][::-1]]))
            start, end = position(old, cursor), position(old, len(old) - same)
            self.version += 1
            self.client.change(self.uri, self.version, start, end, text[cursor : len(text) - same])

    def diagnostics(self) -> list[Json]:
        if self.cold:
            return self.open(Path(self.uri).name, self.text)
        return self.client.diagnostics(self.uri, self.version)

    def is_valid(self, text: str) -> bool:
        self.opened += 1
        uri = f"file:///retype/{self.opened}/{Path(self.uri).name}"
        self.client.open(uri, self.language, text)
        found = self.client.diagnostics(uri, 0)
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
        return not found

    def mended(self, diagnostics: list[Json]) -> tuple[str, int]:
        menus = [self.client.fixes(self.uri, diagnostic) for diagnostic in diagnostics]
        return mend(self.text, [fix for menu in menus for fix in menu[:1]]), len(menus[0])


def position(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset), offset - text.rfind("\n", 0, offset) - 1


def indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def block_at(lines: list[str], first: int) -> int:
    """The line after the statement that starts at `first`."""
    depth, end = len(indent(lines[first])), first + 1
    while end < len(lines) and lines[end].strip():
        if len(indent(lines[end])) < depth + (not GOES_ON.match(lines[end])):
            break
        end += 1
    return end


def state_at(above: str, block: str, below: str, cursor: int, closing: bool) -> State:
    opened: list[re.Match[str]] = []
    for token in TOKEN.finditer(block[:cursor] if closing else ""):
        if opened and token[0] == PAIRS[opened[-1][0]]:
            opened.pop()
        elif token[0] in PAIRS:
            opened.append(token)
    closers = ""
    for opener in reversed(opened):
        if opener.end() < cursor and block[opener.end()] == "\n":
            closers += "\n" + indent(block[block.rfind("\n", 0, opener.start()) + 1 :])
        closers += PAIRS[opener[0]]
    return State(above, block[:cursor], closers, "\n" + below)


def finishes(state: State, mended: str) -> bool:
    head, tail = state.above + state.typed, "\n" + state.below.lstrip("\n")
    if not mended.startswith(head) or not mended[len(head) :].endswith(tail):
        return False
    added = mended[len(head) : len(mended) - len(tail)]
    rest = iter(added)
    return all(c in rest for c in state.closers if not c.isspace()) and not re.match(r"\w\w", head[-1] + added[:1])


def typed_back(editor: Editor, name: str, text: str, rng: random.Random, closing: bool) -> Iterator[tuple[str, dict]]:
    lines = text.split("\n")
    first = rng.randrange(len(lines))
    end = block_at(lines, first)
    above = "".join(line + "\n" for line in lines[:first])
    block, below = "\n".join(lines[first:end]) + "\n", "\n".join(lines[end:])
    if not block.strip() or end - first > 12 or COMMENT.search(block) or GOES_ON.match(block):
        return
    if editor.open(name, above + below):
        return
    cursor = len(above)
    for token in TOKEN.finditer(block):
        gap, state = (state_at(above, block, below, at, closing) for at in token.span())
        before, cursor = cursor, len(above) + token.end()
        if "".join(state) == editor.text:  # The cursor only moved over a closer.
            continue
        editor.become("".join(gap), before)
        editor.become("".join(state), len(above) + token.start())
        if not (found := editor.diagnostics()):
            missed = {"finishes": False, "near": False, "single": False}
            yield f"{state.typed!r}: no diagnostic", {} if editor.is_valid(editor.text) else missed
            continue
        (mended, menu), last = editor.mended(found), first + (state.typed + state.closers).count("\n")
        near = all(first <= diagnostic["range"]["start"]["line"] <= last for diagnostic in found)
        told = f"{state.typed.split(chr(10))[-1].strip()}‸{state.closers!r}: {found[0]['message']}"
        finished = mended != editor.text and finishes(state, mended) and editor.is_valid(mended)
        yield told, {"finishes": finished, "near": near, "single": len(found) == 1, "menu": menu}


def closer_deleted(editor: Editor, name: str, text: str, rng: random.Random) -> Iterator[tuple[str, dict]]:
    if not (closers := [token for token in TOKEN.finditer(text) if CLOSER.fullmatch(token[0])]):
        return
    start, end = rng.choice(closers).span()
    line_start, line_end = text.rfind("\n", 0, start) + 1, text.find("\n", end) + 1 or len(text)
    line, row = text[line_start:line_end].strip(), text.count("\n", 0, start)
    if line == text[start:end]:
        start, end = line_start, line_end
    if editor.open(name, text):
        return
    editor.become(text[:start] + text[end:], start)
    if found := editor.diagnostics():
        mended, menu = editor.mended(found)
        near = all(abs(diagnostic["range"]["start"]["line"] - row) <= 3 for diagnostic in found)
        told = f"{name}:{row + 1} {line}: {found[0]['message']}"
        yield told, {"restores": mended == text, "near": near, "menu": menu}


def measure(editor: Editor, paths: list[Path], args: argparse.Namespace) -> dict[str, float]:
    texts = [(path.name, path.read_text(errors="replace")) for path in paths if path.stat().st_size <= args.largest]
    texts = [(name, text) for name, text in texts if text.isascii() and text.count("\n") >= 30]
    if not texts:
        raise SystemExit("no file is ASCII, 30 lines or longer, and within --largest")
    rng, sums, broken, seen = random.Random(args.seed), Counter[str](), 0, 0
    for _ in range(50 * args.pauses):
        name, text = rng.choice(texts)
        if args.closers:
            act = closer_deleted(editor, name, text, rng)
        else:
            act = typed_back(editor, name, text, rng, args.close)
        for told, row in act:
            seen, broken = seen + 1, broken + bool(row)
            sums.update({key: int(value) for key, value in row.items()})
            if args.misses and not all(row.values()):
                print(told, [key for key, value in row.items() if not value])
        if broken >= args.pauses:
            return {**{key: total / broken for key, total in sums.items()}, "broken": broken / seen}
    raise SystemExit(f"only {broken} states were broken")


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("language", help="the editor's language id")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--server", default="darn lsp")
    parser.add_argument("--pauses", type=int, default=1000, help="how many broken states to judge")
    parser.add_argument("--largest", type=int, default=80_000, help="bytes")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-close", dest="close", action="store_false")
    parser.add_argument("--closers", action="store_true")
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("--misses", action="store_true", help="print them")
    return parser


def run(args: argparse.Namespace) -> dict[str, float]:
    client = Client(shlex.split(args.server))
    try:
        return measure(Editor(client, args.language, args.cold), args.files, args)
    finally:
        client.close()


if __name__ == "__main__":
    print(", ".join(f"{name} {value:.3f}" for name, value in run(arguments().parse_args()).items()))
