"""Everything in which two whole graphs differ: counted in full, and listed up to a limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import NO_CAPACITY, Adjacency, Integers, pair_codes
from lca.graphs.comparison.edges import differing_edges
from lca.graphs.comparison.vertices import ABSENT, new_numbers
from lca.graphs.edits.delta import Delta


@dataclass(frozen=True, eq=False)
class _Items:
    """`count` changes of one kind. The first ones are rows across the vertices `ends` of `graph`, and `values`."""

    count: int
    graph: Adjacency
    ends: tuple[Integers, ...]
    values: tuple[NDArray[Any], ...] = ()

    def rows(self, most: int) -> list[Any]:
        labels = [columns.to_labels(self.graph.labels(end[:most])) for end in self.ends]
        cells = labels + [values[:most].tolist() for values in self.values]
        return cells[0] if len(cells) == 1 else list(zip(*cells, strict=True))


class Comparison:
    """From `old` to `new`, in one pass over their rows. It holds arrays for the vertices, and for `most` edges."""

    def __init__(self, old: Adjacency, new: Adjacency, most: int) -> None:
        self._old, self._new, self._most = old.verified(), new.verified(), most
        self._renumbered = new_numbers(old, new)
        self._stays = self._renumbered != ABSENT
        is_newcomer = np.ones(new.vertices, bool)
        is_newcomer[self._renumbered[self._stays]] = False
        came, went = np.flatnonzero(is_newcomer), np.flatnonzero(~self._stays)
        added, removed, reweighted = differing_edges(old, new, self._renumbered, most)
        self._parts = {
            "add": [_Items(added.count, new, tuple(added.ends.T), (added.weights,))],
            "remove": [_Items(removed.count, old, tuple(removed.ends.T))],
            "reweigh": [_Items(reweighted.count, new, tuple(reweighted.ends.T), (reweighted.weights,))],
            "add_vertices": [_Items(len(came), new, (came,))],
            "remove_vertices": [_Items(len(went), old, (went,))],
            "marks": self._marks(),
            "capacities": self._attribute(old.all_capacities(), new.all_capacities(), NO_CAPACITY),
            "arrivals": self._attribute(old.all_arrivals(), new.all_arrivals(), 0),
            **self._holds(),
        }

    def count(self, part: str) -> int:
        """How many items this field of the whole delta has."""
        return sum(items.count for items in self._parts[part])

    def __len__(self) -> int:
        return sum(map(self.count, self._parts))

    def delta(self, most: int | None = None) -> Delta:
        """The whole delta if it has no more than `most` items. Otherwise, at least the first `most` of each kind."""
        most = self._most if most is None else most
        rows = {name: [row for items in part for row in items.rows(most)] for name, part in self._parts.items()}
        rows["capacities"] = [(v, *(None if n == NO_CAPACITY else n for n in both)) for v, *both in rows["capacities"]]
        return Delta(**rows)

    def _attribute(self, old_values: Integers, new_values: Integers, absent: int) -> list[_Items]:
        """The changes of a number that each vertex has: among the new vertices, and among those that went."""
        before = np.full(len(new_values), absent)
        before[self._renumbered[self._stays]] = old_values[self._stays]
        changed, lost = np.flatnonzero(before != new_values), np.flatnonzero(~self._stays & (old_values != absent))
        return [
            _Items(len(changed), self._new, (changed,), (before[changed], new_values[changed])),
            _Items(len(lost), self._old, (lost,), (old_values[lost], np.full(len(lost), absent))),
        ]

    def _marks(self) -> list[_Items]:
        """The new marks that differ from the old, and the old marks that have gone."""
        old_us, old_vs, old_kinds = self._old.marks()
        new_us, new_vs, new_kinds = self._new.marks()
        old_pairs, new_pairs = (
            pair_codes(self._renumbered[old_us], self._renumbered[old_vs]),
            pair_codes(new_us, new_vs),
        )
        _, in_old, in_new = np.intersect1d(old_pairs, new_pairs, return_indices=True)
        before = np.zeros_like(new_kinds)
        before[in_new] = old_kinds[in_old]
        changed, lost = np.flatnonzero(before != new_kinds), np.delete(np.arange(len(old_kinds)), in_old)
        return [
            _Items(len(changed), self._new, (new_us[changed], new_vs[changed]), (before[changed], new_kinds[changed])),
            _Items(len(lost), self._old, (old_us[lost], old_vs[lost]), (old_kinds[lost], np.zeros_like(lost))),
        ]

    def _holds(self) -> dict[str, list[_Items]]:
        """The edges that only the new graph holds, and those that only the old one does."""
        (old_us, old_vs), (new_us, new_vs) = self._old.held(), self._new.held()
        stays = self._stays[old_us] & self._stays[old_vs]
        old_pairs = pair_codes(self._renumbered[old_us[stays]], self._renumbered[old_vs[stays]])
        new_pairs = pair_codes(new_us, new_vs)
        stays[stays.copy()] = np.isin(old_pairs, new_pairs, assume_unique=True)
        came, went = np.flatnonzero(~np.isin(new_pairs, old_pairs, assume_unique=True)), np.flatnonzero(~stays)
        return {
            "hold": [_Items(len(came), self._new, (new_us[came], new_vs[came]))],
            "release": [_Items(len(went), self._old, (old_us[went], old_vs[went]))],
        }
