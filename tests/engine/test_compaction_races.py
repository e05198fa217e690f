"""What happens between the reading and the commit of a compaction, or of a write that one overtakes."""

from contextlib import suppress

import pytest

from lca.engine.catalog import Catalog
from lca.engine.database import engine_of
from lca.engine.writes import compaction, erasure, rewrites
from lca.engine.writes.item_commits import TRIES_OUTSIDE_TURN
from lca.errors import OverloadedError, StoreUnavailableError, VersionExpiredError
from lca.store.protocol import BaseGoneError


def add_base(db):
    """As a compaction in the background does."""
    catalog = engine_of(db).catalog("g")
    state = catalog.state("g")
    with compaction._base_at(state, state.manifest.version) as base:
        assert compaction._install(catalog, state, base)
    return [each.version for each in catalog.state("g").manifest.bases]


def test_compact_does_not_bring_back_a_base_that_was_freed_meanwhile(location, open_db, overtake):
    graph, other = open_db(location).create_graph("g", [(0, 1)]), open_db(location)
    for v in (2, 4):
        graph.edit(add=[(v, v + 1)])
        add_base(other)
    graph.edit(add=[(6, 7)])
    bases = []
    overtake(compaction, "_install", lambda: bases.extend(add_base(other)))
    assert (graph.compact(keep=3).oldest_version, bases) == (1, [0, 2, 3])
    assert open_db(location).graph("g").view().solution(version=1).elements == [(0, 1), (2, 3)]


def test_a_compact_that_is_always_overtaken_takes_the_turn(location, open_db, monkeypatch):
    graph, rival = open_db(location).create_graph("g", [(0, 1)]), open_db(location, time_limit=1).graph("g")
    install, edits = compaction._install, []

    def overtaken(*arguments, **named):
        with monkeypatch.context() as plain, suppress(OverloadedError):
            plain.setattr(compaction, "_install", install)
            edits.append(rival.edit(add_vertices=[len(edits) + 2]))
            rival.compact()
        return install(*arguments, **named)

    monkeypatch.setattr(compaction, "_install", overtaken)
    assert graph.compact().oldest_version == len(edits) == TRIES_OUTSIDE_TURN


def test_a_revert_does_not_bring_back_what_was_erased_meanwhile(location, open_db, overtake):
    graph = open_db(location).create_graph("g", [("ana", "ben")])
    graph.edit(remove_vertices=["ben"])
    overtake(rewrites, "_stage_and_commit", open_db(location).graph("g").compact)
    with pytest.raises(VersionExpiredError):
        graph.revert(0)
    assert graph.find().vertices == ["ana"]


@pytest.mark.parametrize("amender", ["erasure", "adoption"])
def test_a_key_that_expired_and_came_again_meanwhile_keeps_its_new_answer(location, open_db, overtake, amender):
    graph, rival = open_db(location).create_graph("g", [("ana", "ben")]), open_db(location).graph("g")
    people = graph.create_view("people", "components")
    graph.adopt_ids({"ana": "ana"})
    people.issue_ids()
    graph.edit(remove_vertices=["ben"])
    assert people.issue_ids(idempotency_key="k").removed == ["ben"]
    graph.edit(add_vertices=["cai"])

    def use_the_key_again():
        rival.compact()
        assert rival.edit(add_vertices=["cai"], idempotency_key="k").version == 2

    if amender == "erasure":
        overtake(erasure._Look, "at", use_the_key_again, after=True)
        graph.compact(keep=2)
    else:
        overtake(Catalog, "write", use_the_key_again)
        graph.adopt_ids({"ana": 7}, replace=True)
    graph.edit(remove_vertices=["cai"])
    assert graph.edit(add_vertices=["cai"], idempotency_key="k").version == 2
    assert graph.find().vertices == ["ana"]


@pytest.mark.parametrize(("is_overtaken", "advice"), [(True, "so try again"), (False, r"gone\. Restore the store")])
def test_a_read_that_writes_keep_overtaking_is_not_called_damage(open_db, is_overtaken, advice):
    db = open_db(":memory:")
    graph = db.create_graph("g", [(0, 1)])

    def read(state):
        if is_overtaken:
            graph.edit(add_vertices=[state.manifest.version + 2])
        raise BaseGoneError("it is gone")

    with pytest.raises(StoreUnavailableError, match=advice):
        engine_of(db).catalog("g").read("g", read)
