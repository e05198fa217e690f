"""The parameter of a view that a sweep varies, and the values that it tries by default."""

import dataclasses
import math

import numpy as np

from lca.algorithms.table import ALGORITHMS, Definition
from lca.errors import InvalidRequestError, UnsupportedError
from lca.graphs.adjacency import Adjacency

ABOUT = 20
SAMPLED_WEIGHTS = 2**16
OUTLIERS = 0.001
"""The share of the weights at each end that the default thresholds need not reach."""


class Threshold:
    """Of one view: its `threshold`, or else the limit on the side of the weights that it does not prefer."""

    def __init__(self, definition: Definition) -> None:
        if not definition.algorithm.reads_weights:
            choices = ", ".join(name for name, other in ALGORITHMS.items() if other.reads_weights)
            raise UnsupportedError(
                f"{definition.algorithm.name} has no threshold to evaluate. Make a view with one of {choices}."
            )
        self._definition, given = definition, definition.as_dict()
        self.is_ceiling: bool = given.get("prefer") == "low"
        self._name = "threshold" if "threshold" in given else "max_weight" if self.is_ceiling else "min_weight"
        self.own: float | None = given.get(self._name)
        schema = definition.algorithm.parameters.model_json_schema()["properties"][self._name]
        self._least: float = schema.get("minimum", -math.inf)

    def check(self, values: list[float]) -> None:
        if (lowest := min(values)) < self._least:
            raise InvalidRequestError(
                f"thresholds: {lowest:g} is less than the least {self._name} of {self._definition.algorithm.name}, "
                f"which is {self._least:g}."
            )

    def set_to(self, value: float) -> Definition:
        """A limit that passes the opposite one is no error here. It leaves only the pins."""
        parameters = self._definition.parameters.model_copy(update={self._name: value})
        return dataclasses.replace(self._definition, parameters=parameters)

    def defaults(self, graph: Adjacency) -> list[float]:
        """Each weight if there are few, and otherwise round numbers in even steps."""
        weights = graph.weights[:: 1 + len(graph.weights) // SAMPLED_WEIGHTS]
        weights = weights[weights >= self._least]
        if len(distinct := np.unique(weights)) <= ABOUT:
            return [float(weight) for weight in distinct] or [1.0]
        low, high = map(float, np.quantile(distinct, [OUTLIERS, 1 - OUTLIERS], method="nearest"))
        wanted = high / ABOUT - low / ABOUT
        if wanted < 1e-12 * max(abs(low), abs(high), 1e-280):
            return [low, high]
        power = math.floor(math.log10(wanted))
        step = min((size * 10.0**power for size in (1, 2, 2.5, 5, 10)), key=lambda step: abs(math.log(step / wanted)))
        return [round(i * step, 1 - power) for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
