"""Slips in the lines of YAML, for `mutate.py --indentation`."""

import random
import re
from collections.abc import Callable

Slip = tuple[int, int, str]

KEY = r"[\w.-]+:"


def pick(pattern: str, text: str, rng: random.Random) -> re.Match[str] | None:
    matches = list(re.finditer(f"(?m){pattern}", text))
    return rng.choice(matches) if matches else None


def block_end(text: str, start: int, least: int) -> int:
    """Where the lines from `start` on end that have so many spaces."""
    for line in text[start:].splitlines(keepends=True):
        if line.strip() and len(line) - len(line.lstrip(" ")) < least:
            break
        start += len(line)
    return start


def shifted(lines: str, columns: int) -> str:
    return re.sub(r"(?m)^ *(?=\S)", lambda old: " " * (len(old[0]) + columns), lines)


def moved(text: str, rng: random.Random) -> Slip | None:
    """A line moves by a few columns: alone, with the lines under it, or also with its later siblings."""
    if not (line := pick(r"^( *)[^\s#].*\n?", text, rng)):
        return None
    depth, columns = len(line[1]), rng.choice([-4, -2, -2, -1, -1, 1, 1, 2, 2])
    end = block_end(text, line.end(), rng.choice([len(text), depth + 1, depth + 1, max(depth, 1)]))
    return line.start(), end, shifted(text[line.start() : end], max(columns, -depth))


def pasted(text: str, rng: random.Random) -> Slip | None:
    """The first line of a block loses all its indentation."""
    line = pick(rf"^ +(?=(- )?{KEY})", text, rng)
    return (line.start(), line.end(), "") if line else None


def slipped_text(text: str, rng: random.Random) -> Slip | None:
    """The text under `|` stands at its key's column, or from some line on at the first."""
    if not (head := pick(rf"^( *(?:- )?){KEY} +[|>][-+]?\n(?=( +)\S)", text, rng)):
        return None
    end = block_end(text, head.end(), len(head[2]))
    lines = text[head.end() : end].splitlines(keepends=True)
    if rng.random() < 0.6:
        return head.end(), end, shifted("".join(lines), len(head[1]) - len(head[2]))
    first = rng.randrange(len(lines))
    last = rng.choice([first + 1, len(lines)])
    lines[first:last] = [shifted(line, -len(head[2])) for line in lines[first:last]]
    return head.end(), end, "".join(lines)


def flat_item(text: str, rng: random.Random) -> Slip | None:
    """An item's later keys stand under its bullet."""
    if not (item := pick(rf"^( *)- {KEY} .*\n(?=\1  {KEY})", text, rng)):
        return None
    end = block_end(text, item.end(), len(item[1]) + 2)
    return item.end(), end, shifted(text[item.end() : end], -2)


def wrapped(text: str, rng: random.Random) -> Slip | None:
    """A long value goes on below its key, or in the first column."""
    if not (line := pick(rf"^( *(?:- )?){KEY} (?:\w[^\s:#]* ){{6,{rng.randrange(6, 14)}}}(?=\w[^:#\n]*$)", text, rng)):
        return None
    return line.end() - 1, line.end(), "\n" + " " * rng.choice([0, len(line[1]), len(line[1])])


def tabbed(text: str, rng: random.Random) -> Slip | None:
    lines = pick(rf"(^ +[^\s#].*\n){{1,{rng.choice([1, 1, 2, 4])}}}", text, rng)
    width = rng.choice([2, 4, 8, 8])
    return (
        (*lines.span(), re.sub(rf"(?m)^( {{{width}}})+", lambda old: "\t" * (len(old[0]) // width), lines[0]))
        if lines
        else None
    )


def bulleted(text: str, rng: random.Random) -> Slip | None:
    """An item loses its bullet or the space after that, or a key gains one."""
    if rng.random() < 0.25:
        key = pick(rf"^ +(?={KEY})", text, rng)
        return (key.end(), key.end(), "- ") if key else None
    bullet = pick(rf"^ *(- )(?={KEY})", text, rng)
    return (*bullet.span(1), rng.choice(["", "", "", " ", "  ", "-", "-"])) if bullet else None


def keyless(text: str, rng: random.Random) -> Slip | None:
    """A block loses the line above it, or an item its first key."""
    lost = pick(rng.choice([rf"^( +{KEY}\n)", rf"^ *- ({KEY} )"]), text, rng)
    return (*lost.span(1), "") if lost else None


def joined(text: str, rng: random.Random) -> Slip | None:
    line = pick(rf"^[^#\n]*: [^#\n|>]+(\n)(?= *(- )?{KEY})", text, rng)
    return (*line.span(1), "") if line else None


# So that each comes about as often as people make it, though many texts have no place for some.
WEIGHTS: dict[Callable[[str, random.Random], Slip | None], int] = {
    moved: 10,
    pasted: 2,
    slipped_text: 8,
    tabbed: 3,
    flat_item: 3,
    wrapped: 10,
    bulleted: 2,
    keyless: 2,
    joined: 1,
}


def any_slip(text: str, rng: random.Random) -> Slip:
    """One that changes nothing, if the text has no place for the sort that was drawn."""
    return rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0](text, rng) or (0, 0, "")
