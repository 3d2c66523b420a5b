#!/usr/bin/env python3
"""Finds people's mistakes in local Git histories, and prints them as cases for score.py and `darn train --pairs`.

A case is a file that the language's own parser rejected, and that came to parse when a commit changed a few tokens.
Every ref is searched, since most mistakes are mended within a pull request.
Needs `git`, and the language's judge from docs/languages.md. The files are parsed, never run.
"""

import argparse
import difflib
import functools
import itertools
import json
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import lexers
import oracles

MAX_EDITS = 3
MAX_BYTES = 100_000
MAX_GROWTH_BYTES = 60
MAX_FILES_IN_COMMIT = 10
# Of both versions together. The lines beyond two an edit are for comments that changed with it.
MAX_CHANGED_LINES = 2 * MAX_EDITS + 4

# A partial clone would otherwise ask its remote for each blob that it lacks.
ENVIRONMENT = {**os.environ, "GIT_NO_LAZY_FETCH": "1"}

# Lua 5.1 takes the text, or the fault is not one of syntax, or the file is a template.
LUA_OUT_OF_SCOPE = re.compile(
    r"escape|hexadecimal digit|near 'goto'|break outside|label|jumps into|const variable"
    r"|outside a vararg|too many|overflow|near '[@$]'"
)

# Answers each length and text with a line: the compiler's error, or nothing.
LUA_COMPILE_EACH = """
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
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENVIRONMENT)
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
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("language", choices=MENDS)
    parser.add_argument("repositories", nargs="+", type=Path, help="Git directories or work trees")
    parser.add_argument("--most", type=int, help="cases from one repository, the newest first")
    parser.add_argument("--commits", type=int, default=-1, help="how many of the newest to search in each")
    args = parser.parse_args()

    seen: set[tuple[str, ...]] = set()
    for repository in args.repositories:
        for case in itertools.islice(mistakes(args.language, repository, args.commits, seen), args.most):
            print(json.dumps(case), flush=True)


def mistakes(language: str, repository: Path, commits: int, seen: set[tuple[str, ...]]) -> Iterator[dict[str, str]]:
    """Branches, forks and copies of a file repeat a fix, so `seen` collects the lines that each case changed."""
    for change, broken, fixed in small_changes(language, repository, commits):
        old, new = changed_lines(broken, fixed)
        # A line such as `end` does not tell one mistake from another.
        where = Path(change.path).name if len("".join(old + new)) < 12 else ""
        fingerprint = (where, *old, "\n", *new)
        if len(old) + len(new) > MAX_CHANGED_LINES or fingerprint in seen:
            continue
        if language != "yaml" and oracles.shape(language, "\n".join(old)) == oracles.shape(language, "\n".join(new)):
            continue
        if MENDS[language](broken, fixed) and is_slip(language, broken, fixed):
            seen.add(fingerprint)
            name = f"{change.commit[:12]}:{change.path}"
            yield {"id": name, "language": language, "project": str(repository), "broken": broken, "fixed": fixed}


def changed_lines(before: str, after: str) -> tuple[list[str], list[str]]:
    """The lines that went and the lines that came, whatever their indentation."""
    old, new = (Counter(filter(None, map(str.strip, text.splitlines()))) for text in (before, after))
    return list((old - new).elements()), list((new - old).elements())


def small_changes(language: str, repository: Path, commits: int) -> Iterator[tuple[Change, str, str]]:
    git = Worker("git", "-C", str(repository), "cat-file", "--batch-command")
    try:
        for change in changes(language, repository, commits):
            sizes = [blob_size(git, "info", blob) for blob in (change.before, change.after)]
            if min(sizes) <= 0 or max(sizes) > MAX_BYTES or max(sizes) - min(sizes) > MAX_GROWTH_BYTES:
                continue
            try:
                yield change, blob_text(git, change.before), blob_text(git, change.after)
            except UnicodeDecodeError:
                continue
    finally:
        git.close()


def changes(language: str, repository: Path, commits: int) -> Iterator[Change]:
    """Each pair of versions once. The log is read as it comes, so that `--most` can cut it short."""
    endings = tuple(f".{extension}" for extension in oracles.EXTENSIONS[language])
    options = ["--no-merges", "--no-renames", "--raw", "--no-abbrev", "--diff-filter=M", "--format=%H"]
    command = ["git", "-C", str(repository), "log", "--all", f"--max-count={commits}", *options]
    pairs: set[tuple[str, str]] = set()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT, text=True, errors="replace") as log:
        assert log.stdout
        commit = ""
        for is_listing, lines in itertools.groupby(filter(None, map(str.strip, log.stdout)), lambda s: s[0] == ":"):
            if not is_listing:
                *_, commit = lines
                continue
            files = [line.split(maxsplit=5) for line in lines if line.endswith(endings)]
            for _, _, before, after, _, path in files if len(files) <= MAX_FILES_IN_COMMIT else []:
                if (before, after) not in pairs:
                    pairs.add((before, after))
                    yield Change(commit, path, before, after)
    if log.returncode != 0:
        sys.exit(f"cannot read the history of {repository}")


def blob_size(git: Worker, command: str, blob: str) -> int:
    """-1 if the repository lacks the blob."""
    size = git.ask(f"{command} {blob}\n".encode()).split()[-1]
    return int(size) if size.isdigit() else -1


def blob_text(git: Worker, blob: str) -> str:
    return git.answers.read(blob_size(git, "contents", blob) + 1)[:-1].decode("utf-8-sig")


def mends_lua(broken: str, fixed: str) -> bool:
    error = lua_error(broken)
    return bool(error) and not LUA_OUT_OF_SCOPE.search(error) and not lua_error(fixed)


def lua_error(text: str) -> str:
    data = text.encode() + b"\n"
    return lua().ask(b"%d\n%s" % (len(data), data))


@functools.cache
def lua() -> Worker:
    return Worker("lua5.4", "-e", LUA_COMPILE_EACH)


def mends(language: str, broken: str, fixed: str) -> bool:
    return not oracles.accepts(language, broken) and oracles.accepts(language, fixed)


MENDS: dict[str, Callable[[str, str], bool]] = {
    "lua": mends_lua,
    **{language: functools.partial(mends, language) for language in ("java", "javascript", "xml", "yaml")},
}


def is_slip(language: str, broken: str, fixed: str) -> bool:
    """Characters count too, because one quote can change all the tokens of its line."""
    old, new = ([text[t.start : t.end] for t in lexers.tokens(language, text)] for text in (broken, fixed))
    return is_near(old, new) or is_near(list(broken), list(fixed))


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
