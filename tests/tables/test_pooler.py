"""Behind PgBouncer in transaction mode, where a client gets any of the server's sessions for each transaction."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import pytest

import lca
from tests.databases import running_pgbouncer


@pytest.mark.parametrize("sessions", [1, 3])
def test_each_graph_answers_from_its_own_table(postgres, sessions):
    tables = [postgres.create([(0, partner), (7, 8)]) for partner in (1, 2, 3, 4)]
    with running_pgbouncer(postgres, sessions) as url, contextlib.ExitStack() as stack:
        # Under each name the database has connections of its own, as it would in separate processes.
        db = stack.enter_context(lca.open(":memory:", databases=dict.fromkeys(tables, url)))
        views = [db.attach_graph(name, lca.Table(name, name)).view() for name in tables]
        assert [view.vertex(0).partner for view in views * 2] == [1, 2, 3, 4] * 2
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(lambda view: view.vertex(0).partner, views * 20)) == [1, 2, 3, 4] * 20
        assert views[1].vertices([0, 7]).partner.tolist() == [2, 8]
        assert views[2].solution().elements == [(0, 3), (7, 8)]
        assert db.create_graph("copy", lca.Table(tables[3], tables[3])).view().vertex(0).partner == 4


def test_a_session_of_its_own_keeps_its_plans(postgres, open_with):
    postgres.execute("CREATE VIEW plans AS SELECT -1 AS a, count(*) AS b FROM pg_prepared_statements")
    graph = open_with(postgres, time_limit=57).attach_graph("g", lca.Table("shop", "plans"))
    assert graph.neighbor(-1, 0).neighbor == 1
