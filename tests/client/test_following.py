import contextlib
import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lca
from lca.client import events
from lca.client.failures import RETRIES
from tests.client.gateway import answer, cut_at, keep_silent, problem
from tests.servers import running_server

PAIRS = [(f"u{i}", f"v{i}") for i in range(3)]


def stream(body):
    return answer(200, body, content_type="text/event-stream")


def added(changes, count):
    return [edge for change in itertools.islice(changes, count) for edge in change.added]


@pytest.mark.parametrize(
    "faults",
    [
        [cut_at(b"\n\n")],
        [cut_at(b"data: {", 2)],
        [cut_at(b"}\n", 2)],
        [cut_at(b"\n\n"), answer(502), cut_at(b"\n\n")],
        [stream(b'event: error\ndata: {"code": "store-unavailable", "detail": ""}\n\n')],
        [cut_at(b"\n\n"), *[problem(503, "store-unavailable")] * (RETRIES + 2)],
    ],
    ids=["after an event", "inside an event", "before an event's end", "twice", "by the store", "for long"],
)
def test_a_broken_stream_resumes_with_no_change_lost_or_repeated(gateway, graph, view, faults):
    for pair in PAIRS:
        graph.edit(add=[pair])
    gateway.expect(*faults)
    with contextlib.closing(view.changes(follow=True)) as changes:
        assert added(changes, 3) == PAIRS
        assert len(gateway.seen) == len(faults) + 1
        graph.edit(add=[(8, 9)])
        assert added(changes, 1) == [(8, 9)]


def test_a_silent_connection_is_replaced(gateway, graph, view, monkeypatch):
    monkeypatch.setattr(events, "SILENCE_SECONDS", 0.5)
    graph.edit(add=PAIRS)
    gateway.expect(keep_silent)
    with contextlib.closing(view.changes(follow=True)) as changes:
        assert added(changes, 1) == PAIRS


def test_a_follower_outlives_a_killed_server(tmp_path):
    with running_server(tmp_path) as first, lca.Client(first.url, patience=120) as db:
        graph = db.create_graph("g", [(1, 2)])
        graph.edit(add=PAIRS[:1])
        changes = graph.view().changes(follow=True)
        assert added(changes, 1) == PAIRS[:1]
        first.kill()
        with lca.open(tmp_path) as direct:
            direct.graph("g").edit(add=PAIRS[1:])
        with running_server(tmp_path, port=first.port), contextlib.closing(changes):
            assert added(changes, 1) == PAIRS[1:]


def test_a_stream_ends_when_its_graph_is_deleted(graph, view):
    graph.edit(add=PAIRS)
    changes = view.changes(follow=True)
    assert added(changes, 1) == PAIRS
    graph.delete()
    with pytest.raises(lca.GraphNotFoundError):
        next(changes)


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ([stream(b"")] * (RETRIES + 1), "keeps ending"),
        ([stream(b"data: <html>\n\n")], "did not answer as"),
        ([answer(200, b"<html>")], "did not answer as"),
    ],
)
def test_what_is_not_a_feed_is_an_error(gateway, view, plan, cause):
    gateway.expect(*plan)
    with pytest.raises(lca.StoreUnavailableError, match=cause):
        next(view.changes(follow=True))


@given(st.lists(st.text("a:\u2028\x85\x0b é"), max_size=4), st.sampled_from(["\n", "\r\n"]), st.integers(1, 20))
def test_events_are_the_same_however_the_bytes_are_split(texts, newline, size):
    data = [json.dumps(text, ensure_ascii=False) for text in texts]
    sent = "".join(f"id: {i}{newline}data: {each}{newline * 2}" for i, each in enumerate(data)).encode()
    parser = events.EventParser()
    read = [event for start in range(0, len(sent), size) for event in parser.feed(sent[start : start + size])]
    assert read == [{b"id": b"%d" % i, b"data": each.encode()} for i, each in enumerate(data)]
