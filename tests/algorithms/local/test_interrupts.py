import subprocess
import sys

import networkx as nx
import pytest

from lca.kernel.deadline import Cancellation, CancelledError

# Without a time limit or a budget to speak of, each piece of work here ends only by Ctrl-C.
PROGRAM = """
import signal, lca
db = lca.open(":memory:", time_limit=1e6)
graph = db.create_graph("g", lca.Torus([100] * 6))
view = graph.create_view("deep", "augmenting-matching", phases=8, budget=2**40)
# pyarrow swallows a Ctrl-C that comes while its parts are first imported.
small = db.create_graph("small", [(1, 2)]).view()
small.sensitivity(), small.explain(1), small.vertices([1])
signal.signal(signal.SIGALRM, signal.default_int_handler)
for seconds, work in (
    (0.05, lambda: view.vertex(0)),
    (0.05, lambda: view.explain(0, 1)),
    (0.05, lambda: view.vertices(range(100), strict=False)),
    (0.05, lambda: view.sensitivity()),
    # Long enough for the commit, even under the sanitizers.
    (1, lambda: graph.edit(remove=[(0, 1)])),
):
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        work()
    except KeyboardInterrupt:
        print("stopped")
print(graph.version)
"""


def test_ctrl_c_stops_a_query_a_batch_a_report_and_an_edit():
    ended = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, timeout=120, check=True)
    assert ended.stdout.split() == ["stopped"] * 5 + ["1"], "an edit is committed before its differences are found"


@pytest.mark.parametrize("work", ["vertex", "vertices", "solution", "sensitivity"])
def test_cancelled_work_stops_and_spoils_no_later_answer(load, work):
    _, view = load(nx.barabasi_albert_graph(3000, 4, seed=1), "augmenting-matching", phases=3)
    run = {"vertex": lambda: view.vertex(0), "vertices": lambda: view.vertices([0, 1])}.get(work) or getattr(view, work)
    before = view.vertex(0)
    with Cancellation() as cancellation:
        cancellation.cancel()
        with pytest.raises(CancelledError):
            run()
    assert view.vertex(0) == before
