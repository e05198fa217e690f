import os
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

import lca
from lca.graphs.sql import databases
from lca.graphs.sql import postgres as driver
from lca.kernel.deadline import Cancellation, CancelledError
from tests.databases import PASSWORD
from tests.redis_servers import wait_until

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i AS a, i + 1 AS b FROM n WHERE i < 0"


def attach(db, tables):
    name = tables.create([(1, 2)])
    view = db.attach_graph("live", lca.Table("shop", name)).view()
    assert view.vertex(1).partner == 2
    return name, view


def sessions(postgres, state="%"):
    query = f"SELECT count(*) FROM pg_stat_activity WHERE application_name = 'lca' AND state LIKE '{state}'"
    return postgres.execute(query)[0][0]


def test_a_database_that_was_stopped_or_restarted_is_used_again(postgres, open_with):
    db = open_with(postgres)
    (_, view), stored = attach(db, postgres), db.create_graph("stored", [(1, 3)]).view()
    postgres.stop()
    try:
        for attempt in (lambda: view.vertex(1), view.solution, lambda: db.create_graph("g", lca.Table("shop", "t"))):
            with pytest.raises(lca.StoreUnavailableError, match="'shop' cannot be reached"):
                attempt()
        assert stored.vertex(1).partner == 3
    finally:
        postgres.start()
    assert view.vertex(1).partner == 2
    postgres.stop()
    postgres.start()
    assert view.vertex(1).partner == 2


def test_a_hung_database_holds_a_few_threads_for_the_time_limit(postgres, open_with, monkeypatch):
    monkeypatch.setattr(driver, "GRACE_SECONDS", 0.2)
    monkeypatch.setattr(databases, "MOST_CONNECTIONS", 1)
    _, view = attach(open_with(postgres, time_limit=0.51), postgres)
    monkeypatch.setattr(databases, "STALLED_SECONDS", 0)
    with postgres.hung(), ThreadPoolExecutor(3) as pool:
        failures = [future.exception(10) for future in [pool.submit(view.vertex, 1) for _ in range(3)]]
    assert {type(failure) for failure in failures} == {lca.StoreUnavailableError}
    assert ["did not answer" in str(failure) for failure in failures].count(True) == 1
    assert view.vertex(1).partner == 2


def test_a_statement_stops_at_the_time_limit(tables, open_with):
    tables.execute(f"CREATE VIEW endless AS {ENDLESS}")
    db, table = open_with(tables, time_limit=0.2), lca.Table("shop", "endless")
    view = db.attach_graph("g", table).view()
    for attempt in (lambda: view.vertex(1), lambda: view.vertices([1, 2]), view.estimate, view.solution):
        with pytest.raises(lca.BudgetExceededError, match="time limit"):
            attempt()
    with pytest.raises(lca.BudgetExceededError, match="time limit"):
        db.create_graph("copy", table)
    if hasattr(tables, "port"):
        wait_until(lambda: not sessions(tables, "active"), "the statements to stop", 5)


def test_a_statement_that_nobody_awaits_is_cancelled(postgres, open_with):
    postgres.execute("CREATE VIEW sleepy AS SELECT 1 AS a, 2 AS b FROM pg_sleep(30)")
    view, cancellation = open_with(postgres).attach_graph("g", lca.Table("shop", "sleepy")).view(), Cancellation()

    def ask():
        with cancellation:
            view.vertex(1)

    with ThreadPoolExecutor(1) as pool:
        asking = pool.submit(ask)
        wait_until(lambda: sessions(postgres, "active"), "the statement to start")
        cancellation.cancel()
        assert isinstance(asking.exception(5), CancelledError)
    wait_until(lambda: not sessions(postgres, "active"), "the statement to stop", 5)


def test_a_table_that_was_dropped_may_come_back_with_other_types(db, tables):
    name, view = attach(db, tables)
    tables.execute(f"DROP TABLE {name}")
    for attempt in (lambda: view.vertex(1), lambda: view.vertices([1, 2]), view.solution):
        with pytest.raises(lca.StoreUnavailableError, match=name) as failure:
            attempt()
        assert failure.type is lca.StoreUnavailableError
    tables.create([("1", "x")], "a text, b text", name)
    assert view.vertex(1).partner == "x"


def test_a_role_needs_only_to_read_the_table_and_a_revoked_right_is_named(postgres):
    name, secret = postgres.create([(1, 2)]), postgres.create([(3, 4)])
    postgres.execute(f"CREATE ROLE reader LOGIN PASSWORD '{PASSWORD}'; GRANT SELECT ON {name} TO reader")
    with lca.open(":memory:", databases={"shop": postgres.url_for("reader")}) as db:
        view = db.attach_graph("g", lca.Table("shop", name)).view()
        with pytest.raises(lca.InvalidRequestError, match="permission denied"):
            db.attach_graph("secret", lca.Table("shop", secret))
        postgres.execute(f"REVOKE SELECT ON {name} FROM reader")
        with pytest.raises(lca.StoreUnavailableError, match="permission denied"):
            view.vertex(1)
        postgres.execute(f"GRANT SELECT ON {name} TO reader")
        assert view.vertex(1).partner == 2


def test_a_view_that_writes_is_refused(postgres, open_with):
    postgres.execute("CREATE SEQUENCE counter; CREATE VIEW counting AS SELECT 1 AS a, nextval('counter') AS b")
    with pytest.raises(lca.StoreUnavailableError, match="read-only"):
        open_with(postgres).create_graph("g", lca.Table("shop", "counting"))


def test_no_message_shows_a_password(postgres):
    place = f"127.0.0.1:{postgres.port}/postgres"
    for url in (
        f"postgresql://nobody:{PASSWORD}@{place}",
        f"postgresql://lca:x@{PASSWORD}@{place}",
        f"postgresql://lca:{PASSWORD}@127.0.0.1:port/postgres",
        f"postgresql://{place}?password={PASSWORD}&user=nobody&sslmode={PASSWORD}",
        f"mysql://lca:{PASSWORD}@{place}",
    ):
        with lca.open(":memory:") as db, pytest.raises((lca.InvalidRequestError, lca.StoreUnavailableError)) as failure:
            db.attach_graph("g", lca.Table(url, "pairs"))
        assert PASSWORD not in "".join(traceback.format_exception(failure.value)) + repr(lca.Table(url, "pairs"))


def test_a_sqlite_file_is_never_created_and_may_be_replaced(sqlite, open_with, tmp_path):
    with pytest.raises(lca.StoreUnavailableError, match="No such file"):
        open_with(sqlite).attach_graph("g", lca.Table(f"sqlite:///{tmp_path}/absent.db", "pairs"))
    assert not (tmp_path / "absent.db").exists()
    sqlite.execute("PRAGMA journal_mode = DELETE")
    name, view = attach(open_with(sqlite), sqlite)
    sqlite.path.rename(tmp_path / "old.db")
    sqlite.create([(1, 9)], name=name)
    assert view.vertex(1).partner == 9


def test_a_burst_after_a_quiet_time_waits_for_its_connections(postgres, open_with, monkeypatch):
    monkeypatch.setattr(databases, "MOST_CONNECTIONS", 1)
    postgres.execute("CREATE VIEW unhurried AS SELECT 1 AS a, 2 AS b FROM pg_sleep(0.1)")
    db, table = open_with(postgres, time_limit=58), lca.Table("shop", "unhurried")
    database, graph = databases.database_of(table, db.settings), db.attach_graph("g", table)
    database.last_active -= 3600
    with ThreadPoolExecutor(2) as pool:
        assert [answer.neighbor for answer in pool.map(graph.neighbor, [1, 1], [0, 0])] == [2, 2]


def test_the_pool_is_bounded_and_closes_with_its_last_graph(postgres):
    postgres.execute("CREATE VIEW slow AS SELECT 1 AS a, 2 AS b FROM pg_sleep(0.01)")
    wait_until(lambda: not sessions(postgres, "active"), "earlier statements to stop")
    earlier = sessions(postgres)
    with lca.open(":memory:", databases={"shop": postgres.url}, time_limit=59) as db, ThreadPoolExecutor(20) as pool:
        view = db.attach_graph("g", lca.Table("shop", "slow")).view()
        assert {answer.partner for answer in pool.map(view.vertex, [1] * 40)} == {2}
        assert 1 < sessions(postgres) - earlier <= databases.MOST_CONNECTIONS
        assert not sessions(postgres, "idle in%")
        db.delete_graph("g")
        wait_until(lambda: sessions(postgres) <= earlier, "the connections to close", 5)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_opens_its_own_connections(postgres, open_with):
    postgres.execute("CREATE VIEW session AS SELECT 0 AS a, pg_backend_pid() AS b")
    graph = open_with(postgres).attach_graph("g", lca.Table("shop", "session"))
    own = graph.neighbor(0, 0).neighbor
    if not (child := os.fork()):
        try:
            os._exit(0 if graph.neighbor(0, 0).neighbor != own else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert graph.neighbor(0, 0).neighbor == own
