"""PostgreSQL, through psycopg's wrapper of libpq.

The server stops a statement at the deadline, by `statement_timeout`. A server that is hung cannot, and psycopg's
cursors would wait for it without end. So this module sends each statement and waits for the socket itself.

Behind a pooler such as PgBouncer, each transaction may get another session, which other clients have used. So settings
last for one transaction, and no plan is kept there.
"""

import math
import re
import select
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import psycopg
import pyarrow as pa
import xxhash
from psycopg import errors, pq
from psycopg.adapt import Transformer
from sqlalchemy import URL

from lca.errors import Error, StoreUnavailableError
from lca.graphs.sql import postgres_snapshots
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn, no_such_table, too_slow
from lca.graphs.sql.postgres_encodings import text_test
from lca.graphs.sql.statements import table_name
from lca.kernel.deadline import Deadline
from lca.labels import Label

CONNECT_SECONDS = 5
# How long the server has, after the deadline, to say that it has stopped.
GRACE_SECONDS = 1
# `statement_timeout` counts from the start of each statement, so it is lowered whenever this much time has passed.
STALE_TIMEOUT_SECONDS = 0.25
LONGEST_TIMEOUT_MILLISECONDS = 2**31 - 1
POLL_MILLISECONDS = 100
MOST_PREPARED = 256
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
_NO_TABLE = (errors.UndefinedTable, errors.InvalidSchemaName, errors.WrongObjectType, errors.UntranslatableCharacter)
# Compiling a statement with thousands of labels takes longer than running it.
_BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off; SET LOCAL extra_float_digits = 1"
_COLUMNS = """
    SELECT a.attname::text, coalesce(base.typname, t.typname)::text, c.relkind IN ('r', 'p', 'm') AND NOT EXISTS (
        SELECT FROM pg_index i
        WHERE i.indrelid = c.oid AND i.indkey[0] = a.attnum AND i.indisvalid AND i.indpred IS NULL
    ), c.relkind IN ('v', 'f'), has_column_privilege(c.oid, a.attnum, 'SELECT')
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
    LEFT JOIN pg_type base ON base.oid = t.typbasetype
    WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p', 'm', 'v', 'f') AND a.attnum > 0 AND NOT a.attisdropped
    ORDER BY a.attnum
"""


class PostgresConnection(Connection):
    enforces_types = True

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
            self._driver = psycopg.connect(**options)
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._libpq, self._loader = self._driver.pgconn, Transformer(self._driver)
        self._poll = select.poll()
        self._prepared: dict[str, bytes] = {}
        self._has_own_session: bool | None = None
        """False behind a pooler. It is found out before the first transaction."""
        self._unlockable: set[str] = set()
        self._is_encodable = text_test(self._driver.info.parameter_status("server_encoding") or "UTF8", self._has)
        self._timeout_set_at = 0.0
        self._sent_ahead: tuple[str, Sequence[object]] | None = None
        self._is_ending = False
        """Whether the answer to a COMMIT has yet to be read."""
        self._overdue: Deadline | None = None
        """The end of the server's grace, once the deadline has passed."""

    def begin(self, table: str) -> None:
        self._overdue = None
        try:
            if self._is_ending:
                self._results()
                self._is_ending = False
            if self._has_own_session is None:
                # A pooler greets a client with a process id of its own making.
                process = self._command("SELECT pg_backend_pid()").get_value(0, 0)
                self._has_own_session = process == b"%d" % self._libpq.backend_pid
            if table in self._unlockable or not self._start_with_lock(table):
                self._start_without_lock(table)
        except _NO_TABLE:
            raise no_such_table(self.title, table) from None
        except psycopg.Error as error:
            raise self._explain(error) from None

    def _start(self, first_statements: str) -> pq.abc.PGresult:
        return self._command(f"{_BEGIN}; {self._timeout(self.deadline.remaining)}; {first_statements}")

    def _start_with_lock(self, table: str) -> bool:
        try:
            self._start(postgres_snapshots.locking(table))
        except (errors.InsufficientPrivilege, errors.WrongObjectType):
            self._recover("ROLLBACK")
            self._unlockable.add(table)
            return False
        return True

    def _start_without_lock(self, table: str) -> None:
        while self._start(postgres_snapshots.detecting_rewrite(table)).get_value(0, 0) == b"t":
            self._command("ROLLBACK")
            self.deadline.check_cancelled()
            if self.deadline.remaining <= 0:
                raise too_slow(self.title, self.deadline.seconds)

    def end(self) -> None:
        """Nothing was written, so nobody waits for the answer."""
        try:
            self._libpq.send_query(b"COMMIT")
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._is_ending = True

    def close(self) -> None:
        if self._libpq.transaction_status == pq.TransactionStatus.ACTIVE and not (self._is_ending or self._overdue):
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

    def _silent(self) -> StoreUnavailableError:
        return StoreUnavailableError(
            f"{self.title} did not answer within the time limit of {self.deadline.seconds:g} s (LCA_TIME_LIMIT)."
        )

    def _receive(self, *, copying: bool = False) -> None:
        """Sends what is left to send, and takes in what the server sends within a moment."""
        if self.deadline.remaining <= 0:
            self.deadline.check_cancelled()
            self._overdue = self._overdue or Deadline(GRACE_SECONDS)
            if copying and self._cancel():
                raise too_slow(self.title, self.deadline.seconds)
            if copying or self._overdue.remaining <= 0:
                raise self._silent()
        self._poll.register(self._libpq.socket, select.POLLIN | (select.POLLOUT if self._libpq.flush() else 0))
        self._poll.poll(POLL_MILLISECONDS)
        self._libpq.consume_input()

    def _next_result(self, *, copying: bool = False) -> pq.abc.PGresult | None:
        while self._libpq.is_busy():
            self._receive(copying=copying)
        if (result := self._libpq.get_result()) is not None and result.status == pq.ExecStatus.FATAL_ERROR:
            raise errors.error_from_result(result)
        return result

    def _results(self) -> list[pq.abc.PGresult]:
        return list(iter(self._next_result, None))

    def _command(self, statements: str) -> pq.abc.PGresult:
        """The result of the last."""
        self._libpq.send_query(statements.encode())
        return self._results()[-1]

    def _recover(self, statements: str) -> None:
        """After an error that was expected."""
        self._results()
        self._command(statements)

    def _prepare(self, statement: str) -> bytes | None:
        """The name of its plan, unless the session is shared or has enough of those."""
        if self._has_own_session and statement not in self._prepared and len(self._prepared) < MOST_PREPARED:
            # Even behind a pooler that went unnoticed, a name cannot then stand for another statement.
            name = f"lca_{xxhash.xxh3_128_hexdigest(statement.encode())}".encode()
            self._libpq.send_prepare(name, statement.encode())
            self._results()
            self._prepared[statement] = name
        return self._prepared.get(statement)

    def _send(self, statement: str, parameters: Sequence[object], often: bool) -> None:
        values = [None if value is None else str(value).encode() for value in parameters]
        if time.monotonic() > self._timeout_set_at + STALE_TIMEOUT_SECONDS:
            self._command(self._timeout(self.deadline.remaining))
        if often and (name := self._prepare(statement)):
            self._libpq.send_query_prepared(name, values, result_format=pq.Format.BINARY)
        else:
            self._libpq.send_query_params(statement.encode(), values, result_format=pq.Format.BINARY)

    def send_ahead(self, statement: str, parameters: Sequence[object]) -> None:
        try:
            self._send(statement, parameters, often=False)
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._sent_ahead = (statement, parameters)

    def rows(self, statement: str, parameters: Sequence[object] = (), *, often: bool = False) -> list[tuple[Any, ...]]:
        sent, self._sent_ahead = self._sent_ahead, None
        assert sent is None or sent == (statement, parameters)
        try:
            if sent is None:
                self._send(statement, parameters, often)
            (result,) = self._results()
            self._loader.set_pgresult(result)
            rows: list[tuple[Any, ...]] = self._loader.load_rows(0, result.ntuples, tuple)
        except psycopg.Error as error:
            raise self._explain(error) from None
        result.clear()
        return rows

    def batches(self, statement: str, schema: pa.Schema) -> Iterator[Sequence[Any]]:
        """The caller may renew the deadline for each part, so the server's own limit is lifted."""
        from pyarrow import csv

        options = {
            "read_options": csv.ReadOptions(column_names=schema.names, use_threads=False, block_size=2**30),
            "parse_options": csv.ParseOptions(newlines_in_values=True),
            "convert_options": csv.ConvertOptions(column_types=schema, null_values=[""]),
        }
        try:
            self._command(self._timeout(math.inf))
            self._libpq.send_query(f"COPY ({statement}) TO STDOUT (FORMAT csv)".encode())
            self._next_result(copying=True)
            for lines in self._copied_lines():
                yield [column.combine_chunks() for column in csv.read_csv(pa.py_buffer(lines), **options).columns]
            self._results()
        except psycopg.Error as error:
            raise self._explain(error) from None
        self._timeout_set_at = 0

    def _copied_lines(self) -> Iterator[bytearray]:
        """Whole rows, about `COPY_BYTES` at a time, or what has come within `part_seconds`.

        An empty line comes first for the parser to skip, or it would drop a byte order mark that starts a label.
        """
        lines, next_line = bytearray(b"\n"), self._libpq.get_copy_data
        due = time.monotonic() + self.part_seconds
        while True:
            size, line = next_line(True)
            if size > 0:
                lines += line
                if len(lines) < COPY_BYTES:
                    continue
            elif size < 0:
                break
            elif len(lines) == 1 or time.monotonic() < due:
                self._receive(copying=True)
                continue
            yield lines
            lines, due = bytearray(b"\n"), time.monotonic() + self.part_seconds
        if len(lines) > 1:
            yield lines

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
        return [TableColumn(name, kind, _KINDS.get(kind, Kind.OTHER), *rest) for name, kind, *rest in found]

    def hides_rows(self, table: str) -> bool:
        return bool(self.rows("SELECT row_security_active($1::regclass)", [table_name(table)])[0][0])

    def scans(self, lookup: str, column: TableColumn) -> bool:
        """The planner is left only plain scans of an index. BRIN, which reads ranges of the table, has none."""
        other_ways = [f"enable_{way}" for way in ("seqscan", "bitmapscan", "indexonlyscan")]
        self.rows("SAVEPOINT lca_plan")
        self.rows("SELECT set_config(name, 'off', true) FROM unnest($1::text[]) AS name", [_array(other_ways)])
        plan = self.rows(f"EXPLAIN {lookup}", ["0" * 32 if column.kind is Kind.UUID else "0"])
        self.rows("ROLLBACK TO lca_plan")
        return any("Seq Scan on" in step for (step,) in plan)

    def can_hold(self, text: str) -> bool:
        return "\0" not in text and self._is_encodable(text)

    def _has(self, character: str) -> bool:
        conversion = f"SELECT convert_from(decode('{character.encode().hex()}', 'hex'), 'UTF8') IS NULL"
        try:
            try:
                self._command(f"SAVEPOINT lca_text; {conversion}; RELEASE lca_text")
            except errors.UntranslatableCharacter:
                self._recover("ROLLBACK TO lca_text; RELEASE lca_text")
                return False
        except psycopg.Error as error:
            raise self._explain(error) from None
        return True

    def parameter(self, number: int) -> str:
        return f"${number}"

    def value(self, name: str, column: TableColumn, *, as_weight: bool = False) -> str:
        if as_weight:
            # By way of text, a `real` 0.7 stays 0.7, and does not become 0.699999988.
            return f"{name}::text::float8" if column.type_name == "float4" else f"{name}::float8"
        return f"{name}::bigint" if column.kind is Kind.INTEGER else f"{name}::text"

    def records(self, pairs: str, has_weights: bool) -> str:
        weight = " || float8send(coalesce(w, 'NaN'))" if has_weights else ""
        names = "u, v, w" if has_weights else "u, v"
        return f"SELECT string_agg(int8send(u) || int8send(v){weight}, '') FROM ({pairs}) AS pairs ({names})"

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
        return text if self.can_hold(text) else None

    def several(self, column: TableColumn, labels: list[Label]) -> str:
        if column.kind is Kind.INTEGER:
            return "{" + ",".join([str(v) for v in labels if type(v) is int]) + "}"
        return _array(filter(None, (self.one(column, v) for v in labels)))


def _array(texts: Iterable[str]) -> str:
    """As PostgreSQL reads one from text."""
    return "{" + ",".join(['"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"' for text in texts]) + "}"
