"""Handles that travel to other processes."""

import copy
import multiprocessing
import pickle
import shutil
from operator import methodcaller

import pytest

import lca
from tests.behaviour import expected
from tests.behaviour.expected import MIXED


def copied(handle):
    return pickle.loads(pickle.dumps(handle))


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lca.open("store", max_batch_items=5) as db:
        db.create_graph("g", MIXED)
        yield db


def test_a_copy_opens_the_same_folder_with_the_same_settings_from_anywhere(db, tmp_path, monkeypatch):
    handles = db, db.graph("g"), db.graph("g").view()
    monkeypatch.chdir(tmp_path.parent)
    other, graph, view = copied(copied(handles))
    assert view.solution().elements == expected.solution(MIXED)
    assert graph.edit(add=[(100, 101)]).version == other.graph("g").version == db.graph("g").version == 1
    with pytest.raises(lca.TooLargeError):
        copied(view).vertices(range(6))
    other.close()
    assert view.vertex(100).partner == db.graph("g").view().vertex(100).partner == 101


def test_a_pool_of_processes_answers_and_raises_as_the_original(db):
    view = db.graph("g").view()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(methodcaller("solution"), [view]).elements == expected.solution(MIXED)
        assert pool.map(view.vertex, [0, "a"]) == [view.vertex(0), view.vertex("a")]
        with pytest.raises(lca.VertexNotFoundError, match="'nobody' is not a vertex"):
            pool.apply(view.vertex, ["nobody"])


def test_a_copy_does_not_make_an_empty_store_where_the_folder_is_missing(db, tmp_path):
    pickled = pickle.dumps(db.graph("g"))
    db.close()
    shutil.rmtree(tmp_path / "store")
    graph = pickle.loads(pickled)
    with pytest.raises(lca.StoreUnavailableError, match="needs that folder at the same path"):
        graph.info()
    assert not (tmp_path / "store").exists()


def test_what_lives_in_one_process_is_refused(db):
    with lca.open(":memory:") as memory:
        graph = memory.create_graph("g", [(1, 2)])
        for handle in (memory, graph, graph.view()):
            with pytest.raises(lca.UnsupportedError, match="Open a folder or Redis"):
                pickle.dumps(handle)
        assert copy.copy(graph).edges == 1
    with pytest.raises(lca.UnsupportedError, match="attached to this process alone"):
        pickle.dumps(db.attach_graph("mine", {1: [2], 2: [1]}.get).view())
