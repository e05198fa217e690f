"""A replace keeps a graph's marks unless it has proof that they are lost, and is safe beside a delete."""

import sqlite3
import tempfile
from contextlib import closing, nullcontext

import numpy as np
import pytest

import lca
from lca.engine.database import engine_of
from lca.engine.writes import loading
from tests.store.test_folder_faults import DAMAGE

PAIRS = np.arange(100_000).reshape(-1, 2)
DECISIONS = {"pin": [(0, 1)], "forbid": [(2, 3)], "capacities": {4: 2}}


def decisions_of(graph):
    return graph.neighbors(0).neighbors[0].mark, graph.neighbors(2).neighbors[0].mark, graph.neighbors(4).capacity


def test_a_temporary_folder_that_is_missing_costs_no_marks(tmp_path, open_db, monkeypatch):
    open_db(tmp_path).create_graph("g", PAIRS).edit(**DECISIONS)
    db = open_db(tmp_path, work_bytes=200_000)
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path / "nowhere"))
        with pytest.raises(lca.StoreUnavailableError):
            db.create_graph("g", PAIRS[:3], replace=True)
    assert (db.graph("g").version, decisions_of(db.graph("g"))) == (1, ("pinned", "forbidden", 2))
    assert decisions_of(db.create_graph("g", PAIRS[:3], replace=True)) == ("pinned", "forbidden", 2)


@pytest.mark.parametrize("kind", ["folder", "redis"])
def test_a_store_that_is_out_of_reach_costs_no_marks(new_location, open_db, monkeypatch, kind):
    open_db(location := new_location(kind)).create_graph("g", PAIRS[:3]).edit(**DECISIONS)
    db = open_db(location)

    def fail(*_):
        raise lca.StoreUnavailableError("it cannot be reached.")

    with monkeypatch.context() as patch:
        patch.setattr(engine_of(db).store, "log", fail)
        with pytest.raises(lca.StoreUnavailableError):
            db.create_graph("g", PAIRS[:3], replace=True)
    assert decisions_of(db.graph("g")) == ("pinned", "forbidden", 2)


@pytest.mark.parametrize("damage", DAMAGE)
def test_proven_damage_is_repaired_with_a_note(tmp_path, open_db, damage):
    open_db(tmp_path).create_graph("g", PAIRS).edit(**DECISIONS)
    DAMAGE[damage](*tmp_path.glob("bases/*"))
    graph = open_db(tmp_path).create_graph("g", PAIRS[:3], replace=True)
    assert (decisions_of(graph), "are lost" in graph.load.notes[-1]) == ((None, None, None), True)


def test_a_damaged_record_costs_no_marks(tmp_path, open_db):
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", PAIRS[:4])
        graph.edit(**DECISIONS)
        graph.load_records([{"id": 7, "name": "sound"}])
    with closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as catalogue, catalogue:
        catalogue.execute("UPDATE items SET value = CAST(replace(value, 'sound', 'spoil') AS BLOB) WHERE key = x'37'")
    graph = open_db(tmp_path).create_graph("g", PAIRS[:3], replace=True)
    assert decisions_of(graph) == ("pinned", "forbidden", 2)
    assert "records could not be read" in graph.load.notes[0]


@pytest.mark.parametrize("step", ["_replace", "carried_over", "replaced_manifest"])
@pytest.mark.parametrize("made_again", [False, True])
def test_a_replace_that_races_a_delete_leaves_one_whole_graph(location, open_db, monkeypatch, step, made_again):
    """The rival takes no turn, as when a turn in Redis has run out."""
    db, rival, carry_on = open_db(location), open_db(location), getattr(loading, step)
    db.create_graph("g", PAIRS[:3]).edit(**DECISIONS)
    monkeypatch.setattr(engine_of(rival).store, "writing", lambda *_: nullcontext())

    def delete_first(*given):
        monkeypatch.setattr(loading, step, carry_on)
        rival.delete_graph("g")
        if made_again:
            rival.create_graph("g", [(7, 8)]).edit(pin=[(7, 8)])
        return carry_on(*given)

    monkeypatch.setattr(loading, step, delete_first)
    db.create_graph("g", PAIRS[:3], replace=True)
    graph = open_db(location).graph("g")
    assert (graph.version, decisions_of(graph)) == (2 if made_again else 0, (None, None, None))
    assert graph.view().solution().elements == [(0, 1), (2, 3), (4, 5)]
    assert (7 in list(graph.find("7"))) == made_again
