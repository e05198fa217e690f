"""The one table of algorithms, gathered from the families, and the definition of a view."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lca.algorithms.clustering.rows import ROWS as CLUSTERINGS
from lca.algorithms.coloring.rows import ROWS as COLORINGS
from lca.algorithms.cuts.rows import ROWS as CUTS
from lca.algorithms.forests.rows import ROWS as FORESTS
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.matching.assignment.rows import ROWS as ASSIGNMENTS
from lca.algorithms.matching.rows import ROWS as MATCHINGS
from lca.algorithms.parameters import Local, Seeded
from lca.algorithms.row import Algorithm
from lca.algorithms.solved import Solved
from lca.errors import InvalidRequestError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models import ViewInfo, parse

_ROWS = [*MATCHINGS, *ASSIGNMENTS, *CLUSTERINGS, *FORESTS, *CUTS, *COLORINGS]

ALGORITHMS: dict[str, Algorithm] = {row.name: row for row in sorted(_ROWS, key=lambda row: not row.local)}
"""By name, with the local ones first."""


@dataclass(frozen=True)
class Definition:
    """An algorithm with its parameters and seed. Two are equal if they are once the defaults are filled in."""

    algorithm: Algorithm
    parameters: Seeded

    @property
    def seed(self) -> int:
        return self.parameters.seed

    @cached_property
    def oracle_spec(self) -> OracleSpec | None:
        """None for an algorithm that is not local."""
        parts, given = self.algorithm.local_parts, self.parameters
        if parts is None:
            return None
        assert isinstance(given, Local)
        return parts.spec(self.algorithm.shape, given)

    @property
    def reads_weights(self) -> bool:
        """Whether it is wrong for a graph whose scores were left out by mistake."""
        return self.algorithm.reads_weights and self.parameters.minds_weights()

    @property
    def guarantee(self) -> str:
        return self.parameters.guarantee(self.algorithm.guarantee)

    def as_dict(self) -> dict[str, Any]:
        """The parameters and the seed as JSON values, from which `define` makes this definition again."""
        return self.parameters.model_dump(mode="json")

    def info(self, name: str) -> ViewInfo:
        algorithm, fields = self.algorithm, self.as_dict() | self.parameters.implied()
        return ViewInfo(name=name, algorithm=algorithm.name, local=algorithm.local, guarantee=self.guarantee, **fields)

    def with_seed(self, seed: int) -> "Definition":
        return dataclasses.replace(self, parameters=self.parameters.model_copy(update={"seed": seed}))

    def solve(self, adjacency: Adjacency, deadline: Deadline) -> Solved:
        deadline.check()
        return self.algorithm.solver(adjacency.verified(), self.parameters, deadline)

    def proven(self, vertices: int, edges: int, removals: int, solved: Callable[[], Solved]) -> float | None:
        """A bound on the elements that change when `removals` uniform edges go, as a mean over all seeds.

        Each bound holds `removals` times over. `solved` is called only for one that needs the solution's size.
        """
        if self.algorithm.bound is None:
            return None
        one = self.algorithm.bound(self.parameters, vertices, edges, lambda: len(solved().elements()[0]))
        return None if one is None else float(one * min(removals, edges))


def define(algorithm: object, given: Mapping[str, object]) -> Definition:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise InvalidRequestError(f"{show(algorithm)} is not an algorithm. Choose from {', '.join(ALGORITHMS)}.")
    return Definition(ALGORITHMS[algorithm], parse(ALGORITHMS[algorithm].parameters, given))
