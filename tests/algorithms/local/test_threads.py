"""A batch on several threads gives what one gives."""

import threading
import time

import networkx as nx
import numpy as np
import pytest

import lca
from lca import columns
from lca.algorithms.local import batches
from lca.algorithms.local.threads import run_together
from lca.algorithms.table import ALGORITHMS, define
from lca.graphs.oracle import Status
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Cancellation, CancelledError, Deadline
from tests.algorithms.graphs import adjacency_of

WHOLE = nx.disjoint_union(nx.gnm_random_graph(3000, 1400, seed=1), nx.random_regular_graph(5, 300, seed=1))
GRAPH = ArrayGraph(adjacency_of(WHOLE))


@pytest.fixture
def helpers(monkeypatch):
    """The threads that batches have started."""
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (started.append(self), start(self))[1])
    return lambda: [thread for thread in started if thread.name == "lca-batch"]


@pytest.mark.parametrize("algorithm", [name for name, row in ALGORITHMS.items() if row.local])
def test_threads_change_no_answer_and_no_count(algorithm, helpers):
    spec, random = define(algorithm, {}).oracle_spec, np.random.default_rng(0)
    questions = [[random.integers(-50, len(WHOLE), 20_000)]]
    if ALGORITHMS[algorithm].edge:
        questions.append(random.choice(np.array(WHOLE.edges), 10_000).T.copy())
    for asked in questions:
        one, four = (
            batches.ask_many(spec, GRAPH, list(map(columns.column, asked)), 300, Deadline(), threads=threads)
            for threads in (1, 4)
        )
        for field in ("status", "member", "probes", "named_counts", "named"):
            assert np.array_equal(getattr(one, field), getattr(four, field)), field
    assert len(helpers()) == 3 * len(questions)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_setting_gives_a_batch_and_a_part_their_threads(threads, helpers):
    with lca.open(":memory:", threads=threads, work_bytes=2**16) as db:
        view = db.create_graph("g", nx.cycle_graph(30_000)).view()
        view.vertices(range(30_000))
        view.solution(part=0, parts=2)
    assert len(helpers()) == 2 * (threads - 1)


def test_a_short_batch_starts_no_thread(helpers):
    spec = define("greedy-matching", {}).oracle_spec
    batches.ask_many(spec, GRAPH, [columns.column(range(16))], 300, Deadline(), threads=4)
    assert not helpers()


def ask_for_a_minute(deadline):
    """Each pair is far apart on a long cycle."""
    graph, us = ArrayGraph(adjacency_of(nx.cycle_graph(10_000))), np.arange(100_000) % 5000
    asked = [columns.column(us), columns.column(us + 5000)]
    return batches.ask_many(define("components", {}).oracle_spec, graph, asked, 10**6, deadline(), threads=3)


def test_the_deadline_ends_every_thread(helpers):
    answers = ask_for_a_minute(lambda: Deadline(0.2))
    assert set(answers.status) == {Status.OK, Status.OUT_OF_TIME}
    assert answers.member[answers.status == Status.OK].all()
    assert not any(thread.is_alive() for thread in helpers())


def test_a_cancellation_ends_every_thread(helpers):
    def cancelled_soon():
        threading.Timer(0.2, cancellation.cancel).start()
        return Deadline()

    began = time.process_time()
    cancellation = Cancellation()
    with cancellation, pytest.raises(CancelledError):
        ask_for_a_minute(cancelled_soon)
    assert time.process_time() - began < 3
    assert not any(thread.is_alive() for thread in helpers())


def test_an_error_in_one_thread_stops_the_others_and_is_raised():
    stopped = threading.Event()

    def work():
        if threading.current_thread().name == "lca-batch":
            raise lca.UnsupportedError("in a helper")
        assert stopped.wait(20)

    with pytest.raises(lca.UnsupportedError, match="in a helper"):
        run_together(work, stopped.set, 2)


def test_batches_at_once_share_the_threads_and_none_waits():
    inner, caller = [], threading.current_thread()

    def work():
        if threading.current_thread() is caller:
            run_together(lambda: inner.append(threading.current_thread()), lambda: None, 2)

    run_together(work, lambda: None, 2)
    assert inner == [caller]
