"""Why an edge or a vertex is, or is not, in a greedy or augmenting matching."""

from lca.algorithms.local.explain import Explainer, rank_share
from lca.algorithms.matching.wording import EXAMPLES
from lca.kernel import ranks
from lca.labels import Label, show
from lca.models import Step, VertexAnswer


class MatchingExplainer(Explainer):
    vertex_role = "matched"

    @property
    def phases(self) -> int:
        return 1

    @property
    def _earlier(self) -> str:
        return "earlier in the order by degree" if self.spec.ranking.reads_degrees else "of lower rank"

    def rank(self, u: Label | None, v: Label) -> float | None:
        return None if u is None else rank_share(ranks.rank(self.spec.ranking.seed, u, v))

    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        v, verb = answer.v, "is" if answer.member else "is not"
        if u is None:
            return f"{show(v)} {verb} {self.vertex_role}, because {self._why_vertex(v)}."
        return f"The edge ({show(u)}, {show(v)}) {verb} in the matching, because {self._why_edge(u, v, answer.member)}."

    def _why_edge(self, u: Label, v: Label, member: bool) -> str:
        for end in (u, v):
            if end in self.hidden:
                return self._why_hidden(end)
        step, end = max(((step, end) for end in (u, v) for step in self.taken_at(end)), key=lambda pair: pair[0].phase)
        later = step.phase < self.phases
        if member:
            kept = ", and no later augmenting path takes it out" if later else ""
            if step.phase == 1:
                return f"no edge {self._earlier} at {show(u)} or {show(v)} was matched first{kept}"
            return f"{_flipped(step)}, which brought it in{kept}"
        stays_out = ", and no later augmenting path brings this edge in" if later else ""
        partner = show(_partner(step, end))
        if step.phase == 1:
            return f"{show(end)} was matched with {partner} first, by an edge {self._earlier}{stays_out}"
        return f"{_flipped(step)}, which matched {show(end)} with {partner}{stays_out}"

    def _why_vertex(self, v: Label) -> str:
        if v in self.hidden:
            return self._why_hidden(v)
        if taken := self.taken_at(v):
            partner = show(_partner(taken[-1], v))
            if taken[-1].phase == 1:
                order = "degree" if self.spec.ranking.reads_degrees else "rank"
                return f"its edge to {partner} was the first, by {order}, whose two ends were both still free"
            return f"{_flipped(taken[-1])}, which gave it {partner}"
        degree = self.degree(v)
        if not degree:
            return "it has no edges"
        fates = [self._fate(w) for w in self.first_neighbors(v, EXAMPLES)]
        if degree > EXAMPLES:
            fates.append(f"and {degree - EXAMPLES:,} more")
        who = "its only neighbour was" if degree == 1 else f"each of its {degree:,} neighbours was"
        how = "hidden, or taken first" if self.hidden else "taken first"
        paths = f", and no augmenting path of up to {2 * self.phases - 1} edges from it was flipped"
        return f"{who} {how} by an edge {self._earlier} ({'; '.join(fates)}){paths if self.phases > 1 else ''}"

    def _fate(self, v: Label) -> str:
        return f"{show(v)} is hidden" if v in self.hidden else f"{show(v)} by {show(_partner(self.taken_at(v)[0], v))}"

    def _why_hidden(self, v: Label) -> str:
        assert self.spec.filter is not None
        return f"{show(v)} is hidden: {self.spec.filter.why_hidden(self.degree(v))}"


class AugmentingExplainer(MatchingExplainer):
    @property
    def phases(self) -> int:
        return int(self.spec.parameters.phase_count)


class CoverExplainer(MatchingExplainer):
    vertex_role = "in the cover"


def _flipped(step: Step) -> str:
    return f"phase {step.phase} flipped the augmenting path ({', '.join(map(show, step.path))})"


def _partner(step: Step, v: Label) -> Label:
    return step.path[step.path.index(v) ^ 1]
