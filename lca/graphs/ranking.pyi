from typing import ClassVar, Self

class Ranking:
    """Equal rankings order every row alike, so they share an index."""

    name: ClassVar[str]
    """With the seed, the key of its index. Part of the store's format."""

    def __init__(self, seed: int) -> None: ...
    @property
    def seed(self) -> int: ...
    def with_seed(self, seed: int) -> Self: ...

class EdgeRanking(Ranking):
    """By the random ranks of the edges."""

class VertexRanking(Ranking):
    """By the random ranks of the neighbours."""

RANKINGS: dict[str, type[Ranking]]
"""By name."""
