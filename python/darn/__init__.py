"""Repairs syntax errors, in JSON, Python, YAML and any language that has a grammar.

>>> import darn
>>> darn.repair("{a: [1, 2", "json")
'{"a": [1, 2]}'
>>> darn.check("x = (1", "python").diagnostics[0].line
1
"""

from __future__ import annotations

from darn_ls import _native
from darn_ls._native import Language

from darn._errors import DarnError, LanguageError, NotSureError, UncheckedError
from darn._report import Diagnostic, Edit, Fix, Report, read_report, split_mark

__all__ = [
    "DarnError",
    "Diagnostic",
    "Edit",
    "Fix",
    "Language",
    "LanguageError",
    "NotSureError",
    "Report",
    "UncheckedError",
    "check",
    "repair",
]


def repair(text: str, language: str | Language, *, sure_only: bool = False) -> str:
    """The text with each mistake mended in the likeliest way. A valid text comes back as it is.

    The result always parses, but is a guess. With `sure_only`, a text that needs a doubtful fix
    raises `NotSureError`. `check` shows the fixes.
    """
    mark, text = split_mark(text)
    repaired, is_sure = _native.repair(text, _language(language))
    if sure_only and not is_sure:
        doubtful = next(it for it in check(text, language).diagnostics if not it.fixes[0].sure)
        raise NotSureError(
            f"the fix for line {doubtful.line}, column {doubtful.column} is not sure: {doubtful.fixes[0].title}"
        )
    return mark + repaired


def check(text: str, language: str | Language) -> Report:
    """The mistakes in a text, each with its fixes, and the text as `repair` would give it."""
    mark, text = split_mark(text)
    return read_report(_native.check(text, _language(language)), mark)


def _language(language: str | Language) -> Language:
    if isinstance(language, Language):
        return language
    if isinstance(language, str):
        return Language.builtin(language)
    raise TypeError(f"the language must be a name or a darn.Language, not {type(language).__name__}")
