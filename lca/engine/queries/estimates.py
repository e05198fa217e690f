"""The size of a view's solution, from a sample of its answers."""

from lca.algorithms.local.allowances import Allowance
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.solving_instead import by_oracle_or_solving
from lca.engine.state import GraphState, KnownView
from lca.graphs.source import Capability
from lca.kernel.deadline import Deadline
from lca.models import EstimateRequest, SolutionEstimate
from lca.sensitivity import sizes


def estimate(state: GraphState, view: KnownView, version: int, request: EstimateRequest) -> SolutionEstimate:
    deadline = Deadline(state.settings.time_limit)
    if (spec := view.definition.oracle_spec) is None:
        return sizes.of_solved(state.whole(view, version, deadline).solved, version)
    snapshot = state.snapshot(version)
    snapshot.source.require(Capability.SAMPLING, "estimate")
    if request.samples == "all":
        snapshot.source.require(Capability.WHOLE_READ)

    def by_oracle(allowance: Allowance | None) -> SolutionEstimate:
        snapshot.source.expect_queries(spec.budget, spec.reads_degrees)
        draws = 2**62 if request.samples == "all" else request.samples
        surveyed = snapshot.surveyed(spec.ranking.seed, draws, of_edges=False)
        return sizes.by_oracle(spec, surveyed, request, deadline, version, allowance=allowance)

    def from_solution(whole: SolvedGraph) -> SolutionEstimate:
        return sizes.by_solution(spec, whole.graph, whole.solved, request, version)

    # A small budget limits each sample's work, and the estimate says how many passed it.
    if spec.budget < spec.working_budget:
        return by_oracle(None)
    questions = snapshot.vertices if request.samples == "all" else request.samples
    return by_oracle_or_solving(state, view, version, deadline, by_oracle, from_solution, questions)
