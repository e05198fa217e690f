"""Why a vertex is a pivot, or which pivot it joined. A step's path is a vertex and an earlier neighbour."""

from lca.algorithms.local.explain import Explainer, rank_share
from lca.kernel import ranks
from lca.labels import Label, show
from lca.models import VertexAnswer


class _PivotSteps(Explainer):
    def rank(self, u: Label | None, v: Label) -> float | None:
        return rank_share(ranks.rank(self.spec.ranking.seed, v)) if u is None else None

    def pivot(self, v: Label) -> Label:
        return next((step.path[1] for step in self.taken_at(v, first_only=True)), v)


class IndependentSetExplainer(_PivotSteps):
    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        v, pivot = show(answer.v), show(self.pivot(answer.v))
        if answer.member:
            return f"{v} is in the independent set, because none of its neighbours of lower rank is."
        return f"{v} is not in the independent set, because its neighbour {pivot} has a lower rank and is."


class PivotExplainer(_PivotSteps):
    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        if u is not None:
            return self._about_pair(u, answer.v)
        v, pivot = show(answer.v), show(self.pivot(answer.v))
        if answer.member:
            return f"{v} is a pivot, because none of its neighbours of lower rank is."
        return f"{v} is in the cluster of {pivot}, the first of its neighbours, by rank, to be a pivot."

    def _about_pair(self, u: Label, v: Label) -> str:
        pivots = {end: self.pivot(end) for end in (u, v)}
        verdict = "share a cluster" if pivots[u] == pivots[v] else "are in different clusters"
        causes = (
            f"{show(end)} is a pivot" if pivot == end else f"the first pivot next to {show(end)} is {show(pivot)}"
            for end, pivot in pivots.items()
        )
        return f"{show(u)} and {show(v)} {verdict}, because {' and '.join(causes)}."
