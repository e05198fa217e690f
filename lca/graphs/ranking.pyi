from typing import ClassVar, Self

class Ranking:
    """Equal rankings order every row alike, so they share an index."""

    name: ClassVar[str]
    """With the seed, the key of its index. Part of the store's format."""

    def __init__(self, seed: int) -> None: ...
    @property
    def seed(self) -> int: ...
    @property
    def reads_weights(self) -> bool: ...
    @property
    def reads_degrees(self) -> bool: ...
    def with_seed(self, seed: int) -> Self: ...

class EdgeRanking(Ranking):
    """By the random ranks of the edges."""

class VertexRanking(Ranking):
    """By the random ranks of the neighbours."""

class WeightRanking(EdgeRanking):
    """By weight, and then by the random ranks of the edges."""

    @property
    def sign(self) -> float:
        """1 if high weights come first, and -1 if low ones do."""

class HighWeightRanking(WeightRanking): ...
class LowWeightRanking(WeightRanking): ...

class DegreeRanking(EdgeRanking):
    """By the classes of an edge's ends, lowest first, and then by rank. A class is the bit length of a degree."""

RANKINGS: dict[str, type[Ranking]]
"""By name."""
