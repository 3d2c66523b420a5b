#!/usr/bin/env python3
"""Compares the `distance` of `darn check` with that of `darn distance --engine valiant`.

    for n in 3 4 5 6; do tools/mutate.py lua FILES --errors $n --seed $n --largest 4000; done > slips.jsonl
    tools/minimal.py slips.jsonl

`check` may be below, since it counts a repair within or across tokens as one edit. It exits 1 if
`check` is ever above, or gives no distance. Cases of more than 1,000 tokens are passed over.
"""

import argparse
import json
import shlex
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

from lexers import tokens
from score import Json, check_all, read_cases

MAX_TOKENS = 1000
COLUMNS = ("below", "equal", "above", "no table", "proved")


def valiant(tool: list[str], case: Json) -> Json | None:
    """Nothing where no text lexes to the table's tokens."""
    command = [*tool, "distance", "--language", case["language"], "--engine", "valiant", "--format", "json", "-"]
    run = subprocess.run(command, input=case["broken"].encode(), capture_output=True, check=False)
    return json.loads(run.stdout) if run.returncode == 0 else None


def verdict(report: Json, table: Json | None) -> str:
    if "distance" not in report:
        return "above"
    if table is None:
        return "no table"
    difference = report["distance"] - table["distance"]
    return "above" if difference > 0 else "below" if difference < 0 else "equal"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", help="JSON Lines from mutate.py, plain or .xz")
    parser.add_argument("--tool", default="darn", help="the command to measure")
    parser.add_argument("--misses", help="write the cases that are above, or have no table, here")
    args = parser.parse_args()

    tool = shlex.split(args.tool)
    cases = [case for case in read_cases(args.cases) if len(tokens(case["language"], case["fixed"])) <= MAX_TOKENS]
    if not cases:
        raise SystemExit(f"{args.cases} has no case of at most {MAX_TOKENS} tokens")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    misses = []
    for case, report in zip(cases, check_all(tool, cases)):
        table = valiant(tool, case)
        column = verdict(report, table)
        is_proved = "distance" in report and report["distance"] == report["lower_bound"]
        counts[case["language"]].update({"cases": 1, column: 1, "proved": int(is_proved)})
        if column in ("above", "no table"):
            misses.append({**case, "report": report, "table": table})

    counts["all"] = sum(counts.values(), Counter())
    print(f"{'language':<12}" + "".join(f"{column:>10}" for column in ("cases", *COLUMNS)))
    for language, count in counts.items():
        print(f"{language:<12}" + "".join(f"{count[column]:>10}" for column in ("cases", *COLUMNS)))
    if args.misses:
        Path(args.misses).write_text("".join(json.dumps(case) + "\n" for case in misses))
    raise SystemExit(counts["all"]["above"] > 0)


if __name__ == "__main__":
    main()
