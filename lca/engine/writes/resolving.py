"""Works out the net effect of an edit on one version."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.engine.queries.similar_labels import label_hint
from lca.errors import InvalidRequestError, TooLargeError, VertexNotFoundError
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.holds import settle_holds
from lca.graphs.edits.net_edges import keys_named, net_edges
from lca.graphs.oracle import GraphOracle, Mark
from lca.graphs.sides import on_sides, side_of
from lca.kernel import ranks
from lca.kernel.deadline import Deadline
from lca.labels import Edge, Label, check_length, edge, same_key, show
from lca.models import Edit
from lca.settings import Settings

# From this many on, removed edges stay in arrays.
MANY_EDGES = 20_000
MARK_LISTS = {"pin": Mark.PINNED, "forbid": Mark.FORBIDDEN, "unmark": Mark.UNMARKED}


def check_size(edit: Edit, settings: Settings) -> None:
    most = settings.max_edit_edges
    for count, kind in (
        (len(edit.add) + len(edit.remove) + len(edit.pin) + len(edit.forbid) + len(edit.unmark), "edges"),
        (len(edit.add_vertices) + len(edit.remove_vertices) + len(edit.capacities), "vertices"),
    ):
        if count > most:
            raise TooLargeError(
                f"the edit lists {count:,} {kind}, and the limit is {most:,} (LCA_MAX_EDIT_EDGES). Split it."
            )


def side_notes(edit: Edit, two_sided: bool) -> list[str]:
    """What looks wrong in an edit of a graph that was loaded with `bipartite`."""
    if not two_sided:
        return []
    pairs = [*((u, v) for u, v, _ in edit.add), *edit.remove, *edit.pin, *edit.forbid, *edit.unmark]
    singles = [*edit.add_vertices, *edit.remove_vertices, *(v for v, _ in edit.capacities)]
    sides = [(side_of(u), side_of(v)) for u, v in pairs]
    notes = []
    if edit.bipartite:
        if any(map(any, sides)):
            notes.append(
                "The edit has the option bipartite, and names a label that has its side already. It got a second one, "
                "as in left:left:1. Leave out the option, or the sides."
            )
        sides = []
    if any(None in both for both in sides) or None in map(side_of, singles):
        notes.append(
            "The graph was loaded with bipartite, and the edit names a label with no side, which was taken as it is. "
            "Write left: or right: before a label, or give the edit the option bipartite, which does so for its pairs."
        )
    if any(first is not None and first == second for first, second in sides):
        notes.append("The graph was loaded with bipartite, and the edit names a pair within one side.")
    return notes


def keys_of(edit: Edit) -> NDArray[np.uint64]:
    """Of the labels that it names, whose rows `resolve` will read."""
    if edit.bipartite:
        edit = _with_sides(edit)
    singles = [*edit.add_vertices, *edit.remove_vertices, *(v for v, _ in edit.capacities)]
    return keys_named([edit.add, edit.remove, edit.pin, edit.forbid, edit.unmark], singles)


def resolve(
    edit: Edit,
    graph: GraphOracle,
    max_label_bytes: int,
    version: int = 0,
    deadline: Deadline | None = None,
    two_sided: bool = False,
) -> Delta:
    """`version` is the one that the edit would make, and so the arrival of its new vertices.

    A graph whose rows are elsewhere should have fetched `keys_of` the edit, or each row costs a round trip.
    """
    if edit.bipartite:
        edit = _with_sides(edit)
    # A vertex that is removed loses all that it has, but stays in the graph if the edit also adds it.
    emptied: dict[Label, int] = {}
    for v in edit.remove_vertices:
        if (vertex := graph.vertex(v)) is not None:
            emptied[v] = vertex
    wanted: dict[Label, int | None] = {}
    edges = net_edges(graph, edit.add, edit.remove, emptied, wanted)
    for v in edit.add_vertices:
        wanted[v] = graph.vertex(v)
    removed = _edges_at(graph, emptied, edges.kept, edges.remove, deadline or Deadline()) if emptied else edges.remove
    delta = Delta(edges.add, removed, edges.reweigh)
    if emptied:
        delta.remove_vertices.extend(v for v in emptied if v not in wanted)
    if None in wanted.values():
        delta.add_vertices.extend(v for v, vertex in wanted.items() if vertex is None)
        _check_new(delta.add_vertices, graph, max_label_bytes)
        if version:
            delta.arrivals.extend((v, 0, version) for v in delta.add_vertices)
    if emptied or edit.pin or edit.forbid or edit.unmark or edit.capacities:
        attributes = _Attributes(graph, emptied, wanted, two_sided)
        delta.marks.extend(attributes.marks(_asked_marks(edit)))
        delta.capacities.extend(attributes.capacities(edit.capacities))
        delta.arrivals.extend((v, old, 0) for v in delta.remove_vertices if (old := graph.arrival(emptied[v])))
    if graph.has_holds:
        settle_holds(graph, delta)
    return delta


def _with_sides(edit: Edit) -> Edit:
    pairs = {name: [on_sides(u, v) for u, v in getattr(edit, name)] for name in ("remove", *MARK_LISTS)}
    return edit.model_copy(update={"add": [(*on_sides(u, v), weight) for u, v, weight in edit.add], **pairs})


def _check_new(labels: list[Label], graph: GraphOracle, max_label_bytes: int) -> None:
    by_key: dict[int, Label] = {}
    for v in labels:
        check_length(v, max_label_bytes)
        key = ranks.key(v)
        for holder in (by_key.setdefault(key, v), graph.holder(key)):
            if holder is not None and holder != v:
                raise InvalidRequestError(same_key(holder, v))


def _edges_at(
    graph: GraphOracle, vertices: Mapping[Label, int], but: list[Edge], also: list[Edge], deadline: Deadline
) -> Sequence[Edge]:
    """The edges of these vertices, `but` for some, and `also` some others."""

    def ids(pairs: list[Edge]) -> NDArray[np.uint64]:
        return np.array([graph.vertex(v) for pair in pairs for v in pair], np.uint64)

    rows = []
    for vertex in vertices.values():
        deadline.check()
        rows.append(graph.neighbors(vertex))
    degrees = list(map(len, rows))
    parts = [np.fromiter(vertices.values(), np.uint64), np.concatenate(rows), ids(also), ids(but)]
    del rows
    labels, (owners, neighbors, others, spared) = _number_in_label_order(graph, parts)
    del parts
    deadline.check()
    is_owner = np.zeros(len(labels), bool)
    is_owner[owners] = True
    owners = np.repeat(owners, degrees)
    ends = np.column_stack([np.minimum(owners, neighbors), np.maximum(owners, neighbors)])
    # An edge between two of the vertices was read from both ends.
    listed = ~is_owner[neighbors] | (owners < neighbors)
    if but:
        listed &= ~np.isin(ends.view(np.uint64).ravel(), spared.view(np.uint64))
    found = EdgeArrays(labels, np.concatenate([others.reshape(-1, 2), ends[listed]]))
    deadline.check()
    return found if len(found) >= MANY_EDGES else found[:]


def _number_in_label_order(
    graph: GraphOracle, parts: list[NDArray[np.uint64]]
) -> tuple[columns.Column, list[NDArray[np.uint32]]]:
    """The distinct labels of these vertices, in order, and each part as positions among them."""
    encoded = pa.array(np.concatenate(parts)).dictionary_encode()
    labels = graph.labels(encoded.dictionary.to_numpy())
    order = columns.sort_order(labels)
    places = np.empty(len(order), np.uint32)
    places[order] = np.arange(len(order))
    return labels.take(order), np.split(places[encoded.indices.to_numpy()], np.cumsum(list(map(len, parts[:-1]))))


def _asked_marks(edit: Edit) -> dict[Edge, Mark]:
    lists: dict[Edge, str] = {}
    for name in MARK_LISTS:
        for u, v in getattr(edit, name):
            if (other := lists.setdefault(edge(u, v), name)) != name:
                raise InvalidRequestError(
                    f"the pair of {show(u)} and {show(v)} is in both {other} and {name}. A pair has one mark at most."
                )
    return {pair: MARK_LISTS[name] for pair, name in lists.items()}


class _Attributes:
    """The changes to marks and capacities, which come after the edit's removals and additions."""

    def __init__(
        self, graph: GraphOracle, emptied: Mapping[Label, int], wanted: Mapping[Label, int | None], two_sided: bool
    ) -> None:
        self._graph, self._emptied, self._wanted, self._two_sided = graph, emptied, wanted, two_sided

    def marks(self, asked: Mapping[Edge, Mark]) -> list[tuple[Label, Label, int, int]]:
        changes: dict[Edge, tuple[Mark, Mark]] = {}
        if self._graph.has_marks:
            for v, vertex in self._emptied.items():
                marks = self._graph.marks(vertex)
                others = columns.to_labels(self._graph.labels(np.fromiter(marks, np.uint64)))
                changes |= {edge(v, w): (old, Mark.UNMARKED) for w, old in zip(others, marks.values(), strict=True)}
        for pair, new in asked.items():
            first, second = (self._id_before(v, "mark") for v in pair)
            changes[pair] = (
                Mark.UNMARKED if first is None or second is None else self._graph.mark_of(first, second),
                new,
            )
        return [(u, v, int(old), int(new)) for (u, v), (old, new) in changes.items() if old != new]

    def capacities(self, asked: Iterable[tuple[Label, int | None]]) -> list[tuple[Label, int | None, int | None]]:
        changes: dict[Label, tuple[int | None, int | None]] = {}
        if self._graph.has_capacities:
            changes = {v: (self._graph.capacity(vertex), None) for v, vertex in self._emptied.items()}
        for v, new in asked:
            vertex = self._id_before(v, "capacity")
            changes[v] = None if vertex is None else self._graph.capacity(vertex), new
        return [(v, old, new) for v, (old, new) in changes.items() if old != new]

    def _id_before(self, v: Label, attribute: str) -> int | None:
        """Of a vertex that must be there after the edit. None if it is new."""
        if v in self._wanted:
            return self._wanted[v]
        if v in self._emptied:
            raise VertexNotFoundError(
                f"the edit removes {show(v)}, so it can have no {attribute}. Nothing was changed."
            )
        if (vertex := self._graph.vertex(v)) is None:
            hint = label_hint(self._graph, v, self._two_sided)
            raise VertexNotFoundError(
                f"{show(v)} is not a vertex of the graph, so it can have no {attribute}. Nothing was changed.{hint}"
            )
        return vertex
