"""A process that is paused stops no reader of a folder, and one that only reads stops nobody."""

import os
import random
import signal
import time

import lca
from lca.store.embedded.locks import locked


def keep_asking(folder, running):
    view = lca.open(folder).graph("g").view()
    view.vertex(1)
    running.send(None)
    while True:
        view.vertex(1)
        view.stats()


def test_opening_and_asking_need_no_lock(tmp_path, open_db):
    open_db(tmp_path).create_graph("g", [(1, 2)]).edit(add=[(3, 4)])
    with locked(tmp_path), lca.open(tmp_path) as db:
        view = db.graph("g").view()
        assert (view.vertex(3).partner, view.stats().queries) == (4, 1)
    assert open_db(tmp_path).graph("g").view().stats().queries == 1


def test_a_reader_that_is_paused_at_any_moment_holds_up_no_writer(tmp_path, open_db, processes):
    graph, delays = open_db(tmp_path).create_graph("g", [(1, 2)]), random.Random(0)
    started, running = processes.Pipe(duplex=False)
    (reader := processes.Process(target=keep_asking, args=(tmp_path, running))).start()
    try:
        started.recv()
        for version in range(1, 21):
            time.sleep(delays.uniform(0, 0.01))
            os.kill(reader.pid, signal.SIGSTOP)
            assert graph.edit(add=[(0, version + 2)]).version == version
            if version % 5 == 0:
                with lca.open(tmp_path) as db:
                    assert db.graph("g").view().vertex(1).version == version
            os.kill(reader.pid, signal.SIGCONT)
    finally:
        reader.kill()
        reader.join()
