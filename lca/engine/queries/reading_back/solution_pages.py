"""A view's solution a page at a time.

A page of a local view comes from its oracle. Any other page is cut from the whole solution.
"""

from bisect import bisect_right

import numpy as np
import pyarrow as pa

from lca import columns
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.local_pages import local_page
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.solutions import as_solution, read_solution
from lca.engine.state import GraphState
from lca.kernel.deadline import Deadline
from lca.labels import Label, element_order
from lca.results import Solution, table_elements


def solution(state: GraphState, view: str, asked: PageRequest, part: int | None, parts: int | None) -> Solution:
    """All of it, a part, or a page of either."""
    if asked.limit is None and asked.after is None:
        return read_solution(state, view, asked.version, part, parts)
    page = Page.open(state, asked, f"solution {part} {parts}", state.view(view))
    refuse_attached(state, "pages of a solution")

    def elements_of(answerer: LocalAnswerer, vertices: columns.Column, deadline: Deadline) -> pa.Table:
        return _after(page, answerer.elements(vertices, deadline))

    if parts is None and (local := local_page(state, view, page, elements_of)) is not None:
        return _solution_page(page, pa.concat_tables(local.found), local.stopped_at)
    table = read_solution(state, view, page.version, part, parts).to_arrow()
    return _solution_page(page, _after(page, table), None)


def _after(page: Page, table: pa.Table) -> pa.Table:
    """The elements that follow `page.after`. Where that is one vertex, all the elements that start with it are past."""
    width = len(page.after)
    if not width:
        return table
    passed = bisect_right(
        range(len(table)), element_order(page.after), key=lambda at: element_order(_row(table, at)[:width])
    )
    return table.slice(passed)


def _row(table: pa.Table, at: int) -> tuple[Label, ...]:
    (element,) = table_elements(table.slice(at, 1))
    return element if isinstance(element, tuple) else (element,)


def _solution_page(page: Page, found: pa.Table, stopped_at: Label | None) -> Solution:
    # A copy, so that the page does not keep the whole solution in memory.
    table = found.take(np.arange(len(found))[: page.limit])
    following = None
    if page.overflows(len(found)):
        following = page.next(*_row(table, len(table) - 1))
    elif stopped_at is not None:
        following = page.next(stopped_at)
    return as_solution(table, page.version, page.cursor, following)
