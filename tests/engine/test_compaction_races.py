"""Two compactions that overlap leave every kept version readable."""

import pytest

from lca.engine.database import engine_of
from lca.engine.writes import compaction


def add_base(db):
    """As a compaction in the background does."""
    catalog = engine_of(db).catalog("g")
    state = catalog.state("g")
    with compaction._base_at(state, state.manifest.version) as base:
        assert compaction._install(catalog, state, base)
    return [each.version for each in catalog.state("g").manifest.bases]


@pytest.mark.parametrize("store", ["folder", "redis"])
def test_compact_does_not_bring_back_a_base_that_was_freed_meanwhile(new_location, open_db, monkeypatch, store):
    location = new_location(store)
    graph, other = open_db(location).create_graph("g", [(0, 1)]), open_db(location)
    for v in (2, 4):
        graph.edit(add=[(v, v + 1)])
        add_base(other)
    graph.edit(add=[(6, 7)])
    install = compaction._install

    def overtaken(*arguments, **named):
        monkeypatch.setattr(compaction, "_install", install)
        assert add_base(other) == [0, 2, 3]
        return install(*arguments, **named)

    monkeypatch.setattr(compaction, "_install", overtaken)
    assert graph.compact(keep=3).oldest_version == 1
    assert open_db(location).graph("g").view().solution(version=1).elements == [(0, 1), (2, 3)]
