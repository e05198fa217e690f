"""The edges of a load, as pairs of vertex numbers: gathered in any order, and handed over sorted."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lca.graphs.build.merging import merge_runs
from lca.graphs.build.weighted_sort import sort_with_weights
from lca.graphs.workspace import Spill, Workspace

Pairs = NDArray[np.uint64]
Weights = NDArray[np.float64] | None

# What sorting takes for each pair at its peak, without weights and with them.
SORT_BYTES, WEIGHTED_SORT_BYTES = 16, 32
SHORTEST_RUN = 2**8


class GatheredPairs:
    """Keeps the pairs in memory while it could sort them there. Past that, all go to disk, for a merge sort."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.count = 0
        self._weighted = False
        self._held: list[tuple[Pairs, Weights]] = []
        self._spilled_pairs: Spill | None = None
        self._spilled_weights: Spill | None = None

    def add(self, pairs: Pairs, weights: Weights) -> None:
        """A pair without a weight has 1."""
        self._held.append((pairs, weights))
        self.count += len(pairs)
        self._weighted |= weights is not None
        if self.count > self._longest_run():
            self._spill()

    def parts(self) -> Iterator[Pairs]:
        """All pairs so far. The caller may change them in place."""
        if self._spilled_pairs is not None:
            yield self._spilled_pairs.array()
        for pairs, _ in self._held:
            yield pairs

    def take_sorted(self) -> tuple[Pairs, Weights]:
        if self._spilled_pairs is None:
            return _sort(*self._take_held())
        pairs = self._spilled_pairs.array()
        weights = None if self._spilled_weights is None else self._spilled_weights.array()
        self._spilled_pairs = self._spilled_weights = None
        run = int(min(self._longest_run(), len(pairs)))
        for start in range(0, len(pairs), run):
            part = slice(start, start + run)
            _sort(pairs[part], None if weights is None else weights[part])
        return merge_runs(pairs, weights, run, self._workspace)

    def _longest_run(self) -> float:
        """How many pairs can be sorted in memory."""
        each = WEIGHTED_SORT_BYTES if self._weighted else SORT_BYTES
        return max(SHORTEST_RUN, self._workspace.scratch_bytes / each)

    def _take_held(self) -> tuple[Pairs, Weights]:
        held, self._held = self._held, []
        pairs = np.concatenate([np.empty(0, np.uint64), *(pairs for pairs, _ in held)])
        if not self._weighted:
            return pairs, None
        return pairs, np.concatenate([np.ones(len(part)) if weights is None else weights for part, weights in held])

    def _spill(self) -> None:
        if self._spilled_pairs is None:
            self._spilled_pairs = Spill(np.uint64)
        if self._weighted and self._spilled_weights is None:
            self._spilled_weights = Spill(np.float64)
            if self._spilled_pairs.count:
                self._spilled_weights.reserve(self._spilled_pairs.count)
                self._spilled_weights.array().fill(1)
        held, self._held = self._held, []
        for pairs, weights in held:
            self._spilled_pairs.append(pairs)
            if self._spilled_weights is not None:
                self._spilled_weights.append(np.ones(len(pairs)) if weights is None else weights)


def _sort(pairs: Pairs, weights: Weights) -> tuple[Pairs, Weights]:
    """In place."""
    if weights is None:
        pairs.sort()
    else:
        sort_with_weights(pairs, weights)
    return pairs, weights
