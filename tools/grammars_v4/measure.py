#!/usr/bin/env python3
"""Measures Darn on a checkout of antlr/grammars-v4. Each miss goes to stderr.

examples: how many grammars load, and accept all their examples.
startup:  the time of `darn check` on a grammar's smallest example, with a stray line added.
removals: whether Darn repairs an example that lacks one token. ANTLR judges, so it needs --jar.
"""

import argparse
import json
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import suites
from judge import Judge, NoVerdict
from suites import Suite

TIMEOUT_SECONDS = 120
MAX_EXAMPLE_BYTES = 20_000
ATTEMPTS_PER_CASE = 8

Report = dict[str, Any]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["examples", "startup", "removals"])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--darn", default="darn", help="the binary")
    parser.add_argument("--only", default="", help="a regex for the folders to take")
    parser.add_argument("--jar", type=Path, help="ANTLR's complete jar")
    parser.add_argument("--cases", type=int, default=3, help="removals for each grammar")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    found = suites.find(options.checkout.resolve())
    chosen = [suite for suite in found if re.search(options.only, suite.name)]
    if not chosen:
        parser.error("the checkout has no such grammar")
    if options.measure == "removals" and not options.jar:
        parser.error("removals needs --jar")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / "case"
        if options.measure == "examples":
            measure_examples(options.darn, chosen)
        elif options.measure == "startup":
            measure_startup(options.darn, chosen, scratch)
        else:
            removals = Removals(options.darn, Judge(options.jar), scratch)
            removals.measure(chosen, options.cases, options.seed)


def measure_examples(darn: str, chosen: list[Suite]) -> None:
    loads: Counter[bool] = Counter()
    verdicts: dict[str, Counter[str]] = {"plain": Counter(), "all": Counter()}
    for suite in chosen:
        output, errors = run(darn, "grammar", "convert", suite.grammar, *start_at(suite.start))
        loads[bool(output)] += 1
        verdict, cause = try_examples(darn, suite) if output else ("rejects", errors)
        if output and not suite.examples:
            continue
        for group in ["plain", "all"] if suite.is_plain else ["all"]:
            verdicts[group][verdict] += 1
        if verdict != "accepts":
            group = "plain" if suite.is_plain else "code"
            print(suite.name, group, verdict, cause.strip()[:400], file=sys.stderr)
    print("load:", share(loads[True], loads.total()))
    for group, counts in verdicts.items():
        print(f"accept every example, {group}:", share(counts["accepts"], counts.total()))
        print(f"need a token from code, {group}:", share(counts["silent"], counts.total()))


def try_examples(darn: str, suite: Suite) -> tuple[str, str]:
    """Accepts, rejects, or is silent; and why."""
    notes = run(darn, "grammar", "check", suite.grammar, *start_at(suite.start))[1]
    if "reports no errors in this language" in notes:
        return "silent", notes.splitlines()[-1]
    for start in sorted(set(suite.examples.values())):
        paths = [path for path, rule in suite.examples.items() if rule == start]
        # Growing batches end early at a rejection, whose repair would take time.
        paths.sort(key=lambda path: path.stat().st_size)
        done = 0
        while batch := paths[done : done + min(3 * done + 4, 500)]:
            done += len(batch)
            reports, errors = check(darn, suite, start, batch)
            for report in reports:
                for first in report["diagnostics"][:1]:
                    place = f"{report['path']}:{first['line']}:{first['column']}"
                    return "rejects", f"{place}: {first['message']}"
            if len(reports) < len(batch):
                return "rejects", errors
    return "accepts", ""


def measure_startup(darn: str, chosen: list[Suite], scratch: Path) -> None:
    clocks = {"wall": time.perf_counter, "processor": processor_time}
    times: dict[str, dict[str, float]] = {clock: {} for clock in clocks}
    for suite in chosen:
        for path in sorted(suite.examples, key=lambda path: path.stat().st_size)[:1]:
            scratch.write_bytes(b") \n" + path.read_bytes())
            began = {clock: now() for clock, now in clocks.items()}
            reports, _ = check(darn, suite, suite.examples[path], [scratch])
            for clock, now in clocks.items():
                if reports and reports[0]["diagnostics"]:
                    times[clock][suite.name] = 1000 * (now() - began[clock])
    for clock, taken in times.items():
        print(f"{clock} time, median of {len(taken)}: {statistics.median(taken.values()):.0f} ms")
        for name in ["java/java", "sql/sqlite", *sorted(taken, key=taken.__getitem__)[-3:]]:
            if name in taken:
                print(f"  {name}: {taken[name]:.0f} ms")


def processor_time() -> float:
    """Of the processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Removals:
    def __init__(self, darn: str, judge: Judge, scratch: Path) -> None:
        self.darn, self.judge, self.scratch = darn, judge, scratch
        self.counts: Counter[str] = Counter()

    def measure(self, chosen: list[Suite], cases: int, seed: int) -> None:
        for suite in chosen:
            chance = random.Random(f"{seed} {suite.name}")
            paths = [p for p in suite.examples if p.stat().st_size <= MAX_EXAMPLE_BYTES]
            before = self.counts["cases"]
            try:
                for _ in range(cases * ATTEMPTS_PER_CASE if suite.is_plain and paths else 0):
                    if self.counts["cases"] < before + cases:
                        self.attempt(suite, chance.choice(paths), chance)
            except NoVerdict:
                print(suite.name, "ANTLR gave no verdict", file=sys.stderr)
            self.counts["grammars"] += self.counts["cases"] > before
        self.judge.close()
        counts = self.counts
        print("grammars:", counts["grammars"])
        print("found:", share(counts["found"], counts["cases"]))
        print("found, and ANTLR takes the first fix:", share(counts["taken"], counts["cases"]))
        print("the removed mark or keyword:", share(counts["restored"], counts["fixed spelling"]))

    def attempt(self, suite: Suite, path: Path, chance: random.Random) -> None:
        start = suite.examples[path]
        text = path.read_bytes().decode("utf-8-sig", errors="replace")
        tokens = self.tokens(suite, start, text)
        if not tokens:
            return
        low, high = chance.choice(tokens)
        # A space keeps the neighbours from fusing into one token, where the language has spaces.
        broken = text[:low] + text[high:]
        spaced = text[:low] + " " + text[high:]
        if re.fullmatch(r"\w\w", broken[max(low - 1, 0) : low + 1]):
            broken = spaced
        if self.tokens(suite, start, broken) is not None:
            return
        reports, _ = check(self.darn, suite, start, [self.scratch])
        original, _ = check(self.darn, suite, start, [path])
        if not original or original[0]["diagnostics"]:
            return
        diagnostics = reports[0]["diagnostics"] if reports else []
        fixed = with_first_fixes(broken, diagnostics)
        result = self.tokens(suite, start, fixed) if diagnostics else None
        same = result is not None and spellings(fixed, result) == spellings(text, tokens)
        is_fixed = has_fixed_spelling(suite, text[low:high])
        outcomes = {
            "cases": True,
            "found": bool(diagnostics),
            "taken": result is not None,
            "fixed spelling": is_fixed,
            "restored": is_fixed and same,
        }
        self.counts.update(name for name, holds in outcomes.items() if holds)
        if result is None or is_fixed and not same:
            miss = "other" if result is not None else "refused" if diagnostics else "unseen"
            said = [fix["title"] for first in diagnostics[:3] for fix in first["fixes"][:1]]
            around = (text[max(low - 30, 0) : low], text[low:high], text[high : high + 30])
            print(miss, path, low, high, around, said, file=sys.stderr)

    def tokens(self, suite: Suite, start: str, text: str) -> list[tuple[int, int]] | None:
        self.scratch.write_bytes(text.encode())
        return self.judge.tokens(suite.grammar, start, self.scratch)


def has_fixed_spelling(suite: Suite, token: str) -> bool:
    """Whether a grammar's file spells it as a literal, or letter by letter."""
    forms = [f"'{token}'".lower(), ": " + " ".join(token.lower()) + " ;"]
    sources = (suites.text_of(path).lower() for path in suite.grammar.parent.glob("*.g4"))
    source = " ".join(" ".join(sources).replace(";", " ;").split()).replace("' ;'", "';'")
    is_content = token.isdigit() or len(token) == 1 and token.isalpha() or token.isspace()
    return not is_content and any(form in source for form in forms)


def spellings(text: str, tokens: list[tuple[int, int]]) -> list[str]:
    return [text[low:high].strip().lower() for low, high in tokens]


def with_first_fixes(text: str, diagnostics: list[Report]) -> str:
    data = text.encode()
    edits = [edit for found in diagnostics for fix in found["fixes"][:1] for edit in fix["edits"]]
    for edit in sorted(edits, key=lambda edit: edit["start"])[::-1]:
        data = data[: edit["start"]] + edit["text"].encode() + data[edit["end"] :]
    return data.decode(errors="replace")


def check(darn: str, suite: Suite, start: str, paths: list[Path]) -> tuple[list[Report], str]:
    which: list[str | Path] = ["--grammar", suite.grammar, *start_at(start)]
    output, errors = run(darn, "check", *which, "--format", "json", *paths)
    return [json.loads(line) for line in output.split("\n") if line], errors


def run(*command: str | Path) -> tuple[str, str]:
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=TIMEOUT_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return "", "timeout"
    return done.stdout, done.stderr


def start_at(rule: str) -> list[str]:
    return ["--start", rule] if rule else []


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({100 * part / max(whole, 1):.1f}%)"


if __name__ == "__main__":
    main()
