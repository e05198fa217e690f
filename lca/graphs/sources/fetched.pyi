from collections.abc import Callable, Iterable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking

class RowSource(Protocol):
    def rows(self, keys: NDArray[np.uint64]) -> Iterable[bytes]:
        """Packed rows that include the row of each of these keys that is a vertex. Others among them are ignored."""

    def some_rows(self, random: np.random.Generator) -> bytes:
        """A few packed rows, picked at random."""

class FetchedGraph(GraphOracle):
    """The oracle over rows that are kept elsewhere. A vertex's id is its key, and a row is missing until fetched.

    It only grows. To bound memory, watch `size` and let a new one `take_over`; queries that are running keep the old.
    """

    def __init__(
        self,
        source: RowSource,
        has_text: bool,
        ranking: Ranking | None = None,
        *,
        has_marks: bool = False,
        has_capacities: bool = False,
        has_arrivals: bool = False,
        has_holds: bool = False,
    ) -> None: ...
    @property
    def size(self) -> int:
        """The bytes of memory that it holds."""

    @property
    def trips(self) -> int:
        """How often `fetch` has had to ask the source."""

    def keep_unasked(self, rows: bytes) -> None:
        """Add those of these packed rows that are missing."""

    def start_fetch(self, vertices: NDArray[np.uint64]) -> Callable[[], None]:
        """Takes the source's first part, and gives the function that does the rest of `fetch`.

        Nothing else may be fetched in between. If a source's first part only sends its request, its graph sets
        `overlaps_fetches`, and a large batch runs half of its queries while the rows of the others are on their way.
        """

    def take_over(self, other: FetchedGraph, size: int) -> None:
        """Before its first use: start with the most useful rows of the other, in about this many bytes."""
