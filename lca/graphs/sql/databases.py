"""Finds the database that a table names, and lends a bounded number of connections to it."""

import os
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import URL, PoolProxiedConnection, QueuePool, exc, make_url

from lca.errors import Error, InvalidRequestError, StoreUnavailableError, UnsupportedError
from lca.graphs.sql.connection import Connection, RefusedError
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models.tables import Table
from lca.settings import DATABASE_PREFIX, Settings

MOST_CONNECTIONS = 8
# A request waits for a connection only while the database gives some back, or answers on them. Otherwise all the
# threads that other graphs need could end up waiting for a database that hangs.
STALLED_SECONDS = 2
WAIT_STEP_SECONDS = 0.1


class Database:
    """The connections of this process to one URL. They close with the last reference to it."""

    def __init__(self, connect: Callable[[], Connection], title: str) -> None:
        self.title, self._connect = title, connect
        self.last_active = time.monotonic()
        """When it last answered a statement, or a connection to it was last lent."""
        self.start_pool()

    def start_pool(self) -> None:
        connect: Any = self._connect
        self._pool = QueuePool(
            connect, MOST_CONNECTIONS, max_overflow=0, timeout=WAIT_STEP_SECONDS, use_lifo=True, reset_on_return=None
        )
        weakref.finalize(self, _close_pool, self._pool, os.getpid())

    def borrow(self, deadline: Deadline, table: str) -> "Transaction":
        """A connection in the pool may have died with its server. Nothing is read yet, so another takes its place."""
        while True:
            pooled = self._wait_for_connection(deadline)
            self.last_active = time.monotonic()
            is_new, pooled.info["used"] = "used" not in pooled.info, True
            transaction = Transaction(self, pooled, deadline)
            try:
                transaction.connection.begin(table)
            except BaseException as error:
                transaction.abandon()
                may_have_died = isinstance(error, StoreUnavailableError) and not isinstance(error, RefusedError)
                if is_new or not may_have_died or deadline.remaining <= 0:
                    raise
            else:
                return transaction

    def _wait_for_connection(self, deadline: Deadline) -> PoolProxiedConnection:
        while True:
            with suppress(exc.TimeoutError):
                return self._pool.connect()
            deadline.check_cancelled()
            if deadline.remaining <= 0 or time.monotonic() > self.last_active + STALLED_SECONDS:
                raise StoreUnavailableError(
                    f"all {MOST_CONNECTIONS} connections to {self.title} are waiting for it. Try again shortly."
                )


class Transaction:
    """A borrowed connection, which sees one committed state. As a context, it gives that connection."""

    def __init__(self, database: Database, pooled: PoolProxiedConnection, deadline: Deadline) -> None:
        self.database, self._pooled = database, pooled
        connection = pooled.dbapi_connection
        assert isinstance(connection, Connection)
        self.connection: Connection = connection
        connection.deadline = deadline

    def finish(self) -> None:
        """What was read holds even if the database has gone since."""
        try:
            self.connection.end()
        except BaseException as error:
            self.abandon()
            if not isinstance(error, Error):
                raise
        else:
            self._pooled.close()

    def abandon(self) -> None:
        self._pooled.invalidate()

    def __enter__(self) -> Connection:
        return self.connection

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.finish()
        else:
            self.abandon()


_open: weakref.WeakValueDictionary[tuple[str, str, float], Database] = weakref.WeakValueDictionary()
_opening = threading.Lock()
# The pools that a forked process inherited. It must neither use their connections nor close them.
_inherited: list[QueuePool] = []


def _close_pool(pool: QueuePool, owner: int) -> None:
    if os.getpid() == owner:
        pool.dispose()
    else:
        _inherited.append(pool)


def _after_fork() -> None:
    global _opening
    _opening = threading.Lock()
    for database in list(_open.values()):
        database.start_pool()


os.register_at_fork(after_in_child=_after_fork)


def database_of(table: Table, settings: Settings) -> Database:
    """Connects to nothing yet."""
    if table.has_url:
        written, title, place = table.database, "the database", "the database's URL"
    elif (secret := settings.databases.get(table.database.lower())) is not None:
        written, title = secret.get_secret_value(), f"the database {show(table.database)}"
        place = DATABASE_PREFIX + table.database.upper()
    else:
        raise InvalidRequestError(
            f"no database is named {show(table.database)}. "
            f"The operator names one by setting {DATABASE_PREFIX}{table.database.upper()} to its URL."
        )
    with _opening:
        if (database := _open.get(key := (written, title, settings.time_limit))) is None:
            connect = _connector(_parse(written, place), title, place, settings.time_limit)
            database = _open[key] = Database(connect, title)
    return database


def _parse(written: str, place: str) -> URL:
    with suppress(exc.ArgumentError, ValueError):
        url = make_url(written)
        # An unescaped @ would put the rest of a password in the host's name, which messages show.
        if url.get_backend_name() == "sqlite" or "@" not in f"{url.host} {url.database}":
            return url
    raise InvalidRequestError(
        f"{place} is not a URL such as postgresql://user:password@host/name or sqlite:///path. "
        "In a password, write @ as %40."
    )


def _connector(url: URL, title: str, place: str, seconds: float) -> Callable[[], Connection]:
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        from lca.graphs.sql.sqlite import SqliteConnection

        return partial(SqliteConnection, Path(str(url.database)).absolute(), title, seconds)
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InvalidRequestError(f"{place} must start with postgresql://, or with sqlite:/// and the path of a file.")
    try:
        from lca.graphs.sql.postgres import PostgresConnection
    except ImportError:
        raise UnsupportedError("reading from PostgreSQL needs its driver: pip install 'lca[postgres]'.") from None
    return partial(PostgresConnection, url, title, seconds)
