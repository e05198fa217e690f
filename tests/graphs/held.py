"""Edits that hold and release edges, and what they must do to a networkx graph."""

from lca.engine.writes.resolving import resolve
from lca.graphs.edits.holds import settle_holds
from lca.models import Edit
from tests import reference
from tests.behaviour import expected

LISTS_OF_PAIRS = ("pinned", "forbidden", "held")


def edited_with_holds(graph, *, hold=(), release=(), **edit):
    after = expected.edited(graph, **edit)
    held = reference.marked(graph, "held") - set(map(frozenset, release)) | set(map(frozenset, hold))
    after.graph["held"] = held & reference.candidates(after).keys()
    return after


def with_some_held(graph, chance):
    edges = expected.in_order(map(expected.pair, graph.edges))
    return edited_with_holds(graph, hold=[ends for ends in edges if chance.random() < 0.4])


def random_held_edit(graph, chance):
    """Some of the pairs are no edges, or have marks. Some of these edits do nothing else."""
    edit = expected.random_scored_edit(graph, chance) if chance.random() < 0.7 else {}
    pairs = expected.in_order({*map(expected.pair, [*graph.edges, *expected.edited(graph, **edit).edges])})
    for ends in chance.sample(pairs, min(len(pairs), chance.randint(0, 4))):
        edit.setdefault(chance.choice(["hold", "hold", "release"]), []).append(ends)
    return edit


def held_edit(graph, edit, version):
    """The delta of an edit on a graph oracle."""
    others = {name: items for name, items in edit.items() if name not in ("hold", "release")}
    delta = resolve(Edit(**others), graph, 100, version=version).delta
    delta.release.clear()
    settle_holds(graph, delta, edit.get("hold", ()), edit.get("release", ()))
    return delta


def as_export(graph):
    """The JSON of an export, parsed."""
    pairs = {name: expected.in_order(map(expected.pair, reference.marked(graph, name))) for name in LISTS_OF_PAIRS}
    return {
        "export": 1,
        "edges": list(graph.edges(data="weight", default=1)),
        "vertices": list(graph),
        "capacities": [(v, capacity) for v, capacity in graph.nodes(data="capacity") if capacity is not None],
        **pairs,
    }
