"""Graphs, as they are given and described."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from lca import labels
from lca.errors import InvalidRequestError
from lca.models.base import Result
from lca.models.loading import LoadReport


@dataclass(frozen=True)
class Torus:
    """A grid that wraps around, computed and never stored. A vertex's label is its row-major index.

    Attributes:
        shape: The length of each side: 1 to 6 whole numbers of at least 3.

    Example:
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
        """The number of vertices."""
        return math.prod(self.shape)

    @property
    def edges(self) -> int:
        """The number of edges."""
        return self.vertices * len(self.shape)


class GraphInfo(Result):
    """A graph, as of one moment."""

    name: str = Field(description="The graph's name.")
    vertices: int | None = Field(description="The number of vertices. Null for an attached graph.")
    edges: int | None = Field(description="The number of edges. Null for an attached graph.")
    version: int = Field(description="The latest version. The first load makes version 0.")
    cursor: str = Field(description="Names that version of this very history.")
    oldest_version: int = Field(description="The oldest version that can still be asked about.")
    views: list[str] = Field(description="The names of its views, sorted.")
    load: LoadReport | None = Field(description="The report of its last load. Null for an attached function.")
    notes: list[str] = Field(default=[], description="In the answer of `compact`, what still holds an erased label.")
