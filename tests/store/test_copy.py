"""A copy has everything that its source had, in any store."""

from contextlib import closing

import pytest

import lca
from lca.engine.database import engine_of
from lca.settings import Settings
from lca.store import open_store
from lca.store.copy import copy_graphs
from tests.store.sample import EDITS


def copy(source, target, *names, **options):
    with closing(open_store(source, Settings())) as old, closing(open_store(target, Settings())) as new:
        return copy_graphs(old, new, names or None, **options)


@pytest.mark.parametrize("kinds", [("folder", "redis"), ("redis", "cluster"), ("cluster", "folder")], ids="-".join)
def test_a_copy_has_the_views_versions_cursors_receipts_and_counts(new_location, open_db, sample, kinds):
    source, target = map(new_location, kinds)
    old = sample.create(db := open_db(source, compact_after=1))
    db.create_graph("torus", lca.Torus([10**6, 10**6])).edit(remove=[(0, 1)])
    old.view().vertices([1, 2, 3])
    assert old.view().stats().queries == 3
    assert copy(source, target) == ["g", "torus"]
    new = (copied := open_db(target)).graph("g")
    assert (copied.graphs(), new.list_views()) == (db.graphs(), old.list_views())
    assert new.view().stats() == old.view().stats()
    assert new.edit(**EDITS[0]) == old.edit(**EDITS[0])
    assert sample.refusals(copied) == {}
    assert copied.graph("torus").neighbor(0, 0).degree == 3
    assert new.edit(add=[(1, 3)], if_version=old.cursor).version == old.version + 1


def test_nothing_is_copied_if_a_name_is_taken_or_unknown(new_location, open_db):
    source, target = new_location("folder"), new_location("redis")
    for name in "ab":
        open_db(source).create_graph(name, [(1, 2)])
    view = (db := open_db(target)).create_graph("b", [(2, 3)]).view()
    with pytest.raises(lca.AlreadyExistsError, match="'b'"):
        copy(source, target)
    with pytest.raises(lca.GraphNotFoundError, match="'c'"):
        copy(source, target, "a", "c")
    assert ([each.name for each in db.graphs()], view.vertex(2).partner) == (["b"], 3)
    assert copy(source, target, "b", replace=True) == ["b"]
    assert view.vertex(2).partner == 1


def test_a_source_that_is_compacted_meanwhile_is_copied_as_it_then_is(location, connect, open_db, sample, monkeypatch):
    graph, source = sample.create(open_db(location)), connect(location)
    target, open_base = open_db(":memory:"), source.open_base

    def compact_first(*arguments):
        monkeypatch.undo()
        graph.compact(keep=2)
        return open_base(*arguments)

    monkeypatch.setattr(source, "open_base", compact_first)
    copy_graphs(source, engine_of(target).store)
    assert target.graph("g").info().oldest_version == len(EDITS) - 1
    assert target.graph("g").view().solution().elements == sample.solution("matching")


def test_a_damaged_source_leaves_the_target_as_it_was(new_location, open_db, sample, tmp_path):
    source, target = tmp_path / "source", new_location("redis")
    sample.create(open_db(source))
    view = open_db(target).create_graph("g", [(2, 3)]).view()
    next(source.glob("bases/*.base")).unlink()
    with pytest.raises(lca.StoreUnavailableError, match="cannot be copied: the file"):
        copy(source, target, replace=True)
    assert view.solution().elements == [(2, 3)]
