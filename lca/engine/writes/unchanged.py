"""The condition `unchanged_since`: all that an edit names is as it was at an earlier version."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lca import columns
from lca.engine.history.listing import version_at
from lca.engine.state import GraphState
from lca.engine.writes.resolving import keys_of
from lca.errors import VersionConflictError
from lca.graphs.marks import MARK_NAMES
from lca.graphs.oracle import GraphOracle, Mark
from lca.labels import Label, label_order, show
from lca.models import Edit


class _Pair(NamedTuple):
    """`weight` is None if it is no edge."""

    weight: float | None = None
    mark: int = Mark.UNMARKED


def check_unchanged(state: GraphState, now: GraphOracle, edit: Edit, since: int | str) -> None:
    """The edit has its labels in full. `now` may be later than `state`, by the edits before it in its group."""
    version = state.readable(version_at(state, "unchanged_since", since))
    with state.snapshot(version).oracle() as then:
        then.fetch(keys_of(edit))
        difference = next(_differences(then, now, edit), None)
    if difference is not None:
        raise VersionConflictError(
            f"since version {version}, {difference}. Nothing was changed. Look at it again, and then repeat the edit "
            "with a later unchanged_since."
        )


def _differences(then: GraphOracle, now: GraphOracle, edit: Edit) -> Iterator[str]:
    pairs = [pair[:2] for pairs in edit.pairs() for pair in pairs]
    for v in dict.fromkeys([*(v for pair in pairs for v in pair), *edit.singles()]):
        yield from _vertex_difference(then, now, v)
    for u, v in pairs:
        yield from _pair_difference(u, v, _pair(then, u, v), _pair(now, u, v))
    for v in dict.fromkeys([*edit.remove_vertices, *edit.remove_edges_of]):
        if (old := _pairs_at(then, v)) != (new := _pairs_at(now, v)):
            other = min((w for w in old.keys() | new.keys() if old.get(w) != new.get(w)), key=label_order)
            yield from _pair_difference(v, other, old.get(other, _Pair()), new.get(other, _Pair()))


def _vertex_difference(then: GraphOracle, now: GraphOracle, v: Label) -> Iterator[str]:
    before, after = then.vertex(v), now.vertex(v)
    if before is None or after is None:
        if before is not None or after is not None:
            yield f"the vertex {show(v)} has been {'added' if before is None else 'removed'}"
    elif (old := then.capacity(before)) != (new := now.capacity(after)):
        was, has = ("none" if places is None else places for places in (old, new))
        yield f"the capacity of {show(v)} has changed from {was} to {has}"


def _pair_difference(u: Label, v: Label, old: _Pair, new: _Pair) -> Iterator[str]:
    if old.mark != new.mark:
        was, has = (MARK_NAMES.get(pair.mark, "unmarked") for pair in (old, new))
        yield f"the pair of {show(u)} and {show(v)} has changed from {was} to {has}"
    elif (old.weight is None) != (new.weight is None):
        yield f"the edge between {show(u)} and {show(v)} has been {'added' if old.weight is None else 'removed'}"
    elif old.weight != new.weight:
        yield f"the weight between {show(u)} and {show(v)} has changed from {old.weight!r} to {new.weight!r}"


def _pair(graph: GraphOracle, first: Label, second: Label) -> _Pair:
    u, v = graph.vertex(first), graph.vertex(second)
    return _Pair() if u is None or v is None else _Pair(graph.weight(u, v), graph.mark_of(u, v))


def _pairs_at(graph: GraphOracle, v: Label) -> dict[Label, _Pair]:
    """The edges and marks of a vertex, by the label of the other end."""
    if (vertex := graph.vertex(v)) is None:
        return {}
    neighbors, weights = graph.weighted_neighbors(vertex)
    weight_to, marks = dict(zip(neighbors.tolist(), weights.tolist(), strict=True)), graph.marks(vertex)
    others = list(weight_to | marks)
    labels = columns.to_labels(graph.labels(np.array(others, np.uint64)))
    return {
        label: _Pair(weight_to.get(other), marks.get(other, Mark.UNMARKED))
        for label, other in zip(labels, others, strict=True)
    }
