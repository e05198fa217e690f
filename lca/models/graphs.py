"""Graphs, as they are given and described."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lca import labels
from lca.errors import InvalidRequestError
from lca.models.base import (
    Result,
)
from lca.models.loading import LoadReport


@dataclass(frozen=True)
class Torus:
    """A grid that wraps around, computed and never stored. A vertex's label is its row-major index.

    >>> Torus([1_000_000, 500_000]).edges
    1000000000000
    """

    shape: Sequence[int]

    def __post_init__(self) -> None:
        try:
            shape = tuple(labels.label(side) for side in self.shape)
        except (TypeError, InvalidRequestError):
            shape = ()
        sides = tuple(side for side in shape if isinstance(side, int) and side >= 3)
        if isinstance(self.shape, str) or sides != shape or not 1 <= len(sides) <= 6:
            raise InvalidRequestError(
                f"{labels.show(self.shape)} is not the shape of a torus. Give 1 to 6 whole numbers of at least 3."
            )
        object.__setattr__(self, "shape", sides)
        if self.edges >= 2**62:
            raise InvalidRequestError(f"a torus of shape {list(sides)} has 2^62 edges or more. Make it smaller.")

    @property
    def vertices(self) -> int:
        return math.prod(self.shape)

    @property
    def edges(self) -> int:
        return self.vertices * len(self.shape)


class GraphInfo(Result):
    """A graph. An attached graph has no known size and no load report."""

    name: str
    vertices: int | None
    edges: int | None
    version: int
    cursor: str
    oldest_version: int
    views: list[str]
    load: LoadReport | None
