"""What a write should say about the decisions that it overrules, drops or makes impossible to honour.

Each note has a count and an example. They are found from the write's own changes outwards, never from the whole graph.
The example is the first in label order, since the order of the changes depends on how the rows are stored.
That order can still decide which chains of pins are found, where the search for them reaches its limit.
"""

from collections.abc import Iterator, Sequence

from lca import columns
from lca.algorithms.matching.scored_parameters import Scored
from lca.engine.decisions.pin_chains import MarkReader, joined_forbids
from lca.engine.decisions.recording import Intent
from lca.engine.state import GraphState
from lca.formats.messages import counted
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.oracle import GraphOracle, Mark
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Edge, Label, element_order, label_order, show

_MARK_WORDS = {Mark.PINNED: "pin", Mark.FORBIDDEN: "forbid"}
_WHY_DROPPED = {
    "edit": "A removed vertex takes them with it. To replace only its edges, use remove_edges_of.",
    "revert": "To leave the marks and capacities as they are, pass keep_decisions=true.",
    "sync": "A JSON export brings its own, in the place of the graph's.",
}


def decision_notes(state: GraphState, after: GraphOracle, changes: Delta, intent: Intent) -> list[str]:
    """`after` is the graph once the `changes` are made. Of their removed edges, only the pinned ones need be listed."""
    notes = list(_pins_without_edges(after, changes.remove)) if changes.remove else []
    if changes.marks or changes.capacities:
        if not state.store.rows_in_process:
            after.fetch(Delta(marks=changes.marks, capacities=changes.capacities).keys())
        marks = MarkReader(after)
        notes += _reversed(changes)
        notes += _dropped(changes, intent)
        notes += _overfull(state, marks, changes)
        notes += _joined(marks, changes)
    return notes


def labels_only_in(graph: Adjacency, data: Adjacency) -> list[Label]:
    """`graph` has all the vertices of `data`."""
    if graph.vertices == data.vertices:
        return []
    labels = graph.labels()
    return columns.to_labels(labels.filter(~ArrayGraph(data).vertices_of(labels)[1]))


def kept_vertices_notes(kept: Sequence[Label], source: str) -> list[str]:
    """Of the vertices that stay though `source`, such as "the data", lacks them."""
    if not kept:
        return []
    return [
        f"This keeps {counted(len(kept), 'vertex', 'vertices')} that {source} lacks, only because of marks or a "
        f"capacity{_such_as(len(kept))} {show(kept[0])}. Their pins still count. To drop one, remove it by an edit."
    ]


def lost_in_load_notes(changes: Delta) -> list[str]:
    """It gives no example, since a load report is stored, and would keep a label that is no longer a vertex."""
    marks = sum(old != Mark.UNMARKED for _, _, old, _ in changes.marks)
    capacities = sum(old is not None for _, old, _ in changes.capacities)
    if not marks and not capacities:
        return []
    return [f"This drops or replaces {_marks_and_capacities(marks, capacities)}. The graph's decisions list them."]


def _marks_and_capacities(marks: int, capacities: int) -> str:
    kinds = (marks, "mark", "marks"), (capacities, "capacity", "capacities")
    return " and ".join(counted(*kind) for kind in kinds if kind[0])


def _such_as(count: int) -> str:
    return ":" if count == 1 else ", such as"


def _pair(u: Label, v: Label) -> str:
    return f"{show(u)} and {show(v)}"


def _reversed(changes: Delta) -> Iterator[str]:
    if found := [(u, v, old, new) for u, v, old, new in changes.marks if old and new]:
        u, v, old, new = min(found, key=lambda mark: element_order(mark[:2]))
        yield (
            f"This replaces {counted(len(found), 'mark by its opposite', 'marks by their opposites')}"
            f"{_such_as(len(found))} the {_MARK_WORDS[Mark(old)]} of {_pair(u, v)} by a {_MARK_WORDS[Mark(new)]}."
        )


def _dropped(changes: Delta, intent: Intent) -> Iterator[str]:
    """A revert or a sync also drops a capacity by setting another, since it names none."""
    marks = [mark for mark in changes.marks if not mark[3] and intent.cause_of_clearing(*mark[:2]) != "edit"]
    capacities = [
        (v, old)
        for v, old, new in changes.capacities
        if old is not None and (intent.cause if new is not None else intent.cause_of_clearing(None, v)) != "edit"
    ]
    if marks:
        u, v, mark, _ = min(marks, key=lambda each: element_order(each[:2]))
        example = f"the {_MARK_WORDS[Mark(mark)]} of {_pair(u, v)}"
    elif capacities:
        v, capacity = min(capacities, key=lambda each: label_order(each[0]))
        example = f"the capacity {capacity:,} of {show(v)}"
    else:
        return
    counts = _marks_and_capacities(len(marks), len(capacities))
    yield f"This drops {counts}{_such_as(len(marks) + len(capacities))} {example}. {_WHY_DROPPED[intent.cause]}"


def _overfull(state: GraphState, marks: MarkReader, changes: Delta) -> Iterator[str]:
    """Among the vertices that get a pin or another capacity."""
    labels = [end for u, v, _, new in changes.marks if new == Mark.PINNED for end in (u, v)]
    labels += [v for v, _, _ in changes.capacities]
    if not labels or not marks.graph.has_marks:
        return
    views = [(name, state.view(name).definition.parameters) for name in sorted(state.manifest.views)]
    matchings = [(name, parameters) for name, parameters in views if isinstance(parameters, Scored)]
    found = []
    for v in dict.fromkeys(labels):
        if (vertex := marks.graph.vertex(v)) is None:
            continue
        if (own := marks.graph.capacity(vertex)) is not None:
            limits: list[tuple[int, str | None]] = [(own, None)]
        else:
            limits = [(parameters.capacity_of(v), name) for name, parameters in matchings]
        if limits and (pins := len(marks.pinned_to(vertex))) > min(limits)[0]:
            found.append((v, pins, *min(limits)))
    if found:
        v, pins, most, view = min(found, key=lambda each: label_order(each[0]))
        limit = f"a capacity of {most:,}" + ("" if view is None else f" in the view {show(view)}")
        yield (
            f"This leaves {counted(len(found), 'vertex', 'vertices')} with more pins than places{_such_as(len(found))} "
            f"{show(v)}, with {counted(pins, 'pin')} and {limit}. A scored matching keeps every pin."
        )


def _joined(marks: MarkReader, changes: Delta) -> Iterator[str]:
    if found := joined_forbids(marks, changes.marks):
        u, v = found[0]
        yield (
            f"A chain of pins now joins {counted(len(found), 'forbidden pair')}"
            f"{_such_as(len(found))} {_pair(u, v)}. A scored clustering follows the pins, and puts the two together."
        )


def _pins_without_edges(after: GraphOracle, removed: Sequence[Edge]) -> Iterator[str]:
    if isinstance(removed, EdgeArrays):
        # So many edges have mostly gone with their vertices.
        ends_stay = after.vertices_of(removed.labels)[1][removed.ends]
        removed = removed.where(ends_stay[:, 0] & ends_stay[:, 1])
    ends = ((u, v, after.vertex(u), after.vertex(v)) for u, v in removed)
    found = [
        (u, v)
        for u, v, first, second in ends
        if first is not None and second is not None and after.mark_of(first, second) == Mark.PINNED
    ]
    if found:
        u, v = min(found, key=element_order)
        yield (
            f"This removes the {'edge' if len(found) == 1 else 'edges'} of "
            f"{counted(len(found), 'pinned pair')}{_such_as(len(found))} {_pair(u, v)}. "
            "A pin needs no edge, so the two stay together until they are unmarked."
        )
