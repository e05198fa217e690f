"""What the scored clusterings' explanations share.

A step's path is two vertices, and the step says whether their groups were joined. The steps that joined form a forest,
with a tree for each group. The others are refusals.
"""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.explain import MOST_STEPS, Explainer, rank_share
from lca.graphs.marks import MARK_NAMES
from lca.labels import Label, label_order, show
from lca.models import RankedEdge, Step

MOST_NAMED = 4


Tree = dict[int, tuple[int, int] | None]
"""For each member of a group but the root: the number of the step that leads towards the root, and to which vertex."""


def listed(members: Sequence[Label], size: int) -> str:
    """A group in a sentence, given some of its members."""
    named = sorted(members, key=label_order)[:MOST_NAMED]
    return ", ".join(map(show, named)) + (f" and {size - len(named):,} more" if size > len(named) else "")


def figure(weight: float, limit: float | None = None) -> str:
    """Three digits, or as many more as it takes to stay on the same side of the limit."""
    for digits in range(3, 16):
        text = f"{float(f'{weight:.{digits}g}'):.15g}"
        if limit is None or (float(text) < limit) == (weight < limit):
            return text
    return repr(weight)


class ClusterExplainer(Explainer):
    @abstractmethod
    def deciding(self, asked: list[int]) -> list[int | None]:
        """The numbers of the steps that the reason rests on, for one vertex or for two. None stands for no step."""

    def details(self, number: int) -> dict[str, Any]:
        """More fields for a step."""
        return {}

    def shown_steps(self, asked: list[Label]) -> list[Step]:
        """Where there are too many: the deciding ones, then the joins nearest to what was asked, then the latest."""
        numbers: Iterable[int] = range(len(self.steps))
        if len(self.steps) > MOST_STEPS:
            vertices = [self.id(v) for v in asked]
            joins = [towards[0] for v in vertices for towards in list(self.tree(v).values())[1:MOST_STEPS] if towards]
            deciding = [number for number in self.deciding(vertices) if number is not None]
            latest = range(len(self.steps) - 1, len(self.steps) - 1 - MOST_STEPS, -1)
            numbers = sorted(list(dict.fromkeys([*deciding, *joins, *latest]))[:MOST_STEPS])
        return [self.step(number) for number in numbers]

    def untouched(self, vertices: list[Label]) -> list[RankedEdge]:
        return []

    def step(self, number: int) -> Step:
        (near, far), recorded = self.ends[number].tolist(), self.steps[number]
        weight = float(recorded["score"])
        return Step(
            path=[self.graph.label(near), self.graph.label(far)],
            phase=1,
            rank=rank_share(int(recorded["rank"])),
            member=bool(recorded["taken"]),
            blocker=None,
            weight=None if math.isnan(weight) else weight,
            mark=MARK_NAMES.get(self.graph.mark_of(near, far)),
            **self.details(number),
        )

    def tree(self, root: int) -> Tree:
        """The group of this vertex, nearest members first."""
        if root not in self._trees:
            tree: Tree = {root: None}
            reached = [root]
            for v in reached:
                for number, w in self._joins_at.get(v, ()):
                    if w not in tree:
                        tree[w] = number, v
                        reached.append(w)
            self._trees[root] = tree
        return self._trees[root]

    def route(self, start: int, end: int) -> list[int]:
        """The numbers of the steps that connect two members of one group, in order from the first."""
        numbers, tree = [], self.tree(start)
        while (towards := tree[end]) is not None:
            number, end = towards
            numbers.append(number)
        return numbers[::-1]

    def best_refusal(self, v: int) -> int | None:
        """The number of the step with the highest weight between the group of v and another."""
        inside = np.isin(self.ends, np.fromiter(self.tree(v), np.uint64))
        numbers = np.flatnonzero(inside[:, 0] != inside[:, 1])
        best_first = np.lexsort((self.steps["rank"][numbers], -self.steps["score"][numbers]))
        return int(numbers[best_first[0]]) if len(numbers) else None

    @property
    def ends(self) -> NDArray[np.uint64]:
        """A row of two vertices for each step."""
        return self.paths.reshape(-1, 2)

    @cached_property
    def joins(self) -> list[tuple[int, int, int]]:
        """The number and the two ends of each step that joined."""
        numbers = np.flatnonzero(self.steps["taken"])
        return list(zip(numbers.tolist(), self.ends[numbers, 0].tolist(), self.ends[numbers, 1].tolist(), strict=True))

    @cached_property
    def _joins_at(self) -> dict[int, list[tuple[int, int]]]:
        joins_at = defaultdict(list)
        for number, near, far in self.joins:
            joins_at[near].append((number, far))
            joins_at[far].append((number, near))
        return joins_at

    @cached_property
    def _trees(self) -> dict[int, Tree]:
        return {}
