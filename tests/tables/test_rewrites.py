"""A table that another transaction empties and fills again is never seen empty, or half empty."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import lca
from tests.databases import PASSWORD
from tests.redis_servers import wait_until

ROWS = [(1, 2), (3, 4), (11, 12), (13, 14)]
SETUP = """
    DROP SCHEMA IF EXISTS s CASCADE; CREATE SCHEMA s; GRANT USAGE ON SCHEMA s TO rewritten;
    CREATE TABLE s.plain (a integer, b integer);
    CREATE TABLE s.spare (a integer, b integer);
    CREATE TABLE s.parted (a integer, b integer) PARTITION BY RANGE (a);
    CREATE TABLE s.low PARTITION OF s.parted FOR VALUES FROM (0) TO (10);
    CREATE TABLE s.high PARTITION OF s.parted FOR VALUES FROM (10) TO (20);
    CREATE VIEW s.seen AS SELECT * FROM s.parted;
    INSERT INTO s.plain VALUES (1, 2), (3, 4), (11, 12), (13, 14);
    INSERT INTO s.parted SELECT * FROM s.plain;
    CREATE MATERIALIZED VIEW s.kept AS SELECT * FROM s.plain;
"""
REFILL_LOW = "TRUNCATE s.low; INSERT INTO s.low VALUES (1, 2), (3, 4)"
# What is read, and a transaction that leaves it with the same rows.
REWRITES = {
    "truncate": ("plain", "TRUNCATE s.plain; INSERT INTO s.plain SELECT * FROM s.parted"),
    "new column": ("plain", "ALTER TABLE s.plain ADD COLUMN id serial"),
    "new table": (
        "plain",
        "DROP TABLE s.plain CASCADE; CREATE TABLE s.plain AS SELECT * FROM s.parted; "
        "GRANT {rights} ON s.plain TO rewritten",
    ),
    "swap of names": (
        "plain",
        "INSERT INTO s.spare SELECT * FROM s.plain; ALTER TABLE s.plain RENAME TO old; "
        "ALTER TABLE s.spare RENAME TO plain",
    ),
    "partition": ("parted", REFILL_LOW),
    "swap of partitions": (
        "parted",
        "INSERT INTO s.spare SELECT * FROM s.low; ALTER TABLE s.parted DETACH PARTITION s.low; "
        "ALTER TABLE s.parted ATTACH PARTITION s.spare FOR VALUES FROM (0) TO (10)",
    ),
    "under a view": ("seen", REFILL_LOW),
    "refresh": ("kept", "REFRESH MATERIALIZED VIEW s.kept"),
}


@pytest.fixture(scope="module")
def url(postgres):
    postgres.execute(f"CREATE ROLE rewritten LOGIN PASSWORD '{PASSWORD}'")
    return postgres.url_for("rewritten")


def waiting(postgres):
    return postgres.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")[0][0]


@pytest.mark.parametrize("rights", ["SELECT", "SELECT (a, b)"])
@pytest.mark.parametrize("rewrite", REWRITES)
def test_a_reader_that_waited_for_a_rewrite_sees_every_row(postgres, url, rewrite, rights):
    name, statements = REWRITES[rewrite]
    postgres.execute(f"{SETUP} GRANT {rights} ON s.{name}, s.spare TO rewritten")
    with lca.open(":memory:", databases={"shop": url}) as db, ThreadPoolExecutor(3) as pool:
        table = lca.Table("shop", f"s.{name}", "a", "b")
        view, copy = db.attach_graph("live", table).view(), db.create_graph("copy", table)
        assert view.vertex(1).partner == 2
        with postgres.connect() as writer, writer.transaction():
            writer.execute(statements.format(rights=rights))
            solution, answer, sync = (
                pool.submit(view.solution),
                pool.submit(view.vertex, 1),
                pool.submit(copy.sync, table),
            )
            wait_until(lambda: waiting(postgres) == 3, "the readers to wait for the lock")
        assert (solution.result().elements, answer.result().partner) == (ROWS, 2)
        assert (sync.result().version, sync.result().edges_removed) == (0, 0)


def test_the_wait_for_a_lock_ends_at_the_time_limit(postgres, open_with):
    name = postgres.create(ROWS)
    view = open_with(postgres, time_limit=1).attach_graph("live", lca.Table("shop", name)).view()
    with postgres.connect() as writer, writer.transaction():
        writer.execute(f"LOCK TABLE {name}")
        with pytest.raises(lca.BudgetExceededError, match="holds a lock"):
            view.vertex(1)
    assert view.vertex(1).partner == 2
