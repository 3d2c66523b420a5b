#!/usr/bin/env python3
"""Makes cases for score.py by damaging valid files; score them with `--match shape`.

Four kinds of slip take turns: a closer left out, any mark or keyword left out, a stray one, a wrong
one. A slip counts only if the language's own parser rejects the file for it alone. A removal takes
its spacing with it, so that no gap gives the place away.
"""

import argparse
import json
import random
import re
from pathlib import Path

import oracles
from lexers import Token, tokens
from line_slips import Slip, any_slip

KINDS = ("closer", "missing", "stray", "wrong")
CLOSERS = {")", "]", "}", "end", "/>"}
END_TAG = re.compile(r"</[^\s<>]+>")


def removal(text: str, token: Token) -> Slip:
    line_start = text.rfind("\n", 0, token.start) + 1
    line_end = text.find("\n", token.end) + 1 or len(text)
    before, after = text[line_start : token.start], text[token.end : line_end]
    if not before.strip() and not after.strip():
        return line_start, line_end, ""
    if not after.strip():
        return line_start + len(before.rstrip()), token.end, ""
    if not before.strip() or before[-1] in " \t":
        return token.start, token.end + len(after) - len(after.lstrip()), ""
    return token.start, token.end, " " if re.match(r"\w\w", before[-1] + after[0]) else ""


def slip(kind: str, text: str, marks: list[Token], rng: random.Random) -> Slip:
    if kind == "indentation":
        return any_slip(text, rng)
    end_tags = list(END_TAG.finditer(text)) if kind == "closer" and text.lstrip().startswith("<") else []
    if end_tags:
        return removal(text, Token("end tag", *rng.choice(end_tags).span()))
    token = rng.choice([t for t in marks if kind != "closer" or t.kind in CLOSERS] or marks)
    if kind in ("closer", "missing"):
        return removal(text, token)
    start = token.end if kind == "stray" else token.start
    model = rng.choice(marks)
    other = text[model.start : model.end]
    if other[-1].isalpha():
        other = " " * text[start - 1 : start].isalnum() + other + " " * text[token.end :][:1].isalnum()
    return start, token.end, other


def apply(text: str, slips: list[Slip]) -> str:
    for start, end, new in sorted(slips, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def damage(language: str, text: str, kinds: list[str], rng: random.Random) -> str | None:
    marks = [t for t in tokens(language, text) if t.kind not in ("NAME", "NUMBER", "STRING")]
    slips: list[Slip] = []
    for _ in range(20 * len(kinds) if len(marks) >= 20 else 0):
        new = slip(kinds[len(slips)], text, marks, rng)
        apart = all(new[1] < start or end < new[0] for start, end, _ in slips)
        if apart and not oracles.accepts(language, apply(text, [new])):
            slips.append(new)
        if len(slips) == len(kinds):
            broken = apply(text, slips)
            return None if oracles.accepts(language, broken) else broken
    return None


def valid_files(language: str, places: list[Path], largest: int) -> list[tuple[str, str]]:
    files = {}
    for path in oracles.files(language, places):
        if path in places or path.stat().st_size <= largest:
            text = path.read_bytes().decode("utf-8-sig", errors="replace")
            if text not in files and oracles.accepts(language, text):
                files[text] = path.name
    return [(name, text) for text, name in files.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("language", choices=oracles.EXTENSIONS)
    parser.add_argument("places", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--cases", type=int, default=400)
    parser.add_argument("--errors", type=int, default=1, help="slips a case")
    parser.add_argument("--indentation", action="store_true", help="damage YAML's lines; score with `--match meaning`")
    parser.add_argument("--largest", type=int, default=200_000, help="bytes, for a file in a folder")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    rng, made = random.Random(args.seed), 0
    files = valid_files(args.language, args.places, args.largest)
    for _ in range(20 * args.cases if files else 0):
        name, text = rng.choice(files)
        kinds = ["indentation" if args.indentation else KINDS[(made + i) % len(KINDS)] for i in range(args.errors)]
        if broken := damage(args.language, text, kinds, rng):
            kind = kinds[0] if args.errors == 1 else "mixed"
            case = {"id": f"{name}#{made}", "language": args.language, "kind": kind, "edits": args.errors}
            print(json.dumps({**case, "broken": broken, "fixed": text}))
            if (made := made + 1) == args.cases:
                return
    raise SystemExit(f"made only {made} cases from {len(files)} valid files")


if __name__ == "__main__":
    main()
