"""Pages, parts and estimates of a local view come from its oracle, unless solving is cheaper and the graph fits.

What the queries will cost is not known before they are asked: one large cluster can make each as costly as a solve. So
the oracle gets the probes that solving would cost, and the graph is solved if they run out. Either way gives the same.
"""

from collections.abc import Callable
from typing import TypeVar

from lca.algorithms.local.allowances import Allowance, AllowanceSpentError
from lca.algorithms.local.spec import OracleSpec
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.state import GraphState, KnownView
from lca.errors import Error
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.settings import Settings

# What solving costs, roughly.
BYTES_PER_ITEM = 100
SECONDS_PER_ITEM, SECONDS_PER_FETCHED_ITEM = 2e-7, 2e-6
# These take a few milliseconds, below which the choice does not matter.
LEAST_PROBES = 100_000
# With an index, nearly every probe is of another row, and waits for memory.
COST_OF_INDEXED_PROBE = 5
# How much of the allowance a known number of questions has at once. They earn the rest one by one.
SHARE_AT_ONCE = 1 / 32

T = TypeVar("T")


def probes_of_solving(spec: OracleSpec, snapshot: Snapshot, settings: Settings) -> int | None:
    """About how many probes take as long as solving. None if the graph does not fit the memory or the time limit."""
    try:
        # Without versions, a solution could not be kept, and a user's table is not read whole unasked.
        snapshot.source.require(Capability.EDITS)
        snapshot.source.require(Capability.WHOLE_READ)
    except Error:
        return None
    items = snapshot.edges + snapshot.vertices
    seconds = SECONDS_PER_ITEM if snapshot.source.rows_in_process else SECONDS_PER_FETCHED_ITEM
    if items * BYTES_PER_ITEM > settings.work_bytes or items * seconds > settings.time_limit / 2:
        return None
    probes = items * spec.oracle.PROBES_PER_SOLVED_ITEM * seconds / SECONDS_PER_ITEM
    return LEAST_PROBES + int(probes / COST_OF_INDEXED_PROBE if spec.index else probes)


def by_oracle_or_solving(
    state: GraphState,
    view: KnownView,
    version: int,
    deadline: Deadline,
    by_oracle: Callable[[Allowance | None], T],
    from_solution: Callable[[SolvedGraph], T],
    questions: int | None = None,
) -> T:
    """`questions` is how many the oracle would be asked, if that is known. A view that is not local is solved."""
    if (spec := view.definition.oracle_spec) is None:
        return from_solution(state.whole(view, version, deadline))
    if (probes := probes_of_solving(spec, state.snapshot(version), state.settings)) is None:
        return by_oracle(None)
    if state.context.solutions.kept.peek((view.id, state.token(version))) is None:
        at_once = probes if questions is None else min(probes, LEAST_PROBES + int(SHARE_AT_ONCE * probes))
        try:
            return by_oracle(Allowance(at_once, (probes - at_once) // (questions or 1)))
        except AllowanceSpentError:
            pass
    return from_solution(_solved(state, view, version, deadline))


def _solved(state: GraphState, view: KnownView, version: int, deadline: Deadline) -> SolvedGraph:
    """Kept for the next page or part, if it fits `LCA_SOLUTION_BYTES`."""
    solutions, key = state.context.solutions, (view.id, state.token(version))
    if isinstance(kept := solutions.kept.peek(key), SolvedGraph):
        return kept
    whole = state.whole(view, version, deadline)
    if sum(array.nbytes for array in whole.adjacency.arrays().values()) <= state.settings.solution_bytes:
        solutions.get(key, lambda: whole, deadline)
    return whole
