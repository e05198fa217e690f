import io
import os
from email.utils import formatdate

import httpx
import pytest

import lca
from lca.client.failures import RETRIES, Retries, refusal
from tests.client.gateway import answer, cut_at, keep_silent, lose_answer, problem

OVERLOADED = problem(503, "overloaded")


@pytest.mark.parametrize(
    "fault", [lose_answer, cut_at(b"member"), answer(502), answer(429), problem(503, "store-unavailable"), OVERLOADED]
)
def test_a_question_is_asked_again_after_a_passing_fault(gateway, view, fault):
    gateway.expect(fault, fault)
    assert view.vertex(1).partner == 2
    assert len(gateway.seen) == 3


def test_a_solution_that_was_cut_short_is_fetched_again(gateway, view):
    gateway.expect(cut_at(b"cursor"))
    assert view.solution().elements == [(1, 2)]
    assert len(gateway.seen) == 2


def test_an_edit_whose_answer_was_lost_is_made_once(gateway, graph):
    gateway.expect(lose_answer, lose_answer)
    result = graph.edit(add=[(3, 4)], if_version=0)
    assert len(gateway.seen) == 3
    assert (result.version, result.edges_added, result.changes["matching"].added) == (1, 1, [(3, 4)])
    assert graph.version == 1


def test_two_calls_of_one_edit_are_two_edits(graph):
    assert [graph.edit(add=[(3, 4)]).edges_added for _ in range(2)] == [1, 0]


def test_a_replace_or_a_deletion_that_may_have_happened_is_not_repeated(gateway, db, graph):
    gateway.expect(lose_answer)
    with pytest.raises(lca.StoreUnavailableError, match="may have been done"):
        db.create_graph("g", [(5, 6)], replace=True)
    assert graph.version == 1
    gateway.expect(lose_answer)
    with pytest.raises(lca.StoreUnavailableError, match="may have been done"):
        graph.delete()
    assert len(gateway.seen) == 1


def test_a_load_that_was_turned_away_is_sent_again_from_where_it_began(gateway, db):
    file = io.BytesIO(b"8 9\n1 2\n3 4\n")
    file.readline()
    gateway.expect(OVERLOADED)
    assert db.create_graph("g", file).view().solution().elements == [(1, 2), (3, 4)]
    assert gateway.seen[0].body == gateway.seen[1].body


def test_a_pipe_is_never_sent_twice(gateway, db):
    reading, writing = os.pipe()
    os.write(writing, b"1 2\n")
    os.close(writing)
    gateway.expect(OVERLOADED)
    with os.fdopen(reading, "rb") as pipe, pytest.raises(lca.OverloadedError):
        db.create_graph("g", pipe)
    assert db.graphs() == []


def test_a_refusal_is_final(gateway, view):
    gateway.expect()
    with pytest.raises(lca.EdgeNotFoundError):
        view.edge(1, 3)
    assert len(gateway.seen) == 1


def test_a_fault_that_stays_ends_the_retries_but_overload_is_waited_out(gateway, view):
    gateway.expect(*[problem(503, "store-unavailable")] * (RETRIES + 2))
    with pytest.raises(lca.StoreUnavailableError, match="as planned"):
        view.edge(1, 2)
    assert len(gateway.seen) == RETRIES + 1
    gateway.expect(*[OVERLOADED] * (RETRIES + 2))
    assert view.edge(1, 2).member


@pytest.mark.parametrize(("patience", "fault"), [(0, OVERLOADED), (30, problem(503, "overloaded", retry_after="3600"))])
def test_no_retry_comes_after_the_patience_has_run_out(connect, gateway, patience, fault):
    gateway.expect(fault)
    with connect(gateway.url, patience=patience) as db, pytest.raises(lca.OverloadedError):
        db.graphs()


def test_work_that_outlasts_the_timeout_is_not_asked_for_again(connect, gateway):
    gateway.expect(keep_silent)
    with connect(gateway.url, timeout=0.2) as db, pytest.raises(lca.StoreUnavailableError, match="timeout"):
        db.graphs()


@pytest.mark.parametrize(("header", "least"), [("7", 7), (formatdate(2**33, usegmt=True), 2**31), ("soon", 0)])
def test_a_pause_is_as_long_as_retry_after_asks(header, least):
    failure = refusal(httpx.Response(429, headers={"Retry-After": header}), "there", "/v1/graphs")
    assert Retries(patience=2**34).pause_after(failure) > least
