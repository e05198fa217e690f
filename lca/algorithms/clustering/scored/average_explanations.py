"""Why groups merged, and why no more did. A step has the two groups as they were then, and the mean between them."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from lca.algorithms.clustering.scored.explanations import ClusterExplainer, figure, listed
from lca.labels import Label, label_order, show
from lca.models import Step, VertexAnswer

MOST_MEMBERS = 20


class _Group(NamedTuple):
    members: tuple[int, ...]
    """At most `MOST_MEMBERS` of them."""
    size: int


class _Replay:
    """Goes through the merges again, to learn what the groups were at each."""

    def __init__(self, joins: Iterable[tuple[int, int, int]]) -> None:
        self._parent: dict[int, int] = {}
        self._groups: dict[int, _Group] = {}
        self.merged: dict[int, tuple[_Group, _Group]] = {}
        for number, near, far in joins:
            first, second = self.merged[number] = self.group_of(near), self.group_of(far)
            leader = self._parent[self._leader(far)] = self._leader(near)
            self._groups[leader] = _Group((first.members + second.members)[:MOST_MEMBERS], first.size + second.size)

    def group_of(self, v: int) -> _Group:
        leader = self._leader(v)
        return self._groups.get(leader) or _Group((leader,), 1)

    def _leader(self, v: int) -> int:
        while v in self._parent:
            parent = self._parent[v]
            self._parent[v] = self._parent.get(parent, parent)
            v = self._parent[v]
        return v


class AverageExplainer(ClusterExplainer):
    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        if u is None:
            return f"{self._how_it_joined(answer.v)}; {self._why_no_more(answer.v)}."
        if u == answer.v:
            return f"{show(u)} shares a cluster with itself."
        verdict = "share a cluster" if answer.member else "are in different clusters"
        cause = self._why_together(u, answer.v) if answer.member else self._why_apart(u, answer.v)
        return f"{show(u)} and {show(answer.v)} {verdict}, because {cause}."

    def deciding(self, asked: list[int]) -> list[int | None]:
        first, last = asked[0], asked[-1]
        if last not in self.tree(first):
            return [self._between(first, last)]
        return [self._first_join(first), self.best_refusal(first), *sorted(self.route(first, last), reverse=True)]

    def details(self, number: int) -> dict[str, Any]:
        ends = self.ends[number].tolist()
        groups = self._replay.merged.get(number) or [self._replay.group_of(end) for end in ends]
        shown = [list(dict.fromkeys([end, *group.members])) for end, group in zip(ends, groups, strict=True)]
        return {
            "groups": [sorted(map(self.graph.label, some[:MOST_MEMBERS]), key=label_order) for some in shown],
            "sizes": [group.size for group in groups],
        }

    @cached_property
    def _replay(self) -> _Replay:
        return _Replay(self.joins)

    @property
    def _threshold(self) -> float:
        return float(self.spec.parameters.threshold)

    def _first_join(self, v: int) -> int | None:
        """The step that v took when it was alone."""
        return next((number for number, near, far in self.joins if v in (near, far)), None)

    def _between(self, u: int, v: int) -> int | None:
        """The refusal between their two clusters, if an edge or a mark lies between those."""
        first, second = self.tree(u), self.tree(v)
        for number, (near, far) in enumerate(self.ends.tolist()):
            if (near in first and far in second) or (near in second and far in first):
                return number
        return None

    def _how_it_joined(self, v: Label) -> str:
        if (number := self._first_join(self.id(v))) is None:
            return f"{show(v)} is alone"
        step, size = self.step(number), len(self.tree(self.id(v)))
        other = 1 - step.path.index(v)
        if step.weight is None:
            joined = f"{show(v)} is pinned to {show(step.path[other])}"
        else:
            joined = f"{show(v)} joined {_group(step, other)} at a mean of {figure(step.weight, self._threshold)}"
        return joined + (f", and the cluster grew to {size:,} members" if size > sum(step.sizes or ()) else "")

    def _why_no_more(self, v: Label) -> str:
        cluster = self.tree(self.id(v))
        if (number := self.best_refusal(self.id(v))) is None:
            return "no edge leads to another group"
        step = self.step(number)
        other = int(self.id(step.path[0]) in cluster)
        best = "the next best group" if len(cluster) > 1 else "the best group"
        return f"{best}, {_group(step, other)}, has {self._refusal(step)}"

    def _why_together(self, u: Label, v: Label) -> str:
        route = self.route(self.id(u), self.id(v))
        step = self.step(max(route))
        if step.weight is None:
            return "they are pinned" if len(route) == 1 else f"a chain of {len(route):,} pins joins them"
        return f"{_group(step, 0)} joined {_group(step, 1)} at a mean of {figure(step.weight, self._threshold)}"

    def _why_apart(self, u: Label, v: Label) -> str:
        if (number := self._between(self.id(u), self.id(v))) is None:
            return "no edge lies between their clusters"
        step = self.step(number)
        return f"the mean from {_group(step, 0)} to {_group(step, 1)} is {self._refusal(step)}"

    def _refusal(self, step: Step) -> str:
        assert step.weight is not None
        mean = figure(step.weight, self._threshold)
        if step.mark != "forbidden" and step.weight >= self._threshold and (pair := self._on_one_side(step)):
            return f"{mean}, but {show(pair[0])} and {show(pair[1])} are on the same side, and one_per_side lists it"
        if step.mark != "forbidden":
            return f"{mean}, below {self._threshold:.15g}"
        conjunction = "and" if step.weight < self._threshold else "but"
        return f"{mean}, {conjunction} {show(step.path[0])} and {show(step.path[1])} are a forbidden pair"

    def _on_one_side(self, step: Step) -> tuple[Label, Label] | None:
        """A member of each of the step's two groups, both on a side of `one_per_side`."""
        if not (sides := self.spec.parameters.sides()):
            return None
        groups = [sorted(map(self.graph.label, self.tree(self.id(end))), key=label_order) for end in step.path]
        for side in sides:
            first, second = ([v for v in group if str(v).startswith(f"{side}:")] for group in groups)
            if first and second:
                return first[0], second[0]
        return None


def _group(step: Step, side: int) -> str:
    assert step.groups is not None
    assert step.sizes is not None
    return listed(step.groups[side], step.sizes[side])
