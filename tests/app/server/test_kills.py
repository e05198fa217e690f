"""SIGKILL while loads, edits and compactions run. Each graph is disjoint edges, so its matching is all of it."""

import contextlib
import itertools
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import lca
from tests.app.server.talk import eventually
from tests.servers import running_server


def edges_at(version):
    return [(2 * i, 2 * i + 1) for i in range(3 * version, 3 * version + 2000)]


def edit(db, version):
    db.graph("edited").edit(remove=edges_at(version - 1)[:3], add=edges_at(version)[-3:])


def replace(db, version):
    db.create_graph("replaced", edges_at(version), replace=True)


def compact(db, _):
    db.graph("edited").compact(keep=2)


def repeat(work, db, acknowledged):
    with contextlib.suppress(lca.StoreUnavailableError):
        for version in itertools.count(acknowledged[work] + 1):
            work(db, version)
            acknowledged[work] = version


def work_until_killed(server, acknowledged, delay):
    before = dict(acknowledged)
    with lca.Client(server.url, patience=0) as db, ThreadPoolExecutor(3) as threads:
        running = [threads.submit(repeat, work, db, acknowledged) for work in before]
        try:
            eventually(lambda: all(acknowledged[work] > before[work] for work in before))
            time.sleep(delay)
        finally:
            server.kill()
        for each in running:
            each.result()


@pytest.mark.parametrize("kills", [2, pytest.param(100, marks=[pytest.mark.soak, pytest.mark.timeout(3600)])])
def test_a_killed_server_loses_nothing_acknowledged_and_leaves_nothing_half_done(tmp_path, kills):
    acknowledged, delays = {edit: 0, replace: 0, compact: 0}, random.Random(0)
    with lca.open(tmp_path) as db:
        for name in "edited", "replaced":
            db.create_graph(name, edges_at(0))
    for _ in range(kills):
        with running_server(tmp_path) as server:
            work_until_killed(server, acknowledged, delays.uniform(0, 0.2))
        with lca.open(tmp_path) as db:
            for name, work in ("edited", edit), ("replaced", replace):
                solution = db.graph(name).view().solution()
                assert solution.version - acknowledged[work] in (0, 1)
                assert solution.elements == edges_at(solution.version)
                acknowledged[work] = solution.version
