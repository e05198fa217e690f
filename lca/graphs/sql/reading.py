"""One request's reading of an attached table."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from lca.errors import InvalidRequestError, StoreUnavailableError
from lca.graphs.sql.connection import Connection, RefusedError, too_slow
from lca.graphs.sql.copying import Edges, read_edges
from lca.graphs.sql.databases import Database, Transaction
from lca.graphs.sql.statements import Layout, Statements, columns_of
from lca.kernel.deadline import Deadline
from lca.models.tables import Table

T = TypeVar("T")


class Reading:
    """A transaction that begins at its first statement. After a failure it only repeats that failure.

    `statements` are those of an earlier request, if it had no failure. They spare this one a look at the columns.
    """

    def __init__(
        self, database: Callable[[], Database], table: Table, seconds: float, statements: Statements | None
    ) -> None:
        self.table, self.known_statements = table, statements
        self._database, self._deadline = database, Deadline(seconds)
        self._transaction: Transaction | None = None
        self._failure: BaseException | None = None

    @property
    def connection(self) -> Connection:
        return self._run(lambda connection: connection) if self._transaction is None else self._transaction.connection

    @property
    def statements(self) -> Statements:
        if self.known_statements is None:
            self.known_statements = self._run(self._look_at_columns)
        return self.known_statements

    def _look_at_columns(self, connection: Connection) -> Statements:
        try:
            return Statements(Layout.of(self.table, columns_of(connection, self.table.table)), connection)
        except InvalidRequestError as error:
            raise RefusedError(f"the table has changed since it was attached: {error.detail}") from None

    def rows(self, statement: str, parameters: Sequence[object] = (), *, often: bool = False) -> list[tuple[Any, ...]]:
        return self._run(lambda connection: connection.rows(statement, parameters, often=often))

    def send_ahead(self, statement: str, parameters: Sequence[object]) -> None:
        self._run(lambda connection: connection.send_ahead(statement, parameters))

    def read_whole(self, consume: Callable[[Iterator[Edges]], T]) -> T:
        statements = self.statements
        return self._run(lambda connection: consume(read_edges(connection, statements)))

    def _run(self, work: Callable[[Connection], T]) -> T:
        self.check()
        try:
            if self._transaction is None:
                self._transaction = self._database().borrow(self._deadline, self.table.table)
            connection = self._transaction.connection
            if self._deadline.remaining <= 0:
                self._deadline.check_cancelled()
                raise too_slow(connection.title, self._deadline.seconds)
            result = work(connection)
        except BaseException as error:
            self._failure = StoreUnavailableError(error.detail) if isinstance(error, RefusedError) else error
            self.known_statements = None
            raise self._failure from None
        self._database().last_active = time.monotonic()
        return result

    def check(self) -> None:
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        if self._transaction is not None:
            (self._transaction.finish if self._failure is None else self._transaction.abandon)()
            self._transaction = None
