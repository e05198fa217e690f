import numpy as np
from numpy.typing import NDArray

class Trace:
    def __init__(self, keeps_steps: bool = False, removals: int = ...) -> None:
        """The dependencies hold while at most `removals` edges go. By default, they hold for any number."""

    def steps(self) -> NDArray[np.void]:
        """A record for each step, with the fields of `TraceStep`: phase, length, blocked_at, taken, rank, score."""

    def paths(self) -> NDArray[np.uint64]:
        """The vertices of the steps' paths, one path after another."""

    def hidden(self) -> NDArray[np.uint64]: ...
    def dependencies(self) -> NDArray[np.uint64]:
        """Rows of two vertices, in no particular order."""
