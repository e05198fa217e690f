"""Works out the net effect of an edit on one version."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.engine.queries.similar_labels import label_hint
from lca.errors import InvalidRequestError, TooLargeError, VertexNotFoundError
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.holds import settle_holds
from lca.graphs.edits.net_edges import SaltedPair, keys_named, net_edges, salted_pair
from lca.graphs.oracle import GraphOracle, Mark
from lca.graphs.sides import on_sides, side_of
from lca.kernel import ranks
from lca.kernel.deadline import Deadline
from lca.labels import Edge, Label, check_length, same_key, show
from lca.models import Edit
from lca.models.edits import LISTS_OF_PAIRS
from lca.settings import Settings

# From this many on, removed edges stay in arrays.
MANY_EDGES = 20_000
MARK_LISTS = {"pin": Mark.PINNED, "forbid": Mark.FORBIDDEN, "unmark": Mark.UNMARKED}


class Resolved(NamedTuple):
    """`skipped` counts the pairs that an update, a hold or a release did not apply to."""

    delta: Delta
    skipped: int


def check_size(edit: Edit, settings: Settings) -> None:
    most = settings.max_edit_edges
    if edit.is_plain and len(edit.add) + len(edit.remove) <= most:
        return
    for count, kind in (sum(map(len, edit.pairs())), "edges"), (len(edit.singles()), "vertices"):
        if count > most:
            raise TooLargeError(
                f"the edit lists {count:,} {kind}, and the limit is {most:,} (LCA_MAX_EDIT_EDGES). Split it."
            )


def side_notes(edit: Edit, two_sided: bool) -> list[str]:
    """What looks wrong in an edit of a graph that was loaded with `bipartite`."""
    if not two_sided:
        return []
    lists, singles = _named(edit)
    sides = [(side_of(pair[0]), side_of(pair[1])) for pairs in lists for pair in pairs]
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
    return keys_named(*_named(with_sides(edit) if edit.bipartite else edit))


def _named(edit: Edit) -> tuple[list[list[Any]], list[Label]]:
    return ([edit.add, edit.remove], []) if edit.is_plain else (edit.pairs(), edit.singles())


def resolve_plain(edit: Edit, graph: GraphOracle, max_label_bytes: int, version: int) -> Delta:
    """The delta that `resolve` gives, found sooner, for an edit that `is_plain`."""
    if edit.bipartite:
        edit = with_sides(edit)
    wanted: dict[Label, int | None] = {}
    edges = net_edges(graph, edit.add, edit.remove, {}, wanted)
    delta = Delta(edges.add, edges.remove, edges.reweigh)
    if None in wanted.values():
        _add_new_vertices(delta, wanted, graph, max_label_bytes, version)
    if graph.has_holds:
        settle_holds(graph, delta)
    return delta


def resolve(
    edit: Edit,
    graph: GraphOracle,
    max_label_bytes: int,
    version: int = 0,
    deadline: Deadline | None = None,
    two_sided: bool = False,
) -> Resolved:
    """`version` is the one that the edit would make, and so the arrival of its new vertices.

    A graph whose rows are elsewhere should have fetched `keys_of` the edit, or each row costs a round trip.
    """
    if edit.bipartite:
        edit = with_sides(edit)
    # A vertex that is removed loses all that it has, but stays in the graph if the edit also adds it.
    removed = _vertex_ids(graph, edit.remove_vertices) if edit.remove_vertices else {}
    emptied = removed | _vertex_ids(graph, edit.remove_edges_of) if edit.remove_edges_of else removed
    updates, skipped = _updates_that_apply(edit, graph, emptied) if edit.update else ([], 0)
    wanted: dict[Label, int | None] = {}
    edges = net_edges(graph, [*edit.add, *updates], edit.remove, emptied, wanted)
    for v in [*edit.add_vertices, *_decided_on(edit)] if edit.add_missing else edit.add_vertices:
        wanted[v] = graph.vertex(v)
    lost = _edges_at(graph, emptied, edges.kept, edges.remove, deadline or Deadline()) if emptied else edges.remove
    delta = Delta(edges.add, lost, edges.reweigh)
    if None in wanted.values():
        _add_new_vertices(delta, wanted, graph, max_label_bytes, version)
    if removed:
        delta.remove_vertices.extend(v for v in removed if v not in wanted)
        delta.arrivals.extend((v, old, 0) for v in delta.remove_vertices if (old := graph.arrival(removed[v])))
    attributes = _Attributes(graph, removed, wanted, two_sided)
    if removed or edit.pin or edit.forbid or edit.unmark:
        delta.marks.extend(attributes.marks(_asked_marks(edit)))
    if removed or edit.capacities:
        delta.capacities.extend(attributes.capacities(edit.capacities))
    if graph.has_holds or edit.hold or edit.release:
        skipped += settle_holds(graph, delta, edit.hold, edit.release)
    return Resolved(delta, skipped)


def with_sides(edit: Edit) -> Edit:
    """The edit with the option `bipartite`, with every label in full."""
    pairs = {
        name: [(*on_sides(u, v), *weight) for u, v, *weight in getattr(edit, name)]
        for name in edit.model_fields_set.intersection(LISTS_OF_PAIRS)
    }
    return edit.model_copy(update={**pairs, "bipartite": False})


def _vertex_ids(graph: GraphOracle, labels: list[Label]) -> dict[Label, int]:
    """Of those that are vertices."""
    return {v: vertex for v in labels if (vertex := graph.vertex(v)) is not None}


def _decided_on(edit: Edit) -> list[Label]:
    """The labels that its marks and capacities name."""
    ends = [v for name in MARK_LISTS for pair in getattr(edit, name) for v in pair]
    return ends + [v for v, _ in edit.capacities]


def _updates_that_apply(
    edit: Edit, graph: GraphOracle, emptied: Mapping[Label, int]
) -> tuple[list[tuple[Label, Label, float]], int]:
    """Those whose pair is an edge after the removals and additions, and the number of other pairs."""
    added, removed = {salted_pair(u, v) for u, v, _ in edit.add}, set(starmap(salted_pair, edit.remove))
    updates, skipped = [], set()
    for row in edit.update:
        pair = salted_pair(row[0], row[1])
        if pair in added or (pair not in removed and _keeps_edge(graph, pair, emptied)):
            updates.append(row)
        else:
            skipped.add(pair)
    return updates, len(skipped)


def _keeps_edge(graph: GraphOracle, pair: SaltedPair, emptied: Mapping[Label, int]) -> bool:
    if pair[0] in emptied or pair[1] in emptied:
        return False
    u, v = graph.vertex(pair[0]), graph.vertex(pair[1])
    return u is not None and v is not None and graph.weight(u, v) is not None


def _add_new_vertices(
    delta: Delta, wanted: Mapping[Label, int | None], graph: GraphOracle, max_label_bytes: int, version: int
) -> None:
    delta.add_vertices.extend(v for v, vertex in wanted.items() if vertex is None)
    _check_new(delta.add_vertices, graph, max_label_bytes)
    if version:
        delta.arrivals.extend((v, 0, version) for v in delta.add_vertices)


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


def _asked_marks(edit: Edit) -> dict[SaltedPair, Mark]:
    lists: dict[SaltedPair, str] = {}
    for name in MARK_LISTS:
        for u, v in getattr(edit, name):
            if (other := lists.setdefault(salted_pair(u, v), name)) != name:
                raise InvalidRequestError(
                    f"the pair of {show(u)} and {show(v)} is in both {other} and {name}. A pair has one mark at most."
                )
    return {pair: MARK_LISTS[name] for pair, name in lists.items()}


class _Attributes:
    """The changes to marks and capacities, which come after the edit's removals and additions."""

    def __init__(
        self, graph: GraphOracle, removed: Mapping[Label, int], wanted: Mapping[Label, int | None], two_sided: bool
    ) -> None:
        self._graph, self._removed, self._wanted, self._two_sided = graph, removed, wanted, two_sided

    def marks(self, asked: Mapping[SaltedPair, Mark]) -> list[tuple[Label, Label, int, int]]:
        changes: dict[SaltedPair, tuple[Mark, Mark]] = {}
        if self._graph.has_marks:
            for v, vertex in self._removed.items():
                marks = self._graph.marks(vertex)
                others = columns.to_labels(self._graph.labels(np.fromiter(marks, np.uint64)))
                for w, old in zip(others, marks.values(), strict=True):
                    changes[salted_pair(v, w)] = old, Mark.UNMARKED
        for pair, new in asked.items():
            first, second = self._id_before(pair[0], "mark"), self._id_before(pair[1], "mark")
            changes[pair] = (
                Mark.UNMARKED if first is None or second is None else self._graph.mark_of(first, second),
                new,
            )
        return [(u, v, int(old), int(new)) for (u, v, _), (old, new) in changes.items() if old != new]

    def capacities(self, asked: Iterable[tuple[Label, int | None]]) -> list[tuple[Label, int | None, int | None]]:
        changes: dict[Label, tuple[int | None, int | None]] = {}
        if self._graph.has_capacities:
            changes = {v: (self._graph.capacity(vertex), None) for v, vertex in self._removed.items()}
        for v, new in asked:
            vertex = self._id_before(v, "capacity")
            changes[v] = None if vertex is None else self._graph.capacity(vertex), new
        return [(v, old, new) for v, (old, new) in changes.items() if old != new]

    def _id_before(self, v: Label, attribute: str) -> int | None:
        """Of a vertex that must be there after the edit. None if it is new."""
        if v in self._wanted:
            return self._wanted[v]
        if v in self._removed:
            raise VertexNotFoundError(
                f"the edit removes {show(v)}, so it can have no {attribute}. Nothing was changed."
            )
        if (vertex := self._graph.vertex(v)) is None:
            hint = label_hint(self._graph, v, self._two_sided)
            raise VertexNotFoundError(
                f"{show(v)} is not a vertex of the graph, so it can have no {attribute}. Nothing was changed.{hint}"
            )
        return vertex
