"""An assignment as its solvers see it, and the graphs that have none."""

import dataclasses
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.matching.assignment.network import MOST_NEED, MOST_PLACES, Network
from lca.algorithms.matching.assignment.parameters import LARGEST_WEIGHT, Assignment
from lca.algorithms.matching.solvers.candidates import candidate_entries
from lca.algorithms.odd_cycles import describe_odd_cycle
from lca.algorithms.search_trees import SearchTrees, breadth_first_trees
from lca.algorithms.solved import Flags
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import Mark
from lca.kernel.deadline import Deadline
from lca.labels import show

MANY_TO_ONE = 3


@dataclass(frozen=True, eq=False)
class Problem:
    adjacency: Adjacency
    given: Assignment
    candidates: Adjacency
    """The edges that have no mark and a weight within the limits. Each joins a bidder and an item."""
    component: NDArray[np.uint32]
    """For each vertex, the number of its component among the candidates."""
    is_bidder: Flags
    places: NDArray[np.int64]
    """Each vertex's capacity less its pins. It may be negative."""
    needs: NDArray[np.int64]
    """Each vertex's minimum, as its capacity caps it, less its pins. It may be negative."""

    @classmethod
    def of(cls, adjacency: Adjacency, given: Assignment, deadline: Deadline) -> "Problem":
        """Raises `UnsupportedError` for an odd cycle, or a weight that is too large."""
        candidates = adjacency.with_entries(candidate_entries(adjacency, *given.limits()))
        _check_weights(candidates)
        capacities = given.capacities(adjacency)
        pins = np.bincount(adjacency.mark_owners[adjacency.mark_kinds == Mark.PINNED], minlength=adjacency.vertices)
        places = np.minimum(capacities, MOST_PLACES) - pins
        needs = np.minimum(given.minimums(adjacency), np.minimum(capacities, MOST_NEED)) - pins
        trees, usable = _two_sides(candidates, deadline), np.clip(places, 0, candidates.degrees())
        # In each component the side with fewer places bids, since its searches find room sooner.
        odd = trees.depth % 2 == 1
        more_at_odd_depths = np.bincount(trees.component, np.where(odd, usable, -usable)) > 0
        return cls(
            adjacency, given, candidates, trees.component, odd != more_at_odd_depths[trees.component], places, needs
        )

    def with_the_many_bidding(self) -> "Problem":
        """For an auction. A side with many vertices for each of the other's has the short rows, so it bids."""
        bidders, items = (np.bincount(self.component, side) for side in (self.is_bidder, ~self.is_bidder))
        return dataclasses.replace(self, is_bidder=self.is_bidder != (items >= MANY_TO_ONE * bidders)[self.component])

    def network(self, deadline: Deadline) -> Network:
        """With no edge chosen. The bidders are on side 0, which bids in the first pass."""
        return Network(self.adjacency, self.given, self.places, self.needs, ~self.is_bidder, deadline)


def _check_weights(candidates: Adjacency) -> None:
    weights = candidates.weights
    if max(weights.max(initial=0), -weights.min(initial=0)) > LARGEST_WEIGHT:
        entry = np.argmax(np.abs(weights) > LARGEST_WEIGHT)
        ends = np.array([candidates.offsets.searchsorted(entry, "right") - 1, candidates.neighbors[entry]])
        u, v = columns.to_labels(candidates.labels(ends))
        raise UnsupportedError(
            f"the edge between {show(u)} and {show(v)} weighs {float(weights[entry])!r}, and "
            "optimal-assignment adds weights only up to ±1,000,000,000. Scale the weights down, "
            "or leave the edge out with min_weight or max_weight."
        )


def _two_sides(candidates: Adjacency, deadline: Deadline) -> SearchTrees:
    trees = breadth_first_trees(candidates, deadline)
    if trees.odd_edge is not None:
        raise UnsupportedError(
            "optimal-assignment needs two sides, and the edges that it may choose have "
            f"{describe_odd_cycle(candidates, trees, deadline)}. If the two columns name different things, load them "
            "with the option bipartite. Otherwise use weighted-matching."
        )
    return trees
