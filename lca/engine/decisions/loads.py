"""The decisions of a load that does not keep the graph's marks and capacities, because its data brings its own."""

from collections.abc import Iterator

from lca.engine.decisions import layout
from lca.engine.decisions.layout import COLLECTION
from lca.engine.decisions.ledger import Ledger, in_steps
from lca.engine.decisions.recording import MARK_KINDS, Decided, Intent, decisions_of
from lca.engine.state import GraphState
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta, combine
from lca.models import Torus

_MARKS = {kind: mark for mark, kind in MARK_KINDS.items()}


def in_force(state: GraphState) -> Delta:
    """What the collection has, as changes to a graph with no marks or capacities. The graph itself is not read."""
    delta = Delta()
    for entry in _entries_in_force(state) if COLLECTION in state.manifest.collections else ():
        assert entry.v is not None
        if entry.u is None:
            delta.capacities.append((entry.v, None, entry.capacity))
        else:
            delta.marks.append((entry.u, entry.v, 0, int(_MARKS[entry.kind])))
    return delta


def _entries_in_force(state: GraphState) -> Iterator[layout.Entry]:
    ledger = Ledger(state, state.manifest.version)
    for ids in in_steps(ledger.ids(layout.IN_FORCE, b"")):
        yield from ledger.entries(ids)


def decided_by_load(before: Delta, graph: Adjacency | Torus, version: int, write: layout.Write) -> Decided:
    """`before` is what was in force."""
    clearing = Delta(
        marks=[(u, v, mark, 0) for u, v, _, mark in before.marks],
        capacities=[(v, places, None) for v, _, places in before.capacities],
    )
    after = Delta() if isinstance(graph, Torus) else decisions_of(graph)
    return Decided(combine([clearing, after]) if len(clearing) else after, version, Intent("load"), write)
