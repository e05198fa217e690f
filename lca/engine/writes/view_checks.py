"""Refuses a new view that would answer wrongly without a word, because of how its graph was loaded."""

import bisect

import numpy as np

from lca.errors import InvalidRequestError
from lca.graphs.snapshot import Snapshot
from lca.labels import Label, label_order, show
from lca.sensitivity.population import Population


def check_sides(sides: tuple[str, ...], snapshot: Snapshot, *, attached: bool) -> None:
    """Some vertex must be on each side that the view's parameters name."""
    for side in sides:
        if not (snapshot.source.may_have_side(side) if attached else _has_side(snapshot, side)):
            raise InvalidRequestError(
                f"no vertex is on the side {show(side)}. A side is the text before a label's first colon. "
                "A load with `bipartite` gives the sides `left` and `right`."
            )


def _has_side(snapshot: Snapshot, side: str) -> bool:
    """The labels of one side stand together in label order, so a search finds them."""
    population = Population(snapshot.source.numbering(), snapshot.patch())

    def label_at(place: int) -> Label:
        return population.graph.label(int(population.vertices_at(np.array([place]))[0]))

    prefix, places = f"{side}:", range(population.vertices)
    first = bisect.bisect_left(places, label_order(prefix), key=lambda place: label_order(label_at(place)))
    return first < population.vertices and str(label_at(first)).startswith(prefix)
