"""What all the queries of a process take together is bounded, and is given back."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lca
from lca.algorithms.local.reservations import reserved_bytes
from tests.needs import SANITIZED

LEAVES = 20_000


def star(db):
    graph = db.create_graph("star", np.column_stack([np.zeros(LEAVES, int), np.arange(1, LEAVES + 1)]))
    return graph.create_view("v", "average-clustering")


@pytest.fixture
def no_room():
    """The latest database to be opened sets the limit of the process."""
    yield lambda: lca.open(":memory:", query_bytes=1).close()
    lca.open(":memory:").close()


@pytest.fixture
def held_up():
    """A view whose query about 0 is large, and then waits in the user's function for the event."""
    began, go_on = threading.Event(), threading.Event()

    def neighbors(v):
        if v == 0:
            return range(1, LEAVES + 1)
        began.set()
        assert go_on.wait(60)
        return [0]

    with lca.open(":memory:") as db, ThreadPoolExecutor(1) as pool:
        view = db.attach_graph("slow", neighbors).create_view("v", "average-clustering")

        def start():
            query = pool.submit(view.vertex, 0)
            assert began.wait(60)
            return query

        yield start, go_on
        go_on.set()


def test_a_query_that_runs_alone_is_never_refused_and_nor_is_a_difference(no_room):
    with lca.open(":memory:") as db:
        view = star(db)
        no_room()
        assert len(view.cluster(0).members) == 3
        assert db.graph("star").edit(add=[(0, -1, 2)], views=["v"]).changes["v"].complete
    assert reserved_bytes() == 0


def test_a_large_query_waits_for_another_and_a_small_one_does_not(held_up, no_room):
    start, go_on = held_up
    with lca.open(":memory:") as db, lca.open(":memory:", time_limit=0.2) as hurried, ThreadPoolExecutor(1) as pool:
        view, hurried_view, small = star(db), star(hurried), db.create_graph("small", [(1, 2)]).view()
        wanted = view.vertex(0)
        no_room()
        first = start()
        held, waiting = reserved_bytes(), pool.submit(view.vertex, 0)
        assert small.vertex(1).partner == 2
        for ask in (lambda: hurried_view.vertex(0), lambda: hurried_view.vertices([0])):
            with pytest.raises(lca.OverloadedError, match="LCA_QUERY_BYTES"):
                ask()
        assert held > 0
        assert not waiting.done()
        go_on.set()
        assert (waiting.result(), first.result().v) == (wanted, 0)
    assert reserved_bytes() == 0


def test_large_queries_run_together_while_there_is_room(held_up):
    start, _ = held_up
    with lca.open(":memory:", time_limit=20) as db:
        view = star(db)
        first = start()
        assert view.vertex(0).probes > LEAVES
        assert not first.done()


AT_A_HUB = """
import lca, numpy, re
from concurrent.futures import ThreadPoolExecutor
def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024
leaves = numpy.arange(1, 200_000)
graph = lca.open(":memory:", query_bytes=2**24).create_graph("g", numpy.column_stack([0 * leaves, leaves]))
view = graph.create_view("v", "average-clustering")
before = megabytes("VmRSS")
view.vertex(0)
alone = megabytes("VmHWM") - before
with ThreadPoolExecutor(8) as pool:
    list(pool.map(view.vertex, [0] * 8))
    print(alone, megabytes("VmHWM") - before, megabytes("VmRSS") - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
@pytest.mark.skipif(SANITIZED, reason="AddressSanitizer keeps freed memory")
def test_eight_queries_at_a_hub_take_little_more_than_one_and_give_it_back():
    run = subprocess.run([sys.executable, "-c", AT_A_HUB], capture_output=True, text=True, timeout=120, check=True)
    alone, together, kept = map(int, run.stdout.split())
    assert together < 2.5 * alone
    assert kept < alone / 2
