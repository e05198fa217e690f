"""Fills a page from a local view's oracle, by asking about the vertices that follow the page before.

Such a page costs what it holds, in time and in memory, whatever the size of the graph.
"""

from collections.abc import Callable, Iterator, Sized
from dataclasses import dataclass
from typing import Generic, TypeVar

from lca import columns
from lca.algorithms.local.allowances import Allowance
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.pages import Page
from lca.engine.state import GraphState
from lca.graphs.scans.vertices import are_vertices, find_labels
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.labels import Label

SHARE_OF_TIME_LIMIT = 0.5
FIRST_VERTICES, MOST_VERTICES = 64, 2**14

Items = TypeVar("Items", bound=Sized)


@dataclass(frozen=True)
class LocalPage(Generic[Items]):
    """What the oracle found, for each run of vertices. `stopped_at` is the last vertex, if the time ran out there."""

    found: list[Items]
    stopped_at: Label | None = None


def local_page(
    state: GraphState,
    view: str,
    page: Page,
    deadline: Deadline,
    allowance: Allowance | None,
    items_of: Callable[[LocalAnswerer, columns.Column], Items],
) -> LocalPage[Items]:
    """Asks the oracle about ever more vertices, until the page is full.

    A page can need many vertices, as when few clusters are large enough. If the graph is too large to solve, and so
    there is no allowance, the oracle has half the time limit, and the page may be short.
    """
    answerer, found = state.answerer(view, "vertex", page.version), []
    assert isinstance(answerer, LocalAnswerer)
    for vertices, is_last in _runs_of_vertices(state.snapshot(page.version), page):
        found.append(items_of(answerer, columns.column(vertices)))
        if is_last or page.overflows(sum(map(len, found))):
            break
        if allowance is None and deadline.remaining < (1 - SHARE_OF_TIME_LIMIT) * deadline.seconds:
            return LocalPage(found, stopped_at=vertices[-1])
    return LocalPage(found)


def _runs_of_vertices(snapshot: Snapshot, page: Page) -> Iterator[tuple[list[Label], bool]]:
    """In label order, each with whether it is the last. The page before may have left some pairs of its last vertex."""
    after, count = page.after[0] if page.after else None, FIRST_VERTICES
    run = [after] if after is not None and are_vertices(snapshot, columns.column([after]))[0] else []
    while len(following := find_labels(snapshot, "", after, count)) == count:
        yield run + following, False
        run, after, count = [], following[-1], min(2 * count, MOST_VERTICES)
    yield run + following, True
