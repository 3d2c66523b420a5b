"""Finds the grammars of an antlr/grammars-v4 checkout, with their start rules and examples."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

# Files beside an example that describe it.
COMPANIONS = {".errors", ".tree", ".trq", ".ipt"}
INERT = re.compile(r"""//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]""", re.DOTALL)


@dataclass(frozen=True)
class Suite:
    name: str
    grammar: Path
    # Each example that is meant to parse, with its start rule. "" leaves the choice to Darn.
    examples: dict[Path, str]
    start: str
    # It has no action, predicate or base class.
    is_plain: bool


def find(checkout: Path) -> list[Suite]:
    folders = sorted(path.parent for path in checkout.rglob("desc.xml"))
    found = (read(folder, str(folder.relative_to(checkout))) for folder in folders)
    return [suite for suite in found if suite and not suite.name.startswith("_")]


def read(folder: Path, name: str) -> Suite | None:
    description = ElementTree.parse(folder / "desc.xml").getroot()
    pom = text_of(folder / "pom.xml") if (folder / "pom.xml").exists() else ""
    pom = re.sub(r"<!--.*?-->", "", pom, flags=re.DOTALL)
    files = list(folder.glob("*.g4")) or [path for path in folder.rglob("*.g4") if "examples" not in path.parts]
    sources = {path: INERT.sub(" ", text_of(path)) for path in sorted(files)}
    start = description.findtext("entry-point") or element(pom, "entryPoint")
    wanted = description.findtext(".//grammar-name") or element(pom, "grammarName")
    grammar = main_file(sources, wanted, start)
    if grammar is None:
        return None
    if not defines(sources[grammar], start):
        start = ""
    examples: dict[Path, str] = {}
    for test in description.findall("test") or [description]:
        inputs = test.findtext("inputs") or description.findtext("inputs") or "examples"
        for path in matching(folder, inputs.strip()):
            examples.setdefault(path, test.findtext("entry-point") or start)
    is_plain = not any(has_code(sources[path]) for path in used_by(grammar, sources))
    return Suite(name, grammar, examples, start, is_plain)


def main_file(sources: dict[Path, str], wanted: str, start: str) -> Path | None:
    parsers = [path for path in sources if not re.search(r"\blexer\s+grammar\b", sources[path])]

    def rank(path: Path) -> tuple[bool, bool, bool]:
        is_named = path.stem in (wanted, wanted + "Parser")
        return is_named, defines(sources[path], start), "EOF" in sources[path]

    return max(parsers, key=rank, default=None)


def used_by(grammar: Path, sources: dict[Path, str]) -> list[Path]:
    used = [grammar]
    for path in used:
        lists = re.findall(r"\b(?:import\b|tokenVocab\s*=)([^;]*);", sources[path])
        names = re.findall(r"\w+", " ".join(lists))
        used += [other for other in sources if other.stem in names and other not in used]
    return used


def has_code(source: str) -> bool:
    rules = re.sub(r"\b(options|tokens|channels)\s*\{[^}]*\}", "", source)
    return "superClass" in source or "{" in rules


def matching(folder: Path, pattern: str) -> list[Path]:
    paths = folder.glob(pattern + "/**/*" if (folder / pattern).is_dir() else pattern)
    return sorted(
        path
        for path in paths
        if path.is_file() and path.suffix not in COMPANIONS and not Path(f"{path}.errors").exists()
    )


def defines(source: str, rule: str) -> bool:
    return bool(rule and re.search(rf"(^|[;}}])\s*{rule}\b", source))


def element(xml: str, tag: str) -> str:
    found = re.search(rf"<{tag}>\s*(\w*)", xml)
    return found[1] if found else ""


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")
