"""From the costs of queries to the theorem's bounds, and from all the samples to a report."""

import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from lca.models import Estimate, SensitivityReport, SensitivityRequest
from lca.results import ElementKind
from lca.sensitivity.intervals import TAIL, Counts, estimate, exactly
from lca.sensitivity.sampler import is_exhaustive

OVER_BUDGET = -1


@dataclass
class Figures:
    """Each counter says how many samples had each value, which may be `OVER_BUDGET`.

    `paid` is what the theorem charges a query. `budget` is None for an algorithm that is not local.
    """

    request: SensitivityRequest
    element: ElementKind
    vertices: int
    edges: int
    budget: int | None
    probes: Counter[float] = field(default_factory=Counter)
    paid: Counter[float] = field(default_factory=Counter)
    dependencies: Counter[float] = field(default_factory=Counter)
    decisive: Counter[float] = field(default_factory=Counter)
    changes: Counter[float] = field(default_factory=Counter)

    @property
    def _per_dependency(self) -> Fraction:
        """What one dependency of every query adds to the bound. A vertex that changes cluster leaves and enters."""
        answers = {"edge": self.edges, "vertex": self.vertices, "cluster": 2 * self.vertices}[self.element]
        return Fraction(self.request.removals * answers, self.edges)

    @property
    def _largest_change(self) -> int:
        if self.element == "edge":
            return self.edges
        return self.vertices * (2 if self.element == "cluster" else 1)

    @property
    def _over_budget(self) -> int:
        return max(self.probes[OVER_BUDGET], self.changes[OVER_BUDGET])

    @property
    def _exact(self) -> bool:
        return not self.edges or (is_exhaustive(self.request) and not self._over_budget)

    def report(
        self, proven: float | None, version: int, per_query: bool = False, size: Estimate | None = None
    ) -> SensitivityReport:
        """With `per_query`, a change is not what one removal does, but how many removals change one query's answer."""
        probes = paid = dependencies = decisive = None
        if not self.edges:
            measured = exactly({0: 1})
            if self.budget is not None:
                probes = paid = dependencies = decisive = measured
        else:
            measured = self._measured(per_query)
            if self.budget is not None:
                probes = self._mean(_settled(self.probes, self.budget), 1, self.budget)
                paid = self._mean(_settled(self.paid, self.edges), self._per_dependency, math.inf)
                dependencies = self._mean(_settled(self.dependencies, self.edges), self._per_dependency, self.edges)
            if self.decisive:
                decisive = self._mean(_settled(self.decisive, self.edges), self._per_dependency, self.edges)
        return SensitivityReport(
            mean_probes=probes,
            query_bound=paid,
            dependency_bound=dependencies,
            decisive_bound=decisive,
            size=size,
            measured=measured,
            proven=proven,
            samples=max(self.changes.total(), self._over_budget),
            over_budget=self._over_budget,
            exact=self._exact,
            version=version,
        )

    def _measured(self, per_query: bool) -> Estimate:
        """A change that could not be counted is the largest possible, except at the low end, where it is none."""
        scale, largest = (self._per_dependency, self.edges) if per_query else (Fraction(1), self._largest_change)
        # Where nothing local limits a change, the one edge that no sample hit may move the whole solution.
        if_all_zero = largest if self.budget is None else TAIL
        least, most = (self._mean(_settled(self.changes, x), scale, largest, if_all_zero) for x in (0, largest))
        return Estimate(value=most.value, low=least.low, high=most.high)

    def _mean(self, counts: Counts, scale: Fraction | int, ceiling: float, if_all_zero: float = TAIL) -> Estimate:
        if self._exact:
            return exactly(counts, scale)
        return estimate(counts, self.request.confidence, scale, ceiling, if_all_zero)


def _settled(counts: Counter[float], stand_in: int) -> Counts:
    settled = counts + Counter({stand_in: counts[OVER_BUDGET]})
    del settled[OVER_BUDGET]
    return settled
