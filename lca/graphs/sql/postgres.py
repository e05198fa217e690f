"""PostgreSQL, through psycopg.

The server stops a statement at the deadline, by `statement_timeout`. A server that is hung cannot, so every wait for
its socket also ends, a little later.
"""

import functools
import math
import re
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from typing import Any

import psycopg
import pyarrow as pa
from psycopg import errors, pq
from psycopg.waiting import Wait
from sqlalchemy import URL

from lca.errors import Error, StoreUnavailableError
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn, too_slow
from lca.graphs.sql.statements import table_name
from lca.kernel.deadline import Deadline
from lca.labels import Label

CONNECT_SECONDS = 5
# How long the server has, after the deadline, to say that it has stopped.
GRACE_SECONDS = 1
# `statement_timeout` counts from the start of each statement, so it is lowered whenever this much time has passed.
STALE_TIMEOUT_SECONDS = 0.25
LONGEST_TIMEOUT_MILLISECONDS = 2**31 - 1
COPY_BYTES = 2**22

_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_KINDS = {
    **dict.fromkeys(("int2", "int4", "int8"), Kind.INTEGER),
    **dict.fromkeys(("text", "varchar", "bpchar", "citext", "name"), Kind.TEXT),
    **dict.fromkeys(("float4", "float8", "numeric"), Kind.FRACTION),
    "uuid": Kind.UUID,
}
_CASTS = {Kind.INTEGER: "bigint", Kind.UUID: "uuid"}
_REFUSALS = (errors.UndefinedTable, errors.UndefinedColumn, errors.InvalidSchemaName, errors.InsufficientPrivilege)
_COLUMNS = """
    SELECT a.attname::text, coalesce(base.typname, t.typname)::text, c.relkind IN ('r', 'p', 'm') AND NOT EXISTS (
        SELECT FROM pg_index i
        WHERE i.indrelid = c.oid AND i.indkey[0] = a.attnum AND i.indisvalid AND i.indpred IS NULL
    )
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
    LEFT JOIN pg_type base ON base.oid = t.typbasetype
    WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p', 'm', 'v', 'f') AND a.attnum > 0 AND NOT a.attisdropped
    ORDER BY a.attnum
"""

Steps = Generator[Any, Any, Any]
"""psycopg's form of an exchange with the server: it yields what it waits for, and is resumed ten times a second."""


class _WatchedConnection(psycopg.Connection[tuple[Any, ...]]):
    """psycopg has no limit of its own on a wait. This calls `on_silence` while one goes on, which may raise."""

    on_silence: Callable[[], None]

    def wait(self, gen: Steps, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, steps: Steps) -> Steps:
        try:
            awaited = next(steps)
            while True:
                if not (ready := (yield awaited)):
                    self.on_silence()
                awaited = steps.send(ready)
        except StopIteration as finished:
            return finished.value


class PostgresConnection(Connection):
    def __init__(self, url: URL, title: str, seconds: float) -> None:
        self.title, self._passwords = title, [url.password, *url.normalized_query.get("password", ())]
        options: dict[str, Any] = {
            "connect_timeout": math.ceil(min(seconds, CONNECT_SECONDS)),
            "application_name": "lca",
        }
        options |= url.translate_connect_args(username="user", database="dbname")
        options |= {name: ",".join(values) for name, values in url.normalized_query.items()}
        options |= {"autocommit": True, "client_encoding": "utf8"}
        try:
            self._driver = _WatchedConnection.connect(**options)
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._driver.on_silence = self._mind_deadline
        self._cursor = psycopg.RawCursor(self._driver)
        self._timeout_set_at = 0.0
        self._overdue: Deadline | None = None

    def begin(self) -> None:
        self._overdue = None
        # Compiling a statement with thousands of labels takes longer than running it.
        start = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off; SET LOCAL extra_float_digits = 1"
        self._execute(f"{start}; {self._timeout(self.deadline.remaining)}")

    def end(self) -> None:
        # After a ROLLBACK, psycopg would forget its prepared statements.
        self._execute("COMMIT")

    def close(self) -> None:
        if self._driver.pgconn.transaction_status == pq.TransactionStatus.ACTIVE and not self._overdue:
            self._cancel()
        self._driver.close()

    def _cancel(self) -> bool:
        """Whether the server took the request. Without one, it would work on until it next tries to send."""
        with suppress(psycopg.Error):
            # An older libpq would wait for a hung server without end.
            if psycopg.capabilities.has_cancel_safe():
                self._driver.cancel_safe(timeout=GRACE_SECONDS)
                return True
        return False

    def _timeout(self, seconds: float) -> str:
        self._timeout_set_at = time.monotonic()
        return f"SET LOCAL statement_timeout = {int(min(max(1000 * seconds, 1), LONGEST_TIMEOUT_MILLISECONDS))}"

    def _mind_deadline(self) -> None:
        self.deadline.check_cancelled()
        if self.deadline.remaining <= 0:
            self._overdue = self._overdue or Deadline(GRACE_SECONDS)
            if self._overdue.remaining <= 0:
                raise self._silent()

    def _silent(self) -> StoreUnavailableError:
        return StoreUnavailableError(
            f"{self.title} did not answer within the time limit of {self.deadline.seconds:g} s (LCA_TIME_LIMIT)."
        )

    def _execute(self, statement: str, parameters: Sequence[object] = (), prepare: bool = False) -> None:
        try:
            self._cursor.execute(statement, parameters or None, prepare=prepare, binary=bool(parameters))
        except psycopg.Error as error:
            raise self._explain(error) from None

    def rows(self, statement: str, parameters: Sequence[object] = (), *, often: bool = False) -> list[tuple[Any, ...]]:
        if time.monotonic() > self._timeout_set_at + STALE_TIMEOUT_SECONDS:
            self._execute(self._timeout(self.deadline.remaining))
        self._execute(statement, parameters, often)
        return self._cursor.fetchall()

    def batches(self, statement: str, schema: pa.Schema) -> Iterator[Sequence[Any]]:
        """The caller may renew the deadline for each part, so the server's own limit is lifted."""
        from pyarrow import csv

        parse = functools.partial(
            csv.read_csv,
            read_options=csv.ReadOptions(column_names=schema.names, use_threads=False, block_size=2**30),
            parse_options=csv.ParseOptions(newlines_in_values=True),
            convert_options=csv.ConvertOptions(column_types=schema, null_values=[""]),
        )
        self._execute(self._timeout(math.inf))
        try:
            self._driver.pgconn.send_query(f"COPY ({statement}) TO STDOUT (FORMAT csv)".encode())
            self._driver.wait(self._result(pq.ExecStatus.COPY_OUT))
            # An empty line comes first for the parser to skip, or it would drop a byte order mark that starts a label.
            while lines := self._driver.wait(self._copied_lines()):
                yield [column.combine_chunks() for column in parse(pa.py_buffer(b"".join([b"\n", *lines]))).columns]
                if not lines[-1]:
                    break
            self._driver.wait(self._result(pq.ExecStatus.COMMAND_OK))
            self._driver.wait(self._result(None))
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._timeout_set_at = 0

    # psycopg's own `copy` waits anew for each row, which takes several times as long as the server does to send it.

    def _more_input(self) -> Steps:
        if self.deadline.remaining <= 0:
            stopped = self._cancel()
            self.deadline.check_cancelled()
            raise too_slow(self.title, self.deadline.seconds) if stopped else self._silent()
        yield Wait.RW if self._driver.pgconn.flush() else Wait.R
        self._driver.pgconn.consume_input()

    def _result(self, expected: pq.ExecStatus | None) -> Steps:
        while self._driver.pgconn.is_busy():
            yield from self._more_input()
        if (result := self._driver.pgconn.get_result()) is not None and result.status != expected:
            raise errors.error_from_result(result)

    def _copied_lines(self) -> Steps:
        """About `COPY_BYTES` of whole rows. An empty one comes last if there are no more."""
        lines, total, next_line = [], 0, self._driver.pgconn.get_copy_data
        while total < COPY_BYTES:
            size, line = next_line(1)
            if size > 0:
                lines.append(bytes(line))
                total += size
            elif size == 0:
                yield from self._more_input()
            else:
                return [*lines, b""] if lines else []
        return lines

    def _explain(self, error: psycopg.Error) -> Error:
        if isinstance(error, errors.QueryCanceled) and self.deadline.remaining < GRACE_SECONDS:
            return too_slow(self.title, self.deadline.seconds)
        said = str(error).partition("\n")[0].strip().rstrip(".")
        for password in filter(None, self._passwords):
            said = said.replace(password, "…")
        if isinstance(error, _REFUSALS):
            return RefusedError(f"{self.title} refused to read the table: {said}.")
        if isinstance(error, psycopg.OperationalError):
            return StoreUnavailableError(f"{self.title} cannot be reached: {said}.")
        return StoreUnavailableError(f"{self.title} failed: {said}.")

    def columns(self, table: str) -> list[TableColumn]:
        found = self.rows(_COLUMNS, [table_name(table)])
        return [TableColumn(name, kind, _KINDS.get(kind, Kind.OTHER), lacks) for name, kind, lacks in found]

    def parameter(self, number: int) -> str:
        return f"${number}"

    def value(self, name: str, column: TableColumn, *, as_weight: bool = False) -> str:
        if as_weight:
            # By way of text, a `real` 0.7 stays 0.7, and does not become 0.699999988.
            return f"{name}::text::float8" if column.type_name == "float4" else f"{name}::float8"
        return f"{name}::bigint" if column.kind is Kind.INTEGER else f"{name}::text"

    def spelling(self, name: str) -> str:
        return f'({name}::text COLLATE "C")'

    def shuffled(self, text: str, number: int) -> str:
        return f"hashtextextended({text}, ${number}::bigint)"

    # A parameter for text has no cast, so that it takes the column's own type, as the column's index needs.

    def is_one(self, name: str, column: TableColumn, number: int) -> str:
        return f"{name} = ${number}" + (f"::{_CASTS[column.kind]}" if column.kind in _CASTS else "")

    def is_among(self, name: str, column: TableColumn, number: int) -> str:
        return f"{name} = ANY(${number}" + (f"::{_CASTS[column.kind]}[])" if column.kind in _CASTS else ")")

    def one(self, column: TableColumn, label: Label) -> str | None:
        text = str(label)
        if column.kind is Kind.INTEGER:
            return text if isinstance(label, int) else None
        if column.kind is Kind.UUID:
            return text if _UUID.fullmatch(text) else None
        return None if "\0" in text else text

    def several(self, column: TableColumn, labels: list[Label]) -> object:
        if column.kind is Kind.INTEGER:
            # psycopg takes several times as long to write a list.
            return f"{{{','.join([str(v) for v in labels if isinstance(v, int)])}}}"
        return [text for v in labels if (text := self.one(column, v)) is not None]
