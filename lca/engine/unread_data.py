"""What a load left unread that the graph's views and marks need: its weights, or its sides."""

from collections.abc import Mapping

import numpy as np

from lca import columns
from lca.algorithms.table import Definition
from lca.errors import InvalidRequestError
from lca.graphs.adjacency import NO_CAPACITY, Adjacency
from lca.labels import show
from lca.models import LoadReport

_MOST_SIDES = 100


def lacks_weights(definition: Definition, report: LoadReport) -> bool:
    """A view that reads weights must not answer with weights of 1 where the real ones were left in the file."""
    return report.unused_numbers is not None and definition.reads_weights


def check_weights(definition: Definition, report: LoadReport) -> None:
    if (column := report.unused_numbers) is None or not lacks_weights(definition, report):
        return
    from lca.formats.messages import as_option

    raise InvalidRequestError(
        f"this view reads weights, and the graph was loaded without any, though the column {show(column)} held "
        f"numbers. Load or sync it with weight={as_option(column)}, or with weight=none to give every edge weight 1."
    )


def noting_replace(
    report: LoadReport, last: LoadReport, views: Mapping[str, Definition], fresh: object, kept: object
) -> LoadReport:
    """The report of a replace. `fresh` is the graph that it read, and `kept` is that with the old marks."""
    from lca.formats.messages import as_option, listed

    notes = []
    scored = [show(name) for name, definition in views.items() if lacks_weights(definition, report)]
    if scored and report.unused_numbers is not None:
        notes.append(
            f"No weights were read, so these views refuse to answer: {listed(scored)}. Load or sync the graph with "
            f"weight={as_option(report.unused_numbers)}, or with weight=none."
        )
    if isinstance(fresh, Adjacency) and isinstance(kept, Adjacency):
        users = {f"the view {show(name)}": set(view.parameters.sides()) for name, view in views.items()}
        if last.bipartite or last.has_datasets:
            users["the marks and capacities"] = _sides_of_decisions(kept)
        gone = {side for side in set().union(*users.values()) if not _has_side(fresh, side)}
        if gone:
            advice = " Load it again with bipartite=true to keep them." if last.bipartite else ""
            notes.append(
                f"The new labels have lost the sides {listed(sorted(map(show, gone)))}, so what names those no longer "
                f"applies to them: {listed([user for user, sides in users.items() if sides & gone])}.{advice}"
            )
    return report.model_copy(update={"notes": [*report.notes, *notes]})


def _sides_of_decisions(graph: Adjacency) -> set[str]:
    import pyarrow.compute as pc

    with_capacity = np.flatnonzero(graph.capacities != NO_CAPACITY)
    labels = graph.labels(np.union1d(graph.mark_owners, with_capacity).astype(np.int64))
    if labels.type != columns.TEXT:
        return set()
    sides = pc.struct_field(pc.extract_regex(labels, "^(?P<side>[^:]+):"), 0).drop_null()
    return set(pc.unique(sides).to_pylist()[:_MOST_SIDES])


def _has_side(graph: Adjacency, side: str) -> bool:
    import pyarrow.compute as pc

    labels = graph.labels()
    return bool(labels.type == columns.TEXT and pc.starts_with(labels, f"{side}:").true_count)
