"""Fills a page from a local view's oracle, by asking about the vertices that follow the page before.

Such a page costs what it holds, in time and in memory, whatever the size of the graph.
"""

import time
from collections.abc import Callable, Iterator, Sized
from dataclasses import dataclass
from typing import Generic, TypeVar

from lca import columns
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.pages import Page
from lca.engine.queries.tally import Tally
from lca.engine.state import GraphState
from lca.errors import BudgetExceededError
from lca.graphs.scans.vertices import are_vertices, find_labels
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.labels import Label

# What solving costs, roughly. It decides only which way a page is found, never what the pages hold together.
SOLVING_BYTES_PER_EDGE = 100
SOLVING_SECONDS_PER_EDGE, FETCHING_SECONDS_PER_EDGE, LEAST_SECONDS = 2e-7, 2e-6, 0.1
SHARE_OF_TIME_LIMIT = 0.5
FIRST_VERTICES, MOST_VERTICES = 64, 2**14

Items = TypeVar("Items", bound=Sized)


@dataclass(frozen=True)
class LocalPage(Generic[Items]):
    """What the oracle found, for each run of vertices. `stopped_at` is the last vertex, if the time ran out there."""

    found: list[Items]
    stopped_at: Label | None = None


def local_page(
    state: GraphState, view: str, page: Page, items_of: Callable[[LocalAnswerer, columns.Column, Deadline], Items]
) -> LocalPage[Items] | None:
    """Asks the oracle about ever more vertices, until the page is full. None if the graph is to be solved instead.

    A page can need many vertices, as when few clusters are large enough. So the oracle has about the time that
    solving would take. If the graph is too large to solve, it has half the time limit, and the page may be short.
    """
    definition, settings = state.view(view).definition, state.settings
    if page.limit is None or not definition.algorithm.local:
        return None
    snapshot, deadline = state.snapshot(page.version), Deadline(settings.time_limit)
    solvable = snapshot.edges <= min(settings.work_bytes // SOLVING_BYTES_PER_EDGE, settings.max_computed_edges)
    per_edge = SOLVING_SECONDS_PER_EDGE if snapshot.source.rows_in_process else FETCHING_SECONDS_PER_EDGE
    solving_seconds = LEAST_SECONDS + per_edge * snapshot.edges
    # With a tally of its own: like a whole solution, a page adds nothing to the view's stats.
    answerer = LocalAnswerer(definition, page.version, Tally(), snapshot, settings.time_limit)
    found, began = [], 0.0
    for vertices, is_last in _runs_of_vertices(snapshot, page):
        try:
            found.append(items_of(answerer, columns.column(vertices), deadline))
        except BudgetExceededError:
            if solvable and deadline.remaining:
                return None
            raise
        if is_last or page.overflows(sum(map(len, found))):
            break
        # Only this thread's own work counts, and not the first run, which opens the graph. Solving would wait as long.
        began = began or time.thread_time()
        if solvable and time.thread_time() - began > solving_seconds:
            return None
        if deadline.remaining < (1 - SHARE_OF_TIME_LIMIT) * settings.time_limit:
            return None if solvable else LocalPage(found, stopped_at=vertices[-1])
    return LocalPage(found)


def _runs_of_vertices(snapshot: Snapshot, page: Page) -> Iterator[tuple[list[Label], bool]]:
    """In label order, each with whether it is the last. The page before may have left some pairs of its last vertex."""
    after, count = page.after[0] if page.after else None, FIRST_VERTICES
    run = [after] if after is not None and are_vertices(snapshot, columns.column([after]))[0] else []
    while len(following := find_labels(snapshot, "", after, count)) == count:
        yield run + following, False
        run, after, count = [], following[-1], min(2 * count, MOST_VERTICES)
    yield run + following, True
