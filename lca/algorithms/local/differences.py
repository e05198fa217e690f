"""The elements that an edit takes out of a local view's solution, and those that it puts in."""

from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.walk import walk
from lca.algorithms.local.weight_changes import weight_change
from lca.errors import BudgetExceededError
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay, Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.models import Difference


def walk_difference(
    spec: OracleSpec, graph: GraphOracle, delta: Delta, allowance: int, deadline: Deadline, in_bulk: bool = False
) -> Difference | None:
    """`graph` is the version before the edit. None if the walk did not finish within its limits.

    `in_bulk` says that the graph's source fetches many rows at once for less than each alone.
    """
    graph.fetch(delta.keys())
    overlay = Overlay()
    try:
        touched = overlay.apply(graph, delta, deadline)
    except BudgetExceededError:
        return None
    before, after = EditedGraph(graph, overlay, 0), EditedGraph(graph, overlay, 1)
    return walk_between(spec, before, after, touched, allowance, deadline, in_bulk)


def walk_between(
    spec: OracleSpec,
    before: GraphOracle,
    after: GraphOracle,
    touched: Touched,
    allowance: int,
    deadline: Deadline,
    in_bulk: bool = False,
) -> Difference | None:
    """As `walk_difference`, for two versions of one overlay, between which an edit `touched` these."""
    if (found := walk(spec, before, after, touched, allowance, deadline, in_bulk)) is None:
        return None
    difference = spec.shape.difference(*found)
    if not spec.shape.scored:
        return difference
    change = weight_change(spec, before, after, touched, difference, allowance, deadline)
    return None if change is None else difference.model_copy(update={"weight_change": change})
