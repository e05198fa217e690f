"""SIGKILL at any moment of a process in which many threads edit, so mostly inside a group of edits.

Each edit joins a hub to two new vertices, so one that was half applied or doubled would show.
"""

import itertools
import json
import os
import random
import threading
import time
from multiprocessing.connection import wait

import networkx as nx
import pytest

import lca
from tests.behaviour import expected

THREADS, KILLS_PER_GRAPH = 8, 4
# Bases are written and versions expire all the time.
SETTINGS = {"compact_after": 300, "keep_versions": 10}


def edges_of(key):
    return [(0, f"{key}.a"), (f"{key}.a", f"{key}.b")]


def edit_until_killed(location, name, life, journal, running):
    """Writes a line before each edit is sent, and another with its answer."""
    graph, descriptor = lca.open(location, **SETTINGS).graph(name), os.open(journal, os.O_WRONLY | os.O_APPEND)

    def keep_editing(thread):
        for number in itertools.count():
            key = f"{life}.{thread}.{number}"
            os.write(descriptor, json.dumps([key, None]).encode() + b"\n")
            result = graph.edit(add=edges_of(key), idempotency_key=key)
            os.write(descriptor, json.dumps([key, result.model_dump_json()]).encode() + b"\n")
            if (thread, number) == (0, 0):
                running.send(None)

    for thread in range(1, THREADS):
        threading.Thread(target=keep_editing, args=[thread]).start()
    keep_editing(0)


def retry_everything(graph, journal):
    """The answers by key, and how many edits were committed without being acknowledged."""
    lines = [line for line in journal.read_text().splitlines() if line.endswith("]")]
    acknowledged, latest = dict(map(json.loads, lines)), graph.version
    answers = {key: graph.edit(add=edges_of(key), idempotency_key=key) for key in acknowledged}
    for key, first in acknowledged.items():
        assert first is None or (answers[key].model_dump_json(), answers[key].version <= latest) == (first, True)
    return answers, sum(first is None and answers[key].version <= latest for key, first in acknowledged.items())


def check_history(graph, answers):
    """The answers are one version each, with no gap, and their differences lead to the reference's matching."""
    in_order = sorted(answers.items(), key=lambda item: item[1].version)
    assert [result.version for _, result in in_order] == list(range(1, graph.version + 1))
    whole, matching = nx.Graph([(0, 1)]), {(0, 1)}
    for key, result in in_order:
        change = result.changes["matching"]
        assert (result.edges_added, change.complete, matching >= set(change.removed)) == (2, True, True)
        whole.add_edges_from(edges_of(key))
        matching = matching - set(change.removed) | set(change.added)
    assert (graph.vertices, graph.edges) == (len(whole), len(whole.edges))
    assert expected.in_order(matching) == expected.solution(whole) == graph.view().solution().elements


SOAK = [pytest.mark.soak, pytest.mark.timeout(3600)]


@pytest.mark.parametrize(
    ("kind", "kills"),
    [("folder", 4), ("redis", 4), pytest.param("folder", 1000, marks=SOAK), pytest.param("redis", 200, marks=SOAK)],
)
def test_no_edit_is_lost_halved_or_doubled_and_a_retry_gets_its_first_answer(
    request, processes, new_location, open_db, tmp_path, kind, kills
):
    location, journal, delays, unacknowledged = new_location(kind), tmp_path / "journal", random.Random(0), 0
    db = open_db(location, **SETTINGS)
    for start in range(0, kills, KILLS_PER_GRAPH):
        graph, answers = db.create_graph(f"g{start}", [(0, 1)]), {}
        for life in range(start, start + KILLS_PER_GRAPH):
            journal.write_text("")
            started, running = processes.Pipe(duplex=False)
            writer = processes.Process(target=edit_until_killed, args=(location, graph.name, life, journal, running))
            writer.start()
            try:
                assert wait([started, writer.sentinel], 50) == [started]
                time.sleep(delays.uniform(0, 0.03))
            finally:
                writer.kill()
                writer.join()
            if kind == "redis":
                # Spares the test the wait for the dead process's turn to run out.
                with request.getfixturevalue("shared_redis").client() as client:
                    for turn in client.keys(f"{location.rpartition('=')[2]}:*:turn:*"):
                        client.delete(turn)
            retried, cut_off = retry_everything(graph, journal)
            answers, unacknowledged = answers | retried, unacknowledged + cut_off
        check_history(graph, answers)
        graph.delete()
    assert unacknowledged >= kills // 10
