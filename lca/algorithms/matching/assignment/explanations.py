"""Why a pair is, or is not, in the best assignment, and why a vertex is short of its minimum.

The reason for a pair is what forcing it the other way would cost, and its steps are the pairs that would move.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from lca.algorithms.local.explain import MOST_DEPENDENCIES, MOST_STEPS, rank_share
from lca.algorithms.matching.assignment.forcing import Flip, Loss, flips_if_forced, loss_of
from lca.algorithms.matching.assignment.names import Names
from lca.algorithms.matching.assignment.network import Network, Pair
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.regions import component_pairs, shortage_at
from lca.algorithms.matching.wording import listed
from lca.formats.messages import counted
from lca.graphs.oracle import Mark
from lca.kernel import ranks
from lca.kernel.deadline import Deadline
from lca.labels import Label, edge, element_order, show
from lca.models import Explanation, Step


class Finding(NamedTuple):
    reason: str
    steps: Sequence[Flip] = ()
    margin: float | None = None


class AssignmentExplainer:
    def __init__(self, network: Network, names: Names, given: Assignment, deadline: Deadline) -> None:
        self._network, self._names, self._given, self._deadline = network, names, given, deadline

    def explanation(self, u: Label | None, v: Label, version: int) -> Explanation:
        second = self._number(v)
        first = second if u is None else self._number(u)
        # Removing an edge that is not chosen changes nothing, and neither does any change to another component.
        needed = component_pairs(self._network, first, MOST_DEPENDENCIES - 1, self._deadline)
        fields: dict[str, Any]
        if u is None:
            partners = self._names.partners(*self._network.partners(second))
            found = self._about_vertex(second, partners)
            fields = {"member": bool(partners), "rank": None, "partner": partners[0][0] if partners else None}
            fields |= {"partners": [other for other, _ in partners], "weights": [weight for _, weight in partners]}
        else:
            pair = self._pair(first, second)
            found, fields = self._about_pair(first, pair), {"member": pair.member, "rank": self._rank(u, v)}
            if needed is not None and pair.weight is not None:
                needed.append((first, second))
        label = self._names.label
        return Explanation.model_construct(
            u=u,
            v=v,
            probes=0,
            version=version,
            reason=found.reason,
            margin=found.margin,
            steps=[self._step(flip) for flip in found.steps[:MOST_STEPS]],
            dependencies=sorted({edge(label(a), label(b)) for a, b in needed or ()}, key=element_order),
            hidden=[],
            untouched=[],
            truncated=needed is None or len(found.steps) > MOST_STEPS,
            **fields,
        )

    def _about_pair(self, u: int, pair: Pair) -> Finding:
        v, (least, most) = pair.other, self._given.limits()
        if pair.mark != Mark.UNMARKED or pair.weight is None:
            why = f"the pair is {'pinned' if pair.member else 'forbidden'}"
        elif pair.weight < least:
            why = f"the weight is below the min_weight of {least:g}"
        elif pair.weight > most:
            why = f"the weight is above the max_weight of {most:g}"
        elif full := [end for end in (v, u) if self._network.places(end) <= 0]:
            why = f"{self._show(full[0])} {self._no_place(full[0])}"
        else:
            return self._if_forced(u, v, pair.weight, pair.member)
        weight = "" if pair.weight is None else f" ({pair.weight:g})"
        return Finding(
            f"{self._show(u)} is {'' if pair.member else 'not '}with {self._show(v)}{weight}, because {why}."
        )

    def _no_place(self, v: int) -> str:
        pins, _ = self._network.partners(v)
        return (
            f"is full with {listed([f'{self._show(w)} (pinned)' for w, _ in pins])}" if pins else "has a capacity of 0"
        )

    def _if_forced(self, u: int, v: int, weight: float, member: bool) -> Finding:
        flips = _as_a_walk(flips_if_forced(self._network, u, v, member, self._deadline))
        loss = loss_of(flips, self._network, self._given)
        margin = loss.merit / 1e9 if loss.is_of_merit else math.inf
        if member:
            act = f"Taking {self._show(v)} from {self._show(u)}"
            margin = min(margin, self._given.room_to_worsen(weight))
        else:
            act = f"Giving {self._show(u)} {self._show(v)}"
            margin = margin if margin <= self._given.room_to_improve(weight) else math.inf
        reason = f"{act} would {self._cost(loss)}{self._consequences(flips)}."
        if margin == math.inf:
            return Finding(reason, flips)
        return Finding(reason + self._margin_in_words(margin, member), flips, margin)

    def _margin_in_words(self, margin: float, member: bool) -> str:
        if not margin:
            return ""
        change = "fell" if member == (self._given.prefer == "high") else "rose"
        return f" The pair would be {'given up' if member else 'chosen'} if its weight {change} by {margin:g}."

    def _cost(self, loss: Loss) -> str:
        if loss.shorter:
            return "leave " + listed([self._below_minimum(v) for v in loss.shorter])
        if loss.pairs:
            return "make one pair fewer"
        total = f"{'raise' if loss.weight > 0 else 'lower'} the total by {abs(loss.weight) / 1e9:g}"
        cost = total if loss.weight else "leave the total as it is"
        if loss.held:
            held = counted(abs(loss.held), f"{'fewer' if loss.held > 0 else 'more'} held pair")
            total_improves = loss.weight > 0 if self._given.prefer == "high" else loss.weight < 0
            link = "but" if loss.weight and total_improves == (loss.held > 0) else "and"
            cost += f", {link} keep {held} at a switching_cost of {self._given.switching_cost:g}"
        return cost if loss.merit else f"{cost}, in a tie that the seed breaks"

    def _below_minimum(self, v: int) -> str:
        has, minimum = self._standing(v)
        return f"{self._show(v)} with {has - 1:,} of its minimum of {minimum:,}"

    def _standing(self, v: int) -> tuple[int, int]:
        """How many partners it has, and its minimum."""
        pins = len(self._network.partners(v)[0])
        return pins + self._network.taken(v), pins + self._network.need(v)

    def _consequences(self, flips: list[Flip]) -> str:
        """The next two flips at each end of the forced pair, and a count of the others."""
        forced, untold, told = flips[0], flips[1:], []
        for end, phrases in (forced.u, _FROM_THE_FIRST_END), (forced.v, _FROM_THE_SECOND_END):
            chain = _take_chain(untold, end, not forced.member, 2)
            if chain:
                names = [self._show(v) for v in (end, *(flip.v for flip in chain))]
                told.append("".join(phrases[forced.member][: len(chain)]).format(*names))
        if untold:
            told.append(f"and {counted(len(untold), 'more pair')} would move")
        return f": {'; '.join(told)}" if told else ""

    def _about_vertex(self, v: int, partners: list[tuple[Label, float]]) -> Finding:
        has, minimum = self._standing(v)
        if has < minimum:
            return self._about_shortage(v, f"{self._show(v)} has {has:,} of {minimum:,}")
        pins = has - self._network.taken(v)
        named = [f"{show(w)} ({'pinned' if at < pins else f'{weight:g}'})" for at, (w, weight) in enumerate(partners)]
        state = f"{self._show(v)} is with {listed(named)}" if partners else f"{self._show(v)} has no partner"
        if self._network.places(v) <= 0:
            return Finding(f"{state}." if partners else f"{state}, because its capacity is 0.")
        if (missed := self._best_missed(v)) is not None and missed.weight is not None:
            other = self._if_forced(v, missed.other, missed.weight, False)
            best = f"Its best {'other ' if partners else ''}edge is to {self._show(missed.other)} ({missed.weight:g})"
            return Finding(f"{state}. {best}. {other.reason}", other.steps)
        if partners:
            return Finding(f"{state}, and has no other edge that could be chosen.")
        return Finding(f"{state}, because {self._why_no_candidate(v)}.")

    def _best_missed(self, v: int) -> Pair | None:
        """Among the candidates of v that are not chosen, and whose other end has a place."""
        (least, most), sign = self._given.limits(), -1 if self._given.prefer == "high" else 1
        missed = {
            (sign * pair.weight, self._rank(self._names.label(v), self._names.label(pair.other))): pair
            for pair in self._network.pairs(v)
            if pair.weight is not None and least <= pair.weight <= most and not (pair.mark or pair.member)
            if self._network.places(pair.other) > 0
        }
        return missed[min(missed)] if missed else None

    def _why_no_candidate(self, v: int) -> str:
        if all(pair.weight is None for pair in self._network.pairs(v)):
            return "it has no edges"
        return "each of its edges is forbidden, outside the limits on weight, or to a vertex that has no place"

    def _about_shortage(self, v: int, state: str) -> Finding:
        found = shortage_at(self._network, v, MOST_STEPS + 1, self._deadline)
        others = found.rivals - 1
        who, whose = (f"it and {counted(others, 'other')} need", "their") if others else ("it needs", "its")
        need = counted(found.need, "partner") + (f" besides {whose} pins" if found.pinned else "")
        supply = f"{whose} {counted(found.candidates, 'candidate')} can give {found.supply:,}"
        steps = [Flip(a, b, self._pair(a, b).weight or 0.0, True) for a, b in found.pairs]
        return Finding(f"{state}: {who} {need}, and {supply if found.candidates else 'it has no candidate'}.", steps)

    def _step(self, flip: Flip) -> Step:
        u, v = self._names.label(flip.u), self._names.label(flip.v)
        return Step(path=[u, v], phase=1, rank=self._rank(u, v), member=flip.member, blocker=None, weight=flip.weight)

    def _rank(self, u: Label, v: Label) -> float:
        return rank_share(ranks.rank(self._given.seed, u, v))

    def _number(self, v: Label) -> int:
        number = self._names.number(v)
        assert number is not None
        return number

    def _pair(self, u: int, v: int) -> Pair:
        pair = self._network.pair(u, v)
        assert pair is not None
        return pair

    def _show(self, v: int) -> str:
        return show(self._names.label(v))


# By whether the forced pair is chosen now: a phrase for the first flip from that end, and one for the second.
_FROM_THE_FIRST_END = {
    False: ["{0} would give up {1}", ", which would go to {2}"],
    True: ["{0} would get {1}", " from {2}"],
}
_FROM_THE_SECOND_END = {
    False: ["{1} would lose {0}", " and get {2}"],
    True: ["{0} would go to {1}", ", which would give up {2}"],
}


def _take_chain(flips: list[Flip], start: int, member: bool, most: int) -> list[Flip]:
    """Takes an alternating path out of `flips`. Its first pair is a `member` or not, and each leads from u to v."""
    chain: list[Flip] = []
    while len(chain) < most:
        flip = next((flip for flip in flips if flip.member == member and start in (flip.u, flip.v)), None)
        if flip is None:
            break
        flips.remove(flip)
        chain.append(flip if flip.u == start else flip._replace(u=flip.v, v=flip.u))
        start, member = chain[-1].v, not member
    return chain


def _as_a_walk(flips: list[Flip]) -> list[Flip]:
    """The forced pair, then the path from its first end, and then that from its second. Each leads from u to v.

    The order depends on the pairs alone, and not on how the repair found them.
    """
    forced, leaving = flips[0], dict[tuple[int, bool], Flip]()
    for each in flips[1:]:
        leaving[each.u, each.member], leaving[each.v, each.member] = each, each._replace(u=each.v, v=each.u)
    walk = [forced]
    for at in forced.u, forced.v:
        member = not forced.member
        while (flip := leaving.pop((at, member), None)) is not None:
            leaving.pop((flip.v, member), None)
            walk.append(flip)
            at, member = flip.v, not member
    # Only a tie between sums of hashes leaves any over.
    return walk + [flip for flip in leaving.values() if flip.u < flip.v]
