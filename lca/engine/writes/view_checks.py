"""Refuses a new view that would answer wrongly without a word, because of how its graph was loaded."""

import bisect

import numpy as np

from lca.errors import InvalidRequestError
from lca.graphs.snapshot import Snapshot
from lca.labels import Label, label_order, show
from lca.models import LoadReport
from lca.sensitivity.population import Population


def check_weights(report: LoadReport) -> None:
    """A view that reads weights must not answer with weights of 1 where the real ones were left in the file."""
    if (column := report.unused_numbers) is None:
        return
    from lca.formats.load import as_option

    raise InvalidRequestError(
        f"this view reads weights, and the graph was loaded without any, though the column {show(column)} held "
        f"numbers. Load or sync it with weight={as_option(column)}, or with weight=none to give every edge weight 1."
    )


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
