from os import PathLike
from typing import Any, final

__all__ = ["Language", "check", "repair", "run_command_line"]

@final
class Language:
    """A language that Darn can repair. Load it once and keep it; threads may share it."""

    @staticmethod
    def builtin(name: str) -> Language:
        """The built-in language of this name, such as "json"."""

    @staticmethod
    def from_file(
        grammar: str | PathLike[str], *, start: str | None = None, model: str | PathLike[str] | None = None
    ) -> Language:
        """Loads a `.darn`, `.g4`, `.lark` or `.y` grammar, and a model that `darn train` wrote for it."""

    @staticmethod
    def for_path(path: str | PathLike[str]) -> Language | None:
        """The language that `darn check` would choose for this file, with its dialects."""

    @property
    def name(self) -> str: ...

def check(text: str, language: Language) -> dict[str, Any]: ...
def repair(text: str, language: Language) -> tuple[str, bool]: ...
def run_command_line(arguments: list[str]) -> int: ...
