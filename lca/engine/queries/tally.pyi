from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

class Drained(NamedTuple):
    queries: int
    over_budget: int
    probes: int
    max_probes: int
    histogram: dict[int, int]

def bucket_bounds(number: int) -> tuple[int, int]:
    """The fewest and the most probes in a bucket."""

class Tally:
    @property
    def queries(self) -> int: ...
    def add(self, probes: int, over_budget: bool) -> None: ...
    def add_many(self, probes: NDArray[np.int64], over_budget: NDArray[np.uint8]) -> None: ...
    def drain(self) -> Drained:
        """Everything since the last call."""
