from lca.graphs.edits.delta import Delta
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.labels import Label

class Touched:
    """A delta in ids: each list is 64-bit words, with two for an edge. One whose weight changed is in both lists.

    `vertices` are the ends of the changed marks, and those that came, went, or changed capacity or arrival.
    `holds` are the edges that were held or released, which most views ignore.
    """

    removed: bytes
    added: bytes
    vertices: bytes
    holds: bytes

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
