"""Whether SQLite's own parser takes a script."""

import contextlib
import re

import apsw

_SQL_SYNTAX = re.compile(
    "syntax error|incomplete input|unrecognized token|unknown table option|unknown join type"
    "|clause should come after|JOIN clause is required"
)


def accepts(text: str) -> bool:
    """Splits a script as the shell does, and prepares each statement."""
    statement = ""
    for piece in re.split(r"(?<=[;\n])", text):
        if re.match(r"\.[a-z]", piece) and apsw.complete(";" + statement):
            continue
        statement += piece
        if piece.endswith(";") and apsw.complete(statement):
            if not _prepares(statement):
                return False
            statement = ""
    return _prepares(statement)


def _prepares(statement: str) -> bool:
    """Runs nothing of the statement. A missing table or database stops the parser early, so those are made."""
    with contextlib.closing(apsw.Connection(":memory:")) as database:
        while error := _preparing_error(database, statement):
            missing = re.fullmatch(r"(unknown database|no such table:) (.+)", error)
            if not missing:
                return not _SQL_SYNTAX.search(error)
            make = "ATTACH ':memory:' AS {}" if missing[1] == "unknown database" else "CREATE TABLE {} (placeholder)"
            try:
                database.execute(make.format(missing[2]))
            except apsw.Error:
                break
    return True


def _preparing_error(database: apsw.Connection, statement: str) -> str | None:
    cursor = database.cursor()
    cursor.exec_trace = lambda *_: False
    # An ignored action is parsed to its end, with few checks of its meaning. A pragma would act as it is prepared.
    database.authorizer = lambda *_: apsw.SQLITE_IGNORE
    try:
        cursor.execute(statement)
    except apsw.Error as error:
        return str(error)
    finally:
        database.authorizer = None
    return None
