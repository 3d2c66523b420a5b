#!/usr/bin/env python3
"""Counts false alarms: the files that `darn check` faults and the language's own parser takes.

Exits with 1 if there is one. `--missed` also judges the other files, and lists those that only the parser faults.
"""

import argparse
import json
import shlex
import subprocess
from pathlib import Path

import oracles

FILES_A_RUN = 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("language", choices=oracles.EXTENSIONS)
    parser.add_argument("places", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--tool", default="darn", help="the command to score")
    parser.add_argument("--grammar", help="a grammar file to try in place of the built-in one")
    parser.add_argument("--missed", action="store_true")
    args = parser.parse_args()

    which = ["--grammar", args.grammar] if args.grammar else ["--language", args.language]
    command = [*shlex.split(args.tool), "check", *which, "--format", "json"]
    distinct = {path.read_bytes(): str(path) for path in oracles.files(args.language, args.places)}
    paths, reports = list(distinct.values()), []
    for start in range(0, len(paths), FILES_A_RUN):
        run = subprocess.run([*command, *paths[start : start + FILES_A_RUN]], stdout=subprocess.PIPE, check=False)
        reports += [json.loads(line) for line in run.stdout.splitlines()]

    def is_valid(path: str) -> bool:
        return oracles.accepts(args.language, Path(path).read_bytes().decode("utf-8-sig", errors="replace"))

    alarms = [report for report in reports if report["diagnostics"]]
    false = [report for report in alarms if is_valid(report["path"])]
    for report in false:
        first = report["diagnostics"][0]
        print(f"{report['path']}:{first['line']}:{first['column']}: {first['message']}")
    for report in reports if args.missed else []:
        if not report["diagnostics"] and not is_valid(report["path"]):
            print(f"{report['path']}: missed")
    print(f"{len(reports)} of {len(paths)} distinct files checked, {len(alarms)} alarms, {len(false)} false")
    raise SystemExit(bool(false) or not reports)


if __name__ == "__main__":
    main()
