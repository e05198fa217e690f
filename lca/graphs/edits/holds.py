"""The rule of held edges, for an edit and for a whole graph: only an edge with no mark is held."""

from collections.abc import Collection, Iterable, Sequence
from itertools import starmap

import numpy as np

from lca.errors import InvalidRequestError
from lca.graphs.adjacency import Adjacency, Integers, pair_codes
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.net_edges import SaltedPair, keys_named, salted_pair
from lca.graphs.oracle import GraphOracle, Mark
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Edge, Label, show


def holding(graph: Adjacency, us: Integers, vs: Integers) -> Adjacency:
    """The graph with just these pairs held, less those that are no edge or have a mark. They may be repeated."""
    codes = np.sort(pair_codes(np.minimum(us, vs), np.maximum(us, vs)))
    codes = np.delete(codes, np.flatnonzero(codes[1:] == codes[:-1]))
    codes = codes[~np.isin(codes, pair_codes(graph.mark_owners, graph.mark_others), assume_unique=True)]
    firsts, seconds = np.divmod(codes, np.uint64(2**32))
    is_edge = ArrayGraph(graph).are_edges(firsts, seconds)
    return graph.with_attributes(held=(firsts[is_edge], seconds[is_edge]))


def settle_holds(graph: GraphOracle, delta: Delta, hold: Iterable[Edge] = (), release: Iterable[Edge] = ()) -> int:
    """Fills in `hold` and `release` of a delta that is otherwise complete. `graph` is the version before it.

    The delta releases each held edge that it removes or marks. Then the pairs that the edit lists apply, but for those
    that are no edge, or have a mark, after the delta. Gives the number of those.
    """
    if graph.has_holds:
        marked = [(u, v) for u, v, _, mark in delta.marks if mark != Mark.UNMARKED]
        lost = [*_held_among(graph, delta.remove), *_held_among(graph, marked)]
        delta.release.extend((u, v) for u, v, _ in dict.fromkeys(starmap(salted_pair, lost)))
    if not (asked := _asked(hold, release)):
        return 0
    graph.fetch(keys_named([list(asked)], []))
    fit = _fit_after(graph, delta, asked)
    for pair in fit:
        if asked[pair] != _is_held(graph, *pair[:2]):
            (delta.hold if asked[pair] else delta.release).append(pair[:2])
    return len(asked) - len(fit)


def _asked(hold: Iterable[Edge], release: Iterable[Edge]) -> dict[SaltedPair, bool]:
    """Whether each pair is to be held."""
    asked = dict.fromkeys(starmap(salted_pair, hold), True)
    for u, v in release:
        if asked.setdefault(salted_pair(u, v), False):
            raise InvalidRequestError(
                f"the pair of {show(u)} and {show(v)} is in both hold and release. Leave it out of one."
            )
    return asked


def _fit_after(graph: GraphOracle, delta: Delta, pairs: Collection[SaltedPair]) -> list[SaltedPair]:
    """Those that are edges with no mark once the delta has been applied."""
    added = {salted_pair(u, v) for u, v, _ in delta.add}
    removed = {pair for pair in starmap(salted_pair, delta.remove) if pair in pairs}
    marks = {salted_pair(u, v): mark for u, v, _, mark in delta.marks}

    def is_fit(pair: SaltedPair) -> bool:
        u, v = map(graph.vertex, pair[:2])
        if u is None or v is None:
            return pair in added and pair not in marks
        is_edge = pair in added or (pair not in removed and graph.weight(u, v) is not None)
        return is_edge and marks.get(pair, graph.mark_of(u, v)) == Mark.UNMARKED

    return list(filter(is_fit, pairs))


def _held_among(graph: GraphOracle, pairs: Sequence[Edge]) -> Sequence[Edge]:
    if isinstance(pairs, EdgeArrays):
        return pairs.where(graph.are_held(*graph.vertices_of(pairs.labels)[0][pairs.ends].T))
    return [(u, v) for u, v in pairs if _is_held(graph, u, v)]


def _is_held(graph: GraphOracle, first: Label, second: Label) -> bool:
    u, v = graph.vertex(first), graph.vertex(second)
    return u is not None and v is not None and graph.is_held(u, v)
