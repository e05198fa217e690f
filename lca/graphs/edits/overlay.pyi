from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.graphs.edits.delta import Delta
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.labels import Label

class Touched(NamedTuple):
    """A delta in ids: the edges as rows of two, with one whose weight changed in both lists.

    `vertices` are the ends of the changed marks, and those that came, went, or changed capacity or arrival.
    `holds` are the edges that were held or released, which most views ignore.
    """

    removed: NDArray[np.uint64]
    added: NDArray[np.uint64]
    vertices: NDArray[np.uint64]
    holds: NDArray[np.uint64] = ...

    def with_holds_as_reweighed(self) -> Touched:
        """For a view to which holding an edge is a change of its weight."""

class Overlay:
    """Its versions count the deltas applied, from 0 for the base itself."""

    @property
    def version(self) -> int: ...
    @property
    def labels(self) -> dict[int, Label]:
        """By id, those that an edit added, at any version."""

    def apply(self, base: GraphOracle, delta: Delta, deadline: Deadline | None = None) -> Touched:
        """Make the next version. One thread at a time; if this raises, the overlay is of no further use."""

    def holder(self, key: int) -> Label | None:
        """The label with this key that an edit added, at any version."""
