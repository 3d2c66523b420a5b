"""What Darn refuses. The native module raises these too."""


class DarnError(ValueError):
    """The base of Darn's errors."""


class LanguageError(DarnError):
    """No language has this name, or a grammar, a model or a `darn.toml` cannot be used."""


class UncheckedError(DarnError):
    """The text cannot be checked, as when it is too large."""


class NotSureError(DarnError):
    """Only sure fixes were asked for, and the text needs another."""
