#!/usr/bin/env python3
"""Scores `darn check --format json` on cases of broken text and the text that its author meant.

Columns, each a share of the cases:
  found     at least one diagnostic
  located   the first diagnostic starts on a line that the author's fix touches
  accepted  with each diagnostic's first fix applied, the language's own parser takes the text
  top-k     the author's fix is among the first k whole-file repairs
  exact     the first repair is the author's byte for byte, layout included
  proved    `distance` equals `lower_bound`, which is at least 1 and at most the case's own `edits`
  written   `darn fix --write` would write the file: the first fix of every diagnostic is sure
`right` is the share of the written cases that are top-1, and `alarms` the mean number of diagnostics a case.
"""

import argparse
import bisect
import difflib
import itertools
import json
import lzma
import math
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import oracles

Json = dict[str, Any]
Row = dict[str, float | None]  # None where a column does not apply to the case
COLUMNS = ("found", "located", "accepted", "top-1", "top-3", "top-10", "exact", "proved", "alarms", "written", "right")
# Narrow near 1, where it is decided what is sure.
CONFIDENCE_EDGES = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1)


def read_cases(path: str) -> list[Json]:
    opener: Any = lzma.open if path.endswith(".xz") else open
    with opener(path, "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def check_all(tool: list[str], cases: list[Json]) -> list[Json]:
    """One report a case, from one run of the tool a language."""
    reports: dict[str, Json] = {}
    by_language = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, str(i))) for i in range(len(cases))]
        for path, case in zip(paths, cases):
            Path(path).write_bytes(case["broken"].encode())
            by_language[case["language"]].append(path)
        for language, files in by_language.items():
            command = [*tool, "check", "--language", language, "--format", "json", *files]
            run = subprocess.run(command, capture_output=True, check=False)
            if run.returncode not in (0, 1):
                print(f"{language}: exit {run.returncode}: {run.stderr[-300:].decode()}", file=sys.stderr)
            reports.update((r["path"], r) for r in map(json.loads, run.stdout.splitlines()))
    return [reports.get(path, {}) for path in paths]


def repairs(text: str, diagnostics: list[Json]) -> Iterator[str]:
    """Whole-file repairs, one fix a diagnostic, in order of the sum of the fixes' ranks."""
    menus = [d["fixes"] for d in diagnostics if d["fixes"]]
    queue = [(0,) * len(menus)] if menus else []
    for ranks in queue:  # breadth first: the queue grows as it is read
        yield apply(text, [edit for rank, menu in zip(ranks, menus) for edit in menu[rank]["edits"]])
        for i, menu in enumerate(menus):
            demoted = (*ranks[:i], ranks[i] + 1, *ranks[i + 1 :])
            if demoted[i] < len(menu) and demoted not in queue:
                queue.append(demoted)


def apply(text: str, edits: list[Json]) -> str:
    source, done, pieces = text.encode(), 0, []
    for edit in sorted(edits, key=lambda e: (e["start"], e["end"])):
        pieces += [source[done : edit["start"]], edit["text"].encode()]
        done = max(done, edit["end"])
    return b"".join([*pieces, source[done:]]).decode(errors="replace")


def touched_lines(broken: str, fixed: str) -> set[int]:
    """Lines of `broken`, from 1. A new line touches the lines of text on both sides of it."""
    old, new = broken.split("\n"), fixed.split("\n")
    skip = next((i for i, (a, b) in enumerate(zip(old, new)) if a != b), min(len(old), len(new)))
    tail = 0
    while tail < min(len(old), len(new)) - skip and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    matcher = difflib.SequenceMatcher(None, old[skip : len(old) - tail], new[skip : len(new) - tail])
    lines: set[int] = set()
    for tag, start, end, _, _ in matcher.get_opcodes():
        start, end = start + skip, end + skip
        if tag == "insert":
            start = next((i for i in range(start - 1, -1, -1) if old[i].strip()), 0)
            end = next((i for i in range(end, len(old)) if old[i].strip()), len(old)) + 1
        if tag != "equal":
            lines.update(range(start + 1, end + 1))
    return lines


def essence(language: str, text: str, match: str) -> str | None:
    """What two repairs must share to count as the same. By meaning, that includes the comments' words."""
    if match == "shape":
        return oracles.shape(language, text)
    meaning = oracles.meaning(language, text)
    return meaning if meaning is None or language == "json" else meaning + repr(re.findall(r"\w+", text))


def judge(case: Json, report: Json, match: str) -> Row:
    language, diagnostics = case["language"], report.get("diagnostics", [])
    texts = [case["fixed"], *case.get("also", [])]
    right = {essence(language, text, match) for text in texts} - {None}
    offered = list(itertools.islice(repairs(case["broken"], diagnostics), 10))
    rank = next((i for i, text in enumerate(offered) if essence(language, text, match) in right), 10)
    bound = report.get("lower_bound", 0)
    written = bool(diagnostics) and all(d["fixes"] and d["fixes"][0].get("sure", False) for d in diagnostics)
    return {
        "found": bool(diagnostics),
        "located": bool(diagnostics) and diagnostics[0]["line"] in touched_lines(case["broken"], case["fixed"]),
        "accepted": oracles.accepts(language, offered[0] if offered else case["broken"]),
        **{f"top-{k}": rank < k for k in (1, 3, 10)},
        "exact": bool(offered) and offered[0] in texts,
        "proved": 1 <= bound <= case.get("edits", math.inf) and bound == report.get("distance"),
        "alarms": len(diagnostics),
        "written": written,
        "right": rank == 0 if written else None,
    }


def means(rows: list[Row]) -> Row:
    known = {c: [v for row in rows if (v := row[c]) is not None] for c in COLUMNS}
    return {c: sum(values) / len(values) if values else None for c, values in known.items()}


def print_row(name: str, rows: list[Row]) -> None:
    cells = [
        "-" if value is None else f"{value:.2f}" if column == "alarms" else f"{value:.1%}"
        for column, value in means(rows).items()
    ]
    print(f"{name:<16}{len(rows):>6}" + "".join(f"{cell:>9}" for cell in cells))


def confidence(report: Json) -> float | None:
    """The first fix's, if there is just one diagnostic: of several, a miss would not tell which was wrong."""
    match report.get("diagnostics"):
        case [{"fixes": [{"confidence": value}, *_]}]:
            return float(value)
    return None


def print_calibration(reports: list[Json], rows: list[Row]) -> None:
    bins: dict[int, list[tuple[float, Row]]] = defaultdict(list)
    for report, row in zip(reports, rows):
        if (value := confidence(report)) is not None:
            bins[bisect.bisect_right(CONFIDENCE_EDGES[1:-1], value)].append((value, row))
    if not bins:
        print("\nNo case has one diagnostic with a confidence.")
        return
    print(f"\n{'confidence':<16}{'cases':>6}{'mean':>9}{'top-1':>9}{'written':>9}")
    for index, members in sorted(bins.items()):
        name = f"{CONFIDENCE_EDGES[index]:.2f} to {CONFIDENCE_EDGES[index + 1]:.2f}"
        mean = sum(value for value, _ in members) / len(members)
        shares = means([row for _, row in members])
        print(f"{name:<16}{len(members):>6}{mean:>9.1%}{shares['top-1']:>9.1%}{shares['written']:>9.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", help="JSON Lines, plain or .xz")
    parser.add_argument("--tool", default="darn", help="the command to score")
    parser.add_argument("--match", choices=["meaning", "shape"], default="meaning")
    parser.add_argument("--by", default="language", help="the field to group rows by")
    parser.add_argument("--every", type=int, default=1, help="take every Nth case")
    parser.add_argument("--misses", help="write the cases that miss top-1 here, with their reports")
    parser.add_argument("--calibration", action="store_true", help="also compare confidence with the share right")
    args = parser.parse_args()

    cases = read_cases(args.cases)[:: args.every]
    began = time.perf_counter()
    reports = check_all(shlex.split(args.tool), cases)
    seconds = time.perf_counter() - began
    rows = [judge(case, report, args.match) for case, report in zip(cases, reports)]

    print(f"{1000 * seconds / len(cases):.1f} ms a case, wall clock")
    print(f"{args.by:<16}{'cases':>6}" + "".join(f"{c:>9}" for c in COLUMNS))
    for group in sorted({str(case.get(args.by)) for case in cases}):
        print_row(group, [row for row, case in zip(rows, cases) if str(case.get(args.by)) == group])
    print_row("all", rows)
    if args.calibration:
        print_calibration(reports, rows)
    if args.misses:
        missed = [{**c, "report": r} for c, r, row in zip(cases, reports, rows) if not row["top-1"]]
        Path(args.misses).write_text("".join(json.dumps(case) + "\n" for case in missed))


if __name__ == "__main__":
    main()
