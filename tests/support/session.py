"""A connection, with short ways to ask it things."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psycopg2
from numpy.typing import ArrayLike, NDArray


class Failure(NamedTuple):
    code: str
    message: str
    hint: str

    def check(self, code: str, cause: str, hint: str | None = None) -> None:
        """Asserts the SQLSTATE, a phrase of the message, and perhaps one of the hint."""
        assert cause and hint != "", "an empty phrase is in every text"
        assert self.code == code and cause in self.message and (hint is None or hint in self.hint), self


class ServerFault(Exception):
    """A panic or a crash. It is no psycopg2.Error, so that no test can take it for a clean refusal."""


@contextmanager
def _refusals_only() -> Iterator[None]:
    try:
        yield
    except psycopg2.Error as error:
        # The class XX is "internal error". With no code at all, the connection has died.
        if error.pgcode is None or error.pgcode.startswith("XX"):
            raise ServerFault(f"{error.pgcode or 'no answer'}: {error}") from error
        raise


class _Cursor(psycopg2.extensions.cursor):
    def execute(self, *arguments: Any, **options: Any) -> None:
        with _refusals_only():
            super().execute(*arguments, **options)

    def copy_expert(self, *arguments: Any, **options: Any) -> None:
        with _refusals_only():
            super().copy_expert(*arguments, **options)


class Session:
    def __init__(self, host: str, database: str, user: str) -> None:
        self.host, self.name = host, database
        self.connection = psycopg2.connect(
            host=host, port=5432, dbname=database, user=user, client_encoding="UTF8", options=""
        )
        self.connection.autocommit = True
        self.cursor = self.connection.cursor(cursor_factory=_Cursor)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    @property
    def warnings(self) -> list[str]:
        """Of the last statement."""
        return [notice for notice in self.connection.notices if notice.startswith("WARNING")]

    def run(self, sql: str, *arguments: object) -> None:
        self.connection.notices.clear()
        self.cursor.execute(sql, arguments or None)

    def rows(self, sql: str, *arguments: object) -> list[tuple[Any, ...]]:
        self.run(sql, *arguments)
        return self.cursor.fetchall()

    def row(self, sql: str, *arguments: object) -> tuple[Any, ...]:
        (row,) = self.rows(sql, *arguments)
        return row

    def value(self, sql: str, *arguments: object) -> Any:
        (value,) = self.row(sql, *arguments)
        return value

    def column(self, sql: str, *arguments: object) -> list[Any]:
        return [value for (value,) in self.rows(sql, *arguments)]

    def call(self, expression: str, *arguments: object) -> tuple[Any, ...]:
        return self.row(f"SELECT * FROM {expression}", *arguments)

    def attempt(self, sql: str, *arguments: object) -> list[tuple[Any, ...]] | Failure:
        """The rows, or the refusal."""
        try:
            self.run(sql, *arguments)
            return self.cursor.fetchall() if self.cursor.description else []
        except psycopg2.Error as error:
            return Failure(
                error.pgcode or "", error.diag.message_primary or "", error.diag.message_hint or ""
            )

    def failure(self, sql: str, *arguments: object) -> Failure:
        outcome = self.attempt(sql, *arguments)
        assert isinstance(outcome, Failure), f"no error from {sql}"
        return outcome

    def plan(self, sql: str) -> str:
        return "\n".join(self.column(f"EXPLAIN (VERBOSE, COSTS OFF) {sql}"))

    def load(self, table: str, **columns: ArrayLike) -> None:
        """Makes a table of doubles, with the row's number from 0 in `id`. NaN becomes NULL."""
        fields = ", ".join(f"{name} float8" for name in columns)
        self.run(f"DROP TABLE IF EXISTS {table}; CREATE TABLE {table} (id integer, {fields})")
        rows = np.column_stack([np.asarray(column, dtype=float) for column in columns.values()]).tolist()
        lines = (",".join(map(repr, [index, *row])) for index, row in enumerate(rows))
        self.cursor.copy_expert(
            f"COPY {table} FROM STDIN (FORMAT csv, NULL 'nan')", io.StringIO("\n".join(lines))
        )

    def each(self, expression: str, *arguments: object, **columns: ArrayLike) -> NDArray[np.float64]:
        """The fields of an expression over these columns, a row each. NULL becomes NaN."""
        self.load("inputs", **columns)
        return np.array(
            self.rows(f"SELECT r.* FROM inputs, {expression} AS r ORDER BY id", *arguments), dtype=float
        )

    def memory(self, field: str = "RssAnon") -> int:
        """The backend's own memory, in bytes."""
        return process_memory(self.connection.get_backend_pid(), field)


def process_memory(pid: int, field: str = "RssAnon") -> int:
    (kilobytes,) = re.findall(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kilobytes) * 1024
