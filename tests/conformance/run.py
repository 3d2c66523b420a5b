"""Compares Darn's verdicts with those of public test suites: run.py DARN FOLDER

FOLDER holds a `<language>.jsonl` for each suite. A case has an `id`, `valid`, and `text` or `base64`.
One with `versions` holds only for those, and Darn takes what any version does.
"""

import base64
import json
import subprocess
import sys
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

Case = dict[str, Any]

# How many valid and invalid cases a grammar is known to get wrong, as docs/languages.md tells. One more fails.
KNOWN_MISSES = {"javascript": {True: 7, False: 177}, "yaml": {True: 2, False: 18}}


def main(darn: str, folder: str) -> int:
    listing = subprocess.run([darn, "languages"], capture_output=True, text=True, check=True).stdout
    built_in = {line.split()[0] for line in listing.splitlines()}
    passed = failed = known = skipped = 0
    for suite in sorted(Path(folder).glob("*.jsonl")):
        cases = [json.loads(line) for line in suite.read_bytes().splitlines()]
        judged = judgeable(suite.stem, cases) if suite.stem in built_in else []
        wrong = [case for case, ok in zip(judged, verdicts(darn, suite.stem, judged)) if ok != case["valid"]]
        for is_valid in (True, False):
            missed = [case for case in wrong if case["valid"] == is_valid]
            if len(missed) <= KNOWN_MISSES.get(suite.stem, {}).get(is_valid, 0):
                known += len(missed)
                continue
            failed += len(missed)
            for case in missed:
                print(f"{suite.stem}: {case['id']} should be {'accepted' if is_valid else 'rejected'}")
        print(f"{suite.stem}: {len(judged) - len(wrong)} of {len(judged)} right, {len(cases) - len(judged)} not judged")
        passed += len(judged) - len(wrong)
        skipped += len(cases) - len(judged)
    print(f"{passed} passed, {failed} failed, {known} known misses, {skipped} skipped")
    return 1 if failed or not passed else 0


def judgeable(language: str, cases: list[Case]) -> list[Case]:
    """The valid cases, and those whose fault is one of syntax in every version."""
    listed = Path(__file__).with_name(f"{language}-beyond-syntax.txt")
    lines = listed.read_text().splitlines() if listed.exists() else []
    patterns = [line for line in lines if line and not line.startswith("#")]
    versions = {version for case in cases for version in case.get("versions", [])}

    def is_syntax_error(case: Case) -> bool:
        in_all = set(case.get("versions", versions)) == versions
        return in_all and not any(fnmatchcase(case["id"], pattern) for pattern in patterns)

    return [case for case in cases if case["valid"] or is_syntax_error(case)]


def verdicts(darn: str, language: str, cases: list[Case]) -> list[bool | None]:
    """Whether Darn accepts each case; None where it gives no verdict."""
    if not cases:
        return []
    with tempfile.TemporaryDirectory() as folder:
        names = [str(number) for number in range(len(cases))]
        for name, case in zip(names, cases):
            content = base64.b64decode(case["base64"]) if "base64" in case else case["text"].encode()
            Path(folder, name).write_bytes(content)
        command = [str(Path(darn).resolve()), "check", "--language", language, "--format", "json", *names]
        run = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    reports = {report["path"]: not report["diagnostics"] for report in map(json.loads, run.stdout.splitlines())}
    # A refusal that names a limit is a rejection. A crash is not.
    refusals = {line.split(": ")[1]: False for line in run.stderr.decode().splitlines() if "the limit of" in line}
    return [(refusals | reports).get(name) for name in names]


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
