#!/usr/bin/env python3
"""Trains the built-in models, from a folder of the data that each grammars/<name>/data.tsv names.

  FOLDER/<name>/train/        valid files, at any depth
  FOLDER/<name>/pairs.jsonl   people's mistakes, for the languages that learn from them

The cases in tests/repair/habits/ are added to the pairs, since a slip shows a rewrite only where it is wrong.
Each model replaces grammars/<name>/model.bin. The build embeds them, so build again before measuring.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

GRAMMARS = Path(__file__).resolve().parent.parent / "grammars"
HABITS = GRAMMARS.parent / "tests" / "repair" / "habits"
# People's YAML is unlike its slips, which must not outnumber it.
SLIPS = {"c": 3_000, "lua": 30_000, "python": 20_000, "xml": 1_500, "yaml": 900}
USUAL_SLIPS = 12_000
# Without their pairs these would train all the same, and give a worse model.
NEED_PAIRS = ("c", "java", "javascript", "lua", "python", "xml", "yaml")


def missing_inputs(language: str, data: Path) -> list[Path]:
    needed = [data / "train", *([data / "pairs.jsonl"] if language in NEED_PAIRS else [])]
    return [path for path in needed if not path.exists()]


def lines_of(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").split("\n")[:-1] if path.exists() else []


def all_pairs(language: str, data: Path) -> list[str]:
    """People's in their order, with the habits spread evenly among them, so that each fold has some."""
    cases = [
        [text.replace("⏎", "\n") + "\n" for text in line.split(" ⟹ ")] for line in lines_of(HABITS / f"{language}.txt")
    ]
    habits = [json.dumps({"broken": broken, "fixed": fixed}) for broken, fixed in cases]
    placed = [
        (at / len(lines), line) for lines in (lines_of(data / "pairs.jsonl"), habits) for at, line in enumerate(lines)
    ]
    return [line for _, line in sorted(placed)]


def train(darn: str, language: str, data: Path, model: Path) -> bool:
    options = ["--language", language, "--slips", str(SLIPS.get(language, USUAL_SLIPS)), "--output", str(model)]
    model.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        pairs = Path(folder, "pairs.jsonl")
        pairs.write_text("\n".join(all_pairs(language, data)), encoding="utf-8")
        command = [darn, "train", *options, "--pairs", str(pairs), str(data / "train")]
        return subprocess.run(command, check=False).returncode == 0


def main() -> None:
    known = sorted(path.parent.name for path in GRAMMARS.glob("*/data.tsv"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("languages", nargs="*", metavar="LANGUAGE", help=f"by default all: {', '.join(known)}")
    parser.add_argument("--darn", default="darn", metavar="PATH", help="a release build of the code to train for")
    parser.add_argument("--output", type=Path, default=GRAMMARS, help="write OUTPUT/<name>/model.bin instead")
    args = parser.parse_intermixed_args()
    languages = args.languages or known

    # All is checked first, since training takes minutes.
    if unknown := [name for name in languages if name not in known]:
        parser.error(f"no grammars/<name>/data.tsv for {', '.join(unknown)}")
    if missing := [str(path) for name in languages for path in missing_inputs(name, args.folder / name)]:
        parser.error(f"cannot find {', '.join(missing)}")
    if not shutil.which(args.darn):
        parser.error(f"cannot run {args.darn}; name the program with --darn")

    for name in languages:
        if not train(args.darn, name, args.folder / name, args.output / name / "model.bin"):
            sys.exit(f"could not train {name}")


if __name__ == "__main__":
    main()
