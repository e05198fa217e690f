import pytest

import lca
from lca.engine.queries.answers import NotBriefError
from lca.engine.serving import Backend, SingleQuery


def edge(u, v, view="matching"):
    return SingleQuery("g", view, u, v, None, None)


def test_a_brief_query_that_proves_long_is_handed_back_uncounted():
    with lca.open(":memory:") as db:
        view = db.create_graph("g", [(0, leaf) for leaf in range(1, 30_000)] + [("a", "b")]).view()
        backend = Backend(db)
        assert backend.ask_without_waiting(edge("a", "b")) is None
        answer = view.edge("a", "b")
        assert backend.ask_without_waiting(edge("a", "b")) == (answer, ())
        for ask in backend.ask_without_waiting, backend.ask_briefly:
            with pytest.raises(NotBriefError):
                ask(edge("0", "1"))
        assert (view.stats().queries, view.stats().over_budget) == (2, 0)


def test_an_attached_graph_is_never_asked_on_the_event_loop():
    with lca.open(":memory:") as db:
        db.attach_graph("g", {1: [2], 2: [1]}.get)
        backend = Backend(db)
        assert backend.ask_briefly(edge("1", "2"))[0].member
        assert backend.ask_without_waiting(edge("1", "2")) is None
