#!/usr/bin/env python3
"""Compares `darn.repair` with json_repair in one process: the share right, and the time for one mistake.

    pip install . json_repair
    tools/versus_json_repair.py CASES.jsonl...

A case has the texts `broken` and `fixed`. A repair is right if it means the same as `fixed`.
"""

import argparse
import itertools
import json
import statistics
import time
from collections.abc import Callable, Iterator

import darn
import json_repair
import oracles
from score import read_cases

Repair = Callable[[str], str]

TOOLS: dict[str, Repair] = {
    "darn": lambda text: darn.repair(text, "json"),
    "json_repair": json_repair.repair_json,
}
# What a record holds, and what stands there when it is broken.
MISTAKES = {
    "missing comma": (', "tags"', ' "tags"'),
    "trailing comma": ('"blue"]', '"blue",]'),
    "bare key": ('"tags"', "tags"),
    "single quotes": ('"blue"', "'blue'"),
    "missing bracket": ('"blue"]', '"blue"'),
    "missing quote": ('"blue"', '"blue'),
}


def is_right(repair: Repair, case: dict[str, str]) -> bool:
    try:
        meaning = oracles.meaning("json", repair(case["broken"]))
    except ValueError:
        return False
    return meaning is not None and meaning == oracles.meaning("json", case["fixed"])


def broken_texts(size: int, mistake: tuple[str, str], count: int) -> Iterator[str]:
    """Lists of records, all different so that no cache can answer, with the mistake ever further down."""
    numbers = itertools.count(10_000)
    for run in range(count):
        records: list[str] = []
        while len(records) * (len(records[0]) + 2 if records else 0) < size - 10:
            number = next(numbers)
            record = {"id": number, "name": f"Item {number}", "cost": number % 90 + 10.5, "in_stock": True}
            records.append(json.dumps({**record, "tags": ["small", "blue"]}))
        at = len(records) * run // count
        records[at] = records[at].replace(*mistake)
        yield "[" + ",\n".join(records) + "]"


def milliseconds(repair: Repair, text: str, clock: Callable[[], float]) -> float:
    started = clock()
    repair(text)
    return (clock() - started) * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--cpu", action="store_true", help="count the process's CPU time, on a busy machine")
    args = parser.parse_args()
    clock = time.process_time if args.cpu else time.perf_counter

    def row(title: str, cells: list[str]) -> None:
        print(f"{title:40}", *(f"{cell:>14}" for cell in cells))

    row("", list(TOOLS))
    row("first call", [f"{milliseconds(repair, '[1 2]', clock):.2f} ms" for repair in TOOLS.values()])
    for size, count in (200, 101), (100_000, 21):
        for kind, mistake in MISTAKES.items():
            texts = list(broken_texts(size, mistake, count))
            times = [[milliseconds(repair, text, clock) for repair in TOOLS.values()] for text in texts]
            row(f"{len(texts[0]):,} bytes, {kind}", [f"{statistics.median(it):.2f} ms" for it in zip(*times)])
    for path in args.cases:
        cases = [case for case in read_cases(path) if case["language"] == "json"]
        shares = [statistics.mean(is_right(repair, case) for case in cases) for repair in TOOLS.values()]
        row(f"right of {len(cases)} in {path}"[:40], [f"{share:.1%}" for share in shares])


if __name__ == "__main__":
    main()
