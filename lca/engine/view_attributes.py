"""The fields of a view's `info()` as attributes, alike in this process and in the clients."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal

from lca.errors import Error
from lca.labels import Label
from lca.models import ViewInfo


class ViewAttributes(ABC):
    name: str
    _notes: Sequence[str] = ()

    # The parameters, declared for editors and type checkers. A view has those of its own algorithm.
    budget: int
    capacity: int | dict[str, int]
    degree_threshold: float | dict[str, float] | None
    epsilon: float | None
    index: bool
    max_weight: float | None
    min_weight: float | None
    minimum: int | dict[str, int]
    most_pairs: bool
    order: Literal["random", "degree"]
    one_per_side: list[str]
    phases: int
    prefer: Literal["high", "low"]
    s: Label | None
    switching_cost: float
    t: Label | None
    threshold: float

    @abstractmethod
    def _info(self) -> ViewInfo: ...

    @property
    def algorithm(self) -> str:
        """The name of the view's algorithm.

        Example:
            >>> db.create_graph("g", [(1, 2)]).view().algorithm
            'greedy-matching'
        """
        return self._info().algorithm

    @property
    def seed(self) -> int:
        """Chooses the randomness. The same graph, algorithm and seed give the same answers everywhere.

        Example:
            >>> db.create_graph("g", [(1, 2)]).create_view("cover", "vertex-cover", seed=7).seed
            7
        """
        return self._info().seed

    @property
    def local(self) -> bool:
        """Whether an answer reads only the part of the graph near the question. If not, the whole graph is solved.

        Example:
            >>> graph = db.create_graph("g", [(1, 2)])
            >>> graph.view().local, graph.create_view("forest", "spanning-forest").local
            (True, False)
        """
        return self._info().local

    @property
    def guarantee(self) -> str:
        """What the solution is proven to be, and what the algorithm ignores.

        Example:
            >>> "maximal matching" in db.create_graph("g", [(1, 2)]).view().guarantee.lower()
            True
        """
        return self._info().guarantee

    @property
    def notes(self) -> list[str]:
        """Why the view may not do what was meant. Only the view that `create_view` returns has any.

        Example:
            >>> graph = db.create_graph("g", [(1, 2, 0.3)])
            >>> graph.create_view("sure", "weighted-matching", min_weight=30).notes[0].partition(":")[0]
            'No weight can be chosen'
        """
        return list(self._notes)

    def __dir__(self) -> list[str]:
        names = set(super().__dir__())
        with suppress(Error):  # The view may be gone.
            names.update(self._info().model_dump())
        return sorted(names)

    # Hidden from type checkers, so that they still find a misspelled attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or name not in (fields := dict(self._info())):
                raise AttributeError(f"a view has no attribute {name!r}")
            return fields[name]
