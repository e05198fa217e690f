"""Small keyed edits in process. This module also runs under release 0.2.0, so it imports only what that has."""

import random
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lca
from lca.engine.database import engine_of
from lca.engine.writes.edits import QueuedEdit
from lca.models import Edit

KEPT, WARM_UP = 200, 640


def small_edits(vertices: int, seed: int) -> Iterator[dict[str, Any]]:
    """As `edits.lua`: each adds a random edge, or removes one that was added a while ago."""
    chance, added = random.Random(seed), deque[list[int]]()
    while True:
        added.append(chance.sample(range(vertices), 2))
        yield {"add": [added[-1]]}
        if len(added) > KEPT:
            yield {"remove": [added.popleft()]}


def load(store: Path, edges: object) -> None:
    with lca.open(store) as db:
        db.create_graph("edited", edges)


def _commit_group(db: lca.Database, group: list[QueuedEdit]) -> None:
    """Threads could not be made to fill a group, so this goes past the queue."""
    engine = engine_of(db)
    if hasattr(engine, "edit_queue"):
        results = engine.edit_queue.commit("edited", group, 60)
    else:
        results = [outcome.answer() for outcome in engine.commit_edits("edited", group)]
    assert all(result.changes["matching"].complete for result in results)


def _groups(edits: Iterator[dict[str, Any]], count: int, size: int) -> list[list[QueuedEdit]]:
    return [[QueuedEdit(Edit(**next(edits)), uuid.uuid4().hex) for _ in range(size)] for _ in range(count // size)]


def in_groups(store: Path, vertices: int, count: int, size: int) -> float:
    """The processor time of an edit, with any compaction that these bring on."""
    edits = small_edits(vertices, 0)
    with lca.open(store) as db:
        for group in _groups(edits, WARM_UP, size):
            _commit_group(db, group)
        groups, began = _groups(edits, count, size), time.process_time()
        while groups:
            _commit_group(db, groups.pop())
    return (time.process_time() - began) / count


def one_by_one(store: Path, vertices: int, count: int) -> float:
    """The seconds of an edit."""
    edits = small_edits(vertices, 0)
    with lca.open(store) as db:
        graph, began = db.graph("edited"), 0.0
        for number in range(WARM_UP + count):
            if number == WARM_UP:
                began = time.perf_counter()
            graph.edit(**next(edits), idempotency_key=uuid.uuid4().hex)
        return (time.perf_counter() - began) / count


def query_beside(db: lca.Database, flooded: lca.Database | None, vertices: int, seconds: float) -> float:
    """The processor time of a query of the graph `quiet`, while a thread edits the graph `edited` of `flooded`."""
    view, chance, done = db.graph("quiet").view(), random.Random(0), threading.Event()

    def flood() -> None:
        edits = small_edits(vertices, time.time_ns())
        while flooded is not None and not done.is_set():
            _commit_group(flooded, _groups(edits, 32, 32)[0])

    (writer := threading.Thread(target=flood)).start()
    end, began, count = time.monotonic() + seconds, time.thread_time(), 0
    while time.monotonic() < end:
        view.vertex(chance.randrange(vertices // 2))
        count += 1
    spent = time.thread_time() - began
    done.set()
    writer.join()
    return spent / count
