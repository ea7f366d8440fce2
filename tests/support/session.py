"""A connection, with short ways to ask it things."""

import io
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psycopg2
from numpy.typing import ArrayLike, NDArray


class Failure(NamedTuple):
    code: str
    message: str
    hint: str


class Session:
    def __init__(self, host: str, database: str, user: str) -> None:
        self.host, self.name = host, database
        self.connection = psycopg2.connect(
            host=host, port=5432, dbname=database, user=user, client_encoding="UTF8", options=""
        )
        self.connection.autocommit = True
        self.cursor = self.connection.cursor()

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

    def failure(self, sql: str, *arguments: object) -> Failure:
        try:
            self.run(sql, *arguments)
        except psycopg2.Error as error:
            return Failure(
                error.pgcode or "", error.diag.message_primary or "", error.diag.message_hint or ""
            )
        raise AssertionError(f"no error from {sql}")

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
