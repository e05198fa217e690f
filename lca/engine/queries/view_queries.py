"""Questions about a view that take more than one call of its answerer."""

from lca.algorithms.table import ALGORITHMS
from lca.columns import Column
from lca.engine.queries.local_answers import LocalAnswerer
from lca.engine.queries.repaired_answers import RepairedAnswerer
from lca.engine.state import GraphState
from lca.errors import TooLargeError, UnsupportedError
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.labels import Label
from lca.models import (
    ClusterAnswer,
    EstimateRequest,
    Explanation,
    SensitivityReport,
    SensitivityRequest,
    SolutionEstimate,
)
from lca.results import Batch


def require_clusters(state: GraphState, view: str) -> None:
    if (algorithm := state.view(view).definition.algorithm).element != "cluster":
        choices = ", ".join(name for name, other in ALGORITHMS.items() if other.element == "cluster")
        raise UnsupportedError(f"{algorithm.name} has no clusters. Make a view with one of {choices}.")


def cluster(state: GraphState, view: str, v: Label, version: int | None, budget: int | None) -> ClusterAnswer:
    require_clusters(state, view)
    answerer = state.answerer(view, "vertex", version)
    assert isinstance(answerer, LocalAnswerer)
    return answerer.cluster(v, budget)


def explain(
    state: GraphState, view: str, u: Label | None, v: Label, version: int | None, budget: int | None
) -> Explanation:
    """About the edge `u`, `v`, or without `u` about the vertex `v`."""
    if not (algorithm := state.view(view).definition.algorithm).local and algorithm.keeper is None:
        raise UnsupportedError(f"{algorithm.name} solves the whole graph, so its answers have no steps to explain.")
    answerer = state.answerer(view, "vertex" if u is None else "edge", version)
    assert isinstance(answerer, LocalAnswerer | RepairedAnswerer)
    return answerer.explain(u, v, budget)


def batch(state: GraphState, view: str, asked: list[Column], version: int | None, budget: int | None) -> Batch:
    """`asked` has two columns for edges and one for vertices."""
    _check_count(state, len(asked[0]), "the batch has {} items")
    return state.answerer(view, "edge" if len(asked) == 2 else "vertex", version).batch(asked, budget)


def estimate(state: GraphState, view: str, request: EstimateRequest, version: int | None = None) -> SolutionEstimate:
    from lca.engine.queries import estimates

    known, version = state.answering(view), state.readable(version)
    if request.samples != "all" and known.definition.algorithm.local:
        _check_count(state, request.samples, "the estimate asks for {} samples")
    return estimates.estimate(state, known, version, request)


def sensitivity(state: GraphState, view: str, request: SensitivityRequest) -> SensitivityReport:
    from lca.sensitivity.report import view_report

    if request.samples != "all":
        _check_count(state, request.samples, "the report asks for {} samples")
    _check_count(state, request.removals, "the report removes {} edges at once")
    definition, version = state.answering(view).definition, state.manifest.version
    snapshot = state.snapshot(version)
    snapshot.source.require(Capability.SAMPLING, "sensitivity report")
    # One draw for each query, and 2k for each removal of k edges.
    draws = 1 if request.samples == "all" else request.samples * (2 + 2 * request.removals)
    snapshot = snapshot.surveyed(request.seeds[0] if request.seeds else definition.seed, draws, of_edges=True)
    return view_report(definition, snapshot, request, Deadline(state.settings.time_limit), version)


def _check_count(state: GraphState, count: int, phrase: str) -> None:
    if count > (most := state.settings.max_batch_items):
        raise TooLargeError(f"{phrase.format(f'{count:,}')}, and the limit is {most:,} (LCA_MAX_BATCH_ITEMS).")
