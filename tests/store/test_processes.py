"""Processes that share a store: writing side by side, and dying at each step of a write."""

import os
import pkgutil
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest

import lca
from lca.engine.database import engine_of
from tests.behaviour import expected
from tests.redis_servers import stored_keys

WRITERS, ROUNDS = 3, 12
OLD, NEW = nx.cycle_graph(300), nx.path_graph(200)
EDIT = {"remove": [(0, 1), (7, 8)], "add": [(0, "a"), (7, 9)]}
EDITED = expected.edited(OLD, **EDIT)


def write(location, start, writer):
    """Extends one path by compare-and-set, and adds edges of its own without looking."""
    results = []
    with lca.open(location, compact_after=100) as db:
        graph = db.graph("g")
        start.wait(120)
        for number in range(ROUNDS):
            results.append(graph.edit(add=[(f"w{writer}", f"w{writer}-{number}")]))
            results.append(extend_path(graph))
    return [(result.version, result.changes["matching"]) for result in results]


def extend_path(graph):
    while True:
        clusters = graph.view("all").solution()
        end = max(v for v, _ in clusters if isinstance(v, int))
        try:
            return graph.edit(add=[(end, end + 1)], if_version=clusters.version)
        except lca.VersionConflictError:
            continue


def test_concurrent_writers_get_one_order_of_versions_and_lose_no_update(location, open_db, processes):
    graph = open_db(location).create_graph("g", [(0, 1)])
    graph.create_view("all", "pivot-clustering")
    with processes.Manager() as manager, ProcessPoolExecutor(WRITERS, processes) as pool:
        start = manager.Barrier(WRITERS)
        running = [pool.submit(write, location, start, writer) for writer in range(WRITERS)]
        acknowledged = sorted((edit for each in running for edit in each.result()), key=lambda edit: edit[0])
    assert [version for version, _ in acknowledged] == list(range(1, 2 * WRITERS * ROUNDS + 1))
    whole = nx.path_graph(WRITERS * ROUNDS + 2)
    whole.add_edges_from((f"w{writer}", f"w{writer}-{number}") for writer in range(WRITERS) for number in range(ROUNDS))
    expected.assert_holds(graph, whole)
    matching = {(0, 1)}
    for _, change in acknowledged:
        assert matching >= set(change.removed)
        matching = matching - set(change.removed) | set(change.added)
    assert matching == set(expected.solution(whole))


WORK = {
    "replace": lambda db: db.create_graph("g", NEW, replace=True),
    "edit": lambda db: db.graph("g").edit(remove_vertices=[5, 6]),
    "compact": lambda db: db.graph("g").compact(),
}
OUTCOME = {"replace": NEW, "edit": expected.edited(EDITED, remove_vertices=[5, 6]), "compact": EDITED}


def die_at(location, work, step):
    """SIGKILL, just before `step` would run."""
    owner, _, name = step.rpartition(".")
    with lca.open(location) as db:
        if owner == "revisions":
            # The methods of a compiled class cannot be replaced, so the store gets a stand-in.
            store = engine_of(db).store
            target = store._revisions = mock.Mock(wraps=store._revisions)
        else:
            target = pkgutil.resolve_name(f"lca.store.{owner}")
        setattr(target, name, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
        WORK[work](db)


def survive(processes, open_db, location, work, step, committed):
    """A process that had the store open all along sees all of the work or none, and can then do it."""
    db = open_db(location)
    view = db.create_graph("g", OLD).create_view("indexed", "greedy-matching", index=True)
    db.graph("g").edit(**EDIT)
    assert view.vertex(0).version == 1
    (doomed := processes.Process(target=die_at, args=(location, work, step))).start()
    doomed.join()
    assert doomed.exitcode == -signal.SIGKILL
    assert view.solution().elements == expected.solution(OUTCOME[work] if committed else EDITED)
    WORK[work](db)
    expected.assert_holds(db.graph("g"), OUTCOME[work])
    return db


@pytest.mark.parametrize(
    ("work", "step", "committed"),
    [
        *((work, "embedded.arrayfile.block_checksums", False) for work in ("replace", "compact")),
        *((work, "embedded.bases.build_index", False) for work in ("replace", "compact")),
        *((work, "revisions.withdraw", False) for work in WORK),
        *((work, "revisions.announce", True) for work in WORK),
        *((work, "embedded.folder.FolderStore._free", True) for work in ("replace", "compact")),
    ],
)
def test_a_process_killed_at_any_step_leaves_a_folder_whole(processes, open_db, tmp_path, work, step, committed):
    survive(processes, open_db, tmp_path, work, step, committed)
    open_db(tmp_path)
    assert sorted(path.suffix for path in Path(tmp_path, "bases").iterdir()) == [".base", ".index"]


@pytest.mark.parametrize(
    ("work", "step", "committed"),
    [
        *((work, "redis.pages.Pages.complete", False) for work in ("replace", "compact")),
        *((work, "redis.pages.Pages.free", True) for work in ("replace", "compact")),
        ("edit", "redis.store.RedisStore._leave", True),
    ],
)
def test_the_keys_of_a_killed_process_are_reclaimed(processes, open_db, own_redis, monkeypatch, work, step, committed):
    url, turn = own_redis.url, "lca:{lca}:turn:g"
    with own_redis.client() as client:
        # Spares the test the wait for the dead process's turn and lease to run out.
        monkeypatch.setitem(WORK, work, lambda db, carry_on=WORK[work]: (client.delete(turn), carry_on(db)))
        db = survive(processes, open_db, url, work, step, committed)
        for base in client.zrange("lca:{lca}:leases", 0, -1):
            client.zadd("lca:{lca}:leases", {base: 1})
    open_db(url)
    assert len(stored_keys(own_redis, "lca:rows:*")) == 1
    db.delete_graph("g")
    assert stored_keys(own_redis) == ["lca:{lca}:graphs", "lca:{lca}:writes"]


FORKING = """
import lca, os, sys
db = lca.open(sys.argv[1])
graph, (gone, alive) = db.create_graph("g", [(1, 2)]), os.pipe()
if child := os.fork():
    graph.edit(add=[(3, 4)])
    db.close()
    os.close(alive)
    sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
os.close(alive)
os.read(gone, 1)
graph.edit(add=[(5, 6)])
"""


def test_a_forked_child_goes_on_after_its_parent_has_closed_the_store(location, open_db):
    subprocess.run([sys.executable, "-c", FORKING, location], check=True, timeout=120)
    assert open_db(location).graph("g").view().solution().elements == [(1, 2), (3, 4), (5, 6)]
