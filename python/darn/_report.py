"""What a check finds. The fields are those of `darn check --format json`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Edit:
    """Replaces bytes of the text as UTF-8, counted without a byte-order mark."""

    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Fix:
    """A change that mends a mistake."""

    title: str
    confidence: float
    """How likely it is what the author meant, from 0 to 1."""
    sure: bool
    """It is very likely and does no harm."""
    edits: list[Edit]

    def apply(self, text: str) -> str:
        """The text that was checked, with this fix alone."""
        mark, text = split_mark(text)
        source, done, pieces = text.encode(), 0, [mark]
        for edit in self.edits:
            pieces += [source[done : edit.start].decode(), edit.text]
            done = edit.end
        return "".join(pieces) + source[done:].decode()


@dataclass(frozen=True)
class Diagnostic:
    """One mistake. `line` and `column` count from 1, and `start` and `end` as an `Edit`'s do."""

    line: int
    column: int
    start: int
    end: int
    message: str
    fixes: list[Fix]
    """Up to ten, best first."""


@dataclass(frozen=True)
class Report:
    """The mistakes in a text, and its repair."""

    language: str
    distance: int
    """The number of edits in the smallest repair found."""
    lower_bound: int
    """The number of edits proved necessary."""
    diagnostics: list[Diagnostic]
    unchecked: str | None
    """Why a file's text was passed over, as a template or a dialect. It then has no diagnostics."""
    repaired: str = field(repr=False)
    """The text with the first fix of every diagnostic."""


def read_report(fields: dict[str, Any], mark: str) -> Report:
    """From the native module's nested dictionaries."""
    for diagnostic in fields["diagnostics"]:
        for fix in diagnostic["fixes"]:
            fix["edits"] = [Edit(**edit) for edit in fix["edits"]]
        diagnostic["fixes"] = [Fix(**fix) for fix in diagnostic["fixes"]]
    fields["diagnostics"] = [Diagnostic(**diagnostic) for diagnostic in fields["diagnostics"]]
    fields["repaired"] = mark + fields["repaired"]
    return Report(**fields)


def split_mark(text: str) -> tuple[str, str]:
    """The byte-order mark, if there is one, and the rest."""
    if not isinstance(text, str):
        raise TypeError(f"the text must be a str, not {type(text).__name__}")
    return (text[0], text[1:]) if text.startswith("\ufeff") else ("", text)
