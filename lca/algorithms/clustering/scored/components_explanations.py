"""By which chain two vertices are connected, and why a component ends. A step is an edge or a pin."""

from itertools import islice

import numpy as np

from lca.algorithms.clustering.scored.explanations import MOST_NAMED, ClusterExplainer, figure, listed
from lca.graphs.oracle import Mark
from lca.labels import Label, show
from lca.models import Explanation, Step, VertexAnswer


class ComponentsExplainer(ClusterExplainer):
    _name: Label | None = None
    """Of the cluster, if one vertex was asked about."""

    def explanation(self, u: Label | None, answer: VertexAnswer) -> Explanation:
        self._name = answer.cluster
        return super().explanation(u, answer)

    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        v = answer.v
        if u is None:
            assert answer.cluster is not None
            return f"{self._membership(v, answer.cluster)}; {self._why_no_more(v)}."
        if u == v:
            return f"{show(u)} shares a cluster with itself."
        both = f"{show(u)} and {show(v)}"
        if answer.member:
            forbidden = self.graph.mark_of(self.id(u), self.id(v)) == Mark.FORBIDDEN
            although = " although they are a forbidden pair" if forbidden else ""
            return f"{both} share a cluster{although}, because they are joined {self._chain(u, v)}."
        whole = self.graph.label(self._searched_out(self.id(u), self.id(v)))
        return (
            f"{both} are in different clusters, because that of {show(whole)} has only {self._members(whole)}; "
            f"{self._why_no_more(whole)}."
        )

    def deciding(self, asked: list[int]) -> list[int | None]:
        first, last = asked[0], asked[-1]
        if last not in self.tree(first):
            return [self.best_refusal(self._searched_out(first, last))]
        route = self.route(first, last if self._name is None else self.id(self._name))
        return [self.best_refusal(first), self._weakest(route), *route]

    def _searched_out(self, u: int, v: int) -> int:
        """The search ended with the smaller of their groups, which had then proved to be a whole component."""
        return min(u, v, key=lambda end: len(self.tree(end)))

    def _membership(self, v: Label, name: Label) -> str:
        size = len(self.tree(self.id(v)))
        if size == 1:
            return f"{show(v)} is alone"
        if v == name:
            return f"{show(v)} gives its name to the cluster of {self._members(v)}"
        return f"{show(v)} is in the cluster of {show(name)}, to which it is joined {self._chain(v, name)}"

    def _members(self, v: Label) -> str:
        tree = self.tree(self.id(v))
        return listed([self.graph.label(member) for member in islice(tree, MOST_NAMED)], len(tree))

    def _weakest(self, route: list[int]) -> int | None:
        """The step of the lightest edge, unless all are pins."""
        weights = self.steps["score"][route]
        return None if np.isnan(weights).all() else route[np.nanargmin(weights)]

    def _chain(self, start: Label, end: Label) -> str:
        route = self.route(self.id(start), self.id(end))
        if (weakest := self._weakest(route)) is None:
            return "by a pin" if len(route) == 1 else f"by a chain of {len(route):,} pins"
        step = self.step(weakest)
        if len(route) == 1:
            return f"by an edge of {self._weight(step)}"
        return (
            f"by a chain of {len(route):,} steps, whose weakest, from {show(step.path[0])} to {show(step.path[1])}, "
            f"has {self._weight(step)}"
        )

    def _why_no_more(self, v: Label) -> str:
        if (number := self.best_refusal(self.id(v))) is None:
            return "no edge leads out of it"
        step = self.step(number)
        inside, outside = step.path if self.id(step.path[0]) in self.tree(self.id(v)) else step.path[::-1]
        why = "but is forbidden" if step.mark == "forbidden" else f"below {self.spec.parameters.min_weight:.15g}"
        return f"the best edge out of it, from {show(inside)} to {show(outside)}, has {self._weight(step)}, {why}"

    def _weight(self, step: Step) -> str:
        assert step.weight is not None
        return figure(step.weight, self.spec.parameters.min_weight)
