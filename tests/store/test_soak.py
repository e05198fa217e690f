"""Two workers take every kind of write at once, while they and Redis are killed.

Each write has a key, and is sent until it is answered. Afterwards the answers must be one history: a version each, with
no gap, whose differences, feed and last graph equal the reference's.
"""

import itertools
import random
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import networkx as nx
import pytest
import uvicorn
from lca.app.server.main import create_app
from lca.app.server.settings import ServerSettings
from redis import ResponseError

import lca
from tests.behaviour import expected
from tests.store.driving import rows_of

WORKERS, EDITORS, KILLS_PER_GRAPH, VERTICES = 2, 4, 10, 24
# Bases are written, versions expire and syncs are too large for the log, all the time.
SETTINGS = {"compact_after": 150, "keep_versions": 40, "max_edit_edges": 12, "log_level": "error"}
START = nx.gnm_random_graph(VERTICES, 40, seed=1)


def work(listener, location):
    app = create_app(settings=ServerSettings.read(store=location, **SETTINGS))
    uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])


class Workers:
    """They share a port, as those of `lca serve` do. Each is a fork, so that a new one starts at once."""

    def __init__(self, processes, location, listener):
        self._processes, self._arguments = processes, (listener, location)
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self._running = [self._start() for _ in range(WORKERS)]

    def _start(self):
        (worker := self._processes.Process(target=work, args=self._arguments)).start()
        return worker

    def kill(self, number, *, for_good=False):
        self._running[number].kill()
        self._running[number].join()
        if not for_good:
            self._running[number] = self._start()


def until_answered(call, *arguments, **named):
    end = time.monotonic() + 120
    while True:
        try:
            return call(*arguments, **named)
        except (lca.StoreUnavailableError, lca.OverloadedError) as error:
            if time.monotonic() > end or "damaged" in error.detail or "cannot be read" in error.detail:
                raise
            time.sleep(0.01)


def solution_of(graph, view):
    return expected.solution(graph, seed=0 if view == "matching" else int(view.removeprefix("seed-")))


class Traffic:
    """The users of one graph, and all that they were told."""

    def __init__(self, graph, seed):
        self.graph, self.seed, self.stop = graph, seed, threading.Event()
        self.writes, self.followed = [], []
        self._keys, self._starting, self._in_flight = itertools.count(), threading.Lock(), {}

    @property
    def latest(self):
        return max((result.version for _, _, result in self.writes[-20:]), default=0)

    @contextmanager
    def _key(self):
        with self._starting:
            key = f"key-{next(self._keys)}"
            self._in_flight[key] = self.latest
        try:
            yield key
        finally:
            del self._in_flight[key]

    def _write(self, chance, kind, asked):
        method = getattr(self.graph, kind)
        with self._key() as key:
            result = until_answered(method, **asked, idempotency_key=key)
            self.writes.append((kind, asked, result))
            if chance.random() < 0.2:
                again = until_answered(method, **asked, idempotency_key=key)
                assert (again.cursor, again.edges_added) == (result.cursor, result.edges_added)
                assert kind != "edit" or again.changes["matching"] == result.changes["matching"]

    def edit(self, chance):
        pairs = [tuple(chance.sample(range(VERTICES), 2)) for _ in range(4)]
        gone = chance.sample(range(VERTICES), chance.random() < 0.1)
        self._write(chance, "edit", {"add": pairs[:2], "remove": pairs[2:], "remove_vertices": gone})

    def sync_or_revert(self, chance):
        time.sleep(0.02)
        if chance.random() < 0.5:
            self._write(chance, "sync", {"data": list(nx.gnm_random_graph(VERTICES, 40, chance.randrange(99)).edges)})
            return
        with suppress(lca.VersionExpiredError):
            self._write(chance, "revert", {"version": max(0, self.latest - chance.randrange(6))})

    def compact(self, _chance):
        """It erases keys at any age, so it keeps the versions of the writes that are still being sent."""
        time.sleep(0.2)
        with self._starting:
            floor = min(self._in_flight.copy().values(), default=self.latest)
            latest = until_answered(self.graph.info).version
            # The keys of versions that have expired already go too, whatever `keep` is.
            if (keep := max(1, latest - floor) + EDITORS + 2) <= SETTINGS["keep_versions"]:
                until_answered(self.graph.compact, keep=keep)

    def add_and_delete_a_view(self, chance):
        seed = chance.randrange(1, 4)
        until_answered(self.graph.create_view, f"seed-{seed}", "greedy-matching", seed=seed, index=seed == 1)
        time.sleep(0.05)
        with suppress(lca.ViewNotFoundError):
            until_answered(self.graph.delete_view, f"seed-{seed}")

    def follow(self, _chance):
        """Until the feed has expired."""
        view = until_answered(self.graph.view)
        solution = until_answered(view.solution)
        pairs, cursor = set(solution), solution.cursor
        with suppress(lca.VersionExpiredError):
            while not self.stop.wait(0.02):
                feed = until_answered(view.changes, cursor)
                for change in feed:
                    if not change.complete:
                        return
                    pairs = pairs.difference(change.removed).union(change.added)
                    self.followed.append((change.version, pairs))
                cursor = feed.cursor

    def repeat(self, number, step):
        chance = random.Random(f"{self.seed} {number}")
        try:
            while not self.stop.is_set():
                step(chance)
        finally:
            self.stop.set()

    @contextmanager
    def running(self):
        steps = [*[self.edit] * EDITORS, self.sync_or_revert, self.compact, self.add_and_delete_a_view, self.follow]
        with ThreadPoolExecutor(len(steps)) as threads:
            users = [threads.submit(self.repeat, *each) for each in enumerate(steps)]
            try:
                yield
            finally:
                self.stop.set()
            for user in users:
                user.result()

    def check(self):
        """Gives the number of differences that it compared."""
        states, compared = [START], 0
        for kind, asked, result in sorted(
            self.writes, key=lambda write: (write[2].version, not made_version(write[2]))
        ):
            before = states[-1]
            if kind == "edit":
                after = expected.edited(before, **asked)
            else:
                after = nx.Graph(asked["data"]) if kind == "sync" else states[asked["version"]]
            assert made_version(result) == (rows_of(before) != rows_of(after))
            if made_version(result):
                states.append(after)
            assert result.version == len(states) - 1
            assert kind != "edit" or result.changes["matching"].complete
            for view, change in result.changes.items():
                if change.complete:
                    wanted = expected.difference(solution_of(before, view), solution_of(after, view))
                    assert (change.added, change.removed) == wanted
                    compared += 1
        for version, pairs in self.followed:
            assert pairs == set(solution_of(states[version], "matching"))
        export = until_answered(self.graph.export)
        assert export.version == len(states) - 1
        assert {expected.pair(edge[:2]) for edge in export.edges} == set(map(expected.pair, states[-1].edges))
        return compared


def made_version(result):
    return any((result.edges_added, result.edges_removed, result.vertices_added, result.vertices_removed))


def free_turns(redis):
    """Spares the test the wait for a dead process's turn to run out. The living then race without turns."""
    with redis.client() as client:
        for turn in client.keys("*:turn:*"):
            client.delete(turn)


SOAK = [pytest.mark.soak, pytest.mark.timeout(3600)]


@pytest.mark.parametrize("kills", [KILLS_PER_GRAPH, pytest.param(1000, marks=SOAK)])
@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_no_write_is_lost_or_doubled_and_every_difference_is_right(request, processes, tmp_path, kind, kills):
    redis = request.getfixturevalue("own_redis") if kind == "redis" else None
    chance, compared = random.Random(0), 0
    with socket.create_server(("127.0.0.1", 0)) as listener:
        workers = Workers(processes, redis.url if redis else str(tmp_path / "store"), listener)
        for number in range(WORKERS):
            request.addfinalizer(lambda number=number: workers.kill(number, for_good=True))
        with lca.Client(workers.url, patience=0) as db:
            for seed in range(kills // KILLS_PER_GRAPH):
                traffic = Traffic(until_answered(db.create_graph, f"g{seed}", START), seed)
                with traffic.running():
                    for kill in range(KILLS_PER_GRAPH):
                        enough = len(traffic.writes) + chance.randrange(5, 25)
                        while len(traffic.writes) < enough and not traffic.stop.wait(0.003):
                            continue
                        if redis and kill % 5 == 2:
                            redis.kill()
                            redis.start()
                        else:
                            workers.kill(chance.randrange(WORKERS))
                        if redis:
                            free_turns(redis)
                compared += traffic.check()
                until_answered(traffic.graph.delete)
                if redis:
                    # Or each restart would replay the writes of all the graphs so far.
                    with redis.client() as client, suppress(ResponseError):
                        client.bgrewriteaof()
    print(f"{compared:,} differences were compared over {kills:,} kills.")
    assert compared >= 5 * kills
