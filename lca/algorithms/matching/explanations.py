"""The sentence of an explanation."""

from typing import Protocol

from lca.algorithms.local.spec import OracleSpec
from lca.labels import Label, show
from lca.models import Step

EXAMPLES = 3


class Facts(Protocol):
    spec: OracleSpec
    hidden: list[Label]

    def degree(self, v: Label) -> int: ...

    def taken_at(self, v: Label) -> list[Step]: ...

    def first_neighbors(self, v: Label, most: int) -> list[Label]: ...


def reason(facts: Facts, u: Label | None, v: Label, member: bool) -> str:
    if not facts.spec.oracle.ranks_edges:
        return _about_pivot(facts, v) if u is None else _about_pair(facts, u, v)
    verb = "is" if member else "is not"
    if u is not None:
        return f"The edge ({show(u)}, {show(v)}) {verb} in the matching, because {_why_edge(facts, u, v, member)}."
    if facts.spec.element == "vertex":
        return f"{show(v)} {verb} in the cover, because {_why_vertex(facts, v)}."
    return f"{show(v)} {verb} matched, because {_why_vertex(facts, v)}."


def _why_edge(facts: Facts, u: Label, v: Label, member: bool) -> str:
    for end in (u, v):
        if end in facts.hidden:
            return _why_hidden(facts, end)
    step, end = max(((step, end) for end in (u, v) for step in facts.taken_at(end)), key=lambda pair: pair[0].phase)
    later = step.phase < facts.spec.phases
    if member:
        kept = ", and no later augmenting path takes it out" if later else ""
        if step.phase == 1:
            return f"no edge of lower rank at {show(u)} or {show(v)} was matched first{kept}"
        return f"{_flipped(step)}, which brought it in{kept}"
    stays_out = ", and no later augmenting path brings this edge in" if later else ""
    if step.phase == 1:
        return f"{show(end)} was matched with {show(_partner(step, end))} first, by an edge of lower rank{stays_out}"
    return f"{_flipped(step)}, which matched {show(end)} with {show(_partner(step, end))}{stays_out}"


def _why_vertex(facts: Facts, v: Label) -> str:
    if v in facts.hidden:
        return _why_hidden(facts, v)
    if taken := facts.taken_at(v):
        partner = show(_partner(taken[-1], v))
        if taken[-1].phase == 1:
            return f"its edge to {partner} was the first, by rank, whose two ends were both still free"
        return f"{_flipped(taken[-1])}, which gave it {partner}"
    degree = facts.degree(v)
    if not degree:
        return "it has no edges"
    fates = [_fate(facts, w) for w in facts.first_neighbors(v, EXAMPLES)]
    if degree > EXAMPLES:
        fates.append(f"and {degree - EXAMPLES:,} more")
    who = "its only neighbour was" if degree == 1 else f"each of its {degree:,} neighbours was"
    how = "hidden, or taken first" if facts.hidden else "taken first"
    paths = f", and no augmenting path of up to {2 * facts.spec.phases - 1} edges from it was flipped"
    return f"{who} {how} by an edge of lower rank ({'; '.join(fates)}){paths if facts.spec.phases > 1 else ''}"


def _fate(facts: Facts, v: Label) -> str:
    return f"{show(v)} is hidden" if v in facts.hidden else f"{show(v)} by {show(_partner(facts.taken_at(v)[0], v))}"


def _why_hidden(facts: Facts, v: Label) -> str:
    return f"{show(v)} is hidden: its degree of {facts.degree(v):,} reaches the threshold of {facts.spec.threshold:g}"


def _flipped(step: Step) -> str:
    return f"phase {step.phase} flipped the augmenting path ({', '.join(map(show, step.path))})"


def _partner(step: Step, v: Label) -> Label:
    return step.path[step.path.index(v) ^ 1]


def _pivot(facts: Facts, v: Label) -> Label:
    return next((step.path[1] for step in facts.taken_at(v)), v)


def _about_pivot(facts: Facts, v: Label) -> str:
    pivot = _pivot(facts, v)
    role = "a pivot" if facts.spec.element == "cluster" else "in the independent set"
    if pivot == v:
        return f"{show(v)} is {role}, because none of its neighbours of lower rank is."
    if facts.spec.element == "cluster":
        return f"{show(v)} is in the cluster of {show(pivot)}, the first of its neighbours, by rank, to be a pivot."
    return f"{show(v)} is not {role}, because its neighbour {show(pivot)} has a lower rank and is."


def _about_pair(facts: Facts, u: Label, v: Label) -> str:
    pivots = {end: _pivot(facts, end) for end in (u, v)}
    verdict = "share a cluster" if pivots[u] == pivots[v] else "are in different clusters"
    causes = (
        f"{show(end)} is a pivot" if pivot == end else f"the first pivot next to {show(end)} is {show(pivot)}"
        for end, pivot in pivots.items()
    )
    return f"{show(u)} and {show(v)} {verdict}, because {' and '.join(causes)}."
