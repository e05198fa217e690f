import numpy as np
from numpy.typing import NDArray

class Trace:
    """Keeps steps only if it is told the number of vertices in the longest."""

    def __init__(self, longest_path: int = 0) -> None: ...
    def steps(self) -> NDArray[np.uint64]:
        """A row for each step: length, rank, member, the blocker's position or else the length, and the path.

        A short path is padded with its last vertex.
        """

    def hidden(self) -> NDArray[np.uint64]: ...
    def dependencies(self) -> NDArray[np.uint64]:
        """Rows of two vertices, in no particular order."""
