"""Why two vertices are, or are not, together in a weighted matching, in terms of weights, room and marks."""

from typing import NamedTuple

from lca.algorithms.local.explain import Explainer, rank_share
from lca.algorithms.matching.scored_parameters import Weighted
from lca.graphs.marks import MARK_NAMES
from lca.graphs.oracle import Mark
from lca.kernel import ranks
from lca.labels import Label, label_order, show
from lca.models import Step, VertexAnswer

EXAMPLES = 3
MOST_MARKS = 200


class Partner(NamedTuple):
    v: Label
    weight: float | None
    """None for a pin."""
    held: bool = False
    """Whether the edge counts as better than its weight."""

    def __str__(self) -> str:
        return f"{show(self.v)} ({'pinned' if self.weight is None else _weighing(self.weight, self.held)})"


class WeightedExplainer(Explainer):
    @property
    def _given(self) -> Weighted:
        given: Weighted = self.spec.parameters
        return given

    def rank(self, u: Label | None, v: Label) -> float | None:
        return None if u is None else rank_share(ranks.rank(self.spec.ranking.seed, u, v))

    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        return self._about_vertex(answer.v) if u is None else self._about_pair(u, answer.v, answer.member)

    def shown_steps(self, asked: list[Label]) -> list[Step]:
        """The marks that bear on the answer come first, as they do in the algorithm."""
        steps = super().shown_steps(asked)
        marks: dict[frozenset[Label], Step] = {}
        for v in dict.fromkeys([*asked, *(step.blocker for step in steps[::-1] if step.blocker is not None)]):
            for w, mark in self._marks(v).items():
                if mark == Mark.PINNED or v in asked:
                    marks.setdefault(frozenset((v, w)), self._marked_step(v, w, mark))
        return [*list(marks.values())[:MOST_MARKS], *steps]

    def _marked_step(self, v: Label, w: Label, mark: Mark) -> Step:
        pinned, weight = mark == Mark.PINNED, self.graph.weight(self.id(v), self.id(w))
        return Step(path=[v, w], phase=1, rank=0, member=pinned, blocker=None, weight=weight, mark=MARK_NAMES[mark])

    def _about_pair(self, u: Label, v: Label, member: bool) -> str:
        weight, mark = self.graph.weight(self.id(u), self.id(v)), self.graph.mark_of(self.id(u), self.id(v))
        least, most = self._given.limits()
        if mark != Mark.UNMARKED or weight is None:
            why = f"the pair is {'pinned' if member else 'forbidden'}"
        elif weight < least:
            why = f"the weight is below the min_weight of {least:g}"
        elif weight > most:
            why = f"the weight is above the max_weight of {most:g}"
        elif member:
            why = "no better edge had filled either of them"
        else:
            full = next(end for end in (v, u) if len(self._partners(end)) >= self._capacity(end))
            why = f"{show(full)} {self._no_room(full)}"
        shown_weight = "" if weight is None else f" ({_weighing(weight, self._is_held(u, v))})"
        return f"{show(u)} is {'' if member else 'not '}with {show(v)}{shown_weight}, because {why}."

    def _about_vertex(self, v: Label) -> str:
        partners, missed = self._partners(v), self._missed(v)
        chosen = [partner for partner in partners if partner.weight is not None]
        if partners and not chosen and not missed:
            return f"{show(v)} is with {_listed(partners)}."
        if partners:
            best = "its best edges whose other ends had" if len(chosen) > 1 else "its best edge whose other end had"
            rest = "the rest are " if len(chosen) > 1 else "the other is "
            why = f": {rest if len(chosen) < len(partners) else ''}{best} room" if chosen else ""
            return f"{show(v)} is with {_listed(partners)}{why}." + (f" Passed over: {missed}." if missed else "")
        if self._capacity(v) == 0:
            why = "its capacity is 0"
        elif missed:
            why = f"better edges filled each vertex that it could have: {missed}"
        else:
            why = (
                "each of its edges is forbidden, or outside the limits on weight"
                if self.degree(v)
                else "it has no edges"
            )
        return f"{show(v)} has no partner, because {why}."

    def _missed(self, v: Label) -> str:
        """The best edges of v that went to a full vertex. Empty if there were none."""
        steps = self.ruled_out_at(v)
        others = [self._partner(v, step) for step in steps[:EXAMPLES] if step.blocker is not None]
        fates = [f"{other} {self._no_room(other.v)}" for other in others]
        return "; ".join(fates + ([f"and {len(steps) - EXAMPLES:,} more"] if len(steps) > EXAMPLES else []))

    def _no_room(self, v: Label) -> str:
        partners = self._partners(v)
        return f"is full with {_listed(partners)}" if partners else "has a capacity of 0"

    def _partners(self, v: Label) -> list[Partner]:
        """Those that the query found."""
        pins = [Partner(w, None) for w, mark in self._marks(v).items() if mark == Mark.PINNED]
        return pins + [self._partner(v, step) for step in self.taken_at(v)]

    def _partner(self, v: Label, step: Step) -> Partner:
        """The other end of a step at v."""
        return Partner(step.path[step.path[0] == v], step.weight, self._is_held(*step.path))

    def _is_held(self, u: Label, v: Label) -> bool:
        return self._given.reads_holds() and self.graph.is_held(self.id(u), self.id(v))

    def _marks(self, v: Label) -> dict[Label, Mark]:
        marks = {self.graph.label(w): mark for w, mark in self.graph.marks(self.id(v)).items()}
        return {w: marks[w] for w in sorted(marks, key=label_order)}

    def _capacity(self, v: Label) -> int:
        own = self.graph.capacity(self.id(v))
        return self._given.capacity_of(v) if own is None else own


def _weighing(weight: float, held: bool) -> str:
    return f"{weight:g}, held" if held else f"{weight:g}"


def _listed(partners: list[Partner]) -> str:
    shown = [str(partner) for partner in partners[:EXAMPLES]]
    if len(partners) > EXAMPLES:
        shown.append(f"{len(partners) - EXAMPLES:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
