"""Judges that are independent of Darn: whether a text is valid, and whether two texts are the same."""

import ast
import io
import json
import keyword
import tokenize
import warnings
from pathlib import Path

import markup
import parsers
from lexers import tokens

warnings.simplefilter("ignore")  # ast.parse warns of odd escapes in valid code

EXTENSIONS = {
    "c": ["c", "h"],
    "css": ["css"],
    "dot": ["dot", "gv"],
    "go": ["go"],
    "graphql": ["graphql", "graphqls", "gql"],
    "java": ["java"],
    "javascript": ["js", "mjs", "cjs", "jsx"],
    "json": ["json"],
    "json5": ["json5"],
    "jsonc": ["jsonc", "json"],
    "jsonl": ["jsonl", "ndjson"],
    "lua": ["lua"],
    "protobuf": ["proto"],
    "python": ["py"],
    "rust": ["rs"],
    "sqlite": ["sql"],
    "toml": ["toml"],
    "tsx": ["tsx"],
    "typescript": ["ts", "mts", "cts"],
    "xml": ["xml", "svg", "xsd", "xsl", "xslt", "csproj", "vcxproj", "plist", "xaml", "resx", "fxml"],
    "yaml": ["yaml", "yml"],
}


def files(language: str, places: list[Path]) -> list[Path]:
    """The places that are files, and the language's files in those that are folders."""
    inside = (path for folder in places for end in EXTENSIONS[language] for path in folder.rglob(f"*.{end}"))
    return sorted(path for path in [*places, *inside] if path.is_file())


def accepts(language: str, text: str) -> bool:
    """Whether the language's own parser takes the text."""
    if language in ("json", "toml", "python", "xml", "yaml"):
        return meaning(language, text) is not None
    if language == "jsonl":
        return all(accepts("json", line) for line in text.split("\n") if line.strip())
    if language in ("css", "graphql", "javascript", "json5", "jsonc", "tsx", "typescript"):
        return parsers.by_node(language, text)
    return bool(getattr(parsers, language)(text))


def meaning(language: str, text: str) -> str | None:
    """Equal for two texts that differ only in layout; None if the text does not parse."""
    if language in ("xml", "yaml"):
        return getattr(markup, f"{language}_events")(text)
    try:
        if language == "json":
            return repr(json.loads(text, object_pairs_hook=tuple, parse_constant=_refuse))
        if language == "toml":
            import tomli  # Python's own `tomllib` stops at TOML 1.0.

            return repr(tomli.loads(text))
        if language == "python":
            return ast.dump(ast.parse(text))
    except (ValueError, SyntaxError, RecursionError):
        return None
    return repr([text[t.start : t.end] for t in tokens(language, text)])


def shape(language: str, text: str) -> str | None:
    """Like `meaning`, but blind to the spelling of names and literals, as repair papers score."""
    if language == "java":  # `>>` and `> >` close the same two generics.
        return " ".join(" ".join(t.kind) if t.kind in (">>", ">>>") else t.kind for t in tokens(language, text))
    if language != "python":
        return repr([t.kind for t in tokens(language, text)])
    try:
        stream = list(tokenize.generate_tokens(io.StringIO(text).readline))
    except (tokenize.TokenError, SyntaxError):
        return None
    return repr(
        [
            t.string if t.type == tokenize.OP or keyword.iskeyword(t.string) else t.type
            for t in stream
            if t.type not in (tokenize.COMMENT, tokenize.NL)
        ]
    )


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not JSON")
