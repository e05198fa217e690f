"""A view's solution a page at a time.

A page of a local view comes from its oracle, unless solving is cheaper. Any other page is cut from the whole solution.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from lca import columns
from lca.algorithms.local.allowances import Allowance
from lca.algorithms.solved import Numbers
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.reading_back.local_pages import local_page
from lca.engine.queries.reading_back.pages import Page, PageRequest, refuse_attached
from lca.engine.queries.solutions import as_solution, read_solution, solved_table
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.solving_instead import by_oracle_or_solving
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
    if parts is not None or page.limit is None:
        table = read_solution(state, view, page.version, part, parts).to_arrow()
        return _solution_page(page, _after(page, table), None)
    deadline = Deadline(state.settings.time_limit)

    def by_oracle(allowance: Allowance | None) -> Solution:
        def elements_of(answerer: LocalAnswerer, vertices: columns.Column) -> pa.Table:
            return _after(page, answerer.elements(vertices, deadline, allowance))

        local = local_page(state, view, page, deadline, allowance, elements_of)
        return _solution_page(page, pa.concat_tables(local.found), local.stopped_at)

    def from_solution(whole: SolvedGraph) -> Solution:
        return _solution_page(page, solved_table(whole, partial(_wanted_elements, page, whole)), None)

    return by_oracle_or_solving(state, state.view(view), page.version, deadline, by_oracle, from_solution)


def _wanted_elements(page: Page, whole: SolvedGraph, elements: Sequence[Numbers]) -> slice:
    def element_at(at: int) -> tuple[Label, ...]:
        return tuple(whole.graph.label(int(column[at])) for column in elements)

    start = _passed(page, len(elements[0]), element_at)
    return slice(start, start + (page.wanted or len(elements[0])))


def _after(page: Page, table: pa.Table) -> pa.Table:
    return table.slice(_passed(page, len(table), partial(_row, table)))


def _passed(page: Page, count: int, element_at: Callable[[int], tuple[Label, ...]]) -> int:
    """How many elements are not after `page.after`. Where that is one vertex, all that start with it are past."""
    if not (width := len(page.after)):
        return 0
    return bisect_right(range(count), element_order(page.after), key=lambda at: element_order(element_at(at)[:width]))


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
