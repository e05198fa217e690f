"""Why two vertices are, or are not, together in a weighted matching, in terms of weights, room and marks."""

import math
from typing import NamedTuple

from lca.algorithms.local.explain import Explainer, rank_share
from lca.algorithms.matching.margins.one_pair import Margin, merit, pair_margin
from lca.algorithms.matching.scored_parameters import Weighted
from lca.algorithms.matching.wording import EXAMPLES, listed
from lca.errors import BudgetExceededError
from lca.graphs.marks import MARK_NAMES
from lca.graphs.oracle import Mark
from lca.kernel import ranks
from lca.labels import Label, label_order, show
from lca.models import Explanation, Step, VertexAnswer

MOST_MARKS = 200
MOST_TIES_SOUGHT = 20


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

    def explanation(self, u: Label | None, answer: VertexAnswer) -> Explanation:
        explanation = super().explanation(u, answer)
        if u is None or self._settled_by(u, answer.v) is not None:
            return explanation
        margin = self._margin(u, answer.v, answer.member)
        size = margin.size if margin is not None and math.isfinite(margin.size) else None
        reason = f"{explanation.reason} {self._about_margin(margin, answer.member)}"
        return explanation.model_copy(update={"margin": size, "reason": reason})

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
        weight = self.graph.weight(self.id(u), self.id(v))
        if (why := self._settled_by(u, v)) is None and member:
            why = "no better edge had filled either of them"
        elif why is None:
            full = next(end for end in (v, u) if self._is_full(end))
            why = f"{show(full)} {self._no_room(full)}"
        shown_weight = "" if weight is None else f" ({_weighing(weight, self._is_held(u, v))})"
        return f"{show(u)} is {'' if member else 'not '}with {show(v)}{shown_weight}, because {why}."

    def _settled_by(self, u: Label, v: Label) -> str | None:
        """The mark or the limit that decides a pair. None if it has to compete."""
        weight, mark = self.graph.weight(self.id(u), self.id(v)), self.graph.mark_of(self.id(u), self.id(v))
        if mark != Mark.UNMARKED or weight is None:
            return f"the pair is {MARK_NAMES[mark]}"
        limit = self._limit_passed(weight)
        return limit and f"the weight is {limit}"

    def _limit_passed(self, weight: float) -> str | None:
        least, most = self._given.limits()
        if weight < least:
            return f"below the min_weight of {least:g}"
        return f"above the max_weight of {most:g}" if weight > most else None

    def _margin(self, u: Label, v: Label, member: bool) -> Margin | None:
        """None if finding it takes too long, which must not cost the user the rest of the explanation."""
        try:
            return pair_margin(self.spec, self.graph, self.id(u), self.id(v), member, self.deadline)
        except BudgetExceededError:
            return None

    def _about_margin(self, margin: Margin | None, member: bool) -> str:
        if margin is None:
            return "Its margin is not known: finding it passed the budget or the time limit."
        if math.isinf(margin.size):
            return f"No weight {'would take it out' if member else 'that the view allows would bring it in'}."
        prefers_high = self._given.prefer == "high"
        moved = f"its weight {'fell' if member == prefers_high else 'rose'} by"
        if margin.rival is None:
            limit = "min_weight" if prefers_high else "max_weight"
            return f"It would pass the {limit} and leave if {moved} more than {margin.size:g}."
        rival = show(self.graph.label(margin.rival))
        if margin.size == 0:
            return f"It {'won' if member else 'lost'} a tie with {rival}, which the seed broke."
        return f"It would {'lose to' if member else 'beat'} {rival} if {moved} {margin.size:g}."

    def _about_vertex(self, v: Label) -> str:
        partners, missed = self._partners(v), self._missed(v)
        chosen = [partner for partner in partners if partner.weight is not None]
        barred = self._barred(v, chosen)
        if not partners:
            return f"{show(v)} has no partner, because {self._why_alone(v, missed)}.{_passed_over(barred)}"
        why = ""
        if chosen:
            best = "its best allowed" if barred else "its best"
            which = f"{best} edges whose other ends had" if len(chosen) > 1 else f"{best} edge whose other end had"
            rest = "the rest are " if len(chosen) > 1 else "the other is "
            why = f": {rest if len(chosen) < len(partners) else ''}{which} room"
        return f"{show(v)} is with {listed(partners)}{why}.{_passed_over([*barred, *missed])}{self._ties(v, chosen)}"

    def _why_alone(self, v: Label, missed: list[str]) -> str:
        if self._capacity(v) == 0:
            return "its capacity is 0"
        if missed:
            is_tied = any(self._lost_a_tie(v, step) for step in self.ruled_out_at(v)[:MOST_TIES_SOUGHT])
            edges = "other edges" if is_tied else "better edges"
            return f"{edges} filled each vertex that it could have: {'; '.join(missed)}"
        if self.degree(v):
            return "each of its edges is forbidden, or outside the limits on weight"
        return "it has no edges"

    def _missed(self, v: Label) -> list[str]:
        """The fates of the best edges of v that went to a full vertex."""
        steps, fates = self.ruled_out_at(v), []
        for step in steps[:EXAMPLES]:
            other = self._partner(v, step)
            tie = ", after a tie that the seed broke" if self._lost_a_tie(v, step) else ""
            fates.append(f"{other} {self._no_room(other.v)}{tie}")
        return fates + ([f"and {len(steps) - EXAMPLES:,} more"] if len(steps) > EXAMPLES else [])

    def _lost_a_tie(self, v: Label, step: Step) -> bool:
        other = self._partner(v, step)
        filled_by = self._partners(other.v)[-1:]
        return any(last.weight is not None and self._merit(last) == self._merit(other) for last in filled_by)

    def _barred(self, v: Label, chosen: list[Partner]) -> list[str]:
        """The fates of the edges that v would rather have had, and that a mark or the far limit keeps from it."""
        if self._is_full(v) and not chosen:
            return []
        worst = self._merit(chosen[-1]) if self._is_full(v) else -math.inf
        marks, (least, most) = self._marks(v), self._given.limits()
        others = [w for w, mark in marks.items() if mark == Mark.FORBIDDEN]
        if math.isfinite(most if self._given.prefer == "high" else least):
            others += [w for w in self.first_neighbors(v, EXAMPLES + len(marks)) if w not in marks]
        edges = [Partner(w, self.graph.weight(self.id(v), self.id(w))) for w in others]
        fates = []
        for edge in sorted((each for each in edges if each.weight is not None), key=self._merit, reverse=True):
            assert edge.weight is not None
            too_good = edge.weight > most if self._given.prefer == "high" else edge.weight < least
            if self._merit(edge) >= worst and (edge.v in marks or too_good):
                fates.append(f"{edge} is {'forbidden' if edge.v in marks else self._limit_passed(edge.weight)}")
        return fates[:EXAMPLES]

    def _ties(self, v: Label, chosen: list[Partner]) -> str:
        """A sentence for each tie that v won, among its first edges and its last."""
        sentences: dict[int, str] = {}
        for partner in dict.fromkeys(chosen[:EXAMPLES] + chosen[-1:]):
            margin = self._margin(v, partner.v, True)
            if margin is not None and margin.size == 0 and margin.rival is not None:
                rival = show(self.graph.label(margin.rival))
                sentences[margin.rival] = (
                    f" The pair with {show(partner.v)} won a tie with {rival}, which the seed broke."
                )
        return "".join(sentences.values())

    def _merit(self, partner: Partner) -> float:
        assert partner.weight is not None
        return merit(self._given, partner.weight, partner.held)

    def _is_full(self, v: Label) -> bool:
        return len(self._partners(v)) >= self._capacity(v)

    def _no_room(self, v: Label) -> str:
        partners = self._partners(v)
        return f"is full with {listed(partners)}" if partners else "has a capacity of 0"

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


def _passed_over(fates: list[str]) -> str:
    return f" Passed over: {'; '.join(fates)}." if fates else ""
