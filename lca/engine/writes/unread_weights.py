"""Keeps a scored algorithm from answering with weights of 1 where the real ones were left in the file."""

from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import LoadReport


def refuse_unread_weights(report: LoadReport) -> None:
    """For a new view that reads weights."""
    if (column := report.unused_numbers) is None:
        return
    from lca.formats.load import as_option

    raise InvalidRequestError(
        f"this view reads weights, and the graph was loaded without any, though the column {show(column)} held "
        f"numbers. Load or sync it with weight={as_option(column)}, or with weight=none to give every edge weight 1."
    )
